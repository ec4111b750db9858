//! The page sections around a page's body.
//!
//! They are written and laid out for each way in which the page might end, since they may print
//! its totals or its last row, and their height decides whether that ending fits.

use super::{
    count::{self, Counts},
    repeat::Repeats,
};
use crate::{
    band::{Band, Counted, RunContext, Section},
    error::{Error, ErrorKind, Result},
    layout::{Decipoints, PageHeights, Strips, Typesetter},
    resolve::Resolver,
};
use std::{io::Write, ops::Range};

/// The top sections of the first page.
pub(crate) const TOP: [Section; 3] = [Section::PageTop, Section::ReportHeader, Section::PageTitle];

/// What the sections are told of their page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PageFacts {
    pub page: u32,
    pub report_page: u32,
    pub paged: bool,
    pub continued: bool,
    pub open_levels: usize,
    /// See [`Band::row`]: that of the page's first band.
    pub row: u64,
}

/// The outermost report's page sections, and the totals of the rows that have been placed.
/// Rows are counted as in [`Band::rows_placed`].
pub(crate) trait Sections {
    /// Sections that are written next see the page as if it ended after these rows.
    fn try_rows(&mut self, through: u64) -> Result<()>;

    /// Adds the rows to this page for good.
    fn place_rows(&mut self, through: u64) -> Result<()>;

    fn turn_page(&mut self);

    /// Forgets all placed rows, for a new file of a burst.
    fn start_document(&mut self);

    fn write(
        &mut self,
        section: Section,
        facts: PageFacts,
        context: &mut RunContext,
    ) -> Result<Box<Band>>;
}

/// A way in which a page might start and end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PageCandidate {
    pub facts: PageFacts,
    pub rows_placed: u64,
    pub brings_forward: bool,
    pub carries_forward: bool,
    pub is_last: bool,
}

/// The strips above or below the body.
#[derive(Default)]
pub(super) struct SectionStack {
    pub strips: Strips,
    /// Sections that hold a page count, with the strips that stand in for them.
    pub unfinished: Vec<(Range<usize>, Box<Band>)>,
}

#[derive(Default)]
pub(super) struct SectionLayout {
    pub top: SectionStack,
    pub bottom: SectionStack,
    pub awaits: Option<Counted>,
    /// Whether the report header asks for a page of its own, which has no title and no total.
    pub is_cover: bool,
    heights: Vec<(Section, Decipoints)>,
}

/// What a document's pages work with, but do not own.
pub(crate) struct PageContext<'a> {
    pub sections: &'a mut dyn Sections,
    pub run: &'a mut RunContext,
    pub resolver: &'a mut Resolver,
    pub out: &'a mut dyn Write,
}

impl PageContext<'_> {
    /// Calls a section's handler, and resolves what it wrote.
    pub fn section(&mut self, section: Section, facts: PageFacts) -> Result<Box<Band>> {
        let mut band = self.sections.write(section, facts, self.run)?;
        self.resolver.resolve(&mut band, &self.run.catalog);
        Ok(band)
    }
}

impl SectionLayout {
    pub fn top_height(&self) -> Decipoints {
        self.top.strips.all().height()
    }

    pub fn height(&self) -> Decipoints {
        self.top_height() + self.bottom.strips.all().height()
    }

    pub fn lay_out(
        &mut self,
        page: PageCandidate,
        repeats: &Repeats,
        typesetter: &mut dyn Typesetter,
        at: &mut PageContext<'_>,
    ) -> Result<()> {
        for stack in [&mut self.top, &mut self.bottom] {
            stack.strips.clear();
            stack.unfinished.clear();
        }
        (self.awaits, self.is_cover) = (None, false);
        self.heights.clear();
        at.sections.try_rows(page.rows_placed)?;

        let facts = page.facts;
        let header =
            if facts.report_page == 1 { Section::ReportHeader } else { Section::PageHeader };
        for section in [Section::PageTop, header, Section::PageTitle] {
            self.add(section, facts, typesetter, at)?;
        }
        self.top.strips.extend(repeats.main.all());
        if page.brings_forward {
            self.add(Section::BroughtForward, facts, typesetter, at)?;
        }
        self.top.strips.extend(repeats.children.all());
        if page.carries_forward {
            self.add(Section::CarriedForward, facts, typesetter, at)?;
        }
        let footer = if page.is_last { Section::ReportFooter } else { Section::PageFooter };
        [Section::PageTotal, footer, Section::PageBottom]
            .into_iter()
            .try_for_each(|section| self.add(section, facts, typesetter, at))
    }

    fn add(
        &mut self,
        section: Section,
        facts: PageFacts,
        typesetter: &mut dyn Typesetter,
        at: &mut PageContext<'_>,
    ) -> Result<()> {
        if self.is_cover && matches!(section, Section::PageTitle | Section::PageTotal) {
            return Ok(());
        }
        let band = at.section(section, facts)?;
        self.is_cover |=
            section == Section::ReportHeader && band.new_page && !band.lines.is_empty();
        if band.lines.is_empty() {
            at.run.pool.put_back(band);
            return Ok(());
        }
        let stack = if section.is_at_top() { &mut self.top } else { &mut self.bottom };
        let (start, catalog) = (stack.strips.len(), &at.run.catalog);
        if let Some(awaited) = count::awaited(&band) {
            self.awaits = self.awaits.max(Some(awaited));
            typesetter.lay_out(&count::filled_in(&band, Counts::WIDE), catalog, &mut stack.strips);
            stack.unfinished.push((start..stack.strips.len(), band));
        } else {
            typesetter.lay_out(&band, catalog, &mut stack.strips);
            at.run.pool.put_back(band);
        }
        self.heights.push((section, stack.strips.height(start..stack.strips.len())));
        Ok(())
    }

    pub fn no_room(&self, heights: PageHeights) -> Error {
        let sections = self.heights.iter().map(|(section, height)| {
            format!(
                "{} takes {}",
                section.handler(),
                height.rounded_up_to(heights.line) / heights.line
            )
        });
        let sections = sections.collect::<Vec<_>>().join(", ");
        let lines = heights.page / heights.line;
        let message = match sections.as_str() {
            "" => {
                format!("a page of {lines} lines has no room for the next line; raise `page_end`")
            }
            _ => format!(
                "the page sections leave no room on a page of {lines} lines: {sections}; \
                 shorten them, or raise `page_end`"
            ),
        };
        Error::new(ErrorKind::Output, message)
    }
}

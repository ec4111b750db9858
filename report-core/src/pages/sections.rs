//! The page sections around a page's body.

use super::{
    Height, PagedWriter, Strips,
    count::{self, Counted, Counts},
    repeat::Repeats,
};
use crate::{
    band::{Band, RunContext, Section},
    error::{Error, ErrorKind, Result},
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
    heights: Vec<(Section, Height)>,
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
    pub fn top_height(&self) -> Height {
        self.top.strips.all().height()
    }

    pub fn height(&self) -> Height {
        self.top_height() + self.bottom.strips.all().height()
    }

    pub fn set(
        &mut self,
        attempt: PageCandidate,
        repeats: &Repeats,
        writer: &mut dyn PagedWriter,
        at: &mut PageContext<'_>,
    ) -> Result<()> {
        for margin in [&mut self.top, &mut self.bottom] {
            margin.strips.clear();
            margin.unfinished.clear();
        }
        (self.awaits, self.is_cover) = (None, false);
        self.heights.clear();
        at.sections.try_rows(attempt.rows_placed)?;

        let facts = attempt.facts;
        let header =
            if facts.report_page == 1 { Section::ReportHeader } else { Section::PageHeader };
        for section in [Section::PageTop, header, Section::PageTitle] {
            self.add(section, facts, writer, at)?;
        }
        self.top.strips.extend(&repeats.main.all());
        if attempt.brings_forward {
            self.add(Section::BroughtForward, facts, writer, at)?;
        }
        self.top.strips.extend(&repeats.children.all());
        if attempt.carries_forward {
            self.add(Section::CarriedForward, facts, writer, at)?;
        }
        let footer = if attempt.is_last { Section::ReportFooter } else { Section::PageFooter };
        [Section::PageTotal, footer, Section::PageBottom]
            .into_iter()
            .try_for_each(|section| self.add(section, facts, writer, at))
    }

    fn add(
        &mut self,
        section: Section,
        facts: PageFacts,
        writer: &mut dyn PagedWriter,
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
        let margin = if section.is_at_top() { &mut self.top } else { &mut self.bottom };
        let (start, catalog) = (margin.strips.len(), &at.run.catalog);
        if let Some(awaited) = count::awaited(&band) {
            self.awaits = self.awaits.max(Some(awaited));
            writer.typeset(&count::filled_in(&band, Counts::WIDE), catalog, &mut margin.strips)?;
            margin.unfinished.push((start..margin.strips.len(), band));
        } else {
            writer.typeset(&band, catalog, &mut margin.strips)?;
            at.run.pool.put_back(band);
        }
        self.heights.push((section, margin.strips.height(start..margin.strips.len())));
        Ok(())
    }

    pub fn no_room(&self, writer: &dyn PagedWriter) -> Error {
        let line = writer.line_height().max(1);
        let sections = self.heights.iter().map(|(section, height)| {
            format!("{} takes {}", section.handler(), height.div_ceil(line))
        });
        let sections = sections.collect::<Vec<_>>().join(", ");
        let lines = writer.page_height() / line;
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

//! The page sections around a page's body.
//!
//! They are written and laid out for each way in which the page might end, since they may print
//! its totals or its last row, and their height decides whether that ending fits.

use super::{
    count::{self, Counts},
    repeat::Repeats,
};
use crate::{
    band::{Band, Catalog, Content, Counted, RunContext, Section},
    error::{Error, ErrorKind, Result},
    layout::{Decipoints, PageMeasures, Strips, Typesetter},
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
    /// The column in which it ends, from 0, if it has several.
    pub column: Option<usize>,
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
    /// On a page with several columns: the captions and headers of the column in hand.
    pub column_head: Strips,
    /// How many of the bottom's first strips are totals that stand under a column.
    pub column_totals: usize,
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
        // The first title is the document's own, and has the captions of its table.
        let is_read = matches!(section, Section::ReportHeader | Section::ReportFooter)
            || section == Section::PageTitle && facts.page == 1;
        band.is_artifact = !is_read;
        self.resolver.resolve(&mut band, &self.run.catalog);
        Ok(band)
    }
}

impl SectionLayout {
    pub fn top_height(&self) -> Decipoints {
        self.top.strips.all().height() + self.column_head.all().height()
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
        self.column_head.clear();
        (self.awaits, self.is_cover, self.column_totals) = (None, false, 0);
        self.heights.clear();
        at.sections.try_rows(page.rows_placed)?;

        let header =
            if page.facts.report_page == 1 { Section::ReportHeader } else { Section::PageHeader };
        for section in [Section::PageTop, header, Section::PageTitle] {
            self.add(section, page, typesetter, at)?;
        }
        self.head(page).extend(repeats.main.all());
        if page.brings_forward && page.column.unwrap_or(0) == 0 {
            self.add(Section::BroughtForward, page, typesetter, at)?;
        }
        self.head(page).extend(repeats.children.all());
        if page.carries_forward {
            self.add(Section::CarriedForward, page, typesetter, at)?;
        }
        let footer = if page.is_last { Section::ReportFooter } else { Section::PageFooter };
        [Section::PageTotal, footer, Section::PageBottom]
            .into_iter()
            .try_for_each(|section| self.add(section, page, typesetter, at))
    }

    /// Where the lines go that stand directly above the body.
    fn head(&mut self, page: PageCandidate) -> &mut Strips {
        if page.column.is_some() { &mut self.column_head } else { &mut self.top.strips }
    }

    fn add(
        &mut self,
        section: Section,
        page: PageCandidate,
        typesetter: &mut dyn Typesetter,
        at: &mut PageContext<'_>,
    ) -> Result<()> {
        if self.is_cover && matches!(section, Section::PageTitle | Section::PageTotal) {
            return Ok(());
        }
        let mut band = at.section(section, page.facts)?;
        self.is_cover |=
            section == Section::ReportHeader && band.new_page && !band.lines.is_empty();
        if page.column.is_some() {
            self.move_to_column_head(section, page, &mut band, typesetter, &at.run.catalog);
        }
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
            if matches!(section, Section::CarriedForward | Section::PageTotal)
                && stack.unfinished.is_empty()
            {
                self.column_totals = stack.strips.len();
            }
            at.run.pool.put_back(band);
        }
        self.heights.push((section, stack.strips.height(start..stack.strips.len())));
        Ok(())
    }

    /// Each column has the title's captions and what follows them, and the first has the figures
    /// brought forward. A page count cannot be filled in there, so it stays across the page.
    fn move_to_column_head(
        &mut self,
        section: Section,
        page: PageCandidate,
        band: &mut Band,
        typesetter: &mut dyn Typesetter,
        catalog: &Catalog,
    ) {
        let first = match section {
            Section::PageTitle => {
                band.lines.iter().position(|line| line.kind.is_captions() && line.depth == 0)
            }
            Section::BroughtForward => Some(0),
            _ => None,
        };
        let Some(first) = first else { return };
        let mut cells = band.lines[first..].iter().flat_map(|line| band.cells(line));
        if !cells.any(|cell| matches!(cell.content, Content::Text(text) if count::has_placeholder(band.str(text)))) {
            let lines = band.lines.split_off(first);
            let is_artifact = band.is_artifact || page.column != Some(0);
            typesetter.lay_out(&Band { lines, is_artifact, ..band.clone() }, catalog, &mut self.column_head);
        }
    }

    pub fn no_room(&self, heights: PageMeasures) -> Error {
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

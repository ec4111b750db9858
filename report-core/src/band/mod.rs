//! Bands: what one handler wrote, as a tree of blocks whose lines hold typed cells.
//!
//! A band keeps all its parts in a few vectors, and is used again once it has been printed, so a
//! plain row allocates nothing. Handlers fill it through [`Out`], and it waits in the run's queue.

mod attachments;
pub(crate) mod blocks;
mod cell;
mod characters;
mod chart;
mod context;
mod grid;
mod images;
mod line;
mod out;
mod page_count;
#[doc(hidden)]
pub mod picture;
mod pool;
mod queue;
mod spooled;
mod table;
mod values;

pub(crate) use attachments::Attachment;
#[cfg(feature = "pdf")]
pub(crate) use attachments::InvoiceProfile;
pub(crate) use blocks::StoredBlock;
pub(crate) use cell::{
    Cell, CellBar, Content, Extra, LineKind, Look, Place, Range32, Run, StoredLine,
};
pub(crate) use characters::{
    CharacterColumns, CharacterLine, CharacterRoom, CharacterRow, CharacterRows, SubtotalMarks,
    trimmed_length,
};
pub(crate) use chart::{ChartRow, StoredChart};
pub(crate) use context::RunContext;
pub(crate) use grid::{Catalog, Grid, GridBreak, GridColumn, GridId};
pub use grid::{Column, ColumnId};
pub(crate) use images::{ImageId, ImageStore, StoredImage};
pub use line::{Line, Text};
pub use out::Out;
pub(crate) use out::Visibility;
pub use page_count::PageCount;
pub(crate) use page_count::{Count, Counted, Placeholder};
pub(crate) use pool::BandPool;
pub(crate) use queue::{BandFilter, BandQueue};
use std::ops::Range;
pub(crate) use table::{Printed, TotalsView};
pub use values::Values;

use crate::{
    style::Style,
    value::{Mask, Value},
};

/// One of the eight page sections, or a line that the paginator adds to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    PageTop,
    ReportHeader,
    PageHeader,
    PageTitle,
    BroughtForward,
    CarriedForward,
    PageTotal,
    PageFooter,
    ReportFooter,
    PageBottom,
}

impl Section {
    pub fn is_at_top(self) -> bool {
        use Section::*;
        matches!(self, PageTop | ReportHeader | PageHeader | PageTitle | BroughtForward)
    }

    /// Whether it prints nothing unless the report has its handler.
    pub fn is_blank_by_default(self) -> bool {
        !matches!(self, Self::PageTitle | Self::BroughtForward | Self::CarriedForward)
    }

    pub fn handler(self) -> &'static str {
        match self {
            Self::PageTop => "on_page_top",
            Self::ReportHeader => "on_report_header",
            Self::PageHeader => "on_page_header",
            Self::PageTitle => "on_page_title",
            Self::BroughtForward => "on_brought_forward",
            Self::CarriedForward => "on_carried_forward",
            Self::PageTotal => "on_page_total",
            Self::PageFooter => "on_page_footer",
            Self::ReportFooter => "on_report_footer",
            Self::PageBottom => "on_page_bottom",
        }
    }
}

/// The event that a band belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    Header,
    #[default]
    Body,
    SubTotal,
    Total,
    NoData,
    /// Opens a child report, and holds its captions.
    ChildStart,
    /// Closes a child report. It has no lines.
    ChildEnd,
    Section(Section),
}

/// What a band that opens a group asks of the pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Paging {
    pub new_page: bool,
    pub keep_together: bool,
    pub keep_total: bool,
    pub restart_pages: bool,
    pub repeat_header: bool,
    pub continued: bool,
}

impl Paging {
    pub fn starts_page(self) -> bool {
        self.new_page || self.restart_pages
    }

    /// Whether it has no say in where pages end.
    pub fn is_free(self) -> bool {
        !(self.starts_page() || self.keep_together || self.keep_total)
    }
}

/// The start of a group, or of a child report.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    pub paging: Paging,
    /// The group's key, typed; the word for "Others" in that group.
    pub key: Content,
    /// The key as people read it.
    pub label: Range32,
}

/// What one handler wrote.
///
/// Bands nest like brackets: one that `opens` is matched by one that `closes`, also where the
/// handlers wrote nothing. A handler that starts a new page or runs a child report gives several
/// bands of one role. Only the first of these `opens`, and has `data`; only the last `closes`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Band {
    pub role: Role,
    pub grid: GridId,
    /// The break level of a header or a subtotal within its own report, from 1; otherwise 0.
    pub level: usize,
    /// For the same, how many more groups are around it than its level says, which a tree has.
    pub nesting: usize,
    pub opens: Option<Opening>,
    pub closes: bool,
    /// Whether the band must start a page.
    pub new_page: bool,
    /// The band starts a page unless this many lines are left.
    pub needed_lines: usize,
    pub keep_with_next: bool,
    pub keep_with_previous: bool,
    /// For a report's total. A group asks this of its subtotal as it opens.
    pub keep_with_last_row: bool,
    /// Whether it, and all after it on its page, stands at that page's foot.
    pub starts_foot: bool,
    /// Whether what follows it starts a page.
    pub ends_page: bool,
    /// Whether it is there for the page, as a repeated header is, and is no part of what is read.
    pub is_artifact: bool,
    /// Whether any line is not [plain](LineKind::is_plain), or it has attachments.
    pub has_blocks: bool,
    /// The outermost report's row that the handler saw, from 1.
    pub row: u64,
    /// How many of the outermost report's rows are placed once this band is.
    pub rows_placed: u64,
    /// One cell for each of the grid's columns, whatever the handler printed: the row's values
    /// in a body, the totals in a subtotal or a total. Empty in a body that a summary leaves out.
    pub data: Range32,
    pub lines: Vec<StoredLine>,
    pub cells: Vec<Cell>,
    pub extras: Vec<Extra>,
    pub runs: Vec<Run>,
    pub blocks: Vec<StoredBlock>,
    pub images: Vec<StoredImage>,
    pub charts: Vec<StoredChart>,
    pub attachments: Vec<Attachment>,
    pub nested: Vec<Band>,
    pub text: String,
}

/// The bands, each followed by those of the child reports in its blocks.
pub(crate) fn with_nested(bands: &[Box<Band>]) -> Vec<&Band> {
    let mut all = Vec::with_capacity(bands.len());
    bands.iter().for_each(|band| band.with_nested(&mut |band| all.push(band)));
    all
}

impl Band {
    /// Empties the band, keeping its allocations.
    #[inline(always)]
    pub fn reset(&mut self, role: Role, grid: GridId, level: usize) {
        (self.role, self.grid, self.level) = (role, grid, level);
        (self.nesting, self.opens, self.closes) = (0, None, false);
        (self.new_page, self.needed_lines) = (false, 0);
        (self.keep_with_next, self.keep_with_previous, self.keep_with_last_row) =
            (false, false, false);
        (self.starts_foot, self.ends_page, self.is_artifact) = (false, false, false);
        self.data = Range32::default();
        self.lines.clear();
        self.cells.clear();
        self.extras.clear();
        self.runs.clear();
        self.images.clear();
        if std::mem::take(&mut self.has_blocks) {
            self.blocks.clear();
            self.charts.clear();
            self.attachments.clear();
            self.nested.clear();
        }
        self.text.clear();
    }

    /// Makes room for another row's cells, in a band that has nothing but a row's.
    #[inline(always)]
    pub fn clear_cells(&mut self) {
        self.cells.clear();
        self.extras.clear();
        self.text.clear();
    }

    /// Its place among the groups around it, from 1, which its look and its indent follow.
    #[inline(always)]
    pub fn rank(&self) -> usize {
        self.level + self.nesting
    }

    /// Whether the band neither prints nor asks anything of the page.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.lines.is_empty() && !self.asks_for_page() && !self.has_blocks
    }

    /// Whether it is one line that ends a group of the outermost report, and asks nothing of the page.
    #[inline(always)]
    pub fn is_plain_subtotal(&self) -> bool {
        self.closes
            && self.grid.is_main()
            && self.lines.len() == 1
            && !(self.has_blocks || self.asks_for_page())
    }

    /// Whether it asks for a new page, for room, or for a page's foot.
    #[inline(always)]
    pub fn asks_for_page(&self) -> bool {
        self.new_page | self.starts_foot | self.ends_page | (self.needed_lines > 0)
    }

    /// Whether it spans the columns of a page that has several. Sections of totals do not.
    #[inline]
    pub fn is_page_wide(&self) -> bool {
        use Section::*;
        let is_captions = self.lines.first().is_some_and(|line| line.kind.is_captions());
        matches!(self.role, Role::Section(section) if !matches!(section, BroughtForward | CarriedForward | PageTotal) && !is_captions)
    }

    /// Calls `visit` for this band, and for those of the child reports in its blocks.
    pub fn with_nested<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.nested.iter().for_each(|band| band.with_nested(visit));
    }

    /// The index after the line at `index` and all that it holds.
    #[inline]
    pub fn end_of(&self, index: usize) -> usize {
        let depth = self.lines[index].depth;
        index + 1 + self.lines[index + 1..].iter().take_while(|line| line.depth > depth).count()
    }

    /// Each line among these that none of the others holds, with all that it holds.
    pub fn outermost(&self, lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let subtree = move |start: usize| (start < lines.end).then(|| start..self.end_of(start));
        std::iter::successors(subtree(lines.start), move |last| subtree(last.end))
    }

    /// As [`outermost`](Self::outermost), but neighbouring pairs come together.
    #[inline]
    pub fn parts(&self, mut lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let is_pair = |index: usize| self.lines[index].kind == LineKind::Pair;
        std::iter::from_fn(move || {
            let start = lines.clone().next()?;
            lines.start = self.end_of(start);
            while !lines.is_empty() && is_pair(start) && is_pair(lines.start) {
                lines.start = self.end_of(lines.start);
            }
            Some(start..lines.start)
        })
    }

    /// Whether the line is a placed block that would touch the lines above it, in a format that
    /// prints it where it was written.
    #[cfg_attr(not(any(feature = "html", feature = "xlsx")), allow(dead_code))]
    pub fn wants_room_above(&self, index: usize) -> bool {
        let (line, previous) = (&self.lines[index], self.lines[..index].last());
        matches!(line.kind, LineKind::OnPaper { .. })
            && previous.is_none_or(|previous| {
                previous.depth >= line.depth
                    && !matches!(previous.kind, LineKind::Gap(_) | LineKind::Space)
            })
    }

    /// The parts of a text that has several styles, or none.
    #[inline]
    pub fn runs(&self, cell: &Cell) -> &[Run] {
        self.extra(cell).map_or(&[], |extra| &self.runs[extra.runs.range()])
    }

    /// Gives the text cell at this index a new text, run by run.
    pub fn rewrite(&mut self, cell: usize, mut new: impl FnMut(&str) -> String) {
        let Content::Text(whole) = self.cells[cell].content else { return };
        let (runs, start) = (self.runs(&self.cells[cell]).to_vec(), self.text.len());
        if runs.is_empty() {
            self.store_text(&new(self.str(whole)));
        } else {
            let first = self.runs.len();
            for run in runs {
                let text = self.store_text(&new(self.str(run.text)));
                self.runs.push(Run { text, ..run });
            }
            self.own_extra(cell).runs = Range32::new(first..self.runs.len());
        }
        self.cells[cell].content = Content::Text(Range32::new(start..self.text.len()));
    }

    /// A line's cells, from left to right.
    #[inline]
    pub fn cells(&self, line: &StoredLine) -> &[Cell] {
        &self.cells[line.cells.range()]
    }

    #[cfg_attr(not(feature = "csv"), allow(dead_code))]
    pub fn data(&self) -> &[Cell] {
        &self.cells[self.data.range()]
    }

    #[inline]
    pub fn str(&self, span: Range32) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Text is as the user gave it: see [`printable`](crate::text::printable).
    #[inline(always)]
    pub fn value(&self, content: Content) -> Value<'_> {
        match content {
            Content::Null => Value::Null,
            Content::Bool(flag) => Value::Bool(flag),
            Content::Number(number) => Value::Number(number),
            Content::Float(number) => Value::Float(number),
            Content::Text(span) => Value::Text(self.str(span).into()),
            Content::Date(date) => Value::Date(date),
            Content::Time(time) => Value::Time(time),
            Content::DateTime(moment) => Value::DateTime(moment),
        }
    }

    #[inline(always)]
    pub fn first_value(&self) -> Value<'_> {
        match self.cells.first() {
            Some(cell) => self.value(cell.content),
            None => Value::Null,
        }
    }

    #[inline(always)]
    pub fn store(&mut self, value: &Value<'_>) -> Content {
        match *value {
            Value::Null => Content::Null,
            Value::Bool(flag) => Content::Bool(flag),
            Value::Number(number) => Content::Number(number),
            Value::Float(number) => Content::Float(number),
            Value::Text(ref text) => Content::Text(self.store_text(text)),
            Value::Date(date) => Content::Date(date),
            Value::Time(time) => Content::Time(time),
            Value::DateTime(moment) => Content::DateTime(moment),
        }
    }

    #[inline]
    pub fn store_text(&mut self, text: &str) -> Range32 {
        let start = self.text.len();
        self.text.push_str(text);
        Range32::new(start..self.text.len())
    }

    /// Adds a plain line that no handler wrote.
    pub fn push_line(&mut self, text: &str) {
        let content = Content::Text(self.store_text(text));
        let cells = Range32::new(self.cells.len()..self.cells.len() + 1);
        self.cells.push(Cell::new(content, Place::Left));
        self.lines.push(StoredLine::new(LineKind::Text, cells));
    }

    /// Stores what `write` appends to the band's text.
    #[inline]
    pub fn write_text(&mut self, write: impl FnOnce(&mut String)) -> Content {
        let start = self.text.len();
        write(&mut self.text);
        Content::Text(Range32::new(start..self.text.len()))
    }

    /// The extra of the cell at this index, which no other cell shares.
    pub fn own_extra(&mut self, cell: usize) -> &mut Extra {
        let extra = self.extra(&self.cells[cell]).copied().unwrap_or_default();
        self.cells[cell].extra = std::num::NonZeroU32::new(self.extras.len() as u32 + 1);
        self.extras.push_mut(extra)
    }

    #[inline]
    pub fn extra(&self, cell: &Cell) -> Option<&Extra> {
        self.extras.get(cell.extra?.get() as usize - 1)
    }

    /// The cell's own style, which goes over its line's, which goes over the theme's.
    #[inline]
    pub fn style(&self, cell: &Cell) -> Style {
        self.extra(cell).map_or(Style::new(), |extra| extra.style)
    }

    /// The address that the cell links to, which is safe once the band is resolved.
    #[cfg_attr(not(any(feature = "pdf", feature = "html", feature = "xlsx")), allow(dead_code))]
    pub fn link(&self, cell: &Cell) -> Option<&str> {
        self.extra(cell)?.link.map(|span| self.str(span))
    }

    #[inline]
    pub fn mask<'a>(
        &self,
        line: &StoredLine,
        cell: &Cell,
        catalog: &'a Catalog,
    ) -> Option<&'a Mask> {
        if let Some(own) = self.extra(cell).and_then(|extra| extra.mask) {
            return catalog.masks.get(own as usize);
        }
        let Place::Columns { first, .. } = cell.place else { return None };
        catalog.grid(self.grid).columns.get(first as usize)?.mask(line.kind)
    }
}

//! What a handler writes with.

use super::{
    Band, Cell, Grid, Line, LineKind, Place, Range32, Role, RunContext, StoredImage, StoredLine,
    Text, TotalsView,
};
use crate::{
    error::Result,
    style::Image,
    value::{Locale, Mask, ToValue},
};

/// A handler that writes more goes on in a new band, so that memory stays flat.
const MAX_LINES: usize = 1024;

/// Whether what a handler writes is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visibility {
    Full,
    /// The handler is of the innermost level that a summary prints, one line to a group.
    SummaryLine,
    /// A summary leaves it out. The handler still runs, for the state that it keeps.
    Hidden,
}

/// The `out` of a handler. Each method that writes a line returns it, to add to and to style.
///
/// ```
/// # use report_core::prelude::*;
/// report!(
///     struct Menu {},
///     main_file = (&'static str, u32),
///     page_width = 16,
///     on_body = |out, at| out.text(at.row.0).right(at.row.1).bold(),
/// );
///
/// assert_eq!(Menu.to_text([("Soup", 6)])?, "Soup           6\n");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/report.md`, `docs/reference/documents.md`.
pub struct Out<'a> {
    pub(crate) context: &'a mut RunContext,
    pub(crate) band: &'a mut Box<Band>,
    pub(crate) visibility: Visibility,
    pub(super) totals: &'a dyn TotalsView,
    /// The row's cells, and the text and extras that they use, which each later band keeps.
    pub(super) row: (Range32, usize, usize),
    /// What its lines get as [`StoredLine::depth`] and [`StoredLine::is_once`].
    pub(crate) depth: u8,
    pub(super) is_once: bool,
}

impl RunContext {
    /// Takes a band whose handler has returned, and any error that waited for that.
    #[inline(always)]
    pub fn finish_band(&mut self, band: Box<Band>, visibility: Visibility) -> Result<()> {
        self.take_band(band, visibility);
        self.take_error()
    }

    #[inline(always)]
    fn take_band(&mut self, mut band: Box<Band>, visibility: Visibility) {
        if visibility == Visibility::Hidden {
            return self.pool.put_back(band);
        }
        if band.extras.iter().any(|extra| !extra.below.is_empty()) {
            band.add_lines_below();
        }
        self.submit(band);
    }
}

impl<'a> Out<'a> {
    #[inline(always)]
    pub(crate) fn new(
        context: &'a mut RunContext,
        band: &'a mut Box<Band>,
        visibility: Visibility,
        totals: &'a dyn TotalsView,
    ) -> Self {
        let cells = if band.role == Role::Body { band.data } else { Range32::default() };
        let row = (cells, band.text.len(), band.extras.len());
        Self { context, band, visibility, totals, row, depth: 0, is_once: false }
    }

    pub(super) fn reborrow(&mut self) -> Out<'_> {
        Out { context: self.context, band: self.band, ..*self }
    }

    #[inline]
    pub(crate) fn grid(&self) -> &Grid {
        self.context.catalog.grid(self.band.grid)
    }

    /// Submits what has been written, and goes on in a new band.
    pub(crate) fn split(&mut self) {
        let mut rest = self.context.pool.take(self.band.role, self.band.grid, self.band.level);
        let (cells, text, extras) = self.row;
        rest.cells.extend_from_slice(&self.band.cells[cells.range()]);
        rest.text.push_str(&self.band.text[..text]);
        rest.extras.extend_from_slice(&self.band.extras[..extras]);
        rest.nesting = self.band.nesting;
        rest.closes = std::mem::take(&mut self.band.closes);
        rest.keep_with_next = rest.role == Role::Header;
        rest.ends_page = std::mem::take(&mut self.band.ends_page);
        let done = std::mem::replace(self.band, rest);
        self.context.take_band(done, self.visibility);
    }

    /// Whether the band may end here. A block is never cut short, nor is a page section.
    fn can_split(&self) -> bool {
        !self.band.lines.is_empty() && self.depth == 0 && !self.is_page_section()
    }

    /// Starts a line whose cells are those that `fill` appends to the band.
    #[inline]
    pub(crate) fn line_of(
        &mut self,
        kind: LineKind,
        fill: impl FnOnce(&mut Band, &mut RunContext),
    ) -> Line<'_> {
        if self.band.lines.len() >= MAX_LINES && self.can_split() {
            self.split();
        }
        let start = self.band.cells.len();
        fill(self.band, self.context);
        let cells = Range32::new(start..self.band.cells.len());
        self.band.has_blocks |= !kind.is_plain();
        self.band.lines.push(StoredLine {
            depth: self.depth,
            is_once: self.is_once,
            ..StoredLine::new(kind, cells)
        });
        Line { context: self.context, band: self.band, shared_cells: self.row.0, last_place: None }
    }

    pub(crate) fn is_page_section(&self) -> bool {
        matches!(self.band.role, Role::Section(_))
    }

    #[inline]
    pub(crate) fn labelled<How>(&mut self, kind: LineKind, text: &impl Text<How>) -> Line<'_> {
        self.line_of(kind, |band, _| {
            let content = band.write_text(|to| text.append_to(to));
            band.cells.push(Cell::new(content, Place::Left));
        })
    }

    /// Writes one line: anything that is `Display`, or an `Option` of it.
    pub fn text<How>(&mut self, text: impl Text<How>) -> Line<'_> {
        self.labelled(LineKind::Text, &text)
    }

    /// Writes a line that is blank until cells are added to it.
    pub fn blank(&mut self) -> Line<'_> {
        self.line_of(LineKind::Text, |_, _| {})
    }

    /// Writes a line in the look of the report's title.
    pub fn title<How>(&mut self, text: impl Text<How>) -> Line<'_> {
        self.labelled(LineKind::Title, &text)
    }

    /// Writes a line in the look of a group's header, with the indent of the group's level.
    pub fn heading<How>(&mut self, text: impl Text<How>) -> Line<'_> {
        self.labelled(LineKind::Heading, &text)
    }

    /// Draws a rule across the report.
    pub fn rule(&mut self) -> Line<'_> {
        self.line_of(LineKind::Rule, |_, _| {})
    }

    /// Draws an image, such as a logo or a row's own. Text and CSV leave it out.
    pub fn image(&mut self, image: &Image) -> Line<'_> {
        let stored = self.context.catalog.images.add(image);
        self.image_line(stored, LineKind::Image)
    }

    /// `kind` is given the image's index. An error waits until the handler has returned.
    pub(super) fn image_line(
        &mut self,
        image: Result<StoredImage>,
        kind: impl FnOnce(u32) -> LineKind,
    ) -> Line<'_> {
        let line = self.blank();
        match (image, line.band.lines.last_mut()) {
            (Ok(image), Some(stored)) => {
                stored.kind = kind(line.band.images.len() as u32);
                line.band.images.push(image);
            }
            (Err(error), _) => line.context.defer_error(error),
            (_, None) => {}
        }
        line
    }

    /// An `out` for the part of a header that is printed once, and not repeated on later pages.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// report!(
    ///     struct Statement {},
    ///     main_file = u32,
    ///     page_end = 10,
    ///     breaks = [account { key: |_| 77 }],
    ///     on_sub_header(account) = |out, at| {
    ///         out.text(format_args!("Account {}", at.key));
    ///         out.once().text("Dear customer,");
    ///     },
    ///     on_body = |out, at| out.text(at.row),
    /// );
    ///
    /// let text = Statement.to_text(1..=12)?;
    /// assert_eq!((text.matches("Account").count(), text.matches("Dear").count()), (2, 1));
    /// # Ok::<(), report_core::Error>(())
    /// ```
    pub fn once(&mut self) -> Out<'_> {
        Out { is_once: true, ..self.reborrow() }
    }

    /// What the handler writes next stands at the foot of its page, above the bottom sections, and
    /// ends that page.
    pub fn pin_to_foot(&mut self) {
        if self.can_split() {
            self.split();
        }
        (self.band.starts_foot, self.band.ends_page) = (true, true);
    }

    /// Whatever is printed next starts a page. In `on_report_header` this makes a cover page; other
    /// page sections cannot ask for it. Within a block, all that the handler writes starts the page.
    pub fn new_page(&mut self) {
        if self.can_split() {
            // What a header has written so far is the group's cover, not a line to repeat.
            self.band.opens.iter_mut().for_each(|opening| opening.paging.repeat_header = false);
            self.band.keep_with_next = false;
            self.split();
        }
        self.band.new_page = true;
    }

    /// Whatever is printed next starts a page, unless this one has room for so many lines. A header
    /// moves whole.
    pub fn need(&mut self, lines: usize) {
        if self.band.role != Role::Header && self.can_split() {
            self.split();
        }
        self.band.needed_lines =
            self.band.needed_lines.max(lines.saturating_add(self.band.lines.len()));
    }

    /// The value as `mask` prints it in the run's locale, for use within a text.
    ///
    /// Call it before starting the line, which borrows `out`.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// report!(
    ///     struct Due {},
    ///     main_file = u32,
    ///     locale = "de",
    ///     on_body = |out, at| {
    ///         let amount = out.format(mask!("#,##0.00"), at.row);
    ///         out.text(format_args!("{amount} EUR"));
    ///     },
    /// );
    ///
    /// assert_eq!(Due.to_text([1200])?, "1.200,00 EUR\n");
    /// # Ok::<(), report_core::Error>(())
    /// ```
    pub fn format(&self, mask: &Mask, value: impl ToValue) -> String {
        value.to_value().format(Some(mask), self.locale())
    }

    /// The run's locale.
    pub fn locale(&self) -> &Locale {
        &self.context.catalog.locale
    }
}

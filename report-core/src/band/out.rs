//! What a handler writes with.

use super::{
    Band, Catalog, Cell, Grid, Line, LineKind, Place, Range32, Role, RunContext, StoredLine, Text,
    grid::intern,
};
use crate::{
    error::Result,
    style::{Image, Style},
    totals::Totals,
    value::{Locale, Mask, ToValue, Value},
};

/// A handler that writes more goes on in a new band, so that memory stays flat.
const MAX_LINES: usize = 1024;

/// Takes a row's values from [`Report::read`](crate::Report::read), or a key from
/// [`Break::key`](crate::Break::key).
pub struct Values<'a>(pub(crate) &'a mut Band);

impl Values<'_> {
    /// Gives the next column its value.
    #[inline(always)]
    pub fn push(&mut self, value: impl ToValue) {
        let content = self.0.store(&value.to_value());
        self.0.cells.push(Cell::new(content, Place::column(self.0.cells.len())));
    }

    /// Styles the value that was pushed last.
    #[inline]
    pub fn style(&mut self, style: Style) {
        if let Some(last) = self.0.cells.len().checked_sub(1).filter(|_| style != Style::new()) {
            self.0.own_extra(last).style = style;
        }
    }

    /// Makes a link of the value that was pushed last. An empty address makes none.
    pub fn link<How>(&mut self, address: impl Text<How>) {
        if let Some(last) = self.0.cells.len().checked_sub(1) {
            super::line::link(self.0, last, &address);
        }
    }
}

/// The totals that [`Out::totals`] prints.
pub(crate) trait TotalsView {
    /// The handler's own total of this number.
    fn total(&self, number: usize) -> Value<'static>;

    /// See [`Totals::input_places`].
    fn input_places(&self, _number: usize) -> u32 {
        0
    }

    /// What a column prints for a value of its total: the value, or its share.
    fn shown(&self, _column: usize, value: Value<'static>, _of: Printed) -> Value<'static> {
        value
    }
}

/// Which scope a line of totals prints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Printed {
    /// The handler's own.
    Own,
    /// Totals do not know their scope, so another's are told by where they lie in memory.
    At(usize),
}

impl Printed {
    pub fn at(totals: &impl Totals) -> Self {
        Self::At(std::ptr::from_ref(totals).addr())
    }
}

impl TotalsView for () {
    fn total(&self, _: usize) -> Value<'static> {
        Value::Null
    }
}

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
pub struct Out<'a> {
    pub(crate) context: &'a mut RunContext,
    pub(crate) band: Box<Band>,
    pub(crate) visibility: Visibility,
    totals: &'a dyn TotalsView,
    /// The row's cells, and the text and extras that they use, which each later band keeps.
    row: (Range32, usize, usize),
}

impl<'a> Out<'a> {
    #[inline]
    pub(crate) fn new(
        context: &'a mut RunContext,
        band: Box<Band>,
        visibility: Visibility,
        totals: &'a dyn TotalsView,
    ) -> Self {
        let cells = if band.role == Role::Body { band.data } else { Range32::default() };
        let row = (cells, band.text.len(), band.extras.len());
        Self { context, band, visibility, totals, row }
    }

    #[inline(always)]
    pub(crate) fn submit(self) -> Result<()> {
        match self.visibility {
            Visibility::Hidden => self.context.pool.put_back(self.band),
            _ => self.context.submit(self.band),
        }
        self.context.take_error()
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
        rest.closes = std::mem::take(&mut self.band.closes);
        rest.keep_with_next = rest.role == Role::Header;
        let done = std::mem::replace(&mut self.band, rest);
        match self.visibility {
            Visibility::Hidden => self.context.pool.put_back(done),
            _ => self.context.submit(done),
        }
    }

    /// Starts a line whose cells are those that `fill` appends to the band.
    #[inline]
    pub(crate) fn line_of(
        &mut self,
        kind: LineKind,
        fill: impl FnOnce(&mut Band, &mut RunContext),
    ) -> Line<'_> {
        if self.band.lines.len() >= MAX_LINES && !self.is_page_section() {
            self.split();
        }
        let start = self.band.cells.len();
        fill(&mut self.band, self.context);
        let cells = Range32::new(start..self.band.cells.len());
        self.band.lines.push(StoredLine::new(kind, cells));
        Line { context: self.context, band: &mut self.band, shared_cells: self.row.0 }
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

    /// Draws an image, such as a logo, at the left. Text and CSV leave it out.
    pub fn image(&mut self, image: &Image) -> Line<'_> {
        let number = intern(&mut self.context.catalog.images, image);
        self.line_of(LineKind::Image(number), |_, _| {})
    }

    /// Writes the columns' titles.
    pub fn captions(&mut self) -> Line<'_> {
        self.line_of(LineKind::Captions, |band, context| {
            for (number, column) in context.catalog.grid(band.grid).columns.iter().enumerate() {
                let title = band.write_text(|to| to.push_str(&column.declared.title));
                band.cells.push(Cell::new(title, Place::column(number)));
            }
        })
    }

    /// Writes the row's columns. Only `on_body` has them.
    #[inline]
    pub fn detail(&mut self) -> Line<'_> {
        let cells = self.row.0;
        let line = self.line_of(LineKind::Detail, |_, _| {});
        if let Some(detail) = line.band.lines.last_mut() {
            detail.cells = cells;
        }
        line
    }

    /// Writes the label, and then `at.totals` under the columns that have a total.
    #[inline]
    pub fn totals<How>(&mut self, label: impl Text<How>) -> Line<'_> {
        self.totals_with(|to, _| label.append_to(to))
    }

    /// As [`totals`](Self::totals), for another scope of this report, such as `at.running`.
    pub fn totals_of<How>(&mut self, label: impl Text<How>, totals: &impl Totals) -> Line<'_> {
        let figure = |total| (totals.value(total), totals.input_places(total));
        self.totals_line(|to, _| label.append_to(to), Printed::at(totals), figure)
    }

    #[inline]
    pub(crate) fn totals_with(&mut self, label: impl FnOnce(&mut String, &Locale)) -> Line<'_> {
        let totals = self.totals;
        self.totals_line(label, Printed::Own, |total| {
            (totals.total(total), totals.input_places(total))
        })
    }

    #[inline]
    fn totals_line(
        &mut self,
        label: impl FnOnce(&mut String, &Locale),
        of: Printed,
        figure: impl Fn(usize) -> (Value<'static>, u32),
    ) -> Line<'_> {
        let totals = self.totals;
        self.line_of(LineKind::Totals, |band, context| {
            let Catalog { locale, grids, masks, .. } = &mut context.catalog;
            let label = band.write_text(|to| label(to, locale));
            band.cells.push(Cell::new(label, Place::Left));
            for (number, column) in grids[band.grid.0 as usize].columns.iter().enumerate() {
                if let Some(total) = column.declared.total {
                    let (value, input_places) = figure(total);
                    let content = band.store(&totals.shown(number, value, of));
                    band.cells.push(Cell::new(content, Place::column(number)));
                    Values(band).style(column.declared.style);
                    if let Some(mask) = Mask::for_average(input_places) {
                        band.own_extra(band.cells.len() - 1).mask = Some(intern(masks, &mask));
                    }
                }
            }
        })
    }

    /// Gives the band its totals as data, before the handler writes anything.
    pub(crate) fn store_totals(&mut self) {
        let columns = &self.context.catalog.grid(self.band.grid).columns;
        for (number, column) in columns.iter().enumerate() {
            let figure = column
                .declared
                .total
                .map(|total| self.totals.shown(number, self.totals.total(total), Printed::Own));
            Values(&mut self.band).push(figure);
        }
        self.band.data = Range32::new(0..columns.len());
    }

    /// Whatever is printed next starts a page. In `on_report_header` this makes a cover page; other
    /// page sections cannot ask for it.
    pub fn new_page(&mut self) {
        if !self.band.lines.is_empty() && !self.is_page_section() {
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
        if self.band.role != Role::Header && !self.band.lines.is_empty() && !self.is_page_section()
        {
            self.split();
        }
        self.band.needed_lines =
            self.band.needed_lines.max(lines.saturating_add(self.band.lines.len()));
    }

    /// The value as `mask` prints it in the run's locale, for use within a text.
    pub fn format(&self, mask: &Mask, value: impl ToValue) -> String {
        value.to_value().format(Some(mask), self.locale())
    }

    /// The run's locale.
    pub fn locale(&self) -> &Locale {
        &self.context.catalog.locale
    }
}

//! Adding to and styling the line that a handler has just written.

use super::{Band, Cell, ColumnId, Content, Place, Range32, Run, RunContext, grid::intern};
use crate::{
    error::{Error, ErrorKind},
    style::{Color, Style},
    value::{Mask, ToValue},
};
use std::{
    fmt::{Display, Write},
    ops::RangeInclusive,
};

/// Free text: anything that is `Display`, or an `Option` of it, where `None` prints nothing.
///
/// The compiler infers `How`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be printed as text",
    label = "is not `Display`",
    note = "implement `Display` for it, or write `format_args!(\"{{:?}}\", ...)`"
)]
pub trait Text<How> {
    #[doc(hidden)]
    fn append_to(&self, text: &mut String);
}

pub struct Shown;
pub struct Optional;

#[diagnostic::do_not_recommend]
impl<T: Display> Text<Shown> for T {
    #[inline]
    fn append_to(&self, text: &mut String) {
        // Writing to a string fails only if the `Display` does, and then it has said what it can.
        write!(text, "{self}").ok();
    }
}

#[diagnostic::do_not_recommend]
impl<T: Display> Text<Optional> for Option<T> {
    fn append_to(&self, text: &mut String) {
        self.iter().for_each(|some| some.append_to(text));
    }
}

#[diagnostic::do_not_recommend]
impl<T: Display> Text<Optional> for &Option<T> {
    fn append_to(&self, text: &mut String) {
        Option::append_to(self, text);
    }
}

/// The line that a handler has just written.
pub struct Line<'a> {
    pub(super) context: &'a mut RunContext,
    pub(super) band: &'a mut Band,
    /// The row's own cells, which a detail line shows but must not change.
    pub(super) shared_cells: Range32,
    /// Where the last value was put, unless that is the line's last cell.
    pub(super) last_place: Option<Place>,
}

impl Line<'_> {
    /// Adds text at the right edge.
    pub fn right<How>(self, text: impl Text<How>) -> Self {
        self.free_text(Place::Right, &text)
    }

    /// Adds text in the middle.
    pub fn center<How>(self, text: impl Text<How>) -> Self {
        self.free_text(Place::Center, &text)
    }

    /// Puts a value under a column, with that column's mask, in place of any that is there.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// # struct Sale { city: &'static str, units: u32 }
    /// report!(
    ///     struct Sales {},
    ///     main_file = Sale,
    ///     columns = [city, units { mask: "#,##0" }],
    ///     on_total = |out, _| out.text("Target").cell(Self::UNITS, 5000),
    /// );
    ///
    /// assert!(Sales.to_text([Sale { city: "Troy", units: 4200 }])?.ends_with(" 5,000\n"));
    /// # Ok::<(), report_core::Error>(())
    /// ```
    pub fn cell(self, column: ColumnId, value: impl ToValue) -> Self {
        self.span(column..=column, value)
    }

    /// Puts a value across several columns, with the mask and alignment of the first.
    pub fn span(mut self, columns: RangeInclusive<ColumnId>, value: impl ToValue) -> Self {
        if let Some(place) = self.place_of(columns) {
            let content = self.band.store(&value.to_value());
            self.put(place, content);
        }
        self
    }

    /// Goes on with the text that was written last, in another style.
    pub fn then<How>(mut self, text: impl Text<How>, style: Style) -> Self {
        let Some(cell) = self
            .last_cell()
            .filter(|cell| matches!(self.band.cells[*cell].content, Content::Text(_)))
        else {
            return self.after_value(&text, style);
        };
        // The runs of one cell must be neighbours, in the band's text and among its runs.
        if !self.is_stored_last(cell) {
            self.band.rewrite(cell, str::to_owned);
        }
        let Content::Text(so_far) = self.band.cells[cell].content else { return self };
        let first = match self.band.runs(&self.band.cells[cell]).len() {
            0 => {
                self.band.runs.push(Run { text: so_far, style: Style::new() });
                self.band.runs.len() - 1
            }
            count => self.band.runs.len() - count,
        };
        text.append_to(&mut self.band.text);
        let end = self.band.text.len();
        self.band.runs.push(Run { text: Range32::new(so_far.end as usize..end), style });
        self.band.cells[cell].content = Content::Text(Range32::new(so_far.start as usize..end));
        self.band.own_extra(cell).runs = Range32::new(first..self.band.runs.len());
        self
    }

    /// Prints the value that was written last with this mask.
    pub fn mask(mut self, mask: &Mask) -> Self {
        if let Some(cell) = self.last_cell() {
            if let Err(fault) = mask.check_subject(&self.band.value(self.band.cells[cell].content))
            {
                self.context.defer_error(fault);
            }
            self.band.own_extra(cell).mask = Some(intern(&mut self.context.catalog.masks, mask));
        }
        self
    }

    /// Styles the cell under a column.
    pub fn cell_style(mut self, column: ColumnId, style: Style) -> Self {
        if let Some(cell) = self.cell_under(column) {
            let extra = self.band.own_extra(cell);
            extra.style = style.over(extra.style);
        }
        self
    }

    /// Makes a link of the cell under a column.
    pub fn cell_link<How>(mut self, column: ColumnId, address: impl Text<How>) -> Self {
        if let Some(cell) = self.cell_under(column) {
            link(self.band, cell, &address);
        }
        self
    }

    /// Makes a link of all that the line holds so far.
    pub fn link<How>(mut self, address: impl Text<How>) -> Self {
        for cell in self.own_cells()..self.band.cells.len() {
            link(self.band, cell, &address);
        }
        self
    }

    /// Styles the whole line.
    pub fn style(self, style: Style) -> Self {
        if let Some(line) = self.band.lines.last_mut() {
            line.style = style.over(line.style);
        }
        self
    }

    /// Bold type.
    pub fn bold(self) -> Self {
        self.style(Style::new().bold())
    }

    /// Italic type.
    pub fn italic(self) -> Self {
        self.style(Style::new().italic())
    }

    /// The type size in points.
    pub fn size(self, points: f32) -> Self {
        self.style(Style::new().size(points))
    }

    /// The colour of the type.
    pub fn color(self, color: Color) -> Self {
        self.style(Style::new().color(color))
    }

    /// The colour behind the line.
    pub fn fill(self, color: Color) -> Self {
        self.style(Style::new().fill(color))
    }

    /// Moves the text at the left in by this many characters.
    pub fn indent(self, characters: u8) -> Self {
        self.style(Style::new().indent(characters))
    }

    fn last_cell(&mut self) -> Option<usize> {
        let mut cells = self.own_cells()..self.band.cells.len();
        cells
            .rfind(|cell| self.last_place.is_none_or(|place| self.band.cells[*cell].place == place))
    }

    /// Whether nothing follows the cell's text and its runs, so that both can grow where they are.
    fn is_stored_last(&self, cell: usize) -> bool {
        let (band, cell) = (&*self.band, &self.band.cells[cell]);
        let runs = band.extra(cell).map(|extra| extra.runs).unwrap_or_default();
        matches!(cell.content, Content::Text(text) if text.range().end == band.text.len())
            && (runs.is_empty() || runs.range().end == band.runs.len())
    }

    /// A number or a date becomes the text that it prints as, and a blank line gets an empty one.
    fn after_value<How>(mut self, text: &impl Text<How>, style: Style) -> Self {
        let cell = self.last_cell().unwrap_or_else(|| self.put(Place::Left, Content::Null));
        let (band, catalog) = (&mut *self.band, &self.context.catalog);
        let mask = band.lines.last().and_then(|line| band.mask(line, &band.cells[cell], catalog));
        let shown = band.value(band.cells[cell].content).format(mask, &catalog.locale);
        band.cells[cell].content = Content::Text(band.store_text(&shown));
        let mut added = String::new();
        text.append_to(&mut added);
        self.then(added, style)
    }

    pub(super) fn free_text<How>(mut self, place: Place, text: &impl Text<How>) -> Self {
        let content = self.band.write_text(|to| text.append_to(to));
        self.put(place, content);
        self
    }

    fn place_of(&mut self, columns: RangeInclusive<ColumnId>) -> Option<Place> {
        let grid = self.context.catalog.grid(self.band.grid);
        if let Some(shown) = grid.shown(columns.start().0..=columns.end().0) {
            return (!shown.is_empty())
                .then(|| Place::Columns { first: shown.start as u16, last: shown.end as u16 - 1 });
        }
        let message =
            "a handler names a column that its report lacks, or a span from right to left";
        self.context.defer_error(Error::new(ErrorKind::Usage, message));
        None
    }

    /// Makes the line's cells the band's last, shared with nothing. Returns the first's index.
    fn own_cells(&mut self) -> usize {
        let Band { lines, cells, .. } = &mut *self.band;
        let Some(line) = lines.last_mut() else { return cells.len() };
        if line.cells == self.shared_cells {
            let start = cells.len();
            cells.extend_from_within(line.cells.range());
            line.cells = Range32::new(start..cells.len());
        }
        line.cells.start as usize
    }

    fn cell_under(&mut self, column: ColumnId) -> Option<usize> {
        let place = self.place_of(column..=column)?;
        let found = (self.own_cells()..self.band.cells.len())
            .find(|cell| overlap(self.band.cells[*cell].place, place));
        Some(found.unwrap_or_else(|| self.put(place, Content::Null)))
    }

    /// Keeps the cells in order from left to right. Returns the new one's index.
    fn put(&mut self, place: Place, content: Content) -> usize {
        self.last_place = Some(place);
        let start = self.own_cells();
        let cells = &mut self.band.cells;
        cells.extract_if(start.., |cell| overlap(cell.place, place)).for_each(drop);
        let at = start + cells[start..].partition_point(|cell| rank(cell.place) < rank(place));
        cells.insert(at, Cell::new(content, place));
        if let Some(line) = self.band.lines.last_mut() {
            line.cells = Range32::new(start..cells.len());
        }
        at
    }
}

pub(super) fn link<How>(band: &mut Band, cell: usize, address: &impl Text<How>) {
    if let Content::Text(span) = band.write_text(|to| address.append_to(to))
        && !span.is_empty()
    {
        band.own_extra(cell).link = Some(span);
    }
}

fn overlap(a: Place, b: Place) -> bool {
    match (a, b) {
        (Place::Columns { first, last }, Place::Columns { first: from, last: to }) => {
            first <= to && from <= last
        }
        _ => a == b,
    }
}

fn rank(place: Place) -> (u8, u16) {
    match place {
        Place::Left => (0, 0),
        Place::Window { start, .. } => (1, start),
        Place::Columns { first, .. } => (2, first),
        Place::Value(_) => (3, 0),
        Place::Center => (4, 0),
        Place::Right => (5, 0),
    }
}

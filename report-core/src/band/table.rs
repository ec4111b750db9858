//! Writing the lines of a report's table: its captions, its rows and its totals.

use super::{
    Band, Catalog, Cell, Content, Line, LineKind, Out, Place, Range32, StoredLine, Text, Values,
    grid::{GridColumn, intern},
};
use crate::{
    totals::Totals,
    value::{Locale, Mask, Value},
};

/// The totals that [`Out::totals`] prints.
pub(crate) trait TotalsView {
    /// What the column of this number prints for the handler's own total, with that total's
    /// [`Totals::input_places`].
    fn figure(&self, number: usize, column: &GridColumn) -> (Value<'static>, u32);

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
    fn figure(&self, _: usize, _: &GridColumn) -> (Value<'static>, u32) {
        (Value::Null, 0)
    }
}

impl GridColumn {
    /// Its total in a scope, with its [`Totals::input_places`].
    #[inline]
    pub fn figure(&self, totals: &impl Totals) -> (Value<'static>, u32) {
        match self.declared.total.zip(self.part_of(totals)) {
            Some((total, part)) => (part.value(total), part.input_places(total)),
            None => (Value::Null, 0),
        }
    }
}

impl Out<'_> {
    /// Writes the columns' titles.
    pub fn captions(&mut self) -> Line<'_> {
        if self.grid().columns.iter().any(|column| column.declared.under.is_some()) {
            self.line_of(LineKind::SharedCaptions, |band, context| {
                let (columns, mut first) = (&context.catalog.grid(band.grid).columns, 0);
                for sharing in columns.chunk_by(|a, b| a.declared.under == b.declared.under) {
                    if let Some(caption) = &sharing[0].declared.under {
                        let place =
                            Place::Columns { first, last: first + sharing.len() as u16 - 1 };
                        let caption = Content::Text(band.store_text(caption));
                        band.cells.push(Cell::new(caption, place));
                    }
                    first += sharing.len() as u16;
                }
            });
        }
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
        let view = self.totals;
        let figure = |number, column: &GridColumn| {
            let (value, input_places) = column.figure(totals);
            (view.shown(number, value, Printed::at(totals)), input_places)
        };
        self.totals_line(|to, _| label.append_to(to), figure)
    }

    #[inline]
    pub(crate) fn totals_with(&mut self, label: impl FnOnce(&mut String, &Locale)) -> Line<'_> {
        let totals = self.totals;
        self.totals_line(label, |number, column| totals.figure(number, column))
    }

    #[inline]
    fn totals_line(
        &mut self,
        label: impl FnOnce(&mut String, &Locale),
        figure: impl Fn(usize, &GridColumn) -> (Value<'static>, u32),
    ) -> Line<'_> {
        self.line_of(LineKind::Totals, |band, context| {
            let Catalog { locale, grids, masks, .. } = &mut context.catalog;
            let label = band.write_text(|to| label(to, locale));
            band.cells.push(Cell::new(label, Place::Left));
            for (number, column) in grids[band.grid.0 as usize].columns.iter().enumerate() {
                if column.declared.total.is_some() {
                    let (value, input_places) = figure(number, column);
                    let content = band.store(&value);
                    band.cells.push(Cell::new(content, Place::column(number)));
                    Values::new(band).style(column.declared.style);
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
            let content = match column.declared.total {
                Some(_) => self.band.store(&self.totals.figure(number, column).0),
                None => Content::Null,
            };
            self.band.cells.push(Cell::new(content, Place::column(number)));
        }
        self.band.data = Range32::new(0..columns.len());
    }
}

impl Band {
    /// Adds a second line after each row whose cells have text to go below them.
    #[cold]
    pub(crate) fn add_lines_below(&mut self) {
        for index in (0..self.lines.len()).rev() {
            let (row, start) = (self.lines[index], self.cells.len());
            for cell in row.cells.range().filter(|_| row.kind == LineKind::Detail) {
                let cell = self.cells[cell];
                if let Some(below) =
                    self.extra(&cell).map(|extra| extra.below).filter(|below| !below.is_empty())
                {
                    self.cells.push(Cell::new(Content::Text(below), cell.place));
                }
            }
            if self.cells.len() > start {
                let cells = Range32::new(start..self.cells.len());
                self.lines.insert(index + 1, StoredLine { kind: LineKind::Below, cells, ..row });
            }
        }
    }
}

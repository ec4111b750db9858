//! Reading a row's numbers before the row is handed out, since they may show it to be totals.
//!
//! A number that tells nothing new about its column is kept for its field, and so is read once.

use super::{
    Column, Table,
    convention::{Choices, Readings},
    stored,
};
use crate::{
    source::file::{
        grid::{Cell, Grid},
        options::FileOptions,
        spelling::{number, trim},
    },
    value::{Kind, Value, decimal},
};
use rust_decimal::Decimal;

/// What is left to do about a cell.
#[derive(PartialEq, Eq)]
pub(super) enum Rest {
    Nothing,
    /// Its conversion must run, to refuse it or to note its decimal mark or currency.
    Convert,
    /// It can be read in two ways.
    Settle,
}

/// The cell's number by what is known of its column, which this does not add to.
pub(super) fn read(
    cell: Cell<'_>,
    column: &Column,
    options: &FileOptions,
    scratch: &mut String,
) -> (Option<Decimal>, Rest) {
    let (text, open) = match cell {
        Cell::Text(text) => (trim(text), column.convention.open),
        Cell::Approximate(number) => return (stored::shown_by_spreadsheet(number), Rest::Nothing),
        Cell::Number(text) => return (decimal::parse(text), Rest::Convert),
        Cell::Typed(Value::Number(number)) => return (Some(*number), Rest::Nothing),
        Cell::Typed(_) | Cell::Unusable(_) => return (None, Rest::Convert),
    };
    if text.is_empty() {
        return (None, Rest::Nothing);
    }
    let readings = Readings::new(text, Kind::Decimal, open, options, scratch);
    let known = column.currency.as_ref().map(|first| first.text.as_str());
    let has_new_currency =
        readings.currency.is_some_and(|sign| known.is_none_or(|known| known != sign));
    match readings.agreed(open) {
        Some(Value::Number(number)) if readings.possible() == open && !has_new_currency => {
            (Some(*number), Rest::Nothing)
        }
        Some(Value::Number(number)) => (Some(*number), Rest::Convert),
        None if readings.possible() != Choices::NONE => (None, Rest::Settle),
        _ => (None, Rest::Convert),
    }
}

impl<G: Grid> Table<G> {
    /// `true` if the row may be totals.
    #[inline]
    pub(super) fn read_figures(&mut self) -> bool {
        let mut may_be_totals = false;
        for slot in 0..self.figures.len() {
            let field = self.figures[slot];
            let column = &mut self.columns[field];
            let allows_point = column.convention.open == Choices::POINT;
            column.number = number::plain(self.grid.bytes(column.place), allows_point);
            let figure = column.number.or_else(|| self.read_spelled(field));
            may_be_totals |= self.totals.enter(slot, figure);
        }
        may_be_totals
    }

    #[inline(never)]
    fn read_spelled(&mut self, field: usize) -> Option<Decimal> {
        let column = &self.columns[field];
        let cell = self.grid.cell(column.place);
        let (figure, rest) = read(cell, column, &self.options, &mut self.scratch);
        match rest {
            Rest::Nothing => self.columns[field].number = figure,
            Rest::Settle if !column.was_searched && self.is_sound(&self.grid) => {
                let (text, open) = (cell.to_string(), column.convention.open);
                let readings =
                    Readings::new(trim(&text), column.kind, open, &self.options, &mut self.scratch);
                self.columns[field].was_searched = true;
                // If this fails, so will the field's conversion, which reports it.
                self.settle(field, &readings).ok()?;
                return self.read_spelled(field);
            }
            _ if figure.is_some() => {}
            _ => {
                self.totals.has_gap |= self.grid.bytes(column.place).iter().any(u8::is_ascii_digit)
            }
        }
        figure
    }
}

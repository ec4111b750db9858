//! Reading a row's numbers before the row is handed out, since they may show it to be totals.
//!
//! A number is kept for its field, and so is parsed once, unless it shows its column's decimal mark
//! or currency, which the field's conversion must then note.

use super::{
    BoundColumn, BoundRows,
    convention::{Choices, Readings},
    stored,
};
use crate::{
    source::file::{
        options::FileOptions,
        raw::{RawCell, RawRows},
        spelling::{number, trim},
    },
    value::{
        Kind, Value,
        decimal::{self, ShortDecimal},
    },
};
use rust_decimal::Decimal;

/// What is left to do about a cell.
#[derive(PartialEq, Eq)]
pub(super) enum Remaining {
    Nothing,
    /// Its conversion must run, to refuse it or to note its decimal mark or currency.
    Convert,
    /// It can be read in two ways.
    Settle,
}

/// The cell's number by what is known of its column, which this does not add to.
pub(super) fn read(
    cell: RawCell<'_>,
    column: &BoundColumn,
    options: &FileOptions,
    scratch: &mut String,
) -> (Option<Decimal>, Remaining) {
    let (text, open) = match cell {
        RawCell::Text(text) => (trim(text), column.convention.open),
        RawCell::Approximate(number) => {
            return (stored::shown_by_spreadsheet(number), Remaining::Nothing);
        }
        RawCell::Number(text) => return (decimal::parse(text), Remaining::Convert),
        RawCell::Typed(Value::Number(number)) => return (Some(*number), Remaining::Nothing),
        RawCell::Typed(_) | RawCell::Unusable(_) => return (None, Remaining::Convert),
    };
    if text.is_empty() {
        return (None, Remaining::Nothing);
    }
    let readings = Readings::new(text, Kind::Decimal, open, options, scratch);
    let known = column.currency.as_ref().map(|first| first.text.as_str());
    let has_new_currency =
        readings.currency.is_some_and(|sign| known.is_none_or(|known| known != sign));
    match readings.agreed(open) {
        Some(Value::Number(number)) if readings.possible() == open && !has_new_currency => {
            (Some(*number), Remaining::Nothing)
        }
        Some(Value::Number(number)) => (Some(*number), Remaining::Convert),
        None if readings.possible() != Choices::NONE => (None, Remaining::Settle),
        _ => (None, Remaining::Convert),
    }
}

impl<R: RawRows> BoundRows<R> {
    /// `true` if the row may be totals.
    #[inline]
    pub(super) fn read_figures(&mut self) -> bool {
        let mut may_be_totals = false;
        for slot in 0..self.figures.len() {
            let field = self.figures[slot];
            let figure =
                self.read_plain(field).map(Decimal::from).or_else(|| self.read_spelled(field));
            may_be_totals |= self.totals.enter(slot, figure);
        }
        may_be_totals
    }

    /// Where this gives `None`, [`read_spelled`](Self::read_spelled) must follow.
    #[inline(always)]
    pub(super) fn read_plain(&mut self, field: usize) -> Option<ShortDecimal> {
        let column = &mut self.columns[field];
        let allows_point = column.convention.open == Choices::POINT;
        let number = number::plain(self.raw.bytes(column.place), allows_point);
        column.number = number;
        number
    }

    #[inline(never)]
    pub(super) fn read_spelled(&mut self, field: usize) -> Option<Decimal> {
        let column = &self.columns[field];
        let cell = self.raw.cell(column.place);
        let (figure, rest) = read(cell, column, &self.options, &mut self.scratch);
        match rest {
            Remaining::Nothing => self.columns[field].number = figure.and_then(ShortDecimal::of),
            Remaining::Settle if !column.was_searched && self.is_sound(&self.raw) => {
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
                self.totals.lacks_figure |=
                    self.raw.bytes(column.place).iter().any(u8::is_ascii_digit)
            }
        }
        figure
    }
}

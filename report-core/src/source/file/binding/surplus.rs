//! Telling a spare delimiter at the end of a row from a value that its own delimiter has split.
//!
//! A split, as of an unquoted `1,234.50`, moves the later cells to the right. If the last cell was
//! empty, or the header ends in a nameless column, the row then looks merely padded.

use super::{BoundColumn, BoundRows, convention::ConventionKind};
use crate::{
    error::Result,
    source::file::{
        raw::{RawCell, RawRows},
        spelling::number::Written,
    },
    value::Kind,
};
use itertools::Itertools;

/// How many rows show how a file's rows usually end.
pub(super) const SAMPLE: usize = 100;

/// How the rows without a surplus end.
#[derive(Default)]
pub(super) struct Endings {
    some_are_filled: bool,
    some_are_empty: bool,
    has_looked_ahead: bool,
}

impl Endings {
    /// A heading or a footnote, which fills one cell, tells nothing.
    pub fn add(&mut self, row: &impl RawRows, width: usize) {
        if row.width() <= width && row.cells().filter(|cell| !cell.is_blank()).nth(1).is_some() {
            let is_empty = row.cell(width - 1).is_blank();
            self.some_are_empty |= is_empty;
            self.some_are_filled |= !is_empty;
        }
    }
}

impl<R: RawRows> BoundRows<R> {
    /// Whether the row's cells can be trusted to stand in their columns.
    pub(super) fn is_sound(&self, row: &R) -> bool {
        row.flaw().is_none()
            && has_only(row, self.width)
            && (self.widths.contains(&row.width())
                || row.width() > self.width && !self.may_be_shifted(row))
    }

    pub(super) fn width_problem(&mut self) -> Result<Option<String>> {
        if let Some(problem) = self.split_problem() {
            return Ok(Some(problem));
        }
        let (found, expected) = (self.raw.width(), self.width);
        if found > expected
            && !self.endings.has_looked_ahead
            && (self.count == 1 || !self.is_sound(&self.raw))
        {
            self.sample_endings()?;
        }
        let advice = match found > expected {
            true => "; a value that holds the delimiter must be in quotes",
            false => "",
        };
        Ok((!self.is_sound(&self.raw)).then(|| {
            let (plural, row) = (if found == 1 { "" } else { "s" }, self.raw.original());
            format!("found {found} field{plural} in `{row:.80}`, expected {expected}{advice}")
        }))
    }

    /// Spare delimiters that every row has are no sign of a split.
    fn sample_endings(&mut self) -> Result<()> {
        self.endings.has_looked_ahead = true;
        let mut ahead = self.raw.fork()?;
        let mut is_habit = !self.endings.some_are_filled && !self.endings.some_are_empty;
        let mut alike = 0;
        for _ in (self.count..=self.limit).take(SAMPLE) {
            // A row too short to be read, such as a footnote, is no exception.
            if ahead.width() >= (*self.widths.start()).max(2) {
                is_habit &= ahead.width() == self.raw.width() && has_only(&ahead, self.width);
                alike += 1;
            }
            self.endings.add(&ahead, self.width);
            // A fault further on is reported when its row is reached.
            if !ahead.advance_past_blanks().unwrap_or(false) {
                break;
            }
        }
        if is_habit && (alike > 1 || self.count == 1 && !self.has_split_number(&self.raw)) {
            self.widths = *self.widths.start()..=self.raw.width();
        }
        Ok(())
    }

    /// Whether a row that ends in spare empty cells could be the result of a split.
    fn may_be_shifted(&self, row: &R) -> bool {
        let is_filled = |place: usize| !row.cell(place).is_blank();
        let typed = self.columns.iter().filter(|column| column.kind != Kind::Text);
        let last_typed = typed.filter(|column| is_filled(column.place)).max_by_key(|c| c.place);
        // A split would have pushed the last column's value out, if it has one in every row.
        if last_typed.is_some_and(|column| column.place + 1 == self.width && !column.may_be_empty) {
            return false;
        }
        if self.endings.some_are_filled && !self.endings.some_are_empty {
            let continues_text =
                |place| matches!(row.bytes(place), [b' ', next, ..] if next.is_ascii_alphabetic());
            return self.has_split_number(row) || (1..self.width).any(continues_text);
        }
        // A split further left would have pushed digits past the last typed value.
        let rest = last_typed.map_or(0, |column| column.place + 1)..self.width;
        rest.is_empty()
            || rest.clone().any(|place| row.bytes(place).iter().any(u8::is_ascii_digit))
            || rest.tuple_windows().any(|(left, right)| is_filled(left) && is_filled(right))
    }

    fn has_split_number(&self, row: &R) -> bool {
        self.columns.iter().any(|column| matches!(self.joined(row, column), Some((_, 3))))
    }

    /// Whether commas part the fields, and the last columns have no names.
    pub(super) fn has_room_for_split(&self) -> bool {
        R::IS_FREE_FORM && self.favours_point && self.named_width < self.width
    }

    fn split_problem(&self) -> Option<String> {
        if !self.has_room_for_split() || has_only(&self.raw, self.named_width) {
            return None;
        }
        let mut named = self.columns.iter().filter(|column| column.place < self.named_width);
        named.find_map(|column| {
            let (joined, digits) = self.joined(&self.raw, column)?;
            // Two named columns may well hold `1` and `50`, so there the likeness must be closer.
            let is_close = digits == 3
                && column.kind != Kind::Integer
                && !self.raw.bytes(column.place).contains(&b'.');
            (is_close || column.place + 1 == self.named_width).then(|| {
                format!(
                    "`{joined:.80}` looks like one number, split by its comma so that the row runs \
                     into a column with no name; put it in quotes, or if these are two values, \
                     name that column in the header or with `.column_names(...)` or `--column-names`"
                )
            })
        })
    }

    /// The number that a cell makes with the next, and the count of digits after their comma.
    fn joined(&self, row: &R, column: &BoundColumn) -> Option<(String, usize)> {
        if !self.favours_point || ConventionKind::of(column.kind) != Some(ConventionKind::Number) {
            return None;
        }
        let (RawCell::Text(head), RawCell::Text(tail)) =
            (row.cell(column.place), row.cell(column.place.checked_add(1)?))
        else {
            return None;
        };
        let digits = tail.bytes().take_while(u8::is_ascii_digit).count();
        let joined = format!("{head},{tail}");
        (digits > 0 && Written::parse(&joined)?.is_number()).then_some((joined, digits))
    }
}

/// Whether the row has nothing past its first `width` cells.
fn has_only(raw: &impl RawRows, width: usize) -> bool {
    (width..raw.width()).all(|column| raw.cell(column).is_blank())
}

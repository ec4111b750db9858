//! What every format yields: rows of cells, not yet converted to the fields' types.

use crate::{
    error::{Position, Result},
    value::Value,
};
use itertools::Itertools;
use std::fmt;

/// The most columns that a row may have.
pub(super) const COLUMN_LIMIT: usize = 1 << 16;

/// The [`RawCell::Unusable`] of a workbook that a program wrote and no spreadsheet has opened.
pub(super) const UNCALCULATED: &str = "a formula with no stored result";

/// One cell, as the file holds it.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "the formats behind features make all but text")]
pub(super) enum RawCell<'a> {
    /// Text in any spelling. An empty cell is empty text.
    Text(&'a str),
    /// A number in the spelling that the format fixes, as `-1.234`.
    Number(&'a str),
    /// A spreadsheet's number, which is good to 15 digits.
    Approximate(f64),
    /// A value that the format stores with its type.
    Typed(&'a Value<'static>),
    /// What no field can hold, described to follow "found".
    Unusable(&'a str),
}

impl RawCell<'_> {
    pub const EMPTY: Self = Self::Text("");

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Text(text) if super::spelling::trim(text).is_empty())
    }
}

impl fmt::Display for RawCell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Number(text) | Self::Unusable(text) => f.write_str(text),
            Self::Approximate(number) => write!(f, "{number}"),
            Self::Typed(value) => write!(f, "{value}"),
        }
    }
}

/// A cell that owns its content.
#[cfg(any(feature = "spreadsheet", feature = "dbase", feature = "parquet"))]
#[derive(Clone)]
#[allow(dead_code, reason = "each format uses a part")]
pub(super) enum OwnedCell {
    Value(Value<'static>),
    Number(String),
    Approximate(f64),
    Unusable(String),
}

#[cfg(any(feature = "spreadsheet", feature = "dbase", feature = "parquet"))]
impl OwnedCell {
    pub const EMPTY: Self = Self::Value(Value::Null);

    pub fn text(text: impl Into<String>) -> Self {
        Self::Value(Value::Text(text.into().into()))
    }

    pub fn borrow(&self) -> RawCell<'_> {
        match self {
            Self::Value(Value::Null) => RawCell::EMPTY,
            Self::Value(Value::Text(text)) => RawCell::Text(text),
            Self::Value(value) => RawCell::Typed(value),
            Self::Number(text) => RawCell::Number(text),
            Self::Approximate(number) => RawCell::Approximate(*number),
            Self::Unusable(what) => RawCell::Unusable(what),
        }
    }
}

/// What a reader's [`place`](RawRows::place) counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Line,
    Row,
}

impl Unit {
    /// A `place` of 0 is before the first row.
    pub fn position(self, source: &str, place: u64) -> Position {
        let counted = |unit| (self == unit && place > 0).then_some(place);
        let (line, row) = (counted(Self::Line), counted(Self::Row));
        Position { source: Some(source.into()), line, row, column: None }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Line { "line" } else { "row" }
    }
}

/// A reader of one format, which stands on a row.
pub(super) trait RawRows: Sized + Send + 'static {
    const UNIT: Unit;

    /// Whether people lay the file out, so that it may have blank rows and a row of totals.
    const IS_FREE_FORM: bool;

    /// Moves to the next row. `false` at the end. After an error no more rows can be read.
    fn advance(&mut self) -> Result<bool>;

    /// A second reader that stands on the same row, to look ahead with.
    fn fork(&self) -> Result<Self>;

    /// The count of cells in this row.
    fn width(&self) -> usize;

    /// Empty past the row's end.
    fn cell(&self, column: usize) -> RawCell<'_>;

    /// The bytes of a cell of text, and nothing for any other cell.
    #[inline]
    fn bytes(&self, column: usize) -> &[u8] {
        if let RawCell::Text(text) = self.cell(column) { text.as_bytes() } else { &[] }
    }

    /// Where this row starts, from 1.
    fn place(&self) -> u64;

    fn progress(&self) -> Option<f64>;

    /// What is wrong with this row alone.
    fn flaw(&self) -> Option<&str> {
        None
    }

    /// The row as the rejects file shows it.
    fn original(&self) -> String {
        self.cells().join("\t")
    }

    /// Roughly the bytes that this row holds.
    fn size(&self) -> usize {
        self.cells().map(|cell| if let RawCell::Text(text) = cell { text.len() } else { 8 }).sum()
    }

    /// `true` only if this row is known to be ASCII.
    fn is_ascii(&self) -> bool {
        false
    }

    /// `false` only if more rows are known to follow.
    fn may_be_last(&self) -> bool {
        true
    }

    /// Whether the next row may be long in coming.
    fn may_wait(&self) -> bool {
        false
    }

    fn cells(&self) -> impl Iterator<Item = RawCell<'_>> {
        (0..self.width()).map(|column| self.cell(column))
    }

    fn is_blank(&self) -> bool {
        Self::IS_FREE_FORM && self.cells().all(RawCell::is_blank)
    }

    /// Moves to the next row that has anything in it.
    fn advance_past_blanks(&mut self) -> Result<bool> {
        while self.advance()? {
            if !self.is_blank() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

//! Some rows of a query's answer, as the database stores them.

use crate::{
    error::Result,
    spool::{Decoder, Encoder, Spooled},
    value::Value,
};
use rust_decimal::Decimal;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CursorId(pub u64);

#[derive(Default)]
pub(crate) struct Batch {
    /// The cells in a row.
    pub width: usize,
    /// Where the next rows are, unless these are the last.
    pub rest: Option<CursorId>,
    cells: Vec<StoredValue>,
    /// The text of all the cells, so that none needs an allocation of its own.
    text: String,
}

enum StoredValue {
    Plain(Value<'static>),
    Text(Range<usize>),
    /// Says what was found. It is an error only if a field asks for it.
    Unreadable(Range<usize>),
}

impl Batch {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn rows(&self) -> usize {
        self.cells.len().checked_div(self.width).unwrap_or(0)
    }

    /// Roughly the memory that it takes.
    pub fn size(&self) -> usize {
        self.cells.len() * size_of::<StoredValue>() + self.text.len()
    }

    #[cfg(feature = "spark")]
    pub fn reserve_rows(&mut self, rows: usize) {
        self.cells.reserve(rows * self.width);
    }

    #[inline]
    pub fn push(&mut self, value: Value<'static>) {
        self.cells.push(StoredValue::Plain(value));
    }

    #[inline]
    pub fn push_text(&mut self, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Ok(text) => self.push_cell(Ok(Value::Text(text.into()))),
            Err(_) => self.push_unreadable("text that is not UTF-8"),
        }
    }

    /// Takes what [`cell`](Self::cell) gives.
    #[inline(always)]
    pub fn push_cell(&mut self, cell: Result<Value<'_>, &str>) {
        match cell {
            Ok(Value::Text(text)) => {
                let range = self.append(&text);
                self.cells.push(StoredValue::Text(range));
            }
            Ok(value) => self.push(value.into_owned()),
            Err(found) => self.push_unreadable(found),
        }
    }

    /// `found` completes "found ...".
    pub fn push_unreadable(&mut self, found: &str) {
        let range = self.append(found);
        self.cells.push(StoredValue::Unreadable(range));
    }

    fn append(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(text);
        start..self.text.len()
    }

    /// A cell that cannot be read is null.
    pub fn row(&self, row: usize) -> Vec<Value<'static>> {
        (0..self.width).map(|at| self.cell(row, at).unwrap_or_default().into_owned()).collect()
    }

    /// The error completes "found ...".
    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> Result<Value<'_>, &str> {
        match self.cells.get(row * self.width + column) {
            Some(StoredValue::Plain(value)) => Ok(value.borrowed()),
            Some(StoredValue::Text(range)) => Ok(Value::Text(self.text[range.clone()].into())),
            Some(StoredValue::Unreadable(range)) => Err(&self.text[range.clone()]),
            None => Err("no cell"),
        }
    }

    /// The cell, if it is an exact number.
    #[inline(always)]
    pub fn number(&self, row: usize, column: usize) -> Option<Decimal> {
        match self.cells.get(row * self.width + column)? {
            StoredValue::Plain(Value::Number(number)) => Some(*number),
            _ => None,
        }
    }
}

/// Without its `rest`.
impl Spooled for Batch {
    fn put(&self, encoder: &mut Encoder<'_>) {
        encoder.size(self.width);
        encoder.size(self.cells.len());
        for at in 0..self.cells.len() {
            let cell = self.cell(0, at);
            cell.is_ok().put(encoder);
            encoder.value(&cell.unwrap_or_else(|found| Value::Text(found.into())));
        }
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        let mut batch = Self::new(decoder.size()?);
        for _ in 0..decoder.number()? {
            match (bool::get(decoder)?, decoder.value()?) {
                (false, Value::Text(found)) => batch.push_unreadable(&found),
                (_, value) => batch.push_cell(Ok(value)),
            }
        }
        Ok(batch)
    }
}

//! Some rows of a query's answer, as the database stores them.

use crate::value::Value;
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

    #[inline]
    pub fn push(&mut self, value: Value<'static>) {
        self.cells.push(StoredValue::Plain(value));
    }

    #[inline]
    pub fn push_text(&mut self, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Ok(text) => {
                let range = self.append(text);
                self.cells.push(StoredValue::Text(range));
            }
            Err(_) => self.push_unreadable("text that is not UTF-8"),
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

    /// The error completes "found ...".
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> Result<Value<'_>, &str> {
        match self.cells.get(row * self.width + column) {
            Some(StoredValue::Plain(value)) => Ok(value.clone()),
            Some(StoredValue::Text(range)) => Ok(Value::Text(self.text[range.clone()].into())),
            Some(StoredValue::Unreadable(range)) => Err(&self.text[range.clone()]),
            None => Err("no cell"),
        }
    }
}

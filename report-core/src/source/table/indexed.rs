//! A table that was read once, and whose rows are then found by key.

use super::keys;
use crate::{
    error::{Error, ErrorKind, Position, Result},
    query::literal,
    record::{Cells, shape::Shape},
    source::store::{KeySearch, Store},
    spool::{Decoder, Encoder, damaged},
    value::{Kind, Value},
};
use std::sync::Arc;

pub(super) struct IndexedTable {
    pub shape: &'static Shape,
    pub store: Store,
    /// The file or table, for messages.
    pub source: Option<String>,
    /// How it was read.
    pub explanation: String,
}

/// Starts a row's content: its cells follow, one value for each field.
pub(super) fn write_header(content: &mut Vec<u8>, position: &Position, row_id: Option<i64>) {
    let mut encoder = Encoder(content);
    encoder.number(position.line.unwrap_or(0));
    encoder.number(position.row.unwrap_or(0));
    encoder.byte(row_id.is_some().into());
    encoder.number(row_id.unwrap_or(0).cast_unsigned());
}

/// The rows of one key in an indexed table.
pub(super) struct IndexedRows {
    pub table: Arc<IndexedTable>,
    search: KeySearch,
    content: Vec<u8>,
    /// Where each field's value starts in the content.
    starts: Vec<usize>,
    line: u64,
    row: u64,
    pub row_id: Option<i64>,
}

impl IndexedRows {
    pub fn new(table: Arc<IndexedTable>) -> Self {
        let (search, content, starts) = Default::default();
        Self { table, search, content, starts, line: 0, row: 0, row_id: None }
    }

    pub fn seek(&mut self, key: &[u8]) {
        self.search.start(&self.table.store, key);
    }

    pub fn advance(&mut self) -> Result<bool> {
        if !self.search.next(&self.table.store, &mut self.content)? {
            return Ok(false);
        }
        self.take_apart().map(|()| true)
    }

    fn take_apart(&mut self) -> Result<()> {
        let mut decoder = Decoder(&self.content);
        (self.line, self.row) = (decoder.number()?, decoder.number()?);
        self.row_id = (decoder.byte()? != 0).then_some(decoder.number()?.cast_signed());
        self.starts.clear();
        while !decoder.0.is_empty() {
            self.starts.push(self.content.len() - decoder.0.len());
            decoder.value()?;
        }
        Ok(())
    }

    /// Refuses a table in which two rows have the same values of these fields, which are its key.
    pub fn check_unique(mut self, key: &[usize]) -> Result<()> {
        let Some(repeat) = self.table.store.first_repeat()? else { return Ok(()) };
        self.content = repeat;
        self.take_apart()?;
        let shape = self.table.shape;
        let values = keys::values(&mut self, shape, key)?;
        Err(keys::duplicate_key(shape, key, &values).at(self.position()))
    }

    pub fn position(&self) -> Position {
        let [line, row] = [self.line, self.row].map(|number| (number > 0).then_some(number));
        Position { source: self.table.source.clone(), line, row, column: None }
    }
}

impl Cells for IndexedRows {
    #[inline]
    fn value(&mut self, field: usize, _: Kind) -> Result<Value<'_>> {
        Decoder(&self.content[*self.starts.get(field).ok_or_else(damaged)?..]).value()
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        let column = self.table.shape.fields.get(field).map(|field| field.column.into());
        let position = Position { column, ..self.position() };
        let found = literal(&self.value(field, Kind::Text).unwrap_or_default());
        Error::new(ErrorKind::Input, format!("expected {expected}, found {found:.80}")).at(position)
    }
}

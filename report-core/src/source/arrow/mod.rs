//! Records from Arrow's batches, whose columns are matched to the fields by name.

mod cell;

#[cfg(feature = "spark")]
pub(super) use cell::ColumnReader;

use cell::cell;

use super::{ForEach, Request, Stream, convert};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    record::{Cells, Record, binding::bind, read_reusing},
    spool::Codec,
    value::{Kind, Value},
};
use arrow_array::{ArrayRef, RecordBatchReader};
use itertools::Itertools;
use std::marker::PhantomData;

/// The records in any Arrow [`RecordBatchReader`], such as a result of DataFusion or DuckDB.
///
/// Needs the feature `arrow`.
///
/// It holds one batch at a time. Decimals stay exact, and a timestamp in a zone is read in UTC.
/// The record can have no parents: join those in the query that makes the batches.
///
/// ```
/// use report_core::{ArrowTable, arrow_array::*, prelude::*};
/// use std::sync::Arc;
///
/// #[derive(Record)]
/// struct Sale {
///     amount: Decimal,
/// }
///
/// report!(struct Sales {}, main_file = Sale, columns = [amount { total: Sum }]);
///
/// let amounts = Decimal128Array::from(vec![1050, 225]).with_precision_and_scale(9, 2)?;
/// let batch = RecordBatch::try_from_iter([("amount", Arc::new(amounts) as ArrayRef)])?;
/// let reader = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
/// assert!(Sales.to_text(ArrowTable::new(reader))?.ends_with("12.75\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Manual: `docs/reference/large-data.md`.
pub struct ArrowTable<'a, R> {
    batches: Box<dyn RecordBatchReader + 'a>,
    /// `None` until the first row is wanted.
    row: Option<ArrowRow>,
    record: PhantomData<fn() -> R>,
}

#[derive(Default)]
struct ArrowRow {
    /// For each field, its column's place and name, unless a default stands in for it.
    columns: Vec<Option<(usize, String)>>,
    /// The current batch's, and its length.
    arrays: Vec<ArrayRef>,
    length: usize,
    /// The rows that have been taken from this batch, and from all.
    taken: usize,
    count: u64,
}

impl<'a, R: Record> ArrowTable<'a, R> {
    /// Nothing is read until the first row is wanted.
    pub fn new(batches: impl RecordBatchReader + 'a) -> Self {
        Self { batches: Box::new(batches), row: None, record: PhantomData }
    }

    fn start(&mut self) -> Result<()> {
        if !R::SHAPE.stands_alone() {
            let name = R::SHAPE.name;
            return Err(Error::usage(format!(
                "Arrow's batches have no other tables in which to find the parents of `{name}`; join them in the query"
            )));
        }
        let names =
            self.batches.schema().fields().iter().map(|field| field.name().clone()).collect_vec();
        let places = bind(R::FIELDS, &names).map_err(|error| error.at(position(0)))?;
        let columns = places
            .into_iter()
            .map(|place| place.map(|place| (place, names[place].clone())))
            .collect();
        self.row = Some(ArrowRow { columns, ..ArrowRow::default() });
        Ok(())
    }
}

/// Before the first row, `count` is 0.
fn position(count: u64) -> Position {
    Position {
        source: Some("the Arrow batches".into()),
        row: Some(count).filter(|count| *count > 0),
        ..Position::default()
    }
}

impl ArrowRow {
    fn advance(&mut self, batches: &mut dyn RecordBatchReader) -> Result<bool> {
        while self.taken >= self.length {
            let Some(batch) = batches.next() else { return Ok(false) };
            let failure = |message: String| {
                Error::new(ErrorKind::Input, message).at(position(self.count + 1))
            };
            let batch = batch.map_err(|error| failure(error.to_string()).caused_by(error))?;
            let fields = batch.schema_ref().fields();
            let has_moved = |(place, name): &&(usize, String)| {
                fields.get(*place).is_none_or(|field| field.name() != name)
            };
            if let Some((_, name)) = self.columns.iter().flatten().find(has_moved) {
                return Err(failure(format!(
                    "a batch does not have `{name}` where the reader's schema has it"
                )));
            }
            (self.arrays, self.length, self.taken) =
                (batch.columns().to_vec(), batch.num_rows(), 0);
        }
        (self.taken, self.count) = (self.taken + 1, self.count + 1);
        Ok(true)
    }

    fn stored(&self, field: usize) -> Result<Value<'_>, &str> {
        match self.columns.get(field) {
            Some(Some((place, _))) => cell(&self.arrays[*place], self.taken - 1),
            _ => Ok(Value::Null),
        }
    }

    #[cold]
    fn refuse(&self, field: usize, expected: &str) -> Error {
        let column = self.columns.get(field).and_then(|column| Some(column.as_ref()?.1.clone()));
        let message = format!("expected {expected}, found {}", convert::found(self.stored(field)));
        Error::new(ErrorKind::Input, message).at(Position { column, ..position(self.count) })
    }
}

impl Cells for ArrowRow {
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        let read = self.stored(field).ok().and_then(|stored| convert::to_kind(stored, kind));
        read.ok_or_else(|| self.refuse(field, convert::expected(kind)))
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        self.refuse(field, expected)
    }
}

impl<R: Record> ForEach for ArrowTable<'_, R> {
    type Item = R;
    type Error = Error;

    fn next_item(&mut self) -> Result<Option<R>> {
        Stream::next(self, &mut Vec::new())
    }

    fn as_stream(&mut self) -> Option<&mut dyn Stream<R>> {
        Some(self)
    }
}

impl<R: Record> Stream<R> for ArrowTable<'_, R> {
    fn open(&mut self, _: &mut Request<'_>) -> Result<()> {
        if self.row.is_none() { self.start() } else { Ok(()) }
    }

    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        if self.row.is_none() {
            self.start()?;
        }
        let Some(row) = &mut self.row else { return Ok(None) };
        row.advance(&mut *self.batches)?.then(|| read_reusing(spares.pop(), row)).transpose()
    }

    fn codec(&self) -> Option<Codec<R>> {
        R::codec()
    }

    fn position(&self) -> Position {
        position(self.row.as_ref().map_or(0, |row| row.count))
    }

    fn explain(&self) -> String {
        "Reads Arrow batches.".into()
    }
}

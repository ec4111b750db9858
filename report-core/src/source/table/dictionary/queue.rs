//! A table's records, all read before the first is handed out.

use crate::{
    error::{Position, Result},
    record::Record,
    source::table::reader::RecordReader,
    spool::{Cursor, Decoder, Spool},
};
use std::collections::VecDeque;

pub(super) struct Queue<R> {
    /// Each row's id, and its record unless that cannot be written out and is in `held`.
    spool: Spool,
    cursor: Cursor,
    held: VecDeque<R>,
    row_id: Option<i64>,
    count: u64,
    is_sorted: bool,
    source: Option<String>,
    explanation: String,
    skipped: u64,
}

impl<R: Record> Queue<R> {
    pub fn fill(table: &mut dyn RecordReader<R>) -> Result<Self> {
        let (mut spool, mut held, mut spares) = (Spool::default(), VecDeque::new(), Vec::new());
        while let Some(record) = table.next(&mut spares)? {
            spool.push_with(|encoder| {
                encoder.byte(table.row_id().is_some().into());
                encoder.number(table.row_id().unwrap_or(0).cast_unsigned());
                match R::codec() {
                    Some(codec) => {
                        (codec.encode)(&record, encoder);
                        spares = vec![record];
                    }
                    None => held.push_back(record),
                }
            })?;
        }
        Ok(Self {
            cursor: Cursor::new(0..spool.end()),
            spool,
            held,
            row_id: None,
            count: 0,
            is_sorted: table.is_sorted(),
            source: table.position().source,
            explanation: table.explain(),
            skipped: table.finish()?,
        })
    }
}

impl<R: Record> RecordReader<R> for Queue<R> {
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        let Some(bytes) = self.cursor.next(&self.spool)? else { return Ok(None) };
        let mut decoder = Decoder(bytes);
        self.row_id = (decoder.byte()? != 0).then_some(decoder.number()?.cast_signed());
        self.count += 1;
        match R::codec() {
            Some(codec) => (codec.decode)(&mut decoder, spares.pop()).map(Some),
            None => Ok(self.held.pop_front()),
        }
    }

    fn row_id(&self) -> Option<i64> {
        self.row_id
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn is_sorted(&self) -> bool {
        self.is_sorted
    }

    fn position(&self) -> Position {
        let row = self.row_id.and_then(|id| id.try_into().ok());
        Position { source: self.source.clone(), row, ..Position::default() }
    }

    fn progress(&self) -> Option<f64> {
        Some(self.cursor.offset() as f64 / self.spool.end().max(1) as f64)
    }

    fn explain(&self) -> String {
        format!("{}\nQueues every row before the first is used.", self.explanation)
    }

    fn finish(&mut self) -> Result<u64> {
        Ok(self.skipped)
    }
}

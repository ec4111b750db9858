//! The thread that reads a long file ahead of the report, and fills batches with its records.
//!
//! Of delimited text it hands sections to further threads, for as long as those are accepted. After
//! one that is not, it reads by itself for a while, and for longer each time that happens soon.

use super::{
    FileRows,
    batch::RecordBatch,
    binding::{BoundRows, Section},
    formats::Delimited,
};
use crate::{
    error::Result,
    record::Record,
    workers::{Workers, cores},
};
use std::sync::mpsc::{Receiver, Sender};

const BATCH_ROWS: usize = 1024;
const BATCH_BYTES: usize = 1 << 18;
/// The report's own thread takes rows no faster than this many read them.
const MAX_THREADS: usize = 6;
/// Fewer sections in a row than this have not paid for their threads.
const WORTHWHILE_SECTIONS: usize = 16;

/// Rows that can be gathered in batches.
pub(super) trait Batched: FileRows {
    fn stats(&self) -> RowStats;

    fn as_delimited(&mut self) -> Option<&mut BoundRows<Delimited>> {
        None
    }
}

/// What a batch must know of the current row.
#[derive(Default)]
pub(super) struct RowStats {
    /// Its line or row number.
    pub place: u64,
    pub size: usize,
    /// Whether the next row may be long in coming.
    pub may_wait: bool,
}

/// The thread's ends of the channels. It stops when it finds either closed.
pub(super) struct ReadAhead<R> {
    filled: Sender<RecordBatch<R>>,
    used: Receiver<RecordBatch<R>>,
    /// Their number bounds how far the thread runs ahead.
    spare: Vec<RecordBatch<R>>,
    /// The mean bytes of a row in the last batch.
    row_size: usize,
}

impl<R: Record> ReadAhead<R> {
    pub fn new(filled: Sender<RecordBatch<R>>, used: Receiver<RecordBatch<R>>) -> Self {
        let spare = (0..cores().min(MAX_THREADS) * 2 + 1).map(|_| RecordBatch::default()).collect();
        Self { filled, used, spare, row_size: 1 }
    }

    /// Returns after the last batch, or once no more are wanted.
    pub fn run(mut self, rows: &mut (impl Batched + ?Sized)) -> Option<()> {
        let mut batches_alone = 1usize;
        loop {
            for _ in 0..batches_alone {
                let mut batch = self.spare.pop().or_else(|| self.used.recv().ok())?;
                fill(rows, &mut batch);
                self.send(batch, rows.progress())?;
            }
            let accepted = rows.as_delimited().map_or(Some(0), |rows| self.read_sections(rows))?;
            batches_alone =
                if accepted < WORTHWHILE_SECTIONS { batches_alone.saturating_mul(2) } else { 1 };
        }
    }

    /// `None` if no batch may follow.
    fn send(&mut self, mut batch: RecordBatch<R>, progress: Option<f64>) -> Option<()> {
        let goes_on = batch.end.is_none();
        (batch.progress, self.row_size) = (progress, batch.size / batch.len().max(1) + 1);
        self.filled.send(batch).ok().filter(|()| goes_on)
    }

    /// Returns the count of sections that were accepted.
    ///
    /// Each round cuts a section for each batch that is free, and reads the last on this thread. So
    /// other threads are woken only while the report waits for rows.
    fn read_sections(&mut self, rows: &mut BoundRows<Delimited>) -> Option<usize> {
        let read = |(mut section, mut batch): (Box<Section>, RecordBatch<R>)| {
            section.read(&mut batch);
            (section, batch)
        };
        let threads = cores().min(MAX_THREADS);
        let mut workers = Workers::new("report-reader", threads - 1, read);
        let (mut idle, mut refused, mut accepted, mut has_more) = (Vec::new(), Vec::new(), 0, true);
        while has_more {
            let first = self.spare.pop().or_else(|| self.used.recv().ok())?;
            self.spare.extend(self.used.try_iter().chain([first]));
            let length = (self.row_size * BATCH_ROWS).min(BATCH_BYTES);
            for later in (0..threads.min(self.spare.len())).rev() {
                let mut section = idle.pop().or_else(|| rows.new_section().map(Box::new));
                let Some(section) = section.take_if(|section| rows.cut_section(length, section))
                else {
                    has_more = false;
                    break;
                };
                let job = (section, self.spare.pop()?);
                if later > 0 { workers.give(job) } else { workers.do_here(job) }
            }
            while let Some((mut section, mut batch)) = workers.take() {
                if refused.is_empty() && rows.accept(&mut section, &mut batch) {
                    accepted += 1;
                    idle.push(section);
                    self.send(batch, rows.progress())?;
                } else {
                    has_more = false;
                    refused.push(*section);
                    self.spare.push(batch);
                }
            }
        }
        rows.restore(&refused);
        Some(accepted)
    }
}

fn fill<R: Record>(rows: &mut (impl Batched + ?Sized), batch: &mut RecordBatch<R>) {
    batch.start();
    while batch.len() < BATCH_ROWS && batch.size <= BATCH_BYTES {
        match read_row(rows, batch.next_slot()) {
            Ok(true) => {}
            end => return batch.end = Some(end.map(drop)),
        }
        let RowStats { place, size, may_wait } = rows.stats();
        batch.count_row(place, size);
        if may_wait {
            break;
        }
    }
}

/// Fills the slot with the next good row, reusing a record that is in it. `false` at the end.
#[inline]
pub(super) fn read_row<R: Record>(
    rows: &mut (impl FileRows + ?Sized),
    slot: &mut Option<R>,
) -> Result<bool> {
    while rows.advance()? {
        let read = match slot {
            Some(row) => row.read_into(rows),
            None => R::read(rows).map(|row| *slot = Some(row)),
        };
        match read {
            Ok(()) => return Ok(true),
            Err(error) => rows.reject(error)?,
        }
    }
    Ok(false)
}

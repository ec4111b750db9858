//! A file's rows as records. A long file is read on a thread of its own, in reused batches.

use super::{
    FileOptions, FileRows, Location,
    batch::RecordBatch,
    formats::{Opened, open_table},
    options::BadRows,
    read_ahead::{Batched, ReadAhead, read_row},
    watch::Watch,
};
use crate::{
    cancel::CancelToken,
    error::{Error, Position, Result},
    record::{FieldInfo, Record},
    source::{Request, Stream},
    spool::Codec,
    warnings::Warnings,
    workers::cores,
};
use std::{
    mem, panic,
    sync::mpsc::{self, Receiver, Sender},
    thread::{self, JoinHandle},
};

/// A file with no more rows than this is not worth a thread.
const ROWS_WITHOUT_THREAD: u64 = 2048;

/// The rows as cells, on the caller's thread. A cell is asked for by its place in `fields`.
pub(crate) fn open(
    location: &Location,
    options: &FileOptions,
    fields: &[FieldInfo],
    cancel: &CancelToken,
    warnings: &Warnings,
) -> Result<Box<dyn FileRows>> {
    Ok(match open_table(location, options, fields, &Watch::default(), cancel, warnings)? {
        Opened::Delimited(rows) => rows,
        Opened::Other(rows) => rows,
    })
}

/// The rows as records that have no parents, by the fastest way. The stream is already open.
pub(crate) fn records<R: Record>(
    location: &Location,
    options: &FileOptions,
    cancel: &CancelToken,
    warnings: &Warnings,
) -> Result<Box<dyn Stream<R> + Send>> {
    // A reader that ran ahead would count bad rows that a run which ends early never reaches.
    let may_run_ahead = options.bad_rows == BadRows::Refuse;
    let watch = Watch::default();
    let opened = open_table(location, options, R::FIELDS, &watch, cancel, warnings)?;
    // Delimited text is compiled for the record, so that each field's conversion is inlined.
    Ok(match opened {
        Opened::Delimited(rows) => Box::new(RecordStream::new(rows, watch, may_run_ahead)),
        Opened::Other(rows) => Box::new(RecordStream::new(rows, watch, may_run_ahead)),
    })
}

struct RecordStream<R, T: ?Sized> {
    /// `None` once the thread has them.
    rows: Option<Box<T>>,
    /// For a run that ends while the thread still has the rows.
    watch: Watch,
    rows_until_thread: u64,
    reader: Option<ReaderThread<R>>,
    batch: RecordBatch<R>,
    /// How many rows of the batch have been handed out.
    taken: usize,
    /// The position of the last row before this batch.
    before_batch: Position,
    explanation: String,
}

/// The other thread. It ends when it finds these channels closed, so dropping this never waits.
struct ReaderThread<R> {
    full: Receiver<RecordBatch<R>>,
    used: Sender<RecordBatch<R>>,
    thread: JoinHandle<()>,
}

impl<R: Record, T: Batched + ?Sized + 'static> RecordStream<R, T> {
    fn new(rows: Box<T>, watch: Watch, may_run_ahead: bool) -> Self {
        Self {
            watch,
            explanation: rows.explain(),
            rows: Some(rows),
            rows_until_thread: if may_run_ahead { ROWS_WITHOUT_THREAD } else { u64::MAX },
            reader: None,
            batch: RecordBatch::default(),
            taken: 0,
            before_batch: Position::default(),
        }
    }

    /// The next row, where the batch has none left.
    #[inline(never)]
    fn next_unbatched(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        if self.rows_until_thread == 0 {
            self.rows_until_thread = u64::MAX;
            self.start_thread();
        }
        if let Some(rows) = &mut self.rows {
            self.rows_until_thread -= 1;
            let mut slot = spares.pop();
            return Ok(if read_row(&mut **rows, &mut slot)? { slot } else { None });
        }
        while self.taken == self.batch.len() {
            if let Some(end) = self.batch.end.replace(Ok(())) {
                return end.map(|()| None);
            }
            self.swap_batch()?;
        }
        Ok(self.take(spares))
    }

    #[inline]
    fn take(&mut self, spares: &mut Vec<R>) -> Option<R> {
        self.taken += 1;
        mem::replace(&mut self.batch.slots[self.taken - 1], spares.pop())
    }

    /// Where there is no second core or no thread to be had, the rows stay on this thread.
    fn start_thread(&mut self) {
        if cores() == 1 {
            return;
        }
        let (hand_over, handed) = mpsc::channel::<Box<T>>();
        let ((filled, full), (used, empty)) = (mpsc::channel(), mpsc::channel());
        let spawned = thread::Builder::new().name("report-reader".into()).spawn(move || {
            if let Ok(mut rows) = handed.recv() {
                ReadAhead::new(filled, empty).run(&mut *rows);
            }
        });
        let Ok(thread) = spawned else { return };
        let Some(rows) = self.rows.take() else { return };
        self.before_batch = rows.position();
        self.rows = hand_over.send(rows).err().map(|unsent| unsent.0);
        self.reader = Some(ReaderThread { full, used, thread });
    }

    fn swap_batch(&mut self) -> Result<()> {
        self.before_batch = self.position();
        let used = mem::take(&mut self.batch);
        self.taken = 0;
        if let Some(reader) = &self.reader {
            // The reader has left if it has sent its last batch.
            reader.used.send(used).ok();
            if let Ok(batch) = reader.full.recv() {
                self.batch = batch;
                return Ok(());
            }
        }
        // A user's own `FieldType` panicked, which must not pass for the end of the file.
        if let Some(Err(cause)) = self.reader.take().map(|reader| reader.thread.join()) {
            panic::resume_unwind(cause);
        }
        Err(Error::other("the thread that reads the file ended early"))
    }
}

impl<R: Record, T: Batched + ?Sized + 'static> Stream<R> for RecordStream<R, T> {
    fn open(&mut self, _: &mut Request<'_>) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        if self.taken < self.batch.len() {
            return Ok(self.take(spares));
        }
        self.next_unbatched(spares)
    }

    fn ready(&mut self) -> &mut [Option<R>] {
        &mut self.batch.slots[self.taken..self.batch.places.len()]
    }

    fn pass_over(&mut self, count: usize) {
        self.taken += count;
    }

    fn codec(&self) -> Option<Codec<R>> {
        R::codec()
    }

    fn position(&self) -> Position {
        if let Some(rows) = &self.rows {
            return rows.position();
        }
        let mut position = self.before_batch.clone();
        if let Some(place) = self.batch.places[..self.taken].last() {
            position.line = position.line.and(Some(*place));
            position.row = position.row.and(Some(*place));
        }
        position
    }

    fn progress(&self) -> Option<f64> {
        self.rows.as_ref().map_or(self.batch.progress, |rows| rows.progress())
    }

    fn explain(&self) -> String {
        self.explanation.clone()
    }

    fn finish(&mut self) -> Result<u64> {
        match &mut self.rows {
            Some(rows) => rows.finish(),
            // The thread has checked the input before its last batch.
            None if matches!(self.batch.end, Some(Ok(()))) => Ok(0),
            None => self.watch.verify().map(|()| 0),
        }
    }
}

//! Compressing pages, on a second thread once there are enough of them to pay for it.

use crate::error::{Error, ErrorKind, Result};
use flate2::{Compress, Compression, FlushCompress, Status};
use std::{
    sync::mpsc::{Receiver, Sender, channel},
    thread,
};

/// The content of some pages, end to end.
#[derive(Default)]
pub(super) struct Batch {
    pub bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Batch {
    pub fn end_page(&mut self) {
        self.ends.push(self.bytes.len());
    }

    pub fn is_full(&self) -> bool {
        self.bytes.len() >= 1 << 17
    }

    pub fn pages(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, end)| &self.bytes[start..*end])
    }

    fn compressed(&self, deflater: &mut Compress) -> Result<Self> {
        let mut packed = Self { bytes: Vec::with_capacity(self.bytes.len() / 2), ends: Vec::new() };
        for page in self.pages() {
            // Deflate's worst case adds an eighth.
            packed.bytes.reserve(page.len() + page.len() / 4 + 64);
            let status = deflater.compress_vec(page, &mut packed.bytes, FlushCompress::Finish);
            if !matches!(status, Ok(Status::StreamEnd)) {
                return Err(failure());
            }
            packed.end_page();
            deflater.reset();
        }
        Ok(packed)
    }
}

/// Gives batches back in the order in which it took them.
#[derive(Default)]
pub(super) struct Compressor {
    /// The thread ends when these are dropped.
    worker: Option<(Sender<Batch>, Receiver<Result<Batch>>)>,
    /// Used where there is no thread. A deflater's output depends on what it has seen, so one of
    /// the two gets every batch, and the bytes are the same either way.
    own: Option<Compress>,
    in_flight: usize,
}

impl Compressor {
    const MAX_IN_FLIGHT: usize = 4;

    /// Takes a batch, and perhaps gives back the oldest.
    pub fn exchange(&mut self, batch: Batch) -> Result<Option<Batch>> {
        if self.worker.is_none() && self.own.is_none() && batch.is_full() {
            self.worker = spawn();
        }
        let Some((jobs, _)) = &self.worker else {
            return batch.compressed(self.own.get_or_insert_with(deflater)).map(Some);
        };
        jobs.send(batch).map_err(|_| failure())?;
        self.in_flight += 1;
        if self.in_flight > Self::MAX_IN_FLIGHT { self.oldest() } else { Ok(None) }
    }

    pub fn oldest(&mut self) -> Result<Option<Batch>> {
        let Some((_, results)) = self.worker.as_ref().filter(|_| self.in_flight > 0) else {
            return Ok(None);
        };
        self.in_flight -= 1;
        results.recv().map_err(|_| failure())?.map(Some)
    }
}

fn spawn() -> Option<(Sender<Batch>, Receiver<Result<Batch>>)> {
    let ((jobs, inbox), (outbox, results)) = (channel::<Batch>(), channel());
    let work = move || {
        // One for the whole run, since its large aligned tables would fragment the heap.
        let mut deflater = deflater();
        inbox.iter().try_for_each(|batch| outbox.send(batch.compressed(&mut deflater)))
    };
    thread::Builder::new().name("report-pdf".into()).spawn(work).ok()?;
    Some((jobs, results))
}

fn deflater() -> Compress {
    Compress::new(Compression::new(2), true)
}

fn failure() -> Error {
    Error::new(ErrorKind::Output, "a page of the PDF could not be compressed")
}

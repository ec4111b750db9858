//! Compressing batches of streams, on other threads once there are enough to pay for them.
//!
//! A deflater's output depends on what it has seen before. So the deflaters take the batches in a
//! fixed turn and travel with them, and the bytes are the same with any number of threads.

use crate::{
    error::{Error, ErrorKind, Result},
    workers::{Workers, cores},
};
use flate2::{Compress, Compression, FlushCompress, Status};
use std::mem;

/// Some streams, end to end.
#[derive(Default)]
pub(super) struct Batch {
    pub bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// What each compressed stream is.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(dead_code, reason = "each format uses one")]
pub(super) enum Framing {
    /// A whole zlib stream.
    Zlib,
    /// Deflate blocks that end on a byte, which any others may follow.
    OpenBlocks,
}

impl Batch {
    pub const FULL: usize = 1 << 17;

    pub fn end_stream(&mut self) {
        self.ends.push(self.bytes.len());
    }

    pub fn is_full(&self) -> bool {
        self.bytes.len() >= Self::FULL
    }

    pub fn streams(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, end)| &self.bytes[start..*end])
    }

    fn compressed(&self, deflater: &mut Compress, framing: Framing) -> Result<Self> {
        let (flush, wanted) = match framing {
            Framing::Zlib => (FlushCompress::Finish, Status::StreamEnd),
            Framing::OpenBlocks => (FlushCompress::Sync, Status::Ok),
        };
        let mut packed = Self::default();
        for stream in self.streams() {
            // Deflate's worst case adds an eighth.
            packed.bytes.reserve(stream.len() + stream.len() / 4 + 64);
            let status = deflater.compress_vec(stream, &mut packed.bytes, flush);
            if status.ok() != Some(wanted) || deflater.total_in() != stream.len() as u64 {
                return Err(Error::new(ErrorKind::Output, "the output could not be compressed"));
            }
            packed.end_stream();
            deflater.reset();
        }
        Ok(packed)
    }
}

struct Job {
    batch: Batch,
    framing: Framing,
    deflater: Compress,
    level: Compression,
}

/// Gives batches back in the order in which it took them.
pub(super) struct Compressor {
    framing: Framing,
    workers: Workers<Job, (Result<Batch>, Job)>,
    /// They are kept, since their large aligned tables would fragment the heap.
    idle: Vec<(Compress, Compression)>,
    full_batches: usize,
}

impl Compressor {
    const MAX_THREADS: usize = 4;
    const MAX_IN_FLIGHT: usize = 6;
    /// About 1,400 pages of a table. Each page has Huffman codes of its own, which the quickest level
    /// does not work out. That halves the time of later pages, and makes them a quarter larger.
    const THOROUGH_BATCHES: usize = 64;

    pub fn new(framing: Framing) -> Self {
        let work = |mut job: Job| {
            (mem::take(&mut job.batch).compressed(&mut job.deflater, job.framing), job)
        };
        // One core is left to the report, which no other thread can hurry.
        let workers = Workers::new("report-deflate", (cores() - 1).min(Self::MAX_THREADS), work);
        Self { framing, workers, idle: Vec::new(), full_batches: 0 }
    }

    /// Takes a batch, and perhaps gives back the oldest.
    pub fn exchange(&mut self, batch: Batch) -> Result<Option<Batch>> {
        self.full_batches += usize::from(batch.is_full());
        let is_zlib = self.framing == Framing::Zlib;
        let level = Compression::new(if is_zlib && self.full_batches > Self::THOROUGH_BATCHES {
            1
        } else {
            2
        });
        let idle = self.idle.pop().filter(|idle| idle.1 == level);
        let deflater = idle.map_or_else(|| Compress::new(level, is_zlib), |idle| idle.0);
        let job = Job { batch, framing: self.framing, deflater, level };
        if self.full_batches == 0 {
            self.workers.do_here(job);
            return self.oldest();
        }
        // The report would only wait, so it lends a hand.
        if self.workers.pending() >= Self::MAX_IN_FLIGHT && self.workers.is_busy() {
            self.workers.do_here(job);
        } else {
            self.workers.give(job);
        }
        if self.workers.pending() > Self::MAX_IN_FLIGHT { self.oldest() } else { Ok(None) }
    }

    pub fn oldest(&mut self) -> Result<Option<Batch>> {
        let Some((packed, job)) = self.workers.take() else { return Ok(None) };
        self.idle.push((job.deflater, job.level));
        packed.map(Some)
    }
}

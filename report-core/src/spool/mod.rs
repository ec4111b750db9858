//! Temporary storage for whatever must look ahead, so that memory does not grow with the rows.

mod bytes;
mod spooled;

pub use bytes::{Decoder, Encoder};
pub(crate) use spooled::{Spooled, spooled_enums, spooled_structs};

use crate::error::{Error, ErrorKind, Result};
use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
};

/// A spool stays in memory up to this size.
const BUFFER: usize = 1 << 18;
const READ_AHEAD: usize = 1 << 15;
const PREFIX: usize = size_of::<u32>();

/// Records of bytes, appended in order and read back from any offset.
///
/// The file has no name, so it goes with the process however that ends.
#[derive(Default)]
pub(crate) struct Spool {
    file: Option<File>,
    written: u64,
    /// The whole records that follow those in the file.
    tail: Vec<u8>,
}

impl Spool {
    /// The offset that the next record will have.
    pub fn end(&self) -> u64 {
        self.written + self.tail.len() as u64
    }

    pub fn push(&mut self, record: &[u8]) -> Result<()> {
        self.push_with(|encoder| encoder.raw(record))
    }

    pub fn push_with(&mut self, encode: impl FnOnce(&mut Encoder<'_>)) -> Result<()> {
        let start = self.tail.len();
        self.tail.extend_from_slice(&[0; PREFIX]);
        encode(&mut Encoder(&mut self.tail));
        let length = u32::try_from(self.tail.len() - start - PREFIX)
            .map_err(|_| Error::new(ErrorKind::Input, "a row is larger than 4 GiB"))?;
        self.tail[start..start + PREFIX].copy_from_slice(&length.to_le_bytes());
        if self.tail.len() >= BUFFER {
            self.write_tail().map_err(|error| failure("write", error))?;
        }
        Ok(())
    }

    fn write_tail(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(self.written))?;
        file.write_all(&self.tail)?;
        self.written += self.tail.len() as u64;
        self.tail.clear();
        Ok(())
    }

    /// Fills `buffer` with at least `least` bytes of the file from `offset`.
    fn read(&self, offset: u64, least: usize, end: u64, buffer: &mut Vec<u8>) -> Result<()> {
        let available = self.written.min(end).saturating_sub(offset);
        buffer.resize(least.max(available.min(READ_AHEAD as u64) as usize), 0);
        let mut file = self.file.as_ref().ok_or_else(damaged)?;
        file.seek(SeekFrom::Start(offset))
            .and_then(|_| file.read_exact(buffer))
            .map_err(|error| failure("read", error))
    }
}

/// Reads a run of one spool's records. It holds no borrow, so several can share a spool.
#[derive(Default)]
pub(crate) struct Cursor {
    range: Range<u64>,
    buffer: Vec<u8>,
    buffer_start: u64,
}

impl Cursor {
    pub fn new(range: Range<u64>) -> Self {
        Self { range, ..Self::default() }
    }

    /// Moves to other records of the same spool, keeping what was read ahead.
    pub fn seek(&mut self, range: Range<u64>) {
        self.range = range;
    }

    /// The offset of the next record.
    pub fn offset(&self) -> u64 {
        self.range.start
    }

    #[inline]
    pub fn next<'a>(&'a mut self, spool: &'a Spool) -> Result<Option<&'a [u8]>> {
        if self.range.is_empty() {
            return Ok(None);
        }
        let start = self.range.start;
        let prefix = self.bytes(spool, start, PREFIX)?.try_into().map_err(|_| damaged())?;
        let length = u32::from_le_bytes(prefix) as usize;
        self.range.start += (PREFIX + length) as u64;
        self.bytes(spool, start + PREFIX as u64, length).map(Some)
    }

    #[inline]
    fn bytes<'a>(&'a mut self, spool: &'a Spool, offset: u64, length: usize) -> Result<&'a [u8]> {
        if let Some(start) = offset.checked_sub(spool.written) {
            return spool.tail.get(start as usize..start as usize + length).ok_or_else(damaged);
        }
        let buffered = self.buffer_start..self.buffer_start + self.buffer.len() as u64;
        if offset < buffered.start || offset + length as u64 > buffered.end {
            spool.read(offset, length, self.range.end, &mut self.buffer)?;
            self.buffer_start = offset;
        }
        let start = (offset - self.buffer_start) as usize;
        Ok(&self.buffer[start..start + length])
    }
}

/// How a type is written to a spool and read back.
pub struct Codec<T> {
    pub(crate) encode: fn(&T, &mut Encoder<'_>),
    /// May build the value in the spare one, to reuse its allocations.
    pub(crate) decode: fn(&mut Decoder<'_>, Option<T>) -> Result<T>,
}

impl<T> Clone for Codec<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Codec<T> {}

#[cold]
pub(crate) fn damaged() -> Error {
    Error::new(ErrorKind::Io, "a temporary file does not hold what was written to it")
}

fn failure(verb: &str, error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::io(format_args!("{verb} a temporary file in {}", folder.display()), error)
}

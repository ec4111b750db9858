//! The limits that keep a small file from taking a great deal of memory, disk or time.

use super::refusal;
use crate::{error::Error, source::file::raw::COLUMN_LIMIT};
use std::{
    cell::Cell,
    io::{self, Read},
    rc::Rc,
};

/// The most bytes in one cell, tag or run of text.
pub(super) const CELL_LIMIT: usize = 16 << 20;
pub(super) const ROW_LIMIT: usize = 32 << 20;
/// How deep elements or tables may be nested.
pub(super) const DEPTH_LIMIT: usize = 200;
pub(super) const SHEET_LIMIT: usize = 1 << 16;
/// A file's cells may take this many bytes, and `GROWTH` more for each byte of the file.
const FREE_GROWTH: u64 = 256 << 20;
const GROWTH: u64 = 1000;

#[derive(Clone, Copy)]
pub(super) enum Limit {
    Cell,
    Row,
    Columns,
    Depth,
    Sheets,
    Growth,
}

impl From<Limit> for Error {
    #[cold]
    fn from(limit: Limit) -> Self {
        let fault = match limit {
            Limit::Cell => format!("a cell is larger than the limit of {} MiB", CELL_LIMIT >> 20),
            Limit::Row => format!("a row is larger than the limit of {} MiB", ROW_LIMIT >> 20),
            Limit::Columns => format!("a cell is past the limit of {COLUMN_LIMIT} columns"),
            Limit::Depth => format!("its tags are nested past the limit of {DEPTH_LIMIT} levels"),
            Limit::Sheets => format!("it has more sheets than the limit of {SHEET_LIMIT}"),
            Limit::Growth => format!(
                "its repeated cells unpack to more than the limit of {} MiB and {GROWTH} times the \
                 file's size",
                FREE_GROWTH >> 20
            ),
        };
        refusal(format!("{fault}; remove what is too much, or export the table alone"))
    }
}

/// The bytes of the file. Clones share the count, which for a stream grows as it is read.
#[derive(Clone, Default)]
pub(super) struct InputSize(Rc<Cell<u64>>);

impl InputSize {
    pub fn new(size: u64) -> Self {
        Self(Rc::new(size.into()))
    }

    pub fn get(&self) -> u64 {
        self.0.get()
    }

    pub fn add(&self, count: usize) {
        self.0.set(self.get() + count as u64);
    }

    /// The most bytes that the file's cells may take in a spool.
    pub fn allowance(&self) -> u64 {
        self.get().saturating_mul(GROWTH).saturating_add(FREE_GROWTH)
    }
}

/// A parser holds each token whole, so this fails once too much has been read for one token.
pub(super) struct Metered<R> {
    input: R,
    meter: Meter,
}

/// The bytes that were read since the last token.
#[derive(Clone, Default)]
pub(super) struct Meter(Rc<Cell<usize>>);

impl Meter {
    pub fn watch<R>(&self, input: R) -> Metered<R> {
        Metered { input, meter: self.clone() }
    }

    pub fn reset(&self) {
        self.0.set(0);
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = &self.meter.0;
        if read.get() > CELL_LIMIT + buffer.len() {
            return Err(io::Error::other(Error::from(Limit::Cell)));
        }
        let count = self.input.read(buffer)?;
        read.set(read.get() + count);
        Ok(count)
    }
}

/// Appends to the text of a cell.
pub(super) fn append(text: &mut String, more: &str) -> Result<(), Limit> {
    if text.len() + more.len() > CELL_LIMIT {
        return Err(Limit::Cell);
    }
    text.push_str(more);
    Ok(())
}

//! The file's skeleton: numbered objects, written as they come, and the table of their offsets.

use crate::{
    error::{Error, ErrorKind, Result},
    output::write_failure,
    spool::{Cursor, Spool, damaged},
};
use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::{Chunk, Ref};
use std::{collections::VecDeque, io::Write};

/// Objects may be written in any order, but those after the first unwritten one wait in memory.
/// Only the [`Root`]s may therefore wait until the end.
#[derive(Default)]
pub(super) struct File {
    written: u64,
    roots: [u64; ROOTS],
    /// The offsets of the objects after the roots, up to the first that is not written.
    settled: Spool,
    settled_count: usize,
    unsettled: VecDeque<Option<u64>>,
}

/// The objects that are named from the start and written last.
#[derive(Clone, Copy)]
pub(super) enum Root {
    Pages = 1,
    Fonts,
}

const ROOTS: usize = 2;

impl Root {
    pub fn id(self) -> Ref {
        Ref::new(self as i32)
    }
}

impl File {
    /// The number that the next object will have.
    pub fn next_number(&self) -> usize {
        1 + ROOTS + self.settled_count + self.unsettled.len()
    }

    pub fn reserve(&mut self) -> Result<Ref> {
        let id = reference(self.next_number())?;
        self.unsettled.push_back(None);
        Ok(id)
    }

    /// `fill` writes the one object with this number.
    pub fn put(
        &mut self,
        id: Ref,
        out: &mut dyn Write,
        fill: impl FnOnce(&mut Chunk, Ref),
    ) -> Result<()> {
        if self.written == 0 {
            self.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n", out)?;
        }
        match (id.get() as usize - 1).checked_sub(ROOTS) {
            None => self.roots[id.get() as usize - 1] = self.written,
            Some(index) => self.unsettled[index - self.settled_count] = Some(self.written),
        }
        while let Some(Some(offset)) = self.unsettled.front() {
            self.settled.push(&offset.to_le_bytes())?;
            self.settled_count += 1;
            self.unsettled.pop_front();
        }
        let mut chunk = Chunk::new();
        fill(&mut chunk, id);
        self.write(chunk.as_bytes(), out)
    }

    pub fn add(&mut self, out: &mut dyn Write, fill: impl FnOnce(&mut Chunk, Ref)) -> Result<Ref> {
        let id = self.reserve()?;
        self.put(id, out, fill).map(|()| id)
    }

    fn write(&mut self, bytes: &[u8], out: &mut dyn Write) -> Result<()> {
        self.written += bytes.len() as u64;
        out.write_all(bytes).map_err(write_failure)
    }

    /// Every reserved object has been written by now.
    pub fn finish(&mut self, catalog: Ref, info: Ref, out: &mut dyn Write) -> Result<()> {
        // The table has ten digits for an offset.
        if self.written >= 10u64.pow(10) {
            return Err(too_large());
        }
        let count = self.next_number();
        write!(out, "xref\n0 {count}\n0000000000 65535 f \n").map_err(write_failure)?;
        let mut entry = |offset: u64| writeln!(out, "{offset:010} 00000 n ").map_err(write_failure);
        self.roots.into_iter().try_for_each(&mut entry)?;
        let mut cursor = Cursor::new(0..self.settled.end());
        while let Some(offset) = cursor.next(&self.settled)? {
            entry(u64::from_le_bytes(offset.try_into().map_err(|_| damaged())?))?;
        }
        let (catalog, info, start) = (catalog.get(), info.get(), self.written);
        write!(
            out,
            "trailer\n<</Size {count}/Root {catalog} 0 R/Info {info} 0 R>>\nstartxref\n{start}\n%%EOF\n"
        )
        .map_err(write_failure)
    }
}

pub(super) fn reference(number: usize) -> Result<Ref> {
    i32::try_from(number).ok().filter(|number| *number > 0).map(Ref::new).ok_or_else(too_large)
}

fn too_large() -> Error {
    Error::new(ErrorKind::Output, "a PDF file holds 10 GB at most; split the report")
}

pub(super) fn deflate(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(4));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(write_failure)
}

//! The file's skeleton: numbered objects, written as they come, and the table of their offsets.

use crate::{
    error::{Error, ErrorKind, Result},
    output::write_failure,
    spool::{Cursor, Decoder, Spool, Spooled, spooled_enums},
};
use flate2::{Compression, Crc, write::ZlibEncoder};
use pdf_writer::{Chunk, Ref, Settings};
use std::{collections::VecDeque, io, io::Write};

/// Objects may be written in any order, but the entries after that of the first unwritten one wait
/// in memory. So only the [`Root`]s, and a table that goes on, wait long.
#[derive(Default)]
pub(super) struct File {
    written: u64,
    /// Of all that is written, for the file's identifier.
    checksum: Crc,
    roots: [Option<u64>; ROOTS],
    /// How many objects after the roots have a number.
    count: usize,
    /// Their entries, up to the first that is not written.
    settled: Spool,
    /// The others, each with the number of its first object.
    unsettled: VecDeque<(usize, Option<Entry>)>,
    has_packed: bool,
}

/// Where some objects are.
#[derive(Clone, Copy)]
enum Entry {
    At(u64),
    /// All those of an object stream, which has the next number after theirs.
    Packed(usize),
}

spooled_enums! {
    Entry { 0 At(offset), 1 Packed(count) }
}

/// The objects that are named from the start and written last. One that is not needed stays free.
#[derive(Clone, Copy)]
pub(super) enum Root {
    Pages = 1,
    Fonts,
    /// The outermost element of a tagged file.
    Document,
}

const ROOTS: usize = 3;

impl Root {
    pub fn id(self) -> Ref {
        Ref::new(self as i32)
    }
}

impl File {
    /// The number that the next object will have.
    pub fn next_number(&self) -> usize {
        1 + ROOTS + self.count
    }

    pub fn reserve(&mut self) -> Result<Ref> {
        let id = reference(self.next_number())?;
        self.unsettled.push_back((self.next_number(), None));
        self.count += 1;
        Ok(id)
    }

    /// Gives the next numbers to objects that go in one object stream, and reserves that.
    pub fn reserve_packed(&mut self, count: usize) -> Result<Ref> {
        self.unsettled.push_back((self.next_number(), Some(Entry::Packed(count))));
        (self.count, self.has_packed) = (self.count + count, true);
        self.reserve()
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
        let number = id.get() as usize;
        match self.unsettled.binary_search_by_key(&number, |entry| entry.0) {
            Ok(index) => self.unsettled[index].1 = Some(Entry::At(self.written)),
            Err(_) => self.roots[number - 1] = Some(self.written),
        }
        while let Some((_, Some(entry))) = self.unsettled.pop_front_if(|entry| entry.1.is_some()) {
            self.settled.push_with(|encoder| entry.put(encoder))?;
        }
        let mut chunk = Chunk::with_settings(Settings { pretty: false });
        fill(&mut chunk, id);
        self.write(chunk.as_bytes(), out)
    }

    pub fn add(&mut self, out: &mut dyn Write, fill: impl FnOnce(&mut Chunk, Ref)) -> Result<Ref> {
        let id = self.reserve()?;
        self.put(id, out, fill).map(|()| id)
    }

    fn write(&mut self, bytes: &[u8], out: &mut dyn Write) -> Result<()> {
        self.written += bytes.len() as u64;
        self.checksum.update(bytes);
        out.write_all(bytes).map_err(write_failure)
    }

    /// Every reserved object has been written by now.
    pub fn finish(&mut self, catalog: Ref, info: Ref, out: &mut dyn Write) -> Result<()> {
        // The table has ten digits for an offset.
        if self.written >= 10u64.pow(10) {
            return Err(too_large());
        }
        // The same content gives the same identifier.
        let id = format!("<{:08x}{:012x}{:012x}>", self.checksum.sum(), self.written, self.count);
        let (start, keys) = (
            self.written,
            format!("/Root {} 0 R/Info {} 0 R/ID[{id}{id}]", catalog.get(), info.get()),
        );
        if self.has_packed {
            self.write_packed_table(&keys, out)
        } else {
            self.write_table(&keys, out)
        }?;
        write!(out, "startxref\n{start}\n%%EOF\n").map_err(write_failure)
    }

    /// Calls `visit` for each entry from the first root's on. `None` is a free one.
    fn each_entry(&self, mut visit: impl FnMut(Option<Entry>) -> io::Result<()>) -> Result<()> {
        self.roots
            .iter()
            .try_for_each(|offset| visit(offset.map(Entry::At)))
            .map_err(write_failure)?;
        let mut cursor = Cursor::new(0..self.settled.end());
        while let Some(record) = cursor.next(&self.settled)? {
            visit(Some(Entry::get(&mut Decoder(record))?)).map_err(write_failure)?;
        }
        Ok(())
    }

    fn write_table(&self, keys: &str, out: &mut dyn Write) -> Result<()> {
        let count = self.next_number();
        write!(out, "xref\n0 {count}\n0000000000 65535 f \n").map_err(write_failure)?;
        self.each_entry(|entry| match entry {
            Some(Entry::At(offset)) => writeln!(out, "{offset:010} 00000 n "),
            _ => out.write_all(b"0000000000 65535 f \n"),
        })?;
        writeln!(out, "trailer\n<</Size {count}{keys}>>").map_err(write_failure)
    }

    /// Only a stream can list packed objects. Each row is stored as its difference from the one
    /// above, which is the same for nearly all, so millions of them take little room.
    fn write_packed_table(&self, keys: &str, out: &mut dyn Write) -> Result<()> {
        const DIFFERENCE_FROM_ABOVE: u8 = 2;
        let mut packed = io::BufWriter::with_capacity(
            1 << 16,
            ZlibEncoder::new(Vec::new(), Compression::fast()),
        );
        let (mut above, mut number) = ([0u8; 10], 1);
        // A byte for the kind, five for the offset or the stream, and three for the place in that.
        let mut row = |kind: u8, first: u64, second: usize| {
            let ([.., a, b, c, d, e], [.., f, g, h]) = (first.to_be_bytes(), second.to_be_bytes());
            let row = [0, kind, a, b, c, d, e, f, g, h];
            let mut stored: [u8; 10] = std::array::from_fn(|at| row[at].wrapping_sub(above[at]));
            (stored[0], above) = (DIFFERENCE_FROM_ABOVE, row);
            packed.write_all(&stored)
        };
        row(0, 0, 65535).map_err(write_failure)?;
        self.each_entry(|entry| {
            number += if let Some(Entry::Packed(count)) = entry { count } else { 1 };
            match entry {
                None => row(0, 0, 65535),
                Some(Entry::At(offset)) => row(1, offset, 0),
                Some(Entry::Packed(count)) => {
                    (0..count).try_for_each(|place| row(2, number as u64, place))
                }
            }
        })?;
        row(1, self.written, 0).map_err(write_failure)?;
        let packed = packed
            .into_inner()
            .map_err(io::Error::from)
            .and_then(ZlibEncoder::finish)
            .map_err(write_failure)?;
        let (size, length) = (number + 1, packed.len());
        let head = format!(
            "{number} 0 obj\n<</Type/XRef/Size {size}{keys}/W[1 5 3]/Filter/FlateDecode/DecodeParms<</Predictor 12/Columns 9>>/Length {length}>>\nstream\n"
        );
        [head.as_bytes(), &packed, b"\nendstream\nendobj\n"]
            .into_iter()
            .try_for_each(|bytes| out.write_all(bytes))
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

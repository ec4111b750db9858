//! The ZIP file around a workbook's parts.
//!
//! A sheet's widths are known last but stand before its rows. So a part is compressed in pieces as
//! it grows, the pieces wait in a spool, and a file is any list of them. ZIP libraries cannot take
//! a file in that form.

use crate::{
    error::Result,
    output::{
        compress::{Batch, Compressor, Framing},
        write_failure,
    },
    spool::{Cursor, Spool, damaged},
};
use flate2::Crc;
use std::{io::Write, mem, ops::Range};

/// Some of a file's bytes, in order.
#[derive(Default)]
pub(super) struct Part {
    /// The numbers of the pieces that have been handed over, their checksum and their length.
    pieces: Vec<usize>,
    checksum: Crc,
    length: u64,
    /// What follows them.
    pub bytes: Vec<u8>,
}

impl<T: Into<Vec<u8>>> From<T> for Part {
    fn from(bytes: T) -> Self {
        Self { bytes: bytes.into(), ..Self::default() }
    }
}

struct Entry {
    name: String,
    pieces: Vec<usize>,
    checksum: u32,
    length: u64,
}

pub(super) struct Zip {
    compressor: Compressor,
    spool: Spool,
    /// Where each piece is in the spool, with its compressed length.
    stored: Vec<(Range<u64>, u64)>,
    handed_over: usize,
    entries: Vec<Entry>,
}

/// An empty block that is marked as the last.
const END_OF_DEFLATE: [u8; 2] = [3, 0];
/// In a field of 32 bits this says that the value is in the ZIP64 extension.
const EXTENDED: u64 = u32::MAX as u64;

impl Zip {
    pub fn new() -> Self {
        let (spool, stored, entries) = Default::default();
        Self {
            compressor: Compressor::new(Framing::OpenBlocks),
            spool,
            stored,
            handed_over: 0,
            entries,
        }
    }

    /// Keeps a part's memory flat.
    #[inline]
    pub fn drain_if_full(&mut self, part: &mut Part) -> Result<()> {
        if part.bytes.len() < Batch::FULL {
            return Ok(());
        }
        self.drain(part)?;
        part.bytes.reserve(Batch::FULL + Batch::FULL / 16);
        Ok(())
    }

    pub fn drain(&mut self, part: &mut Part) -> Result<()> {
        if part.bytes.is_empty() {
            return Ok(());
        }
        part.checksum.update(&part.bytes);
        part.length += part.bytes.len() as u64;
        part.pieces.push(self.handed_over);
        self.handed_over += 1;
        let mut batch = Batch::default();
        batch.bytes = mem::take(&mut part.bytes);
        batch.end_stream();
        self.compressor.exchange(batch)?.map_or(Ok(()), |packed| self.store(&packed.bytes))
    }

    fn store(&mut self, piece: &[u8]) -> Result<()> {
        let start = self.spool.end();
        self.spool.push(piece)?;
        self.stored.push((start..self.spool.end(), piece.len() as u64));
        Ok(())
    }

    /// Adds a file that is these parts, end to end.
    pub fn add(&mut self, name: &str, parts: impl IntoIterator<Item = Part>) -> Result<()> {
        let mut whole = Part::default();
        for mut part in parts {
            if !part.pieces.is_empty() {
                self.drain(&mut whole)?;
                whole.pieces.append(&mut part.pieces);
                whole.checksum.combine(&part.checksum);
                whole.length += part.length;
            }
            whole.bytes.append(&mut part.bytes);
        }
        self.drain(&mut whole)?;
        let Part { pieces, checksum, length, .. } = whole;
        self.entries.push(Entry { name: name.into(), pieces, checksum: checksum.sum(), length });
        Ok(())
    }

    /// Writes the files in the order of their names, which puts `[Content_Types].xml` first.
    pub fn write(&mut self, out: &mut dyn Write) -> Result<()> {
        while let Some(packed) = self.compressor.oldest()? {
            self.store(&packed.bytes)?;
        }
        self.entries.sort_by(|a, b| a.name.cmp(&b.name));
        let (mut offset, mut directory, mut cursor) = (0, Vec::new(), Cursor::default());
        for entry in &self.entries {
            let pieces = || entry.pieces.iter().map(|piece| &self.stored[*piece]);
            let packed = pieces().map(|piece| piece.1).sum::<u64>() + END_OF_DEFLATE.len() as u64;
            let header = entry.header(packed, None);
            out.write_all(&header).map_err(write_failure)?;
            for (place, _) in pieces() {
                cursor.seek(place.clone());
                let piece = cursor.next(&self.spool)?.ok_or_else(damaged)?;
                out.write_all(piece).map_err(write_failure)?;
            }
            out.write_all(&END_OF_DEFLATE).map_err(write_failure)?;
            directory.extend(entry.header(packed, Some(offset)));
            offset += header.len() as u64 + packed;
        }
        end_directory(&mut directory, self.entries.len() as u64, offset);
        out.write_all(&directory).map_err(write_failure)
    }
}

/// Appends numbers, each in so many bytes. One that is too large has all its bits set.
fn push_fields(out: &mut Vec<u8>, fields: &[(u64, usize)]) {
    for &(number, bytes) in fields {
        let most = u64::MAX >> (64 - 8 * bytes);
        out.extend_from_slice(&number.min(most).to_le_bytes()[..bytes]);
    }
}

impl Entry {
    /// The header before the file, or with its `offset` the one in the directory.
    fn header(&self, packed: u64, offset: Option<u64>) -> Vec<u8> {
        const DEFLATE: u64 = 8;
        const FIRST_OF_JANUARY_1980: u64 = 0x21;
        let mut sizes = vec![self.length, packed];
        sizes.extend(offset);
        let mut extension = Vec::new();
        if sizes.iter().any(|size| *size >= EXTENDED) {
            push_fields(&mut extension, &[(1, 2), (8 * sizes.len() as u64, 2)]);
            for size in &mut sizes {
                push_fields(&mut extension, &[(mem::replace(size, EXTENDED), 8)]);
            }
        }
        let (mut out, version) = (Vec::new(), if extension.is_empty() { 20 } else { 45 });
        match offset {
            None => push_fields(&mut out, &[(0x0403_4b50, 4)]),
            Some(_) => push_fields(&mut out, &[(0x0201_4b50, 4), (version, 2)]),
        }
        push_fields(
            &mut out,
            &[(version, 2), (0, 2), (DEFLATE, 2), (0, 2), (FIRST_OF_JANUARY_1980, 2)],
        );
        push_fields(&mut out, &[(self.checksum.into(), 4), (sizes[1], 4), (sizes[0], 4)]);
        push_fields(&mut out, &[(self.name.len() as u64, 2), (extension.len() as u64, 2)]);
        if let Some(offset) = sizes.get(2) {
            // No comment, the first disk, and no attributes.
            push_fields(&mut out, &[(0, 2), (0, 2), (0, 2), (0, 4), (*offset, 4)]);
        }
        out.extend(self.name.bytes().chain(extension));
        out
    }
}

/// `start` is the directory's offset in the file.
fn end_directory(directory: &mut Vec<u8>, count: u64, start: u64) {
    let length = directory.len() as u64;
    if count >= u16::MAX.into() || start + length >= EXTENDED {
        push_fields(directory, &[(0x0606_4b50, 4), (44, 8), (45, 2), (45, 2), (0, 4), (0, 4)]);
        push_fields(directory, &[(count, 8), (count, 8), (length, 8), (start, 8)]);
        push_fields(directory, &[(0x0706_4b50, 4), (0, 4), (start + length, 8), (1, 4)]);
    }
    push_fields(directory, &[(0x0605_4b50, 4), (0, 2), (0, 2), (count, 2), (count, 2)]);
    push_fields(directory, &[(length, 4), (start, 4), (0, 2)]);
}

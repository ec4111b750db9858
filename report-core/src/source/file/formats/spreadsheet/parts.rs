//! Checking the parts of an xlsx or xlsb file before the library unpacks them.
//!
//! The library holds a cell, and every part but a sheet, whole in memory. Only it knows which parts
//! it will read, so it is given a reader that checks each part as its first byte is asked for.

use super::{
    Archive,
    limits::{CELL_LIMIT, InputSize, Limit},
    read_failure, refusal, unreadable,
    xml::Xml,
};
use crate::error::{Error, Result};
use std::{
    cell::Cell,
    collections::HashMap,
    fs::File,
    io::{self, BufReader, Read, Seek, SeekFrom},
    rc::Rc,
};

/// XML that is smaller than this, or packed less tightly, takes memory in step with the file.
const HARMLESS_SIZE: u64 = 1 << 20;
const HARMLESS_RATIO: u64 = 32;
/// What is held in memory may be this large, and `HELD_RATIO` more for each byte that it packs to.
const FREELY_HELD: u64 = 32 << 20;
const HELD_RATIO: u64 = 200;
/// Roughly what an element or record takes in memory, besides its own bytes.
const OVERHEAD: u64 = 64;

/// How a workbook's parts are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Xml,
    Binary,
}

struct ZipPart {
    index: usize,
    syntax: Syntax,
    packed_size: u64,
}

/// Why a part was refused. The library would bury that in errors of its own.
#[derive(Clone, Default)]
pub(super) struct PartFault(Rc<Cell<Option<Error>>>);

impl PartFault {
    pub fn or(&self, error: impl std::fmt::Display) -> Error {
        self.0.take().unwrap_or_else(|| unreadable(error))
    }
}

pub(super) struct CheckingReader {
    file: BufReader<File>,
    offset: u64,
    archive: Archive,
    /// The parts that have yet to pass, by where their bytes start.
    unchecked: HashMap<u64, ZipPart>,
    fault: PartFault,
}

impl CheckingReader {
    pub fn new(
        mut file: File,
        mut archive: Archive,
        syntax: Syntax,
        size: &InputSize,
        fault: PartFault,
    ) -> Result<Self> {
        let parts = (0..archive.len()).filter_map(|index| {
            let part = archive.by_index_raw(index).ok()?;
            let syntax = if part.name_raw().ends_with(b".rels") { Syntax::Xml } else { syntax };
            let packed_size = part.compressed_size().min(size.get());
            // A part cannot outgrow its stated size, but a binary record may claim to.
            let is_harmless = syntax == Syntax::Xml
                && part.size() <= HARMLESS_SIZE.max(packed_size * HARMLESS_RATIO);
            (!is_harmless).then_some((part.data_start()?, ZipPart { index, syntax, packed_size }))
        });
        let unchecked = parts.collect();
        file.rewind().map_err(read_failure)?;
        Ok(Self { file: BufReader::new(file), offset: 0, archive, unchecked, fault })
    }
}

impl Read for CheckingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(part) = self.unchecked.get(&self.offset) {
            let checked = check(&mut self.archive, part);
            // The archive shares this file's position.
            self.file.seek(SeekFrom::Start(self.offset))?;
            if let Err(error) = checked {
                self.fault.0.set(Some(error));
                return Err(io::ErrorKind::InvalidData.into());
            }
            self.unchecked.remove(&self.offset);
        }
        let count = self.file.read(buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}

impl Seek for CheckingReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.offset = self.file.seek(to)?;
        Ok(self.offset)
    }
}

fn check(archive: &mut Archive, part: &ZipPart) -> Result<()> {
    let content = archive.by_index(part.index).map_err(unreadable)?;
    let budget = MemoryBudget(FREELY_HELD + part.packed_size * HELD_RATIO);
    match part.syntax {
        Syntax::Xml => check_xml(Xml::new(content), budget),
        Syntax::Binary => check_records(BufReader::new(content), budget),
    }
}

/// How much more of a part may be held in memory.
struct MemoryBudget(u64);

impl MemoryBudget {
    fn take(&mut self, size: u64) -> Result<()> {
        self.0 = self.0.checked_sub(size + OVERHEAD).ok_or_else(|| {
            refusal(format!(
                "its strings or styles unpack to more than the limit of {} MiB and {HELD_RATIO} \
                 times their size in the file; export the table alone",
                FREELY_HELD >> 20
            ))
        })?;
        Ok(())
    }
}

fn check_xml(mut xml: Xml<impl Read>, mut budget: MemoryBudget) -> Result<()> {
    let mut counted = 0;
    while let Some(element) = xml.next_within(0)? {
        match element.name() {
            "si" => pass_cell(&mut xml)?,
            "sheetData" => {
                let depth = xml.depth();
                while let Some(element) = xml.next_within(depth)? {
                    if element.name() != "row" {
                        pass_cell(&mut xml)?;
                    }
                }
                counted = xml.offset();
            }
            _ => {}
        }
        budget.take(xml.offset() - counted)?;
        counted = xml.offset();
    }
    Ok(())
}

/// Passes the rest of an element whose texts the library joins.
fn pass_cell(xml: &mut Xml<impl Read>) -> Result<()> {
    /// The tags around a cell's text.
    const MARKUP: u64 = 1024;
    let (depth, start) = (xml.depth(), xml.offset());
    while xml.depth() >= depth {
        xml.next()?;
        if xml.offset() - start > CELL_LIMIT as u64 + MARKUP {
            return Err(Limit::Cell.into());
        }
    }
    Ok(())
}

fn check_records(mut input: impl Read, mut budget: MemoryBudget) -> Result<()> {
    const BEGIN_CELLS: u64 = 0x91;
    const END_CELLS: u64 = 0x92;
    let mut is_in_cells = false;
    while let (Some(kind), Some(length)) = (varint(&mut input, 2)?, varint(&mut input, 4)?) {
        // Text takes two bytes to the character.
        if length > 2 * CELL_LIMIT as u64 {
            return Err(Limit::Cell.into());
        }
        is_in_cells = kind == BEGIN_CELLS || is_in_cells && kind != END_CELLS;
        if !is_in_cells {
            budget.take(length)?;
        }
        io::copy(&mut input.by_ref().take(length), &mut io::sink()).map_err(read_failure)?;
    }
    Ok(())
}

/// Seven bits to a byte, low bits first. `None` at the end of the part.
fn varint(input: &mut impl Read, max_bytes: u32) -> Result<Option<u64>> {
    let (mut number, mut byte) = (0, [0]);
    for at in 0..max_bytes {
        if input.read(&mut byte).map_err(read_failure)? == 0 {
            return Ok(None);
        }
        number |= u64::from(byte[0] & 0x7F) << (7 * at);
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(Some(number))
}

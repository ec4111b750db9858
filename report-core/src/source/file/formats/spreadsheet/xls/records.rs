//! The records of an xls file: each is a kind, a length and that many bytes.

use super::super::unreadable;
use crate::{
    error::{Error, Result},
    source::file::text::TextEncoding,
};

pub(super) const BEGIN: u16 = 0x0809;
const END: u16 = 0x000A;
/// Holds more of the record before it.
const CONTINUE: u16 = 0x003C;

/// How a file stores its text.
#[derive(Clone, Copy)]
pub(super) enum TextStorage {
    /// Since Excel 97: UTF-16, or its low bytes alone, as a flag before each piece says.
    Unicode,
    CodePage(TextEncoding),
}

/// The records of the workbook's own part, or of one sheet, without those of a chart within it.
pub(super) struct XlsRecords<'a> {
    rest: &'a [u8],
    depth: usize,
}

impl<'a> XlsRecords<'a> {
    pub fn new(stream: &'a [u8], start: usize) -> Self {
        Self { rest: stream.get(start..).unwrap_or_default(), depth: 0 }
    }

    pub fn next(&mut self) -> Result<Option<(u16, Fields<'a>)>> {
        loop {
            // Some writers leave the last END out. The compound file would show a cut.
            if self.rest.is_empty() && self.depth > 0 {
                return Ok(None);
            }
            let (kind, fields) = split(self.rest).ok_or_else(damaged)?;
            self.rest = fields.after;
            match kind {
                END if self.depth <= 1 => return Ok(None),
                END => self.depth -= 1,
                _ => {
                    self.depth += usize::from(kind == BEGIN);
                    if self.depth <= 1 {
                        return Ok(Some((kind, fields)));
                    }
                }
            }
        }
    }
}

fn split(stream: &[u8]) -> Option<(u16, Fields<'_>)> {
    let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
    let (data, after) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
    Some((u16::from_le_bytes([a, b]), Fields { data, after }))
}

fn damaged() -> Error {
    unreadable("a record is cut short")
}

/// The unread part of a record, which goes on in any continuations after it.
pub(super) struct Fields<'a> {
    data: &'a [u8],
    after: &'a [u8],
}

impl<'a> Fields<'a> {
    /// The count of bytes before any continuation.
    pub fn len(&self) -> usize {
        self.data.len()
    }

    pub fn has_more(&mut self) -> bool {
        while self.data.is_empty() {
            match split(self.after) {
                Some((CONTINUE, more)) => *self = more,
                _ => return false,
            }
        }
        true
    }

    /// At most `count` bytes, from one piece.
    fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.data.split_at(count.min(self.data.len()));
        self.data = rest;
        taken
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            self.has_more();
            *byte = *self.take(1).first().ok_or_else(damaged)?;
        }
        Ok(bytes)
    }

    pub fn u8(&mut self) -> Result<u8> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn skip(&mut self, mut count: usize) -> Result<()> {
        while count > 0 && self.has_more() {
            count -= self.take(count).len();
        }
        if count == 0 { Ok(()) } else { Err(damaged()) }
    }

    /// A text of `count` characters. Some writers count too many, so the record's end also ends it.
    pub fn text(&mut self, count: usize, text_storage: TextStorage) -> Result<String> {
        match text_storage {
            TextStorage::Unicode if count == 0 && !self.has_more() => Ok(String::new()),
            TextStorage::Unicode => self.unicode(count),
            TextStorage::CodePage(encoding) => {
                let (mut bytes, mut text) = (Vec::new(), String::new());
                while bytes.len() < count && self.has_more() {
                    bytes.extend(self.take(count - bytes.len()));
                }
                if encoding.decode(&bytes, &mut text).is_err() {
                    text.push(char::REPLACEMENT_CHARACTER);
                }
                Ok(text)
            }
        }
    }

    fn unicode(&mut self, count: usize) -> Result<String> {
        const WIDE: u8 = 1;
        const PHONETIC: u8 = 4;
        const RICH: u8 = 8;
        let mut flags = self.u8()?;
        let runs = if flags & RICH == 0 { 0 } else { self.u16()? };
        let phonetic_size = if flags & PHONETIC == 0 { 0 } else { self.u32()? };
        let mut units: Vec<u16> = Vec::new();
        loop {
            let wanted = count - units.len();
            if flags & WIDE == 0 {
                units.extend(self.take(wanted).iter().map(|byte| u16::from(*byte)));
            } else {
                let (pairs, _) = self.take(wanted * 2).as_chunks();
                units.extend(pairs.iter().map(|pair| u16::from_le_bytes(*pair)));
            }
            if units.len() == count || !self.has_more() {
                break;
            }
            flags = self.u8()?;
        }
        self.skip(usize::from(runs) * 4)?;
        self.skip(phonetic_size as usize)?;
        Ok(String::from_utf16_lossy(&units))
    }
}

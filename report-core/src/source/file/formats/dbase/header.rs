//! The header of a dBase or FoxPro table.

use crate::{
    error::Result,
    source::file::{bytes::Bytes, input_error, text::TextEncoding},
};
use std::{
    io::{self, Read},
    ops::Range,
};

const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0D;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DbaseDialect {
    Dbase3,
    Dbase4,
    FoxPro,
    VisualFoxPro,
}

/// One column.
#[derive(Clone)]
pub(super) struct DbaseColumn {
    pub name: Vec<u8>,
    /// The letter of its type.
    pub code: u8,
    /// Where it is in a record.
    pub bytes: Range<usize>,
    /// The bits of the null flags that say that it is null, and that it is shorter than its room.
    pub null_bit: Option<usize>,
    pub short_bit: Option<usize>,
}

pub(super) struct DbaseHeader {
    pub dialect: DbaseDialect,
    pub count: u64,
    pub record_length: usize,
    /// `Err` holds a language byte that is not known.
    pub encoding: Result<Option<TextEncoding>, u8>,
    pub columns: Vec<DbaseColumn>,
    /// Where Visual FoxPro's hidden `_NullFlags` column is.
    pub null_flags: Range<usize>,
}

impl DbaseHeader {
    pub fn read(bytes: &mut Bytes) -> Result<Self> {
        let name = bytes.name().to_owned();
        let refuse = |message: &str| Err(input_error(&name, None, message));
        let mut start = [0; BLOCK];
        bytes.read_exact(&mut start).map_err(|error| bytes.failure(error))?;
        let dialect = match start[0] {
            0x03 | 0x83 | 0xFB => DbaseDialect::Dbase3,
            0x43 | 0x63 | 0x7B | 0x8B | 0x8E | 0xCB => DbaseDialect::Dbase4,
            0xF5 => DbaseDialect::FoxPro,
            0x30..=0x32 => DbaseDialect::VisualFoxPro,
            0x02 | 0x04 | 0x8C => return refuse("dBase II and 7 are not read; save as dBase IV"),
            _ => return refuse("this is no dBase or FoxPro table"),
        };
        if start[15] == 1 {
            return refuse("the table is encrypted");
        }
        let short = |at: usize| usize::from(u16::from_le_bytes([start[at], start[at + 1]]));
        let mut rest = vec![0; short(8).saturating_sub(BLOCK)];
        bytes.read_exact(&mut rest).map_err(|error| bytes.failure(error))?;
        let mut header = Self {
            dialect,
            count: u32::from_le_bytes([start[4], start[5], start[6], start[7]]).into(),
            record_length: short(10),
            encoding: encoding(start[29]),
            columns: Vec::new(),
            null_flags: 0..0,
        };
        let blocks = rest.as_chunks::<BLOCK>().0;
        // Clipper keeps the high byte of a long text's length in place of the decimals.
        for has_long_text in [false, true] {
            if header.lay_out(blocks, has_long_text) == header.record_length {
                header.allow_growth(short(8), bytes).map_err(|error| bytes.failure(error))?;
                return Ok(header);
            }
        }
        refuse("the header is damaged: the columns do not add up to the length of a record")
    }

    /// To add a record, a program rewrites the header's date and count, and the mark at the end.
    fn allow_growth(&self, header_length: usize, bytes: &Bytes) -> io::Result<()> {
        const DATE_AND_COUNT: Range<u64> = 1..8;
        let Some(file) = bytes.snapshot() else { return Ok(()) };
        let end = header_length as u64 + self.count * self.record_length as u64;
        file.pin(DATE_AND_COUNT)?;
        file.pin(end..end + 1)
    }

    /// Returns the length of the record that the columns make.
    fn lay_out(&mut self, blocks: &[[u8; BLOCK]], has_long_text: bool) -> usize {
        const NULLABLE: u8 = 2;
        let is_visual = self.dialect == DbaseDialect::VisualFoxPro;
        // A record starts with the mark of deletion.
        let (mut end, mut bits) = (1, 0..);
        self.columns.clear();
        for block in blocks.iter().take_while(|block| block[0] != END_OF_FIELDS) {
            let code = block[11];
            let high = if has_long_text && code == b'C' { block[17] } else { 0 };
            let bytes = end..end + usize::from(u16::from_le_bytes([block[16], high]));
            end = bytes.end;
            if code == b'0' {
                self.null_flags = bytes;
                continue;
            }
            let mut bit_if = |has_one: bool| if is_visual && has_one { bits.next() } else { None };
            let short_bit = bit_if(matches!(code, b'V' | b'Q'));
            let null_bit = bit_if(block[18] & NULLABLE != 0);
            let name = block[..11].iter().copied().take_while(|byte| *byte != 0).collect();
            self.columns.push(DbaseColumn { name, code, bytes, null_bit, short_bit });
        }
        end
    }
}

fn encoding(language: u8) -> Result<Option<TextEncoding>, u8> {
    Ok(Some(match language {
        // 0x57 is "the system's code page", which may have been any.
        0x00 | 0x57 => return Ok(None),
        0x01 | 0x09 | 0x0B | 0x0D | 0x0F | 0x11 | 0x15 | 0x18 | 0x19 | 0x1B => TextEncoding::Dos437,
        0x02 | 0x0A | 0x0E | 0x10 | 0x12 | 0x14 | 0x16 | 0x1A | 0x1D | 0x25 | 0x37 => {
            TextEncoding::Dos850
        }
        0x03 | 0x58 | 0x59 => TextEncoding::Windows1252,
        0x04 => TextEncoding::MacRoman,
        0x08 | 0x17 | 0x66 => TextEncoding::Dos865,
        0x13 | 0x7B => TextEncoding::ShiftJis,
        0x1F | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => TextEncoding::Dos852,
        0x26 | 0x65 => TextEncoding::Dos866,
        0x4D | 0x7A => TextEncoding::Gbk,
        0x4E | 0x79 => TextEncoding::EucKr,
        0x4F | 0x78 => TextEncoding::Big5,
        0x50 | 0x7C => TextEncoding::Windows874,
        0x7D => TextEncoding::Windows1255,
        0x7E => TextEncoding::Windows1256,
        0xC8 => TextEncoding::Windows1250,
        0xC9 => TextEncoding::Windows1251,
        0xCA => TextEncoding::Windows1254,
        0xCB => TextEncoding::Windows1253,
        0xCC => TextEncoding::Windows1257,
        unknown => return Err(unknown),
    }))
}

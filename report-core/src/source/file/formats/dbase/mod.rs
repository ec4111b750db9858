//! dBase III and IV, Clipper, FoxPro and Visual FoxPro tables.

mod header;
mod memo;

use super::Job;
use crate::{
    error::{Error, ErrorKind, Result},
    record::binding::bind,
    source::file::{
        bytes::{BLOCK, Bytes},
        grid::{Cell, Grid, OwnedCell, Unit},
        input_error,
        options::Header as Names,
        records::Batched,
        spelling::date,
        table::{Table, layout::Layout},
        text::{
            TextEncoding,
            detect::{HOW_TO_STATE, Sample},
        },
    },
    value::Value,
};
use header::{Descriptor, Dialect, Header};
use jiff::{
    SignedDuration,
    civil::{DateTime, datetime},
};
use memo::Memos;
use rust_decimal::Decimal;
use std::{borrow::Cow, io::Read, sync::Arc};

pub(super) fn open(mut bytes: Bytes, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let header = Header::read(&mut bytes)?;
    let encoding = match (job.options.encoding, header.encoding) {
        (None, Err(language)) => {
            let message = format!("its language byte {language:#04X} is unknown; {HOW_TO_STATE}");
            return Err(input_error(&job.name, None, message));
        }
        (stated, declared) => stated.or(declared.unwrap_or(None)),
    };
    let names = match &job.options.header {
        Names::Given(names) if names.len() != header.columns.len() => {
            let (given, count) = (names.len(), header.columns.len());
            let message = format!("{given} column names were given for its {count} columns");
            return Err(input_error(&job.name, None, message));
        }
        Names::Given(names) => names.clone(),
        _ => header.columns.iter().map(|column| name(column, encoding)).collect(),
    };
    let bound = bind(job.fields, &names).map_err(|error| job.place(error))?;
    let wanted: Vec<_> = bound.iter().map(|at| at.map(|at| header.columns[at].clone())).collect();
    let memos = match wanted.iter().flatten().any(|column| column.code == b'M') {
        true => Some(Arc::new(Memos::open(job.location, header.dialect)?)),
        false => None,
    };
    let grid = Dbase {
        bytes,
        header: Arc::new(header),
        memos,
        encoding,
        wanted,
        block: Vec::new(),
        next: 0,
        number: 0,
        cells: Vec::new(),
    };
    Ok(Box::new(Table::new(grid, Layout::by_field(job.fields), job, "a dBase table".into())?))
}

fn name(column: &Descriptor, encoding: Option<TextEncoding>) -> String {
    let mut name = String::new();
    match encoding.unwrap_or(TextEncoding::Utf8).decode(&column.name, &mut name) {
        Ok(()) => name,
        Err(_) => column.name.iter().map(|byte| char::from(*byte)).collect(),
    }
}

#[derive(Clone)]
struct Dbase {
    bytes: Bytes,
    header: Arc<Header>,
    memos: Option<Arc<Memos>>,
    /// `None` while the file declares none and all its text has been ASCII.
    encoding: Option<TextEncoding>,
    /// The column of each field.
    wanted: Vec<Option<Descriptor>>,
    /// Whole records, of which the current one ends at `next`.
    block: Vec<u8>,
    next: usize,
    /// The current record's number. Deleted ones count.
    number: u64,
    cells: Vec<OwnedCell>,
}

impl Dbase {
    /// Moves to the next record that is not deleted.
    fn next_record(&mut self) -> Result<bool> {
        let length = self.header.record_length;
        while self.number < self.header.count {
            if self.next == self.block.len() {
                self.read_block()?;
            }
            (self.next, self.number) = (self.next + length, self.number + 1);
            match self.record()[0] {
                b'*' => {}
                b' ' | 0 => return Ok(true),
                _ => {
                    return Err(self.error("the record is damaged: it is neither live nor deleted"));
                }
            }
        }
        Ok(false)
    }

    fn read_block(&mut self) -> Result<()> {
        let (length, count) = (self.header.record_length, self.header.count);
        let records = (count - self.number).min((BLOCK / length) as u64);
        self.block.clear();
        let read = (&mut self.bytes).take(records * length as u64).read_to_end(&mut self.block);
        let read = read.map_err(|error| self.bytes.failure(error))?;
        self.block.truncate(read - read % length);
        self.next = 0;
        if self.block.is_empty() {
            return Err(self.error(format!("the file ends here, but should have {count} records")));
        }
        Ok(())
    }

    fn record(&self) -> &[u8] {
        &self.block[self.next - self.header.record_length..self.next]
    }

    fn is_flagged(&self, bit: Option<usize>) -> bool {
        let flags = &self.record()[self.header.null_flags.clone()];
        bit.is_some_and(|bit| flags.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 == 1))
    }

    /// The bytes of a column that holds text. An error describes what was found.
    fn text(&self, column: &Descriptor) -> Option<Result<Cow<'_, [u8]>, String>> {
        let bytes = &self.record()[column.bytes.clone()];
        Some(Ok(match (column.code, bytes) {
            (b'V', [text @ .., length]) if self.is_flagged(column.short_bit) => {
                text[..text.len().min((*length).into())].into()
            }
            (b'C' | b'V', _) => {
                let last = bytes.iter().rposition(|byte| !matches!(byte, b' ' | 0));
                bytes[..last.map_or(0, |last| last + 1)].into()
            }
            (b'M', _) => return Some(self.memo(bytes).map(Cow::Owned)),
            _ => return None,
        }))
    }

    fn memo(&self, pointer: &[u8]) -> Result<Vec<u8>, String> {
        let block = match <[u8; 4]>::try_from(pointer) {
            _ if is_unset(pointer) => Some(0),
            Ok(bytes) => Some(u32::from_le_bytes(bytes)),
            Err(_) => str::from_utf8(pointer).ok().and_then(|digits| digits.trim().parse().ok()),
        };
        match (block, &self.memos) {
            (Some(0), _) => Ok(Vec::new()),
            (Some(block), Some(memos)) => {
                memos.read(block).map_err(|error| format!("a memo that cannot be read ({error})"))
            }
            _ => Err("a damaged pointer to a memo".into()),
        }
    }

    /// Judges by the text of this record and of those after it.
    fn detect_encoding(&self) -> Result<TextEncoding> {
        let (mut ahead, mut sample) = (self.clone(), Sample::default());
        loop {
            let texts = self.wanted.iter().flatten().filter_map(|column| ahead.text(column)?.ok());
            texts.for_each(|text| sample.add(&text));
            // A fault further on is reported when its record is reached.
            if sample.is_full() || !ahead.next_record().unwrap_or(false) {
                return sample.encoding().map_err(|doubt| self.error(doubt));
            }
        }
    }

    fn convert(
        &self,
        column: &Descriptor,
        encoding: &mut Option<TextEncoding>,
    ) -> Result<OwnedCell> {
        if self.is_flagged(column.null_bit) {
            return Ok(OwnedCell::EMPTY);
        }
        let bytes = match self.text(column) {
            None => {
                return Ok(fixed(
                    column.code,
                    &self.record()[column.bytes.clone()],
                    self.header.dialect,
                ));
            }
            Some(Err(found)) => return Ok(OwnedCell::Unusable(found)),
            Some(Ok(bytes)) => bytes,
        };
        if encoding.is_none() && !bytes.is_ascii() {
            *encoding = Some(self.detect_encoding()?);
        }
        let (encoding, mut text) = (encoding.unwrap_or(TextEncoding::Utf8), String::new());
        Ok(match encoding.decode(&bytes, &mut text) {
            Ok(()) => OwnedCell::text(text),
            Err(_) => {
                OwnedCell::Unusable(format!("bytes that are not {encoding} ({HOW_TO_STATE})"))
            }
        })
    }

    fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Input, message).at(Unit::Row.position(self.bytes.name(), self.number))
    }
}

fn is_unset(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == b' ') || bytes.iter().all(|byte| *byte == 0)
}

/// A cell of any type but text.
fn fixed(code: u8, bytes: &[u8], dialect: Dialect) -> OwnedCell {
    let shown = || String::from_utf8_lossy(bytes).trim_matches([' ', '\0']).to_owned();
    let value = match (code, bytes) {
        (b'N' | b'F', _) => {
            return match shown().as_str() {
                "" | "." => OwnedCell::EMPTY,
                digits => OwnedCell::Number(digits.replace(',', ".")),
            };
        }
        (b'D', b"00000000") | (b'L', b"?") => Some(Value::Null),
        (b'D' | b'L' | b'T', _) if is_unset(bytes) => Some(Value::Null),
        (b'D', &[a, b, c, d, e, f, g, h]) => {
            date::iso(&[a, b, c, d, b'-', e, f, b'-', g, h]).map(Value::Date)
        }
        (b'L', b"T" | b"t" | b"Y" | b"y") => Some(Value::Bool(true)),
        (b'L', b"F" | b"f" | b"N" | b"n") => Some(Value::Bool(false)),
        (b'I', &[a, b, c, d]) => Some(Value::Number(i32::from_le_bytes([a, b, c, d]).into())),
        (b'Y', _) => (bytes.try_into().ok())
            .map(|bytes| Value::Number(Decimal::new(i64::from_le_bytes(bytes), 4))),
        (b'B', _) if dialect == Dialect::VisualFoxPro => {
            bytes.try_into().ok().map(|bytes| Value::Float(f64::from_le_bytes(bytes)))
        }
        (b'T', &[0, 0, 0, 0, ..]) => Some(Value::Null),
        (b'T', &[a, b, c, d, e, f, g, h]) => {
            moment(u32::from_le_bytes([a, b, c, d]), u32::from_le_bytes([e, f, g, h]))
        }
        (b'D' | b'L' | b'I' | b'T', _) => None,
        _ => return OwnedCell::Unusable(format!("binary data of type {}", code.escape_ascii())),
    };
    value.map_or_else(|| OwnedCell::Unusable(format!("`{}`", shown())), OwnedCell::Value)
}

/// FoxPro counts whole seconds, but stores them as milliseconds that may be one short.
fn moment(julian_day: u32, milliseconds: u32) -> Option<Value<'static>> {
    const UNIX_EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);
    const UNIX_EPOCH_DAY: i64 = 2_440_588;
    let days = i64::from(julian_day) - UNIX_EPOCH_DAY;
    let seconds = days * 86_400 + (i64::from(milliseconds) + 500) / 1000;
    UNIX_EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok().map(Value::DateTime)
}

impl Grid for Dbase {
    const UNIT: Unit = Unit::Row;
    const IS_FREE_FORM: bool = false;

    fn advance(&mut self) -> Result<bool> {
        if !self.next_record()? {
            return Ok(false);
        }
        let (mut cells, mut encoding) = (std::mem::take(&mut self.cells), self.encoding);
        cells.clear();
        for column in &self.wanted {
            cells.push(match column {
                Some(column) => self.convert(column, &mut encoding)?,
                None => OwnedCell::EMPTY,
            });
        }
        (self.cells, self.encoding) = (cells, encoding);
        Ok(true)
    }

    fn fork(&self) -> Result<Self> {
        Ok(self.clone())
    }

    fn width(&self) -> usize {
        self.wanted.len()
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        self.cells.get(column).map_or(Cell::EMPTY, OwnedCell::borrow)
    }

    fn place(&self) -> u64 {
        self.number
    }

    fn progress(&self) -> Option<f64> {
        Some(self.number as f64 / self.header.count.max(1) as f64)
    }
}

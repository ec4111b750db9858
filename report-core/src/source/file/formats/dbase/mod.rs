//! dBase III and IV, Clipper, FoxPro and Visual FoxPro tables.

mod fixed;
mod header;
mod memo;
mod soft_returns;

use super::Job;
use crate::{
    error::{Error, ErrorKind, Result},
    record::{FieldInfo, binding::bind},
    source::file::{
        binding::{BoundRows, header::HeaderMapping},
        bytes::{BLOCK, Bytes},
        input_error,
        options::Header,
        raw::{OwnedCell, RawCell, RawRows, Unit},
        read_ahead::Batched,
        text::{
            TextEncoding,
            detect::{HOW_TO_STATE, Sample},
        },
    },
    value::Kind,
    warnings::{WarningKind, Warnings},
};
use header::{DbaseColumn, DbaseHeader};
use memo::{MemoFault, Memos};
use std::{borrow::Cow, io::Read, sync::Arc};

pub(super) fn open(mut bytes: Bytes, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let header = DbaseHeader::read(&mut bytes)?;
    let encoding = match (job.options.encoding, header.encoding) {
        (None, Err(language)) => {
            let message = format!("its language byte {language:#04X} is unknown; {HOW_TO_STATE}");
            return Err(input_error(&job.name, None, message));
        }
        (stated, declared) => stated.or(declared.unwrap_or(None)),
    };
    let names = match &job.options.header {
        Header::Given(names) if names.len() != header.columns.len() => {
            let (given, count) = (names.len(), header.columns.len());
            let message = format!("{given} column names were given for its {count} columns");
            return Err(input_error(&job.name, None, message));
        }
        Header::Given(names) => names.clone(),
        _ => header.columns.iter().map(|column| name(column, encoding)).collect(),
    };
    let bound = bind(job.fields, &names).map_err(|error| job.place(error))?;
    let want = |(at, field): (&Option<usize>, &FieldInfo)| {
        at.map(|at| FieldColumn {
            column: header.columns[at].clone(),
            name: names[at].clone(),
            stars: Stars::for_field(field),
        })
    };
    let wanted: Vec<_> = bound.iter().zip(job.fields).map(want).collect();
    let memos = match wanted.iter().flatten().any(|wanted| wanted.column.code == b'M') {
        true => Some(Arc::new(Memos::open(job, header.dialect)?)),
        false => None,
    };
    let raw = Dbase {
        bytes,
        header: Arc::new(header),
        memos,
        encoding,
        has_warned: vec![false; wanted.len()],
        wanted,
        warnings: job.warnings.clone(),
        block: Vec::new(),
        next: 0,
        number: 0,
        cells: Vec::new(),
    };
    Ok(Box::new(BoundRows::new(
        raw,
        HeaderMapping::by_field(job.fields),
        job,
        "a dBase table".into(),
    )?))
}

fn name(column: &DbaseColumn, encoding: Option<TextEncoding>) -> String {
    let mut name = String::new();
    match encoding.unwrap_or(TextEncoding::Utf8).decode(&column.name, &mut name) {
        Ok(()) => name,
        Err(_) => column.name.iter().map(|byte| char::from(*byte)).collect(),
    }
}

/// What a field makes of a number that is filled with stars.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stars {
    Text,
    NoValue,
    Refused,
}

impl Stars {
    fn for_field(field: &FieldInfo) -> Self {
        match field.kind {
            Kind::Text => Self::Text,
            _ if field.optional || field.has_default => Self::NoValue,
            _ => Self::Refused,
        }
    }
}

/// The column of a field.
#[derive(Clone)]
struct FieldColumn {
    column: DbaseColumn,
    name: String,
    stars: Stars,
}

#[derive(Clone)]
struct Dbase {
    bytes: Bytes,
    header: Arc<DbaseHeader>,
    memos: Option<Arc<Memos>>,
    /// `None` while the file declares none and all its text has been ASCII.
    encoding: Option<TextEncoding>,
    wanted: Vec<Option<FieldColumn>>,
    /// For each field, whether its stars have been warned of.
    has_warned: Vec<bool>,
    warnings: Warnings,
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

    /// The bytes of a column that holds text.
    fn text(&self, column: &DbaseColumn) -> Option<Result<Cow<'_, [u8]>, MemoFault>> {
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

    fn memo(&self, pointer: &[u8]) -> Result<Vec<u8>, MemoFault> {
        let block = match <[u8; 4]>::try_from(pointer) {
            _ if fixed::is_unset(pointer) => Some(0),
            Ok(bytes) => Some(u32::from_le_bytes(bytes)),
            Err(_) => str::from_utf8(pointer).ok().and_then(|digits| digits.trim().parse().ok()),
        };
        match (block, &self.memos) {
            (Some(0), _) => Ok(Vec::new()),
            (Some(block), Some(memos)) => memos.read(block),
            _ => Err(MemoFault::Damaged("a damaged pointer to a memo".into())),
        }
    }

    /// Judges by the text of this record and of those after it.
    fn detect_encoding(&self) -> Result<TextEncoding> {
        let (mut ahead, mut sample) = (self.clone(), Sample::default());
        loop {
            for FieldColumn { column, .. } in self.wanted.iter().flatten() {
                if let Some(Ok(text)) = ahead.text(column) {
                    sample.add(&self.unwrapped(column, &text, None));
                }
            }
            // A fault further on is reported when its record is reached.
            if sample.is_full() || !ahead.next_record().unwrap_or(false) {
                break;
            }
        }
        let encoding = sample.encoding().map_err(|doubt| self.error(doubt))?;
        if let Some(doubt) = sample.doubt(encoding) {
            self.warnings.add(WarningKind::Encoding, input_error(self.bytes.name(), None, doubt));
        }
        Ok(encoding)
    }

    fn unwrapped<'a>(
        &self,
        column: &DbaseColumn,
        text: &'a [u8],
        encoding: Option<TextEncoding>,
    ) -> Cow<'a, [u8]> {
        match column.code {
            b'M' => soft_returns::removed(text, self.header.dialect, encoding),
            _ => text.into(),
        }
    }

    fn has_stars(&self, column: &DbaseColumn) -> bool {
        fixed::is_stars(column.code, &self.record()[column.bytes.clone()])
            && !self.is_flagged(column.null_bit)
    }

    fn warn_of_stars(&mut self) {
        for (field, wanted) in self.wanted.iter().enumerate() {
            let Some(FieldColumn { column, name, stars: Stars::NoValue }) = wanted else {
                continue;
            };
            if !self.has_warned[field] && self.has_stars(column) {
                self.has_warned[field] = true;
                let position = Unit::Row.position(self.bytes.name(), self.number);
                self.warnings.add(WarningKind::DoubtfulValue, format!(
                    "{position}, column `{name}`: stars are read as no value, here and in later \
                     rows, but may also be a number that was too wide for the column"
                ));
            }
        }
    }

    fn convert(
        &self,
        wanted: &FieldColumn,
        encoding: &mut Option<TextEncoding>,
    ) -> Result<OwnedCell> {
        const STARS: &str = "stars (no value, or a number too wide for its column; a field that \
                             is an `Option` reads them as `None`)";
        let column = &wanted.column;
        match wanted.stars {
            _ if self.is_flagged(column.null_bit) => return Ok(OwnedCell::EMPTY),
            Stars::NoValue if self.has_stars(column) => return Ok(OwnedCell::EMPTY),
            Stars::Refused if self.has_stars(column) => {
                return Ok(OwnedCell::Unusable(STARS.into()));
            }
            _ => {}
        }
        let bytes = match self.text(column) {
            None => {
                let bytes = &self.record()[column.bytes.clone()];
                return Ok(fixed::cell(column.code, bytes, self.header.dialect));
            }
            Some(Err(MemoFault::Damaged(found))) => return Ok(OwnedCell::Unusable(found)),
            Some(Err(MemoFault::File(error))) => return Err(error),
            Some(Ok(bytes)) => bytes,
        };
        if encoding.is_none() && !self.unwrapped(column, &bytes, None).is_ascii() {
            *encoding = Some(self.detect_encoding()?);
        }
        let bytes = self.unwrapped(column, &bytes, *encoding);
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

impl RawRows for Dbase {
    const UNIT: Unit = Unit::Row;
    const IS_FREE_FORM: bool = false;

    fn advance(&mut self) -> Result<bool> {
        if !self.next_record()? {
            return Ok(false);
        }
        let (mut cells, mut encoding) = (std::mem::take(&mut self.cells), self.encoding);
        cells.clear();
        for wanted in &self.wanted {
            cells.push(match wanted {
                Some(wanted) => self.convert(wanted, &mut encoding)?,
                None => OwnedCell::EMPTY,
            });
        }
        (self.cells, self.encoding) = (cells, encoding);
        self.warn_of_stars();
        Ok(true)
    }

    fn fork(&self) -> Result<Self> {
        Ok(self.clone())
    }

    fn width(&self) -> usize {
        self.wanted.len()
    }

    fn cell(&self, column: usize) -> RawCell<'_> {
        self.cells.get(column).map_or(RawCell::EMPTY, OwnedCell::borrow)
    }

    fn place(&self) -> u64 {
        self.number
    }

    fn progress(&self) -> Option<f64> {
        Some(self.number as f64 / self.header.count.max(1) as f64)
    }
}

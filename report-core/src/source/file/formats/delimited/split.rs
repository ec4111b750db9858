//! Splitting delimited text into rows and fields.

use super::{
    marks,
    quoted::{self, CsvDialect, RowExtent},
};
use crate::{
    error::{Error, Result},
    source::file::{
        raw::{COLUMN_LIMIT, RawCell, RawRows, Unit},
        text::{DecodedText, count_lines},
    },
};
use std::ops::Range;

/// The longest field, in bytes.
const FIELD_LIMIT: usize = 16 << 20;

#[derive(Clone)]
pub(in crate::source::file) struct Delimited {
    text: DecodedText,
    dialect: CsvDialect,
    /// See [`marks`]. It is kept in step with the text's buffer.
    marks: Vec<u64>,
    line: u64,
    /// The row in the text's buffer, without its line end.
    row: Range<usize>,
    /// In `copy` if the row `is_copied`, and otherwise in the text's buffer.
    fields: Vec<Range<usize>>,
    copy: String,
    is_copied: bool,
    has_stray_quote: bool,
}

impl Delimited {
    pub(super) fn new(text: DecodedText, dialect: CsvDialect) -> Self {
        let mut marks = Vec::new();
        marks::find(text.buffer().as_bytes(), dialect.delimiter, &mut marks);
        let (fields, copy) = (Vec::new(), String::new());
        let (is_copied, has_stray_quote) = (false, false);
        Self { text, dialect, marks, line: 0, row: 0..0, fields, copy, is_copied, has_stray_quote }
    }

    pub fn delimiter(&self) -> u8 {
        self.dialect.delimiter
    }

    pub fn text(&self) -> &DecodedText {
        &self.text
    }

    /// No row may be read after a change, until [`find_marks`](Self::find_marks).
    pub fn text_mut(&mut self) -> &mut DecodedText {
        &mut self.text
    }

    pub fn find_marks(&mut self) {
        marks::find(self.text.buffer().as_bytes(), self.delimiter(), &mut self.marks);
    }

    /// See [`marks::after_each`].
    pub fn after_marks<'a>(&self, room: &'a mut Vec<u32>) -> &'a [u32] {
        marks::after_each(&self.marks, room)
    }

    /// What the row's fields lie in.
    #[inline(always)]
    fn source(&self) -> &str {
        if self.is_copied {
            // This makes it a branch, which costs each cell less than working out both sources.
            std::hint::cold_path();
            return &self.copy;
        }
        self.text.buffer()
    }

    /// Splits a short row that has no quote and is whole in the buffer, as nearly all are.
    #[inline]
    fn split_plain(&mut self) -> bool {
        let (bytes, first) = (self.text.buffer().as_bytes(), self.text.offset());
        // No limit can be passed within this many bytes.
        let marks = self.marks.get(first / 64..).unwrap_or(&[]).iter().take(COLUMN_LIMIT / 64);
        let (mut start, mut base, mut unread) = (first, first & !63, u64::MAX << (first % 64));
        // The last row's fields are overwritten, which spares a count in memory. A row with more
        // of them goes the other way.
        let (mut slots, delimiter) = (self.fields.iter_mut(), self.dialect.delimiter);
        for word in marks {
            let mut bits = word & unread;
            while bits != 0 {
                let at = base + bits.trailing_zeros() as usize;
                let Some(slot) = slots.next() else { return false };
                *slot = start..at;
                if bytes[at] != delimiter {
                    if bytes[at] == b'"' {
                        return false;
                    }
                    let unused = slots.len();
                    self.fields.truncate(self.fields.len() - unused);
                    (self.row, self.is_copied, self.has_stray_quote) = (first..at, false, false);
                    self.text.consume_line(at);
                    return true;
                }
                (start, bits) = (at + 1, bits & (bits - 1));
            }
            (base, unread) = (base + 64, u64::MAX);
        }
        false
    }

    #[inline(never)]
    fn split_any(&mut self) -> Result<bool> {
        let mut is_final = false;
        loop {
            let (unread, start) = (self.text.unread(), self.text.offset());
            if is_final && unread.is_empty() {
                self.fields.clear();
                return Ok(false);
            }
            match quoted::split(unread, self.dialect, is_final, &mut self.copy, &mut self.fields) {
                RowExtent::Whole { length, has_stray_quote } => {
                    self.check_limits()?;
                    self.row = start..start + length;
                    (self.is_copied, self.has_stray_quote) = (true, has_stray_quote);
                    self.text.consume(unread.len().min(length + 1));
                    return Ok(true);
                }
                RowExtent::Unclosed(opening) => return Err(self.unclosed(opening)),
                RowExtent::InQuotes(opening) if is_final => return Err(self.unclosed(opening)),
                RowExtent::InQuotes(opening) if unread.len() - opening > FIELD_LIMIT + 2 => {
                    return Err(self.oversized(self.fields.len()));
                }
                RowExtent::Partial | RowExtent::InQuotes(_) => {
                    self.check_limits()?;
                    is_final = !self.text.fill_row()?;
                    self.find_marks();
                }
            }
        }
    }

    fn check_limits(&self) -> Result<()> {
        if self.fields.len() > COLUMN_LIMIT {
            let message = format!("the row has more than the limit of {COLUMN_LIMIT} columns");
            return Err(self.text.error(self.line, message));
        }
        match self.fields.iter().position(|field| field.len() > FIELD_LIMIT) {
            Some(column) => Err(self.oversized(column)),
            None => Ok(()),
        }
    }

    fn oversized(&self, column: usize) -> Error {
        let (number, limit) = (column + 1, FIELD_LIMIT >> 20);
        let message = format!(
            "field {number} is longer than the limit of {limit} MiB, or has a quote that is not closed"
        );
        self.text.error(self.line, message)
    }

    fn unclosed(&self, opening: usize) -> Error {
        let (before, field) = self.text.unread().split_at(opening);
        let field = field.split(['\r', '\n']).next().unwrap_or("");
        let message = format!(
            "the quote that opens `{field:.40}` is not closed; a quote inside quotes must be doubled"
        );
        self.text.error(self.line + count_lines(before.as_bytes()), message)
    }
}

impl RawRows for Delimited {
    const UNIT: Unit = Unit::Line;
    const IS_FREE_FORM: bool = true;

    #[inline]
    fn advance(&mut self) -> Result<bool> {
        self.line = self.text.line();
        if self.split_plain() { Ok(true) } else { self.split_any() }
    }

    fn fork(&self) -> Result<Self> {
        Ok(self.clone())
    }

    #[inline]
    fn width(&self) -> usize {
        self.fields.len()
    }

    #[inline(always)]
    fn cell(&self, column: usize) -> RawCell<'_> {
        let field = self.fields.get(column).and_then(|field| self.source().get(field.clone()));
        RawCell::Text(field.unwrap_or(""))
    }

    #[inline(always)]
    fn bytes(&self, column: usize) -> &[u8] {
        let source = self.source().as_bytes();
        self.fields.get(column).and_then(|field| source.get(field.clone())).unwrap_or(&[])
    }

    #[inline]
    fn place(&self) -> u64 {
        self.line
    }

    fn progress(&self) -> Option<f64> {
        self.text.bytes().progress()
    }

    #[inline]
    fn flaw(&self) -> Option<&str> {
        let flaw =
            "a quote is not closed where its field ends; a quote inside quotes must be doubled";
        self.has_stray_quote.then_some(flaw)
    }

    fn original(&self) -> String {
        self.text.buffer().get(self.row.clone()).unwrap_or("").into()
    }

    #[inline]
    fn size(&self) -> usize {
        self.row.len()
    }

    #[inline]
    fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }

    #[inline]
    fn may_be_last(&self) -> bool {
        self.text.is_near_end()
    }

    #[inline]
    fn may_wait(&self) -> bool {
        self.text.may_wait()
    }
}

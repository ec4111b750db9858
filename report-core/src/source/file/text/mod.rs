//! A file's text, decoded a block at a time.

pub(super) mod detect;
mod encoding;
mod western;

pub use encoding::TextEncoding;

use super::{
    bytes::{BLOCK, Bytes},
    input_error,
};
use crate::{
    error::{Error, Result},
    warnings::{WarningKind, Warnings},
};
use detect::{HOW_TO_STATE, Sample};

/// The longest row or line, in bytes.
const ROW_LIMIT: usize = 32 << 20;

/// With less than this left of a file, only blank rows may follow.
const TAIL: usize = 1024;

/// A place in a text file. A clone reads on from the same place, and does not move the original.
#[derive(Clone)]
pub(super) struct DecodedText {
    bytes: Bytes,
    /// `None` while every byte has been ASCII, which leaves the choice open.
    encoding: Option<TextEncoding>,
    /// Its first `undecoded` bytes are the start of a character that the next block completes.
    block: Vec<u8>,
    undecoded: usize,
    buffer: String,
    is_ascii: bool,
    /// Where the unread part of `buffer` starts, and on which line.
    offset: usize,
    line: u64,
    /// The buffer ended with the CR of a line's end, and an LF may follow.
    awaits_line_feed: bool,
    state: State,
    /// The file was opened in the middle of a row, and has grown since.
    is_growing: bool,
    warnings: Warnings,
}

/// What follows the buffer. A fault waits its turn, so that errors come in the order of the rows.
#[derive(Clone)]
enum State {
    More,
    End,
    /// The text is one section. No more follows, and what was read stays in the buffer, since it may
    /// have to be [restored](DecodedText::restore_section).
    Section,
    Fault(String),
}

impl DecodedText {
    pub fn new(
        mut bytes: Bytes,
        stated: Option<TextEncoding>,
        warnings: &Warnings,
    ) -> Result<Self> {
        let start = bytes.peek(4)?;
        if start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF") {
            return Err(input_error(bytes.name(), None, "UTF-32 is not read; save it as UTF-8"));
        }
        let encoding = match detect::by_mark(&start) {
            Some((encoding, length)) => {
                let skipped = std::io::Read::read_exact(&mut bytes, &mut [0; 3][..length]);
                skipped.map_err(|error| bytes.failure(error))?;
                Some(encoding)
            }
            None => stated.or_else(|| detect::unmarked_utf16(&start)),
        };
        let mut text = Self {
            bytes,
            encoding,
            block: vec![0; BLOCK],
            undecoded: 0,
            buffer: String::new(),
            is_ascii: true,
            offset: 0,
            line: 1,
            awaits_line_feed: false,
            state: State::More,
            is_growing: false,
            warnings: warnings.clone(),
        };
        text.decode_block()?;
        text.is_ascii = text.buffer.is_ascii();
        Ok(text)
    }

    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// For `--explain`.
    pub fn encoding_name(&self) -> String {
        self.encoding.map_or("ASCII so far".into(), |encoding| encoding.to_string())
    }

    /// The decoded text, both read and unread. It changes only in [`fill`](Self::fill).
    #[inline]
    pub fn buffer(&self) -> &str {
        &self.buffer
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.offset
    }

    #[inline]
    pub fn unread(&self) -> &str {
        &self.buffer[self.offset..]
    }

    #[inline]
    pub fn line(&self) -> u64 {
        self.line
    }

    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.is_ascii
    }

    /// `false` only if more than a few blank lines are known to follow.
    #[inline]
    pub fn is_near_end(&self) -> bool {
        self.buffer.len() - self.offset < TAIL
            && self.bytes.remaining().is_none_or(|bytes| bytes < TAIL as u64)
    }

    /// Moves the next whole lines, of up to `length` bytes, to `section`, whose text they are from its
    /// line 0 on. `false` near the end of a file, and in any other input. After an error,
    /// `fill` tries the same block again.
    pub fn cut_section(&mut self, length: usize, section: &mut Self) -> bool {
        if self.awaits_line_feed {
            return false;
        }
        while self.unread().len() < length {
            self.buffer.drain(..std::mem::take(&mut self.offset));
            let may_go_on = matches!(self.state, State::More)
                && self.bytes.remaining() > Some((BLOCK + TAIL) as u64);
            self.is_ascii = false;
            if !may_go_on || self.decode_block().is_err() {
                return false;
            }
        }
        let last = memchr::memrchr(b'\n', &self.unread().as_bytes()[..length]);
        let Some(last) = last.filter(|_| self.bytes.remaining() >= Some(TAIL as u64)) else {
            return false;
        };
        self.unread()[..=last].clone_into(&mut section.buffer);
        (section.offset, section.line, section.state) = (0, 0, State::Section);
        section.is_ascii = self.encoding.is_none() || section.buffer.is_ascii();
        self.offset += last + 1;
        true
    }

    /// Counts the lines of a section that has been read to its end.
    pub fn pass_section(&mut self, lines: u64) {
        self.line += lines;
    }

    /// Takes back the last section that was cut and not passed.
    pub fn restore_section(&mut self, text: &str) {
        self.buffer.replace_range(..std::mem::take(&mut self.offset), text);
        self.is_ascii = false;
    }

    /// Whether the next row may be long in coming.
    #[inline]
    pub fn may_wait(&self) -> bool {
        self.bytes.is_live() && {
            let next = self.unread().trim_ascii_start();
            memchr::memchr2(b'\n', b'\r', next.as_bytes()).is_none()
        }
    }

    /// Moves past `length` bytes, and counts the lines in them.
    pub fn consume(&mut self, length: usize) {
        let passed = &self.unread().as_bytes()[..length];
        let (lines, ends_with_return) = (count_lines(passed), passed.ends_with(b"\r"));
        self.line += lines;
        self.offset += length;
        if ends_with_return {
            self.pass_line_feed();
        }
    }

    /// Moves past the line's end that is at `end` in the buffer, with no other before it.
    #[inline]
    pub fn consume_line(&mut self, end: usize) {
        self.line += 1;
        self.offset = end + 1;
        if self.buffer.as_bytes()[end] == b'\r' {
            self.pass_line_feed();
        }
    }

    #[inline]
    fn pass_line_feed(&mut self) {
        let next = self.buffer.as_bytes().get(self.offset);
        self.offset += usize::from(next == Some(&b'\n'));
        self.awaits_line_feed = next.is_none();
    }

    pub fn next_line(&mut self) -> Result<Option<&str>> {
        loop {
            let start = self.offset;
            if let Some(length) = memchr::memchr2(b'\n', b'\r', self.unread().as_bytes()) {
                self.consume_line(start + length);
                return Ok(Some(&self.buffer[start..start + length]));
            }
            if !self.fill_row()? {
                let start = std::mem::replace(&mut self.offset, self.buffer.len());
                return Ok(Some(&self.buffer[start..]).filter(|last| !last.is_empty()));
            }
        }
    }

    pub fn skip_lines(&mut self, count: u64) -> Result<()> {
        for _ in 0..count {
            if self.next_line()?.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// As [`fill`](Self::fill), where the unread text is the start of one row. If that row is
    /// still being written, it is passed over.
    pub fn fill_row(&mut self) -> Result<bool> {
        let has_more = self.fill()?;
        if !has_more && self.is_growing && !self.unread().is_empty() {
            self.offset = self.buffer.len();
            let message = "the file is growing, and its unfinished last row was left out";
            self.warnings.add(WarningKind::IncompleteInput, self.error(self.line, message));
        }
        Ok(has_more)
    }

    /// Drops what has been read and decodes more. `false` if there is no more.
    pub fn fill(&mut self) -> Result<bool> {
        if matches!(self.state, State::Section) {
            return Ok(false);
        }
        self.buffer.drain(..self.offset);
        self.offset = 0;
        let held = self.buffer.len();
        if held > ROW_LIMIT {
            return Err(self.too_long());
        }
        // Doubling keeps the rescans of one very long row linear.
        let wanted = if held < BLOCK { held + 1 } else { (held * 2).min(ROW_LIMIT + 1) };
        while self.buffer.len() < wanted && matches!(self.state, State::More) {
            self.decode_block()?;
        }
        self.is_ascii = self.buffer.is_ascii();
        let has_grown = self.buffer.len() > held;
        match &self.state {
            State::Fault(message) if !has_grown => {
                let line = self.line + count_lines(self.buffer.as_bytes());
                return Err(self.error(line, message));
            }
            _ if has_grown && self.awaits_line_feed => self.pass_line_feed(),
            _ => {}
        }
        Ok(has_grown)
    }

    fn decode_block(&mut self) -> Result<()> {
        if self.undecoded > ROW_LIMIT {
            return Err(self.too_long());
        }
        if self.block.len() < self.undecoded + BLOCK {
            self.block.resize(self.undecoded + BLOCK, 0);
        }
        let count = self.bytes.read_some(&mut self.block[self.undecoded..][..BLOCK])?;
        let held = self.undecoded + count;
        // Nothing that was read is lost to an error, so the block may be tried again.
        self.undecoded = held;
        if count == 0 {
            let is_within_row = held > 0 || !self.unread().is_empty();
            if is_within_row && !self.is_growing && self.bytes.take_in_growth()? {
                self.is_growing = true;
                return Ok(());
            }
            self.state = State::End;
        }
        if self.encoding.is_none() && !self.block[..held].is_ascii() {
            match self.detect(&self.block[..held])? {
                Ok(encoding) => self.encoding = Some(encoding),
                Err(doubt) => {
                    let ascii = self.block.iter().take_while(|byte| byte.is_ascii());
                    self.buffer.extend(ascii.map(|byte| char::from(*byte)));
                    self.state = State::Fault(doubt);
                    return Ok(());
                }
            }
        }
        let encoding = self.encoding.unwrap_or(TextEncoding::Utf8);
        let is_complete = count == 0 && !self.is_growing;
        let whole = if is_complete { held } else { encoding.whole_length(&self.block[..held]) };
        if encoding.decode(&self.block[..whole], &mut self.buffer).is_err() {
            self.state = State::Fault(format!(
                "this line has a byte that is not {encoding}, the encoding of the file; mend the \
                 line, or if the whole file is in another encoding, {HOW_TO_STATE}"
            ));
        }
        self.block.copy_within(whole..held, 0);
        self.undecoded = held - whole;
        Ok(())
    }

    /// Decides on the first block that is not ASCII, and looks ahead unless it is plainly UTF-8.
    fn detect(&self, block: &[u8]) -> Result<Result<TextEncoding, String>> {
        let whole = &block[..TextEncoding::Utf8.whole_length(block)];
        if !whole.is_ascii() && std::str::from_utf8(whole).is_ok() {
            return Ok(Ok(TextEncoding::Utf8));
        }
        let (mut sample, mut ahead) = (Sample::default(), self.bytes.clone());
        let (mut pending, mut next) = (block.to_vec(), vec![0; BLOCK]);
        while !sample.is_full() {
            let count = ahead.read_some(&mut next)?;
            pending.extend_from_slice(&next[..count]);
            let last_gap = pending.iter().rposition(|byte| *byte < b'0').filter(|_| count > 0);
            let words = last_gap.map_or(pending.len(), |at| at + 1);
            sample.add(&pending[..words]);
            pending.drain(..words);
            if count == 0 {
                break;
            }
        }
        let encoding = sample.encoding();
        if let Some(doubt) = encoding.as_ref().ok().and_then(|chosen| sample.doubt(*chosen)) {
            self.warnings.add(WarningKind::Encoding, input_error(self.bytes.name(), None, doubt));
        }
        Ok(encoding)
    }

    fn too_long(&self) -> Error {
        self.error(
            self.line,
            format!("the row is longer than the limit of {} MiB", ROW_LIMIT >> 20),
        )
    }

    pub fn error(&self, line: u64, message: impl std::fmt::Display) -> Error {
        input_error(self.bytes.name(), Some(line), message)
    }
}

/// Counts line ends, of which CRLF is one.
pub(super) fn count_lines(bytes: &[u8]) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
    ends.filter(|at| !bytes[*at..].starts_with(b"\r\n")).count() as u64
}

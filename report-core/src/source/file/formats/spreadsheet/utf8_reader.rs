//! The text of an HTML or XML file, as the UTF-8 that the parsers take.

use super::{FileStart, Job, limits::InputSize, refusal};
use crate::{
    error::Result,
    source::file::{
        bytes::Bytes,
        text::{DecodedText, TextEncoding},
    },
};
use std::io::{self, Read};

pub(super) struct Utf8Reader {
    text: DecodedText,
    size: InputSize,
}

impl Utf8Reader {
    /// A byte-order mark outranks the option, and that outranks what the file declares.
    pub fn new(bytes: Bytes, start: &FileStart, job: &Job<'_>) -> Result<Self> {
        let first = bytes.peek(4)?;
        let is_wide = first.iter().take(4).any(|byte| *byte == 0);
        let is_plain = !is_wide && encoding_rs::Encoding::for_bom(&first).is_none();
        let encoding = match (job.options.encoding, start.declared_encoding()) {
            (None, Some(name)) if is_plain => declared(name)?,
            (stated, _) => stated,
        };
        Ok(Self {
            text: DecodedText::new(bytes, encoding, job.warnings)?,
            size: InputSize::default(),
        })
    }

    pub fn size(&self) -> InputSize {
        self.size.clone()
    }
}

fn declared(name: &str) -> Result<Option<TextEncoding>> {
    match name.parse() {
        // The declaration was read as ASCII, so it is left over from before a conversion.
        Ok(TextEncoding::Utf16Le | TextEncoding::Utf16Be) => Ok(None),
        Ok(encoding) => Ok(Some(encoding)),
        Err(_) if encoding_rs::Encoding::for_label(name.as_bytes()).is_none() => Ok(None),
        Err(_) => Err(refusal(format!(
            "it declares the encoding `{name}`, which is not read; convert it to UTF-8, and set \
             `.encoding(...)` or `--encoding` to utf-8"
        ))),
    }
}

impl Read for Utf8Reader {
    /// The parsers ask for thousands of bytes, so a whole character always fits.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.unread().is_empty() {
            if !self.text.fill().map_err(io::Error::other)? {
                return Ok(0);
            }
        }
        let unread = self.text.unread();
        let count = unread.floor_char_boundary(buffer.len());
        buffer[..count].copy_from_slice(&unread.as_bytes()[..count]);
        self.text.consume(count);
        self.size.add(count);
        Ok(count)
    }
}

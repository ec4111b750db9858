//! Spelling values as fields.
//!
//! Groups' keys are spelled once and copied into each row, which the `csv` crate's writer has no
//! way to take.

use crate::{
    error::Result,
    output::write_failure,
    text::finds,
    value::{Locale, Value, decimal},
};
use std::io::Write;

/// A record in the making. Each field is followed by its delimiter.
pub(super) struct RecordBuffer {
    pub bytes: Vec<u8>,
    pub delimiter: u8,
    /// Only its decimal mark differs from the plain one's.
    locale: Locale,
    is_verbatim: bool,
    /// What comes before the file's first record, until that is written.
    start: &'static [u8],
}

impl RecordBuffer {
    /// `spreadsheet` is the locale of the one that will open the file.
    pub fn new(is_verbatim: bool, spreadsheet: Option<&Locale>) -> Self {
        let decimal_mark = spreadsheet.map_or('.', |locale| locale.decimal_mark);
        // The Swiss, who group digits with an apostrophe, have a decimal point and yet semicolons.
        let has_semicolons = decimal_mark == ','
            || spreadsheet.is_some_and(|locale| matches!(locale.group_mark, '’' | '\''));
        Self {
            bytes: Vec::new(),
            delimiter: if has_semicolons { b';' } else { b',' },
            locale: Locale { decimal_mark, ..Locale::default() },
            is_verbatim,
            start: if spreadsheet.is_some() { "\u{FEFF}".as_bytes() } else { &[] },
        }
    }

    #[inline(always)]
    pub fn value(&mut self, value: &Value<'_>) {
        match value {
            Value::Text(text) => return self.text(text),
            Value::Bool(flag) => return self.text(if *flag { "true" } else { "false" }),
            _ => value.format_into(None, &self.locale, &mut self.bytes),
        }
        self.bytes.push(self.delimiter);
    }

    pub fn text(&mut self, text: &str) {
        // Semicolons and tabs are quoted too, for spreadsheets that split a line at them.
        let is_quoted = finds(text.as_bytes(), |word| word.among(b",\"\n\r;\t"));
        if is_quoted {
            self.bytes.push(b'"');
        }
        if !self.is_verbatim && could_run(text) {
            self.bytes.push(b'\'');
        }
        if is_quoted {
            for byte in text.bytes() {
                self.bytes.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
            }
            self.bytes.push(b'"');
        } else {
            self.bytes.extend_from_slice(text.as_bytes());
        }
        self.bytes.push(self.delimiter);
    }

    pub fn write(&mut self, out: &mut dyn Write) -> Result<()> {
        self.bytes.pop();
        // Readers skip an empty line, so a lone empty field is quoted.
        self.bytes.extend_from_slice(if self.bytes.is_empty() { b"\"\"\n" } else { b"\n" });
        if !self.start.is_empty() {
            out.write_all(std::mem::take(&mut self.start)).map_err(write_failure)?;
        }
        let written = out.write_all(&self.bytes);
        self.bytes.clear();
        written.map_err(write_failure)
    }
}

/// Whether a spreadsheet could take the text for a formula.
fn could_run(text: &str) -> bool {
    // Most texts start so, and need not be trimmed.
    if text.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) {
        return false;
    }
    let starts = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let bare = text.trim_start();
    text.starts_with(['\t', '\r'])
        || bare.starts_with(starts) && bare != "-" && decimal::parse(bare).is_none()
}

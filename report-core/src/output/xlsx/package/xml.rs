//! Spelling the XML of a workbook's parts.

use crate::style::Color;
use std::fmt;

pub(super) const DECLARATION: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
/// What the names of nearly all namespaces start with.
pub(super) const SCHEMAS: &str = "http://schemas.openxmlformats.org";

/// Appends formatted text to bytes, which cannot fail.
macro_rules! put {
    ($out:expr, $($text:tt)+) => {{
        std::io::Write::write_fmt(&mut $out, format_args!($($text)+)).ok();
    }};
}

pub(super) use put;

/// Text for an element or an attribute. Control characters other than a line feed are left out.
pub(super) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\0'..='\x09' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => Ok(()),
            c => fmt::Write::write_char(f, c),
        })
    }
}

/// Appends the `t` element of a cell's text.
#[inline]
pub(super) fn push_text(text: &str, out: &mut Vec<u8>) {
    let is_odd = |byte: u8| matches!(byte, ..b' ' | b'&' | b'<' | b'>' | b'_' | 0xef);
    if text
        .bytes()
        .fold(text.starts_with(' ') || text.ends_with(' '), |any, byte| any | is_odd(byte))
    {
        // A spreadsheet reads `_x0041_` as `A`, unless its first mark is spelled in that way too.
        put!(*out, "<t xml:space=\"preserve\">{}", Escaped(&without_codes(text)));
    } else {
        out.extend_from_slice(b"<t>");
        out.extend_from_slice(text.as_bytes());
    }
    out.extend_from_slice(b"</t>");
}

fn without_codes(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match text.as_bytes()[at..].first_chunk() {
            Some([b'_', b'x', a, b, c, d, b'_'])
                if [a, b, c, d].into_iter().all(u8::is_ascii_hexdigit) =>
            {
                safe.push_str("_x005F_")
            }
            _ => safe.push(c),
        }
    }
    safe
}

#[inline]
pub(super) fn push_number(number: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// As `RRGGBB`.
pub(super) struct Hex(pub Color);

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:06X}", self.0.to_hex())
    }
}

/// The letters of a column, from 0.
#[derive(Clone, Copy)]
pub(in crate::output::xlsx) struct ColumnName(pub u16);

impl ColumnName {
    #[inline]
    pub fn push(self, out: &mut Vec<u8>) {
        if self.0 >= 26 {
            Self(self.0 / 26 - 1).push(out);
        }
        out.push(b'A' + (self.0 % 26) as u8);
    }
}

impl fmt::Display for ColumnName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = Vec::new();
        self.push(&mut letters);
        f.write_str(&String::from_utf8_lossy(&letters))
    }
}

/// A sheet's name as a formula has it, with the mark that follows.
pub(in crate::output::xlsx) fn sheet_prefix(name: &str) -> String {
    format!("'{}'!", name.replace('\'', "''"))
}

//! Splitting a row that has a quote in it.

use crate::source::file::{raw::COLUMN_LIMIT, spelling::is_padding};
use memchr::{memchr, memchr2, memchr3};
use std::ops::Range;

/// How far a row goes.
pub(super) enum RowExtent {
    /// It has this length, without its line end.
    Whole { length: usize, has_stray_quote: bool },
    /// It may go on in text that is not decoded yet.
    Partial,
    /// The text ends inside the quote that opens at this offset.
    InQuotes(usize),
    /// The quote at this offset is not closed where a field ends, so no later row can be trusted.
    Unclosed(usize),
}

/// How a file writes its fields.
#[derive(Clone, Copy)]
pub(super) struct CsvDialect {
    pub delimiter: u8,
    /// Whether `="00123"` is read as `00123`. Exports write that to make a spreadsheet keep a text.
    pub reads_formulas: bool,
}

/// Copies the fields of the row that starts `text`, without their quoting, into `copy`.
pub(super) fn split(
    text: &str,
    CsvDialect { delimiter, reads_formulas }: CsvDialect,
    is_final: bool,
    copy: &mut String,
    fields: &mut Vec<Range<usize>>,
) -> RowExtent {
    let bytes = text.as_bytes();
    let ends_field = |c: char| matches!(c, '\n' | '\r') || c == char::from(delimiter);
    let past_spaces = |at: usize| {
        text.len() - text[at..].trim_start_matches(|c| is_padding(c) && !ends_field(c)).len()
    };
    let field_end = |at: usize| {
        memchr3(delimiter, b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length)
    };
    copy.clear();
    fields.clear();
    let (mut start, mut has_stray_quote) = (0, false);
    loop {
        let (copied, opening) = (copy.len(), past_spaces(start));
        let mut end = None;
        if bytes.get(opening) == Some(&b'"') {
            let Some(closed) = unquote(text, opening + 1, copy) else {
                return RowExtent::InQuotes(opening);
            };
            let (after, inside) = (past_spaces(closed), &bytes[opening..closed]);
            match bytes.get(after) {
                None | Some(b'\n' | b'\r') => end = Some(after),
                Some(byte) if *byte == delimiter => end = Some(after),
                Some(_) if memchr2(b'\n', b'\r', inside).is_some() => {
                    return RowExtent::Unclosed(opening);
                }
                // As in `"Big" Joe`, the quotes are part of the text.
                Some(_) => has_stray_quote |= memchr(delimiter, inside).is_some(),
            }
            if let Some(inner) = formula(&copy[copied..]).filter(|_| reads_formulas)
                && inner.len() + 3 == copy.len() - copied
            {
                copy.pop();
                copy.drain(copied..copied + 2);
            }
        } else if let Some(inner) = formula(&text[opening..]).filter(|_| reads_formulas) {
            let after = past_spaces(opening + inner.len() + 3);
            if text[after..].chars().next().is_none_or(ends_field) {
                copy.push_str(inner);
                end = Some(after);
            }
        }
        let end = end.unwrap_or_else(|| {
            let end = field_end(start);
            copy.truncate(copied);
            copy.push_str(&text[start..end]);
            end
        });
        fields.push(copied..copy.len());
        match bytes.get(end) {
            Some(byte) if *byte == delimiter && fields.len() <= COLUMN_LIMIT => start = end + 1,
            None if !is_final => return RowExtent::Partial,
            _ => return RowExtent::Whole { length: end, has_stray_quote },
        }
    }
}

/// What stands between the quotes, if the text starts with a formula such as `="00123"`.
fn formula(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("=\"")?;
    let length = memchr3(b'"', b'\n', b'\r', rest.as_bytes())?;
    rest[length..].starts_with('"').then(|| &rest[..length])
}

/// Copies up to the closing quote, and returns the offset after it.
fn unquote(text: &str, mut at: usize, copy: &mut String) -> Option<usize> {
    loop {
        let quote = at + memchr(b'"', &text.as_bytes()[at..])?;
        copy.push_str(&text[at..quote]);
        if text.as_bytes().get(quote + 1) != Some(&b'"') {
            return Some(quote + 1);
        }
        copy.push('"');
        at = quote + 2;
    }
}

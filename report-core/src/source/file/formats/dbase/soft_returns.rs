//! The soft returns with which dBase and Clipper mark where their editors wrapped a memo's lines.
//!
//! One is the byte 0x8D and a line feed. That byte is also a letter, such as the `ì` of code page
//! 850, and in other encodings the end of one.

use super::header::DbaseDialect;
use crate::source::file::text::TextEncoding;
use std::borrow::Cow;

const SOFT_RETURN: &[u8] = b"\x8D\n";

pub(super) fn removed(
    memo: &[u8],
    dialect: DbaseDialect,
    encoding: Option<TextEncoding>,
) -> Cow<'_, [u8]> {
    let lines = || memo.split_inclusive(|byte| *byte == b'\n');
    if !lines().any(|line| line.ends_with(SOFT_RETURN)) {
        return memo.into();
    }
    // Those editors end a paragraph with CR LF. FoxPro's does not wrap, but may hold their memos.
    let has_bare_line_feed = lines().any(|line| {
        line.ends_with(b"\n") && !line.ends_with(b"\r\n") && !line.ends_with(SOFT_RETURN)
    });
    let is_wrapped =
        matches!(dialect, DbaseDialect::Dbase3 | DbaseDialect::Dbase4) && !has_bare_line_feed;
    let kept = lines().map(|line| match line.strip_suffix(SOFT_RETURN) {
        Some(text) if text.ends_with(b" ") => text,
        Some(text) if is_wrapped && !ends_character(&line[..=text.len()], encoding) => text,
        _ => line,
    });
    kept.flatten().copied().collect()
}

/// Whether the last byte completes a character of several bytes.
fn ends_character(line: &[u8], encoding: Option<TextEncoding>) -> bool {
    use TextEncoding::{Big5, EucKr, Gbk, ShiftJis, Utf8};
    match encoding {
        Some(wide @ (Utf8 | ShiftJis | Gbk | EucKr | Big5)) => {
            wide.decode(line, &mut String::new()).is_ok()
        }
        Some(_) => false,
        None => matches!(line, [.., before, _] if !before.is_ascii()),
    }
}

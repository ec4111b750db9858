//! Making users' text safe to print, and fitting it to a width in any unit.

#[cfg(any(feature = "pdf", feature = "html"))]
mod figures;
mod short;
mod wrap;

#[cfg(any(feature = "pdf", feature = "html"))]
pub(crate) use figures::{figures, has_right_to_left};
pub(crate) use short::{Word, copy, finds};
pub(crate) use wrap::wrap;

use std::borrow::Cow;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Whether every byte is a visible ASCII character or a blank, so one display column each.
#[inline(always)]
pub(crate) fn is_plain(text: &[u8]) -> bool {
    !finds(text, Word::not_plain)
}

/// Every line end becomes `\n`, and any other control character a blank. Characters that
/// override the direction of what follows are dropped, since they could reverse a figure.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let overrides = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_odd = |c: char| {
        c.is_control()
            || overrides(c)
            || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
    };
    if is_plain(text.as_bytes()) || !text.contains(is_odd) {
        return text.into();
    }
    let mended = |c| match c {
        '\n' | '\r' | '\u{2028}' | '\u{2029}' => '\n',
        c if is_odd(c) => ' ',
        c => c,
    };
    text.replace("\r\n", "\n").chars().filter(|c| !overrides(*c)).map(mended).collect()
}

/// As [`str::split_once`], which takes longer to prepare its search than a short text takes to search.
#[inline]
pub(crate) fn split_at_mark<'a>(text: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let first = mark.bytes().next()?;
    let mut starts = (0..).zip(text.bytes()).filter(|(_, byte)| *byte == first);
    starts.find_map(|(start, _)| Some((text.get(..start)?, text.get(start..)?.strip_prefix(mark)?)))
}

/// The display columns of one printable line.
#[inline]
pub(crate) fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// Printable text on one line of at most `limit`, ending with `…` if any of it is left out.
pub(crate) fn clip(text: &str, limit: usize, mut width: impl FnMut(&str) -> usize) -> String {
    let text = text.replace('\n', " ");
    let text = text.trim_end_matches(' ');
    let room = limit.saturating_sub(width("…"));
    let (mut used, mut end) = (0, 0);
    for (at, grapheme) in text.grapheme_indices(true) {
        used += width(grapheme);
        if used > limit {
            return format!("{}…", &text[..end]);
        }
        if used <= room {
            end = at + grapheme.len();
        }
    }
    text.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_is_found_after_its_false_starts() {
        for (text, mark) in itertools::iproduct!(["", "{", "a{{}}{}", "é{", "èé{}"], ["{}", "é{"])
        {
            assert_eq!(split_at_mark(text, mark), text.split_once(mark));
        }
    }

    #[test]
    fn clipped_text_says_so() {
        assert_eq!(clip("abcdef", 6, columns), "abcdef");
        assert_eq!(clip("abcdefg", 6, columns), "abcde…");
        assert_eq!(clip("日本語です", 6, columns), "日本…");
    }
}

//! Finding the figures in a text, which must run from left to right whatever is around them.
//!
//! Unicode's own rules keep `1,234.50` together, but not its sign, nor the groups of `1’234`.

use std::ops::Range;

/// Whether a letter of the text runs from right to left, or may.
pub(crate) fn has_right_to_left(text: &str) -> bool {
    let is_in_their_blocks = |c| {
        matches!(c, '\u{590}'..='\u{8ff}' | '\u{200f}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'
            | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
    };
    !text.is_ascii() && text.contains(is_in_their_blocks)
}

/// Each run of digits, with the marks between them and a sign before them.
pub(crate) fn figures(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_mark = |c: char| ".,:/-'’\u{a0}\u{202f}\u{2009}".contains(c);
    let mut end = 0;
    std::iter::from_fn(move || {
        let first = end + text[end..].find(is_digit)?;
        // After a letter, a dash is a hyphen.
        let unsigned = text[end..first]
            .strip_suffix(['-', '+', '−'])
            .filter(|rest| !rest.ends_with(char::is_alphanumeric));
        let start = unsigned.map_or(first, |rest| end + rest.len());
        let mut rest = text[first..].trim_start_matches(is_digit);
        while let Some(group) =
            rest.strip_prefix(is_mark).filter(|group| group.starts_with(is_digit))
        {
            rest = group.trim_start_matches(is_digit);
        }
        end = text.len() - rest.len();
        Some(start..end)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_figure_has_its_sign_and_its_marks() {
        let text = "ש -1’234.50, ב-7 (+3) 2026-03-05.";
        let found: Vec<_> = super::figures(text).map(|figure| &text[figure]).collect();
        assert_eq!(found, ["-1’234.50", "7", "+3", "2026-03-05"]);
    }
}

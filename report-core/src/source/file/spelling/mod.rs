//! The ways in which people and programs write values as text.

pub(super) mod date;
mod digits;
#[cfg(feature = "cli")]
mod guess;
pub(super) mod number;

#[cfg(feature = "cli")]
pub(crate) use guess::{Spelled, spelled};

use std::borrow::Cow;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Drops blanks, and the unseen marks that exports pad with: NUL, Ctrl-Z and a stray BOM.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(is_padding)
}

pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\x1A' | '\u{FEFF}' | '\u{200B}')
}

/// Whether ASCII text has nothing to trim, and is not empty.
#[inline]
pub(super) fn is_trim(text: &str) -> bool {
    let bytes = text.as_bytes();
    bytes.first().zip(bytes.last()).is_some_and(|(first, last)| *first > b' ' && *last > b' ')
}

/// Makes text that looks the same be the same, so that it falls in one group.
pub(super) fn tidy(text: &str) -> Cow<'_, str> {
    const NO_BREAK_SPACE: char = '\u{A0}';
    let text = trim(text);
    let is_tidy = text.is_ascii()
        || (!text.contains(NO_BREAK_SPACE) && is_nfc_quick(text.chars()) == IsNormalized::Yes);
    if is_tidy {
        return text.into();
    }
    text.nfc().map(|c| if c == NO_BREAK_SPACE { ' ' } else { c }).collect()
}

/// Whether the text says that there is no value.
pub(super) fn is_null(text: &str) -> bool {
    #[rustfmt::skip]
    const WORDS: &[&str] = &[
        "null", "(null)", "\\n", "n/a", "#n/a", "na", "n.a.", "nan", "nat", "<na>", "none", "nil",
        "-", "--", "–", "—", "0000-00-00", "0000-00-00 00:00:00",
    ];
    is_one_of(text, WORDS)
}

pub(super) fn yes_or_no(text: &str) -> Option<bool> {
    #[rustfmt::skip]
    const YES: &[&str] = &[
        "1", "true", "yes", "y", "t", "on", "-1", "1.0", ".t.", "ja", "j", "wahr", "oui", "vrai",
        "si", "sí", "sì", "sim",
    ];
    #[rustfmt::skip]
    const NO: &[&str] = &[
        "0", "false", "no", "n", "f", "off", "0.0", ".f.", "nein", "nee", "nej", "falsch", "non",
        "faux", "não",
    ];
    is_one_of(text, YES).then_some(true).or_else(|| is_one_of(text, NO).then_some(false))
}

pub(super) fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

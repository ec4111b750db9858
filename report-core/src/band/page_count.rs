//! The Y of "Page X of Y", which is not known until later pages have been filled.
//!
//! It prints as a placeholder in the band's text: a mark that no data can hold, and then a letter
//! for what is counted, a sign for the padding, and two digits for the width.

use crate::text::split_at_mark;
use std::{
    fmt::{self, Alignment},
    hash::{BuildHasher, RandomState},
    sync::LazyLock,
};

/// A count of pages, for printing only: `format_args!("Page {} of {}", at.page, at.pages)`.
///
/// It prints a placeholder, and the page waits in a spool until the number is known. The
/// placeholder holds 128 random bits, so no text in the data can be mistaken for it.
#[derive(Clone, Copy, Debug)]
pub struct PageCount(pub(crate) Count);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Count {
    Known(u32),
    Awaited(Counted),
}

/// In the order in which they become known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Counted {
    /// The pages that are numbered together.
    Series,
    Document,
}

#[derive(Clone, Copy)]
pub(crate) struct Placeholder {
    pub counted: Counted,
    padding: Padding,
    /// Below 100.
    pub width: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Padding {
    Zeros,
    Blanks(Alignment),
}

const COUNTED: [(char, Counted); 2] = [('s', Counted::Series), ('d', Counted::Document)];
const PADDINGS: [(char, Padding); 4] = [
    ('0', Padding::Zeros),
    ('l', Padding::Blanks(Alignment::Left)),
    ('c', Padding::Blanks(Alignment::Center)),
    ('r', Padding::Blanks(Alignment::Right)),
];

static MARK: LazyLock<String> = LazyLock::new(|| {
    let random = |salt: u8| RandomState::new().hash_one(salt);
    format!("\u{f8ff}{}{}", random(0), random(1))
});

impl fmt::Display for PageCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = match self.0 {
            Count::Known(count) => return count.fmt(f),
            Count::Awaited(counted) => counted,
        };
        let padding = match f.sign_aware_zero_pad() {
            true => Padding::Zeros,
            false => Padding::Blanks(f.align().unwrap_or(Alignment::Right)),
        };
        let (counted, padding) = (letter_of(counted, &COUNTED), letter_of(padding, &PADDINGS));
        write!(f, "{}{counted}{padding}{:02}", *MARK, f.width().unwrap_or(0).min(99))
    }
}

fn letter_of<T: PartialEq>(meaning: T, letters: &[(char, T)]) -> char {
    letters.iter().find(|(_, known)| *known == meaning).map_or('?', |(letter, _)| *letter)
}

fn meaning_of<T: Copy>(letter: char, letters: &[(char, T)]) -> Option<T> {
    // A handler may have put the whole text in capitals.
    letters
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(&letter))
        .map(|(_, meaning)| *meaning)
}

impl Placeholder {
    /// Each stretch of ordinary text, with the placeholder after it. The last has none.
    pub fn split(text: &str) -> impl Iterator<Item = (&str, Option<Self>)> {
        let mut rest = Some(text);
        std::iter::from_fn(move || {
            let text = rest.take()?;
            let Some((before, after)) = split_at_mark(text, &MARK) else {
                return Some((text, None));
            };
            let (code, after) = after.split_at_checked(4).unwrap_or((after, ""));
            rest = Some(after);
            Some((before, Self::parse(code)))
        })
    }

    fn parse(code: &str) -> Option<Self> {
        let mut code = code.chars();
        let (counted, padding) =
            (meaning_of(code.next()?, &COUNTED)?, meaning_of(code.next()?, &PADDINGS)?);
        Some(Self { counted, padding, width: code.as_str().parse().ok()? })
    }

    pub fn format(self, count: u32) -> String {
        let width = self.width;
        match self.padding {
            Padding::Zeros => format!("{count:0width$}"),
            Padding::Blanks(Alignment::Left) => format!("{count:<width$}"),
            Padding::Blanks(Alignment::Center) => format!("{count:^width$}"),
            Padding::Blanks(Alignment::Right) => format!("{count:>width$}"),
        }
    }
}

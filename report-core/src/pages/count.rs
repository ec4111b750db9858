//! The Y of "Page X of Y", which is not known until later pages have been filled.

use crate::{
    band::{Band, Content, Place},
    style::Align,
};
use std::{
    fmt::{self, Alignment, Write},
    hash::{BuildHasher, RandomState},
    sync::LazyLock,
};

/// A count of pages, for printing only: `format_args!("Page {} of {}", at.page, at.pages)`.
///
/// It prints a placeholder, and the page waits in a spool until the number is known. The
/// placeholder holds 128 random bits, so no text in the data can be mistaken for it.
#[derive(Clone, Copy, Debug)]
pub struct PageCount(pub(crate) Counted);

/// In the order in which they become known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Counted {
    /// An endless page.
    One,
    /// The pages that are numbered together.
    Series,
    Document,
}

/// Digits follow it: what is counted, the alignment, and two for the width.
static MARK: LazyLock<String> = LazyLock::new(|| {
    let random = |salt: u8| RandomState::new().hash_one(salt);
    format!("\u{f8ff}{}{}", random(0), random(1))
});

impl fmt::Display for PageCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == Counted::One {
            return 1.fmt(f);
        }
        let align = match f.align() {
            _ if f.sign_aware_zero_pad() => 0,
            Some(Alignment::Left) => 1,
            Some(Alignment::Center) => 2,
            Some(Alignment::Right) | None => 3,
        };
        let width = f.width().unwrap_or(0).min(99);
        write!(f, "{}{}{align}{width:02}", *MARK, u8::from(self.0 == Counted::Document))
    }
}

/// The numbers that take the placeholders' places.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub series: u32,
    pub document: u32,
}

impl Counts {
    /// Stands in while a page is measured.
    pub const WIDE: Self = Self { series: 99_999, document: 99_999 };

    fn of(self, code: &str) -> u32 {
        if code.starts_with('1') { self.document } else { self.series }
    }
}

/// The widest count that the band waits for.
pub(super) fn awaited(band: &Band) -> Option<Counted> {
    if band.text.is_ascii() {
        return None;
    }
    let kind = |code: &str| if code.starts_with('1') { Counted::Document } else { Counted::Series };
    band.text.split(&*MARK).skip(1).map(kind).max()
}

pub(super) fn filled_in(band: &Band, counts: Counts) -> Band {
    let mut filled = band.clone();
    for (number, cell) in band.cells.iter().enumerate() {
        let Content::Text(span) = cell.content else { continue };
        // Alone in a picture's window it is a number, which never wraps.
        if let (Place::Window { align, .. }, Some(code @ ("0300" | "1300"))) =
            (&mut filled.cells[number].place, band.str(span).strip_prefix(&*MARK))
        {
            *align = Align::Right;
            filled.cells[number].content = Content::Number(counts.of(code).into());
            continue;
        }
        filled.cells[number].content = filled.write_text(|to| {
            let mut pieces = band.str(span).split(&*MARK);
            to.extend(pieces.next());
            for piece in pieces {
                let (code, rest) = piece.split_at_checked(4).unwrap_or((piece, ""));
                let count = counts.of(code);
                let width = code.get(2..).and_then(|width| width.parse().ok()).unwrap_or(0);
                match code.get(1..2) {
                    Some("0") => write!(to, "{count:0width$}{rest}"),
                    Some("1") => write!(to, "{count:<width$}{rest}"),
                    Some("2") => write!(to, "{count:^width$}{rest}"),
                    _ => write!(to, "{count:>width$}{rest}"),
                }
                .ok();
            }
        });
    }
    filled
}

//! Filling in the Y of "Page X of Y".
//!
//! A section that holds a [`Placeholder`] is laid out with a wide number in its place, which
//! settles its height. Once the count is known, it is laid out again with that.

use crate::{
    band::{Band, Content, Counted, Place, Placeholder},
    style::Align,
};

/// The numbers that take the placeholders' places.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub series: u32,
    pub document: u32,
}

impl Counts {
    /// Stands in while a page is measured.
    pub const WIDE: Self = Self { series: 99_999, document: 99_999 };

    fn of(self, placeholder: Placeholder) -> u32 {
        match placeholder.counted {
            Counted::Series => self.series,
            Counted::Document => self.document,
        }
    }
}

/// The last to be known of the counts that the band waits for.
pub(super) fn awaited(band: &Band) -> Option<Counted> {
    if band.text.is_ascii() {
        return None;
    }
    Placeholder::split(&band.text).filter_map(|(_, placeholder)| Some(placeholder?.counted)).max()
}

pub(super) fn has_placeholder(text: &str) -> bool {
    Placeholder::split(text).any(|(_, placeholder)| placeholder.is_some())
}

pub(super) fn filled_in(band: &Band, counts: Counts) -> Band {
    let mut filled = band.clone();
    for (number, cell) in band.cells.iter().enumerate() {
        let Content::Text(span) = cell.content else { continue };
        let parts: Vec<_> = Placeholder::split(band.str(span)).collect();
        // Alone in a picture's window it is a number, which never wraps.
        if let [("", Some(placeholder)), ("", None)] = parts[..]
            && let Place::Window { align, .. } = &mut filled.cells[number].place
            && placeholder.width == 0
        {
            *align = Align::Right;
            filled.cells[number].content = Content::Number(counts.of(placeholder).into());
            continue;
        }
        filled.rewrite(number, |text| {
            let number = |placeholder: Placeholder| placeholder.format(counts.of(placeholder));
            Placeholder::split(text)
                .map(|(text, placeholder)| {
                    text.to_owned() + &placeholder.map(number).unwrap_or_default()
                })
                .collect()
        });
    }
    filled
}

//! The words that label totals, and the rows that are totals by their label alone.
//!
//! Totals need not add up: an export may be filtered, or its figures may be averages.

use super::{BoundRows, shape::is_empty};
use crate::{
    error::Result,
    source::file::{
        raw::{RawCell, RawRows},
        spelling::{is_one_of, number::Written, trim},
    },
    value::Kind,
};

/// Labels that could hardly be anything else.
#[rustfmt::skip]
const SURE: &[&str] = &[
    "subtotal", "sub-total", "sub total", "subtotaal", "subtotale", "sous-total", "zwischensumme",
    "grand total", "total result", "gesamtergebnis", "eindtotaal", "totaal resultaat",
    "totale complessivo", "totale generale", "total geral", "totalsumma", "totalsum", "hovedtotal",
    "suma końcowa", "suma total",
];

/// Labels that may also be a name.
#[rustfmt::skip]
const LIKELY: &[&str] = &[
    "total", "totals", "sum", "summe", "gesamt", "gesamtsumme", "totaal", "totale", "totalt",
    "total général", "total general",
];

/// What a spreadsheet puts before or after a group's name, to label its subtotal.
const BESIDE_NAME: &[&str] =
    &["total", "subtotal", "totaal", "totale", "result", "ergebnis", "sum", "summe"];

/// Words that count only in a row which adds up.
#[rustfmt::skip]
const WITH_SUMS: &[&str] = &[
    "subtotals", "totaux", "totales", "suma", "summa", "somme", "soma", "insgesamt", "razem",
    "celkem", "spolu", "összesen", "yhteensä", "toplam", "ukupno", "i alt", "итого", "всего",
    "разом", "σύνολο", "المجموع", "รวม", "合计", "合計", "总计", "總計", "総計", "小计", "小計",
    "합계", "총계", "소계",
];

/// Whether the text is a word for totals, or the stars that stand for one in a printed list.
pub(super) fn is_word(text: &str) -> bool {
    let text = trim(text);
    let word = text.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    [SURE, LIKELY, WITH_SUMS].iter().any(|words| words.contains(&word.as_str()))
        || word.is_empty() && text.starts_with('*')
}

pub(super) fn has_word(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric());
    is_word(text) || words.any(is_word)
}

/// A quick test of a row's first cell, which every label that needs no sums passes.
#[inline(always)]
pub(in crate::source::file::binding) fn may_be_label(text: &[u8]) -> bool {
    let lower = |four: &[u8; 4]| (u32::from_ne_bytes(*four) | 0x2020_2020).to_ne_bytes();
    let start = text.first_chunk().map(lower);
    let end = text.last_chunk().map(lower);
    matches!(start.as_ref(), Some(b"tota" | b"gran" | b"gesa" | [b's', b'u', ..]))
        || text.eq_ignore_ascii_case(b"sum")
        || matches!(
            end.as_ref(),
            Some(b"otal" | b"taal" | b"tale" | b"sult" | b"bnis" | b"umme" | b" sum")
        )
}

/// What a row's label shows, where its other cells are only numbers. From the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    None,
    /// It starts or ends with a word for totals, as a company's name may too.
    Possible,
    /// Its place or its gaps are those of totals as well.
    Likely,
    Sure,
}

impl<R: RawRows> BoundRows<R> {
    pub(super) fn label(&self) -> Result<Label> {
        let label = self.raw.cells().find_map(|cell| match cell {
            RawCell::Text(text) if text.trim_start().starts_with(char::is_alphabetic) => Some(text),
            _ => None,
        });
        let label = trim(label.unwrap_or("")).trim_end_matches([':', ' ']);
        let ends = [label.split(' ').next(), label.rsplit(' ').next()];
        let names_group =
            ends.into_iter().flatten().any(|end| is_one_of(end, &["total", "subtotal"]));
        let (is_sure, is_likely) = (is_one_of(label, SURE), is_one_of(label, LIKELY));
        let ends_group = self.ends_group();
        if !(is_sure || ends_group || is_likely || names_group) || !self.has_only_figures() {
            return Ok(Label::None);
        }
        // `Total` and `Total Wine` are companies too, but a company's row has its other text.
        let mut texts = self.columns.iter().filter(|c| c.kind == Kind::Text && !c.is_optional);
        let lacks_text = texts.any(|c| c.place < self.width && self.raw.cell(c.place).is_blank());
        Ok(match () {
            () if is_sure => Label::Sure,
            () if ends_group || lacks_text || is_likely && self.is_last()? => Label::Likely,
            () => Label::Possible,
        })
    }

    /// What tells the subtotal `UK Total` from the product `Colgate Total`: it follows `UK`.
    fn ends_group(&self) -> bool {
        self.raw.cells().zip(&self.totals.profile.last).any(|(cell, above)| {
            let RawCell::Text(label) = cell else { return false };
            let (label, name) = (trim(label).trim_end_matches(':'), trim(above));
            let after = label.strip_prefix(name).and_then(|rest| rest.strip_prefix(' '));
            let before = label.strip_suffix(name).and_then(|rest| rest.strip_suffix(' '));
            [after, before].into_iter().flatten().any(|word| is_one_of(word, BESIDE_NAME))
        })
    }

    /// Whether all but one cell are numbers, blanks or dashes.
    fn has_only_figures(&self) -> bool {
        let is_figure = |cell: &RawCell<'_>| match cell {
            RawCell::Text(text) => {
                is_empty(*cell) || Written::parse(text).is_some_and(|n| n.is_number())
            }
            cell => !matches!(cell, RawCell::Typed(_)),
        };
        self.raw.cells().filter(|cell| !is_figure(cell)).count() == 1
    }
}

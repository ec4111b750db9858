//! Noticing the rows of totals in a file that was made for people. They would be added twice.

use super::{Table, convention::Family};
use crate::{
    error::Result,
    source::file::{
        grid::{Cell, Grid},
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

/// What a spreadsheet puts before or after a group's name, to label its subtotal.
const BESIDE_NAME: &[&str] =
    &["total", "subtotal", "totaal", "totale", "result", "ergebnis", "sum", "summe"];

/// How many rows at the top are each compared with the one before.
const WATCHED: u64 = 200;

/// What tells the subtotal `UK Total` from the product `Colgate Total`: it follows rows of `UK`.
#[derive(Default)]
pub(super) struct Groups {
    /// The last row of data that was watched. Until a subtotal comes, it is of the first group.
    row: Vec<String>,
    have_subtotals: bool,
}

/// Labels that may also be a name.
#[rustfmt::skip]
const LIKELY: &[&str] = &[
    "total", "totals", "sum", "summe", "gesamt", "gesamtsumme", "totaal", "totale", "totalt",
    "total général", "total general",
];

/// A quick test of a row's first cell, which every label passes.
#[inline]
pub(super) fn may_be_label(text: &[u8]) -> bool {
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

impl<G: Grid> Table<G> {
    /// Notes the row if it `is_data`. Says whether the next must be seen too, which costs time.
    pub(super) fn watch_groups(&mut self, is_data: bool) -> bool {
        let is_watching = G::IS_FREE_FORM && (self.count < WATCHED || self.groups.have_subtotals);
        if is_watching && is_data {
            self.groups.row = self.grid.cells().map(|cell| cell.to_string()).collect();
        }
        is_watching
    }

    /// Whether a cell is the one above it with a word such as `Total`.
    fn ends_group(&self) -> bool {
        self.grid.cells().zip(&self.groups.row).any(|(cell, above)| {
            let Cell::Text(label) = cell else { return false };
            let (label, name) = (trim(label).trim_end_matches(':'), trim(above));
            let after = label.strip_prefix(name).and_then(|rest| rest.strip_prefix(' '));
            let before = label.strip_suffix(name).and_then(|rest| rest.strip_suffix(' '));
            [after, before].into_iter().flatten().any(|word| is_one_of(word, BESIDE_NAME))
        })
    }

    /// Objects to a row that has a label such as `Total` and otherwise only numbers.
    pub(super) fn totals_problem(&mut self) -> Result<Option<&'static str>> {
        if !G::IS_FREE_FORM || self.options.skip_footer == Some(0) || self.count == 1 {
            return Ok(None);
        }
        let label = self.grid.cells().find_map(|cell| match cell {
            Cell::Text(text) if text.trim_start().starts_with(char::is_alphabetic) => Some(text),
            _ => None,
        });
        let label = trim(label.unwrap_or("")).trim_end_matches([':', ' ']);
        let ends = [label.split(' ').next(), label.rsplit(' ').next()];
        let names_group =
            ends.into_iter().flatten().any(|end| is_one_of(end, &["total", "subtotal"]));
        let ends_group = self.ends_group();
        let (is_sure, is_likely) = (ends_group || is_one_of(label, SURE), is_one_of(label, LIKELY));
        if !(is_sure || is_likely || names_group) || !self.has_only_figures() {
            return Ok(None);
        }
        self.groups.have_subtotals |= ends_group;
        // `Total` and `Total Wine` are companies too, but a company's row has its other text.
        let mut texts = self.columns.iter().filter(|c| c.kind == Kind::Text && !c.is_optional);
        let lacks_text = texts.any(|c| c.place < self.width && self.grid.cell(c.place).is_blank());
        let is_last = self.options.skip_footer.is_none()
            && matches!(self.grid.fork()?.advance_past_blanks(), Ok(false));
        Ok(if is_last && (is_sure || is_likely || lacks_text) {
            Some(
                "the last row looks like totals, which would be counted twice; leave it out with \
                 `.skip_footer(1)` or `--skip-footer 1`, or read it as data with `--skip-footer 0`",
            )
        } else {
            (is_sure || lacks_text).then_some(
                "the row looks like a subtotal, which would be counted twice; leave such rows out \
                 with `.skip_bad_rows()` or `--skip-bad-rows`, or read them as data with \
                 `.skip_footer(0)` or `--skip-footer 0`",
            )
        })
    }

    /// Whether all but one cell are numbers or blank, in a table whose numbers are read.
    fn has_only_figures(&self) -> bool {
        let is_figure = |cell: &Cell<'_>| match cell {
            Cell::Text(text) => {
                cell.is_blank() || Written::parse(text).is_some_and(|n| n.is_number())
            }
            cell => !matches!(cell, Cell::Typed(_)),
        };
        self.columns.iter().any(|column| Family::of(column.kind) == Some(Family::Number))
            && self.grid.cells().filter(|cell| !is_figure(cell)).count() == 1
    }
}

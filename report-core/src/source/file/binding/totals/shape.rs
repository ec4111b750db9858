//! How far a row's cells, other than its figures, are from those of the records above it.

use super::{BoundRows, labels};
use crate::{
    source::file::{
        options::DecimalMark,
        raw::{RawCell, RawRows},
        spelling::{date, is_null, number, trim},
    },
    value::{Kind, decimal},
};
use std::{collections::HashMap, fmt::Write};

/// From the most to the least like totals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowShape {
    /// Mostly empty, with a word for totals: `Account Total,,150`.
    Labelled,
    /// Empty, or with a label where records have no text: `,,150`.
    Empty,
    /// A cell is just a word for totals: `Total,150`.
    Word,
    /// Mostly empty: `North,,150`.
    Sparse,
    /// A cell has a word for totals among others: `Total Fitness,150`.
    Phrase,
    /// One text, which may as well be a label in any language: `North,150`.
    Name,
    /// The table has nothing but figures.
    Figures,
    /// Several texts, but no date or code: `All,All,150`.
    Texts,
    Record,
}

/// What the first rows of data were like.
#[derive(Default)]
pub(super) struct RecordProfile {
    /// The last of them. Until a subtotal comes, it is of the first group.
    pub last: Vec<String>,
    /// The count of those with figures, and what each column held in them.
    count: u64,
    columns: Vec<ColumnUsage>,
}

#[derive(Clone, Copy, Default)]
struct ColumnUsage {
    filled: u64,
    has_text: bool,
}

impl RecordProfile {
    pub fn add(&mut self, raw: &impl RawRows, has_figures: bool) {
        self.last.resize_with(raw.width(), String::new);
        self.columns.resize(self.columns.len().max(raw.width()), ColumnUsage::default());
        self.count += u64::from(has_figures);
        for ((cell, kept), usage) in raw.cells().zip(&mut self.last).zip(&mut self.columns) {
            kept.clear();
            // Writing to a string cannot fail.
            write!(kept, "{cell}").ok();
            if has_figures && !is_empty(cell) {
                usage.filled += 1;
                // The first few settle it, and telling a cell's kind is slow.
                usage.has_text |= usage.filled <= 3 && CellKind::of(cell) == CellKind::Text;
            }
        }
    }

    /// Whether a number has moved from the one above it by just another number of the row.
    ///
    /// Such a running balance is the sum of those above it whenever a third entry repeats the first.
    pub fn is_continued_by(&self, row: &impl RawRows) -> bool {
        [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| {
            let read = |text: &str| {
                let mut scratch = String::new();
                decimal::parse(number::Written::parse(trim(text))?.spelled(mark, &mut scratch)?)
                    .filter(|number| !number.is_zero())
            };
            let numbers: Vec<_> = row.cells().map(|cell| read(&cell.to_string())).collect();
            let filled = || numbers.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)));
            let places: HashMap<_, _> = filled().map(|(at, number)| (number.abs(), at)).collect();
            filled().any(|(at, number)| {
                let step = self.last.get(at).and_then(|above| number.checked_sub(read(above)?));
                step.and_then(|step| places.get(&step.abs())).is_some_and(|other| *other != at)
            })
        })
    }
}

#[derive(PartialEq, Eq)]
enum CellKind {
    Number,
    /// A date, a time or a truth value.
    Value,
    Text,
}

impl CellKind {
    fn of(cell: RawCell<'_>) -> Self {
        let RawCell::Text(text) = cell else {
            return if matches!(cell, RawCell::Typed(_)) { Self::Value } else { Self::Number };
        };
        match trim(text) {
            text if number::Written::parse(text).is_some_and(|n| n.is_number()) => Self::Number,
            text if date::Written::parse(text).is_some() => Self::Value,
            _ => Self::Text,
        }
    }
}

pub(super) fn is_empty(cell: RawCell<'_>) -> bool {
    let RawCell::Text(text) = cell else { return false };
    let text = trim(text);
    text.chars().all(|c| matches!(c, '-' | '=' | '_' | '.')) || is_null(text)
}

impl<R: RawRows> BoundRows<R> {
    pub(super) fn shape(&self, row: &R) -> RowShape {
        let profile = &self.totals.profile;
        // Cells that records fill and this row does not, and cells that repeat the row above.
        let (mut gaps, mut repeats) = (0, 0);
        // A number before the label is a code, and one after it a figure such as an average.
        let (mut texts, mut values, mut codes, mut numbers, mut unread) = (0, 0, 0, 0, 0);
        let (mut has_word, mut has_phrase, mut is_misplaced) = (false, false, false);
        for place in 0..self.width {
            let (cell, usage) = (row.cell(place), profile.columns.get(place).copied());
            let usage = usage.unwrap_or_default();
            if is_empty(cell) {
                gaps += usize::from(usage.filled * 4 > profile.count * 3);
                continue;
            }
            let (cell_kind, text) = (CellKind::of(cell), cell.to_string());
            if cell_kind == CellKind::Number {
                let field = self.columns.iter().find(|column| column.place == place);
                let kind = field.map(|column| column.kind);
                numbers += usize::from(!matches!(kind, Some(Kind::Decimal | Kind::Float)));
                unread += usize::from(matches!(kind, None | Some(Kind::Text)));
            } else if profile.last.get(place).is_some_and(|above| trim(above) == trim(&text)) {
                repeats += 1;
                values += usize::from(cell_kind == CellKind::Value);
            } else if cell_kind == CellKind::Value {
                values += 1;
            } else {
                codes = if texts == 0 { numbers } else { codes };
                texts += 1;
                has_word |= labels::is_word(&text);
                has_phrase |= labels::has_word(&text);
                is_misplaced |= !usage.has_text;
            }
        }
        let others = texts + values + codes;
        let is_sparse = gaps > 0 && gaps + usize::from(has_phrase) >= others;
        match () {
            () if is_sparse && has_phrase => RowShape::Labelled,
            () if is_sparse && (others + repeats == 0 || others == 1 && is_misplaced) => {
                RowShape::Empty
            }
            () if has_word => RowShape::Word,
            () if is_sparse || is_misplaced && gaps > 0 => RowShape::Sparse,
            () if has_phrase => RowShape::Phrase,
            () if values + codes > 0 => RowShape::Record,
            () if texts == 1 && repeats == 0 => RowShape::Name,
            () if texts > 0 => RowShape::Texts,
            () if repeats + unread == 0 => RowShape::Figures,
            () => RowShape::Record,
        }
    }
}

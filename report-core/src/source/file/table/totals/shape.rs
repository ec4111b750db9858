//! How far a row's cells, other than its figures, are from those of the records above it.

use super::{Table, labels};
use crate::{
    source::file::{
        grid::{Cell, Grid},
        options::DecimalMark,
        spelling::{date, is_null, number, trim},
    },
    value::{Kind, decimal},
};
use std::{collections::HashMap, fmt::Write};

/// From the most to the least like totals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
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

/// What the watched rows of data were like.
#[derive(Default)]
pub(super) struct Records {
    /// The last of them. Until a subtotal comes, it is of the first group.
    pub last: Vec<String>,
    /// The count of those with figures, and what each column held in them.
    count: u64,
    columns: Vec<Usage>,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    filled: u64,
    has_text: bool,
}

impl Records {
    pub fn add(&mut self, grid: &impl Grid, has_figures: bool) {
        self.last.resize_with(grid.width(), String::new);
        self.columns.resize(self.columns.len().max(grid.width()), Usage::default());
        self.count += u64::from(has_figures);
        for ((cell, kept), usage) in grid.cells().zip(&mut self.last).zip(&mut self.columns) {
            kept.clear();
            // Writing to a string cannot fail.
            write!(kept, "{cell}").ok();
            if has_figures && !is_empty(cell) {
                usage.filled += 1;
                // The first few settle it, and telling a cell's sort is slow.
                usage.has_text |= usage.filled <= 3 && Sort::of(cell) == Sort::Text;
            }
        }
    }

    /// Whether a number has moved from the one above it by just another number of the row.
    ///
    /// Such a running balance is the sum of those above it whenever a third entry repeats the first.
    pub fn is_continued_by(&self, row: &impl Grid) -> bool {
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
enum Sort {
    Number,
    /// A date, a time or a truth value.
    Value,
    Text,
}

impl Sort {
    fn of(cell: Cell<'_>) -> Self {
        let Cell::Text(text) = cell else {
            return if matches!(cell, Cell::Typed(_)) { Self::Value } else { Self::Number };
        };
        match trim(text) {
            text if number::Written::parse(text).is_some_and(|n| n.is_number()) => Self::Number,
            text if date::Written::parse(text).is_some() => Self::Value,
            _ => Self::Text,
        }
    }
}

pub(super) fn is_empty(cell: Cell<'_>) -> bool {
    let Cell::Text(text) = cell else { return false };
    let text = trim(text);
    text.chars().all(|c| matches!(c, '-' | '=' | '_' | '.')) || is_null(text)
}

impl<G: Grid> Table<G> {
    pub(super) fn shape(&self, row: &G) -> Shape {
        let records = &self.totals.records;
        // Cells that records fill and this row does not, and cells that repeat the row above.
        let (mut gaps, mut repeats) = (0, 0);
        // A number before the label is a code, and one after it a figure such as an average.
        let (mut texts, mut values, mut codes, mut numbers, mut unread) = (0, 0, 0, 0, 0);
        let (mut has_word, mut has_phrase, mut is_misplaced) = (false, false, false);
        for place in 0..self.width {
            let (cell, usage) = (row.cell(place), records.columns.get(place).copied());
            let usage = usage.unwrap_or_default();
            if is_empty(cell) {
                gaps += usize::from(usage.filled * 4 > records.count * 3);
                continue;
            }
            let (sort, text) = (Sort::of(cell), cell.to_string());
            if sort == Sort::Number {
                let field = self.columns.iter().find(|column| column.place == place);
                let kind = field.map(|column| column.kind);
                numbers += usize::from(!matches!(kind, Some(Kind::Decimal | Kind::Float)));
                unread += usize::from(matches!(kind, None | Some(Kind::Text)));
            } else if records.last.get(place).is_some_and(|above| trim(above) == trim(&text)) {
                repeats += 1;
                values += usize::from(sort == Sort::Value);
            } else if sort == Sort::Value {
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
            () if is_sparse && has_phrase => Shape::Labelled,
            () if is_sparse && (others + repeats == 0 || others == 1 && is_misplaced) => {
                Shape::Empty
            }
            () if has_word => Shape::Word,
            () if is_sparse || is_misplaced && gaps > 0 => Shape::Sparse,
            () if has_phrase => Shape::Phrase,
            () if values + codes > 0 => Shape::Record,
            () if texts == 1 && repeats == 0 => Shape::Name,
            () if texts > 0 => Shape::Texts,
            () if repeats + unread == 0 => Shape::Figures,
            () => Shape::Record,
        }
    }
}

//! Columns, as declared and as measured.

use super::{Band, ImageStore, LineKind, Place, Role, StoredLine};
use crate::{
    style::{Align, Style},
    totals::{AcrossKey, Totals},
    value::{Locale, Mask},
};
use itertools::Itertools;
use rust_decimal::prelude::ToPrimitive;
use std::ops::{Range, RangeInclusive};

/// A column of a report, by its place in the list from 0, as in `Self::NET`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnId(pub(crate) usize);

impl ColumnId {
    /// For a report written by hand. `report!` makes a constant for each column.
    pub const fn new(number: usize) -> Self {
        Self(number)
    }
}

/// A column as a report declares it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// The column's name in CSV output.
    pub name: &'static str,
    /// The caption.
    pub title: String,
    /// In characters. Left out, it comes from the first rows.
    pub width: Option<usize>,
    /// Left out, numbers stand at the right and all else at the left.
    pub align: Option<Align>,
    /// How the values are printed.
    pub mask: Option<Mask>,
    /// Whether long text ends with `…` instead of wrapping.
    pub clip: bool,
    /// Whether a value that repeats the row before is left blank.
    pub hide_repeats: bool,
    /// `false` leaves the column out of every format. Its total is still computed.
    pub show: bool,
    /// A caption above its own, which it shares with neighbours that have the same.
    pub under: Option<String>,
    /// The column's total, by the number that [`Totals::value`](crate::Totals::value) knows.
    pub total: Option<usize>,
    /// For a total that is not in its column's unit, such as a count.
    pub(crate) total_mask: Option<Mask>,
    /// Whether its figures have bars, and the value that fills one if the report has chosen that.
    #[doc(hidden)]
    pub bar: Option<Option<f64>>,
    /// The style of its values and totals, if that is the same on every row.
    #[doc(hidden)]
    pub style: Style,
    /// Whether the compiler could not check the mask against the values' type.
    #[doc(hidden)]
    pub is_mask_unchecked: bool,
    /// Whether a spreadsheet may give the total as a formula.
    pub(crate) is_sum: bool,
}

impl Column {
    /// A column whose title comes from its name: `Unit price` for `unit_price`.
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            title: report_grammar::title_of(name),
            width: None,
            align: None,
            mask: None,
            clip: false,
            hide_repeats: false,
            show: true,
            under: None,
            bar: None,
            total: None,
            total_mask: None,
            style: Style::new(),
            is_mask_unchecked: false,
            is_sum: false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct GridColumn {
    pub declared: Column,
    /// In characters from the line's start.
    pub start: usize,
    pub width: usize,
    pub align: Align,
    /// The declared column that it shows. `None` for the stub.
    pub source: Option<usize>,
    /// In a cross-tab, the key whose rows it has.
    pub key: Option<AcrossKey>,
    /// The value that fills its bars, or zero if it has none.
    pub full_bar: f64,
}

impl GridColumn {
    fn new(declared: Column, source: Option<usize>) -> Self {
        Self { declared, start: 0, width: 0, align: Align::Left, source, key: None, full_bar: 0.0 }
    }

    /// The totals that it prints of a scope's. `None` where its key has no rows there.
    #[inline]
    pub fn part_of<'a, T: Totals>(&self, totals: &'a T) -> Option<&'a T> {
        self.key.as_ref().map_or(Some(totals), |key| totals.across()?.parts().get(key))
    }

    #[inline]
    pub fn mask(&self, line: LineKind) -> Option<&Mask> {
        let own = self.declared.total_mask.as_ref().filter(|_| line == LineKind::Totals);
        own.or(self.declared.mask.as_ref())
    }
}

/// The columns of one report. Their widths are fixed before any writer sees a band of theirs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub columns: Vec<GridColumn>,
    /// Whether the first column was added to hold labels, because the first declared one has a
    /// total. It has no name, no title and no data.
    pub has_stub: bool,
    /// How many columns the report declares, shown or not.
    pub declared_count: usize,
    /// The level of the lines that have bars: that of a summary, or 0 for the rows.
    pub bar_level: usize,
    /// Outermost first.
    pub breaks: Vec<GridBreak>,
    /// Where the first column starts, to leave the groups' headers standing out at its left.
    pub indent: usize,
    /// The width of the report's lines in characters, which right-aligned text keeps to.
    pub width: usize,
    /// Whether the report declared that width, so that free text wraps at it in text output.
    pub wraps: bool,
    /// Where the values of pairs start, in a grid that layout has made for them.
    pub value_start: usize,
    pub measured: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GridBreak {
    pub name: &'static str,
    /// Whether a column that has the break's name also has its values.
    pub matches_column: bool,
}

impl Grid {
    /// The blanks between two columns.
    pub const GAP: usize = 2;
    /// The characters at the left of a column that its bars take.
    pub const BAR: usize = 12;
    /// The indent of each break level.
    pub const STEP: usize = 2;

    pub fn new(declared: Vec<Column>, breaks: Vec<GridBreak>, width: Option<usize>) -> Self {
        let has_stub =
            declared.iter().find(|column| column.show).is_some_and(|first| first.total.is_some());
        let declared_count = declared.len();
        let shown = declared.into_iter().enumerate().filter(|(_, column)| column.show);
        let stub = has_stub.then(|| GridColumn::new(Column::new(""), None));
        let columns = stub
            .into_iter()
            .chain(shown.map(|(source, column)| GridColumn::new(column, Some(source))))
            .collect();
        let (wraps, width) = (width.is_some(), width.unwrap_or(0));
        Self { columns, has_stub, declared_count, breaks, width, wraps, ..Self::default() }
    }

    /// The grid of free text that wraps at this width.
    pub fn of_free_text(width: usize, value_start: usize) -> Self {
        Self { width, value_start, wraps: true, ..Self::default() }
    }

    /// The line's figures that have bars, each as its index in the band, its column and its value.
    pub fn bars_of(
        &self,
        band: &Band,
        line: &StoredLine,
    ) -> impl Iterator<Item = (usize, usize, f64)> {
        let has_bars = match line.kind {
            LineKind::Detail => band.role == Role::Body,
            LineKind::Totals => band.role == Role::SubTotal && band.level == self.bar_level,
            _ => false,
        };
        line.cells.range().filter(move |_| has_bars).filter_map(|index| {
            let Place::Columns { first, .. } = band.cells[index].place else { return None };
            self.columns.get(usize::from(first))?.declared.bar?;
            Some((
                index,
                first.into(),
                band.value(band.cells[index].content).as_decimal()?.to_f64()?,
            ))
        })
    }

    /// Repeats some declared columns for each key. One alone takes the key's label as its caption,
    /// and several stand under it.
    pub fn repeat_across(
        &mut self,
        declared: Range<usize>,
        keys: &[(AcrossKey, String)],
        title: Option<&String>,
    ) {
        let Some(shown) = self.shown(declared.start..=declared.end - 1) else { return };
        let measures = self.columns[shown.clone()].to_vec();
        let repeated = keys.iter().cartesian_product(&measures).map(|((key, label), measure)| {
            let mut column = GridColumn { key: Some(key.clone()), ..measure.clone() };
            if measures.len() == 1 {
                column.declared.title.clone_from(label);
                column.declared.under = title.cloned().or(column.declared.under);
            } else {
                column.declared.under = Some(label.clone());
            }
            column
        });
        self.columns.splice(shown, repeated);
    }

    /// The grid's columns for some declared ones. `None` if the report has no such columns.
    pub fn shown(&self, declared: RangeInclusive<usize>) -> Option<Range<usize>> {
        let is_wanted =
            |column: &GridColumn| column.source.is_some_and(|source| declared.contains(&source));
        let found = self.columns.iter().positions(is_wanted).minmax().into_option();
        (!declared.is_empty() && *declared.end() < self.declared_count)
            .then(|| found.map_or(0..0, |(first, last)| first..last + 1))
    }
}

/// Indexes [`Catalog::grids`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GridId(pub u32);

impl GridId {
    /// The outermost report's.
    pub const MAIN: Self = Self(0);

    #[inline]
    pub fn is_main(self) -> bool {
        self == Self::MAIN
    }
}

/// What the bands of one run refer to. Entries are added as they are met, and never removed.
#[derive(Default)]
pub(crate) struct Catalog {
    pub locale: Locale,
    pub grids: Vec<Grid>,
    pub masks: Vec<Mask>,
    pub images: ImageStore,
}

impl Catalog {
    #[inline]
    pub fn grid(&self, id: GridId) -> &Grid {
        &self.grids[id.0 as usize]
    }

    /// Every run of one child report gets the same grid, and so the same widths.
    pub fn add_grid(&mut self, grid: Grid) -> GridId {
        fn identity(column: &GridColumn) -> (&Column, Option<usize>, &Option<AcrossKey>) {
            (&column.declared, column.source, &column.key)
        }
        let same = |known: &Grid| {
            (&known.breaks, known.declared_count, known.bar_level)
                == (&grid.breaks, grid.declared_count, grid.bar_level)
                && known.columns.iter().map(identity).eq(grid.columns.iter().map(identity))
        };
        // The first is the outermost report's alone. A child whose titles vary adds one each run.
        let mut recent = self.grids.iter().enumerate().skip(1).rev().take(256);
        let known = recent.find(|(_, grid)| same(grid)).map(|(id, _)| id);
        GridId(known.unwrap_or_else(|| {
            self.grids.push(grid);
            self.grids.len() - 1
        }) as u32)
    }
}

/// The place of `item` in `list`, where it is added if it is new.
pub(super) fn intern<T: Clone + PartialEq>(list: &mut Vec<T>, item: &T) -> u32 {
    list.iter().position(|known| known == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    }) as u32
}

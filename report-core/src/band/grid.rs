//! Columns, as declared and as measured.

use super::{ImageStore, LineKind};
use crate::{
    style::{Align, Style},
    value::{Locale, Mask},
};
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
}

impl GridColumn {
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
    /// For each declared column, how many of the grid's come before it, and then their count.
    before: Vec<u16>,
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
    /// The indent of each break level.
    pub const STEP: usize = 2;

    pub fn new(declared: Vec<Column>, breaks: Vec<GridBreak>, width: Option<usize>) -> Self {
        let has_stub =
            declared.iter().find(|column| column.show).is_some_and(|first| first.total.is_some());
        let mut before = vec![u16::from(has_stub)];
        for column in &declared {
            before.push(before[before.len() - 1] + u16::from(column.show));
        }
        let declared = declared.into_iter().filter(|column| column.show);
        let columns = (has_stub.then(|| Column::new("")).into_iter().chain(declared))
            .map(|declared| GridColumn { declared, start: 0, width: 0, align: Align::Left })
            .collect();
        let (wraps, width) = (width.is_some(), width.unwrap_or(0));
        Self {
            columns,
            has_stub,
            before,
            breaks,
            indent: 0,
            width,
            wraps,
            value_start: 0,
            measured: false,
        }
    }

    /// The grid of free text that wraps at this width.
    pub fn of_free_text(width: usize, value_start: usize) -> Self {
        Self { width, value_start, wraps: true, ..Self::default() }
    }

    /// How many columns the report declares, shown or not.
    pub fn declared_count(&self) -> usize {
        self.before.len().saturating_sub(1)
    }

    /// The grid's columns for some declared ones. `None` if the report has no such columns.
    pub fn shown(&self, declared: RangeInclusive<usize>) -> Option<Range<usize>> {
        let (start, end) = (
            *self.before.get(*declared.start())?,
            *self.before.get(declared.end().checked_add(1)?)?,
        );
        (!declared.is_empty()).then_some(start.into()..end.into())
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
        let same = |known: &Grid| {
            let columns = known.columns.iter().map(|column| &column.declared);
            (&known.breaks, &known.before) == (&grid.breaks, &grid.before)
                && columns.eq(grid.columns.iter().map(|c| &c.declared))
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

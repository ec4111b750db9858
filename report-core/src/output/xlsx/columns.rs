//! The sheet's columns, and which of them each cell of a line takes.

use crate::{
    band::{Band, Catalog, Cell, Grid, GridId, Place},
    layout::cell_box,
    resolve::{ResolvedLine, child_inset},
    style::Align,
};
use std::{collections::BTreeSet, ops::Range};

#[derive(Default)]
pub(super) struct Columns {
    /// Where each starts, in the characters of text output.
    starts: Vec<usize>,
    /// In characters. They grow until every number fits.
    pub widths: Vec<usize>,
    /// Whether they are the report's own columns, rather than cut to fit its pictures.
    are_declared: bool,
}

/// What a spreadsheet allows.
const MOST: usize = 16_384;
const WIDEST: usize = 250;

impl Columns {
    /// The sheet's columns are fixed by the first call. Child reports only add and widen.
    pub fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) {
        let Some(outer) = catalog.grids.first() else { return };
        if self.starts.is_empty() {
            self.are_declared = !outer.columns.is_empty();
            if self.are_declared {
                self.starts = outer.columns.iter().map(|column| column.start).collect();
                self.starts[0] = 0;
            } else {
                self.cut(outer, sample, catalog);
            }
        }
        for (id, grid) in
            (0..).zip(&catalog.grids).filter(|(_, grid)| self.are_declared && grid.measured)
        {
            self.widths.resize(self.widths.len().max(grid.columns.len()), 0);
            for (index, (width, column)) in self.widths.iter_mut().zip(&grid.columns).enumerate() {
                let indent =
                    if index == 0 { child_inset(GridId(id), catalog) + grid.indent } else { 0 };
                *width = (*width).max(column.width + indent + Grid::GAP).min(WIDEST);
            }
        }
        self.widths.resize(self.widths.len().clamp(1, MOST), 10);
    }

    /// Starts a column wherever a window or a child report's column does.
    fn cut(&mut self, outer: &Grid, sample: &[Box<Band>], catalog: &Catalog) {
        let mut edges = BTreeSet::from([0]);
        let mut width = outer.width;
        let mut note = |start: usize, length: usize, align| {
            edges.insert(start);
            edges.extend((align != Align::Left).then_some(start + length));
            width = width.max(start + length);
        };
        for column in catalog.grids.iter().flat_map(|grid| &grid.columns) {
            note(column.start, column.width, column.align);
        }
        let cells = || sample.iter().flat_map(|band| &band.cells);
        for cell in cells() {
            if let Place::Window { start, width, align } = cell.place {
                note(start.into(), width.into(), align);
            }
        }
        let width = width.max(40);
        if edges.len() == 1 && cells().any(|cell| cell.place == Place::Center) {
            edges.extend([width / 3, width * 2 / 3]);
        } else if edges.len() == 1 {
            edges.insert(width * 3 / 4);
        }
        self.starts = edges.into_iter().filter(|edge| *edge < width).collect();
        let ends = self.starts.iter().skip(1).chain([&width]);
        self.widths =
            self.starts.iter().zip(ends).map(|(start, end)| (end - start).min(WIDEST)).collect();
    }

    pub fn count(&self) -> usize {
        self.widths.len()
    }

    pub fn width(&self, columns: &Range<usize>) -> usize {
        self.widths[columns.clone()].iter().sum()
    }

    /// A number that is too wide for its cell would show as `###`.
    pub fn make_room(&mut self, columns: &Range<usize>, characters: usize) {
        let lacking = characters.saturating_sub(self.width(columns));
        self.widths[columns.start] = (self.widths[columns.start] + lacking).min(WIDEST);
    }

    /// The columns that a cell in a column or a window asks for.
    fn bounded(&self, line: &ResolvedLine<'_>, cell: &Cell) -> Option<Range<usize>> {
        let characters = match cell.place {
            Place::Columns { first, last } if self.are_declared => {
                let end = (usize::from(last) + 1).min(self.count());
                return Some(usize::from(first).min(end - 1)..end);
            }
            Place::Left | Place::Center | Place::Right => return None,
            _ => cell_box(line, cell, None, line.grid).outer,
        };
        let characters = characters.start.characters()..characters.end.characters();
        let holding = |at: usize| {
            self.starts.partition_point(|start| *start <= at).clamp(1, self.count()) - 1
        };
        let first = holding(characters.start);
        Some(first..holding(characters.end.saturating_sub(1)).max(first) + 1)
    }

    /// The columns of the first of `cells`, from `free` on. `None` if the row has none left.
    pub fn place(
        &self,
        line: &ResolvedLine<'_>,
        cells: &[Cell],
        free: usize,
    ) -> Option<Range<usize>> {
        let count = self.count();
        let start_of = |cell: &Cell| match (self.bounded(line, cell), cell.place) {
            (Some(columns), _) => columns.start,
            (None, Place::Center) => count / 3,
            (None, Place::Right) => count - 1,
            (None, _) => 0,
        };
        let (cell, next) = (cells.first()?, cells.get(1));
        let wanted = match cell.place {
            Place::Center if free == 0 && next.is_none() => 0..count,
            Place::Right if free == 0 => 0..count,
            _ => self.bounded(line, cell).unwrap_or(start_of(cell)..count),
        };
        let is_declared = self.are_declared && matches!(cell.place, Place::Columns { .. });
        let start = wanted.start.max(free);
        // A column's value never moves to another column, since it is added up there.
        if start >= count || is_declared && start > wanted.start {
            return None;
        }
        Some(start..wanted.end.min(next.map_or(count, start_of)).max(start + 1))
    }
}

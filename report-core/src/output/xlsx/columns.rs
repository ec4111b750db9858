//! The sheet's columns, and which of them each cell of a line takes.
//!
//! A child report's table stands to the right of those that are open around it, so that no figure
//! is under another table's caption.

use crate::{
    band::{Band, Catalog, Cell, Grid, GridId, Place},
    layout::cell_box,
    resolve::ResolvedLine,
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
    /// How many of them the outermost report has.
    own: usize,
    /// The open child reports, outermost first, each with its columns if it has any of its own.
    children: Vec<(GridId, Option<Range<usize>>)>,
    /// Those of the block in hand, if it stands beside others.
    pub of_block: Option<Range<usize>>,
}

/// Whether a child report may stand in the outermost report's columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OutermostColumns {
    Taken,
    /// No caption of theirs stays in view, and they are captioned again before their next figure.
    Free,
}

/// What a spreadsheet allows.
const MOST: usize = 16_384;
const WIDEST: usize = 250;

impl Columns {
    /// The outermost report's columns are fixed by the first call.
    pub fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        let Some(outer) = catalog.grids.first().filter(|_| self.starts.is_empty()) else { return };
        self.are_declared = !outer.columns.is_empty();
        if self.are_declared {
            self.starts = outer.columns.iter().map(|column| column.start).collect();
            self.starts[0] = 0;
            self.widen(0, outer);
        } else {
            self.cut(outer, sample, catalog);
        }
        self.widths.resize(self.widths.len().clamp(1, MOST), 10);
        self.own = self.widths.len();
    }

    /// Makes room for a grid from this column on. Returns the columns that it takes.
    fn widen(&mut self, first: usize, grid: &Grid) -> Range<usize> {
        let columns = first.min(MOST - 1)..(first + grid.columns.len()).min(MOST);
        self.widths.resize(self.widths.len().max(columns.end), 0);
        for (index, (width, column)) in
            self.widths[columns.clone()].iter_mut().zip(&grid.columns).enumerate()
        {
            let indent = if index == 0 { grid.indent } else { 0 };
            *width = (*width).max(column.width + indent + Grid::GAP).min(WIDEST);
        }
        columns
    }

    pub fn open_child(&mut self, id: GridId, catalog: &Catalog, outermost: OutermostColumns) {
        let has_columns = |id: &GridId| !catalog.grid(*id).columns.is_empty();
        let parent = self.children.iter().rfind(|(id, _)| has_columns(id));
        let first = match parent {
            _ if !has_columns(&id) => None,
            Some((_, columns)) => Some(columns.as_ref().map_or(self.own, |columns| columns.end)),
            None if self.are_declared => {
                Some(if outermost == OutermostColumns::Free { 0 } else { self.own })
            }
            // The sheet's columns were cut to fit it.
            None => None,
        };
        let columns = first.map(|first| self.widen(first, catalog.grid(id)));
        self.children.push((id, columns));
    }

    pub fn close_child(&mut self) {
        self.children.pop();
    }

    /// The columns of the innermost open table, if they are its own one for one.
    fn declared(&self, line: &ResolvedLine<'_>) -> Option<Range<usize>> {
        match self.children.last() {
            Some((id, columns)) if *id == line.band.grid => columns.clone(),
            _ => self.are_declared.then_some(0..self.own),
        }
    }

    /// The columns that the line runs across.
    pub fn across(&self, line: &ResolvedLine<'_>) -> Range<usize> {
        self.of_block.clone().or_else(|| self.declared(line)).unwrap_or(0..self.own)
    }

    /// Starts a column wherever a window or a child report's column does.
    fn cut(&mut self, outer: &Grid, sample: &[&Band], catalog: &Catalog) {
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
        if edges.len() == 1 && cells().any(|cell| matches!(cell.place, Place::Value(_))) {
            edges.extend([width / 4, width * 3 / 4]);
        } else if edges.len() == 1 && cells().any(|cell| cell.place == Place::Center) {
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

    #[inline]
    pub fn width(&self, columns: &Range<usize>) -> usize {
        self.widths[columns.clone()].iter().sum()
    }

    /// A number that is too wide for its cell would show as `###`.
    #[inline]
    pub fn make_room(&mut self, columns: &Range<usize>, characters: usize) {
        let lacking = characters.saturating_sub(self.width(columns));
        self.widths[columns.start] = (self.widths[columns.start] + lacking).min(WIDEST);
    }

    /// The columns that a cell in a column or a window asks for.
    fn bounded(&self, line: &ResolvedLine<'_>, cell: &Cell) -> Option<Range<usize>> {
        let (across, declared) = (self.across(line), self.declared(line));
        let characters = match cell.place {
            Place::Columns { first, last } if declared.is_some() => {
                let end = (across.start + usize::from(last) + 1).min(across.end);
                return Some((across.start + usize::from(first)).min(end - 1)..end);
            }
            // Figures in a block end its line, and any other value follows its label.
            Place::Value(Align::Right) if line.stored.depth > 0 => {
                return Some(across.end - 1..across.end);
            }
            Place::Value(_) => return Some((across.start + 1).min(across.end - 1)..across.end),
            Place::Left | Place::Center | Place::Right => return None,
            _ => cell_box(line, cell, None, line.grid).outer,
        };
        let characters = characters.start.characters()..characters.end.characters();
        let holding =
            |at: usize| self.starts.partition_point(|start| *start <= at).clamp(1, self.own) - 1;
        let first = holding(characters.start);
        Some(first..holding(characters.end.saturating_sub(1)).max(first) + 1)
    }

    /// Whether each of the cells is in the column of its own number, and they fill the sheet's.
    #[inline]
    pub fn are_one_to_one(&self, cells: &[Cell]) -> bool {
        let are_own = self.are_declared && self.children.is_empty() && self.of_block.is_none();
        are_own
            && cells.len() == self.own
            && cells.iter().enumerate().all(|(column, cell)| cell.place == Place::column(column))
    }

    /// The columns of the first of `cells`, from `free` on. `None` if the row has none left.
    pub fn place(
        &self,
        line: &ResolvedLine<'_>,
        cells: &[Cell],
        free: usize,
    ) -> Option<Range<usize>> {
        let Range { start: first, end: count } = self.across(line);
        let start_of = |cell: &Cell| match (self.bounded(line, cell), cell.place) {
            (Some(columns), _) => columns.start,
            (None, Place::Center) => first + (count - first) / 3,
            (None, Place::Right) => count - 1,
            (None, _) => first,
        };
        let (cell, next) = (cells.first()?, cells.get(1));
        let wanted = match cell.place {
            Place::Center if free == first && next.is_none() => first..count,
            Place::Right if free == first => first..count,
            _ => self.bounded(line, cell).unwrap_or(start_of(cell)..count),
        };
        let is_declared =
            self.declared(line).is_some() && matches!(cell.place, Place::Columns { .. });
        let start = wanted.start.max(free);
        // A column's value never moves to another column, since it is added up there.
        if start >= count || is_declared && start > wanted.start {
            return None;
        }
        Some(start..wanted.end.min(next.map_or(count, start_of)).max(start + 1))
    }
}

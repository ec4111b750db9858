//! Copying a sheet's filled cells to a spool, so that they need not be in memory.
//!
//! A row is one record: its sheet's number, its own, the count of labels that are merged down into
//! it, and then those labels and its cells, with their columns. Sheets may share a spool, and the
//! rows of a table within a table lie between those of the outer one.

use super::{
    Job,
    limits::{CELL_LIMIT, InputSize, Limit, ROW_LIMIT},
    sheet::Sheet,
    unreadable,
    values::is_figure,
};
use crate::{
    error::{Error, Result},
    source::file::grid::{COLUMN_LIMIT, Cell, OwnedCell, Unit},
    spool::{Encoder, Spool},
    value::Value,
};
use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
    sync::Arc,
};

/// Where the sheets of one file are copied to.
pub(super) struct Store {
    spool: Spool,
    input: InputSize,
    sheets: usize,
}

impl Store {
    pub fn new(input: InputSize) -> Self {
        Self { spool: Spool::default(), input, sheets: 0 }
    }

    pub fn start_sheet<'a>(&mut self, job: &'a Job<'a>) -> SheetCopy<'a> {
        self.sheets += 1;
        let start = self.spool.end();
        SheetCopy {
            job,
            copied: Copied { number: self.sheets, records: start..start, columns: BTreeSet::new() },
            rows: 0,
            row: 0,
            cells: Vec::new(),
            size: 0,
            labels: Vec::new(),
        }
    }

    pub fn finish(self) -> Arc<Spool> {
        Arc::new(self.spool)
    }
}

/// A sheet in a spool.
pub(super) struct Copied {
    pub number: usize,
    pub records: Range<u64>,
    /// The columns that have anything in them.
    pub columns: BTreeSet<u32>,
}

/// Where a cell is, counted from 0.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub row: u32,
    pub column: u32,
    /// The last row that the cell is merged down to.
    pub last_row: u32,
}

/// A text or date that is merged downwards.
struct Label {
    place: Place,
    cell: OwnedCell,
}

/// Gathers cells into rows.
pub(super) struct SheetCopy<'a> {
    job: &'a Job<'a>,
    copied: Copied,
    /// The count of rows that were written.
    rows: usize,
    row: u32,
    cells: Vec<(u32, OwnedCell)>,
    /// The bytes of text in `cells`.
    size: usize,
    labels: Vec<Label>,
}

impl SheetCopy<'_> {
    /// Cells must come in the order of their rows.
    pub fn add(&mut self, store: &mut Store, place: Place, cell: OwnedCell) -> Result<()> {
        let Place { row, column, last_row } = place;
        if self.job.cancel.is_cancelled() {
            return Err(Error::other("the run was cancelled"));
        }
        if cell.borrow().is_blank() || u64::from(row) < self.job.options.skip_rows {
            return Ok(());
        }
        if row < self.row || row == self.row && self.cells.len() > COLUMN_LIMIT {
            return Err(unreadable("its cells are out of order or out of range"));
        }
        if row > self.row {
            self.end_row(store, self.row)?;
            self.row = row;
        }
        self.size += size(&cell);
        if column as usize >= COLUMN_LIMIT {
            return Err(self.past(Limit::Columns));
        } else if size(&cell) > CELL_LIMIT {
            return Err(self.past(Limit::Cell));
        } else if self.size > ROW_LIMIT {
            return Err(self.past(Limit::Row));
        }
        // A merged label holds for each of its rows. A merged number must be counted only once.
        if last_row > row
            && matches!(cell, OwnedCell::Value(_))
            && !matches!(cell.borrow(), Cell::Text(text) if is_figure(text))
        {
            self.labels.push(Label { place, cell: cell.clone() });
        }
        self.copied.columns.insert(column);
        self.cells.push((column, cell));
        Ok(())
    }

    /// Cuts the merged regions that are open off after this row.
    pub fn end_merges(&mut self, row: u32) {
        for label in &mut self.labels {
            label.place.last_row = label.place.last_row.min(row);
        }
    }

    /// Writes the cells that were added, as their own row and again as each row up to `last`.
    pub fn end_row(&mut self, store: &mut Store, last: u32) -> Result<()> {
        if self.cells.is_empty() {
            return Ok(());
        }
        self.labels.retain(|label| label.place.last_row >= self.row);
        let above = || self.labels.iter().filter(|label| label.place.row < self.row);
        if self.size + above().map(|label| size(&label.cell)).sum::<usize>() > ROW_LIMIT {
            return Err(self.past(Limit::Row));
        }
        for row in self.row..=last {
            let start = store.spool.end();
            store.spool.push_with(|encoder| {
                encoder.size(self.copied.number);
                encoder.number(row.into());
                encoder.size(above().count());
                above().for_each(|label| encode(label.place.column, &label.cell, encoder));
                self.cells.iter().for_each(|(column, cell)| encode(*column, cell, encoder));
            })?;
            let repeats = (store.spool.end() - start).saturating_mul((last - row).into());
            if store.spool.end().saturating_add(repeats) > store.input.allowance() {
                return Err(self.past(Limit::Growth));
            }
            if self.rows == 0 {
                self.copied.records.start = start;
            }
            self.rows += 1;
        }
        self.copied.records.end = store.spool.end();
        self.cells.clear();
        self.size = 0;
        Ok(())
    }

    pub fn finish(mut self, store: &mut Store) -> Result<Copied> {
        self.end_row(store, self.row)?;
        Ok(self.copied)
    }

    fn past(&self, limit: Limit) -> Error {
        Error::from(limit).at(Unit::Row.position(&self.job.name, u64::from(self.row) + 1))
    }
}

/// Cells that are merged, by the row and column of the first.
pub(super) struct Region {
    pub first: (u32, u32),
    pub last_row: u32,
}

/// Copies one sheet of a format that lists its merged regions apart from its cells.
pub(super) fn copy_sheet(
    cells: impl Iterator<Item = Result<((u32, u32), OwnedCell)>>,
    merged: &[Region],
    top: Option<usize>,
    input: &InputSize,
    job: &Job<'_>,
) -> Result<Sheet> {
    let tall = merged.iter().filter(|region| region.last_row > region.first.0);
    let last_rows: HashMap<_, _> = tall.map(|region| (region.first, region.last_row)).collect();
    let mut store = Store::new(input.clone());
    let mut copy = store.start_sheet(job);
    for cell in cells {
        let ((row, column), cell) = cell?;
        let last_row = last_rows.get(&(row, column)).map_or(row, |last| *last);
        copy.add(&mut store, Place { row, column, last_row }, cell)?;
        if top.is_some_and(|top| copy.rows >= top) {
            break;
        }
    }
    let copied = copy.finish(&mut store)?;
    Ok(Sheet::new(store.finish(), &copied, job))
}

pub(super) fn size(cell: &OwnedCell) -> usize {
    match cell.borrow() {
        Cell::Text(text) | Cell::Number(text) | Cell::Unusable(text) => text.len(),
        Cell::Approximate(_) | Cell::Typed(_) => 0,
    }
}

fn encode(column: u32, cell: &OwnedCell, encoder: &mut Encoder<'_>) {
    encoder.number(column.into());
    encoder.byte(matches!(cell, OwnedCell::Unusable(_)).into());
    match cell {
        OwnedCell::Value(value) => encoder.value(value),
        OwnedCell::Approximate(number) => encoder.value(&Value::Float(*number)),
        OwnedCell::Number(text) | OwnedCell::Unusable(text) => {
            encoder.value(&Value::Text(text.into()));
        }
    }
}

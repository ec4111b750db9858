//! Writing a sheet's filled cells to a spool, so that they need not be in memory.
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
    source::file::raw::{COLUMN_LIMIT, OwnedCell, RawCell, Unit},
    spool::{Encoder, Spool},
    value::Value,
};
use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
    sync::Arc,
};

/// Where the sheets of one file are written to.
pub(super) struct SheetSpool {
    spool: Spool,
    input: InputSize,
    sheets: usize,
}

impl SheetSpool {
    pub fn new(input: InputSize) -> Self {
        Self { spool: Spool::default(), input, sheets: 0 }
    }

    pub fn start_sheet<'a>(&mut self, job: &'a Job<'a>) -> SheetWriter<'a> {
        self.sheets += 1;
        let start = self.spool.end();
        SheetWriter {
            job,
            spooled: SpooledSheet {
                number: self.sheets,
                records: start..start,
                columns: BTreeSet::new(),
            },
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
pub(super) struct SpooledSheet {
    pub number: usize,
    pub records: Range<u64>,
    /// The columns that have anything in them.
    pub columns: BTreeSet<u32>,
}

/// Where a cell is, counted from 0.
#[derive(Clone, Copy)]
pub(super) struct CellPosition {
    pub row: u32,
    pub column: u32,
    /// The last row that the cell is merged down to.
    pub last_row: u32,
}

/// A text or date that is merged downwards.
struct MergedLabel {
    position: CellPosition,
    cell: OwnedCell,
}

/// Gathers cells into rows.
pub(super) struct SheetWriter<'a> {
    job: &'a Job<'a>,
    spooled: SpooledSheet,
    /// The count of rows that were written.
    rows: usize,
    row: u32,
    cells: Vec<(u32, OwnedCell)>,
    /// The bytes of text in `cells`.
    size: usize,
    labels: Vec<MergedLabel>,
}

impl SheetWriter<'_> {
    /// Cells must come in the order of their rows.
    pub fn add(
        &mut self,
        store: &mut SheetSpool,
        position: CellPosition,
        cell: OwnedCell,
    ) -> Result<()> {
        let CellPosition { row, column, last_row } = position;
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
            && !matches!(cell.borrow(), RawCell::Text(text) if is_figure(text))
        {
            self.labels.push(MergedLabel { position, cell: cell.clone() });
        }
        self.spooled.columns.insert(column);
        self.cells.push((column, cell));
        Ok(())
    }

    /// Cuts the merged regions that are open off after this row.
    pub fn end_merges(&mut self, row: u32) {
        for label in &mut self.labels {
            label.position.last_row = label.position.last_row.min(row);
        }
    }

    /// Writes the cells that were added, as their own row and again as each row up to `last`.
    pub fn end_row(&mut self, store: &mut SheetSpool, last: u32) -> Result<()> {
        if self.cells.is_empty() {
            return Ok(());
        }
        self.labels.retain(|label| label.position.last_row >= self.row);
        let above = || self.labels.iter().filter(|label| label.position.row < self.row);
        if self.size + above().map(|label| size(&label.cell)).sum::<usize>() > ROW_LIMIT {
            return Err(self.past(Limit::Row));
        }
        for row in self.row..=last {
            let start = store.spool.end();
            store.spool.push_with(|encoder| {
                encoder.size(self.spooled.number);
                encoder.number(row.into());
                encoder.size(above().count());
                above().for_each(|label| encode(label.position.column, &label.cell, encoder));
                self.cells.iter().for_each(|(column, cell)| encode(*column, cell, encoder));
            })?;
            let repeats = (store.spool.end() - start).saturating_mul((last - row).into());
            if store.spool.end().saturating_add(repeats) > store.input.allowance() {
                return Err(self.past(Limit::Growth));
            }
            if self.rows == 0 {
                self.spooled.records.start = start;
            }
            self.rows += 1;
        }
        self.spooled.records.end = store.spool.end();
        self.cells.clear();
        self.size = 0;
        Ok(())
    }

    pub fn finish(mut self, store: &mut SheetSpool) -> Result<SpooledSheet> {
        self.end_row(store, self.row)?;
        Ok(self.spooled)
    }

    fn past(&self, limit: Limit) -> Error {
        Error::from(limit).at(Unit::Row.position(&self.job.name, u64::from(self.row) + 1))
    }
}

/// Cells that are merged, by the row and column of the first.
pub(super) struct MergedRegion {
    pub first: (u32, u32),
    pub last_row: u32,
}

/// Spools one sheet of a format that lists its merged regions apart from its cells.
pub(super) fn spool_sheet(
    cells: impl Iterator<Item = Result<((u32, u32), OwnedCell)>>,
    merged: &[MergedRegion],
    top: Option<usize>,
    input: &InputSize,
    job: &Job<'_>,
) -> Result<Sheet> {
    let tall = merged.iter().filter(|region| region.last_row > region.first.0);
    let last_rows: HashMap<_, _> = tall.map(|region| (region.first, region.last_row)).collect();
    let mut store = SheetSpool::new(input.clone());
    let mut writer = store.start_sheet(job);
    for cell in cells {
        let ((row, column), cell) = cell?;
        let last_row = last_rows.get(&(row, column)).map_or(row, |last| *last);
        writer.add(&mut store, CellPosition { row, column, last_row }, cell)?;
        if top.is_some_and(|top| writer.rows >= top) {
            break;
        }
    }
    let spooled = writer.finish(&mut store)?;
    Ok(Sheet::new(store.finish(), &spooled, job))
}

pub(super) fn size(cell: &OwnedCell) -> usize {
    match cell.borrow() {
        RawCell::Text(text) | RawCell::Number(text) | RawCell::Unusable(text) => text.len(),
        RawCell::Approximate(_) | RawCell::Typed(_) => 0,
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

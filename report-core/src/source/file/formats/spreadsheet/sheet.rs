//! A sheet's rows. They are first copied to a spool, so that they need not be in memory.

use super::{Job, unreadable};
use crate::{
    error::{Error, Result},
    source::file::{
        grid::{COLUMN_LIMIT, Cell, Grid, OwnedCell, Unit},
        spelling::number::Written,
    },
    spool::{Cursor, Decoder, Spool, damaged},
    value::Value,
};
use calamine::Dimensions;
use std::{collections::HashMap, sync::Arc};

/// Gathers cells into rows, and spools each as its number and then its cells with their columns.
pub(super) struct SheetCopy<'a> {
    job: &'a Job<'a>,
    spool: Spool,
    rows_left: usize,
    row: u32,
    cells: Vec<(u32, OwnedCell)>,
    /// The first and the last column that have anything in them.
    columns: Option<(u32, u32)>,
    /// The last row of each region that is merged downwards, by its first cell.
    merged: HashMap<(u32, u32), u32>,
    /// The labels of the merged regions that are open: column, last row and content.
    labels: Vec<(u32, u32, OwnedCell)>,
}

impl<'a> SheetCopy<'a> {
    pub fn new(merged: &[Dimensions], rows_left: usize, job: &'a Job<'a>) -> Self {
        let tall = merged.iter().filter(|region| region.end.0 > region.start.0);
        Self {
            job,
            spool: Spool::default(),
            rows_left,
            row: 0,
            cells: Vec::new(),
            columns: None,
            merged: tall.map(|region| (region.start, region.end.0)).collect(),
            labels: Vec::new(),
        }
    }

    /// `false` once no more cells are wanted.
    pub fn add(&mut self, (row, column): (u32, u32), cell: OwnedCell) -> Result<bool> {
        if cell.borrow().is_blank() || u64::from(row) < self.job.options.skip_rows {
            return Ok(true);
        }
        if row < self.row || column as usize >= COLUMN_LIMIT || self.cells.len() > COLUMN_LIMIT {
            return Err(unreadable(self.job, "its cells are out of order or out of range"));
        }
        if row > self.row {
            self.end_row()?;
            self.row = row;
        }
        // A merged label holds for each of its rows. A merged number must be counted only once.
        if let Some(last) = self.merged.get(&(row, column))
            && matches!(cell, OwnedCell::Value(_))
            && !matches!(cell.borrow(), Cell::Text(text) if is_figure(text))
        {
            self.labels.push((column, *last, cell.clone()));
        }
        let (first, last) = self.columns.unwrap_or((column, column));
        self.columns = Some((first.min(column), last.max(column)));
        self.cells.push((column, cell));
        Ok(self.rows_left > 0 && !self.job.cancel.is_cancelled())
    }

    fn end_row(&mut self) -> Result<()> {
        if self.cells.is_empty() {
            return Ok(());
        }
        self.labels.retain(|(_, last, _)| *last >= self.row);
        let labels = self.labels.iter().map(|(column, _, cell)| (column, cell));
        let cells = labels.chain(self.cells.iter().map(|(column, cell)| (column, cell)));
        self.spool.push_with(|encoder| {
            encoder.number(self.row.into());
            encoder.size(self.labels.len() + self.cells.len());
            for (column, cell) in cells {
                encoder.number((*column).into());
                encoder.byte(matches!(cell, OwnedCell::Unusable(_)).into());
                match cell {
                    OwnedCell::Value(value) => encoder.value(value),
                    OwnedCell::Approximate(number) => encoder.value(&Value::Float(*number)),
                    OwnedCell::Number(text) | OwnedCell::Unusable(text) => {
                        encoder.value(&Value::Text(text.into()));
                    }
                }
            }
        })?;
        self.cells.clear();
        self.rows_left = self.rows_left.saturating_sub(1);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Sheet> {
        if self.job.cancel.is_cancelled() {
            return Err(Error::other("the run was cancelled"));
        }
        self.end_row()?;
        let (first, last) = self.columns.unwrap_or_default();
        Ok(Sheet {
            cursor: Cursor::new(0..self.spool.end()),
            spool: Arc::new(self.spool),
            first_column: first as usize,
            row: 0,
            cells: vec![OwnedCell::EMPTY; (last - first) as usize + 1],
        })
    }
}

fn is_figure(text: &str) -> bool {
    Written::parse(text).is_some_and(|number| number.is_number())
}

pub(super) struct Sheet {
    spool: Arc<Spool>,
    cursor: Cursor,
    first_column: usize,
    row: u64,
    cells: Vec<OwnedCell>,
}

impl Sheet {
    pub fn is_empty(&self) -> bool {
        self.spool.end() == 0
    }
}

impl Grid for Sheet {
    const UNIT: Unit = Unit::Row;
    const IS_FREE_FORM: bool = true;

    fn advance(&mut self) -> Result<bool> {
        let Some(record) = self.cursor.next(&self.spool)? else { return Ok(false) };
        let mut decoder = Decoder(record);
        self.row = decoder.number()? + 1;
        self.cells.fill(OwnedCell::EMPTY);
        for _ in 0..decoder.size::<usize>()? {
            let column = decoder.size::<usize>()?.wrapping_sub(self.first_column);
            let is_unusable = decoder.byte()? == 1;
            *self.cells.get_mut(column).ok_or_else(damaged)? = match decoder.value()? {
                value if is_unusable => OwnedCell::Unusable(value.to_string()),
                Value::Float(number) => OwnedCell::Approximate(number),
                value => OwnedCell::Value(value.into_owned()),
            };
        }
        Ok(true)
    }

    fn fork(&self) -> Result<Self> {
        let cursor = Cursor::new(self.cursor.offset()..self.spool.end());
        Ok(Self { spool: self.spool.clone(), cursor, cells: self.cells.clone(), ..*self })
    }

    fn width(&self) -> usize {
        self.cells.len()
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        self.cells.get(column).map_or(Cell::EMPTY, OwnedCell::borrow)
    }

    fn place(&self) -> u64 {
        self.row
    }

    fn progress(&self) -> Option<f64> {
        Some(self.cursor.offset() as f64 / self.spool.end().max(1) as f64)
    }
}

//! A sheet's rows, read back from their spool.
//!
//! The first columns keep their places. Past them, empty columns are left out and a row ends with
//! its last cell, so that a note far from the table does not widen every row.

use super::{Job, spooling::SpooledSheet};
use crate::{
    error::Result,
    source::file::{
        binding::header::HeaderMapping,
        options::Header,
        raw::{OwnedCell, RawCell, RawRows, Unit},
    },
    spool::{Cursor, Decoder, Spool, damaged},
    value::Value,
};
use std::{ops::Range, sync::Arc};

/// A filled column among this many keeps its place, as does any that is read by position.
const NEAR_COLUMNS: usize = 64;

/// Where each of the sheet's columns is in a row.
struct ColumnMap {
    near: Range<usize>,
    /// The filled columns after those, in order.
    far: Vec<usize>,
}

impl ColumnMap {
    fn new(spooled: &SpooledSheet, job: &Job<'_>) -> Self {
        let filled = || spooled.columns.iter().map(|column| *column as usize);
        let by_position = match &job.options.header {
            Header::InFile => 0,
            Header::Absent => job.positional_width(),
            Header::Given(names) => names.len(),
        };
        let (first, last) = (filled().next().unwrap_or(0), filled().next_back().unwrap_or(0));
        let last_near = filled().rfind(|column| *column < first + NEAR_COLUMNS).unwrap_or(first);
        let near = first..(first + by_position).clamp(last_near + 1, last + 1);
        Self { far: filled().filter(|column| *column >= near.end).collect(), near }
    }

    fn place(&self, column: usize) -> Option<usize> {
        match self.near.contains(&column) {
            true => Some(column - self.near.start),
            false => self.far.binary_search(&column).ok().map(|at| self.near.len() + at),
        }
    }
}

pub(super) struct Sheet {
    spool: Arc<Spool>,
    number: usize,
    records: Range<u64>,
    cursor: Cursor,
    columns: Arc<ColumnMap>,
    row: u64,
    cells: Vec<OwnedCell>,
    /// The places of the cells that are merged down from a row above.
    merged: Vec<usize>,
}

impl Sheet {
    pub fn new(spool: Arc<Spool>, spooled: &SpooledSheet, job: &Job<'_>) -> Self {
        Self {
            spool,
            number: spooled.number,
            records: spooled.records.clone(),
            cursor: Cursor::new(spooled.records.clone()),
            columns: Arc::new(ColumnMap::new(spooled, job)),
            row: 0,
            cells: Vec::new(),
            merged: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Moves from the header past the rows into which all the names that are read are merged down.
    pub fn pass_rest_of_header(&mut self, mapping: &HeaderMapping) -> Result<()> {
        let read = || mapping.columns.iter().flatten().map(|(place, _)| place);
        if mapping.header_place.is_none() || read().next().is_none() {
            return Ok(());
        }
        let mut ahead = self.fork()?;
        while ahead.advance()? && read().all(|place| ahead.merged.contains(place)) {
            self.advance()?;
        }
        Ok(())
    }

    /// The width of the widest row.
    pub fn full_width(&self) -> usize {
        self.columns.near.len() + self.columns.far.len()
    }
}

impl RawRows for Sheet {
    const UNIT: Unit = Unit::Row;
    const IS_FREE_FORM: bool = true;

    fn advance(&mut self) -> Result<bool> {
        while let Some(record) = self.cursor.next(&self.spool)? {
            let mut decoder = Decoder(record);
            if decoder.size::<usize>()? != self.number {
                continue;
            }
            self.row = decoder.number()? + 1;
            let labels: usize = decoder.size()?;
            self.merged.clear();
            self.cells.clear();
            self.cells.resize(self.columns.near.len(), OwnedCell::EMPTY);
            while !decoder.0.is_empty() {
                let place = self.columns.place(decoder.size()?).ok_or_else(damaged)?;
                if place >= self.cells.len() {
                    self.cells.resize(place + 1, OwnedCell::EMPTY);
                }
                if self.merged.len() < labels {
                    self.merged.push(place);
                }
                let is_unusable = decoder.byte()? == 1;
                self.cells[place] = match decoder.value()? {
                    value if is_unusable => OwnedCell::Unusable(value.to_string()),
                    Value::Float(number) => OwnedCell::Approximate(number),
                    value => OwnedCell::Value(value.into_owned()),
                };
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn fork(&self) -> Result<Self> {
        Ok(Self {
            spool: self.spool.clone(),
            records: self.records.clone(),
            cursor: Cursor::new(self.cursor.offset()..self.records.end),
            columns: self.columns.clone(),
            cells: self.cells.clone(),
            merged: self.merged.clone(),
            ..*self
        })
    }

    fn width(&self) -> usize {
        self.cells.len()
    }

    fn cell(&self, column: usize) -> RawCell<'_> {
        self.cells.get(column).map_or(RawCell::EMPTY, OwnedCell::borrow)
    }

    fn place(&self) -> u64 {
        self.row
    }

    fn progress(&self) -> Option<f64> {
        let Range { start, end } = self.records;
        Some((self.cursor.offset() - start) as f64 / (end - start).max(1) as f64)
    }
}

//! Records on their way from the thread that read them. A batch goes back to be filled again.

use crate::{
    error::Result,
    record::{Cells, Record},
};

/// A row longer than this holds much memory, which reusing it would keep for good.
const HEAVY_ROW: usize = 1 << 12;

pub(super) struct RecordBatch<R> {
    /// The first `places.len()` are rows. Any other is a spare.
    pub slots: Vec<Option<R>>,
    pub places: Vec<u64>,
    /// The bytes that its rows were read from.
    pub size: usize,
    pub progress: Option<f64>,
    /// Why no batch follows. An error comes after the rows before it.
    pub end: Option<Result<()>>,
    largest_row: usize,
}

impl<R> Default for RecordBatch<R> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            places: Vec::new(),
            size: 0,
            progress: None,
            end: None,
            largest_row: 0,
        }
    }
}

impl<R> RecordBatch<R> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn start(&mut self) {
        if self.largest_row > HEAVY_ROW {
            self.slots.clear();
        }
        self.places.clear();
        (self.size, self.largest_row, self.end) = (0, 0, None);
    }

    /// It may hold a spare row.
    #[inline(always)]
    pub fn next_slot(&mut self) -> &mut Option<R> {
        if self.slots.len() == self.places.len() {
            self.slots.push(None);
        }
        &mut self.slots[self.places.len()]
    }

    /// Makes a row of what that slot holds.
    #[inline(always)]
    pub fn count_row(&mut self, place: u64, size: usize) {
        self.places.push(place);
        (self.size, self.largest_row) = (self.size + size, self.largest_row.max(size));
    }

    pub fn shift_places(&mut self, by: u64) {
        self.places.iter_mut().for_each(|place| *place += by);
    }
}

impl<R: Record> RecordBatch<R> {
    /// Adds the row that has these cells.
    #[inline(always)]
    pub fn read_row(&mut self, cells: &mut impl Cells, place: u64, size: usize) -> Result<()> {
        match self.next_slot() {
            Some(row) => row.read_into(cells)?,
            slot => *slot = Some(R::read(cells)?),
        }
        self.count_row(place, size);
        Ok(())
    }
}

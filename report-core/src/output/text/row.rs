//! Placing text along one printed line.

use crate::{
    band::{Band, Cell, Grid, Place, StoredLine},
    style::Align,
};

/// Where a cell goes on its line.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub start: usize,
    width: usize,
    align: Align,
    place: Place,
    /// The width at which text wraps, if it does.
    pub limit: Option<usize>,
}

impl Slot {
    /// `next` is the cell after this one on its line.
    #[inline]
    pub fn of(
        grid: &Grid,
        band: &Band,
        line: &StoredLine,
        cell: &Cell,
        next: Option<&Cell>,
    ) -> Self {
        let extent = grid.extent(band, line, cell, next);
        let rest = || grid.width.saturating_sub(extent.start);
        let (width, limit) =
            (extent.width.unwrap_or_else(rest), extent.width.or_else(|| grid.wraps.then(rest)));
        Self { start: extent.start, width, align: extent.align, place: cell.place, limit }
    }

    /// Text that is wider than its slot grows away from its alignment.
    #[inline]
    pub fn start_of(&self, width: usize) -> usize {
        match self.align {
            Align::Left => self.start,
            Align::Center => self.start + self.width.saturating_sub(width) / 2,
            Align::Right => (self.start + self.width).saturating_sub(width),
        }
    }

    /// The least blanks before the cell. A picture's pieces may touch, as drawn.
    #[inline]
    fn gap(&self, width: usize) -> usize {
        match self.place {
            Place::Window { .. } if width <= self.width => 0,
            Place::Center | Place::Right => Grid::GAP,
            _ => 1,
        }
    }
}

/// One line at the end of `bytes`, which is written from left to right.
pub(super) struct Row<'a> {
    bytes: &'a mut Vec<u8>,
    start: usize,
    /// The display column after what has been put.
    column: usize,
    /// Whether some text had to move right, out of the way of that before it.
    pub is_crowded: bool,
}

impl<'a> Row<'a> {
    pub fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { start: bytes.len(), bytes, column: 0, is_crowded: false }
    }

    /// `width` is the text's, in display columns.
    #[inline]
    pub fn put(&mut self, text: &[u8], width: usize, slot: &Slot) {
        let earliest = if self.column == 0 { 0 } else { self.column + slot.gap(width) };
        let wanted = slot.start_of(width);
        self.is_crowded |= wanted < earliest;
        let column = wanted.max(earliest);
        self.bytes.resize(self.bytes.len() + column - self.column, b' ');
        self.bytes.extend_from_slice(text);
        self.column = column + width;
    }

    pub fn finish(self) {
        end_line(self.bytes, self.start);
    }
}

/// Ends the line that starts at `start`, without trailing blanks.
#[inline(always)]
pub(super) fn end_line(bytes: &mut Vec<u8>, start: usize) {
    while bytes.len() > start && bytes.last() == Some(&b' ') {
        bytes.pop();
    }
    bytes.push(b'\n');
}

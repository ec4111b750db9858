//! Placing text along one row of characters.

use crate::{
    band::{Cell, Grid, Place, trimmed_length},
    layout::{Strips, cell_box, cell_box::Overflow},
    resolve::ResolvedLine,
    style::Align,
};

/// A cell's box, in characters.
#[derive(Clone, Copy)]
pub(super) struct CharacterBox {
    pub start: usize,
    width: usize,
    align: Align,
    place: Place,
    pub overflow: Overflow,
    /// The width at which text wraps, if it does.
    pub limit: Option<usize>,
}

impl CharacterBox {
    /// `next` is the cell after this one on its line.
    #[inline(always)]
    pub fn of(line: &ResolvedLine<'_>, cell: &Cell, next: Option<&Cell>) -> Self {
        let found = cell_box(line, cell, next, line.grid);
        let (start, width) = (found.span.start.characters(), found.width().characters());
        let limit = (found.is_bounded || line.grid.wraps).then_some(width);
        Self {
            start,
            width,
            align: found.align,
            place: cell.place,
            overflow: found.overflow,
            limit,
        }
    }

    pub fn at_left(self) -> Self {
        Self { align: Align::Left, ..self }
    }

    /// Text that is wider than its box grows away from its alignment.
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

/// A strip in the making, which is written from left to right.
pub(super) struct Row<'a> {
    strips: &'a mut Strips,
    start: usize,
    /// The display column after what has been put.
    column: usize,
    /// Whether some text had to move right, out of the way of that before it.
    pub is_crowded: bool,
}

impl<'a> Row<'a> {
    pub fn new(strips: &'a mut Strips) -> Self {
        Self { start: strips.text.len(), strips, column: 0, is_crowded: false }
    }

    /// `width` is the text's, in display columns.
    #[inline]
    pub fn put(&mut self, text: &[u8], width: usize, room: &CharacterBox) {
        let earliest = if self.column == 0 { 0 } else { self.column + room.gap(width) };
        let wanted = room.start_of(width);
        self.is_crowded |= wanted < earliest;
        let (column, row) = (wanted.max(earliest), &mut self.strips.text);
        row.resize(row.len() + column - self.column, b' ');
        row.extend_from_slice(text);
        self.column = column + width;
    }

    pub fn finish(self) {
        end_row(self.strips, self.start);
    }
}

/// Makes a strip of the text from `start` on, without trailing blanks.
#[inline(always)]
pub(super) fn end_row(strips: &mut Strips, start: usize) {
    let length = trimmed_length(&strips.text[start..]);
    strips.text.truncate(start + length);
    strips.text.push(b'\n');
    strips.end_characters(length as u32 + 1);
}

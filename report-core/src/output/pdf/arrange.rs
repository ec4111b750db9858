//! Placing the cells of one line, so that nothing is cut and nothing overprints.

use super::{
    fonts::{Fonts, Measure},
    geometry::{FINE, Length},
    marks::Type,
};
use crate::{style::Align, text};
use std::ops::Range;

/// What happens to text that is wider than its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overflow {
    Wrap,
    Clip,
    /// A number or a date, which stays whole on one line.
    Whole,
}

/// The place that a cell asks for.
#[derive(Clone)]
pub(super) struct Slot {
    pub span: Range<Length>,
    pub align: Align,
    pub overflow: Overflow,
    /// The characters that it holds in text output. Text that fits there is squeezed a little
    /// rather than wrapped, so that both formats have the same lines.
    pub characters: usize,
}

/// A cell's text, or one row of it.
pub(super) struct Piece {
    /// The cell's index in its line.
    pub cell: usize,
    pub row: usize,
    pub x: Length,
    pub text: Range<usize>,
    pub measure: Measure,
    pub kind: Type,
}

impl Piece {
    #[inline]
    pub fn width(&self) -> Length {
        self.measure.width * Length::from(self.kind.size)
    }
}

/// The pieces of one line. It is reused, so an ordinary line allocates nothing.
#[derive(Default)]
pub(super) struct Arrangement {
    /// UTF-8. A cell's text is appended here before it is placed.
    pub text: Vec<u8>,
    pub pieces: Vec<Piece>,
    /// Cells that found no room beside the others. Their rows count from the end of those.
    below: Vec<Piece>,
    line: Range<Length>,
    /// Where the text on the first row ends.
    reached: Option<Length>,
}

impl Arrangement {
    #[inline]
    pub fn start(&mut self, line: Range<Length>) {
        self.text.clear();
        self.pieces.clear();
        (self.line, self.reached) = (line, None);
    }

    /// Places the text from `start` on.
    #[inline]
    pub fn place(&mut self, cell: usize, start: usize, slot: &Slot, kind: Type, fonts: &mut Fonts) {
        if let Some(measure) = fonts.measure_plain(&self.text[start..], kind.variant) {
            let piece = Piece { cell, row: 0, x: 0, text: start..self.text.len(), measure, kind };
            if piece.width() <= slot.span.end - slot.span.start {
                return self.push(piece, &slot.span, slot.align);
            }
        }
        let raw = String::from_utf8_lossy(&self.text[start..]).into_owned();
        let printable = text::printable(&raw);
        match slot.overflow {
            Overflow::Whole => {
                self.place_whole(cell, &printable.replace('\n', " "), slot, kind, fonts)
            }
            _ => self.place_text(cell, printable.trim_end_matches(' '), slot, kind, fonts),
        }
    }

    #[inline]
    fn push(&mut self, mut piece: Piece, span: &Range<Length>, align: Align) {
        piece.x = aligned(piece.width(), span, align);
        if piece.row == 0 {
            self.reached = self.reached.max(Some(piece.x + piece.width()));
        }
        self.pieces.push(piece);
    }

    fn piece(&mut self, cell: usize, text: &str, kind: Type, fonts: &mut Fonts) -> Piece {
        let start = self.text.len();
        self.text.extend_from_slice(text.as_bytes());
        let measure = fonts.measure(text, kind.variant);
        Piece { cell, row: 0, x: 0, text: start..self.text.len(), measure, kind }
    }

    /// Where the next text on the first row may start.
    pub fn free_from(&self, kind: Type) -> Length {
        self.reached.map_or(self.line.start, |end| end + Length::from(kind.size) * FINE * 2 / 3)
    }

    /// A figure takes the free room at its left, then slightly smaller type, then a row below.
    fn place_whole(&mut self, cell: usize, text: &str, slot: &Slot, kind: Type, fonts: &mut Fonts) {
        let mut piece = self.piece(cell, text, kind, fonts);
        if piece.width() <= slot.span.end - slot.span.start {
            return self.push(piece, &slot.span, slot.align);
        }
        let free = self.free_from(kind)..slot.span.end;
        if can_squeeze(&piece, &free) {
            squeeze(&mut piece, &free);
            return self.push(piece, &free, Align::Right);
        }
        squeeze(&mut piece, &self.line);
        piece.x = (slot.span.end - piece.width()).max(self.line.start);
        self.push_below(piece);
    }

    fn push_below(&mut self, piece: Piece) {
        self.below.push(Piece { row: self.below.len(), ..piece });
    }

    fn place_text(&mut self, cell: usize, text: &str, slot: &Slot, kind: Type, fonts: &mut Fonts) {
        if !text.contains('\n') {
            let mut piece = self.piece(cell, text, kind, fonts);
            let fits = piece.width() <= slot.span.end - slot.span.start;
            if fits || text::columns(text) <= slot.characters && can_squeeze(&piece, &slot.span) {
                squeeze(&mut piece, &slot.span);
                return self.push(piece, &slot.span, slot.align);
            }
        }
        let size = Length::from(kind.size);
        let least = if slot.characters == 0 { 4 * size * FINE } else { size * FINE / 2 };
        let has_room = slot.span.end - slot.span.start >= least;
        let span = if has_room { slot.span.clone() } else { self.line.clone() };
        let limit = ((span.end - span.start) / size).max(0) as usize;
        let width = |grapheme: &str| fonts.measure(grapheme, kind.variant).width.max(0) as usize;
        let clipped;
        let rows = if slot.overflow == Overflow::Clip {
            clipped = text::clip(text, limit, width);
            vec![clipped.as_str()]
        } else {
            text::wrap(text, limit, width)
        };
        for (row, text) in rows.into_iter().enumerate() {
            let mut piece = Piece { row, ..self.piece(cell, text, kind, fonts) };
            // Joined letters can be wider than they were one by one.
            squeeze(&mut piece, &span);
            if has_room {
                self.push(piece, &span, slot.align);
            } else {
                self.push_below(Piece { x: aligned(piece.width(), &span, slot.align), ..piece });
            }
        }
    }

    /// Puts the pieces in reading order, and returns the number of rows.
    #[inline]
    pub fn finish(&mut self) -> usize {
        let mut rows = self.pieces.iter().map(|piece| piece.row + 1).max().unwrap_or(0);
        if rows > 1 {
            self.pieces.sort_by_key(|piece| piece.row);
        }
        if !self.below.is_empty() {
            let beside = rows;
            rows += self.below.len();
            let below =
                self.below.drain(..).map(|piece| Piece { row: beside + piece.row, ..piece });
            self.pieces.extend(below);
        }
        rows.max(1)
    }
}

#[inline]
fn aligned(width: Length, span: &Range<Length>, align: Align) -> Length {
    match align {
        Align::Left => span.start,
        Align::Center => (span.start + span.end - width) / 2,
        Align::Right => span.end - width,
    }
}

fn can_squeeze(piece: &Piece, span: &Range<Length>) -> bool {
    piece.width() * 4 <= (span.end - span.start) * 5
}

fn squeeze(piece: &mut Piece, span: &Range<Length>) {
    let fitting = (span.end - span.start) / piece.measure.width.max(1);
    piece.kind.size = fitting.clamp(1, piece.kind.size.into()) as i32;
}

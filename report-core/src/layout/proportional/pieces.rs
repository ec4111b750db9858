//! Fitting each cell's text into its room, so that nothing is cut and nothing overprints.

use crate::{
    layout::{
        Decipoints, Length, Measure, Metrics, TextStyle,
        cell_box::{CellBox, Overflow},
    },
    style::{Align, Color},
    text,
};
use std::ops::Range;

/// A cell's text, or one row of it.
pub(super) struct Piece {
    /// The cell's index in its line.
    pub cell: usize,
    pub row: usize,
    pub x: Length,
    /// In [`Pieces::text`].
    pub text: Range<usize>,
    pub measure: Measure,
    pub style: TextStyle,
    /// Behind this piece alone.
    pub fill: Option<Color>,
}

impl Piece {
    #[inline(always)]
    pub fn width(&self) -> Length {
        self.measure.width.at(self.style.size)
    }

    /// Type may shrink by a fifth.
    fn can_squeeze(&self, span: &Range<Length>) -> bool {
        self.width() * 4 <= (span.end - span.start) * 5
    }

    fn squeeze(&mut self, span: &Range<Length>) {
        let fitting = (span.end - span.start).size_for(self.measure.width);
        self.style.size = fitting.clamp(Decipoints(1), self.style.size);
    }
}

/// The pieces of one line.
#[derive(Default)]
pub(super) struct Pieces {
    /// UTF-8. A cell's text is appended here before it is placed.
    pub text: Vec<u8>,
    pub beside: Vec<Piece>,
    /// Cells that found no room beside the others. Their rows count from the end of those.
    below: Vec<Piece>,
    pub line: Range<Length>,
    /// Where the text on the first row ends.
    reached: Option<Length>,
}

impl Pieces {
    #[inline(always)]
    pub fn start(&mut self, line: Range<Length>) {
        self.text.clear();
        self.beside.clear();
        (self.line, self.reached) = (line, None);
    }

    /// Places the text from `start` on. `characters` is what its box holds in text output, unless
    /// it is free text.
    #[inline(always)]
    pub fn place(
        &mut self,
        cell: usize,
        start: usize,
        room: &CellBox,
        characters: impl FnOnce() -> Option<usize>,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) {
        if let Some(measure) = metrics.measure_plain(&self.text[start..], style.variant)
            && measure.width.at(style.size) <= room.width()
        {
            let piece = Piece {
                cell,
                row: 0,
                x: Length::ZERO,
                text: start..self.text.len(),
                measure,
                style,
                fill: None,
            };
            return self.push(piece, &room.span, room.align);
        }
        let raw = String::from_utf8_lossy(&self.text[start..]).into_owned();
        let printable = text::printable(&raw);
        match room.overflow {
            Overflow::Whole => {
                self.place_whole(cell, &printable.replace('\n', " "), room, style, metrics)
            }
            _ => self.place_text(
                cell,
                printable.trim_end_matches(' '),
                room,
                characters(),
                style,
                metrics,
            ),
        }
    }

    #[inline(always)]
    fn push(&mut self, mut piece: Piece, span: &Range<Length>, align: Align) {
        piece.x = aligned(piece.width(), span, align);
        self.push_beside(piece);
    }

    #[inline(always)]
    pub fn push_beside(&mut self, piece: Piece) {
        if piece.row == 0 {
            self.reached = self.reached.max(Some(piece.x + piece.width()));
        }
        self.beside.push(piece);
    }

    /// Adds a row.
    pub fn push_below(&mut self, pieces: impl IntoIterator<Item = Piece>) {
        let row = self.below.last().map_or(0, |last| last.row + 1);
        self.below.extend(pieces.into_iter().map(|piece| Piece { row, ..piece }));
    }

    pub fn piece(
        &mut self,
        cell: usize,
        text: &str,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) -> Piece {
        let start = self.text.len();
        self.text.extend_from_slice(text.as_bytes());
        let measure = metrics.measure(text, style.variant, style.direction);
        Piece {
            cell,
            row: 0,
            x: Length::ZERO,
            text: start..self.text.len(),
            measure,
            style,
            fill: None,
        }
    }

    /// One row in the middle of the span, in type as small as that takes.
    pub fn caption(
        &mut self,
        text: &str,
        span: &Range<Length>,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) -> Piece {
        let mut piece = self.piece(0, &text::printable(text).replace('\n', " "), style, metrics);
        piece.squeeze(span);
        Piece { x: aligned(piece.width(), span, Align::Center), ..piece }
    }

    /// Where the next text on the first row may start.
    pub fn free_from(&self, style: TextStyle) -> Length {
        self.reached.map_or(self.line.start, |end| end + Length::from(style.size) * 2 / 3)
    }

    /// A number takes the free room at its left, then slightly smaller type, then a row below.
    fn place_whole(
        &mut self,
        cell: usize,
        text: &str,
        room: &CellBox,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) {
        let mut piece = self.piece(cell, text, style, metrics);
        if piece.width() <= room.width() {
            return self.push(piece, &room.span, room.align);
        }
        let free = self.free_from(style)..room.span.end;
        if piece.can_squeeze(&free) {
            piece.squeeze(&free);
            return self.push(piece, &free, Align::Right);
        }
        piece.squeeze(&self.line);
        piece.x = (room.span.end - piece.width()).max(self.line.start);
        self.push_below([piece]);
    }

    /// Text that fits its box in text output is squeezed a little rather than wrapped, so that both
    /// formats have the same lines. Text whose box is too narrow to wrap in goes below the others.
    fn place_text(
        &mut self,
        cell: usize,
        text: &str,
        room: &CellBox,
        characters: Option<usize>,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) {
        if !text.contains('\n') {
            let mut piece = self.piece(cell, text, style, metrics);
            let fits_in_text = text::columns(text) <= characters.unwrap_or(0);
            if piece.width() <= room.width() || fits_in_text && piece.can_squeeze(&room.span) {
                piece.squeeze(&room.span);
                return self.push(piece, &room.span, room.align);
            }
        }
        let em = Length::from(style.size);
        let has_room = room.width() >= if characters.is_some() { em / 2 } else { em * 4 };
        let span = if has_room { room.span.clone() } else { self.line.clone() };
        // In thousandths of the type size, as the graphemes are measured.
        let limit = ((span.end - span.start).0 / style.size.0).max(0) as usize;
        let width = |grapheme: &str| metrics.width(grapheme, style.variant).0.max(0) as usize;
        let clipped;
        let rows = if room.overflow == Overflow::Clip {
            clipped = text::clip(text, limit, width);
            vec![clipped.as_str()]
        } else {
            text::wrap(text, limit, width)
        };
        for (row, text) in rows.into_iter().enumerate() {
            let mut piece = Piece { row, ..self.piece(cell, text, style, metrics) };
            // Joined letters can be wider than they were one by one.
            piece.squeeze(&span);
            if has_room {
                self.push(piece, &span, room.align);
            } else {
                self.push_below([Piece { x: aligned(piece.width(), &span, room.align), ..piece }]);
            }
        }
    }

    /// Puts all the pieces in [`beside`](Self::beside) in reading order, and returns the number of rows.
    #[inline(always)]
    pub fn finish(&mut self) -> usize {
        let mut rows = self.beside.iter().map(|piece| piece.row + 1).max().unwrap_or(0);
        if rows > 1 {
            self.beside.sort_by_key(|piece| piece.row);
        }
        if let Some(last) = self.below.last() {
            let first = rows;
            rows += last.row + 1;
            self.beside.extend(
                self.below.drain(..).map(|piece| Piece { row: first + piece.row, ..piece }),
            );
        }
        rows.max(1)
    }
}

#[inline(always)]
pub(super) fn aligned(width: Length, span: &Range<Length>, align: Align) -> Length {
    match align {
        Align::Left => span.start,
        Align::Center => (span.start + span.end - width) / 2,
        Align::Right => span.end - width,
    }
}

//! Text that has several styles. It wraps as one text, and each row is a piece for each style.

use super::pieces::{Piece, Pieces, aligned};
use crate::{
    layout::{Decipoints, Length, Metrics, TextStyle, cell_box::CellBox},
    style::Color,
    text,
};
use std::ops::Range;

pub(super) struct StyledText {
    /// Printable.
    text: String,
    /// They cover the text, in order. Each has its own fill, if any.
    runs: Vec<(Range<usize>, TextStyle, Option<Color>)>,
}

impl StyledText {
    pub fn new<'a>(parts: impl Iterator<Item = (&'a str, TextStyle, Option<Color>)>) -> Self {
        let mut text = String::new();
        let runs = parts.map(|(part, style, fill)| {
            let start = text.len();
            text.push_str(&text::printable(part));
            (start..text.len(), style, fill)
        });
        Self { runs: runs.collect(), text }
    }

    /// Each style's share of a part of the text.
    fn shares(&self, part: &str) -> impl Iterator<Item = (&str, TextStyle, Option<Color>)> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        let end = start + part.len();
        self.runs.iter().filter_map(move |(run, style, fill)| {
            let share = self.text.get(run.start.max(start)..run.end.min(end))?;
            (!share.is_empty()).then_some((share, *style, *fill))
        })
    }

    fn width_of(&self, part: &str, metrics: &mut impl Metrics) -> Length {
        self.shares(part)
            .map(|(share, style, _)| metrics.width(share, style.variant).at(style.size))
            .sum()
    }

    /// That of its widest line.
    pub fn width(&self, metrics: &mut impl Metrics) -> Length {
        self.text.split('\n').map(|line| self.width_of(line, metrics)).max().unwrap_or_default()
    }
}

impl Pieces {
    pub fn place_styled(
        &mut self,
        cell: usize,
        styled: &StyledText,
        room: &CellBox,
        metrics: &mut impl Metrics,
    ) {
        let em = Length::from(styled.runs.first().map_or(Decipoints(1), |run| run.1.size));
        let has_room = room.width() >= em * 4 || styled.width(metrics) <= room.width();
        let span = if has_room { room.span.clone() } else { self.line.clone() };
        let limit = (span.end - span.start).max(Length(1));
        let rows = match styled.text.contains('\n') || styled.width(metrics) > limit {
            true => text::wrap(&styled.text, limit.0 as usize, |grapheme| {
                styled.width_of(grapheme, metrics).0.max(0) as usize
            }),
            false => vec![styled.text.as_str()],
        };
        let first_letter = styled.text.matches(char::is_alphabetic).next();
        for (row, text) in rows.into_iter().enumerate() {
            let shares = styled.shares(text).map(|(share, style, fill)| Piece {
                row,
                fill,
                ..self.piece(cell, share, style, metrics)
            });
            let mut pieces: Vec<_> = shares.collect();
            // Joined letters can be wider than they were one by one.
            let width = pieces.iter().map(Piece::width).sum::<Length>().max(limit);
            for piece in &mut pieces {
                piece.style.size = (piece.style.size * limit.0 / width.0).max(Decipoints(1));
            }
            if first_letter.is_some_and(text::has_right_to_left) {
                pieces.reverse();
            }
            let mut x = aligned(pieces.iter().map(Piece::width).sum(), &span, room.align);
            for piece in &mut pieces {
                (piece.x, x) = (x, x + piece.width());
            }
            if has_room {
                pieces.into_iter().for_each(|piece| self.push_beside(piece))
            } else {
                self.push_below(pieces)
            }
        }
    }
}

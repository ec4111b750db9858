//! Cutting blocks that stand side by side into strips, between which a page may end.
//!
//! A cut must pass through no strip of any block. Blocks with different type may have few such
//! places, so in a row that is tall for its page, a block's later lines are moved down a little
//! wherever that is the only way to a cut.

use super::{BoxSlice, Insets, Measures, Medium, PlacedStrip};
use crate::{
    layout::{Decipoints, Length, OpenSides, Strips},
    style::{Style, size::VerticalAlign},
};
use std::ops::Range;

/// A block whose content has been laid out.
pub(super) struct LaidBlock {
    pub across: Range<Length>,
    pub style: Style,
    pub insets: Insets,
    pub least_height: Decipoints,
    pub vertical_align: VerticalAlign,
    pub content: Strips,
}

/// How far a block has been cut. Places count from the row's top.
struct Cursor<'a> {
    block: &'a LaidBlock,
    /// Its first strip that is not yet in a slice, and where that stands.
    next: usize,
    top: Decipoints,
}

impl Cursor<'_> {
    fn top_of(&self, strip: usize) -> Decipoints {
        self.top + self.block.content.height(self.next..strip)
    }

    fn is_done(&self) -> bool {
        self.next == self.block.content.len()
    }

    fn bottom(&self) -> Decipoints {
        (self.top_of(self.block.content.len()) + self.block.insets.bottom)
            .max(self.block.least_height)
    }

    /// The first strip that does not end by this place.
    fn strip_at(&self, place: Decipoints) -> usize {
        if place < self.top {
            self.next
        } else {
            self.block.content.end_within(self.next, place - self.top)
        }
    }

    /// How much a cut here would disturb the block: by how far it moves a strip, and how tall that is.
    fn cost(&self, place: Decipoints) -> i64 {
        let strip = self.strip_at(place);
        if strip == self.block.content.len() {
            return 0;
        }
        (place - self.top_of(strip)).0.max(0) * self.block.content.height(strip..strip + 1).0
    }
}

/// Appends the row as one strip.
pub(super) fn whole(blocks: &[LaidBlock], medium: &mut dyn Medium, strips: &mut Strips) {
    let mut row = Cuts::new(blocks, medium.measures());
    row.slice(row.bottom(), medium, strips);
}

/// Appends the row as strips. Each slice ends below the last, and a strip is moved only to the top
/// of the next slice, which then holds it. So this ends.
pub(super) fn cut(blocks: &[LaidBlock], medium: &mut dyn Medium, strips: &mut Strips) {
    let mut row = Cuts::new(blocks, medium.measures());
    let is_tall = row.bottom() > row.measures.page / 3;
    while row.start < row.bottom() {
        let end = row.next_cut(is_tall);
        row.slice(end, medium, strips);
    }
}

struct Cuts<'a> {
    cursors: Vec<Cursor<'a>>,
    measures: Measures,
    /// Where the next slice starts.
    start: Decipoints,
    /// The room at the row's top and bottom that holds borders and corners.
    ends: (Decipoints, Decipoints),
}

impl<'a> Cuts<'a> {
    fn new(blocks: &'a [LaidBlock], measures: Measures) -> Self {
        let mut cursors: Vec<_> =
            blocks.iter().map(|block| Cursor { block, next: 0, top: block.insets.top }).collect();
        let height = cursors.iter().map(Cursor::bottom).max().unwrap_or_default();
        for cursor in &mut cursors {
            let spare =
                height - cursor.top_of(cursor.block.content.len()) - cursor.block.insets.bottom;
            cursor.top += match cursor.block.vertical_align {
                VerticalAlign::Top => Decipoints::ZERO,
                VerticalAlign::Middle => measures.steps.1 * (spare / 2 / measures.steps.1),
                VerticalAlign::Bottom => spare,
            };
        }
        let end = |inset: fn(&Insets) -> Decipoints| {
            // A slice draws no corner that is more than half as tall as itself.
            let corner = |block: &LaidBlock| Decipoints::from_points(block.style.radius.into()) * 2;
            blocks
                .iter()
                .map(|block| inset(&block.insets).max(corner(block)))
                .max()
                .unwrap_or_default()
        };
        Self {
            cursors,
            measures,
            start: Decipoints::ZERO,
            ends: (end(|insets| insets.top), end(|insets| insets.bottom)),
        }
    }

    fn bottom(&self) -> Decipoints {
        self.cursors.iter().map(Cursor::bottom).max().unwrap_or_default()
    }

    /// The first place that disturbs nothing. In a tall row it must come soon, or else the place
    /// that disturbs least is taken.
    fn next_cut(&self, is_tall: bool) -> Decipoints {
        let bottom = self.bottom();
        let last = if is_tall { self.last_allowed().min(bottom) } else { bottom };
        let (mut place, mut best) = (self.start, ((true, i64::MAX), last));
        while place < last {
            place = self.place_after(place).min(last);
            // A page should not end with a box's edge alone, nor start with one.
            let is_in_edge =
                place < bottom && (place <= self.ends.0 || place >= bottom - self.ends.1);
            let cost = self.cursors.iter().map(|cursor| cursor.cost(place)).sum::<i64>();
            if cost == 0 && !is_in_edge {
                return place;
            }
            best = best.min(((is_in_edge, cost), place));
        }
        // A strip at the top of the slice is never moved, which is why cutting ends.
        let held =
            self.cursors.iter().filter(|cursor| !cursor.is_done() && cursor.top == self.start);
        held.map(|cursor| cursor.top_of(cursor.next + 1)).fold(best.1, Ord::max)
    }

    /// A quarter of a page down, or as far as it takes to hold an image that starts before that.
    fn last_allowed(&self) -> Decipoints {
        let Measures { page, line, steps, .. } = self.measures;
        let usual = self.start + (page / 4).max(line).rounded_up_to(steps.1);
        let starting = self.cursors.iter().filter(|cursor| !cursor.is_done() && cursor.top < usual);
        let ends = starting.map(|cursor| cursor.top_of(cursor.next + 1));
        ends.filter(|end| *end - self.start <= page * 2 / 3).fold(usual, Ord::max)
    }

    /// The next edge of any strip, or a line further down where there is none so near.
    fn place_after(&self, place: Decipoints) -> Decipoints {
        let edges = self.cursors.iter().filter_map(|cursor| {
            let strip = cursor.strip_at(place);
            (strip < cursor.block.content.len())
                .then(|| if cursor.top > place { cursor.top } else { cursor.top_of(strip + 1) })
        });
        edges.fold(place + self.measures.line * 2, Ord::min)
    }

    fn slice(&mut self, end: Decipoints, medium: &mut dyn Medium, strips: &mut Strips) {
        let mut content = Vec::new();
        for cursor in &mut self.cursors {
            let (block, last) = (cursor.block, cursor.strip_at(end));
            for strip in block.content.range(cursor.next..last).iter() {
                content.push(PlacedStrip {
                    left: block.across.start + block.insets.left,
                    top: cursor.top - self.start,
                    strip,
                });
                cursor.top += strip.height;
            }
            cursor.next = last;
            if !cursor.is_done() {
                cursor.top = cursor.top.max(end);
            }
        }
        let open = OpenSides { top: self.start > Decipoints::ZERO, bottom: end < self.bottom() };
        let boxed = self
            .cursors
            .iter()
            .map(|cursor| cursor.block)
            .filter(|block| block.style.fill.is_some() || block.style.has_rules());
        let boxes: Vec<_> = boxed
            .map(|block| BoxSlice { across: block.across.clone(), style: block.style, open })
            .collect();
        medium.compose(&boxes, &content, end - self.start, strips);
        self.start = end;
    }
}

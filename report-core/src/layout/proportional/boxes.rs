//! Fills and rules, a strip at a time.

use super::cells::PaperLine;
use crate::{
    band::{Cell, Place},
    layout::{Area, Decipoints, Item, OpenSides},
    style::{Color, Style},
};
use std::ops::Range;

pub(super) const HAIRLINE: Decipoints = Decipoints(4);
const STRONG_RULE: Decipoints = Decipoints(7);
const ZERO: Decipoints = Decipoints::ZERO;

/// One strip's share of the box of a line or of a block.
pub(super) struct RowBox {
    pub down: Range<Decipoints>,
    pub open: OpenSides,
}

impl RowBox {
    #[inline(always)]
    pub fn decorate(&self, style: Style, across: &Range<Decipoints>, items: &mut Vec<Item>) {
        if let Some(color) = style.fill {
            items.push(fill(across, self.down.clone(), color, ZERO));
        }
        if style.has_rules() {
            self.border(across, style, ZERO, items);
        }
    }

    /// Each slice is rounded, and then squared off where it meets another.
    pub fn fill(
        &self,
        across: &Range<Decipoints>,
        color: Color,
        radius: Decipoints,
        items: &mut Vec<Item>,
    ) {
        let middle = (self.down.start + self.down.end) / 2;
        let is_round = radius > ZERO && !(self.open.top && self.open.bottom);
        // The overlap hides the seam that smoothing would leave.
        let top = self.down.start - if self.open.top { HAIRLINE } else { ZERO };
        if !is_round {
            return items.push(fill(across, top..self.down.end, color, ZERO));
        }
        items.push(fill(across, self.down.clone(), color, radius));
        if self.open.top {
            items.push(fill(across, top..middle, color, ZERO));
        }
        if self.open.bottom {
            items.push(fill(across, middle..self.down.end, color, ZERO));
        }
    }

    /// Corners are round only where the rules go all the way round.
    pub fn border(
        &self,
        across: &Range<Decipoints>,
        style: Style,
        radius: Decipoints,
        items: &mut Vec<Item>,
    ) {
        let (color, Range { start: top, end: bottom }) =
            (style.color_of_rules(), self.down.clone());
        if radius > ZERO && style == style.border() {
            return items.push(Item::Outline {
                area: area(across, top..bottom),
                color,
                radius,
                open: self.open,
            });
        }
        let weight =
            if style.rule_color.or(style.color).is_some() { STRONG_RULE } else { HAIRLINE };
        let rules = [
            (style.rule_above && !self.open.top, across.clone(), top..top + weight),
            (style.rule_below && !self.open.bottom, across.clone(), bottom - weight..bottom),
            (style.rule_left, across.start..across.start + weight, top..bottom),
            (style.rule_right, across.end - weight..across.end, top..bottom),
        ];
        items.extend(
            rules
                .into_iter()
                .filter(|rule| rule.0)
                .map(|(_, across, down)| fill(&across, down, color, ZERO)),
        );
    }

    /// Lines between the cells, and around them. Those of neighbouring rows coincide.
    #[inline(never)]
    pub fn grid_lines(
        &self,
        line: &PaperLine<'_>,
        across: &Range<Decipoints>,
        color: Color,
        items: &mut Vec<Item>,
    ) {
        let around = |at: Decipoints| at - HAIRLINE / 2..at + HAIRLINE / 2;
        let edges = [(self.open.top, self.down.start), (self.open.bottom, self.down.end)];
        items.extend(
            edges
                .into_iter()
                .filter(|edge| !edge.0)
                .map(|(_, y)| fill(across, around(y), color, ZERO)),
        );
        let (cells, columns) = (line.resolved.table_cells(), &line.scale.positions.columns);
        let is_spanned = |column: u16| {
            let starts_later = |cell: &Cell| !matches!(cell.place, Place::Columns { first, .. } if first <= column);
            let spans = |cell: &Cell| matches!(cell.place, Place::Columns { first, last } if first < column && column <= last);
            cells.iter().any(spans)
                || cells.first().is_some_and(|first| first.place == Place::Left)
                    && cells.iter().all(starts_later)
        };
        let inner = (1..).zip(columns.windows(2)).filter(|(column, pair)| {
            !is_spanned(*column) && !pair[1].is_empty() && pair[1].start > pair[0].end
        });
        let inner = inner.map(|(_, pair)| ((pair[0].end + pair[1].start) / 2).decipoints());
        items.extend(
            inner
                .chain([across.start, across.end])
                .map(|x| fill(&around(x), self.down.clone(), color, ZERO)),
        );
    }
}

#[inline(always)]
pub(super) fn fill(
    across: &Range<Decipoints>,
    down: Range<Decipoints>,
    color: Color,
    radius: Decipoints,
) -> Item {
    Item::Fill { area: area(across, down), color, radius }
}

#[inline(always)]
fn area(across: &Range<Decipoints>, down: Range<Decipoints>) -> Area {
    Area {
        x: across.start,
        y: down.start,
        width: across.end - across.start,
        height: down.end - down.start,
    }
}

pub(super) fn rule(across: &Range<Decipoints>, y: Decipoints, style: Style) -> Item {
    fill(across, y..y + HAIRLINE, style.color_of_rules(), ZERO)
}

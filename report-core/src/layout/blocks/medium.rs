//! What the layout of blocks asks of a format, and what it tells it.

use crate::{
    band::Cell,
    layout::{Decipoints, Length, OpenSides, Strip, StripRange, Strips},
    resolve::ResolvedLine,
    style::{Style, size::Distance},
};
use std::ops::Range;

/// The room that lines are laid out in.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::layout) struct Frame {
    pub width: Length,
    /// How wide a row may grow, where the line has no hard end.
    pub most_width: Length,
    /// How far the fills and rules of lines may reach beyond each side.
    pub reach: Length,
    /// Where the values of pairs start.
    pub value_start: Length,
    pub kind: FrameKind,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::layout) enum FrameKind {
    /// The width that the report's columns were fitted to.
    #[default]
    Report,
    /// Any other. A table in it is fitted anew.
    Part,
    /// The same within a padding, which boxes must not reach into.
    Padded,
}

impl Frame {
    pub fn new(width: Length, reach: Length, kind: FrameKind) -> Self {
        Self { width, most_width: width, reach, value_start: Length::ZERO, kind }
    }
}

/// The room between a block's edges and its content.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::layout) struct Insets {
    pub left: Length,
    pub right: Length,
    pub top: Decipoints,
    pub bottom: Decipoints,
}

/// One strip's share of a block's fill and border.
pub(in crate::layout) struct BoxSlice {
    pub across: Range<Length>,
    pub style: Style,
    pub open: OpenSides,
}

/// A strip of a block's content, at its place in a strip of the row.
pub(in crate::layout) struct PlacedStrip<'a> {
    pub left: Length,
    pub top: Decipoints,
    pub strip: Strip<'a>,
}

/// The measures of a medium.
#[derive(Clone, Copy)]
pub(in crate::layout) struct Measures {
    pub character: Length,
    pub line: Decipoints,
    /// Every width is a multiple of the first, and every height of the second.
    pub steps: (Length, Decipoints),
    /// The same for the height of all that an outermost row or gap takes.
    pub outer_step: Decipoints,
    /// What a page holds.
    pub page: Decipoints,
    /// The paper's width and height, if blocks can be placed on it.
    pub paper: Option<(Decipoints, Decipoints)>,
    /// The left and top margins, where the medium has none and so starts at their corner.
    pub margins_left_out: (Decipoints, Decipoints),
    pub can_turn: bool,
}

/// Characters, or type on paper.
pub(in crate::layout) trait Medium {
    fn measures(&self) -> Measures;

    /// Appends the strips of a line that holds no others.
    fn line(&mut self, line: &ResolvedLine<'_>, frame: Frame, strips: &mut Strips);

    /// The width at which nothing in the line wraps.
    fn line_width(&mut self, line: &ResolvedLine<'_>) -> Length;

    fn cell_width(&mut self, line: &ResolvedLine<'_>, cell: &Cell) -> Length;

    fn insets(&self, padding: Option<Distance>, style: Style) -> Insets;

    /// Appends one strip, with the boxes under the content.
    fn compose(
        &mut self,
        boxes: &[BoxSlice],
        content: &[PlacedStrip<'_>],
        height: Decipoints,
        strips: &mut Strips,
    );

    /// The room that spacing leaves above the first line's type.
    fn space_above(&self, content: StripRange<'_>) -> Decipoints;
}

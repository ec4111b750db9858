//! Fitting a report to the paper: the orientation, the type size and the height of a line.

use super::columns::NaturalWidths;
use crate::{
    layout::Decipoints,
    style::{Orientation, Paper},
};

/// Smaller type than this cannot be read on paper.
pub(super) const LEAST_SIZE: Decipoints = Decipoints(40);
/// How far fills and rules reach beyond the text on each side.
pub(super) const PADDING: Decipoints = Decipoints(50);

#[derive(Clone, Debug, Default)]
pub(crate) struct PageGeometry {
    /// The paper's width and height, in points.
    pub points: (f32, f32),
    /// The top left corner of the text, from the paper's bottom left.
    pub left: Decipoints,
    pub top: Decipoints,
    pub width: Decipoints,
    /// The height between the margins.
    pub room: Decipoints,
    /// The height of an ordinary line.
    pub leading: Decipoints,
    /// The lines on a page, where the report declares them. Every height is then whole lines.
    pub lines: Option<i64>,
    /// The largest size that ordinary type may have.
    pub size: Decipoints,
}

impl PageGeometry {
    pub(super) fn new(paper: &Paper, page_end: Option<usize>, widths: &NaturalWidths) -> Self {
        let turned = |orientation| Self::turned(paper, orientation, page_end, widths);
        let page = turned(paper.orientation_for(widths.total().decipoints().points()));
        if paper.orientation.is_some() {
            return page;
        }
        // With a fixed number of lines, turning the paper can make the type smaller still.
        let upright = turned(Orientation::Portrait);
        if page.size > upright.size { page } else { upright }
    }

    fn turned(
        paper: &Paper,
        orientation: Orientation,
        page_end: Option<usize>,
        widths: &NaturalWidths,
    ) -> Self {
        let (points, printable) = (paper.size(orientation), paper.printable(orientation));
        let [top, .., left] = paper.margins;
        let room = Decipoints::from_points(printable.1);
        let width = Decipoints::from_points(printable.0) - PADDING * 2;
        let size = widths.size_within(width.into()).min(room / 8);
        // A line is at least 1.3 times as tall as its type.
        let most_lines = room * 10 / (LEAST_SIZE * 13);
        let lines = page_end.and_then(|lines| i64::try_from(lines).ok());
        let lines = lines.filter(|lines| (1..=most_lines).contains(lines));
        let (size, leading) = match lines {
            Some(lines) => {
                let leading = (room / lines).min(widths.size * 2);
                (size.min(leading * 10 / 13), leading)
            }
            None => (size, (size * 16 / 10).max(Decipoints(2))),
        };
        let (left, top) =
            (Decipoints::from_points(left) + PADDING, Decipoints::from_points(points.1 - top));
        Self { points, left, top, width, room, leading, lines, size }
    }

    pub fn page_height(&self) -> Decipoints {
        self.lines.map_or(self.room, |lines| self.leading * lines)
    }
}

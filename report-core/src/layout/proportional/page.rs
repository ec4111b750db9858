//! Fitting a report to the paper: the orientation, the type size and the height of a line.

use super::columns::NaturalWidths;
use crate::{
    layout::Decipoints,
    style::{Orientation, PageDivision, PageSetup, labels::LabelSheet},
};

/// Smaller type than this cannot be read on paper.
pub(super) const LEAST_SIZE: Decipoints = Decipoints(40);
/// How far fills and rules reach beyond the text on each side.
pub(super) const PADDING: Decipoints = Decipoints(50);
/// Between the text of one page column and that of the next.
const COLUMN_GAP: Decipoints = Decipoints(240);

#[derive(Clone, Debug, Default)]
pub(crate) struct PageGeometry {
    /// The paper's width and height, in points.
    pub points: (f32, f32),
    /// The top left corner of the text, from the paper's bottom left.
    pub left: Decipoints,
    pub top: Decipoints,
    pub width: Decipoints,
    /// That of the body: of a page column, or of a label.
    pub body_width: Decipoints,
    /// The height between the margins, or within a label.
    pub room: Decipoints,
    /// Type and images are made smaller than these, to leave room for the rest of the page.
    pub largest_type: Decipoints,
    pub tallest_image: Decipoints,
    /// On a roll, the margin that follows the content.
    pub roll_margin: Option<Decipoints>,
    /// The height of an ordinary line.
    pub leading: Decipoints,
    /// The lines on a page, where the report declares them. Every height is then whole lines.
    pub lines: Option<i64>,
    /// The largest size that ordinary type may have.
    pub size: Decipoints,
}

impl PageGeometry {
    pub(super) fn new(setup: &PageSetup, widths: &NaturalWidths) -> Self {
        let columns = match setup.division {
            PageDivision::Columns(count) => count as i64,
            PageDivision::Labels(sheet) => return Self::of_label(setup, sheet, widths),
        };
        let turned = |orientation| Self::turned(setup, orientation, columns, widths);
        let page =
            turned(setup.paper.orientation_for((widths.total() * columns).decipoints().points()));
        if setup.paper.orientation.is_some() {
            return page;
        }
        // With a fixed number of lines, turning the paper can make the type smaller still.
        let upright = turned(Orientation::Portrait);
        if page.size > upright.size { page } else { upright }
    }

    /// The first label stands for the page. Its lines are closer, since it has so few.
    fn of_label(setup: &PageSetup, sheet: LabelSheet, widths: &NaturalWidths) -> Self {
        let points = setup.paper.size(setup.paper.orientation.unwrap_or(Orientation::Portrait));
        let [width, room] =
            sheet.size.map(|side| Decipoints::from_points(side - sheet.padding * 2.0));
        let [left, top] =
            [sheet.origin[0] + sheet.padding, points.1 - sheet.origin[1] - sheet.padding]
                .map(Decipoints::from_points);
        let largest_type = room * 2 / 3;
        let size = widths.size_within(width.into()).min(largest_type);
        let (leading, body_width, tallest_image) =
            ((size * 13 / 10).max(Decipoints(2)), width, room * 4 / 5);
        Self {
            points,
            left,
            top,
            width,
            body_width,
            room,
            largest_type,
            tallest_image,
            roll_margin: None,
            leading,
            lines: None,
            size,
        }
    }

    fn turned(
        setup: &PageSetup,
        orientation: Orientation,
        columns: i64,
        widths: &NaturalWidths,
    ) -> Self {
        let PageSetup { paper, page_end, .. } = setup;
        let (points, printable) = (paper.size(orientation), paper.printable(orientation));
        let [top, _, bottom, left] = paper.margins;
        let room = Decipoints::from_points(printable.1);
        let width = Decipoints::from_points(printable.0) - PADDING * 2;
        let body_width = (width - COLUMN_GAP.min(width / columns / 4) * (columns - 1)) / columns;
        let size = widths.size_within(body_width.into()).min(room / 8);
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
        let (largest_type, tallest_image) =
            (room / 5, lines.map_or(room, |lines| leading * lines) * 2 / 3);
        let roll_margin = paper.is_roll.then(|| Decipoints::from_points(bottom));
        Self {
            points,
            left,
            top,
            width,
            body_width,
            room,
            largest_type,
            tallest_image,
            roll_margin,
            leading,
            lines,
            size,
        }
    }

    /// The page that holds content of this height. Only a roll's depends on that.
    pub fn cut_to(&self, content: Decipoints) -> Self {
        let Some(margin) = self.roll_margin else { return self.clone() };
        let top = content.max(self.leading) + margin;
        Self {
            points: (self.points.0, self.points.1 - (self.top - top).points()),
            top,
            ..self.clone()
        }
    }

    pub fn page_height(&self) -> Decipoints {
        self.lines.map_or(self.room, |lines| self.leading * lines)
    }
}

//! A chart as inline SVG, with all its figures as its text alternative.

use super::{Html, markup::Hex};
use crate::{
    band::StoredChart,
    layout::chart::{self, ChartRoom, Mark, Point},
    resolve::ResolvedLine,
    style::{Align, Theme},
    text,
};
use itertools::Itertools;

/// In sizes of the theme's type.
const PAGE_ROOM: f32 = 60.0;
const NARROWEST: f32 = 10.0;

impl Html {
    pub(super) fn room(&self) -> f32 {
        self.block_room.unwrap_or(PAGE_ROOM)
    }

    /// The browser scales the drawing to its room, so these widths only set how large its type is.
    pub(super) fn write_chart(&mut self, chart: &StoredChart, line: &ResolvedLine<'_>) {
        let size = f32::from(self.config.theme.size) / 10.0;
        let width = size * self.room().max(NARROWEST);
        let room = ChartRoom {
            width,
            most_height: f32::MAX,
            size,
            accent: line.style().color.unwrap_or(Theme::INK),
        };
        // The reader's font is not known, so each character is taken to be a wide one.
        let mut measure =
            |text: &str, is_bold| text::columns(text) as f32 * if is_bold { 0.62 } else { 0.58 };
        for drawing in chart::draw(chart, room, line.catalog, &mut measure) {
            let html = &mut self.html;
            html.format(format_args!(
                "<svg class=\"chart\" viewBox=\"0 0 {width} {:.1}\" role=\"img\" aria-label=\"",
                drawing.height
            ));
            html.text(&chart.description(line.catalog));
            html.raw("\">");
            let listed =
                |points: &[Point]| points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ");
            for mark in drawing.marks {
                match mark {
                    Mark::Fill { corners, color } => html.format(format_args!("<polygon points=\"{}\" fill=\"{}\"/>", listed(&corners), Hex(color))),
                    Mark::Stroke { points, color, width } => html.format(format_args!(
                        "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\"/>",
                        listed(&points),
                        Hex(color)
                    )),
                    Mark::Text { at: [x, y], align, text, size, color, is_bold } => {
                        html.format(format_args!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size:.1}\" fill=\"{}\"", Hex(color)));
                        html.raw(if is_bold { " font-weight=\"600\"" } else { "" });
                        html.raw(match align {
                            Align::Left => ">",
                            Align::Center => " text-anchor=\"middle\">",
                            Align::Right => " text-anchor=\"end\">",
                        });
                        html.text(&text);
                        html.raw("</text>");
                    }
                }
            }
            html.raw("</svg>");
        }
    }
}

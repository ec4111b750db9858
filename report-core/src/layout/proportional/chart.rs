//! A chart's marks as items. Each of its drawings is a strip.

use super::PageGeometry;
use crate::{
    band::StoredChart,
    layout::{
        Decipoints, Item, Length, Metrics, Strips, Tag, TextItem, TextStyle, Variant,
        chart::{self, ChartRoom, Mark},
    },
    resolve::ResolvedLine,
    style::{Align, Style, Theme},
};

/// That of a chart in a block that fits its content.
pub(super) const USUAL_WIDTH: Decipoints = Decipoints(2400);

pub(super) fn lay_out(
    chart: &StoredChart,
    line: &ResolvedLine<'_>,
    tag: Option<Tag>,
    width: Length,
    page: &PageGeometry,
    metrics: &mut impl Metrics,
    strips: &mut Strips,
) {
    let (width, most_height, accent) = (
        width.decipoints().points(),
        page.tallest_image.points(),
        line.style().color.unwrap_or(Theme::INK),
    );
    let room = ChartRoom { width, most_height, size: page.size.points(), accent };
    let mut measure =
        |text: &str, bold| metrics.width(text, Variant { bold, italic: false }).0 as f32 / 1000.0;
    for drawing in chart::draw(chart, room, line.catalog, &mut measure) {
        if let Some(tag) = tag {
            let description = chart.description(line.catalog);
            strips.items.push(Item::Tag { tag, length: description.len() as u32 });
            strips.text.extend_from_slice(description.as_bytes());
        }
        for mark in drawing.marks {
            match mark {
                Mark::Fill { corners, color } => strips.add_path(&corners, color, None),
                Mark::Stroke { points, color, width } => {
                    strips.add_path(&points, color, Some(Decipoints::from_points(width)))
                }
                Mark::Text { at, align, text, size, color, is_bold } => {
                    let style = TextStyle::new(
                        Style::new().bold().when(is_bold).color(color),
                        Decipoints::from_points(size).max(Decipoints(1)),
                    );
                    let (measure, [x, baseline]) = (
                        metrics.measure(&text, style.variant, style.direction),
                        at.map(Decipoints::from_points),
                    );
                    let x = Length::from(x)
                        - match align {
                            Align::Left => Length::ZERO,
                            Align::Center => measure.width.at(style.size) / 2,
                            Align::Right => measure.width.at(style.size),
                        };
                    strips.items.push(Item::Text(TextItem {
                        x,
                        baseline,
                        style,
                        measure,
                        length: text.len() as u32,
                    }));
                    strips.text.extend_from_slice(text.as_bytes());
                }
            }
        }
        strips.end_strip(Decipoints::from_points(drawing.height));
    }
}

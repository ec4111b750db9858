//! A chart as marks: shapes and text at their places, in points from its top left corner.
//!
//! PDF and HTML draw the same marks. Each text is measured before it is placed, and is cut short or
//! left out where it would meet another, so a chart needs no styling to be legible.

mod axis;
mod bars;
mod columns;
mod pie;

use crate::{
    band::{Catalog, ChartRow, StoredChart},
    style::{Align, Color, Theme, chart::ChartKind},
    text,
};
use rust_decimal::prelude::ToPrimitive;
use std::ops::Range;

pub(crate) type Point = [f32; 2];

pub(crate) enum Mark {
    Fill {
        corners: Vec<Point>,
        color: Color,
    },
    Stroke {
        points: Vec<Point>,
        color: Color,
        width: f32,
    },
    /// `at` is on its baseline: at its left, its middle or its right.
    Text {
        at: Point,
        align: Align,
        text: String,
        size: f32,
        color: Color,
        is_bold: bool,
    },
}

/// A part of a chart that a page holds whole.
pub(crate) struct Drawing {
    pub height: f32,
    pub marks: Vec<Mark>,
}

/// What a chart is drawn for.
#[derive(Clone, Copy)]
pub(crate) struct ChartRoom {
    pub width: f32,
    pub most_height: f32,
    /// That of ordinary type.
    pub size: f32,
    pub accent: Color,
}

/// `measure` gives the width of a text in sizes of its type, bold or not.
pub(crate) fn draw(
    chart: &StoredChart,
    room: ChartRoom,
    catalog: &Catalog,
    measure: &mut dyn FnMut(&str, bool) -> f32,
) -> Vec<Drawing> {
    let mut artist = Artist {
        chart,
        room,
        catalog,
        measure,
        size: room.size * 0.85,
        top: 0.0,
        marks: Vec::new(),
        done: Vec::new(),
    };
    artist.heading();
    match chart.kind {
        _ if chart.rows.iter().all(|row| row.present().next().is_none()) => {
            let words = artist.clipped(&text::printable(&catalog.locale.words.no_data), room.width);
            artist.label([0.0, artist.top + artist.size], Align::Left, words);
            artist.top += artist.size * 2.0;
        }
        ChartKind::Bars => artist.bars(),
        ChartKind::Columns | ChartKind::Lines => artist.columns(),
        ChartKind::Pie => artist.pie(),
    }
    artist.end_drawing();
    artist.done
}

/// Neighbours differ much in lightness, so that they can be told apart in grey print.
pub(crate) fn series_color(number: usize, accent: Color) -> Color {
    let others = [
        0xf2b24c, 0x2f9488, 0xc5d8ec, 0x7b2d26, 0xa3adb8, 0x1c2530, 0xf6e3b4, 0x7a5ba6, 0x9fd6a8,
        0x4f5d23, 0xe58fa5,
    ];
    match number.checked_sub(1) {
        None => accent,
        // A light accent takes a dark neighbour.
        Some(0) if accent.is_light() => Color::hex(0x34495e),
        Some(number) => Color::hex(others[number % others.len()]),
    }
}

/// Where each of a row's bars starts and ends. Stacked ones grow away from zero on both sides.
pub(crate) fn extents(chart: &StoredChart, row: &ChartRow) -> Vec<Option<Range<f64>>> {
    let mut reached = [0.0; 2];
    let extents = row.numbers.iter().map(|number| {
        let number = number.as_ref()?.to_f64()?;
        let start = &mut reached[usize::from(number < 0.0)];
        let extent = *start..*start + number;
        *start = if chart.is_stacked { extent.end } else { 0.0 };
        Some(extent)
    });
    extents.collect()
}

/// From the lowest end of a bar to the highest, with zero between them.
pub(crate) fn range(chart: &StoredChart) -> Range<f64> {
    let ends =
        chart.rows.iter().flat_map(|row| extents(chart, row)).flatten().map(|extent| extent.end);
    ends.fold(0.0..0.0, |range, end| end.min(range.start)..end.max(range.end))
}

const GRID_LINE: Color = Color::hex(0xe1e6ec);

struct Artist<'a> {
    chart: &'a StoredChart,
    room: ChartRoom,
    catalog: &'a Catalog,
    measure: &'a mut dyn FnMut(&str, bool) -> f32,
    /// That of the labels.
    size: f32,
    /// How far down the drawing in hand is filled.
    top: f32,
    marks: Vec<Mark>,
    done: Vec<Drawing>,
}

impl Artist<'_> {
    fn end_drawing(&mut self) {
        self.done.push(Drawing {
            height: std::mem::take(&mut self.top) + self.size / 2.0,
            marks: std::mem::take(&mut self.marks),
        });
    }

    fn width_of(&mut self, text: &str) -> f32 {
        (self.measure)(text, false) * self.size
    }

    fn widest<'t>(&mut self, texts: impl IntoIterator<Item = &'t String>) -> f32 {
        texts.into_iter().map(|text| self.width_of(text)).fold(0.0, f32::max)
    }

    fn clipped(&mut self, text: &str, width: f32) -> String {
        match self.width_of(text) <= width {
            true => text.into(),
            false => text::clip(text, (width * 100.0) as usize, |part| {
                (self.width_of(part) * 100.0).ceil() as usize
            }),
        }
    }

    fn label(&mut self, at: Point, align: Align, text: String) {
        self.marks.push(Mark::Text {
            at,
            align,
            text,
            size: self.size,
            color: Theme::INK,
            is_bold: false,
        });
    }

    fn faint_label(&mut self, at: Point, align: Align, text: String) {
        self.marks.push(Mark::Text {
            at,
            align,
            text,
            size: self.size,
            color: Color::GRAY,
            is_bold: false,
        });
    }

    fn rectangle(&mut self, across: Range<f32>, down: Range<f32>, series: usize) {
        let corners = vec![
            [across.start, down.start],
            [across.end, down.start],
            [across.end, down.end],
            [across.start, down.end],
        ];
        self.marks.push(Mark::Fill { corners, color: series_color(series, self.room.accent) });
    }

    /// The line at zero is darker than the others.
    fn grid_line(&mut self, points: [Point; 2], value: f64) {
        let (color, width) = if value == 0.0 { (Color::GRAY, 0.7) } else { (GRID_LINE, 0.4) };
        self.marks.push(Mark::Stroke { points: points.into(), color, width });
    }

    fn swatch(&mut self, [x, baseline]: Point, series: usize) {
        self.rectangle(
            x..x + self.size * 0.8,
            baseline - self.size * 0.75..baseline + self.size * 0.05,
            series,
        );
    }

    /// The title, and the names of the series where there are several.
    fn heading(&mut self) {
        let (ChartRoom { width, size, .. }, chart) = (self.room, self.chart);
        if !chart.title.is_empty() {
            let measure = |part: &str| ((self.measure)(part, true) * size * 100.0).ceil() as usize;
            for text in text::wrap(&chart.title, (width * 100.0) as usize, measure)
                .into_iter()
                .map(String::from)
            {
                self.marks.push(Mark::Text {
                    at: [0.0, self.top + size * 1.15],
                    align: Align::Left,
                    text,
                    size,
                    color: Theme::INK,
                    is_bold: true,
                });
                self.top += size * 1.3;
            }
            self.top += size * 0.6;
        }
        if chart.names.len() > 1 {
            let mut x = 0.0;
            for (series, name) in chart.names.iter().enumerate() {
                let name = self.clipped(name, width - self.size * 1.2);
                let needed = self.size * 1.2 + self.width_of(&name);
                if x > 0.0 && x + needed > width {
                    (x, self.top) = (0.0, self.top + self.size * 1.4);
                }
                self.swatch([x, self.top + self.size], series);
                self.label([x + self.size * 1.2, self.top + self.size], Align::Left, name);
                x += needed + self.size * 1.2;
            }
            self.top += self.size * 1.8;
        }
    }

    /// Where the chart ends, if it is of the kind that has a height to choose.
    fn bottom(&self) -> f32 {
        let usual = self.top + (self.room.width * 0.5).min(self.room.size * 17.0);
        self.chart
            .height
            .map_or(usual, |height| height.0)
            .min(self.room.most_height)
            .max(self.top + self.size * 7.0)
    }
}

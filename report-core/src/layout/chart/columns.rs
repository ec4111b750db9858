//! Columns and lines: the keys along the bottom, and the numbers up the side.

use super::{Artist, Mark, Point, axis::Axis, extents, series_color};
use crate::{
    style::{Align, chart::ChartKind},
    text,
};
use itertools::Itertools;

/// Among so few, a key without a label could not be guessed from its neighbours.
const FEW_KEYS: usize = 6;

/// The room within the axes.
struct Plot {
    left: f32,
    /// The width that each key has.
    slot: f32,
    /// Its bottom and its top.
    ends: [f32; 2],
}

impl Plot {
    fn middle_of(&self, key: usize) -> f32 {
        self.left + self.slot * (key as f32 + 0.5)
    }
}

impl Artist<'_> {
    pub(super) fn columns(&mut self) {
        let (size, width, bottom) = (self.size, self.room.width, self.bottom());
        let top = self.top + size * 1.2;
        let axis = Axis::new(
            self.chart,
            (((bottom - top) / size - 3.0) / 2.2).min(6.0) as usize,
            self.catalog,
        );
        let left =
            (self.widest(axis.ticks.iter().map(|tick| &tick.1)) + size / 2.0).min(width / 2.0);
        let slot = (width - left) / self.chart.rows.len() as f32;
        let labels = self.key_labels(slot, width - left);
        let label_rows = labels.iter().map(|(_, rows)| rows.len()).max().unwrap_or(1);
        let plot =
            Plot { left, slot, ends: [bottom - size * (0.6 + 1.2 * label_rows as f32), top] };
        let (zero, others): (Vec<_>, Vec<_>) = axis.ticks.iter().partition(|tick| tick.0 == 0.0);
        others.into_iter().for_each(|tick| self.tick(tick, &axis, &plot));
        match self.chart.kind {
            ChartKind::Lines => self.draw_lines(&axis, &plot),
            _ => self.draw_columns(&axis, &plot),
        }
        zero.into_iter().for_each(|tick| self.tick(tick, &axis, &plot));
        for (key, rows) in labels {
            for (row, text) in (1u8..).zip(rows) {
                self.label(
                    [plot.middle_of(key), plot.ends[0] + size * (0.2 + 1.2 * f32::from(row))],
                    Align::Center,
                    text,
                );
            }
        }
        self.top = bottom;
    }

    fn tick(&mut self, (value, label): &(f64, String), axis: &Axis, plot: &Plot) {
        let (y, label) =
            (axis.place(*value, plot.ends), self.clipped(label, plot.left - self.size * 0.4));
        self.grid_line([[plot.left, y], [self.room.width, y]], *value);
        self.faint_label([plot.left - self.size * 0.4, y + self.size * 0.35], Align::Right, label);
    }

    /// Each key's label on one row or two. If they do not fit so, only every so many keys have one.
    fn key_labels(&mut self, slot: f32, width: f32) -> Vec<(usize, Vec<String>)> {
        let (labels, gap) = (self.chart.rows.iter().map(|row| &row.label), self.size * 0.6);
        let mut wrapped = |label: &String| {
            let rows = text::wrap(label, ((slot - gap) * 100.0) as usize, |part| {
                (self.width_of(part) * 100.0).ceil() as usize
            });
            (rows.len() <= 2 && rows.join(" ") == *label)
                .then(|| rows.into_iter().map(String::from).collect_vec())
        };
        if let Some(all) = labels
            .clone()
            .map(|label| wrapped(label).filter(|_| slot > gap * 2.0))
            .collect::<Option<Vec<_>>>()
        {
            return all.into_iter().enumerate().collect();
        }
        // A label that has room for some letters is better cut short than left out.
        let least = if self.chart.rows.len() <= FEW_KEYS { 3.5 } else { 6.0 };
        let room = if slot >= self.size * least {
            slot - gap
        } else {
            self.widest(labels.clone()).min(width / 3.0)
        };
        let every = ((room + gap) / slot - 0.001).ceil().max(1.0) as usize;
        let is_inside = |key: usize| slot * (key as f32 + 0.5) + room / 2.0 <= width + 0.01;
        let shown =
            labels.enumerate().skip(every / 2).step_by(every).filter(|(key, _)| is_inside(*key));
        shown.map(|(key, label)| (key, vec![self.clipped(label, room)])).collect()
    }

    fn draw_columns(&mut self, axis: &Axis, plot: &Plot) {
        let (chart, size) = (self.chart, self.size);
        let beside = if chart.is_stacked { 1 } else { chart.names.len() };
        let width = (plot.slot * 0.7 / beside as f32).min(size * 6.0);
        let figures = chart
            .rows
            .iter()
            .flat_map(|row| row.present())
            .map(|number| chart.format(number, self.catalog))
            .collect_vec();
        let has_figures = !chart.is_stacked
            && self.widest(&figures) + size * 0.3 <= if beside == 1 { plot.slot } else { width };
        for (key, row) in chart.rows.iter().enumerate() {
            for (series, (extent, number)) in
                extents(chart, row).into_iter().zip(&row.numbers).enumerate()
            {
                let Some((extent, number)) = extent.zip(*number) else { continue };
                let x =
                    plot.middle_of(key) + width * ((series % beside) as f32 - beside as f32 / 2.0);
                let [from, to] =
                    [extent.start, extent.end].map(|value| axis.place(value, plot.ends));
                self.rectangle(x..x + width, from..to, series);
                if has_figures {
                    // That of a negative column stands above the zero line, where there is always room.
                    self.faint_label(
                        [x + width / 2.0, from.min(to) - size * 0.3],
                        Align::Center,
                        chart.format(number, self.catalog),
                    );
                }
            }
        }
    }

    fn draw_lines(&mut self, axis: &Axis, plot: &Plot) {
        let rows = self.chart.rows.iter().map(|row| extents(self.chart, row)).collect_vec();
        for series in 0..self.chart.names.len() {
            let color = series_color(series, self.room.accent);
            let point = |(key, row): (usize, &Vec<Option<std::ops::Range<f64>>>)| {
                Some([plot.middle_of(key), axis.place(row[series].as_ref()?.end, plot.ends)])
            };
            let points = rows.iter().enumerate().map(point).collect_vec();
            for run in points.split(Option::is_none) {
                let points = run.iter().flatten().copied().collect_vec();
                let marked = points.iter().filter(|_| plot.slot >= self.size || points.len() == 1);
                self.marks.extend(marked.map(|point| Mark::Fill {
                    corners: marker(*point, series, self.size * 0.32),
                    color,
                }));
                self.marks.extend((points.len() > 1).then_some(Mark::Stroke {
                    points,
                    color,
                    width: 1.3,
                }));
            }
        }
    }
}

/// A dot, a diamond or a triangle, which tells a series where its colour cannot.
fn marker([x, y]: Point, series: usize, radius: f32) -> Vec<Point> {
    let (corners, radius) = [(12u8, radius), (4, radius * 1.3), (3, radius * 1.4)][series % 3];
    let angles =
        (0..corners).map(|corner| std::f32::consts::TAU * f32::from(corner) / f32::from(corners));
    angles.map(|angle| [x + radius * angle.sin(), y - radius * angle.cos()]).collect()
}

//! Bars, one key below another. A long chart goes on in further drawings, each with the axis.

use super::{Artist, axis::Axis, extents};
use crate::{band::ChartRow, style::Align};
use itertools::Itertools;
use rust_decimal::Decimal;

impl Artist<'_> {
    pub(super) fn bars(&mut self) {
        let (chart, size, width) = (self.chart, self.size, self.room.width);
        let figures = chart.rows.iter().map(|row| self.figures(row)).collect_vec();
        // The figures have the first claim to the room, since one that is cut short says little.
        let figure_width = self.widest(figures.iter().flatten()).min(width * 0.6);
        let right = width - figure_width - size * 0.8;
        let labels = self.widest(chart.rows.iter().map(|row| &row.label));
        let labels = labels.min(width * 0.35).min(right * 0.6);
        let ends = [labels + size * 0.6, right];
        let axis = self.axis_within(ends[1] - ends[0]);
        let (bar, lines) = (size * 1.25, figures.first().map_or(1, Vec::len));
        let pitch = bar * lines as f32 + size * 0.5;
        let mut rows = chart.rows.iter().zip(figures).peekable();
        while rows.peek().is_some() {
            let count = (((self.room.most_height - self.top - size * 2.0) / pitch) as usize)
                .clamp(1, rows.len());
            let down = [self.top, self.top + pitch * count as f32];
            axis.ticks.iter().filter(|tick| tick.0 != 0.0).for_each(|tick| {
                self.grid_line(down.map(|y| [axis.place(tick.0, ends), y]), tick.0)
            });
            for (row, figures) in rows.by_ref().take(count) {
                let (top, label) = (self.top + size * 0.25, self.clipped(&row.label, labels));
                self.label([0.0, self.top + pitch / 2.0 + size * 0.35], Align::Left, label);
                for (series, extent) in extents(chart, row)
                    .into_iter()
                    .enumerate()
                    .filter_map(|(series, extent)| Some((series, extent?)))
                {
                    let y = top + bar * (series % lines) as f32;
                    self.rectangle(
                        axis.place(extent.start, ends)..axis.place(extent.end, ends),
                        y + size * 0.08..y + bar - size * 0.08,
                        series,
                    );
                }
                for (line, figure) in figures.into_iter().enumerate() {
                    let figure = self.clipped(&figure, figure_width);
                    self.label(
                        [width, top + bar * (line as f32 + 0.5) + size * 0.35],
                        Align::Right,
                        figure,
                    );
                }
                self.top += pitch;
            }
            self.grid_line(down.map(|y| [axis.place(0.0, ends), y]), 0.0);
            self.tick_labels(&axis, ends);
            if rows.peek().is_some() {
                self.end_drawing();
            }
        }
    }

    /// One for each bar of the row, or their sum if they are stacked.
    fn figures(&self, row: &ChartRow) -> Vec<String> {
        let format = |number: Option<Decimal>| {
            number.map(|number| self.chart.format(number, self.catalog)).unwrap_or_default()
        };
        match self.chart.is_stacked {
            true => vec![format(row.present().reduce(Decimal::saturating_add))],
            false => row.numbers.iter().copied().map(format).collect(),
        }
    }

    /// The axis with the most steps whose labels this length holds.
    fn axis_within(&mut self, length: f32) -> Axis {
        let mut axes = (3..=6)
            .rev()
            .map(|most| Axis::new(self.chart, most, self.catalog))
            .collect_vec()
            .into_iter();
        let fitting = axes.find(|axis| {
            (self.widest(axis.ticks.iter().map(|tick| &tick.1)) + self.size)
                * (axis.ticks.len() - 1) as f32
                <= length
        });
        fitting.unwrap_or_else(|| Axis::new(self.chart, 2, self.catalog))
    }

    fn tick_labels(&mut self, axis: &Axis, ends: [f32; 2]) {
        let mut free = 0.0;
        for (value, label) in &axis.ticks {
            let (x, half) = (axis.place(*value, ends), self.width_of(label) / 2.0);
            if x - half >= free && x + half <= self.room.width {
                self.faint_label([x, self.top + self.size * 1.2], Align::Center, label.clone());
                free = x + half + self.size / 2.0;
            }
        }
        self.top += self.size * 1.5;
    }
}

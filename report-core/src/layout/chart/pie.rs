//! A pie. Its labels and figures are a list beside it, in its clockwise order, so none can meet.

use super::{Artist, Mark, series_color};
use crate::style::{Align, Color};
use itertools::Itertools;
use rust_decimal::prelude::ToPrimitive;
use std::f32::consts::TAU;

impl Artist<'_> {
    pub(super) fn pie(&mut self) {
        let (chart, size, width) = (self.chart, self.size, self.room.width);
        let numbers = chart.rows.iter().map(|row| row.present().next()).collect_vec();
        let printed = |print: &dyn Fn(_) -> String| {
            numbers.iter().map(|number| number.map(print).unwrap_or_default()).collect_vec()
        };
        let (figures, shares) = (
            printed(&|number| chart.format(number, self.catalog)),
            printed(&|number| chart.share(number, &self.catalog.locale)),
        );
        let (labels, share_width) =
            (self.widest(chart.rows.iter().map(|row| &row.label)), self.widest(&shares) + size);
        let figure_width = self.widest(&figures).min(width - share_width - size * 3.6).max(0.0);
        let around_label = size * 2.4 + figure_width + share_width;
        let (pitch, list_height) = (size * 1.6, size * 1.6 * chart.rows.len() as f32);
        let beside = width - size * 2.0 - around_label - labels.min(size * 10.0);
        let is_beside = beside >= size * 7.0;
        let diameter = (self.bottom() - self.top).min(if is_beside { beside } else { width });
        self.slices(
            &numbers
                .iter()
                .map(|number| number.and_then(|number| number.to_f64()).unwrap_or(0.0))
                .collect_vec(),
            diameter / 2.0,
        );

        let (left, top) = match is_beside {
            true => (diameter + size * 2.0, self.top + (diameter - list_height).max(0.0) / 2.0),
            false => (0.0, self.top + diameter + size / 2.0),
        };
        let right = (left + around_label + labels).min(width);
        for (number, ((row, figure), share)) in
            chart.rows.iter().zip(figures).zip(shares).enumerate()
        {
            let (y, label) = (
                top + pitch * (number as f32 + 0.7),
                self.clipped(&row.label, right - left - around_label + 0.01),
            );
            self.swatch([left, y], number);
            self.label([left + size * 1.4, y], Align::Left, label);
            let figure = self.clipped(&figure, figure_width);
            self.label([right - share_width, y], Align::Right, figure);
            self.faint_label([right, y], Align::Right, share);
        }
        self.top = (self.top + diameter).max(top + list_height);
    }

    fn slices(&mut self, numbers: &[f64], radius: f32) {
        let (whole, middle) = (numbers.iter().sum::<f64>(), [radius, self.top + radius]);
        let at = |turns: f32| {
            [middle[0] + radius * (turns * TAU).sin(), middle[1] - radius * (turns * TAU).cos()]
        };
        let (mut start, mut edges) = (0.0, Vec::new());
        for (number, share) in numbers
            .iter()
            .map(|number| (number / whole) as f32)
            .enumerate()
            .filter(|(_, share)| *share > 0.0)
        {
            // Steps of three degrees look round at this size.
            let steps = (share * 120.0).ceil() as u8;
            let arc =
                (0..=steps).map(|step| at(start + share * f32::from(step) / f32::from(steps)));
            self.marks.push(Mark::Fill {
                corners: arc.chain([middle]).collect(),
                color: series_color(number, self.room.accent),
            });
            edges.extend((share < 1.0).then(|| Mark::Stroke {
                points: vec![middle, at(start)],
                color: Color::WHITE,
                width: 0.8,
            }));
            start += share;
        }
        self.marks.extend(edges);
    }
}

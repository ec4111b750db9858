//! A chart as rows of bars, each with its label and its figure.

use super::row::end_row;
use crate::{
    band::{Catalog, StoredChart},
    layout::{Strips, chart},
    style::chart::ChartKind,
    text,
};
use itertools::Itertools;
use rust_decimal::prelude::ToPrimitive;

/// In characters.
pub(super) const USUAL_WIDTH: usize = 60;
const LONGEST_BAR: usize = 40;

/// A number that is not zero always has some bar.
pub(super) fn bar(share: f64, full: usize) -> String {
    let length = if share == 0.0 {
        0
    } else {
        ((share.abs() * full as f64).round() as usize).clamp(1.min(full), full)
    };
    if share < 0.0 { "░" } else { "█" }.repeat(length)
}

pub(super) fn lay_out(chart: &StoredChart, width: usize, catalog: &Catalog, strips: &mut Strips) {
    let mut push = |row: &str| {
        let start = strips.text.len();
        strips.text.extend_from_slice(row.as_bytes());
        end_row(strips, start);
    };
    text::wrap(&chart.title, width, text::columns)
        .into_iter()
        .filter(|row| !row.is_empty())
        .for_each(&mut push);
    let mut rows = Vec::new();
    for row in &chart.rows {
        for (series, (name, number)) in chart.names.iter().zip(&row.numbers).enumerate() {
            let figure = number.map(|number| chart.format(number, catalog));
            let share = number
                .filter(|_| chart.kind == ChartKind::Pie)
                .map(|number| chart.share(number, &catalog.locale));
            let (label, name) = (
                if series == 0 { &row.label[..] } else { "" },
                if chart.names.len() > 1 { &name[..] } else { "" },
            );
            rows.push((
                [label.into(), name.into(), figure.unwrap_or_default(), share.unwrap_or_default()],
                number.and_then(|number| number.to_f64()),
            ));
        }
    }
    if rows.is_empty() {
        return push(&text::printable(&catalog.locale.words.no_data).replace('\n', " "));
    }
    let widest = |part: usize| {
        rows.iter()
            .map(|(parts, _): &([String; 4], _)| text::columns(&parts[part]))
            .max()
            .unwrap_or(0)
    };
    let widths = [widest(0).min(width / 3).max(1), widest(1).min(width / 5), widest(2), widest(3)];
    let room = width
        .saturating_sub(widths.iter().filter(|width| **width > 0).map(|width| width + 2).sum())
        .min(LONGEST_BAR);
    let range = chart::range(&StoredChart { is_stacked: false, ..chart.clone() });
    let span = (range.end - range.start).max(f64::MIN_POSITIVE);
    let zero = (-range.start / span * room as f64).ceil() as usize;
    for (parts, number) in &rows {
        let padded = parts.iter().zip(widths).enumerate().filter(|(_, (_, width))| *width > 0).map(
            |(part, (text, width))| {
                let text = text::clip(text, width, text::columns);
                let blanks = " ".repeat(width.saturating_sub(text::columns(&text)));
                if part < 2 { text + &blanks } else { blanks + &text }
            },
        );
        let share = number.unwrap_or(0.0) / span;
        let bar: String = bar(share, room)
            .chars()
            .take(if share < 0.0 { zero } else { room.saturating_sub(zero) })
            .collect();
        let start = if share < 0.0 { zero - bar.chars().count() } else { zero };
        push(&format!("{}  {}{bar}", padded.format("  "), " ".repeat(start)));
    }
}

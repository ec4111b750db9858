//! An axis of round numbers that takes in zero.

use super::range;
use crate::band::{Catalog, StoredChart};
use itertools::Itertools;
use rust_decimal::{Decimal, prelude::ToPrimitive};

pub(super) struct Axis {
    /// Each value with its label, upwards. There are at least two.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// It has the smallest step of 1, 2 or 5 times a power of ten that needs no more than `most`
    /// steps, and whose labels the mask tells apart.
    pub fn new(chart: &StoredChart, most: usize, catalog: &Catalog) -> Self {
        let range = Some(range(chart)).filter(|range| !range.is_empty()).unwrap_or(0.0..1.0);
        let powers =
            (-28..=28).filter_map(|power| Decimal::from_scientific(&format!("1e{power}")).ok());
        let steps = powers
            .cartesian_product([1, 2, 5])
            .filter_map(|(power, digit)| power.checked_mul(digit.into()));
        let ticks = |step: Decimal| {
            // The margin keeps a float's noise from adding a step.
            let size = step.to_f64()?;
            let (first, last) =
                ((range.start / size + 1e-9).floor(), (range.end / size - 1e-9).ceil());
            let counts = (1.0..=most.max(2) as f64)
                .contains(&(last - first))
                .then_some(first as i64..=last as i64)?;
            let ticks = counts.map(|count| {
                Some((count as f64 * size, chart.format(step.checked_mul(count.into())?, catalog)))
            });
            let ticks: Vec<_> = ticks.collect::<Option<_>>()?;
            // A mask of whole numbers prints a lone step of 0.5 as 1. Its multiples give that away.
            let multiples = (0..4).filter_map(|count| step.checked_mul(count.into()));
            let is_exact = multiples.map(|value| chart.format(value, catalog)).all_unique();
            (is_exact && ticks.iter().map(|tick| &tick.1).all_unique()).then_some(ticks)
        };
        let ticks = steps
            .into_iter()
            .find_map(ticks)
            .unwrap_or_else(|| vec![(range.start, String::new()), (range.end, String::new())]);
        let mut axis = Self { ticks };
        axis.drop_empty_decimals(catalog.locale.decimal_mark);
        axis
    }

    /// `5,000.00` becomes `5,000` where no label needs its decimals.
    fn drop_empty_decimals(&mut self, mark: char) {
        let shortened = self.ticks.iter().map(|(_, label)| {
            let Some((whole, rest)) = label
                .rsplit_once(mark)
                .filter(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))
            else {
                return Some(label.clone());
            };
            let rest = rest.trim_start_matches('0');
            (!rest.starts_with(|c: char| c.is_ascii_digit())
                && whole.ends_with(|c: char| c.is_ascii_digit()))
            .then(|| [whole, rest].concat())
        });
        if let Some(labels) = shortened.collect::<Option<Vec<_>>>() {
            self.ticks.iter_mut().zip(labels).for_each(|(tick, label)| tick.1 = label);
        }
    }

    /// Where a value lies, if the axis runs between these places.
    pub fn place(&self, value: f64, [from, to]: [f32; 2]) -> f32 {
        let (low, high) = (self.ticks[0].0, self.ticks[self.ticks.len() - 1].0);
        from + (to - from) * ((value - low) / (high - low)) as f32
    }
}

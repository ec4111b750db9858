//! A chart, as a handler describes it.

use super::size::Distance;
use crate::value::{Mask, ToValue, Value};
use std::fmt::Display;

/// A chart, for [`Out::chart`](crate::Out::chart).
///
/// A series is pairs of a key and a number, such as the result of a [`By`](crate::By).
///
/// ```
/// use report_core::{By, blocks::Chart, prelude::*};
///
/// report!(
///     struct Regions {},
///     main_file = (&'static str, u32),
///     totals = [net { value: |row| row.1, total: By::<&'static str, Sum>, by: |row| row.0 }],
///     on_total = |out, at| {
///         let chart = Chart::bars(at.totals.net()).name("Net").mask(mask!("$#,##0"));
///         out.chart(&chart.series("Target", [("North", 1500), ("South", 900)]));
///     },
/// );
///
/// let text = Regions.to_text([("North", 700), ("South", 800), ("North", 500)])?;
/// assert!(text.contains("$1,200") && text.contains("$1,500"));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/analysis.md`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Chart {
    pub(crate) kind: ChartKind,
    pub(crate) is_stacked: bool,
    pub(crate) title: String,
    /// Each with its name. There is at least one.
    pub(crate) series: Vec<(String, Points)>,
    pub(crate) mask: Option<Mask>,
    pub(crate) key_mask: Option<Mask>,
    pub(crate) height: Option<Distance>,
}

pub(crate) type Points = Vec<(Value<'static>, Value<'static>)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChartKind {
    Bars,
    Columns,
    Lines,
    Pie,
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident $kind:ident,)+) => {$(
        $(#[$doc])*
        pub fn $name(points: impl IntoIterator<Item = (impl ToValue, impl ToValue)>) -> Self {
            let (is_stacked, title, series, mask, key_mask, height) = Default::default();
            Self { kind: ChartKind::$kind, is_stacked, title, series, mask, key_mask, height }.series("", points)
        }
    )+};
}

impl Chart {
    constructors! {
        /// Bars that lie one below another, each with its label and its figure.
        bars Bars,
        /// Bars that stand side by side.
        columns Columns,
        /// A line through each series. A missing number leaves a gap.
        lines Lines,
        /// Shares of a whole. It has one series, with no negative number.
        pie Pie,
    }

    /// Adds a series.
    pub fn series(
        mut self,
        name: impl Display,
        points: impl IntoIterator<Item = (impl ToValue, impl ToValue)>,
    ) -> Self {
        let points = points
            .into_iter()
            .map(|(key, value)| (key.to_value().into_owned(), value.to_value().into_owned()));
        self.series.push((name.to_string(), points.collect()));
        self
    }

    /// Names the series that was given last.
    pub fn name(mut self, name: impl Display) -> Self {
        self.series.last_mut().into_iter().for_each(|series| series.0 = name.to_string());
        self
    }

    /// Puts the bars or columns of each key end to end, not side by side.
    pub fn stacked(self) -> Self {
        Self { is_stacked: matches!(self.kind, ChartKind::Bars | ChartKind::Columns), ..self }
    }

    /// The line above it.
    pub fn title(self, title: impl Display) -> Self {
        Self { title: title.to_string(), ..self }
    }

    /// How the numbers are printed. Left out, they have group marks and the decimals that they need.
    pub fn mask(self, mask: &Mask) -> Self {
        Self { mask: Some(mask.clone()), ..self }
    }

    /// How the keys are printed.
    pub fn key_mask(self, mask: &Mask) -> Self {
        Self { key_mask: Some(mask.clone()), ..self }
    }

    /// Its height. Left out, that follows from its width. Bars are always as tall as their rows.
    pub fn height(self, height: Distance) -> Self {
        Self { height: Some(height), ..self }
    }
}

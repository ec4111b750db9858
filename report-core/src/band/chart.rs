//! A chart as a band holds it: a table of numbers, with a label for each row and a name for each
//! series. What is wrong with a chart is found here, once for all formats.

use super::{Catalog, Line, LineKind, Out, grid::intern};
use crate::{
    error::{Error, ErrorKind, Result},
    spool::{Decoder, Encoder, Spooled, damaged, spooled_enums, spooled_structs},
    style::{
        chart::{Chart, ChartKind},
        size::Distance,
    },
    text,
    value::{Locale, Mask, Value},
};
use itertools::Itertools;
use rust_decimal::Decimal;

const MAX_KEYS: usize = 5000;
/// More could not be told apart by their colours.
const MAX_SERIES: usize = 12;
/// The smallest of any more slices become "Others".
const MAX_SLICES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct StoredChart {
    pub kind: ChartKind,
    pub is_stacked: bool,
    /// All texts are printable, and one line each.
    pub title: String,
    pub names: Vec<String>,
    pub rows: Vec<ChartRow>,
    /// Indexes [`Catalog::masks`].
    pub mask: u32,
    pub height: Option<Distance>,
}

#[derive(Clone, Debug)]
pub(crate) struct ChartRow {
    pub label: String,
    /// One for each series.
    pub numbers: Vec<Option<Decimal>>,
}

impl Out<'_> {
    /// Draws a chart across the line or the block. Text has rows of bars in its place.
    pub fn chart(&mut self, chart: &Chart) -> Line<'_> {
        match StoredChart::new(chart, &mut self.context.catalog) {
            Ok(chart) => self.line_of_chart(chart),
            Err(error) => {
                self.context.defer_error(error.about(format_args!("chart `{:.80}`", chart.title)));
                self.blank()
            }
        }
    }

    fn line_of_chart(&mut self, chart: StoredChart) -> Line<'_> {
        let line = self.line_of(LineKind::Chart(0), |band, _| band.charts.push(chart));
        let index = line.band.charts.len() as u32 - 1;
        line.band
            .lines
            .last_mut()
            .into_iter()
            .for_each(|stored| stored.kind = LineKind::Chart(index));
        line
    }
}

fn one_line(text: &str) -> String {
    text::printable(text).replace('\n', " ")
}

impl StoredChart {
    fn new(chart: &Chart, catalog: &mut Catalog) -> Result<Self> {
        // A first series without points or a name only starts a loop that adds the others.
        let series = chart
            .series
            .iter()
            .filter(|(name, points)| !name.is_empty() || !points.is_empty())
            .collect_vec();
        if series.len() > if chart.kind == ChartKind::Pie { 1 } else { MAX_SERIES } {
            return Err(Error::usage(format!(
                "it has {} series; a pie takes one, and other charts {MAX_SERIES}",
                series.len()
            )));
        }
        let mut keyed: Vec<(&Value<'_>, Vec<Option<Decimal>>)> = Vec::new();
        for (number, (_, points)) in series.iter().enumerate() {
            let (known, mut next) = (keyed.len(), 0);
            for (key, value) in points {
                // Series mostly have their keys in one order, so the search starts after the last.
                let is_free = |row: &usize| keyed[*row].0 == key && keyed[*row].1[number].is_none();
                let row =
                    (next..known).chain(0..next.min(known)).find(is_free).unwrap_or(keyed.len());
                if row == MAX_KEYS {
                    return Err(Error::usage(format!(
                        "it has over {MAX_KEYS} keys; total them by a coarser one"
                    )));
                } else if row == keyed.len() {
                    keyed.push((key, vec![None; series.len()]));
                }
                (keyed[row].1[number], next) = (number_of(value)?, row + 1);
            }
        }
        if series.iter().all(|(_, points)| points.is_sorted_by(|a, b| a.0.compare(&b.0).is_le())) {
            keyed.sort_by(|a, b| a.0.compare(b.0));
        }
        let locale = &catalog.locale;
        let row = |(key, numbers): (&Value<'_>, _)| {
            chart.key_mask.iter().try_for_each(|mask| mask.check_subject(key))?;
            let label = one_line(&key.format(chart.key_mask.as_ref(), locale));
            Ok(ChartRow {
                label: if label.trim().is_empty() { one_line(&locale.words.none) } else { label },
                numbers,
            })
        };
        let mut rows: Vec<_> = keyed.into_iter().map(row).collect::<Result<_>>()?;
        if chart.kind == ChartKind::Pie {
            check_sum(rows.iter().flat_map(ChartRow::present))?;
            to_slices(&mut rows, locale)?;
        } else if chart.is_stacked {
            rows.iter().try_for_each(|row| check_sum(row.present()))?;
        }
        let mask = chart.mask.clone().unwrap_or_else(|| usual_mask(&rows));
        mask.check_subject(&Value::Number(Decimal::ZERO))?;
        let (names, mask) = (
            series.iter().map(|(name, _)| one_line(name)).collect(),
            intern(&mut catalog.masks, &mask),
        );
        Ok(Self {
            kind: chart.kind,
            is_stacked: chart.is_stacked,
            title: one_line(&chart.title),
            names,
            rows,
            mask,
            height: chart.height,
        })
    }

    pub fn format(&self, number: Decimal, catalog: &Catalog) -> String {
        one_line(
            &Value::Number(number).format(catalog.masks.get(self.mask as usize), &catalog.locale),
        )
    }

    /// A slice's share of its pie, as it prints.
    pub fn share(&self, number: Decimal, locale: &Locale) -> String {
        let whole = self
            .rows
            .iter()
            .flat_map(ChartRow::present)
            .fold(Decimal::ZERO, Decimal::saturating_add);
        number
            .checked_div(whole)
            .map_or(Value::Null, Value::Number)
            .format(Some(&Mask::checked("0%")), locale)
    }

    /// All that it shows, in words.
    #[cfg_attr(not(any(feature = "html", feature = "xlsx")), allow(dead_code))]
    pub fn description(&self, catalog: &Catalog) -> String {
        let row = |row: &ChartRow| {
            let figures = self.names.iter().zip(&row.numbers).filter_map(|(name, number)| {
                Some(format!("{name} {}", self.format((*number)?, catalog)))
            });
            format!(
                "{}: {}",
                row.label,
                figures.map(|figure| figure.trim_start().to_owned()).join(", ")
            )
        };
        Some(self.title.clone())
            .filter(|title| !title.is_empty())
            .into_iter()
            .chain(self.rows.iter().map(row))
            .join("; ")
    }
}

impl ChartRow {
    pub fn present(&self) -> impl Iterator<Item = Decimal> {
        self.numbers.iter().flatten().copied()
    }
}

fn number_of(value: &Value<'_>) -> Result<Option<Decimal>> {
    let number = match value {
        Value::Null => return Ok(None),
        Value::Float(float) => value.as_decimal().or(Decimal::from_f64_retain(*float)),
        _ => value.as_decimal(),
    };
    number.map(Some).ok_or_else(|| {
        Error::new(ErrorKind::Input, format!("`{value:.80}` is not a number that can be drawn"))
    })
}

/// Shares and stacked figures come from such sums, and would be wrong if one did not fit.
fn check_sum(mut numbers: impl Iterator<Item = Decimal>) -> Result<()> {
    let sum = numbers.try_fold(Decimal::ZERO, Decimal::checked_add);
    sum.map(drop).ok_or_else(|| Error::new(ErrorKind::Total, "its sum needs more than 28 digits"))
}

fn to_slices(rows: &mut Vec<ChartRow>, locale: &Locale) -> Result<()> {
    if let Some(row) = rows.iter().find(|row| row.present().any(|number| number < Decimal::ZERO)) {
        return Err(Error::new(
            ErrorKind::Input,
            format!("`{:.80}` is negative, which a pie cannot show; use `Chart::bars`", row.label),
        ));
    }
    if rows.len() > MAX_SLICES {
        rows.sort_by_key(|row| std::cmp::Reverse(row.present().next()));
        let rest = rows
            .split_off(MAX_SLICES - 1)
            .iter()
            .flat_map(ChartRow::present)
            .fold(Decimal::ZERO, Decimal::saturating_add);
        rows.push(ChartRow { label: one_line(&locale.words.others), numbers: vec![Some(rest)] });
    }
    Ok(())
}

/// Two decimals at most, unless the numbers are small.
fn usual_mask(rows: &[ChartRow]) -> Mask {
    let numbers = || rows.iter().flat_map(ChartRow::present);
    let largest = numbers().map(|number| number.abs()).max().unwrap_or_default();
    let digits = largest.mantissa().checked_ilog10().map_or(0, |power| power + 1);
    // However small the largest is, it keeps three digits.
    let most = if largest < Decimal::ONE { 6.max(largest.scale() - digits + 3) } else { 2 };
    let places = numbers().map(|number| number.scale().min(most)).max().unwrap_or(0);
    Mask::checked(format!("#,##0.{}", "0".repeat(places as usize)).trim_end_matches('.'))
}

impl Spooled for Decimal {
    fn put(&self, encoder: &mut Encoder<'_>) {
        encoder.value(&Value::Number(*self));
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        decoder.value()?.as_decimal().ok_or_else(damaged)
    }
}

spooled_structs! {
    StoredChart { kind, is_stacked, title, names, rows, mask, height }
    ChartRow { label, numbers }
}

spooled_enums! {
    ChartKind { 0 Bars, 1 Columns, 2 Lines, 3 Pie }
}

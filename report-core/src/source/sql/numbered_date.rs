//! Advice for a column that holds its dates as numbers.
//!
//! The number does not say what it counts, so it is never read as a date. Its size suggests a
//! meaning, and the advice is a query that reads the table with that meaning.

use super::schema::Description;
use crate::value::{Kind, Value};
use itertools::Itertools;

/// The Julian day of a spreadsheet's day 0.
pub(super) const SPREADSHEET_EPOCH: f64 = 2_415_018.5;

#[derive(Clone, Copy)]
pub(crate) enum DateNumbering {
    /// With the unit's name, and how many of them make a second.
    UnixTime(&'static str, u32),
    JulianDay,
    SpreadsheetDay,
    /// As in 20241231.
    Digits,
}

impl DateNumbering {
    fn likely(number: f64) -> Self {
        match number {
            20_000.0..80_000.0 => Self::SpreadsheetDay,
            2_300_000.0..2_600_000.0 => Self::JulianDay,
            18_000_101.0..22_000_101.0 => Self::Digits,
            _ => match number.abs() {
                ..1e11 => Self::UnixTime("seconds", 1),
                1e11..1e14 => Self::UnixTime("milliseconds", 1_000),
                1e14..1e17 => Self::UnixTime("microseconds", 1_000_000),
                _ => Self::UnixTime("nanoseconds", 1_000_000_000),
            },
        }
    }

    fn name(self) -> String {
        match self {
            Self::UnixTime(unit, _) => format!("Unix time in {unit}"),
            Self::JulianDay => "a Julian day".into(),
            Self::SpreadsheetDay => "a spreadsheet's day number".into(),
            Self::Digits => "a year, month and day".into(),
        }
    }
}

/// How to read the column at `place` as a `kind`, if `found` is a number and that is a date or
/// time. `used` are the places of all the columns that the record takes.
pub(super) fn advice(
    table: &Description,
    used: impl Iterator<Item = usize>,
    place: usize,
    found: &Value<'_>,
    kind: Kind,
) -> Option<String> {
    let number = match found {
        Value::Number(number) => number.to_string().parse().ok(),
        Value::Float(number) => Some(*number),
        Value::Text(text) => text.trim().parse().ok(),
        _ => None,
    };
    let numbering = DateNumbering::likely(number.filter(|number| number.is_finite())?);
    let own = &table.columns[place].quoted;
    let converted = table.dialect.date_of_number(own, numbering, kind)?;
    let mut list = used.unique().map(|at| match at == place {
        true => format!("{converted} AS {own}"),
        false => table.columns[at].quoted.clone(),
    });
    Some(format!(
        "if that is {}, convert it in a view, or with `--query` or `.query(...)`: \
         `SELECT {} FROM {} AS t`",
        numbering.name(),
        list.join(", "),
        table.from,
    ))
}

//! Values that a format stores with a type of its own, as values of the fields' kinds.

use crate::{
    source::{file::spelling, float_noise::is_residue},
    value::{Kind, Value, decimal},
};
use jiff::civil::{Date, Time};
use rust_decimal::Decimal;

/// The value as one of `kind`, where nothing is lost by that.
pub(super) fn fitted(value: Value<'static>, kind: Kind) -> Option<Value<'static>> {
    Some(match (kind, value) {
        (Kind::Integer | Kind::Decimal, Value::Float(number)) => Value::Number(from_float(number)?),
        (Kind::Float, Value::Number(number)) => Value::Float(number.to_string().parse().ok()?),
        (Kind::Bool, Value::Number(number)) => {
            Value::Bool(spelling::yes_or_no(&number.normalize().to_string())?)
        }
        (Kind::Date, Value::DateTime(moment)) if moment.time() == Time::midnight() => {
            Value::Date(moment.date())
        }
        (Kind::Date | Kind::DateTime, Value::Number(number)) => {
            fitted(Value::Date(from_digits(number)?), kind)?
        }
        (Kind::DateTime, Value::Date(date)) => Value::DateTime(date.into()),
        (Kind::Float, Value::Float(number)) if number.is_finite() => Value::Float(number),
        (Kind::Integer, value @ (Value::Number(_) | Value::Text(_)))
        | (Kind::Decimal, value @ Value::Number(_))
        | (Kind::Bool, value @ Value::Bool(_))
        | (Kind::Date, value @ Value::Date(_))
        | (Kind::Time, value @ Value::Time(_))
        | (Kind::DateTime, value @ Value::DateTime(_)) => value,
        _ => return None,
    })
}

/// A float's last digits are noise, so those past a decimal's 28 places may go.
fn from_float(number: f64) -> Option<Decimal> {
    if is_residue(number) {
        return Some(Decimal::ZERO);
    }
    decimal::from_float(number).or_else(|| decimal::parse(&format!("{number:.28}")))
}

/// A spreadsheet shows 15 digits, so that its 0.1 + 0.2 is 0.3.
pub(super) fn shown_by_spreadsheet(number: f64) -> Option<Decimal> {
    const EXACT_WHOLE: f64 = (1u64 << 53) as f64;
    if number.fract() == 0.0 && number.abs() <= EXACT_WHOLE {
        return Some((number as i64).into());
    }
    from_float(format!("{number:.14e}").parse().ok()?)
}

/// Reads 20240131.
fn from_digits(number: Decimal) -> Option<Date> {
    let digits = i32::try_from(number).ok().filter(|_| number.is_integer())?;
    let (year, month, day) = (digits / 10_000, digits / 100 % 100, digits % 100);
    (1900..2100).contains(&year).then(|| Date::new(year as i16, month as i8, day as i8).ok())?
}

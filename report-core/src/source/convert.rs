//! From what a database or an Arrow array stores to what a field takes.

use crate::{
    query::literal,
    source::float_noise::meant,
    value::{Kind, Value},
};
use jiff::civil::{DateTime, Time};
use rust_decimal::Decimal;

/// `None` where the value is not of that kind. Empty text is `Null`, as an empty cell in a file.
#[inline(always)]
pub(super) fn to_kind(stored: Value<'_>, kind: Kind) -> Option<Value<'_>> {
    match (&stored, kind) {
        (Value::Text(text), _) if text.is_empty() => Some(Value::Null),
        (Value::Null, _)
        | (Value::Text(_), Kind::Text)
        | (Value::Number(_), Kind::Integer | Kind::Decimal)
        | (Value::Float(_), Kind::Float)
        | (Value::Bool(_), Kind::Bool)
        | (Value::Date(_), Kind::Date)
        | (Value::Time(_), Kind::Time)
        | (Value::DateTime(_), Kind::DateTime) => Some(stored),
        _ => converted(&stored, kind),
    }
}

/// Completes "expected ...".
pub(super) fn expected(kind: Kind) -> &'static str {
    match kind {
        Kind::Date => "a date such as 2024-12-31, with no time of day",
        kind => kind.description(),
    }
}

/// Completes "found ...", as the cell's error does.
pub(super) fn found(cell: Result<Value<'_>, &str>) -> String {
    match cell {
        Ok(Value::Text(text)) => format!("`{text:.80}`"),
        Ok(value) => literal(&value),
        Err(found) => found.into(),
    }
}

fn converted(stored: &Value<'_>, kind: Kind) -> Option<Value<'static>> {
    let day = |at: DateTime| (at.time() == Time::midnight()).then(|| Value::Date(at.date()));
    match (stored, kind) {
        (Value::Text(text), _) if text.trim().is_empty() => Some(Value::Null),
        (Value::Text(text), Kind::Date | Kind::DateTime) => {
            // Other ISO forms, such as `20240102`, could as well be a number in another order.
            let text = Some(text.trim()).filter(|text| text.as_bytes().get(4) == Some(&b'-'))?;
            let at = text.strip_suffix('Z').unwrap_or(text).parse().ok()?;
            if kind == Kind::Date { day(at) } else { Some(Value::DateTime(at)) }
        }
        (Value::Text(text), Kind::Bool) => match text.trim() {
            "t" | "T" | "y" | "Y" => Some(Value::Bool(true)),
            "f" | "F" | "n" | "N" => Some(Value::Bool(false)),
            text => kind.parse(text).map(Value::into_owned),
        },
        (Value::Text(text), _) => kind.parse(text).map(Value::into_owned),
        (Value::Float(number), Kind::Decimal) => meant(*number).map(Value::Number),
        (Value::Float(number), Kind::Integer) => {
            let is_exact = number.fract() == 0.0 && number.abs() <= (1u64 << 53) as f64;
            is_exact.then(|| Value::Number((*number as i64).into()))
        }
        (Value::Float(_), Kind::Bool) => converted(&converted(stored, Kind::Integer)?, kind),
        (Value::Number(number), Kind::Float) => number.to_string().parse().ok().map(Value::Float),
        (Value::Number(number), Kind::Bool) => {
            (number.is_zero() || *number == Decimal::ONE).then(|| Value::Bool(!number.is_zero()))
        }
        (Value::DateTime(at), Kind::Date) => day(*at),
        (Value::Date(date), Kind::DateTime) => Some(Value::DateTime((*date).into())),
        (_, Kind::Text) => Some(Value::Text(literal(stored).into())),
        _ => None,
    }
}

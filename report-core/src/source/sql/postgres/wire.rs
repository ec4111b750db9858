//! Values in PostgreSQL's protocol. Numbers are decoded here, to be exact or refused.

use crate::{
    query::literal,
    source::sql::Batch,
    value::{Value, decimal},
};
use jiff::{
    SignedDuration,
    civil::{DateTime, Time},
};
use postgres::types::{Format, FromSql, IsNull, ToSql, Type, private::BytesMut, to_sql_checked};
use rust_decimal::Decimal;
use std::error::Error;

type Failure = Box<dyn Error + Sync + Send>;

const EPOCH: DateTime = DateTime::constant(2000, 1, 1, 0, 0, 0, 0);

/// A bound value. It travels as text, so that the server reads it as whatever type it needs.
#[derive(Debug)]
pub(super) struct Parameter<'a>(pub &'a Value<'static>);

impl ToSql for Parameter<'_> {
    fn to_sql(&self, _: &Type, out: &mut BytesMut) -> Result<IsNull, Failure> {
        match self.0 {
            Value::Null => return Ok(IsNull::Yes),
            Value::Text(text) => out.extend_from_slice(text.as_bytes()),
            other => out.extend_from_slice(literal(other).as_bytes()),
        }
        Ok(IsNull::No)
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    fn encode_format(&self, _: &Type) -> Format {
        Format::Text
    }

    to_sql_checked!();
}

/// A cell in its binary form.
pub(super) struct Raw<'a>(&'a [u8]);

impl<'a> FromSql<'a> for Raw<'a> {
    fn from_sql(_: &Type, bytes: &'a [u8]) -> Result<Self, Failure> {
        Ok(Self(bytes))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

pub(super) fn decode(sort: &Type, cell: Option<Raw<'_>>, batch: &mut Batch) {
    let Some(Raw(bytes)) = cell else { return batch.push(Value::Null) };
    let value = match *sort {
        Type::TEXT | Type::VARCHAR => return batch.push_text(bytes),
        Type::NUMERIC => numeric(bytes).map(Value::Number),
        Type::DATE | Type::TIMESTAMP | Type::TIME => {
            moment(sort, bytes).ok_or("a date or time that is infinite or out of range")
        }
        _ => plain(sort, bytes).ok_or("a value of a type that cannot be read"),
    };
    match value {
        Ok(value) => batch.push(value),
        Err(found) => batch.push_unreadable(found),
    }
}

fn plain(sort: &Type, bytes: &[u8]) -> Option<Value<'static>> {
    Some(match *sort {
        Type::BOOL => Value::Bool(*bytes.first()? != 0),
        Type::INT2 => Value::Number(i16::from_be_bytes(bytes.try_into().ok()?).into()),
        Type::INT4 => Value::Number(i32::from_be_bytes(bytes.try_into().ok()?).into()),
        Type::INT8 => Value::Number(i64::from_be_bytes(bytes.try_into().ok()?).into()),
        Type::FLOAT8 => Value::Float(f64::from_be_bytes(bytes.try_into().ok()?)),
        // By way of its digits, since widening 0.1 gives 0.10000000149.
        Type::FLOAT4 => {
            Value::Float(f32::from_be_bytes(bytes.try_into().ok()?).to_string().parse().ok()?)
        }
        _ => return None,
    })
}

fn moment(sort: &Type, bytes: &[u8]) -> Option<Value<'static>> {
    if *sort == Type::DATE {
        let days = i64::from(i32::from_be_bytes(bytes.try_into().ok()?));
        return EPOCH
            .date()
            .checked_add(SignedDuration::from_hours(days * 24))
            .ok()
            .map(Value::Date);
    }
    let elapsed = SignedDuration::from_micros(i64::from_be_bytes(bytes.try_into().ok()?));
    match *sort {
        Type::TIME => Time::midnight().checked_add(elapsed).ok().map(Value::Time),
        _ => EPOCH.checked_add(elapsed).ok().map(Value::DateTime),
    }
}

/// The form is a count, a weight, a sign and a scale, and then digits in base 10,000.
fn numeric(bytes: &[u8]) -> Result<Decimal, &'static str> {
    let ([_, weight, sign, shown, digits @ ..], []) = bytes.as_chunks::<2>() else {
        return Err("a damaged number");
    };
    let sign = match u16::from_be_bytes(*sign) {
        0 => 1,
        0x4000 => -1,
        0xC000 => return Err("NaN"),
        _ => return Err("infinity"),
    };
    let exact = || {
        let mut mantissa = digits.iter().try_fold(0i128, |sum, digit| {
            sum.checked_mul(10_000)?.checked_add(u16::from_be_bytes(*digit).into())
        })?;
        let last = i32::from(i16::from_be_bytes(*weight)) + 1 - i32::try_from(digits.len()).ok()?;
        let (mut scale, shown) = (-4 * last, i32::from(u16::from_be_bytes(*shown)).min(28));
        // Only zeros come or go, to give the number the places that the column shows.
        while scale > shown && mantissa % 10 == 0 {
            (mantissa, scale) = (mantissa / 10, scale - 1);
        }
        while let Some(padded) = mantissa.checked_mul(10).filter(|_| scale < shown) {
            (mantissa, scale) = (padded, scale + 1);
        }
        decimal::from_parts(sign * mantissa, scale)
    };
    exact().ok_or(
        "one with more than the 28 digits that a `Decimal` holds; round it in a view or query",
    )
}

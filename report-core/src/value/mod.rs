//! Typed values, and how masks and locales turn them into text.

mod convert;
mod date_format;
pub(crate) mod decimal;
mod fast_number;
mod locale;
mod mask;
mod number_format;

pub use convert::ToValue;
pub(crate) use date_format::iso_date;
pub(crate) use fast_number::write_number;
pub use locale::{Locale, Words};
pub use mask::Mask;
#[cfg(feature = "xlsx")]
pub(crate) use number_format::{RoundedNumber, choose};

use decimal::ShortDecimal;
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;
use std::{borrow::Cow, cmp::Ordering, fmt};

/// The content of a field or a cell.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value.
    #[default]
    Null,
    /// Yes or no.
    Bool(bool),
    /// An exact number, whole or not.
    Number(Decimal),
    /// A binary floating-point number.
    Float(f64),
    /// Text.
    Text(Cow<'a, str>),
    /// A calendar date.
    Date(Date),
    /// A time of day.
    Time(Time),
    /// A date with a time of day, in no time zone.
    DateTime(DateTime),
}

/// The sort of value that a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// [`Value::Text`].
    Text,
    /// A [`Value::Number`] that is whole.
    Integer,
    /// Any [`Value::Number`].
    Decimal,
    /// [`Value::Float`].
    Float,
    /// [`Value::Bool`].
    Bool,
    /// [`Value::Date`].
    Date,
    /// [`Value::Time`].
    Time,
    /// [`Value::DateTime`].
    DateTime,
}

impl Kind {
    /// Completes "expected ...".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Integer => "a whole number",
            Self::Decimal | Self::Float => "a number",
            Self::Bool => "yes or no",
            Self::Date => "a date",
            Self::Time => "a time",
            Self::DateTime => "a date and time",
        }
    }

    /// Reads the one plain spelling that flags, filters and URLs use: ISO dates, bare numbers.
    pub(crate) fn parse(self, text: &str) -> Option<Value<'_>> {
        let bare = text.trim();
        match self {
            Self::Text => Some(Value::Text(text.into())),
            Self::Integer => decimal::parse(bare).filter(Decimal::is_integer).map(Value::Number),
            Self::Decimal => decimal::parse(bare).map(Value::Number),
            Self::Float => bare.parse().ok().filter(|n: &f64| n.is_finite()).map(Value::Float),
            Self::Bool => match bare.to_ascii_lowercase().as_str() {
                "true" | "yes" | "1" => Some(Value::Bool(true)),
                "false" | "no" | "0" => Some(Value::Bool(false)),
                _ => None,
            },
            // A longer text holds a time, which would be dropped.
            Self::Date => bare.parse().ok().filter(|_| bare.len() <= 10).map(Value::Date),
            Self::Time => bare.parse().ok().map(Value::Time),
            Self::DateTime => bare.parse().ok().map(Value::DateTime),
        }
    }
}

impl Value<'_> {
    /// The same value, borrowing nothing.
    #[inline]
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Null => Value::Null,
            Self::Bool(flag) => Value::Bool(flag),
            Self::Number(number) => Value::Number(number),
            Self::Float(number) => Value::Float(number),
            Self::Text(text) => Value::Text(Cow::Owned(text.into_owned())),
            Self::Date(date) => Value::Date(date),
            Self::Time(time) => Value::Time(time),
            Self::DateTime(moment) => Value::DateTime(moment),
        }
    }

    /// The same value, with its text borrowed.
    #[inline(always)]
    pub(crate) fn borrowed(&self) -> Value<'_> {
        match *self {
            Self::Null => Value::Null,
            Self::Bool(flag) => Value::Bool(flag),
            Self::Number(number) => Value::Number(number),
            Self::Float(number) => Value::Float(number),
            Self::Text(ref text) => Value::Text((&**text).into()),
            Self::Date(date) => Value::Date(date),
            Self::Time(time) => Value::Time(time),
            Self::DateTime(moment) => Value::DateTime(moment),
        }
    }

    /// The exact number, or the decimal that a float was written as.
    #[inline]
    pub(crate) fn as_decimal(&self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Float(number) => decimal::from_float(*number),
            _ => None,
        }
    }

    /// A total order that agrees with `Ord` on the built-in types, with `Null` first.
    pub(crate) fn compare(&self, other: &Value<'_>) -> Ordering {
        match (self, other) {
            (Self::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Self::Number(a), Value::Number(b)) => a.cmp(b),
            // Adding zero turns a negative zero into the positive one.
            (Self::Float(a), Value::Float(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
            (Self::Text(a), Value::Text(b)) => a.cmp(b),
            (Self::Date(a), Value::Date(b)) => a.cmp(b),
            (Self::Time(a), Value::Time(b)) => a.cmp(b),
            (Self::DateTime(a), Value::DateTime(b)) => a.cmp(b),
            _ => self.tag().cmp(&other.tag()),
        }
    }

    pub(crate) fn tag(&self) -> u8 {
        match self {
            Self::Null => 0,
            Self::Bool(_) => 1,
            Self::Number(_) => 2,
            Self::Float(_) => 3,
            Self::Text(_) => 4,
            Self::Date(_) => 5,
            Self::Time(_) => 6,
            Self::DateTime(_) => 7,
        }
    }

    /// Appends the value as UTF-8. A mask for another kind of value is passed over.
    #[inline(always)]
    pub(crate) fn format_into(&self, mask: Option<&Mask>, locale: &Locale, out: &mut Vec<u8>) {
        match self {
            Self::Null => {}
            Self::Text(text) => out.extend_from_slice(text.as_bytes()),
            Self::Bool(true) => out.extend_from_slice(locale.words.yes.as_bytes()),
            Self::Bool(false) => out.extend_from_slice(locale.words.no.as_bytes()),
            Self::Number(number) => number_format::decimal(*number, mask, locale, out),
            Self::Float(number) => number_format::float(*number, mask, locale, out),
            Self::Date(date) => date_format::moment(Some(*date), None, mask, locale, out),
            Self::Time(time) => date_format::moment(None, Some(*time), mask, locale, out),
            Self::DateTime(at) => {
                date_format::moment(Some(at.date()), Some(at.time()), mask, locale, out);
            }
        }
    }

    /// As [`format_into`](Self::format_into), for a string. Text and bare whole numbers, which most
    /// keys are, need not pass through `scratch`.
    #[inline(always)]
    pub(crate) fn push_onto(
        &self,
        mask: Option<&Mask>,
        locale: &Locale,
        scratch: &mut Vec<u8>,
        out: &mut String,
    ) {
        match self {
            Self::Text(text) => out.push_str(text),
            Self::Number(number)
                if mask.is_none()
                    && let Some(ShortDecimal { digits, scale: 0, is_negative: false }) =
                        ShortDecimal::of(*number) =>
            {
                out.push_str(itoa::Buffer::new().format(digits));
            }
            _ => {
                scratch.clear();
                self.format_into(mask, locale, scratch);
                out.push_str(str::from_utf8(scratch).unwrap_or_default());
            }
        }
    }

    pub(crate) fn format(&self, mask: Option<&Mask>, locale: &Locale) -> String {
        let mut bytes = Vec::new();
        self.format_into(mask, locale, &mut bytes);
        String::from_utf8(bytes).unwrap_or_default()
    }
}

/// With no mask, in the default locale. `Null` is empty.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.format(None, Locale::plain()))
    }
}

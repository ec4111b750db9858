//! What a spreadsheet's cells hold.

use super::number_format::NumberStyle;
use crate::{
    source::file::{
        epoch::Epoch,
        raw::OwnedCell,
        spelling::{date, number::Written},
    },
    value::Value,
};
use calamine::{Data, ExcelDateTime, ExcelDateTimeType};
use jiff::{
    SignedDuration,
    civil::{Date, DateTime, Time},
};

pub(super) fn convert(data: Data) -> OwnedCell {
    match data {
        Data::Empty => OwnedCell::EMPTY,
        Data::String(text) => OwnedCell::text(text),
        Data::Int(number) => OwnedCell::Approximate(number as f64),
        Data::Float(number) => OwnedCell::Approximate(number),
        Data::Bool(flag) => OwnedCell::Value(Value::Bool(flag)),
        Data::Error(error) => OwnedCell::Unusable(error.to_string()),
        Data::DateTime(serial) => possible(from_serial(&serial), serial),
        Data::DateTimeIso(text) => iso_moment(&text),
        Data::DurationIso(text) => iso_duration(&text),
    }
}

/// A number, or the date or time that it counts the days of.
pub(super) fn number(number: f64, shown: NumberStyle, epoch: Epoch) -> OwnedCell {
    let kind = match shown {
        NumberStyle::Number => return OwnedCell::Approximate(number),
        NumberStyle::Moment => ExcelDateTimeType::DateTime,
        NumberStyle::Duration => ExcelDateTimeType::TimeDelta,
    };
    convert(Data::DateTime(ExcelDateTime::new(number, kind, epoch == Epoch::Year1904)))
}

pub(super) fn iso_moment(text: &str) -> OwnedCell {
    let moment = text.parse().ok().map(date_or_moment);
    possible(moment.or_else(|| date::time(text).map(Value::Time)), text)
}

pub(super) fn iso_duration(text: &str) -> OwnedCell {
    possible(text.parse().ok().map(from_duration), text)
}

/// A number as programs write it. Rust alone would also take `inf` and `NaN`.
pub(super) fn float(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

pub(super) fn is_figure(text: &str) -> bool {
    Written::parse(text).is_some_and(|number| number.is_number())
}

fn possible(value: Option<Value<'static>>, stored: impl std::fmt::Display) -> OwnedCell {
    let unusable = || format!("the impossible date or time `{:.80}`", stored.to_string());
    value.map_or_else(|| OwnedCell::Unusable(unusable()), OwnedCell::Value)
}

fn from_serial(serial: &ExcelDateTime) -> Option<Value<'static>> {
    /// The serial number of the year 10000.
    const END: f64 = 2_958_466.0;
    const DAY: f64 = 86_400_000.0;
    let days = serial.as_f64();
    if serial.is_duration() || (0.0..1.0).contains(&days) {
        return Some(from_duration(SignedDuration::from_millis((days * DAY).round() as i64)));
    }
    if !(1.0..END).contains(&days) {
        return None;
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let date = Date::new(year as i16, month as i8, day as i8).ok()?;
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    let time = SignedDuration::from_millis(seconds * 1000 + i64::from(milli));
    DateTime::from(date).checked_add(time).ok().map(date_or_moment)
}

fn date_or_moment(moment: DateTime) -> Value<'static> {
    if moment.time() == Time::midnight() {
        Value::Date(moment.date())
    } else {
        Value::DateTime(moment)
    }
}

/// A time of day if it can be one, and otherwise text such as `255:10:10`.
fn from_duration(duration: SignedDuration) -> Value<'static> {
    Time::midnight().checked_add(duration).map(Value::Time).unwrap_or_else(|_| {
        let sign = if duration.is_negative() { "-" } else { "" };
        let seconds = duration.as_secs().unsigned_abs();
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        Value::Text(format!("{sign}{hours}:{minutes:02}:{:02}", seconds % 60).into())
    })
}

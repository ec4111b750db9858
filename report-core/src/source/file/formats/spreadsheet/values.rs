//! What a spreadsheet's cells hold.

use crate::{
    source::file::{grid::OwnedCell, spelling::date},
    value::Value,
};
use calamine::{Data, ExcelDateTime};
use jiff::{
    SignedDuration,
    civil::{Date, DateTime, Time},
};

pub(super) fn convert(data: &Data) -> OwnedCell {
    let unusable = || OwnedCell::Unusable(format!("the impossible date or time `{data}`"));
    match data {
        Data::Empty => OwnedCell::EMPTY,
        Data::String(text) => OwnedCell::text(text),
        Data::Int(number) => OwnedCell::Approximate(*number as f64),
        Data::Float(number) => OwnedCell::Approximate(*number),
        Data::Bool(flag) => OwnedCell::Value(Value::Bool(*flag)),
        Data::Error(error) => OwnedCell::Unusable(error.to_string()),
        Data::DateTime(serial) => from_serial(serial).map_or_else(unusable, OwnedCell::Value),
        Data::DateTimeIso(text) => {
            let moment = text.parse().ok().map(date_or_moment);
            moment.or(date::time(text).map(Value::Time)).map_or_else(unusable, OwnedCell::Value)
        }
        Data::DurationIso(text) => {
            text.parse().ok().map(from_duration).map_or_else(unusable, OwnedCell::Value)
        }
    }
}

fn from_serial(serial: &ExcelDateTime) -> Option<Value<'static>> {
    /// The serial number of the year 10000.
    const END: f64 = 2_958_466.0;
    const DAY: f64 = 86_400_000.0;
    let days = serial.as_f64();
    if serial.is_duration() || (0.0..1.0).contains(&days) {
        return Some(from_duration(SignedDuration::from_millis((days * DAY).round() as i64)));
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let date = Date::new(year as i16, month as i8, day as i8).ok();
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    let time = SignedDuration::from_millis(seconds * 1000 + i64::from(milli));
    let midnight = DateTime::from(date.filter(|_| (1.0..END).contains(&days))?);
    midnight.checked_add(time).ok().map(date_or_moment)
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

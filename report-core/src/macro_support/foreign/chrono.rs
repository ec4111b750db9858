//! chrono's dates and times.

use super::built_in;
use crate::{
    Date, DateTime, FieldType, Kind, Time, ToValue, Value, record::Foreign, totals::Plain,
};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeZone, Timelike, Utc};

built_in! {
    NaiveDate: Date, HasDate, to_date, of_date;
    NaiveTime: Time, HasTime Elapsed, to_time, of_time;
    NaiveDateTime: DateTime, HasDate HasTime HasBoth, to_moment, of_moment;
}

fn to_date(date: &NaiveDate) -> Option<Date> {
    Date::new(date.year().try_into().ok()?, date.month() as i8, date.day() as i8).ok()
}

fn of_date(date: Date) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(date.year().into(), date.month() as u32, date.day() as u32)
}

/// A leap second is the last moment of the second before it.
fn to_time(time: &NaiveTime) -> Option<Time> {
    let nanosecond = time.nanosecond().min(999_999_999) as i32;
    Time::new(time.hour() as i8, time.minute() as i8, time.second() as i8, nanosecond).ok()
}

fn of_time(time: Time) -> Option<NaiveTime> {
    let [hour, minute, second] =
        [time.hour(), time.minute(), time.second()].map(|part| part as u32);
    NaiveTime::from_hms_nano_opt(hour, minute, second, time.subsec_nanosecond() as u32)
}

fn to_moment(at: &NaiveDateTime) -> Option<DateTime> {
    Some(to_date(&at.date())?.to_datetime(to_time(&at.time())?))
}

fn of_moment(at: DateTime) -> Option<NaiveDateTime> {
    Some(of_date(at.date())?.and_time(of_time(at.time())?))
}

#[diagnostic::do_not_recommend]
impl<Zone: TimeZone> ToValue for chrono::DateTime<Zone> {
    fn to_value(&self) -> Value<'_> {
        let clock = self.naive_utc().checked_add_offset(*self.fixed_offset().offset());
        clock
            .as_ref()
            .and_then(to_moment)
            .map_or_else(|| Value::Text(self.naive_utc().to_string().into()), Value::DateTime)
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for chrono::DateTime<Utc> {
    const KIND: Kind = Kind::DateTime;
    const FOREIGN: Option<Foreign> = Some(Foreign::Instant);

    fn from_value(value: Value<'_>) -> Result<Self, String> {
        NaiveDateTime::from_value(value).map(|at| at.and_utc())
    }

    fn to_compared(&self) -> Value<'_> {
        self.naive_utc().to_compared().into_owned()
    }
}

impl Plain for chrono::DateTime<Utc> {}

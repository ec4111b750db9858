//! The `time` crate's dates and times.

use super::built_in;
use crate::{Date, DateTime, FieldType, Kind, Time, ToValue, Value, record::Foreign};
use time::{OffsetDateTime, PrimitiveDateTime, UtcOffset};

built_in! {
    time::Date: Date, HasDate, to_date, of_date;
    time::Time: Time, HasTime Elapsed, to_time, of_time;
    PrimitiveDateTime: DateTime, HasDate HasTime HasBoth, to_moment, of_moment;
}

fn to_date(date: &time::Date) -> Option<Date> {
    let (year, month, day) = date.to_calendar_date();
    Date::new(year.try_into().ok()?, month as i8, day as i8).ok()
}

fn of_date(date: Date) -> Option<time::Date> {
    time::Date::from_calendar_date(
        date.year().into(),
        (date.month() as u8).try_into().ok()?,
        date.day() as u8,
    )
    .ok()
}

fn to_time(time: &time::Time) -> Option<Time> {
    Time::new(time.hour() as i8, time.minute() as i8, time.second() as i8, time.nanosecond() as i32)
        .ok()
}

fn of_time(time: Time) -> Option<time::Time> {
    let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|part| part as u8);
    time::Time::from_hms_nano(hour, minute, second, time.subsec_nanosecond() as u32).ok()
}

fn to_moment(at: &PrimitiveDateTime) -> Option<DateTime> {
    Some(to_date(&at.date())?.to_datetime(to_time(&at.time())?))
}

fn of_moment(at: DateTime) -> Option<PrimitiveDateTime> {
    Some(of_date(at.date())?.with_time(of_time(at.time())?))
}

#[diagnostic::do_not_recommend]
impl ToValue for OffsetDateTime {
    fn to_value(&self) -> Value<'_> {
        self.date().with_time(self.time()).to_value().into_owned()
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for OffsetDateTime {
    const KIND: Kind = Kind::DateTime;
    const FOREIGN: Option<Foreign> = Some(Foreign::Instant);

    fn from_value(value: Value<'_>) -> Result<Self, String> {
        let Value::Text(spooled) = &value else {
            return PrimitiveDateTime::from_value(value).map(PrimitiveDateTime::assume_utc);
        };
        let read = spooled.split_once(' ').and_then(|(clock, seconds)| {
            let offset = UtcOffset::from_whole_seconds(seconds.parse().ok()?).ok()?;
            Some(of_moment(clock.parse().ok()?)?.assume_offset(offset))
        });
        read.ok_or_else(|| Self::KIND.description().into())
    }

    fn to_compared(&self) -> Value<'_> {
        let clock = self.date().with_time(self.time());
        let offset = time::Duration::seconds(self.offset().whole_seconds().into());
        clock.saturating_sub(offset).to_compared().into_owned()
    }

    fn to_spooled(&self) -> Value<'_> {
        match self.to_value() {
            Value::DateTime(clock) if !self.offset().is_utc() => {
                Value::Text(format!("{clock} {}", self.offset().whole_seconds()).into())
            }
            value => value,
        }
    }
}

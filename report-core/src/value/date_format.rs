//! Printing dates and times.

use super::{Locale, Mask, decimal};
use jiff::{
    SignedDuration,
    civil::{Date, Time},
};
use report_grammar::mask::{DatePart, Mask as Parsed, Subject};
use rust_decimal::{Decimal, prelude::ToPrimitive};

const SECONDS_IN_DAY: i64 = 86_400;

pub(super) fn moment(
    date: Option<Date>,
    time: Option<Time>,
    mask: Option<&Mask>,
    locale: &Locale,
    out: &mut Vec<u8>,
) {
    if let Some(Parsed::Date(parts)) = mask.map(Mask::parsed) {
        let start = out.len();
        if masked(date, 0, time.unwrap_or(Time::MIN), parts, locale, out).is_some() {
            return;
        }
        out.truncate(start);
    }
    if let Some(date) = date {
        if date.year() < 0 {
            out.push(b'-');
        }
        out.extend_from_slice(&iso_date(date));
    }
    if let Some(time) = time {
        let gap = if date.is_some() { " " } else { "" };
        out.extend_from_slice(format!("{gap}{time}").as_bytes());
    }
}

/// Prints a number of days as a length of time, as spreadsheets do. `None` if the mask is not for
/// one, or the number is too large.
pub(super) fn elapsed(
    days: Decimal,
    mask: &Mask,
    locale: &Locale,
    out: &mut Vec<u8>,
) -> Option<()> {
    let (Parsed::Date(parts), Subject::Elapsed) = (mask.parsed(), mask.parsed().subject()) else {
        return None;
    };
    // A third of a day is 0.333..., which must still be eight whole hours.
    let places = parts
        .iter()
        .find_map(|part| if let DatePart::Fraction(places) = part { Some(*places) } else { None });
    let seconds =
        decimal::round(days.abs().checked_mul(SECONDS_IN_DAY.into())?, places.unwrap_or(0) as u32);
    let (whole, nanoseconds) =
        (seconds.to_i64()?, (seconds.fract() * Decimal::from(1_000_000_000)).to_i32()?);
    let time =
        Time::MIN.checked_add(SignedDuration::new(whole % SECONDS_IN_DAY, nanoseconds)).ok()?;
    if days.is_sign_negative() && !seconds.is_zero() {
        out.push(b'-');
    }
    masked(None, whole / SECONDS_IN_DAY, time, parts, locale, out)
}

/// Without the sign of a year before 0.
#[inline(always)]
pub(crate) fn iso_date(date: Date) -> [u8; 10] {
    let year = date.year().unsigned_abs();
    let pair = |number: u16| super::fast_number::two_digits(number.into());
    let ([a, b], [c, d]) = (pair(year / 100), pair(year % 100));
    let ([e, f], [g, h]) = (pair(date.month() as u16), pair(date.day() as u16));
    [a, b, c, d, b'-', e, f, b'-', g, h]
}

/// `None` where the mask asks for a date and the value has none.
fn masked(
    date: Option<Date>,
    whole_days: i64,
    time: Time,
    parts: &[DatePart],
    locale: &Locale,
    out: &mut Vec<u8>,
) -> Option<()> {
    let month = || Some(date?.month() as usize - 1);
    let weekday = || Some(date?.weekday().to_monday_zero_offset() as usize);
    let month_name = |name| match parts.iter().any(|part| matches!(part, DatePart::Day(1..=2))) {
        true => locale.month_beside_day(name),
        false => name,
    };
    for part in parts {
        match *part {
            DatePart::Literal(ref literal) => text(literal, out),
            DatePart::Year(2) => padded(date?.year() % 100, 2, out),
            DatePart::Year(width) => padded(date?.year(), width, out),
            DatePart::Month(3) => text(month_name(&locale.short_months[month()?]), out),
            DatePart::Month(4) => text(month_name(&locale.months[month()?]), out),
            DatePart::Month(width) => padded(date?.month(), width, out),
            DatePart::Day(3) => text(&locale.short_days[weekday()?], out),
            DatePart::Day(4) => text(&locale.days[weekday()?], out),
            DatePart::Day(width) => padded(date?.day(), width, out),
            DatePart::Hour(width) if parts.contains(&DatePart::Meridiem) => {
                padded((time.hour() + 11) % 12 + 1, width, out);
            }
            DatePart::Hour(width) => padded(time.hour(), width, out),
            DatePart::Minute(width) => padded(time.minute(), width, out),
            DatePart::Second(width) => padded(time.second(), width, out),
            DatePart::Fraction(places) => {
                text(locale.decimal_mark.encode_utf8(&mut [0; 4]), out);
                padded(time.subsec_nanosecond() / 10i32.pow(9 - places as u32), places, out);
            }
            DatePart::Elapsed(unit, width) => {
                // A date has no length.
                date.is_none().then_some(())?;
                let seconds =
                    whole_days * SECONDS_IN_DAY + time.duration_since(Time::MIN).as_secs();
                padded(seconds / unit.seconds(), width, out);
            }
            DatePart::Meridiem if time.hour() < 12 => text(&locale.words.am, out),
            DatePart::Meridiem => text(&locale.words.pm, out),
        }
    }
    Some(())
}

fn text(text: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(text.as_bytes());
}

fn padded(number: impl Into<i64>, width: usize, out: &mut Vec<u8>) {
    let number = number.into();
    if number < 0 {
        out.push(b'-');
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number.unsigned_abs());
    out.resize(out.len() + width.saturating_sub(digits.len()), b'0');
    text(digits, out);
}

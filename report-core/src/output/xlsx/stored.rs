//! How a cell holds a value: as a number with a format if that prints the same, or else as text.

use super::package::Number;
use crate::value::{Locale, Mask, RoundedNumber, Value, choose};
use jiff::civil::{Date, Time, date};
use report_grammar::mask::{
    DatePart, Digits, Grouping, Mask as Parsed, Section, Subject, TimeUnit,
};
use rust_decimal::{Decimal, RoundingStrategy, prelude::ToPrimitive};
use std::fmt::Write;

pub(super) enum Stored {
    Blank,
    Text,
    Number(Number),
    /// A number or a date that no cell can hold, and so is written as text.
    Inexact,
}

/// Spreadsheets keep this many significant digits.
const DIGITS: u32 = 15;
const ALL_PLACES: &str = ".000000000000000";

/// `shown` is the value as the report prints it. A number's format is appended to `format`.
pub(super) fn store(
    value: &Value<'_>,
    shown: &str,
    mask: Option<&Mask>,
    locale: &Locale,
    format: &mut String,
) -> Stored {
    let sections = match mask.map(Mask::parsed) {
        Some(Parsed::Number(sections)) => sections.as_slice(),
        _ => &[],
    };
    if let Some(parsed @ Parsed::Date(parts)) = mask.map(Mask::parsed)
        && parsed.subject() == Subject::Elapsed
        && let Some(days) = value.as_decimal()
    {
        // A spreadsheet shows a negative length of time as `###`, unless a section spells its sign.
        date_format(parts, locale, format);
        if days.is_sign_negative() {
            *format = format!("{format};-{format}");
        }
        return days.to_f64().map_or(Stored::Inexact, |days| Stored::Number(Number::Float(days)));
    }
    let (day, time) = match *value {
        Value::Null => return Stored::Blank,
        Value::Text(_) | Value::Bool(_) => return Stored::Text,
        Value::Float(number) if !number.is_finite() => return Stored::Text,
        Value::Float(number) => {
            if let Some(exact) = value.as_decimal().filter(|_| !sections.is_empty()) {
                number_format(exact, sections, format);
            } else if !sections.is_empty() && number.abs() < 1.0 {
                number_format(Decimal::ZERO, sections, format);
            } else if let Some((places, _)) =
                value.as_decimal().and_then(|exact| bare_digits(exact, None))
            {
                // The general format would show fewer digits.
                format.extend(["0", &ALL_PLACES[..places + usize::from(places > 0)]]);
            }
            return Stored::Number(Number::Float(number));
        }
        Value::Number(number) => {
            // Such a number is not rounded, so any other has the same format.
            if let Some((places, is_grouped)) = bare_digits(number, mask) {
                format.push_str(if is_grouped { "#,##0" } else { "0" });
                format.push_str(&ALL_PLACES[..places + usize::from(places > 0)]);
                return Stored::Number(Number::Exact(number));
            }
            let Some(held) = held(number, shown, mask, locale) else { return Stored::Inexact };
            number_format(number, sections, format);
            return Stored::Number(Number::Exact(held));
        }
        Value::Date(day) => (Some(day), None),
        Value::Time(time) => (None, Some(time)),
        Value::DateTime(moment) => (Some(moment.date()), Some(moment.time())),
    };
    let parts = match mask.map(Mask::parsed) {
        Some(Parsed::Date(parts)) if day.is_some() || !parts.iter().any(is_of_date) => {
            Some(parts.as_slice())
        }
        _ => None,
    };
    moment(day, time, parts, locale, format).map_or(Stored::Inexact, Stored::Number)
}

/// For a number that a cell holds whole, and that prints as bare digits with all its decimals: the
/// count of those, and whether the others are grouped.
#[inline]
fn bare_digits(number: Decimal, mask: Option<&Mask>) -> Option<(usize, bool)> {
    let (places, is_grouped) = mask.map_or(Some((number.scale(), false)), Mask::bare_digits)?;
    let is_held = number.mantissa().unsigned_abs() < 10u128.pow(DIGITS);
    (is_held && number.scale() <= places && places <= DIGITS)
        .then_some((places as usize, is_grouped))
}

/// An average of 28 digits that prints with two decimals is held well enough by 15.
fn held(number: Decimal, shown: &str, mask: Option<&Mask>, locale: &Locale) -> Option<Decimal> {
    let mut kept = number.normalize();
    if kept.mantissa().unsigned_abs() >= 10u128.pow(DIGITS) {
        kept = kept
            .round_sf_with_strategy(DIGITS, RoundingStrategy::MidpointAwayFromZero)?
            .normalize();
        if kept != number && Value::Number(kept).format(mask, locale) != shown {
            return None;
        }
    }
    Some(kept)
}

/// A spreadsheet adds floats, so its sum is a hair off. That shows only at a tie, which may then
/// round the other way, and at zero, which gains a sign. For those, the decimals to round it to.
pub(super) fn places_against_noise(total: Decimal, mask: Option<&Mask>) -> Option<u32> {
    let whole_digits = || total.trunc().mantissa().unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
    let places = || total.scale().min((DIGITS - 2).saturating_sub(whole_digits()));
    if total.is_zero() {
        return (total.scale() > 0).then(places);
    }
    let Parsed::Number(sections) = mask?.parsed() else { return None };
    let rounded = choose(total, sections)?;
    // A total that shows all its digits is as far from a tie as it can be.
    (rounded.mantissa != total.mantissa().unsigned_abs()).then_some(())?;
    let hair = Decimal::new(1, places() + 1);
    let shown = |near: Option<Decimal>| Some(choose(near?, sections)?.mantissa);
    (shown(total.checked_sub(hair)) != shown(total.checked_add(hair))).then(places)
}

/// A spreadsheet picks its section before it rounds, and prints marks that have no digits beside
/// them. So the format is made for this number, and shows what the report's own mask does.
fn number_format(number: Decimal, sections: &[Section], format: &mut String) {
    let Some(rounded) = choose(number, sections) else {
        let places = number.scale() as usize;
        let digits = Digits {
            least_whole: 1,
            least_places: places,
            most_places: places,
            ..Digits::default()
        };
        return digits_format(&digits, 1, places, format);
    };
    if rounded.mantissa == 0 && !number.is_zero() {
        // It is shown as zero is, and without a sign.
        section_format(rounded.section, &rounded, format);
        *format = format!("{format};{format}");
        return;
    }
    for (index, section) in sections.iter().enumerate() {
        if index > 0 {
            format.push(';');
        }
        section_format(section, &rounded, format);
    }
}

fn section_format(section: &Section, number: &RoundedNumber<'_>, format: &mut String) {
    if let Some(ink) = section.ink {
        let _ = write!(format, "[{ink:?}]");
    }
    // The shift is 2 for a percent sign, less 3 for each comma that scales.
    let mut has_percent = section.shift.rem_euclid(3) == 2;
    let commas = (if has_percent { 2 } else { 0 } - section.shift) / 3;
    let mut affix = |text: &str, format: &mut String| match text.split_once('%') {
        Some((before, after)) if std::mem::take(&mut has_percent) => {
            literal(before, format);
            format.push('%');
            literal(after, format);
        }
        _ => literal(text, format),
    };
    let start = format.len();
    affix(&section.prefix, format);
    if let Some(digits) = &section.digits {
        let (length, scale) =
            (number.mantissa.checked_ilog10().map_or(0, |power| power as i32 + 1), number.scale);
        let is_whole = scale <= 0
            || 10u128
                .checked_pow(scale.unsigned_abs())
                .is_some_and(|unit| number.mantissa.is_multiple_of(unit));
        // A spreadsheet prints the point of `0.##` even with nothing after it.
        let places = match is_whole && digits.least_places == 0 {
            true => 0,
            false => digits.places_for(number.mantissa, scale),
        };
        digits_format(digits, (length - scale).max(0) as usize, places, format);
        format.extend((0..commas).map(|_| ','));
    }
    affix(&section.suffix, format);
    if format.len() == start {
        format.push_str("\"\"");
    }
}

/// `length` is the count of the number's whole digits.
fn digits_format(digits: &Digits, length: usize, places: usize, format: &mut String) {
    let is_spelled_out = digits.grouping == Grouping::Indian || !digits.inserts.is_empty();
    let shown = length.max(digits.least_whole);
    let whole = match digits.grouping {
        Grouping::Thousands if is_spelled_out => shown.max(4),
        Grouping::Thousands => digits.least_whole.max(4),
        _ if is_spelled_out => shown.max(1),
        _ => digits.least_whole.max(1),
    };
    for power in (0..whole).rev() {
        format.push(if power < digits.least_whole { '0' } else { '#' });
        match digits.grouping {
            Grouping::Thousands if power == 3 => format.push(','),
            Grouping::Indian if digits.grouping.has_mark_after(power) => format.push_str("\\,"),
            _ => {}
        }
        for (_, text) in digits.inserts.iter().filter(|(right, _)| *right == power && power < shown)
        {
            literal(text, format);
        }
    }
    if places > 0 {
        format.push('.');
        format.extend((0..places).map(|at| if at < digits.least_places { '0' } else { '#' }));
    }
}

fn literal(text: &str, format: &mut String) {
    for (index, part) in text.split('"').enumerate() {
        if index > 0 {
            format.push_str("\\\"");
        }
        match part {
            "" => {}
            " " | "-" | ":" | "(" | ")" | "$" => format.push_str(part),
            _ => format.extend(["\"", part, "\""]),
        }
    }
}

fn is_of_date(part: &DatePart) -> bool {
    matches!(part, DatePart::Year(_) | DatePart::Month(_) | DatePart::Day(_))
}

/// `None` before March 1900, where spreadsheets disagree, and for a time that would print with
/// more than their three decimals.
fn moment(
    day: Option<Date>,
    time: Option<Time>,
    parts: Option<&[DatePart]>,
    locale: &Locale,
    format: &mut String,
) -> Option<Number> {
    let days = match day {
        Some(day) if day < date(1900, 3, 1) => return None,
        Some(day) => day.duration_since(date(1899, 12, 30)).as_hours() / 24,
        None => 0,
    };
    let nanoseconds = time.map_or(0, |time| time.subsec_nanosecond());
    let is_too_fine = match parts {
        Some(parts) => parts.iter().any(|part| matches!(part, DatePart::Fraction(4..))),
        None => nanoseconds % 1_000_000 != 0,
    };
    if is_too_fine {
        return None;
    }
    match parts {
        Some(parts) => date_format(parts, locale, format),
        None if time.is_none() => format.push_str("yyyy-mm-dd"),
        None => format.extend([
            if day.is_some() { "yyyy-mm-dd hh:mm:ss" } else { "hh:mm:ss" },
            if nanoseconds > 0 { ".000" } else { "" },
        ]),
    }
    // A spreadsheet rounds a second's decimals where the report cuts them, even into the next year.
    let places = match parts {
        Some(parts) => parts.iter().find_map(|part| {
            if let DatePart::Fraction(places) = part { Some(*places as u32) } else { None }
        }),
        None => Some(3),
    };
    let unit = 10i32.pow(9 - places.unwrap_or(0));
    let kept = if nanoseconds % unit * 2 < unit { nanoseconds } else { nanoseconds / unit * unit };
    let seconds = time.map_or(0, |time| time.duration_since(Time::MIN).as_secs()) as f64
        + f64::from(kept) / 1e9;
    Some(match time {
        None => Number::Exact(days.into()),
        Some(_) => Number::Float(days as f64 + seconds / 86_400.0),
    })
}

fn date_format(parts: &[DatePart], locale: &Locale, format: &mut String) {
    let has_names =
        parts.iter().any(|part| matches!(part, DatePart::Month(3..) | DatePart::Day(3..)));
    if let Some(number) = language_number(&locale.language).filter(|_| has_names) {
        let _ = write!(format, "[$-{number:X}]");
    }
    for part in parts {
        let (letter, count) = match *part {
            DatePart::Literal(ref text) => {
                literal(text, format);
                continue;
            }
            DatePart::Elapsed(unit, count) => {
                let letter = match unit {
                    TimeUnit::Hour => "h",
                    TimeUnit::Minute => "m",
                    TimeUnit::Second => "s",
                };
                format.extend(["[", &letter.repeat(count), "]"]);
                continue;
            }
            DatePart::Meridiem => ("AM/PM", 1),
            DatePart::Year(count) => ("y", count),
            DatePart::Month(count) | DatePart::Minute(count) => ("m", count),
            DatePart::Day(count) => ("d", count),
            DatePart::Hour(count) => ("h", count),
            DatePart::Second(count) => ("s", count),
            DatePart::Fraction(count) => {
                format.push('.');
                ("0", count)
            }
        };
        format.extend(std::iter::repeat_n(letter, count));
    }
}

/// The number by which spreadsheets know a language. Not all of them read a tag such as `de-DE`.
/// `None` for the default locale and for others unknown, whose names are then the reader's own.
fn language_number(tag: &str) -> Option<usize> {
    /// In the order of their numbers, from 1. Each is taken with its first country.
    const LANGUAGES: &str = "ar bg ca zh cs da de el en es fi fr he hu is it ja ko nl nb pl pt rm ro \
                             ru hr sk sq sv th tr ur id uk be sl et lv lt tg fa vi hy az eu";
    match tag {
        "en" => None,
        "zh" | "zh-CN" | "zh-SG" => Some(0x804),
        _ => LANGUAGES
            .split(' ')
            .position(|known| Some(known) == tag.split('-').next())
            .map(|at| 0x401 + at),
    }
}

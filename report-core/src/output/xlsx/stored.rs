//! How a cell holds a value: as a number with a format if that prints the same, or else as text.

use crate::value::{Locale, Mask, Value};
use jiff::civil::{Date, Time, date};
use report_grammar::mask::{DatePart, Digits, Mask as Parsed, Section};
use rust_decimal::{Decimal, RoundingStrategy};
use std::fmt::Write;

pub(super) enum Stored {
    Blank,
    Text,
    Number(f64),
    /// A number or a date that no cell can hold, and so is written as text.
    Inexact,
}

/// Spreadsheets keep this many significant digits.
const DIGITS: u32 = 15;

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
    let (day, time) = match *value {
        Value::Null => return Stored::Blank,
        Value::Text(_) | Value::Bool(_) => return Stored::Text,
        Value::Float(number) if !number.is_finite() => return Stored::Text,
        Value::Float(number) => {
            if let Some(exact) = value.as_decimal().filter(|_| !sections.is_empty()) {
                number_format(exact, sections, format);
            } else if !sections.is_empty() && number.abs() < 1.0 {
                number_format(Decimal::ZERO, sections, format);
            }
            return Stored::Number(number);
        }
        Value::Number(number) => {
            let Some(held) = held(number, shown, mask, locale) else { return Stored::Inexact };
            number_format(number, sections, format);
            return Stored::Number(held);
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

/// An average of 28 digits that prints with two decimals is held well enough by 15.
fn held(number: Decimal, shown: &str, mask: Option<&Mask>, locale: &Locale) -> Option<f64> {
    let mut kept = number.normalize();
    if kept.mantissa().unsigned_abs() >= 10u128.pow(DIGITS) {
        kept = kept
            .round_sf_with_strategy(DIGITS, RoundingStrategy::MidpointAwayFromZero)?
            .normalize();
        if kept != number && Value::Number(kept).format(mask, locale) != shown {
            return None;
        }
    }
    // Both are exact as floats, so their quotient is the nearest float.
    if kept.scale() <= 22 && kept.mantissa().unsigned_abs() < 1 << 53 {
        return Some(kept.mantissa() as f64 / 10u128.pow(kept.scale()) as f64);
    }
    kept.to_string().parse().ok()
}

fn number_format(number: Decimal, sections: &[Section], format: &mut String) {
    if sections.is_empty() {
        let places = number.scale() as usize;
        let digits = Digits {
            least_whole: 1,
            least_places: places,
            most_places: places,
            ..Digits::default()
        };
        return digits_format(&digits, false, format);
    }
    for (index, section) in sections.iter().enumerate() {
        if index > 0 {
            format.push(';');
        }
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
        affix(&section.prefix, format);
        if let Some(digits) = &section.digits {
            let most_places =
                digits.places_for(number.mantissa().unsigned_abs(), number.scale() as i32);
            let digits = &Digits { most_places, ..digits.clone() };
            // A spreadsheet prints the point of `0.##` even with nothing after it.
            let places = (digits.most_places as i32 + section.shift).clamp(0, 28) as u32;
            let is_whole = digits.least_places == 0 && {
                let rounded =
                    number.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero);
                section.shift >= 0 && rounded.normalize().scale() as i32 <= section.shift
            };
            digits_format(digits, is_whole, format);
            format.extend((0..commas).map(|_| ','));
        }
        affix(&section.suffix, format);
    }
}

fn digits_format(digits: &Digits, is_whole: bool, format: &mut String) {
    let inserted = digits.inserts.iter().map(|(right, _)| right + 1);
    let whole =
        inserted.fold(digits.least_whole.max(if digits.grouped { 4 } else { 1 }), usize::max);
    for power in (0..whole).rev() {
        format.push(if power < digits.least_whole { '0' } else { '#' });
        if digits.grouped && power == 3 {
            format.push(',');
        }
        for (_, text) in digits.inserts.iter().filter(|(right, _)| *right == power) {
            literal(text, format);
        }
    }
    if digits.most_places > 0 && !is_whole {
        format.push('.');
        format.extend(
            (0..digits.most_places).map(|at| if at < digits.least_places { '0' } else { '#' }),
        );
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
) -> Option<f64> {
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
        None => format.extend([
            if day.is_some() { "yyyy-mm-dd" } else { "" },
            if day.is_some() && time.is_some() { " " } else { "" },
            if time.is_some() { "hh:mm:ss" } else { "" },
            if nanoseconds > 0 { ".000" } else { "" },
        ]),
    }
    let seconds = time.map_or(0.0, |time| time.duration_since(Time::MIN).as_secs_f64());
    Some(days as f64 + seconds / 86_400.0)
}

fn date_format(parts: &[DatePart], locale: &Locale, format: &mut String) {
    let has_names =
        parts.iter().any(|part| matches!(part, DatePart::Month(3..) | DatePart::Day(3..)));
    if let Some(tag) = locale.tag().filter(|tag| has_names && *tag != "en") {
        format.extend(["[$-", tag, "]"]);
    }
    for part in parts {
        let (letter, count) = match *part {
            DatePart::Literal(ref text) => {
                literal(text, format);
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

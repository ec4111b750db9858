//! Dates in numbers or with a month's name, and times of day.

use crate::source::file::options::DateOrder;
use jiff::civil::{Date, Time};

/// In English, German, French, Spanish, Italian, Dutch and Portuguese.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];

const FILLERS: &str = "st nd rd th er of de at";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Reads `2024-01-31`. Anything else is left to [`Written`].
#[inline(always)]
pub(in crate::source::file) fn iso(text: &[u8]) -> Option<Date> {
    let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = text else { return None };
    let pair = |tens: u8, ones: u8| {
        let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
        (tens < 10 && ones < 10).then(|| (tens * 10 + ones) as i8)
    };
    let year = i16::from(pair(y1, y2)?) * 100 + i16::from(pair(y3, y4)?);
    Date::new(year, pair(m1, m2)?, pair(d1, d2)?).ok()
}

/// A run of digits.
#[derive(Clone, Copy, Default)]
struct DatePart {
    value: i16,
    digits: usize,
}

/// A date taken apart, with the order of its numbers still open.
pub(in crate::source::file) struct Written {
    parts: [DatePart; 3],
    /// Which of the parts was a month's name.
    named: Option<usize>,
    has_dashes: bool,
    pub time: Time,
}

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        let (date, time) = match text.find(':') {
            Some(colon) => {
                let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
                (date.strip_suffix(['T', 't', ' '])?.trim_end(), time(&text[date.len()..])?)
            }
            None => (text, Time::midnight()),
        };
        let has_dashes = date.contains('-');
        let mut written = Self { parts: Default::default(), named: None, has_dashes, time };
        if date.len() == 8
            && date.is_ascii()
            && ["19", "20"].contains(&&date[..2])
            && let [Some(y), Some(m), Some(d)] = [&date[..4], &date[4..6], &date[6..]].map(part)
        {
            return Some(Self { parts: [y, m, d], ..written });
        }
        let (mut count, mut rest) = (0, date);
        while let Some(first) = rest.chars().next() {
            let run = |is_in: fn(char) -> bool| rest.find(|c| !is_in(c)).unwrap_or(rest.len());
            let (length, found) = match first {
                '0'..='9' => {
                    let length = run(|c| c.is_ascii_digit());
                    (length, Some(part(&rest[..length])?))
                }
                '-' if count == 0 => return None,
                '-' | '/' | '.' | ',' | ' ' | '\u{A0}' | '年' | '月' | '日' => {
                    (first.len_utf8(), None)
                }
                _ => {
                    let word = &rest[..run(char::is_alphabetic)];
                    let month = month(&word.to_lowercase())?;
                    if month.is_some() && written.named.replace(count).is_some() {
                        return None;
                    }
                    (word.len(), month.map(|value| DatePart { value, digits: 2 }))
                }
            };
            if let Some(found) = found {
                *written.parts.get_mut(count)? = found;
                count += 1;
            }
            rest = &rest[length..];
        }
        (count == 3).then_some(written)
    }

    /// The first and the last number of a date such as `24/01/05`, of which either may be the year.
    pub fn short_ends(&self) -> Option<[i16; 2]> {
        let [a, _, c] = self.parts;
        let is_short = self.named.is_none() && !self.has_dashes && a.digits <= 2 && c.digits == 2;
        is_short.then_some([a.value, c.value])
    }

    /// The date if its numbers are in `order`.
    ///
    /// Nearly every `31/01/24` is also a date with its year first, which is rarely meant. So that
    /// reading counts only if it `is_stated`, or if dashes make the date look like an ISO one.
    pub fn read(&self, order: DateOrder, is_stated: bool, first_year: i16) -> Option<Date> {
        let [a, b, c] = self.parts;
        let is_year_first = order == DateOrder::YearFirst;
        let (year, month, day) = match self.named {
            Some(0) => (c, a, b),
            Some(1) | None if a.digits == 4 => (a, b, c),
            Some(1) if is_year_first && is_stated && c.digits <= 2 => (a, b, c),
            Some(1) => (c, b, a),
            Some(_) => return None,
            None if order == DateOrder::DayFirst => (c, b, a),
            None if order == DateOrder::MonthFirst => (c, a, b),
            None if is_stated || self.has_dashes => (a, b, c),
            None => return None,
        };
        let year = match year.digits {
            4 => year.value,
            2 => {
                let after_first = (i32::from(year.value) - i32::from(first_year)).rem_euclid(100);
                first_year.checked_add(after_first as i16)?
            }
            _ => return None,
        };
        let small = |part: DatePart| (part.digits <= 2).then_some(part.value as i8);
        Date::new(year, small(month)?, small(day)?).ok()
    }
}

fn part(digits: &str) -> Option<DatePart> {
    let is_sound = digits.len() <= 4 && digits.bytes().all(|byte| byte.is_ascii_digit());
    Some(DatePart { value: digits.parse().ok().filter(|_| is_sound)?, digits: digits.len() })
}

/// The number of the one month whose name starts so, or `Some(None)` for a word of no account.
fn month(word: &str) -> Option<Option<i16>> {
    let starts = |names: &str| word.len() >= 3 && names.split(' ').any(|n| n.starts_with(word));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| starts(names));
    match (months.next(), months.next()) {
        (Some((number, _)), None) => Some(Some(number)),
        _ if starts(WEEKDAYS) || FILLERS.split(' ').any(|filler| filler == word) => Some(None),
        _ => None,
    }
}

/// Reads `9:05`, `21:05:30.25` or `9:05 pm`. An offset from UTC is passed over: the time is the
/// one on the writer's clock.
pub(in crate::source::file) fn time(text: &str) -> Option<Time> {
    let length = text.find(|c| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len());
    let (clock, suffix) = (&text[..length], text[length..].trim_start());
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let mut parts = clock.split(':').map(|digits| part(digits).filter(|part| part.digits <= 2));
    let (hour, minute) = (parts.next()??.value, parts.next()??);
    let second = match parts.next() {
        Some(second) => second?.value,
        None if fraction.is_empty() => 0,
        None => return None,
    };
    if parts.next().is_some() || minute.digits != 2 || fraction.len() > 9 {
        return None;
    }
    let nanosecond = match fraction {
        "" => 0,
        digits => digits.parse::<i32>().ok()? * 10i32.pow(9 - digits.len() as u32),
    };
    let is = |words: &[&str]| super::is_one_of(suffix, words);
    let hour = match hour {
        1..=12 if is(&["am", "a.m."]) => hour % 12,
        1..=12 if is(&["pm", "p.m."]) => hour % 12 + 12,
        _ if is(&["", "z", "utc", "gmt"]) || is_offset(suffix) => hour,
        _ => return None,
    };
    Time::new(hour as i8, minute.value as i8, second as i8, nanosecond).ok()
}

fn is_offset(text: &str) -> bool {
    let Some(offset) = text.strip_prefix(['+', '-']) else { return false };
    let digits = offset.replacen(':', "", 1);
    part(&digits).is_some_and(|part| matches!((part.digits, part.value), (2, ..=14) | (4, ..=1400)))
}

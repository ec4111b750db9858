//! What kind of value a text spells, for someone who does not know its column.

use super::{date, is_null, is_one_of, number, trim};
use crate::{
    source::file::options::{DateOrder, DecimalMark},
    value::Kind,
};
use jiff::civil::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelled {
    Nothing,
    /// Such as `n/a`, which is no value in a column that is not text.
    WordForNothing,
    Value(Kind),
}

pub(crate) fn spelled(text: &str) -> Spelled {
    let text = trim(text);
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_number = |written: number::Written<'_>| {
        [DecimalMark::Point, DecimalMark::Comma]
            .iter()
            .any(|mark| written.spelled(*mark, &mut String::new()).is_some())
    };
    let is_date = |written: &date::Written| {
        [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst]
            .iter()
            .any(|order| written.read(*order, false, 1969).is_some())
    };
    Spelled::Value(match text {
        "" => return Spelled::Nothing,
        _ if is_null(text) => return Spelled::WordForNothing,
        // A code such as `007`, a telephone's or a card's number would lose something as a number.
        _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            let is_code = digits.is_empty()
                || digits.len() > 1 && digits.starts_with('0')
                || digits.len() > 15
                || text.starts_with('+');
            if is_code { Kind::Text } else { Kind::Integer }
        }
        _ if is_one_of(text, &["true", "false", "yes", "no"]) => Kind::Bool,
        _ if let Some(written) = date::Written::parse(text).filter(is_date) => {
            if written.time == Time::midnight() { Kind::Date } else { Kind::DateTime }
        }
        _ if date::time(text).is_some() => Kind::Time,
        _ if number::Written::parse(text).is_some_and(is_number) => Kind::Decimal,
        _ => Kind::Text,
    })
}

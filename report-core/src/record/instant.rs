//! Reading a field that is an instant.
//!
//! Sources give a date and time as its writer's clock showed it, and pass over any offset. An
//! instant needs that offset, so the cell is read once more, as text.

use super::{Cells, Foreign};
use crate::{
    error::Result,
    value::{Kind, Value},
};
use jiff::{SignedDuration, civil::DateTime};

/// As [`Cells::value`], with an instant in UTC.
#[inline(always)]
pub(crate) fn value_of(
    cells: &mut (impl Cells + ?Sized),
    field: usize,
    kind: Kind,
    foreign: Option<Foreign>,
) -> Result<Value<'_>> {
    if !matches!(foreign, Some(Foreign::Instant)) {
        return cells.value(field, kind);
    }
    let Value::DateTime(clock) = cells.value(field, kind)? else { return Ok(Value::Null) };
    let seconds = match cells.value(field, Kind::Text)? {
        Value::Text(text) => offset(&text).unwrap_or(0),
        _ => 0,
    };
    let in_utc = clock.checked_sub(SignedDuration::from_secs(seconds));
    in_utc
        .map(Value::DateTime)
        .map_err(|_| cells.refusal(field, "an instant before the year 10000"))
}

/// As [`Kind::parse`], with an instant in UTC.
pub(crate) fn parse(text: &str, kind: Kind, foreign: Option<Foreign>) -> Option<Value<'_>> {
    if foreign != Some(Foreign::Instant) {
        return kind.parse(text);
    }
    let text = text.trim();
    let clock: DateTime = text.strip_suffix(['Z', 'z']).unwrap_or(text).parse().ok()?;
    clock
        .checked_sub(SignedDuration::from_secs(offset(text).unwrap_or(0)))
        .ok()
        .map(Value::DateTime)
}

/// The seconds in the `+02`, `-0530` or `+05:30` that follows a time of day.
fn offset(text: &str) -> Option<i64> {
    let time = &text[text.find(':')?..];
    let start = time.find(['+', '-'])?;
    let digits = time[start + 1..].chars().take_while(|c| c.is_ascii_digit() || *c == ':');
    let digits: Vec<i64> = digits.filter_map(|c| c.to_digit(10)).map(i64::from).collect();
    let seconds: i64 =
        digits.iter().zip([36_000, 3600, 600, 60, 10, 1]).map(|(digit, unit)| digit * unit).sum();
    Some(if time[start..].starts_with('-') { -seconds } else { seconds })
}

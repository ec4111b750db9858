//! The cells of numbers, dates and flags, which need no encoding.

use super::header::DbaseDialect;
use crate::{
    source::file::{raw::OwnedCell, spelling::date},
    value::Value,
};
use jiff::{
    SignedDuration,
    civil::{DateTime, datetime},
};
use rust_decimal::Decimal;

/// Whether a number or date is filled with stars. Some programs write them for no value, and dBase
/// for a number that is too wide for its column.
pub(super) fn is_stars(code: u8, bytes: &[u8]) -> bool {
    matches!(code, b'N' | b'F' | b'D')
        && bytes.contains(&b'*')
        && bytes.iter().all(|byte| b"*., \0".contains(byte))
}

pub(super) fn is_unset(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == b' ') || bytes.iter().all(|byte| *byte == 0)
}

/// A cell of any type but text.
pub(super) fn cell(code: u8, bytes: &[u8], dialect: DbaseDialect) -> OwnedCell {
    let shown = || String::from_utf8_lossy(bytes).trim_matches([' ', '\0']).to_owned();
    let value = match (code, bytes) {
        (b'N' | b'F', _) => {
            return match shown().as_str() {
                "" | "." => OwnedCell::EMPTY,
                digits => OwnedCell::Number(digits.replace(',', ".")),
            };
        }
        (b'D', b"00000000") | (b'L', b"?") => Some(Value::Null),
        (b'D' | b'L' | b'T', _) if is_unset(bytes) => Some(Value::Null),
        (b'D', &[a, b, c, d, e, f, g, h]) => {
            date::iso(&[a, b, c, d, b'-', e, f, b'-', g, h]).map(Value::Date)
        }
        (b'L', b"T" | b"t" | b"Y" | b"y") => Some(Value::Bool(true)),
        (b'L', b"F" | b"f" | b"N" | b"n") => Some(Value::Bool(false)),
        (b'I', &[a, b, c, d]) => Some(Value::Number(i32::from_le_bytes([a, b, c, d]).into())),
        (b'Y', _) => (bytes.try_into().ok())
            .map(|bytes| Value::Number(Decimal::new(i64::from_le_bytes(bytes), 4))),
        (b'B', _) if dialect == DbaseDialect::VisualFoxPro => {
            bytes.try_into().ok().map(|bytes| Value::Float(f64::from_le_bytes(bytes)))
        }
        (b'T', &[0, 0, 0, 0, ..]) => Some(Value::Null),
        (b'T', &[a, b, c, d, e, f, g, h]) => {
            moment(u32::from_le_bytes([a, b, c, d]), u32::from_le_bytes([e, f, g, h]))
        }
        (b'D' | b'L' | b'I' | b'T', _) => None,
        _ => return OwnedCell::Unusable(format!("binary data of type {}", code.escape_ascii())),
    };
    value.map_or_else(|| OwnedCell::Unusable(format!("`{}`", shown())), OwnedCell::Value)
}

/// FoxPro counts whole seconds, but stores them as milliseconds that may be one short.
fn moment(julian_day: u32, milliseconds: u32) -> Option<Value<'static>> {
    const UNIX_EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);
    const UNIX_EPOCH_DAY: i64 = 2_440_588;
    let days = i64::from(julian_day) - UNIX_EPOCH_DAY;
    let seconds = days * 86_400 + (i64::from(milliseconds) + 500) / 1000;
    UNIX_EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok().map(Value::DateTime)
}

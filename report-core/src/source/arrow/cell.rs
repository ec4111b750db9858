//! One cell of an Arrow array.

use crate::value::{Value, decimal};
use arrow_array::{Array, cast::AsArray, types::*};
use arrow_schema::{DataType, TimeUnit};
use jiff::{
    SignedDuration,
    civil::{DateTime, Time},
};

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
const OUT_OF_RANGE: &str = "a date or time that is out of range";

type Cell<'a> = Result<Value<'a>, &'static str>;

/// An array whose type has been looked up once, if it is one of the usual ones and has no nulls.
#[cfg(feature = "spark")]
pub(in crate::source) enum ColumnReader<'a> {
    Whole(&'a [i64]),
    Decimal(&'a [i128], i8),
    Text(&'a arrow_array::StringArray),
    Other(&'a dyn Array),
}

#[cfg(feature = "spark")]
impl<'a> ColumnReader<'a> {
    pub fn of(array: &'a dyn Array) -> Self {
        let usual = match array.data_type() {
            _ if array.null_count() > 0 => None,
            DataType::Int64 => {
                array.as_primitive_opt::<Int64Type>().map(|all| Self::Whole(all.values()))
            }
            DataType::Decimal128(_, places) => array
                .as_primitive_opt::<Decimal128Type>()
                .map(|all| Self::Decimal(all.values(), *places)),
            _ => array.as_string_opt().map(Self::Text),
        };
        usual.unwrap_or(Self::Other(array))
    }

    /// As [`cell`], for a row that the array has.
    #[inline(always)]
    pub fn cell(&self, row: usize) -> Cell<'a> {
        match *self {
            Self::Whole(all) => Ok(Value::Number(all[row].into())),
            Self::Decimal(all, places) => number(Some(all[row]), places),
            Self::Text(all) => Ok(Value::Text(all.value(row).into())),
            Self::Other(array) => cell(array, row),
        }
    }
}

/// The error completes "found ...". A timestamp in a zone is read in UTC.
pub(super) fn cell(array: &dyn Array, row: usize) -> Cell<'_> {
    if row >= array.len() {
        return Err("no cell");
    }
    if array.is_null(row) {
        return Ok(Value::Null);
    }
    typed(array, row).unwrap_or(Err("a value of a type that cannot be read"))
}

fn typed(array: &dyn Array, row: usize) -> Option<Cell<'_>> {
    macro_rules! at {
        ($type:ty) => {
            array.as_primitive_opt::<$type>()?.value(row)
        };
    }
    macro_rules! by_key {
        ($type:ty) => {{
            let dictionary = array.as_dictionary_opt::<$type>()?;
            return Some(cell(dictionary.values(), dictionary.key(row)?));
        }};
    }
    macro_rules! by_run {
        ($type:ty) => {{
            let runs = array.as_run_opt::<$type>()?;
            return Some(cell(runs.values(), runs.get_physical_index(row)));
        }};
    }
    use DataType::*;
    use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let value = match array.data_type() {
        Null => Value::Null,
        Boolean => Value::Bool(array.as_boolean_opt()?.value(row)),
        Int8 => Value::Number(at!(Int8Type).into()),
        Int16 => Value::Number(at!(Int16Type).into()),
        Int32 => Value::Number(at!(Int32Type).into()),
        Int64 => Value::Number(at!(Int64Type).into()),
        UInt8 => Value::Number(at!(UInt8Type).into()),
        UInt16 => Value::Number(at!(UInt16Type).into()),
        UInt32 => Value::Number(at!(UInt32Type).into()),
        UInt64 => Value::Number(at!(UInt64Type).into()),
        Float16 => Value::Float(at!(Float16Type).to_f64()),
        // By way of its digits, since widening 0.1 gives 0.10000000149.
        Float32 => Value::Float(at!(Float32Type).to_string().parse().ok()?),
        Float64 => Value::Float(at!(Float64Type)),
        Decimal32(_, places) => return Some(number(Some(at!(Decimal32Type).into()), *places)),
        Decimal64(_, places) => return Some(number(Some(at!(Decimal64Type).into()), *places)),
        Decimal128(_, places) => return Some(number(Some(at!(Decimal128Type)), *places)),
        Decimal256(_, places) => {
            let units = at!(Decimal256Type);
            // Its length may be all trailing zeros.
            let by_digits =
                || decimal::parse(&shortened(&units.to_string(), *places)).map(Value::Number);
            return Some(
                number(units.to_i128(), *places).or_else(|found| by_digits().ok_or(found)),
            );
        }
        Utf8 => Value::Text(array.as_string_opt::<i32>()?.value(row).into()),
        LargeUtf8 => Value::Text(array.as_string_opt::<i64>()?.value(row).into()),
        Utf8View => Value::Text(array.as_string_view_opt()?.value(row).into()),
        Date32 => return Some(day(SignedDuration::from_hours(i64::from(at!(Date32Type)) * 24))),
        Date64 => return Some(day(SignedDuration::from_millis(at!(Date64Type)))),
        Time32(Second) => {
            return Some(time(SignedDuration::from_secs(at!(Time32SecondType).into())));
        }
        Time32(Millisecond) => {
            return Some(time(SignedDuration::from_millis(at!(Time32MillisecondType).into())));
        }
        Time64(Microsecond) => {
            return Some(time(SignedDuration::from_micros(at!(Time64MicrosecondType))));
        }
        Time64(Nanosecond) => {
            return Some(time(SignedDuration::from_nanos(at!(Time64NanosecondType))));
        }
        Timestamp(unit, _) => {
            let since = match unit {
                Second => SignedDuration::from_secs(at!(TimestampSecondType)),
                Millisecond => SignedDuration::from_millis(at!(TimestampMillisecondType)),
                Microsecond => SignedDuration::from_micros(at!(TimestampMicrosecondType)),
                Nanosecond => SignedDuration::from_nanos(at!(TimestampNanosecondType)),
            };
            return Some(EPOCH.checked_add(since).map(Value::DateTime).or(Err(OUT_OF_RANGE)));
        }
        Dictionary(key, _) => match **key {
            Int8 => by_key!(Int8Type),
            Int16 => by_key!(Int16Type),
            Int32 => by_key!(Int32Type),
            Int64 => by_key!(Int64Type),
            UInt8 => by_key!(UInt8Type),
            UInt16 => by_key!(UInt16Type),
            UInt32 => by_key!(UInt32Type),
            _ => by_key!(UInt64Type),
        },
        RunEndEncoded(ends, _) => match ends.data_type() {
            Int16 => by_run!(Int16Type),
            Int32 => by_run!(Int32Type),
            _ => by_run!(Int64Type),
        },
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => return Some(Err("binary data")),
        _ => return None,
    };
    Some(Ok(value))
}

fn number(units: Option<i128>, places: i8) -> Cell<'static> {
    let number = units.and_then(|units| decimal::from_parts(units, places.into()));
    number
        .map(Value::Number)
        .ok_or("one with more than the 28 digits that a `Decimal` holds; round it in the query")
}

/// The number that has these digits and places, with its trailing zeros in an exponent.
fn shortened(digits: &str, places: i8) -> String {
    let kept = digits.trim_end_matches('0');
    format!("{kept}e{}", (digits.len() - kept.len()) as i64 - i64::from(places))
}

fn day(since: SignedDuration) -> Cell<'static> {
    EPOCH.checked_add(since).map(|at| Value::Date(at.date())).or(Err(OUT_OF_RANGE))
}

fn time(since: SignedDuration) -> Cell<'static> {
    Time::midnight().checked_add(since).map(Value::Time).or(Err(OUT_OF_RANGE))
}

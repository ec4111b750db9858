//! The types that a record's field can have.

use crate::value::{Kind, ToValue, Value};
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;
use std::borrow::Cow;

/// A type that a record's field or a report's parameter can have.
///
/// `from_value` must give back whatever [`ToValue::to_value`] was given: a large sort writes
/// rows out and reads them again.
///
/// ```
/// # use report_core::{Kind, ToValue, Value, prelude::*};
/// struct Code(String);
///
/// impl ToValue for Code {
///     fn to_value(&self) -> Value<'_> {
///         self.0.to_value()
///     }
/// }
///
/// impl FieldType for Code {
///     const KIND: Kind = Kind::Text;
///
///     fn from_value(value: Value<'_>) -> Result<Self, String> {
///         match value {
///             Value::Text(text) if text.chars().count() == 2 => Ok(Self(text.into())),
///             _ => Err("a code of two characters".into()),
///         }
///     }
/// }
///
/// assert!(Code::from_value("NY".to_value()).is_ok());
/// assert!(Code::from_value(Value::Null).is_err());
/// ```
///
/// Manual: `docs/reference/records.md`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a record",
    label = "no table can supply this type",
    note = "use text, a number, `bool`, a date or a time, or an `Option` of one; \
            or implement `FieldType`; or mark the field `#[record(skip)]`",
    note = "a type of chrono, time or uuid needs report-core's feature of that name"
)]
pub trait FieldType: ToValue + Sized + Send + 'static {
    /// The sort of value that a source converts the cell to.
    const KIND: Kind;

    /// Every value that the type can hold, where they are few.
    const CHOICES: &'static [&'static str] = &[];

    #[doc(hidden)]
    const OPTIONAL: bool = false;

    /// Whether `Eq` and `Ord` are known to agree with those of the value, and reading changes
    /// nothing, so that a database may compare and sort in the type's place.
    #[doc(hidden)]
    const BUILT_IN: bool = false;

    #[doc(hidden)]
    const NUMBER: Option<NumberType> = None;

    #[doc(hidden)]
    const FOREIGN: Option<Foreign> = None;

    /// Takes a value of [`KIND`](Self::KIND), or `Null` for an empty cell.
    ///
    /// The error completes "expected ...", as in `"a code of two letters"`.
    fn from_value(value: Value<'_>) -> Result<Self, String>;

    #[doc(hidden)]
    #[inline(always)]
    fn assign(&mut self, value: Value<'_>) -> Result<(), String> {
        *self = Self::from_value(value)?;
        Ok(())
    }

    /// What a filter or a relation compares, for a type whose order is not that of what it prints.
    #[doc(hidden)]
    #[inline(always)]
    fn to_compared(&self) -> Value<'_> {
        self.to_value()
    }

    /// What a spool keeps of it, for a type that has more than it prints.
    #[doc(hidden)]
    #[inline(always)]
    fn to_spooled(&self) -> Value<'_> {
        self.to_value()
    }
}

/// Another crate's type that a source must read in a way of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    /// It is given what a clock in UTC showed, where a `DateTime` is given the writer's clock.
    Instant,
    /// It reads several spellings as one, so only a column of this type compares as it does.
    Uuid,
}

/// One of the exact types, whose arithmetic a database can repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberType {
    /// With its least and greatest value, as far as an `i128` holds those.
    Whole(i128, i128),
    Decimal,
}

#[cold]
fn expected(kind: Kind) -> String {
    kind.description().into()
}

macro_rules! integers {
    ($($type:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl FieldType for $type {
            const KIND: Kind = Kind::Integer;
            const BUILT_IN: bool = true;
            const NUMBER: Option<NumberType> =
                Some(NumberType::Whole(Self::MIN as i128, (Self::MAX as u128 & i128::MAX as u128) as i128));

            #[inline(always)]
            fn from_value(value: Value<'_>) -> Result<Self, String> {
                let whole = match value {
                    Value::Number(number) if number.scale() == 0 => Some(number.mantissa()),
                    Value::Number(number) if number.is_integer() => Some(number.trunc().mantissa()),
                    // The widest integers are text once they outgrow a decimal.
                    Value::Text(text) => return text.parse().map_err(|_| expected(Self::KIND)),
                    _ => return Err(expected(Self::KIND)),
                };
                whole
                    .and_then(|whole| Self::try_from(whole).ok())
                    .ok_or_else(|| format!("a whole number from {} to {}", Self::MIN, Self::MAX))
            }
        }
    )+};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

macro_rules! held_as_is {
    ($($type:ty => $kind:ident, $variant:ident;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl FieldType for $type {
            const KIND: Kind = Kind::$kind;
            const BUILT_IN: bool = true;
            const NUMBER: Option<NumberType> = if matches!(Self::KIND, Kind::Decimal) { Some(NumberType::Decimal) } else { None };

            #[inline(always)]
            fn from_value(value: Value<'_>) -> Result<Self, String> {
                match value {
                    Value::$variant(held) => Ok(held),
                    _ => Err(expected(Self::KIND)),
                }
            }
        }
    )+};
}

held_as_is! {
    Decimal => Decimal, Number;
    f64 => Float, Float;
    bool => Bool, Bool;
    Date => Date, Date;
    Time => Time, Time;
    DateTime => DateTime, DateTime;
}

#[diagnostic::do_not_recommend]
impl FieldType for f32 {
    const KIND: Kind = Kind::Float;

    fn from_value(value: Value<'_>) -> Result<Self, String> {
        let wide = f64::from_value(value)?;
        let narrow = wide as Self;
        if narrow.is_finite() == wide.is_finite() {
            Ok(narrow)
        } else {
            Err("a number that fits an `f32`".into())
        }
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for char {
    const KIND: Kind = Kind::Text;

    fn from_value(value: Value<'_>) -> Result<Self, String> {
        String::from_value(value)?.parse().map_err(|_| "one character".into())
    }
}

/// glibc hands out no less. With this room a short string need not move when its record is filled
/// again, so a batch's strings stay in order in memory, where the processor fetches them ahead.
const LEAST_CAPACITY: usize = 24;

/// An empty cell is the empty string.
#[diagnostic::do_not_recommend]
impl FieldType for String {
    const KIND: Kind = Kind::Text;
    const BUILT_IN: bool = true;

    #[inline(always)]
    fn from_value(value: Value<'_>) -> Result<Self, String> {
        match value {
            Value::Text(Cow::Borrowed(text)) if !text.is_empty() => {
                let mut own = Self::with_capacity(text.len().max(LEAST_CAPACITY));
                own.push_str(text);
                Ok(own)
            }
            Value::Text(text) => Ok(text.into_owned()),
            Value::Null => Ok(Self::new()),
            _ => Err(expected(Self::KIND)),
        }
    }

    #[inline(always)]
    fn assign(&mut self, value: Value<'_>) -> Result<(), String> {
        self.clear();
        match value {
            Value::Text(text) => self.push_str(&text),
            Value::Null => {}
            _ => return Err(expected(Self::KIND)),
        }
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<T: FieldType> FieldType for Option<T> {
    const KIND: Kind = T::KIND;
    const CHOICES: &'static [&'static str] = T::CHOICES;
    const OPTIONAL: bool = true;
    const NUMBER: Option<NumberType> = T::NUMBER;
    const FOREIGN: Option<Foreign> = T::FOREIGN;
    const BUILT_IN: bool = T::BUILT_IN && !T::OPTIONAL;

    #[inline(always)]
    fn from_value(value: Value<'_>) -> Result<Self, String> {
        match value {
            Value::Null => Ok(None),
            value => T::from_value(value).map(Some),
        }
    }

    #[inline(always)]
    fn assign(&mut self, value: Value<'_>) -> Result<(), String> {
        match (self, value) {
            (Some(held), value) if !matches!(value, Value::Null) => held.assign(value),
            (slot, value) => Self::from_value(value).map(|new| *slot = new),
        }
    }

    #[inline(always)]
    fn to_compared(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null, T::to_compared)
    }

    #[inline(always)]
    fn to_spooled(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null, T::to_spooled)
    }
}

//! From Rust's types to [`Value`].

use super::Value;
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;
use std::{borrow::Cow, fmt, rc::Rc, sync::Arc};

/// A type that a cell can hold as a typed value.
///
/// A column also takes any `Display` type, as text. Implement this for a type of your own that
/// is a number or a date, so that masks apply and spreadsheets get a real number.
///
/// ```
/// # use report_core::{ToValue, Value, prelude::*};
/// struct Cents(i64);
///
/// impl ToValue for Cents {
///     fn to_value(&self) -> Value<'_> {
///         Value::Number(Decimal::new(self.0, 2))
///     }
/// }
///
/// assert_eq!(mask!("$0.00").format(Cents(1250)), "$12.50");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be printed in a cell",
    label = "has no printed form",
    note = "implement `ToValue` or `Display` for it, or give text such as `format!(\"{{x:?}}\")`"
)]
pub trait ToValue {
    /// The value to print.
    fn to_value(&self) -> Value<'_>;
}

macro_rules! to_value {
    ($($type:ty),+ => |$it:ident| $value:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl ToValue for $type {
            #[inline(always)]
            fn to_value(&self) -> Value<'_> {
                let $it = self;
                $value
            }
        }
    )+};
}

to_value!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize
    => |n| Value::Number(Decimal::from(*n)));
to_value!(Decimal => |n| Value::Number(*n));
to_value!(i128, u128 => |n| super::decimal::parse(&n.to_string())
    .map_or_else(|| Value::Text(n.to_string().into()), Value::Number));
to_value!(f64 => |n| Value::Float(*n));
// By way of its digits, since widening 0.1 gives 0.10000000149.
to_value!(f32 => |n| Value::Float(n.to_string().parse().unwrap_or(f64::NAN)));
to_value!(bool => |flag| Value::Bool(*flag));
to_value!(str, String, Cow<'_, str> => |text| Value::Text(Cow::Borrowed(text)));
to_value!(char, fmt::Arguments<'_> => |text| Value::Text(text.to_string().into()));
to_value!(Date => |date| Value::Date(*date));
to_value!(Time => |time| Value::Time(*time));
to_value!(DateTime => |moment| Value::DateTime(*moment));
to_value!(Value<'_> => |value| match value {
    Value::Text(text) => Value::Text(Cow::Borrowed(text)),
    other => other.clone(),
});

macro_rules! through_pointer {
    ($($pointer:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ToValue + ?Sized> ToValue for $pointer {
            #[inline(always)]
            fn to_value(&self) -> Value<'_> {
                T::to_value(self)
            }
        }
    )+};
}

through_pointer!(&T, Box<T>, Rc<T>, Arc<T>);

#[diagnostic::do_not_recommend]
impl<T: ToValue> ToValue for Option<T> {
    #[inline(always)]
    fn to_value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null, T::to_value)
    }
}

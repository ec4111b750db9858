//! Filters and orders on a field's constant, which the compiler checks.

use super::{Direction, Filter, Operator, Order};
use crate::{
    record::{Field, FieldType, Record, shape::Reached},
    value::{Kind, Value},
};
use rust_decimal::Decimal;

/// A value that can stand for a field of type `T`: a `T`, the content of an `Option`, a `&str`
/// for a `String`, or a whole number for a `Decimal`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for a field of type `{T}`",
    label = "expected `{T}`"
)]
pub trait Operand<T> {
    /// The value as the field would hold it.
    fn into_field(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> Operand<T> for T {
    fn into_field(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T> Operand<Option<T>> for T {
    fn into_field(self) -> Option<T> {
        Some(self)
    }
}

macro_rules! operands {
    ($($given:ty => $held:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl Operand<$held> for $given {
            fn into_field(self) -> $held {
                self.into()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Operand<Option<$held>> for $given {
            fn into_field(self) -> Option<$held> {
                Some(self.into())
            }
        }
    )+};
}

operands!(&str => String, &String => String);
operands!(i32 => Decimal, i64 => Decimal, u32 => Decimal, u64 => Decimal);

impl<R: Record, T: FieldType> Field<R, T> {
    /// `=`
    pub fn equals(self, value: impl Operand<T>) -> Filter<R> {
        self.filter(Operator::Equals, [value])
    }

    /// `!=`
    pub fn not_equals(self, value: impl Operand<T>) -> Filter<R> {
        self.filter(Operator::NotEquals, [value])
    }

    /// `<`
    pub fn less_than(self, value: impl Operand<T>) -> Filter<R> {
        self.filter(Operator::LessThan, [value])
    }

    /// `<=`
    pub fn at_most(self, value: impl Operand<T>) -> Filter<R> {
        self.filter(Operator::AtMost, [value])
    }

    /// `>`
    pub fn greater_than(self, value: impl Operand<T>) -> Filter<R> {
        self.filter(Operator::GreaterThan, [value])
    }

    /// `>=`
    pub fn at_least(self, value: impl Operand<T>) -> Filter<R> {
        self.filter(Operator::AtLeast, [value])
    }

    /// From `low` to `high`, both included.
    pub fn between(self, low: impl Operand<T>, high: impl Operand<T>) -> Filter<R> {
        self.filter::<T>(Operator::Between, [low.into_field(), high.into_field()])
    }

    /// Equal to any of the values.
    pub fn is_in(self, values: impl IntoIterator<Item = impl Operand<T>>) -> Filter<R> {
        self.filter(Operator::In, values)
    }

    /// `None`, or empty text.
    pub fn is_null(self) -> Filter<R> {
        self.filter::<T>(Operator::IsNull, [])
    }

    /// Neither `None` nor empty text.
    pub fn is_not_null(self) -> Filter<R> {
        self.filter::<T>(Operator::IsNotNull, [])
    }

    /// The text holds `part`. It does not build for a field that is not text.
    pub fn contains(self, part: &str) -> Filter<R> {
        self.search(Operator::Contains, part)
    }

    /// As [`contains`](Self::contains), in any letter case.
    pub fn contains_ignore_case(self, part: &str) -> Filter<R> {
        self.search(Operator::ContainsIgnoreCase, part)
    }

    /// The whole text fits `pattern`, where `*` is any run and `?` any one character.
    pub fn matches(self, pattern: &str) -> Filter<R> {
        self.search(Operator::Matches, pattern)
    }

    /// Lowest first.
    pub fn up(self) -> Order<R> {
        Order::of(Reached::own(self.info()), Direction::Up)
    }

    /// Highest first.
    pub fn down(self) -> Order<R> {
        Order::of(Reached::own(self.info()), Direction::Down)
    }

    fn filter<V: Operand<T>>(
        self,
        how: Operator,
        values: impl IntoIterator<Item = V>,
    ) -> Filter<R> {
        let values = values.into_iter().map(|value| value.into_field().to_compared().into_owned());
        Filter::of(Reached::own(self.info()), how, values.collect())
    }

    fn search(self, how: Operator, text: &str) -> Filter<R> {
        const { assert!(matches!(T::KIND, Kind::Text), "only a text field can be searched") };
        let value = Value::Text(text.to_owned().into());
        Filter::of(Reached::own(self.info()), how, [value].into_iter().collect())
    }
}

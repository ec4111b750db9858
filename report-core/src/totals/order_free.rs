//! The totals whose result does not depend on the order of the rows.

use super::{Avg, By, Count, CountDistinct, Max, Min, Sum, WeightedAvg};
use jiff::civil::{Date, DateTime, Time};
use std::borrow::Cow;

/// A type whose values are equal only if they print alike, and the other way round. A decimal is
/// not one, since 1.0 is 1.00.
pub trait Plain {}

macro_rules! plain {
    ($($type:ty),+) => {$(
        impl Plain for $type {}
        impl Plain for Option<$type> {}
        impl Plain for Option<&$type> {}
    )+};
}

plain!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, bool, char);
plain!(String, Cow<'_, str>, Date, Time, DateTime);

impl Plain for str {}
impl Plain for Option<&str> {}
impl<T: Plain + ?Sized> Plain for &T {}

pub trait OrderFree {}

impl OrderFree for Sum {}
impl OrderFree for Avg {}
impl OrderFree for WeightedAvg {}
impl OrderFree for Count {}
impl<T> OrderFree for CountDistinct<T> {}
impl<T: Plain> OrderFree for Min<T> {}
impl<T: Plain> OrderFree for Max<T> {}
impl<K: Plain, A: OrderFree> OrderFree for By<K, A> {}

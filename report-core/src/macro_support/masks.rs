//! Which masks suit which types.

use super::Probe;
use crate::value::ToValue;
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;
use std::borrow::Cow;

/// A type of the language or of this library, whose kind and order are known.
#[diagnostic::on_unimplemented(
    message = "groups cannot be ordered by a total of type `{Self}`",
    label = "is not a number, a date, a time or text",
    note = "order by a total whose `value` gives one of those"
)]
pub trait BuiltIn: ToValue {}

/// Groups are ranked by their totals' values, which follow `Ord` only for these types.
pub fn ranks<Totals, Output: BuiltIn>(_accessor: impl Fn(&Totals) -> Output) {}

macro_rules! implement {
    ($name:ident for $($type:ty),+) => {
        $(
            #[diagnostic::do_not_recommend]
            impl $name for $type {}
        )+
        #[diagnostic::do_not_recommend]
        impl<T: $name + ?Sized> $name for &T {}
        #[diagnostic::do_not_recommend]
        impl<T: $name> $name for Option<T> {}
    };
}

macro_rules! masks {
    ($($(#[$message:meta])* $method:ident: $name:ident for $($type:ty),+;)+) => {
        $(
            $(#[$message])*
            pub trait $name {}
            implement!($name for $($type),+);
        )+

        pub trait KnownKind<T: ?Sized>: Sized {
            $(fn $method(self) where T: $name {})+
        }

        /// A user's own typed value may be of any kind.
        pub trait OwnKind: Sized {
            $(fn $method(self) {})+
        }
    };
}

implement!(
    BuiltIn for u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, Decimal,
    Date, Time, DateTime, bool, char, str, String, Cow<'_, str>
);

masks! {
    #[diagnostic::on_unimplemented(
        message = "a number mask cannot print `{Self}`",
        label = "this is for a number",
        note = "a date takes a mask such as \"dd/mm/yyyy\", and text takes none"
    )]
    takes_number_mask: Number
        for u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, Decimal;

    #[diagnostic::on_unimplemented(
        message = "a date mask cannot print `{Self}`",
        label = "this is for a date",
        note = "a number takes a mask such as \"#,##0.00\", and text takes none",
        note = "a type of chrono or time needs report-core's feature of that name"
    )]
    takes_date_mask: HasDate for Date, DateTime;

    #[diagnostic::on_unimplemented(
        message = "a time mask cannot print `{Self}`",
        label = "this is for a time of day",
        note = "a date takes a mask such as \"dd/mm/yyyy\", and a number \"#,##0.00\"",
        note = "a type of chrono or time needs report-core's feature of that name"
    )]
    takes_time_mask: HasTime for Time, DateTime;

    #[diagnostic::on_unimplemented(
        message = "a mask of a date and a time cannot print `{Self}`",
        label = "this is for a `DateTime`",
        note = "leave out the part that the value lacks",
        note = "a type of chrono or time needs report-core's feature of that name"
    )]
    takes_date_and_time_mask: HasBoth for DateTime;

    #[diagnostic::on_unimplemented(
        message = "a mask for a length of time cannot print `{Self}`",
        label = "this is for a number of days, or a `Time`",
        note = "as in a spreadsheet, 1.5 prints as 36:00; divide hours by 24"
    )]
    takes_elapsed_time_mask: Elapsed
        for u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, Decimal, Time;
}

impl<T: BuiltIn + ?Sized> KnownKind<T> for &&&Probe<'_, T> {}
impl<T: ToValue + ?Sized> OwnKind for &&Probe<'_, T> {}
impl<T: ?Sized> KnownKind<T> for &Probe<'_, T> {}

pub mod tiers {
    pub use super::{KnownKind as _, OwnKind as _};
}

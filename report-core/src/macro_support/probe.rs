//! Printing, masking and counting a value by what its type implements.

use crate::{
    record::Record,
    report::parameter::Slot,
    spool::Codec,
    value::{ToValue, Value},
};
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;
use std::{
    borrow::Cow,
    fmt::{Debug, Display},
};

pub struct Probe<'a, T: ?Sized>(pub &'a T);

/// A value to print, and what to do if it is neither `ToValue` nor `Display`.
pub struct Show<'a, T: ?Sized, Otherwise>(pub &'a T, pub Otherwise);

pub struct Refuse;
pub struct DebugOrRefuse;
pub struct DebugOrBlank;

pub trait AllowsDebug {}
impl AllowsDebug for DebugOrRefuse {}
impl AllowsDebug for DebugOrBlank {}

pub trait Refuses {}
impl Refuses for Refuse {}
impl Refuses for DebugOrRefuse {}

fn text(shown: impl Display) -> Value<'static> {
    Value::Text(shown.to_string().into())
}

macro_rules! shown {
    ($($tier:ident [$($bounds:tt)*] for $probe:ty $(where $late:ident: $needs:ident)?, |$value:pat_param| $shown:expr;)+) => {$(
        pub trait $tier<'a, T: ?Sized> {
            fn shown(self) -> Value<'a> $(where $late: $needs)?;
        }

        impl<'a, $($bounds)*> $tier<'a, T> for $probe {
            #[inline(always)]
            fn shown(self) -> Value<'a> $(where $late: $needs)? {
                let $value = self.0;
                $shown
            }
        }
    )+};
}

shown! {
    Typed [T: ToValue + ?Sized, O] for &&&&&&Show<'a, T, O>, |value| value.to_value();
    Displayed [T: Display + ?Sized, O] for &&&&&Show<'a, T, O>, |value| text(value);
    MaybeDisplayed [T: Display, O] for &&&&Show<'a, Option<T>, O>, |value| value.as_ref().map_or(Value::Null, text);
    LentMaybeDisplayed [T: Display, O] for &&&Show<'a, &Option<T>, O>, |value| value.as_ref().map_or(Value::Null, text);
    Debugged [T: Debug + ?Sized, O: AllowsDebug] for &&Show<'a, T, O>, |value| text(format_args!("{value:?}"));
    Blank [T: ?Sized] for &Show<'a, T, DebugOrBlank>, |_| Value::Null;
    Unprintable [T: ?Sized, O: Refuses] for &Show<'a, T, O> where T: ToValue, |value| value.to_value();
}

pub struct NumberMask;
pub struct DateMask;
pub struct TimeMask;
pub struct DateAndTimeMask;

#[diagnostic::on_unimplemented(
    message = "a `{Mask}` cannot print `{Self}`",
    label = "this does not suit the value",
    note = "numbers take masks such as \"#,##0.00\", dates \"dd/mm/yyyy\" and times \"hh:mm\"; \
            text takes none"
)]
pub trait Takes<Mask> {}

/// A type of the language or of this library, whose kind and order are known.
pub trait BuiltIn: ToValue {}

macro_rules! built_in {
    ($($($type:ty),+ => $masks:tt;)+) => {$($(
        impl BuiltIn for $type {}
        built_in!(@takes $type, $masks);
    )+)+};
    (@takes $type:ty, [$($mask:ty),*]) => {$(
        #[diagnostic::do_not_recommend]
        impl Takes<$mask> for $type {}
    )*};
}

built_in! {
    u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, Decimal => [NumberMask];
    Date => [DateMask];
    Time => [TimeMask];
    DateTime => [DateMask, TimeMask, DateAndTimeMask];
    bool, char, str, String, Cow<'_, str> => [];
}

impl<T: BuiltIn + ?Sized> BuiltIn for &T {}
impl<T: BuiltIn> BuiltIn for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T: Takes<Mask> + ?Sized, Mask> Takes<Mask> for &T {}
#[diagnostic::do_not_recommend]
impl<T: Takes<Mask>, Mask> Takes<Mask> for Option<T> {}

pub trait KnownKind<T: ?Sized>: Sized {
    #[inline(always)]
    fn takes<Mask>(self)
    where
        T: Takes<Mask>,
    {
    }
}

/// A user's own typed value may be of any kind.
pub trait OwnKind: Sized {
    #[inline(always)]
    fn takes<Mask>(self) {}
}

impl<T: BuiltIn + ?Sized> KnownKind<T> for &&&Probe<'_, T> {}
impl<T: ToValue + ?Sized> OwnKind for &&Probe<'_, T> {}
impl<T: ?Sized> KnownKind<T> for &Probe<'_, T> {}

/// What `Count` counts.
pub trait Presence {
    fn presence(self) -> Option<()>;
}

impl<T: ToValue + ?Sized> Presence for &&&Probe<'_, T> {
    #[inline]
    fn presence(self) -> Option<()> {
        (!matches!(self.0.to_value(), Value::Null)).then_some(())
    }
}

impl<T> Presence for &&Probe<'_, Option<T>> {
    fn presence(self) -> Option<()> {
        self.0.as_ref().map(drop)
    }
}

impl<T> Presence for &&Probe<'_, &Option<T>> {
    fn presence(self) -> Option<()> {
        self.0.as_ref().map(drop)
    }
}

impl<T: ?Sized> Presence for &Probe<'_, T> {
    fn presence(self) -> Option<()> {
        Some(())
    }
}

pub trait RecordCodec<T> {
    fn record_codec(self) -> Option<Codec<T>>;
}

impl<T: Record> RecordCodec<T> for &&Slot<T> {
    fn record_codec(self) -> Option<Codec<T>> {
        T::codec()
    }
}

impl<T> RecordCodec<T> for &Slot<T> {
    fn record_codec(self) -> Option<Codec<T>> {
        None
    }
}

pub mod tiers {
    pub use super::{
        Blank as _, Debugged as _, Displayed as _, KnownKind as _, LentMaybeDisplayed as _,
        MaybeDisplayed as _, OwnKind as _, Presence as _, RecordCodec as _, Typed as _,
        Unprintable as _,
    };
}

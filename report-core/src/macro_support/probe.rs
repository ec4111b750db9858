//! Printing and counting a value by what its type implements.

use super::TypeProbe;
use crate::{
    record::Record,
    spool::Codec,
    value::{ToValue, Value},
};
use std::fmt::{Debug, Display};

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

impl<T: Record> RecordCodec<T> for &&TypeProbe<T> {
    fn record_codec(self) -> Option<Codec<T>> {
        T::codec()
    }
}

impl<T> RecordCodec<T> for &TypeProbe<T> {
    fn record_codec(self) -> Option<Codec<T>> {
        None
    }
}

pub mod tiers {
    pub use super::{
        Blank as _, Debugged as _, Displayed as _, LentMaybeDisplayed as _, MaybeDisplayed as _,
        Presence as _, RecordCodec as _, Typed as _, Unprintable as _,
    };
}

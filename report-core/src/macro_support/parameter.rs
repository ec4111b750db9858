//! Choosing how a `#[parameter]` field is set, by the traits that its type has.

use crate::{
    record::FieldType,
    report::parameter::{Access, field, other, path},
};
use std::{fmt::Display, marker::PhantomData, path::PathBuf, str::FromStr};

/// Names a type for a probe.
pub struct TypeProbe<T>(pub PhantomData<T>);

macro_rules! accesses {
    ($($tier:ident [$($bounds:tt)*] for $slot:ty => $field:ty, $item:ty, $access:expr;)+) => {
        $(
            pub trait $tier<Field, Item> {
                fn access(self) -> Access<Field, Item>;
            }

            impl<$($bounds)*> $tier<$field, $item> for $slot {
                fn access(self) -> Access<$field, $item> {
                    $access
                }
            }
        )+

        pub mod tiers {
            pub use super::{$($tier as _,)+ Refused as _};
        }
    };
}

accesses! {
    OptionalField [T: FieldType] for &&&&&&&&TypeProbe<Option<T>> => Option<T>, T, field().optional();
    OneField [T: FieldType] for &&&&&&&TypeProbe<T> => T, T, field();
    Fields [T: FieldType] for &&&&&&TypeProbe<Vec<T>> => Vec<T>, T, field().list();
    OnePath [] for &&&&&TypeProbe<PathBuf> => PathBuf, PathBuf, path();
    OptionalPath [] for &&&&TypeProbe<Option<PathBuf>> => Option<PathBuf>, PathBuf, path().optional();
    OptionalOther [T: FromStr<Err: Display>] for &&&TypeProbe<Option<T>> => Option<T>, T, other().optional();
    OneOther [T: FromStr<Err: Display>] for &&TypeProbe<T> => T, T, other();
}

pub trait Refused<T>: Sized {
    fn access(self) -> Access<T, T>
    where
        T: ParameterType,
    {
        T::access()
    }
}

impl<T> Refused<T> for &TypeProbe<T> {}

/// Nothing implements this. It words the error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a parameter",
    label = "cannot be read from a flag",
    note = "use a type that a record's field can have, a `Vec` of one, a `PathBuf`, \
            or any `FromStr` type"
)]
pub trait ParameterType: Sized {
    fn access() -> Access<Self, Self>;
}

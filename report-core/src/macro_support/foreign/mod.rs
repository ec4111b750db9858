//! Other crates' dates, times and ids, each as the library's own value of its kind.
//!
//! A date that the library cannot hold, beyond the year 9999, prints as text, and is compared as
//! the nearest one that it can. A type with a zone prints what its own clock shows, and is compared
//! in UTC. No database is told of it.

#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "time")]
mod time;
#[cfg(feature = "uuid")]
mod uuid;

/// For a type whose values are ordered and equal just as the library's are.
#[cfg(any(feature = "chrono", feature = "time"))]
macro_rules! built_in {
    ($($type:ty: $kind:ident, $($mask:ident)+, $to_own:path, $of_own:path;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl $crate::ToValue for $type {
            fn to_value(&self) -> $crate::Value<'_> {
                $to_own(self).map_or_else(|| $crate::Value::Text(self.to_string().into()), $crate::Value::$kind)
            }
        }

        #[diagnostic::do_not_recommend]
        impl $crate::FieldType for $type {
            const KIND: $crate::Kind = $crate::Kind::$kind;
            const BUILT_IN: bool = true;

            fn from_value(value: $crate::Value<'_>) -> Result<Self, String> {
                let read = if let $crate::Value::$kind(own) = value { $of_own(own) } else { None };
                read.ok_or_else(|| Self::KIND.description().into())
            }

            fn to_compared(&self) -> $crate::Value<'_> {
                let own = $to_own(self).unwrap_or_else(|| match self.to_string().starts_with('-') {
                    true => $crate::$kind::MIN,
                    false => $crate::$kind::MAX,
                });
                $crate::Value::$kind(own)
            }
        }

        $crate::__private::foreign::plain!($type);
        $(
            #[diagnostic::do_not_recommend]
            impl $crate::__private::masks::$mask for $type {}
        )+
    )+};
}

/// For a type whose values are equal just where they print alike.
macro_rules! plain {
    ($type:ty) => {
        impl $crate::totals::Plain for $type {}
        impl $crate::totals::Plain for Option<$type> {}
        impl $crate::totals::Plain for Option<&$type> {}
        #[diagnostic::do_not_recommend]
        impl $crate::__private::masks::BuiltIn for $type {}
    };
}

#[cfg(any(feature = "chrono", feature = "time"))]
use built_in;
use plain;

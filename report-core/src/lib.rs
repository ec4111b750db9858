//! Business reports, declared in Rust and checked by the compiler.

#![warn(missing_docs)]

extern crate self as report_core;

mod band;
mod cancel;
#[cfg(feature = "cli")]
pub mod cli;
mod error;
mod look;
mod output;
mod pages;
mod query;
mod record;
mod source;
mod spool;
mod value;

pub use band::{Column, ColumnId};
pub use cancel::CancelToken;
pub use error::{Error, ErrorKind, Position};
pub use jiff::civil::{Date, DateTime, Time};
pub use look::*;
pub use query::public::*;
pub use record::{Field, FieldInfo, FieldType, Record};
pub use report_macros::{FieldType, Record};
pub use rust_decimal::Decimal;
pub use source::{Array, ForEach, ForEachError, Range, Source, StringChar};
pub use source::{file::public::*, table::public::*};
pub use value::{Kind, Locale, Mask, ToValue, Value, Words};

/// What nearly every report needs: `use report_core::prelude::*;`.
pub mod prelude {
    pub use crate::source::{file::prelude::*, table::prelude::*};
    pub use crate::{
        Array, Color, Date, DateTime, Decimal, ForEach, Range, Record, StringChar, Style, Time,
    };
}

/// What the macros' expansions call. None of it is for use by hand, and it changes freely.
#[doc(hidden)]
pub mod __private {
    pub use crate::record::{Cells, support as record};
    pub use crate::spool::Codec;
}

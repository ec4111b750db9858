//! Business reports, declared in Rust and checked by the compiler.

#![warn(missing_docs)]
#![allow(clippy::vec_box, reason = "bands pass from stage to stage, and a box is cheap to move")]

extern crate self as report_core;

mod band;
mod breaks;
mod cancel;
#[cfg(feature = "cli")]
pub mod cli;
mod error;
mod look;
mod output;
mod pages;
mod query;
mod record;
mod report;
mod run;
mod sort;
mod source;
mod spool;
mod totals;
mod value;
#[cfg(feature = "viewer")]
pub mod viewer;

#[doc(hidden)]
#[path = "macro_support/mod.rs"]
pub mod __private;

pub use band::{Column, ColumnId, Line, Out, Text, Values};
pub use cancel::CancelToken;
pub use error::{Error, ErrorKind, Position};
pub use jiff::civil::{Date, DateTime, Time};
pub use look::*;
pub use output::{Format, Output};
pub use pages::PageCount;
pub use query::public::*;
pub use record::{Field, FieldInfo, FieldType, Record};
pub use report::{
    AtGroup, AtPage, AtRow, AtTotal, Break, Group, Inside, Layout, Level1, Level2, Level3, Levels,
    NoBreaks, PageBreak, Reaches, Report, Selection,
};
pub use report_macros::{FieldType, Record, for_each, mask, picture, report};
pub use run::{Feed, Options, Progress, Status, Summary};
pub use rust_decimal::Decimal;
pub use source::{Array, ForEach, ForEachError, Range, Source, StringChar};
pub use source::{file::public::*, table::public::*};
pub use totals::{Aggregate, Avg, Count, CountDistinct, First, Last, Max, Min, Sum, Totals};
pub use value::{Kind, Locale, Mask, ToValue, Value, Words};

/// What nearly every report needs: `use report_core::prelude::*;`.
pub mod prelude {
    pub use crate::source::{file::prelude::*, table::prelude::*};
    pub use crate::{
        Aggregate, Array, Color, Date, DateTime, Decimal, FieldType, ForEach, Format, Options,
        Output, Range, Record, Report, Selection, Status, StringChar, Style, Time, for_each, mask,
        picture, report,
    };
}

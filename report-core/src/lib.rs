//! Business reports, declared in Rust and checked by the compiler.
//!
//! [`report!`] declares a report, and [`Report`] runs it on any iterator, a [`DataFile`] or a
//! [`Table`], into text, PDF, HTML, XLSX or CSV. [`for_each!`] walks the same sources. The manual
//! is the repository's `docs` folder.
//!
//! ```
//! use report_core::prelude::*;
//!
//! struct Sale {
//!     city: &'static str,
//!     units: u32,
//! }
//!
//! report!(struct Sales {}, main_file = Sale, breaks = [city], columns = [units { total: Sum }]);
//!
//! let text = Sales.to_text([Sale { city: "Troy", units: 2 }, Sale { city: "Reno", units: 3 }])?;
//! assert!(text.contains("Total Reno") && text.ends_with(" 5\n"));
//! # Ok::<(), report_core::Error>(())
//! ```

#![warn(missing_docs)]
#![allow(clippy::vec_box, reason = "bands pass from stage to stage, and a box is cheap to move")]

extern crate self as report_core;

mod band;
pub mod blocks;
mod breaks;
mod cancel;
#[cfg(feature = "cli")]
pub mod cli;
mod error;
mod layout;
mod output;
mod pages;
mod pending_file;
mod plain_file;
mod query;
mod record;
mod report;
mod resolve;
mod row;
mod run;
mod sort;
mod source;
mod spool;
mod style;
mod text;
mod totals;
mod value;
#[cfg(feature = "viewer")]
pub mod viewer;
mod warnings;
mod workers;

#[doc(hidden)]
#[path = "macro_support/mod.rs"]
pub mod __private;

#[cfg(feature = "arrow")]
pub use arrow_array;
pub use band::{Column, ColumnId, Line, Out, PageCount, Text, Values};
pub use cancel::CancelToken;
pub use error::{Error, ErrorKind, Position};
pub use jiff::civil::{Date, DateTime, Time};
pub use output::{Format, Output};
pub use query::public::*;
pub use record::{Field, FieldInfo, FieldType, Record};
pub use report::{
    AtGroup, AtPage, AtRow, AtTotal, Break, Group, Inside, Layout, Level1, Level2, Level3, Levels,
    NoBreaks, PageGroup, Reaches, Report, Selection, paths,
};
#[cfg(feature = "async")]
pub use run::{ByteStream, stream_report};
pub use run::{Feed, Options, Progress, Status, Summary};
pub use rust_decimal::Decimal;
#[cfg(feature = "arrow")]
pub use source::ArrowTable;
pub use source::{
    Array, ForEach, ForEachError, Range, Source, StringChar, file::public::*, table::public::*,
};
pub use style::*;
pub use totals::{Aggregate, Avg, By, Count, CountDistinct, First, Last, Max, Min, Sum, Totals};
pub use value::{Kind, Locale, Mask, ToValue, Value, Words};
pub use warnings::WarningKind;

/// Declares a struct, and implements [`Report`] for it.
///
/// ```
/// # use report_core::prelude::*;
/// # struct Sale { region: String, day: Date, amount: Decimal }
/// report!(
///     struct Sales {
///         #[parameter]
///         least: Decimal,
///     },
///     title = "Sales by region",
///     main_file = Sale,
///     index = [region, day { down }],
///     constrain = |row| row.amount >= self.least,
///     breaks = [region { new_page }],
///     columns = [day { mask: "d mmm yyyy" }, amount { mask: "#,##0.00", total: Sum }],
///     on_sub_total(region) = |out, at| out.totals(format_args!("{} sales", at.count)),
/// );
/// ```
///
/// | Part | Takes |
/// |---|---|
/// | Keys | `main_file`, `index`, `breaks`, `constrain`, `columns`, `totals`, `title`, `summary`, `page_end`, `page_width`, `page_break`, `filler`, `count_pages`, `carry_forward`, `keep_total`, `theme`, `paper`, `locale`, `watermark`, `letterhead`, `page_columns`, `labels`, `across`, `pdf_a`, `pdf_ua`, `author`, `subject`, `keywords`, `date` |
/// | An index's key | `down`, `ignore_case`, `collate`, `key` |
/// | A break | Those, the options of a [`Group`], `order_by`, `top`, `having`, `title`, `path` |
/// | `across` | An index's key's options, `mask`, `title`, `keys`, `order_by`, `top` |
/// | A total | `value`, `total`, `round`, `when`, `weight`, `ratio`, `formula`, `by` |
/// | A column | Those, `title`, `width`, `align`, `mask`, `clip`, `hide_repeats`, `style`, `link`, `below`, `show`, `under`, `bar`, `across`, `running`, `opening`, `share_of`, `within` |
/// | Handlers | The `on_` methods of [`Report`] and [`Break`], the latter as `on_sub_total_1` or `on_sub_total(name)` |
///
/// Handlers write with an [`Out`]. The manual's `report.md`, `totals.md` and `pages.md` have the rest.
pub use report_macros::report;

/// Walks a [`ForEach`] kind or any iterator, with constraints and an order.
///
/// ```
/// # use report_core::prelude::*;
/// let mut sum = 0;
/// for_each!(Range n in 1, 10, constrain = n % 5 == 0, { sum += n });
/// assert_eq!(sum, 15);
///
/// let down = for_each!(c in "cab".chars(), index = [letter { key: |c| *c, down }]);
/// assert_eq!(down.collect::<String>(), "cba");
/// ```
///
/// With a body it is a loop, worth `()`, or `Result<(), Error>` where the kind can fail. Without
/// one it is an iterator, of `Result`s where the kind can fail.
pub use report_macros::for_each;

/// Prints literal text whose runs of underscores are windows, filled from the arguments.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Bill {}, main_file = u32, on_body = |out, at| picture!(out, "Due $_,___.__", at.row));
/// assert_eq!(Bill.to_text([1200])?, "Due $1,200.00\n");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// `______` takes anything, `___,___.__` a number, `__/__/____` (day first) or `____-__-__` a
/// date, and `__:__` a time. The compiler checks the arguments' number and types.
pub use report_macros::picture;

/// A `&'static` [`Mask`] that the compiler has checked.
///
/// ```
/// assert_eq!(report_core::mask!("0.0%").format(0.125), "12.5%");
/// ```
pub use report_macros::mask;

/// Implements [`trait@Record`] for a struct, and gives it a typed constant for each field.
pub use report_macros::Record;

/// Implements [`trait@FieldType`] for an enum without fields, which is read and printed by name.
pub use report_macros::FieldType;

/// What nearly every report needs: `use report_core::prelude::*;`.
pub mod prelude {
    pub use crate::{
        Aggregate, Array, Color, Date, DateTime, Decimal, FieldType, ForEach, Format, Options,
        Output, Range, Record, Report, Selection, Status, StringChar, Style, Time, for_each, mask,
        picture, report,
        source::{file::prelude::*, table::prelude::*},
    };
}

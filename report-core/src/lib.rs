//! Business reports, declared in Rust and checked by the compiler.
//!
//! [`report!`] declares a report, and [`Report`] runs it on any iterator, a [`DataFile`] or a
//! [`Table`], into text, PDF, HTML, XLSX or CSV. [`for_each!`] walks the same sources.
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
//!
//! # Topics
//!
//! The manual is the repository's `docs` folder, and starts at `docs/guides/tutorial.md`. For a git
//! dependency, `cargo metadata` gives the place of Cargo's copy, as this crate's `manifest_path`.
//!
//! | Topic | Main items | Manual |
//! |---|---|---|
//! | Declaring a report | [`report!`], [`Out`], [`Line`], [`AtRow`], [`AtGroup`], [`picture!`] | `docs/reference/report.md` |
//! | Totals | [`Sum`], [`Avg`], [`Count`], [`By`], [`Aggregate`] | `docs/reference/totals.md` |
//! | Cross-tabs, trees and charts | [`paths`], [`Chart`](blocks::Chart) | `docs/reference/analysis.md` |
//! | Pages | [`AtPage`], [`PageCount`], [`PageBreak`] | `docs/reference/pages.md` |
//! | Invoices, letters and labels | [`blocks`], [`Image`] | `docs/reference/documents.md` |
//! | Number and date formats | [`mask!`], [`Mask`] | `docs/reference/masks.md` |
//! | Running a report | [`Report`], [`Options`], [`Output`], [`Summary`], [`Feed`], [`Error`] | `docs/reference/running.md` |
//! | Outputs and their look | [`Format`], [`Style`], [`Theme`], [`Paper`], [`Locale`] | `docs/reference/outputs.md` |
//! | PDF/A, PDF/UA and attachments | [`Options::pdf_a`], [`Out::attach`] | `docs/reference/pdf-standards.md` |
//! | Loops | [`for_each!`], [`ForEach`] | `docs/reference/for-each.md` |
//! | Records and filters | [`Record`](trait@Record), [`FieldType`](trait@FieldType), [`Filter`], [`Order`] | `docs/reference/records.md` |
//! | Files | [`DataFile`], [`TextFile`] | `docs/reference/files.md`, `docs/reference/formats.md` |
//! | Databases | [`Table`], [`DataDictionary`], [`Sibling`] | `docs/reference/tables.md` |
//! | Spark, ODBC and Arrow | [`Report::explain`], `ArrowTable` | `docs/reference/large-data.md` |
//! | A report in an application | `stream_report` | `docs/reference/applications.md` |
//! | A report in a browser | `viewer::Viewer` | `docs/reference/viewer.md` |
//! | What the compiler catches | | `docs/reference/checks.md` |
//! | DataFlex's names | | `docs/guides/from-dataflex.md` |
//!
//! # Features
//!
//! The engine and text output need none. `cargo doc` shows only the items whose features are on.
//!
//! | Feature | Gives |
//! |---|---|
//! | `csv` (default) | Delimited text as input, the options of a [`DataFile`], and CSV output |
//! | `pdf`, `html`, `xlsx` (default) | Output in that [`Format`] |
//! | `cli` (default) | The module `cli`, which makes a program of a report. It turns on `csv`. |
//! | `spreadsheet`, `json`, `fixed-width`, `dbase`, `parquet` | Such files as input. Each turns on `csv`. |
//! | `sqlite`, `postgres` | That database as input, and the re-export of `rusqlite` or `postgres` |
//! | `odbc` | Any database with an ODBC driver as input |
//! | `arrow` | `ArrowTable`, and the re-export of `arrow_array` |
//! | `spark` | Spark Connect as input. It turns on `arrow`. |
//! | `barcodes` | `blocks::Barcode` and `Out::barcode` |
//! | `svg` | An SVG file as an [`Image`] |
//! | `collation` | The `collate` option of a key, for a language's sort order |
//! | `locales` | More locales for [`Locale::named`] |
//! | `word-breaks` | Line breaks between the words of Thai, Lao, Khmer and Burmese |
//! | `chrono`, `time`, `uuid` | That crate's types as fields and values |
//! | `async` | `stream_report`, which runs a report on an asynchronous stream |
//! | `viewer` | The module `viewer`, which serves a report to a browser. It turns on `cli` and `html`. |
//!
//! # Dates and decimals
//!
//! [`Date`], [`Time`] and [`DateTime`] are those of `jiff::civil`, and have no time zone.
//! [`Decimal`] is that of `rust_decimal`. All four are in the [`prelude`], so a report needs
//! neither crate as a dependency of its own.

#![cfg_attr(docsrs, feature(doc_cfg))]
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
pub use rust_decimal::{Decimal, RoundingStrategy};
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
/// Handlers write with an [`Out`].
///
/// Manual: `docs/reference/report.md`, `docs/reference/totals.md`, `docs/reference/pages.md`.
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
///
/// Manual: `docs/reference/for-each.md`.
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
///
/// Manual: `docs/reference/report.md`.
pub use report_macros::picture;

/// A `&'static` [`Mask`] that the compiler has checked.
///
/// ```
/// assert_eq!(report_core::mask!("0.0%").format(0.125), "12.5%");
/// ```
///
/// Manual: `docs/reference/masks.md`.
pub use report_macros::mask;

/// Implements [`trait@Record`] for a struct, and gives it a typed constant for each field.
///
/// The trait has an example and the options.
///
/// Manual: `docs/reference/records.md`.
pub use report_macros::Record;

/// Implements [`trait@FieldType`] for an enum without fields, which is read and printed by name.
///
/// ```
/// # use report_core::prelude::*;
/// #[derive(FieldType)]
/// enum Payment {
///     Open,
///     #[record(rename = "PD")]
///     Paid,
/// }
///
/// assert_eq!(Payment::CHOICES, ["Open", "PD"]);
/// ```
///
/// Manual: `docs/reference/records.md`.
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

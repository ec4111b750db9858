//! Reading files, through `DataFile` and `TextFile`.

#[path = "../common/mod.rs"]
mod common;

mod bad_rows;
mod changing;
mod damaged;
#[cfg(feature = "dbase")]
mod dbase;
mod delimited;
mod encodings;
mod exports;
#[cfg(feature = "fixed-width")]
mod fixed_width;
#[cfg(feature = "json")]
mod json;
mod mutated;
#[cfg(feature = "parquet")]
mod parquet;
mod reports;
mod spellings;
#[cfg(feature = "spreadsheet")]
mod spreadsheets;
mod streaming;
mod support;
mod totals;

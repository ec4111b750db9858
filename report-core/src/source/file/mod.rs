//! Reading one file's rows, in the format that its name and content tell.
//!
//! `bytes` undoes compression and `text` the encoding. Each of `formats` then yields `raw` rows of
//! cells. `binding` matches their columns to a record's fields, and converts the cells by the rules
//! of `spelling`. A `watch` keeps a `snapshot` of each file, so that all rows are of one version.

#[cfg(feature = "csv")]
mod batch;
#[cfg(feature = "csv")]
mod binding;
#[cfg(feature = "csv")]
mod bytes;
#[cfg(feature = "csv")]
mod epoch;
#[cfg(feature = "csv")]
mod formats;
#[cfg(feature = "csv")]
mod options;
pub(crate) mod overwrite_guard;
#[cfg(feature = "csv")]
mod raw;
#[cfg(feature = "csv")]
mod read_ahead;
#[cfg(feature = "csv")]
mod records;
mod snapshot;
#[cfg(feature = "csv")]
mod spelling;
#[cfg(feature = "csv")]
mod text;
mod text_file;
#[cfg(feature = "csv")]
mod watch;
#[cfg(not(feature = "csv"))]
mod without_csv;

#[cfg(feature = "cli")]
pub(crate) use spelling::{Spelled, spelled};
#[cfg(not(feature = "csv"))]
pub(crate) use without_csv::{FileOptions, open, records};
#[cfg(feature = "csv")]
pub(crate) use {
    options::FileOptions,
    records::{open, records},
};

use crate::{
    error::{Error, ErrorKind, Position, Result},
    record::Cells,
};
use std::path::PathBuf;

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::text_file::TextFile;
    #[cfg(feature = "csv")]
    pub use super::{
        options::{DateOrder, DecimalMark, FileFormat},
        text::TextEncoding,
    };
}

/// What the prelude re-exports.
pub(crate) mod prelude {
    pub use super::text_file::TextFile;
}

/// Where a file's bytes are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Path(PathBuf),
    StandardInput,
}

impl Location {
    /// What messages call it.
    fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::StandardInput => "standard input".into(),
        }
    }
}

/// The endings of the names of the files that can be read, for finding a table in a folder.
#[rustfmt::skip]
pub(crate) const EXTENSIONS: &[&str] = &[
    "csv", "tsv", "psv", "tab", "txt", "csv.gz", "tsv.gz", "xlsx", "xlsm", "xlsb", "xls", "ods",
    "json", "jsonl", "ndjson", "json.gz", "jsonl.gz", "ndjson.gz", "prn", "fwf", "dbf", "parquet",
];

/// A file's rows, with its columns matched to some fields. Its cells are the current row's.
pub(crate) trait FileRows: Cells + Send {
    /// Moves to the next row. `false` at the end.
    fn advance(&mut self) -> Result<bool>;

    fn position(&self) -> Position;

    fn progress(&self) -> Option<f64>;

    /// Skips and counts the current row if the options allow that, or else returns the error.
    fn reject(&mut self, error: Error) -> Result<()>;

    fn explain(&self) -> String;

    /// Checks that the input has not changed, completes the rejects file, and returns the count of
    /// rows that were skipped.
    fn finish(&mut self) -> Result<u64>;
}

/// An error about a whole file, or about one line of it.
#[cold]
fn input_error(source: &str, line: Option<u64>, message: impl std::fmt::Display) -> Error {
    let position = Position { source: Some(source.into()), line, ..Position::default() };
    Error::new(ErrorKind::Input, message).at(position)
}

#[allow(dead_code, reason = "a build with every format has no use for it")]
fn needs_feature(source: &str, feature: &str) -> Error {
    let message = format!("reading {source} needs the `{feature}` feature of report-core");
    Error::usage(message)
}

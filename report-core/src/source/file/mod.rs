//! Reading one file's rows, in the format that its name and content tell.

#[cfg(feature = "csv")]
mod delimited;
mod records;
mod text_file;

use super::Stream;
use crate::{
    cancel::CancelToken,
    error::{Error, Position, Result},
    record::{Cells, FieldInfo, Record},
};
use std::path::PathBuf;

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::text_file::TextFile;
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

/// How to read a file, where its content does not settle that.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FileOptions {}

impl FileOptions {
    /// The options that also hold for the other files of the same folder, such as a parent table.
    pub(crate) fn for_neighbours(&self) -> Self {
        self.clone()
    }
}

/// The endings of the names of the files that can be read, for finding a table in a folder.
pub(crate) const EXTENSIONS: &[&str] = &["csv"];

/// A file's rows, with its columns matched to some fields. Its cells are the current row's.
pub(crate) trait FileRows: Cells + Send {
    /// Moves to the next row. `false` at the end.
    fn advance(&mut self) -> Result<bool>;

    fn position(&self) -> Position;

    fn progress(&self) -> Option<f64>;

    /// Skips and counts the current row if the options allow that, or else returns the error.
    fn reject(&mut self, error: Error) -> Result<()>;

    fn explain(&self) -> String;

    /// Completes the rejects file, and returns the count of rows that were skipped.
    fn finish(&mut self) -> Result<u64>;
}

/// The rows as cells, on the caller's thread. A cell is asked for by its place in `fields`.
pub(crate) fn open(
    location: &Location,
    _options: &FileOptions,
    fields: &[FieldInfo],
    _cancel: &CancelToken,
) -> Result<Box<dyn FileRows>> {
    #[cfg(feature = "csv")]
    return Ok(Box::new(delimited::Delimited::open(location, fields)?));
    #[cfg(not(feature = "csv"))]
    Err(Error::other(format!(
        "reading {location:?} for {} fields needs the `csv` feature",
        fields.len()
    )))
}

/// The rows as records that have no parents, by the fastest way. The stream is already open.
pub(crate) fn records<R: Record>(
    location: &Location,
    options: &FileOptions,
    cancel: &CancelToken,
) -> Result<Box<dyn Stream<R> + Send>> {
    Ok(Box::new(records::Records(open(location, options, R::FIELDS, cancel)?)))
}

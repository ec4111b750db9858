//! A table's records.

use crate::{
    cancel::CancelToken,
    error::{Error, Position, Result},
    record::Record,
    source::{
        ForEach, Request, Stream,
        file::{self, FileOptions, Location},
    },
    spool::Codec,
};
use std::path::Path;

/// A table's records, in a file whose format its name and content tell.
pub struct DataFile<R> {
    location: Location,
    pub(crate) file_options: FileOptions,
    rows: Option<Box<dyn Stream<R> + Send>>,
}

impl<R: Record> DataFile<R> {
    /// Nothing is opened until the first row is wanted.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self::at(Location::Path(path.as_ref().into()))
    }

    /// Reads standard input.
    pub fn stdin() -> Self {
        Self::at(Location::StandardInput)
    }

    fn at(location: Location) -> Self {
        Self { location, file_options: FileOptions::default(), rows: None }
    }

    fn rows(&mut self, cancel: &CancelToken) -> Result<&mut Box<dyn Stream<R> + Send>> {
        Ok(match &mut self.rows {
            Some(rows) => rows,
            none => none.insert(file::records(&self.location, &self.file_options, cancel)?),
        })
    }
}

/// The clone starts from the first row.
impl<R> Clone for DataFile<R> {
    fn clone(&self) -> Self {
        Self {
            location: self.location.clone(),
            file_options: self.file_options.clone(),
            rows: None,
        }
    }
}

impl<R: Record> ForEach for DataFile<R> {
    type Item = R;
    type Error = Error;

    fn next_item(&mut self) -> Result<Option<R>> {
        self.next(&mut Vec::new())
    }

    fn as_stream(&mut self) -> Option<&mut dyn Stream<R>> {
        Some(self)
    }
}

impl<R: Record> Stream<R> for DataFile<R> {
    fn open(&mut self, request: &mut Request<'_>) -> Result<()> {
        self.rows(request.cancel).map(drop)
    }

    #[inline]
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        match &mut self.rows {
            Some(rows) => rows.next(spares),
            None => self.rows(&CancelToken::new())?.next(spares),
        }
    }

    fn codec(&self) -> Option<Codec<R>> {
        R::codec()
    }

    fn position(&self) -> Position {
        self.rows.as_ref().map(|rows| rows.position()).unwrap_or_default()
    }

    fn progress(&self) -> Option<f64> {
        self.rows.as_ref()?.progress()
    }

    fn explain(&self) -> String {
        self.rows.as_ref().map(|rows| rows.explain()).unwrap_or_default()
    }

    fn finish(&mut self) -> Result<u64> {
        self.rows.as_mut().map_or(Ok(0), |rows| rows.finish())
    }
}

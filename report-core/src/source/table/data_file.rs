//! A table's records, wherever a name leads.

use super::{
    reader::{Purpose, RecordReader, TableReader},
    run_cache::{self, Outermost},
    spec::{TableSpec, selecting, streaming},
};
use crate::{
    error::Result,
    record::Record,
    source::{
        Request,
        file::{FileOptions, Location},
        sql::Worker,
    },
};
use std::path::Path;

/// A table's records, in a file, a folder or a database. The name and the content tell which.
///
/// | Given | Reads | Parents come from |
/// |---|---|---|
/// | a file | that file | its folder |
/// | a folder | the file that is named after the record's table | that folder |
/// | an SQLite file, a `postgres://` or `sc://` URL, or an ODBC connection string | the record's table | that database |
///
/// ```
/// # use report_core::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// # #[cfg(feature = "csv")] {
/// #[derive(Record)]
/// struct Sale {
///     city: String,
///     units: u32,
/// }
///
/// report!(struct Sales {}, main_file = Sale, columns = [city, units { total: Sum }]);
///
/// std::fs::write("sales.csv", "City;Units\nTroy;2\nReno;3\n")?;
/// assert!(Sales.to_text(DataFile::new("sales.csv"))?.ends_with(" 5\n"));
/// # }
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Delimited text and the options for files need the feature `csv`, which is on by default. Each
/// other format and each database needs [its own](crate#features).
///
/// Manual: `docs/reference/files.md`, `docs/reference/formats.md`, `docs/reference/tables.md`.
pub struct DataFile<R> {
    location: Location,
    pub(crate) file_options: FileOptions,
    spec: TableSpec<R>,
    reader: Option<TableReader<R, Worker>>,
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

    selecting!();

    fn at(location: Location) -> Self {
        let file_options = FileOptions::default();
        Self { location, file_options, spec: TableSpec::new(), reader: None }
    }

    /// The table's own columns, whatever the record's are.
    #[cfg(feature = "cli")]
    pub(crate) fn columns(&self) -> Result<super::columns::TableColumns> {
        super::spec::with_plain_request(|request| {
            let (provider, table) = self.spec.locate(run_cache::provider(
                &self.location,
                &self.file_options,
                request,
            ))?;
            super::columns::Table(&provider, &table).columns()
        })
    }

    fn start(&self, request: &mut Request<'_>) -> Result<TableReader<R, Worker>> {
        let provider = run_cache::provider(&self.location, &self.file_options, request);
        if let Ok(provider) = &provider {
            run_cache::announce(Outermost::Open(provider.clone()), request);
        }
        let found = self.spec.locate(provider);
        TableReader::open(found, &self.spec.filters, Purpose::Records, true, request)
    }
}

/// The clone starts from the first row.
impl<R> Clone for DataFile<R> {
    fn clone(&self) -> Self {
        Self {
            location: self.location.clone(),
            file_options: self.file_options.clone(),
            spec: self.spec.clone(),
            reader: None,
        }
    }
}

streaming!(DataFile<R>);

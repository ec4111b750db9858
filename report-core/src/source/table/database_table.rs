//! A table, view or query in a database that the user names or hands in.

use super::{
    database::{Database, OpenDatabase},
    reader::{Purpose, RecordReader, TableReader},
    spec::{TableSpec, selecting, streaming},
};
use crate::{
    error::{Error, Result},
    record::Record,
    source::{Request, sql::Worker},
};

/// The records of a table, a view or a query, on a connection of your own or at a path or URL.
///
/// It only reads. A borrowed connection is left as it was found, also inside a transaction.
///
/// A database needs its feature: `sqlite`, `postgres`, `odbc` or `spark`.
///
/// ```
/// # use report_core::prelude::*;
/// # #[cfg(feature = "sqlite")] {
/// use report_core::rusqlite::Connection;
///
/// #[derive(Record)]
/// #[record(table = "orders")]
/// struct Order {
///     freight: u32,
/// }
///
/// let connection = Connection::open_in_memory()?;
/// connection.execute_batch("CREATE TABLE orders (freight); INSERT INTO orders VALUES (40), (120)")?;
///
/// let heavy = Table::new(&connection).filter(Order::FREIGHT.at_least(100));
/// assert_eq!(for_each!(order in heavy).next().unwrap()?.freight, 120);
///
/// let light = Table::<Order>::new(&connection).query("SELECT * FROM orders WHERE freight < ?1").bind(50);
/// assert_eq!(for_each!(order in light).next().unwrap()?.freight, 40);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Manual: `docs/reference/tables.md`.
pub struct Table<'c, R> {
    /// `None` once it has been opened.
    pub(super) database: Option<Database<'c>>,
    pub(super) spec: TableSpec<R>,
    pub(super) purpose: Purpose,
    pub(super) reader: Option<Box<dyn RecordReader<R> + 'c>>,
}

impl<'c, R: Record> Table<'c, R> {
    /// The table that the record names. Nothing is read until the first row is wanted.
    pub fn new(database: impl Into<Database<'c>>) -> Self {
        let database = Some(database.into());
        Self { database, spec: TableSpec::new(), purpose: Purpose::Records, reader: None }
    }

    selecting!();

    fn start(&mut self, request: &mut Request<'_>) -> Result<Box<dyn RecordReader<R> + 'c>> {
        let database =
            self.database.take().ok_or_else(|| Error::usage("the table could not be opened"))?;
        let Self { spec, purpose, .. } = self;
        let (provider, is_kept) = match database.open(request) {
            Ok(OpenDatabase::Kept(provider)) => (Ok(provider), true),
            Ok(OpenDatabase::Owned(provider)) => (Ok(provider), false),
            Ok(OpenDatabase::Borrowed(provider)) => {
                let found = spec.locate(Ok(provider));
                return Ok(Box::new(TableReader::open(
                    found,
                    &spec.filters,
                    *purpose,
                    false,
                    request,
                )?));
            }
            Err(error) => (Err(error), false),
        };
        let found = spec.locate::<Worker>(provider);
        Ok(Box::new(TableReader::open(found, &spec.filters, *purpose, is_kept, request)?))
    }
}

streaming!(Table<'_, R>);

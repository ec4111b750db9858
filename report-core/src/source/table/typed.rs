//! A table, view or query in a database that the user names or hands in.

use super::{
    database::{Database, Opened},
    origin::usage,
    reader::{Purpose, Reader, Records},
    selection::{Selection, selecting, streaming},
};
use crate::{
    error::Result,
    record::Record,
    source::{Request, sql::Worker},
};

/// The records of a table, a view or a query, on a connection of your own or at a path or URL.
///
/// It only reads. A borrowed connection is left as it was found, also inside a transaction.
///
/// ```no_run
/// use report_core::prelude::*;
///
/// #[derive(Record)]
/// #[record(table = "orders")]
/// struct Order {
///     freight: Decimal,
/// }
///
/// let heavy = Table::<Order>::new("shop.db").filter(Order::FREIGHT.at_least(100));
/// let shipped = Table::<Order>::new("shop.db")
///     .query("SELECT * FROM orders WHERE shipped_date >= ?1")
///     .bind(Date::constant(2024, 1, 1));
/// ```
pub struct Table<'c, R> {
    /// `None` once it has been opened.
    pub(super) database: Option<Database<'c>>,
    pub(super) selection: Selection<R>,
    pub(super) purpose: Purpose,
    pub(super) reader: Option<Box<dyn Records<R> + 'c>>,
}

impl<'c, R: Record> Table<'c, R> {
    /// The table that the record names. Nothing is read until the first row is wanted.
    pub fn new(database: impl Into<Database<'c>>) -> Self {
        let database = Some(database.into());
        Self { database, selection: Selection::new(), purpose: Purpose::Records, reader: None }
    }

    selecting!();

    fn start(&mut self, request: &mut Request<'_>) -> Result<Box<dyn Records<R> + 'c>> {
        let database =
            self.database.take().ok_or_else(|| usage("the table could not be opened"))?;
        let Self { selection, purpose, .. } = self;
        let (origin, is_kept) = match database.open(request) {
            Ok(Opened::Kept(origin)) => (Ok(origin), true),
            Ok(Opened::Owned(origin)) => (Ok(origin), false),
            Ok(Opened::Borrowed(origin)) => {
                let found = selection.locate(Ok(origin));
                return Ok(Box::new(Reader::open(
                    found,
                    &selection.filters,
                    *purpose,
                    false,
                    request,
                )?));
            }
            Err(error) => (Err(error), false),
        };
        let found = selection.locate::<Worker>(origin);
        Ok(Box::new(Reader::open(found, &selection.filters, *purpose, is_kept, request)?))
    }
}

streaming!(Table<'_, R>);

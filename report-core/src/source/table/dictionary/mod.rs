//! The kinds that walk a table's records together with their ids or numbers.

mod items;
mod queue;

pub use items::{Identified, Numbered};

use super::{
    database::Database, database_table::Table, reader::Purpose, run_cache, spec::with_plain_request,
};
use crate::{
    error::{Error, Position, Result},
    query::Filter,
    record::Record,
    source::{ForEach, Request, Rows, Source, SourceCache, Stream, marker},
    spool::Codec,
};
use items::Item;
use queue::Queue;

/// A table's records with their parents related, each with its row id.
///
/// A table in PostgreSQL needs an integer primary key. For a view or any other table, use
/// [`DataDictionaryRecnum`].
///
/// ```
/// # use report_core::prelude::*;
/// # #[cfg(feature = "sqlite")] {
/// # #[derive(Record)]
/// # #[record(table = "orders")]
/// # struct Order { freight: u32 }
/// # let connection = report_core::rusqlite::Connection::open_in_memory()?;
/// connection.execute_batch("CREATE TABLE orders (freight); INSERT INTO orders VALUES (40), (120)")?;
///
/// let mut heavy = Vec::new();
/// for_each!(DataDictionary<Order> row in &connection, constrain = row.freight > 100, {
///     heavy.push(row.row_id());
/// })?;
/// assert_eq!(heavy, [2]);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Manual: `docs/reference/tables.md`.
pub struct DataDictionary<'c, R>(Walk<'c, R>);

/// A table's records with their parents related, each with its record number.
///
/// Every row is read in order to count it, so the database is given no constraint or order.
pub struct DataDictionaryRecnum<'c, R>(Walk<'c, R>);

/// As [`DataDictionary`], but the records are fixed at the start, and the table is then let go.
///
/// The loop's body may add, change and delete rows. It still gets each record as it was.
pub struct QueuedDataDictionary<'c, R>(Walk<'c, R>);

struct Walk<'c, R> {
    table: Table<'c, R>,
    is_queued: bool,
}

impl<R: Record> Walk<'_, R> {
    fn queue(&mut self, request: &mut Request<'_>) -> Result<()> {
        if let Some(database) = &self.table.database {
            run_cache::announce(database.reopening(), request);
        }
        // A connection of its own, which is closed here, and so holds no lock during the walk.
        let cache = &mut SourceCache::default();
        self.table.open(&mut Request { cache, nested: false, totals: None, ..*request })?;
        if let Some(mut table) = self.table.reader.take() {
            self.table.reader = Some(Box::new(Queue::fill(&mut *table)?));
        }
        Ok(())
    }

    fn start(&mut self, request: &mut Request<'_>) -> Result<()> {
        match self.is_queued && self.table.reader.is_none() {
            true => self.queue(request),
            false => self.table.open(request),
        }
    }

    fn record(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        if self.table.reader.is_none() {
            with_plain_request(|request| self.start(request))?;
        }
        self.table.next(spares)
    }

    fn item<T: Item<R>>(&mut self, spare: Option<R>) -> Result<Option<T>> {
        let Some(record) = self.record(&mut Vec::from_iter(spare))? else { return Ok(None) };
        let number = self.table.reader.as_ref().and_then(|reader| match self.table.purpose {
            Purpose::Numbers => Some(reader.count().cast_signed()),
            _ => reader.row_id(),
        });
        let number = number.ok_or_else(|| {
            let message = "its rows have no id, for want of an integer primary key; \
                           walk it with `DataDictionaryRecnum` or `Table`";
            Error::usage(message).at(Position { row: None, ..self.table.position() })
        })?;
        Ok(Some(T::new(record, number)))
    }
}

/// The methods of `Stream` that do not depend on the item.
macro_rules! passed_on {
    () => {
        fn open(&mut self, request: &mut Request<'_>) -> Result<()> {
            self.start(request)
        }

        fn is_sorted(&self) -> bool {
            self.table.is_sorted()
        }

        fn position(&self) -> Position {
            self.table.position()
        }

        fn progress(&self) -> Option<f64> {
            self.table.progress()
        }

        fn explain(&self) -> String {
            self.table.explain()
        }

        fn finish(&mut self) -> Result<u64> {
            self.table.finish()
        }
    };
}

/// The bare records, for a report.
impl<R: Record> ForEach for Walk<'_, R> {
    type Item = R;
    type Error = Error;

    fn next_item(&mut self) -> Result<Option<R>> {
        self.record(&mut Vec::new())
    }

    fn as_stream(&mut self) -> Option<&mut dyn Stream<R>> {
        Some(self)
    }
}

impl<R: Record> Stream<R> for Walk<'_, R> {
    passed_on!();

    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        self.record(spares)
    }

    fn codec(&self) -> Option<Codec<R>> {
        R::codec()
    }
}

macro_rules! item_streams {
    ($($item:ident),+) => {$(
        impl<R: Record> Stream<$item<R>> for Walk<'_, R> {
            passed_on!();

            fn next(&mut self, spares: &mut Vec<$item<R>>) -> Result<Option<$item<R>>> {
                self.item(spares.pop().map($item::into_record))
            }

            fn codec(&self) -> Option<Codec<$item<R>>> {
                Item::codec()
            }
        }
    )+};
}

item_streams!(Identified, Numbered);

macro_rules! kind {
    ($kind:ident, $item:ident, $purpose:ident, is_queued: $is_queued:literal) => {
        impl<'c, R: Record> $kind<'c, R> {
            /// The table that the record names, on a connection or at a path or URL.
            pub fn new(database: impl Into<Database<'c>>) -> Self {
                let table = Table { purpose: Purpose::$purpose, ..Table::new(database) };
                Self(Walk { table, is_queued: $is_queued })
            }

            /// Reads this table, in place of the one that the record names.
            #[must_use]
            pub fn table(self, name: impl Into<String>) -> Self {
                Self(Walk { table: self.0.table.table(name), ..self.0 })
            }

            /// Keeps only the rows that meet `filter`, and any given before.
            #[must_use]
            pub fn filter(self, filter: Filter<R>) -> Self {
                Self(Walk { table: self.0.table.filter(filter), ..self.0 })
            }
        }

        impl<R: Record> ForEach for $kind<'_, R> {
            type Item = $item<R>;
            type Error = Error;

            fn next_item(&mut self) -> Result<Option<$item<R>>> {
                self.0.item(None)
            }

            fn as_stream(&mut self) -> Option<&mut dyn Stream<$item<R>>> {
                Some(&mut self.0)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<R: Record> Source<R, marker::Dictionary> for $kind<'_, R> {
            fn into_rows<'a>(mut self) -> Rows<'a, R>
            where
                Self: 'a,
            {
                // The numbers are not seen, so the database may filter and sort.
                self.0.table.purpose = Purpose::Records;
                Rows::of_kind(self.0)
            }
        }
    };
}

kind!(DataDictionary, Identified, RowIds, is_queued: false);
kind!(DataDictionaryRecnum, Numbered, Numbers, is_queued: false);
kind!(QueuedDataDictionary, Identified, RowIds, is_queued: true);

//! A child report's table, found beside the outermost report's.

use super::{
    provider::TableRef,
    reader::{Purpose, RecordReader, TableReader},
    run_cache,
    spec::{TableSpec, selecting, streaming},
};
use crate::{
    error::Result,
    record::Record,
    source::{
        Request,
        sql::{Subject, Worker},
    },
};

/// The source of a child report: `R`'s table in the folder or database that the outermost
/// report reads.
///
/// It shares that report's connection and snapshot. A file is read once, however many parents
/// there are.
///
/// ```
/// # use report_core::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// # #[cfg(feature = "csv")] {
/// # #[derive(Record)]
/// # struct Order { id: u32 }
/// #[derive(Record)]
/// #[record(table = "items")]
/// struct Item {
///     order_id: u32,
///     name: String,
/// }
///
/// report!(
///     struct Items {
///         order_id: u32,
///     },
///     main_file = Item,
///     constrain = |row| row.order_id == self.order_id,
///     on_body = |out, at| out.text(&at.row.name),
/// );
/// report!(
///     struct Orders {},
///     main_file = Order,
///     on_body = |out, at| {
///         out.child(&mut Items { order_id: at.row.id }, Sibling::new())?;
///     },
/// );
///
/// std::fs::write("orders.csv", "id\n2\n")?;
/// std::fs::write("items.csv", "order_id,name\n1,Tea\n2,Rice\n")?;
/// assert_eq!(Orders.to_text(DataFile::new("orders.csv"))?, "Rice\n");
/// # }
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/tables.md`.
pub struct Sibling<R> {
    spec: TableSpec<R>,
    reader: Option<TableReader<R, Worker>>,
}

impl<R: Record> Sibling<R> {
    /// Nothing is looked for until the child runs.
    pub fn new() -> Self {
        Self { spec: TableSpec::new(), reader: None }
    }

    selecting!();

    fn start(&self, request: &mut Request<'_>) -> Result<TableReader<R, Worker>> {
        let table = match self.spec.subject()? {
            Some(query @ Subject::Query(..)) => TableRef::Chosen(query),
            Some(Subject::Table(name)) => TableRef::Child(name.into()),
            None => TableRef::Child(R::SHAPE.table.into()),
        };
        let found = run_cache::outermost(request).map(|provider| (provider, table));
        TableReader::open(found, &self.spec.filters, Purpose::Records, true, request)
    }
}

impl<R: Record> Default for Sibling<R> {
    fn default() -> Self {
        Self::new()
    }
}

/// The clone starts from the first row.
impl<R> Clone for Sibling<R> {
    fn clone(&self) -> Self {
        Self { spec: self.spec.clone(), reader: None }
    }
}

streaming!(Sibling<R>);

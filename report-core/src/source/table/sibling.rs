//! A child report's table, found beside the outermost report's.

use super::{
    origin::Target,
    reader::{Purpose, Reader, Records},
    run,
    selection::{Selection, selecting, streaming},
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
pub struct Sibling<R> {
    selection: Selection<R>,
    reader: Option<Reader<R, Worker>>,
}

impl<R: Record> Sibling<R> {
    /// Nothing is looked for until the child runs.
    pub fn new() -> Self {
        Self { selection: Selection::new(), reader: None }
    }

    selecting!();

    fn start(&self, request: &mut Request<'_>) -> Result<Reader<R, Worker>> {
        let target = match self.selection.subject()? {
            Some(query @ Subject::Query(..)) => Target::Chosen(query),
            Some(Subject::Table(name)) => Target::Child(name.into()),
            None => Target::Child(R::SHAPE.table.into()),
        };
        let found = run::outermost(request).map(|origin| (origin, target));
        Reader::open(found, &self.selection.filters, Purpose::Records, true, request)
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
        Self { selection: self.selection.clone(), reader: None }
    }
}

streaming!(Sibling<R>);

//! Reading the tables that a `relate_with` function asks for.

use super::{
    join::JoinedRow,
    provider::{TableProvider, TableRef},
};
use crate::{
    error::Result,
    record::{
        related::{EachRow, Loaded, Neighbours},
        shape::Shape,
    },
    source::sql::{Session, Wanted},
};

impl<S: Session> Neighbours for TableProvider<S> {
    fn loaded(&self) -> &Loaded {
        self.loaded()
    }

    fn each_row(&self, shape: &'static Shape, read: EachRow<'_>) -> Result<()> {
        let wanted = Wanted { parents: true, ..Wanted::default() };
        let scan = self.scan(&TableRef::Neighbour(shape.table.into()), shape, wanted)?;
        let mut joined = JoinedRow::new(scan, shape, self)?;
        while joined.advance()? {
            read(&mut joined).or_else(|error| joined.scan.reject(error))?;
        }
        self.count_skipped(joined.scan.finish()?);
        self.check_not_cancelled()
    }
}

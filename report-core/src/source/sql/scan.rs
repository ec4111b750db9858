//! A query's rows as cells.

use super::{Connection, QueryPlan, Session, batch::Batch, numbered_date, plan::FieldCell};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    record::Cells,
    source::convert,
    value::{Kind, Value},
};
use rust_decimal::Decimal;

pub(crate) struct QueryRows<S: Session> {
    connection: Connection<S>,
    pub plan: QueryPlan,
    /// `None` until the first row is wanted, so that explaining a query does not run it.
    batch: Option<Batch>,
    /// The current row's place in the batch.
    row: usize,
    count: u64,
}

impl<S: Session> QueryRows<S> {
    pub fn new(connection: Connection<S>, plan: QueryPlan) -> Self {
        Self { connection, plan, batch: None, row: 0, count: 0 }
    }

    pub fn advance(&mut self) -> Result<bool> {
        self.row += 1;
        while self.batch.as_ref().is_none_or(|batch| self.row >= batch.rows()) {
            let session = &mut self.connection.lock().session;
            let batch = match self.batch.as_ref().map(|batch| batch.rest) {
                None => session.start(&self.plan.query),
                Some(Some(cursor)) => session.fetch(cursor),
                Some(None) => return Ok(false),
            };
            let source = || Position { row: None, ..self.place(0) };
            self.batch = Some(batch.map_err(|error| error.at(source()))?);
            self.row = 0;
        }
        self.count += 1;
        Ok(true)
    }

    pub fn row_id(&self) -> Option<i64> {
        self.row_id_of(0)
    }

    pub fn position(&self) -> Position {
        self.place(0)
    }

    /// The kind that a field's column declares, if it does, and whether it is never null.
    #[cfg(feature = "cli")]
    pub fn declared(&self, field: usize) -> (Option<Kind>, bool) {
        let column = self.plan.members.root().column(field);
        column.map_or((None, false), |column| (column.storage.kind(), column.not_null))
    }

    fn row_id_of(&self, member: usize) -> Option<i64> {
        self.number(self.plan.row_ids[member]?)?.mantissa().try_into().ok()
    }

    /// A row is named by its id where it has one, since that is how a reader can find it.
    fn place(&self, member: usize) -> Position {
        let row = match self.plan.row_ids[member] {
            Some(_) => self.row_id_of(member).and_then(|id| id.try_into().ok()),
            None => Some(self.count).filter(|count| member == 0 && *count > 0),
        };
        let source = Some(self.plan.members.0[member].table.name.clone());
        Position { source, row, ..Position::default() }
    }

    #[inline(always)]
    fn stored(&self, field: usize) -> Result<Value<'_>, &str> {
        match self.plan.cells.get(field) {
            Some(FieldCell::Selected { place, .. }) => self.cell(*place),
            Some(FieldCell::Fixed(value)) => Ok(value.borrowed()),
            None => Ok(Value::Null),
        }
    }

    /// By its place in the current row. The error completes "found ...".
    #[inline(always)]
    pub(super) fn cell(&self, place: usize) -> Result<Value<'_>, &str> {
        self.batch.as_ref().map_or(Ok(Value::Null), |batch| batch.cell(self.row, place))
    }

    /// The same, if it is an exact number.
    #[inline(always)]
    pub(super) fn number(&self, place: usize) -> Option<Decimal> {
        self.batch.as_ref()?.number(self.row, place)
    }

    #[cold]
    fn refuse_as(&self, field: usize, kind: Kind) -> Error {
        self.refuse(field, convert::expected(kind), self.advice(field, kind))
    }

    fn advice(&self, field: usize, kind: Kind) -> Option<String> {
        let FieldCell::Selected { member, column, .. } = self.plan.cells.get(field)? else {
            return None;
        };
        let member = &self.plan.members.0[*member];
        let used = member.columns.iter().flatten().copied();
        numbered_date::advice(&member.table, used, *column, &self.stored(field).ok()?, kind)
    }

    #[cold]
    fn refuse(&self, field: usize, expected: &str, advice: Option<String>) -> Error {
        let found = convert::found(self.stored(field));
        let position = match self.plan.cells.get(field) {
            Some(&FieldCell::Selected { member, column, .. }) => {
                let name = &self.plan.members.0[member].table.columns[column].name;
                Position { column: Some(name.clone()), ..self.place(member) }
            }
            _ => self.place(0),
        };
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        let message = format!("expected {expected}, found {found}{advice}");
        Error::new(ErrorKind::Input, message).at(position)
    }
}

impl<S: Session> Cells for QueryRows<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        let read = self.stored(field).ok().and_then(|stored| convert::to_kind(stored, kind));
        read.ok_or_else(|| self.refuse_as(field, kind))
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        self.refuse(field, expected, None)
    }
}

impl<S: Session> Drop for QueryRows<S> {
    fn drop(&mut self) {
        if let Some(cursor) = self.batch.as_ref().and_then(|batch| batch.rest) {
            self.connection.lock().session.close(cursor);
        }
    }
}

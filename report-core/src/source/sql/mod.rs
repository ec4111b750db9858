//! Reading tables from SQL databases.
//!
//! A [`Session`] describes tables and runs queries. The [`QueryPlan`] decides, the same way for
//! every database, which relations, conditions and orders can be left to it, and the [`TotalsPlan`]
//! does so for a summary's totals. A [`Dialect`] spells the few things that differ.

#![cfg_attr(
    not(all(feature = "sqlite", feature = "postgres", feature = "spark", feature = "odbc")),
    allow(dead_code, reason = "each database uses a part")
)]

mod batch;
mod clause;
mod comparable;
mod condition;
mod dialect;
mod held;
mod members;
mod numbered_date;
#[cfg(feature = "odbc")]
pub(super) mod odbc;
mod plan;
#[cfg(feature = "postgres")]
pub(super) mod postgres;
mod scan;
mod schema;
#[cfg(feature = "spark")]
pub(super) mod spark;
#[cfg(feature = "sqlite")]
pub(super) mod sqlite;
mod totals;
mod worker;
mod zoned;

pub(super) use plan::{QueryPlan, Wanted};
pub(super) use scan::QueryRows;
pub(super) use schema::find_table;
pub(super) use totals::{AnswerPlaces, TotalsPlan, TotalsRows};
pub(super) use worker::Worker;

use crate::{error::Result, value::Value};
use batch::{Batch, CursorId};
use dialect::Dialect;
use schema::Description;
use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Query {
    pub sql: String,
    pub parameters: Vec<Value<'static>>,
    pub answer: Answer,
}

/// What a query's rows are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Answer {
    #[default]
    Rows,
    /// Totals, all of which will be read. The session can still be used if the query fails.
    Groups,
}

/// What is read from a database.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Subject {
    /// A table or view, by the name that the user gave.
    Table(String),
    Query(String, Vec<Value<'static>>),
}

impl Subject {
    fn parameters(&self) -> &[Value<'static>] {
        match self {
            Self::Table(_) => &[],
            Self::Query(_, parameters) => parameters,
        }
    }
}

/// A connection that only reads, from one snapshot where its database has those. Several cursors may be open at once.
pub(super) trait Session {
    fn describe(&mut self, subject: &Subject) -> Result<Description>;

    /// Runs a query, and returns its first rows.
    fn start(&mut self, query: &Query) -> Result<Batch>;

    /// The next rows. The cursor is closed after the last.
    fn fetch(&mut self, cursor: CursorId) -> Result<Batch>;

    fn close(&mut self, cursor: CursorId);
}

/// A session on a connection that the user lent, which stays on the user's thread.
pub(super) type Lent<'c> = Box<dyn Session + 'c>;

impl Session for Lent<'_> {
    fn describe(&mut self, subject: &Subject) -> Result<Description> {
        (**self).describe(subject)
    }

    fn start(&mut self, query: &Query) -> Result<Batch> {
        (**self).start(query)
    }

    fn fetch(&mut self, cursor: CursorId) -> Result<Batch> {
        (**self).fetch(cursor)
    }

    fn close(&mut self, cursor: CursorId) {
        (**self).close(cursor);
    }
}

/// A session that a report shares with its parents' tables and its children.
pub(super) struct Connection<S>(Arc<Mutex<Connected<S>>>);

/// The snapshot does not change, so what was learned of it holds for as long as the session.
struct Connected<S> {
    session: S,
    tables: HashMap<String, Arc<Description>>,
    findings: HashMap<String, Option<Vec<Value<'static>>>>,
}

impl<S: Session> Connection<S> {
    pub fn new(session: S) -> Self {
        let (tables, findings) = Default::default();
        Self(Arc::new(Mutex::new(Connected { session, tables, findings })))
    }

    fn lock(&self) -> MutexGuard<'_, Connected<S>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S> Clone for Connection<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// What planning asks of a database.
trait SchemaLookup {
    fn describe(&mut self, subject: &Subject) -> Result<Arc<Description>>;

    /// The whole answer to a query. A cell that cannot be read is null.
    fn rows(
        &mut self,
        sql: &str,
        parameters: &[Value<'static>],
    ) -> Result<Vec<Vec<Value<'static>>>>;

    /// The first row of a query that has no parameters.
    fn first_row(&mut self, sql: String) -> Result<Option<Vec<Value<'static>>>>;
}

impl<S: Session> SchemaLookup for Connected<S> {
    fn describe(&mut self, subject: &Subject) -> Result<Arc<Description>> {
        let Subject::Table(name) = subject else {
            return self.session.describe(subject).map(Arc::new);
        };
        if let Some(known) = self.tables.get(name) {
            return Ok(Arc::clone(known));
        }
        let description = Arc::new(self.session.describe(subject)?);
        self.tables.insert(name.clone(), Arc::clone(&description));
        Ok(description)
    }

    fn rows(
        &mut self,
        sql: &str,
        parameters: &[Value<'static>],
    ) -> Result<Vec<Vec<Value<'static>>>> {
        let query =
            Query { sql: sql.into(), parameters: parameters.to_vec(), answer: Answer::Rows };
        let (mut batch, mut rows) = (self.session.start(&query)?, Vec::new());
        loop {
            rows.extend((0..batch.rows()).map(|row| batch.row(row)));
            let Some(cursor) = batch.rest else { return Ok(rows) };
            batch = self.session.fetch(cursor)?;
        }
    }

    fn first_row(&mut self, sql: String) -> Result<Option<Vec<Value<'static>>>> {
        if let Some(known) = self.findings.get(&sql) {
            return Ok(known.clone());
        }
        let mut batch = self.session.start(&Query { sql: sql.clone(), ..Query::default() })?;
        while let Some(cursor) = batch.rest.filter(|_| batch.rows() == 0) {
            batch = self.session.fetch(cursor)?;
        }
        batch.rest.into_iter().for_each(|cursor| self.session.close(cursor));
        let row = (batch.rows() > 0).then(|| batch.row(0));
        self.findings.insert(sql, row.clone());
        Ok(row)
    }
}

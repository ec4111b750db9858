//! SQLite.

mod describe;
mod dialect;
mod math;

use super::{Batch, CursorId, Description, Query, Session, Subject, Worker, worker::Serve};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Position, Result},
    query::literal,
    source::Request,
    value::Value,
};
use rusqlite::{
    Connection, OpenFlags, Statement,
    types::{Value as Stored, ValueRef},
};
use std::{collections::HashMap, mem::ManuallyDrop, path::Path};

const BATCH_BYTES: usize = 1 << 18;

/// Opens a file, only to read it.
pub(crate) fn open(path: &Path, request: &Request<'_>) -> Result<Worker> {
    let source = Some(path.display().to_string());
    // An absolute path is never taken for a `file:` URI.
    let path = std::path::absolute(path)?;
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let opened = Worker::spawn(request.cancel, move |serve| {
        run(&Connection::open_with_flags(path, flags).map_err(failure)?, serve)
    });
    opened.map_err(|error| error.at(Position { source, ..Position::default() }))
}

/// Takes over the user's connection.
pub(crate) fn adopt(connection: Connection, cancel: &CancelToken) -> Result<Worker> {
    Worker::spawn(cancel, move |serve| run(&connection, serve))
}

fn run(connection: &Connection, serve: Serve<'_>) -> Result<()> {
    let handle = connection.get_interrupt_handle();
    serve(&mut Sqlite::new(connection)?, Box::new(move || handle.interrupt()));
    Ok(())
}

pub(crate) struct Sqlite<'c> {
    connection: &'c Connection,
    /// A statement that is never finished keeps one snapshot, and needs no transaction, which
    /// would get in the way of the user's own.
    _snapshot: Statement<'c>,
    cursors: HashMap<CursorId, Statement<'c>>,
    opened: u64,
    /// Last, because a function cannot be removed until the statements are gone.
    _math: math::Added<'c>,
}

impl<'c> Sqlite<'c> {
    pub fn new(connection: &'c Connection) -> Result<Self> {
        let math = math::Added::to(connection).map_err(failure)?;
        let sql = "SELECT name FROM sqlite_schema";
        let mut snapshot = connection.prepare(sql).map_err(failure)?;
        ManuallyDrop::new(snapshot.raw_query()).next().map_err(failure)?;
        Ok(Self {
            connection,
            _snapshot: snapshot,
            cursors: HashMap::new(),
            opened: 0,
            _math: math,
        })
    }

    fn read(&mut self, cursor: CursorId, mut statement: Statement<'c>) -> rusqlite::Result<Batch> {
        let mut batch = Batch::new(statement.column_count());
        // Dropping the rows would rewind the statement. They own nothing, so nothing leaks.
        let mut rows = ManuallyDrop::new(statement.raw_query());
        while batch.size() < BATCH_BYTES {
            let Some(row) = rows.next()? else { return Ok(batch) };
            for column in 0..batch.width {
                match row.get_ref(column)? {
                    ValueRef::Null => batch.push(Value::Null),
                    ValueRef::Integer(number) => batch.push(Value::Number(number.into())),
                    ValueRef::Real(number) => batch.push(Value::Float(number)),
                    ValueRef::Text(bytes) => batch.push_text(bytes),
                    ValueRef::Blob(_) => batch.push_unreadable("a blob"),
                }
            }
        }
        batch.rest = Some(cursor);
        self.cursors.insert(cursor, statement);
        Ok(batch)
    }
}

impl Session for Sqlite<'_> {
    fn describe(&mut self, subject: &Subject) -> Result<Description> {
        match subject {
            Subject::Table(name) => describe::table(self.connection, name),
            Subject::Query(sql, _) => describe::query(self.connection, sql)
                .map_err(|error| failure(error).about("the query must be one valid SELECT")),
        }
    }

    fn start(&mut self, Query { sql, parameters, .. }: &Query) -> Result<Batch> {
        let mut statement = self.connection.prepare(sql).map_err(failure)?;
        for (at, value) in parameters.iter().enumerate() {
            statement.raw_bind_parameter(at + 1, stored(value)).map_err(failure)?;
        }
        self.opened += 1;
        self.read(CursorId(self.opened), statement).map_err(failure)
    }

    fn fetch(&mut self, cursor: CursorId) -> Result<Batch> {
        let statement = self.cursors.remove(&cursor).ok_or(rusqlite::Error::InvalidQuery);
        statement.and_then(|statement| self.read(cursor, statement)).map_err(failure)
    }

    fn close(&mut self, cursor: CursorId) {
        self.cursors.remove(&cursor);
    }
}

/// Dates and times take the form that SQLite's own functions give.
fn stored(value: &Value<'_>) -> Stored {
    match value {
        Value::Null => Stored::Null,
        Value::Bool(flag) => Stored::Integer((*flag).into()),
        Value::Number(number) => {
            let digits = number.normalize().to_string();
            let real = |_| digits.parse().map_or(Stored::Null, Stored::Real);
            digits.parse().map_or_else(real, Stored::Integer)
        }
        Value::Float(number) => Stored::Real(*number),
        Value::Text(text) => Stored::Text(text.to_string()),
        Value::DateTime(at) => Stored::Text(format!("{} {}", at.date(), at.time())),
        Value::Date(_) | Value::Time(_) => Stored::Text(literal(value)),
    }
}

fn failure(error: rusqlite::Error) -> Error {
    let message = match &error {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        other => other.to_string(),
    };
    Error::new(ErrorKind::Database, format_args!("SQLite says: {message}")).caused_by(error)
}

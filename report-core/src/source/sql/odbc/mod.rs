//! Any database that has an ODBC driver.
//!
//! Some allow one open cursor on a connection. So before another statement runs, what is left of
//! the open one is [held](HeldAnswer).

mod describe;
mod dialect;
mod rows;
mod secrets;

use super::{Batch, CursorId, Description, Query, Session, Subject, Worker, held::HeldAnswer};
use crate::{
    error::{Error, ErrorKind, Result},
    query::literal,
    source::Request,
    value::Value,
};
use itertools::Itertools;
use odbc_api::{
    Bit, Connection, ConnectionOptions, CursorImpl, DataType, IntoParameter,
    handles::StatementImpl,
    parameter::{InputParameter, VarCharBox, VarWCharBox, WithDataType},
};
use rows::{Meaning, Product};
use secrets::Secrets;
use std::{collections::HashMap, mem};

const LOGIN_SECONDS: u32 = 30;

pub(crate) fn open(connection_string: &str, request: &Request<'_>) -> Result<Worker> {
    // MariaDB's driver reads on past the length that it is given, up to a zero.
    let ended = format!("{connection_string}\0");
    Worker::spawn(request.cancel, move |serve| {
        let text = ended.trim_end_matches('\0');
        let secrets = Secrets::of(text);
        let options =
            ConnectionOptions { login_timeout_sec: Some(LOGIN_SECONDS), ..Default::default() };
        let connected = odbc_api::environment()
            .and_then(|odbc| odbc.connect_with_connection_string(text, options));
        let connection =
            connected.map_err(|error| secrets.failure(error).about("cannot connect"))?;
        // No safe call stops a statement from another thread, so a cancel leaves it to end.
        let served = Odbc::begin(&connection, secrets)
            .map(|mut session| serve(&mut session, Box::new(|| {})));
        // Closing a connection that is lost would panic.
        if connection.rollback().is_err() {
            mem::forget(connection);
        }
        served
    })
}

struct Odbc<'c> {
    connection: &'c Connection<'static>,
    secrets: Secrets,
    product: Product,
    /// What stands around a name.
    quote: char,
    open: Option<(CursorId, OpenCursor<'c>)>,
    /// An answer that failed as it was being held gives its error when it is next read.
    held: HashMap<CursorId, Result<HeldAnswer>>,
    opened: u64,
}

struct OpenCursor<'c> {
    /// `None` only as it is dropped.
    cursor: Option<CursorImpl<StatementImpl<'c>>>,
    meanings: Vec<Meaning>,
}

impl OpenCursor<'_> {
    /// The next rows, and whether more may follow.
    fn read(&mut self, secrets: &Secrets) -> Result<(Batch, bool)> {
        let Some(cursor) = &mut self.cursor else { return Ok(Default::default()) };
        rows::read(cursor, &self.meanings).map_err(|error| secrets.failure(error))
    }
}

impl Drop for OpenCursor<'_> {
    fn drop(&mut self) {
        self.cursor.take().into_iter().for_each(|cursor| rows::with(cursor, |_| ()));
    }
}

impl<'c> Odbc<'c> {
    fn begin(connection: &'c Connection<'static>, secrets: Secrets) -> Result<Self> {
        let name = connection.database_management_system_name().unwrap_or_default().to_lowercase();
        let product = match () {
            () if name.contains("sqlite") => {
                return Err(Error::usage(
                    "SQLite's ODBC driver loses digits; give the file's path, with the `sqlite` feature",
                ));
            }
            () if name.contains("postgres") => Product::Postgres,
            () if name.contains("mysql") || name.contains("mariadb") => Product::MySql,
            () if name.contains("oracle") => Product::Oracle,
            () => Product::Other,
        };
        // All is done in one transaction, which is rolled back. A driver may have none.
        connection.set_autocommit(false).ok();
        let quote = connection.identifier_quote_char().ok().flatten().unwrap_or('"');
        Ok(Self {
            connection,
            secrets,
            product,
            quote,
            open: None,
            held: HashMap::new(),
            opened: 0,
        })
    }

    fn execute(
        &self,
        sql: &str,
        values: &[Value<'static>],
    ) -> Result<CursorImpl<StatementImpl<'c>>> {
        let parameters = values.iter().map(parameter).collect_vec();
        let cursor = self
            .connection
            .execute(sql, &parameters[..], None)
            .map_err(|error| self.secrets.failure(error))?;
        cursor.ok_or_else(|| {
            Error::new(ErrorKind::Database, "the query gives no rows; it must be one SELECT")
        })
    }

    fn hold_open_answer(&mut self) {
        let Some((id, mut cursor)) = self.open.take() else { return };
        let mut hold = || {
            let mut held = HeldAnswer::default();
            loop {
                let (batch, has_more) = cursor.read(&self.secrets)?;
                held.push(&batch)?;
                if !has_more {
                    return Ok(held);
                }
            }
        };
        self.held.insert(id, hold());
    }
}

fn parameter(value: &Value<'_>) -> Box<dyn InputParameter> {
    let typed = |text: String, data_type| {
        Box::new(WithDataType { value: VarCharBox::from_string(text), data_type })
    };
    match value {
        Value::Null => Box::new(VarCharBox::null()),
        Value::Bool(flag) => Box::new(Bit::from_bool(*flag)),
        Value::Number(number) => typed(
            number.to_string(),
            DataType::Decimal { precision: 31, scale: number.scale() as i16 },
        ),
        Value::Float(number) => Box::new(number.into_parameter()),
        Value::Text(text) => Box::new(VarWCharBox::from_str_slice(text)),
        Value::Date(_) => typed(literal(value), DataType::Date),
        Value::Time(_) => typed(literal(value), DataType::Time { precision: 0 }),
        Value::DateTime(at) => {
            typed(format!("{} {:.6}", at.date(), at.time()), DataType::Timestamp { precision: 6 })
        }
    }
}

impl Session for Odbc<'_> {
    fn describe(&mut self, subject: &Subject) -> Result<Description> {
        self.hold_open_answer();
        match subject {
            Subject::Table(name) => self.describe_table(name),
            Subject::Query(sql, values) => self.describe_query(sql, values),
        }
    }

    fn start(&mut self, query: &Query) -> Result<Batch> {
        self.hold_open_answer();
        let mut cursor = self.execute(&query.sql, &query.parameters)?;
        let meanings = rows::meanings(&mut cursor, self.product);
        let mut open = OpenCursor { cursor: Some(cursor), meanings: Vec::new() };
        open.meanings = meanings.map_err(|error| self.secrets.failure(error))?;
        self.opened += 1;
        self.open = Some((CursorId(self.opened), open));
        self.fetch(CursorId(self.opened))
    }

    fn fetch(&mut self, id: CursorId) -> Result<Batch> {
        if let Some((_, mut cursor)) = self.open.take_if(|(open, _)| *open == id) {
            let (mut batch, has_more) = cursor.read(&self.secrets)?;
            (batch.rest, self.open) = has_more.then_some((id, (id, cursor))).unzip();
            return Ok(batch);
        }
        let mut held = self
            .held
            .remove(&id)
            .unwrap_or_else(|| Err(Error::new(ErrorKind::Database, "the answer was closed")))?;
        let batch = held.next(id)?;
        self.held.extend(batch.rest.map(|rest| (rest, Ok(held))));
        Ok(batch)
    }

    fn close(&mut self, id: CursorId) {
        self.open.take_if(|(open, _)| *open == id);
        self.held.remove(&id);
    }
}

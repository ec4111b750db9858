//! PostgreSQL, and whatever else speaks its protocol.

mod client;
mod connect;
mod describe;
mod dialect;
mod settings;
mod tls;
mod wire;

use super::{
    Answer, Batch, CursorId, Description, Query, Session, Subject, Worker, held::HeldAnswer,
    worker::Interrupt,
};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Result},
    source::Request,
};
use client::Client;
use itertools::Itertools;
use postgres::{
    SimpleQueryMessage,
    types::{ToSql, Type},
};
use settings::Settings;
use std::{collections::HashMap, error::Error as _, sync::mpsc, thread, time::Duration};

/// The rows in a cursor's first batch. Their size decides that of the next.
const FIRST_ROWS: usize = 256;
const BATCH_BYTES: usize = 1 << 20;

pub(crate) fn open(url: &str, request: &Request<'_>) -> Result<Worker> {
    let settings = Settings::gather(url)?;
    let (cancel, warnings) = (request.cancel.clone(), request.warnings.clone());
    Worker::spawn(request.cancel, move |serve| {
        let connection = connect::connect(&settings, &cancel, &warnings)?;
        serve(&mut Postgres::begin(Client::Own(&connection))?, interrupt(connection.canceller()));
        Ok(())
    })
}

/// Takes over the user's client.
pub(crate) fn adopt(mut client: postgres::Client, cancel: &CancelToken) -> Result<Worker> {
    // It only ever carries the request to cancel.
    let (token, tls) = (client.cancel_token(), tls::unchecked()?);
    Worker::spawn(cancel, move |serve| {
        let canceller = move || drop(token.cancel_query(tls));
        serve(&mut Postgres::new(&mut client)?, interrupt(canceller));
        Ok(())
    })
}

fn interrupt(canceller: impl FnOnce() + Clone + Send + 'static) -> Interrupt {
    Box::new(move || {
        let (canceller, (sent, wait)) = (canceller.clone(), mpsc::channel());
        let send = move || {
            canceller();
            sent.send(())
        };
        // On a thread, because the caller may be in an async runtime, or the server out of reach.
        thread::Builder::new().spawn(send).ok();
        wait.recv_timeout(Duration::from_secs(2)).ok();
    })
}

pub(crate) struct Postgres<'c> {
    client: Client<'c>,
    /// What puts the client back as it was.
    ending: &'static str,
    /// The rows to fetch next from each open cursor.
    cursors: HashMap<CursorId, usize>,
    held: HashMap<CursorId, HeldAnswer>,
    opened: u64,
}

impl<'c> Postgres<'c> {
    pub fn new(client: &'c mut postgres::Client) -> Result<Self> {
        Self::begin(Client::Given(client))
    }

    fn begin(mut client: Client<'c>) -> Result<Self> {
        // The two differ only if a transaction was open before this statement.
        let answer =
            client.simple_query("SELECT now() != statement_timestamp()").map_err(failure)?;
        let is_yes = |part: &_| matches!(part, SimpleQueryMessage::Row(row) if row.try_get(0).ok() == Some(Some("t")));
        let (beginning, ending) = if answer.iter().any(is_yes) {
            (
                "SAVEPOINT report_core; SET LOCAL transaction_read_only = on",
                "ROLLBACK TO report_core; RELEASE report_core",
            )
        } else {
            ("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY", "ROLLBACK")
        };
        let mut session =
            Self { client, ending, cursors: HashMap::new(), held: HashMap::new(), opened: 0 };
        // Every row will be read, so the plan should not favour the first few.
        let setup = format!("{beginning}; SET LOCAL cursor_tuple_fraction = 1");
        session.client.simple_query(&setup).map_err(failure)?;
        Ok(session)
    }

    /// A cursor would keep the query to one process, so its answer is read at once.
    fn read_whole(
        &mut self,
        sql: &str,
        parameters: &[(&(dyn ToSql + Sync), Type)],
    ) -> Result<HeldAnswer> {
        // The setting rules out a shard that is named, as pruning does one that is not.
        let beginning = "SAVEPOINT report_core_totals; SET LOCAL constraint_exclusion = on";
        self.client.simple_query(beginning).map_err(failure)?;
        let (mut held, mut batch) = (HeldAnswer::default(), Batch::default());
        let read = self.client.query_each(sql, parameters, |row| {
            if batch.size() >= BATCH_BYTES {
                held.push(&std::mem::take(&mut batch))?;
            }
            push_row(&row, &mut batch)
        });
        let ended =
            self.client.simple_query("ROLLBACK TO report_core_totals; RELEASE report_core_totals");
        read.and(ended.map_err(failure))?;
        held.push(&batch).map(|()| held)
    }
}

fn push_row(row: &postgres::Row, batch: &mut Batch) -> Result<()> {
    batch.width = row.len();
    for (at, column) in row.columns().iter().enumerate() {
        wire::decode(column.type_(), row.try_get(at).map_err(failure)?, batch);
    }
    Ok(())
}

impl Session for Postgres<'_> {
    fn describe(&mut self, subject: &Subject) -> Result<Description> {
        match subject {
            Subject::Table(name) => describe::table(&mut self.client, name),
            Subject::Query(sql, _) => describe::query(&mut self.client, sql),
        }
    }

    fn start(&mut self, Query { sql, parameters, answer }: &Query) -> Result<Batch> {
        self.opened += 1;
        let cursor = CursorId(self.opened);
        let texts = parameters.iter().map(wire::Parameter).collect_vec();
        let typed =
            texts.iter().map(|text| (text as &(dyn ToSql + Sync), Type::UNKNOWN)).collect_vec();
        match answer {
            Answer::Rows => {
                let declaration =
                    format!("DECLARE report_core_{} NO SCROLL CURSOR FOR {sql}", cursor.0);
                self.client.query_typed(&declaration, &typed).map_err(failure)?;
                self.cursors.insert(cursor, FIRST_ROWS);
            }
            Answer::Groups => {
                let held = self.read_whole(sql, &typed)?;
                self.held.insert(cursor, held);
            }
        }
        self.fetch(cursor)
    }

    fn fetch(&mut self, cursor: CursorId) -> Result<Batch> {
        if let Some(mut held) = self.held.remove(&cursor) {
            let batch = held.next(cursor)?;
            self.held.extend(batch.rest.map(|rest| (rest, held)));
            return Ok(batch);
        }
        let count = self.cursors.get(&cursor).copied().unwrap_or(FIRST_ROWS);
        let sql = format!("FETCH {count} FROM report_core_{}", cursor.0);
        let rows = self.client.query_typed(&sql, &[]).map_err(failure)?;
        let mut batch = Batch::default();
        rows.iter().try_for_each(|row| push_row(row, &mut batch))?;
        if rows.len() < count {
            self.close(cursor);
        } else {
            batch.rest = Some(cursor);
            self.cursors.insert(cursor, (BATCH_BYTES * count / batch.size().max(1)).clamp(2, 8192));
        }
        Ok(batch)
    }

    fn close(&mut self, cursor: CursorId) {
        self.held.remove(&cursor);
        if self.cursors.remove(&cursor).is_some() {
            // No row is lost if this fails, and the next statement will fail as well.
            self.client.simple_query(&format!("CLOSE report_core_{}", cursor.0)).ok();
        }
    }
}

impl Drop for Postgres<'_> {
    fn drop(&mut self) {
        self.client.simple_query(self.ending).ok();
    }
}

fn failure(error: postgres::Error) -> Error {
    let message = match (error.as_db_error(), error.source()) {
        (Some(refusal), _) => {
            let parts = [Some(refusal.message()), refusal.detail(), refusal.hint()];
            format!("PostgreSQL says: {}", parts.into_iter().flatten().join("; "))
        }
        _ if error.is_closed() => "the connection to PostgreSQL was lost".into(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    };
    Error::new(ErrorKind::Database, message).caused_by(error)
}

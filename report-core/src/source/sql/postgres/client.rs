//! The two kinds of client that a session runs on.
//!
//! The user gives a blocking `postgres::Client`. That kind cannot be stopped while it connects,
//! so a connection from a URL drives the asynchronous client beneath it directly.

use super::failure;
use futures_core::Stream;
use postgres::{
    Error, Row, SimpleQueryMessage, Statement,
    fallible_iterator::FallibleIterator,
    types::{ToSql, Type},
};
use std::{future::poll_fn, io, pin::pin, time::Duration};
use tokio::{runtime::Runtime, task::JoinHandle, time::timeout};
use tokio_postgres_rustls::MakeRustlsConnect;

/// How long a server gets to take the message that ends a connection.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);

pub(super) enum Client<'c> {
    Given(&'c mut postgres::Client),
    Own(&'c OwnConnection),
}

impl Client<'_> {
    pub fn simple_query(&mut self, sql: &str) -> Result<Vec<SimpleQueryMessage>, Error> {
        match self {
            Self::Given(client) => client.simple_query(sql),
            Self::Own(own) => own.runtime.block_on(own.client.simple_query(sql)),
        }
    }

    pub fn query_typed(
        &mut self,
        sql: &str,
        parameters: &[(&(dyn ToSql + Sync), Type)],
    ) -> Result<Vec<Row>, Error> {
        match self {
            Self::Given(client) => client.query_typed(sql, parameters),
            Self::Own(own) => own.runtime.block_on(own.client.query_typed(sql, parameters)),
        }
    }

    /// Hands over each row as it comes, for as long as `take` succeeds.
    pub fn query_each(
        &mut self,
        sql: &str,
        parameters: &[(&(dyn ToSql + Sync), Type)],
        mut take: impl FnMut(Row) -> crate::error::Result<()>,
    ) -> crate::error::Result<()> {
        let parameters = parameters.iter().cloned();
        match self {
            Self::Given(client) => {
                let mut rows = client.query_typed_raw(sql, parameters).map_err(failure)?;
                while let Some(row) = rows.next().map_err(failure)? {
                    take(row)?;
                }
                Ok(())
            }
            Self::Own(own) => own.runtime.block_on(async {
                let mut rows =
                    pin!(own.client.query_typed_raw(sql, parameters).await.map_err(failure)?);
                while let Some(row) = poll_fn(|context| rows.as_mut().poll_next(context)).await {
                    take(row.map_err(failure)?)?;
                }
                Ok(())
            }),
        }
    }

    pub fn prepare(&mut self, sql: &str) -> Result<Statement, Error> {
        match self {
            Self::Given(client) => client.prepare(sql),
            Self::Own(own) => own.runtime.block_on(own.client.prepare(sql)),
        }
    }
}

/// A client that has signed in.
pub(super) struct SignedIn {
    pub client: tokio_postgres::Client,
    /// It moves the client's bytes, and ends once the client is dropped.
    pub task: JoinHandle<Result<(), Error>>,
    pub tls: MakeRustlsConnect,
}

pub(super) struct OwnConnection {
    /// Before the runtime, so that it is dropped first.
    client: tokio_postgres::Client,
    tls: MakeRustlsConnect,
    runtime: Driver,
}

impl OwnConnection {
    pub fn new(runtime: Runtime, SignedIn { client, task, tls }: SignedIn) -> Self {
        Self { client, tls, runtime: Driver { runtime, task } }
    }

    /// What asks the server to stop the running query, from any thread.
    pub fn canceller(&self) -> impl FnOnce() + Clone + Send + 'static {
        let (token, tls) = (self.client.cancel_token(), self.tls.clone());
        move || drop(runtime().map(|runtime| runtime.block_on(token.cancel_query(tls))))
    }
}

/// A runtime that lets its connection end properly, so that the server logs no fault.
struct Driver {
    runtime: Runtime,
    task: JoinHandle<Result<(), Error>>,
}

impl Driver {
    fn block_on<T>(&self, work: impl Future<Output = T>) -> T {
        self.runtime.block_on(work)
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.runtime.block_on(async { timeout(CLOSE_TIMEOUT, &mut self.task).await.ok() });
    }
}

pub(super) fn runtime() -> io::Result<Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()
}

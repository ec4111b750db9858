//! Spark Connect, as Apache Spark and Sail speak it.
//!
//! A query is an operation, whose answer is a stream of Arrow batches. A server may end a stream
//! early and expect it to be attached again, so an answer is whole only at its mark of completion.

mod address;
mod client;
mod describe;
mod dialect;
mod protocol;

use super::{
    Batch, CursorId, Description, Query, Session, Subject, Worker,
    schema::{OwnOrder, find_table, has_order_by, subquery},
    worker::Interrupt,
};
use crate::{
    error::{Error, ErrorKind, Result},
    source::{Request, arrow::ColumnReader},
    value::Value,
};
use address::Address;
use arrow_array::RecordBatch;
use arrow_ipc::reader::StreamReader;
use client::{CLOSE_TIMEOUT, Client, lost};
use itertools::Itertools;
use jiff::civil::DateTime;
use protocol::{
    ArrowBatch, DataType, DecimalLiteral, Empty, ExecuteResponse, Expression, Literal, Plan,
    Relation, Sql,
};
use std::{
    collections::{HashMap, HashSet},
    sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc},
    time::{Duration, Instant},
};
use tokio::runtime::{Builder, Runtime};
use tonic::Streaming;

/// A stream that ends sooner than this, with nothing in it, was not ended for its age.
const SHORTEST_STREAM: Duration = Duration::from_secs(1);
const MAX_EMPTY_STREAMS: u32 = 3;

pub(crate) fn open(url: &str, request: &Request<'_>) -> Result<Worker> {
    let address = Address::parse(url)?;
    Worker::spawn(request.cancel, move |serve| {
        // A thread of its own answers the server's pings while the report is busy.
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime = runtime.map_err(|error| Error::io("start a thread", error))?;
        let client = runtime.block_on(Client::connect(address))?;
        let mut session = Spark {
            runtime,
            client,
            answers: HashMap::new(),
            running: Running::default(),
            opened: 0,
        };
        let interrupt = session.interrupt();
        serve(&mut session, interrupt);
        Ok(())
    })
}

struct Spark {
    client: Client,
    answers: HashMap<CursorId, OpenAnswer>,
    running: Running,
    opened: u64,
    runtime: Runtime,
}

/// The operations that a cancel must stop.
#[derive(Clone, Default)]
struct Running(Arc<Mutex<HashSet<String>>>);

impl Running {
    fn lock(&self) -> MutexGuard<'_, HashSet<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct OpenAnswer {
    operation: String,
    responses: Streaming<ExecuteResponse>,
    last_response: Option<String>,
}

impl OpenAnswer {
    /// `None` once the answer is complete.
    async fn next(&mut self, client: &Client) -> Result<Option<Batch>> {
        let (mut attached, mut empty_streams) = (Instant::now(), 0);
        loop {
            let Some(response) =
                self.responses.message().await.map_err(|status| client.failure(&status))?
            else {
                empty_streams += u32::from(attached.elapsed() < SHORTEST_STREAM);
                if empty_streams > MAX_EMPTY_STREAMS {
                    return Err(lost("the answer stopped before its end"));
                }
                attached = Instant::now();
                self.responses =
                    client.reattach(&self.operation, self.last_response.clone()).await?;
                continue;
            };
            (self.last_response, empty_streams) = (Some(response.id), 0);
            match (response.batch, response.complete) {
                (Some(batch), _) => return decode(&batch).map(Some),
                (None, Some(_)) => return Ok(None),
                (None, None) => {}
            }
        }
    }
}

fn decode(ArrowBatch { row_count, data }: &ArrowBatch) -> Result<Batch> {
    let damaged = |why: String| {
        Error::new(ErrorKind::Database, format_args!("Spark sent rows that cannot be read: {why}"))
    };
    let parts = StreamReader::try_new(&data[..], None).and_then(Iterator::collect);
    let (parts, mut batch): (Vec<RecordBatch>, _) =
        (parts.map_err(|error| damaged(error.to_string()))?, Batch::default());
    for part in &parts {
        batch.width = part.num_columns();
        batch.reserve_rows(part.num_rows());
        let columns = part.columns().iter().map(|column| ColumnReader::of(column)).collect_vec();
        for row in 0..part.num_rows() {
            columns.iter().for_each(|column| batch.push_cell(column.cell(row)));
        }
    }
    match usize::try_from(*row_count) == Ok(batch.rows()) {
        true => Ok(batch),
        false => Err(damaged(format!("{} came in place of {row_count}", batch.rows()))),
    }
}

fn plan(sql: &str, parameters: &[Value<'static>]) -> Result<Plan> {
    let arguments = parameters
        .iter()
        .map(|value| Ok::<_, Error>(Expression { literal: Some(argument(value)?) }))
        .try_collect()?;
    Ok(Plan {
        root: Some(Relation {
            common: Some(Empty {}),
            sql: Some(Sql { query: sql.into(), arguments }),
        }),
    })
}

fn argument(value: &Value<'_>) -> Result<Literal> {
    const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
    let mut literal = Literal::default();
    match value {
        Value::Null => {
            literal.null = Some(DataType { null: Some(Empty {}), ..DataType::default() })
        }
        Value::Bool(flag) => literal.boolean = Some(*flag),
        Value::Number(number) => match i64::try_from(number.mantissa()) {
            Ok(whole) if number.scale() == 0 => literal.long = Some(whole),
            _ => {
                let digits = number.mantissa().unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
                let (precision, scale) =
                    (Some(digits.max(number.scale()) as i32), Some(number.scale() as i32));
                literal.decimal =
                    Some(DecimalLiteral { value: number.to_string(), precision, scale });
            }
        },
        Value::Float(number) => literal.double = Some(*number),
        Value::Text(text) => literal.string = Some(text.to_string()),
        Value::Date(date) => {
            literal.days = Some((date.duration_since(EPOCH.date()).as_hours() / 24) as i32)
        }
        Value::DateTime(at) => {
            literal.microseconds = Some(at.duration_since(EPOCH).as_micros() as i64)
        }
        Value::Time(_) => {
            return Err(Error::usage("Spark takes no time of day as a value; bind it as text"));
        }
    }
    Ok(literal)
}

impl Spark {
    /// It waits for the server to hear of it, since the program may be about to end.
    fn interrupt(&self) -> Interrupt {
        let (runtime, client, running) =
            (self.runtime.handle().clone(), self.client.clone(), self.running.clone());
        Box::new(move || {
            let (client, operations, (done, wait)) =
                (client.clone(), running.lock().clone(), mpsc::channel());
            runtime.spawn(async move {
                for operation in operations {
                    client.interrupt(&operation).await;
                }
                client.close().await;
                done.send(())
            });
            wait.recv_timeout(2 * CLOSE_TIMEOUT).ok();
        })
    }

    fn forget(&mut self, operation: &str) {
        self.running.lock().remove(operation);
        self.runtime.block_on(self.client.release(operation));
    }

    fn stop(&mut self, operation: &str) {
        self.runtime.block_on(self.client.interrupt(operation));
        self.forget(operation);
    }

    fn describe_from(
        &self,
        name: String,
        from: String,
        parameters: &[Value<'static>],
    ) -> Result<Description> {
        let columns = self.runtime.block_on(
            self.client.columns(plan(&format!("SELECT * FROM {from} t0"), parameters)?),
        )?;
        Ok(Description {
            parameters: parameters.len(),
            ..describe::description(name, from, columns)
        })
    }

    fn describe_table(&self, name: &str) -> Result<Description> {
        self.describe_from(format!("table `{name}`"), describe::table_name(name), &[])
    }

    /// Those of the session's own schema.
    fn table_names(&mut self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        let mut batch = self.start(&Query { sql: "SHOW TABLES".into(), ..Query::default() })?;
        loop {
            names.extend(
                (0..batch.rows()).filter_map(|row| Some(batch.cell(row, 1).ok()?.to_string())),
            );
            let Some(cursor) = batch.rest else { return Ok(names) };
            batch = self.fetch(cursor)?;
        }
    }
}

impl Session for Spark {
    fn describe(&mut self, subject: &Subject) -> Result<Description> {
        match subject {
            Subject::Table(name) => self.describe_table(name).or_else(|error| {
                // The name may be spelled in another way, as `OrderLine` is for `order_line`.
                let Some(names) = (!name.contains('.')).then(|| self.table_names().ok()).flatten()
                else {
                    return Err(error);
                };
                match &names[find_table(name, &names, "Spark")?] {
                    found if found == name => Err(error),
                    found => self.describe_table(found),
                }
            }),
            Subject::Query(sql, values) => {
                let query = self.describe_from("the query".into(), subquery(sql), values)?;
                Ok(Description {
                    own_order: if has_order_by(sql) {
                        OwnOrder::Given
                    } else {
                        OwnOrder::Arbitrary
                    },
                    ..query
                })
            }
        }
    }

    fn start(&mut self, query: &Query) -> Result<Batch> {
        let (operation, plan) = (client::new_id(), plan(&query.sql, &query.parameters)?);
        self.running.lock().insert(operation.clone());
        let responses = self
            .runtime
            .block_on(self.client.execute(&operation, plan))
            .inspect_err(|_| self.stop(&operation))?;
        self.opened += 1;
        self.answers.insert(
            CursorId(self.opened),
            OpenAnswer { operation, responses, last_response: None },
        );
        self.fetch(CursorId(self.opened))
    }

    fn fetch(&mut self, cursor: CursorId) -> Result<Batch> {
        let mut answer =
            self.answers.remove(&cursor).ok_or_else(|| lost("the answer was closed"))?;
        match self
            .runtime
            .block_on(answer.next(&self.client))
            .inspect_err(|_| self.stop(&answer.operation))?
        {
            Some(mut batch) => {
                self.answers.insert(cursor, answer);
                batch.rest = Some(cursor);
                Ok(batch)
            }
            None => {
                self.forget(&answer.operation);
                Ok(Batch::default())
            }
        }
    }

    fn close(&mut self, cursor: CursorId) {
        if let Some(OpenAnswer { operation, .. }) = self.answers.remove(&cursor) {
            self.stop(&operation);
        }
    }
}

impl Drop for Spark {
    fn drop(&mut self) {
        self.answers
            .keys()
            .copied()
            .collect_vec()
            .into_iter()
            .for_each(|cursor| self.close(cursor));
        self.runtime.block_on(self.client.close());
    }
}

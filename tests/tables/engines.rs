//! An empty database on each engine, with the way to fill it.

#![allow(dead_code, reason = "each feature's tests use a part")]

use crate::common;
use std::sync::atomic::{AtomicU32, Ordering};

type Execute = Box<dyn Fn(&str)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgres,
    Spark,
    PostgresByOdbc,
    MariaDbByOdbc,
}

pub struct Store {
    pub engine: Engine,
    /// What `DataFile::new` takes.
    pub input: String,
    execute: Execute,
    ending: Option<String>,
}

impl Engine {
    pub const ALL: [Self; 5] =
        [Self::Sqlite, Self::Postgres, Self::Spark, Self::PostgresByOdbc, Self::MariaDbByOdbc];

    pub fn is_odbc(self) -> bool {
        matches!(self, Self::PostgresByOdbc | Self::MariaDbByOdbc)
    }

    /// `None` if it is not built in, or not set up.
    pub fn store(self) -> Option<Store> {
        let (input, execute, ending): (_, Execute, _) = match self {
            #[cfg(feature = "sqlite")]
            Self::Sqlite => {
                let folder = tempfile::tempdir().unwrap();
                let input = folder.path().join("shop.db").display().to_string();
                let execute = move |sql: &str| {
                    let connection =
                        report_core::rusqlite::Connection::open(folder.path().join("shop.db"))
                            .unwrap();
                    connection
                        .execute_batch(&format!("PRAGMA synchronous = OFF; {sql}"))
                        .expect(sql);
                };
                (input, Box::new(execute), None)
            }
            #[cfg(feature = "postgres")]
            Self::Postgres | Self::PostgresByOdbc
                if self == Self::Postgres || cfg!(feature = "odbc") =>
            {
                let database = crate::fixtures::Scratch::new("")?;
                let (port, name, password) =
                    (database.server.rsplit(':').next()?, &database.name, database.password());
                let input = match self {
                    Self::Postgres => database.url.clone(),
                    _ => format!(
                        "Driver={{PostgreSQL Unicode}};Server=127.0.0.1;Port={port};Database={name};Uid=postgres;Pwd={password}"
                    ),
                };
                let client = std::cell::RefCell::new((database.client(), database));
                (
                    input,
                    Box::new(move |sql| client.borrow_mut().0.batch_execute(sql).expect(sql)),
                    None,
                )
            }
            #[cfg(feature = "spark")]
            Self::Spark => {
                let (server, (name, number), folder) = (
                    variable("REPORT_TEST_SPARK", "spark")?,
                    new_name(),
                    tempfile::tempdir().unwrap(),
                );
                let session =
                    format!("00000000-0000-4000-8000-{:06x}{number:06x}", std::process::id());
                let input = format!("{server}/;user_id=test;session_id={session}");
                let execute = move |sql: &str| {
                    spark::execute(
                        &server,
                        &session,
                        &sql.replace("{folder}", &folder.path().display().to_string()),
                    );
                };
                execute(&format!("CREATE DATABASE {name} LOCATION '{{folder}}/tables'"));
                execute(&format!("USE DATABASE {name}"));
                (input, Box::new(execute), Some(format!("DROP DATABASE {name} CASCADE")))
            }
            #[cfg(feature = "odbc")]
            Self::MariaDbByOdbc => {
                let (server, (name, _)) = (variable("REPORT_TEST_MARIADB", "odbc")?, new_name());
                let connection = odbc_api::environment()
                    .unwrap()
                    .connect_with_connection_string(
                        &format!("{server};\0")[..=server.len()],
                        Default::default(),
                    )
                    .unwrap();
                let execute = move |sql: &str| drop(connection.execute(sql, (), None).expect(sql));
                execute(&format!("CREATE DATABASE {name}"));
                execute(&format!("USE {name}"));
                (
                    format!("odbc:{server};Database={name}"),
                    Box::new(execute),
                    Some(format!("DROP DATABASE {name}")),
                )
            }
            #[allow(unreachable_patterns, reason = "it is for the engines that are not built in")]
            _ => return None,
        };
        Some(Store { engine: self, input, execute, ending })
    }
}

/// One on each engine that is built in and set up.
pub fn stores() -> impl Iterator<Item = Store> {
    Engine::ALL.into_iter().filter_map(Engine::store)
}

fn variable(name: &str, script: &str) -> Option<String> {
    std::env::var(name)
        .ok()
        .or_else(|| common::skip(&format!("{name} is not set; source .ci/{script}")))
}

fn new_name() -> (String, u32) {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let number = COUNT.fetch_add(1, Ordering::Relaxed);
    (format!("test_{}_{number}", std::process::id()), number)
}

impl Store {
    /// In Spark, `{folder}` stands for one that goes with the store.
    pub fn execute(&self, sql: &str) {
        (self.execute)(sql);
    }

    /// Makes a table anew. `columns` are names with PostgreSQL's types, and a cell of `None` is null.
    pub fn table(&self, name: &str, columns: &[&str], rows: &[Vec<Option<&str>>]) {
        let columns: Vec<_> = columns.iter().map(|column| self.in_own_types(column)).collect();
        // Sail leaves the files of a table that is dropped.
        let place = || format!(" USING parquet LOCATION '{{folder}}/{}'", new_name().0);
        let format = if self.engine == Engine::Spark { place() } else { String::new() };
        self.execute(&format!("DROP TABLE IF EXISTS {name}"));
        self.execute(&format!("CREATE TABLE {name} ({}){format}", columns.join(", ")));
        // In two parts, which a cluster keeps in two files.
        for rows in rows.chunks(rows.len().div_ceil(2).max(1)) {
            let row = |cells: &Vec<Option<&str>>| {
                let cells =
                    cells.iter().zip(&columns).map(|(cell, column)| self.literal(*cell, column));
                format!("({})", cells.collect::<Vec<_>>().join(", "))
            };
            self.execute(&format!(
                "INSERT INTO {name} VALUES {}",
                rows.iter().map(row).collect::<Vec<_>>().join(", ")
            ));
        }
    }

    /// The same from lines of cells between commas, where an empty one is null.
    pub fn table_of_lines(&self, name: &str, columns: &[&str], lines: &str) {
        let cells = |line| {
            str::split(line, ',').map(|cell| Some(cell).filter(|cell| !cell.is_empty())).collect()
        };
        self.table(name, columns, &lines.lines().map(cells).collect::<Vec<_>>());
    }

    fn in_own_types(&self, column: &str) -> String {
        let changes: &[_] = match self.engine {
            Engine::Spark => &[
                (" text", " string"),
                (" timestamp", " timestamp_ntz"),
                (" float8", " double"),
                (" primary key", ""),
                (" numeric", " decimal"),
            ],
            Engine::MariaDbByOdbc => {
                &[(" text", " varchar(40)"), (" timestamp", " datetime(6)"), (" float8", " double")]
            }
            _ => &[],
        };
        changes.iter().fold(column.into(), |column: String, (from, to)| column.replace(from, to))
    }

    fn literal(&self, cell: Option<&str>, column: &str) -> String {
        let type_name = column.split_once(' ').map_or("", |(_, type_name)| type_name);
        match (self.engine, cell) {
            (Engine::Spark, None) => format!("CAST(NULL AS {type_name})"),
            (Engine::Spark, Some(text)) => {
                let bytes: String = text.bytes().map(|byte| format!("{byte:02X}")).collect();
                format!("CAST(CAST(X'{bytes}' AS STRING) AS {type_name})")
            }
            (_, None) => "NULL".into(),
            (Engine::MariaDbByOdbc, Some(text)) => {
                format!("'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
            }
            (_, Some(text)) => format!("'{}'", text.replace('\'', "''")),
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.ending.iter().filter(|_| !std::thread::panicking()).for_each(|sql| self.execute(sql));
    }
}

#[cfg(feature = "spark")]
mod spark {
    use prost::{Message, encoding::bytes};

    #[derive(Message)]
    struct Request {
        #[prost(string, tag = "1")]
        session: String,
        #[prost(bytes, tag = "2")]
        user: Vec<u8>,
        #[prost(bytes, tag = "3")]
        plan: Vec<u8>,
    }

    /// A message that holds the next as its field of the first number, and so on down to `text`.
    fn nested(numbers: &[u32], text: &str) -> Vec<u8> {
        numbers.iter().rev().fold(text.into(), |inner, number| {
            let mut outer = Vec::new();
            bytes::encode(*number, &inner, &mut outer);
            outer
        })
    }

    /// The library only reads, so the tests make their own call to write.
    pub fn execute(server: &str, session: &str, sql: &str) {
        let request = Request {
            session: session.into(),
            user: nested(&[1], "test"),
            plan: nested(&[1, 10, 1], sql),
        };
        let call = async {
            let endpoint =
                tonic::transport::Endpoint::from_shared(server.replace("sc:", "http:")).unwrap();
            let mut grpc = tonic::client::Grpc::new(endpoint.connect().await.unwrap());
            grpc.ready().await.unwrap();
            let path = "/spark.connect.SparkConnectService/ExecutePlan".parse().unwrap();
            let codec = tonic_prost::ProstCodec::<Request, ()>::default();
            let mut responses = grpc
                .server_streaming(tonic::Request::new(request), path, codec)
                .await?
                .into_inner();
            while responses.message().await?.is_some() {}
            Ok::<_, tonic::Status>(())
        };
        tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap()
            .block_on(call)
            .expect(sql);
    }
}

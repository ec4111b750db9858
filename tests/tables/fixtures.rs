//! Small folders and databases, made afresh for each test.

#![allow(dead_code, reason = "each feature's tests use a part")]

use report_core::{Error, prelude::*};
use std::path::PathBuf;
use tempfile::TempDir;

/// Every item of a source, or its first error.
pub fn all<K: ForEach<Error = Error>>(mut source: K) -> Result<Vec<K::Item>, Error> {
    std::iter::from_fn(|| source.next_item().transpose()).collect()
}

#[track_caller]
pub fn assert_says<T>(result: Result<T, Error>, parts: &[&str]) {
    let Err(error) = result else { panic!("expected an error that says {parts:?}") };
    assert_holds(&error.to_string(), parts);
}

#[track_caller]
pub fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "expected `{part}` in:\n{text}");
    }
}

/// A file, a folder or a database, which goes when this is dropped.
pub struct Place {
    pub path: PathBuf,
    _folder: Option<TempDir>,
    #[cfg(feature = "postgres")]
    _database: Option<Scratch>,
}

impl Place {
    fn within(folder: TempDir, name: &str) -> Self {
        Self {
            path: folder.path().join(name),
            _folder: Some(folder),
            #[cfg(feature = "postgres")]
            _database: None,
        }
    }
}

pub fn folder(files: &[(&str, &str)]) -> Place {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    Place::within(folder, "")
}

#[cfg(feature = "sqlite")]
pub fn sqlite(script: &str) -> Place {
    // The ending says nothing, so the content must.
    let place = Place::within(tempfile::tempdir().unwrap(), "shop.dat");
    let connection = report_core::rusqlite::Connection::open(&place.path).unwrap();
    connection
        .execute_batch(&format!("PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; {script}"))
        .unwrap();
    place
}

/// A table as its name, its columns in SQL, and its rows as CSV with no quoting.
pub type Sheet<'a> = (&'a str, &'a str, &'a str);

/// The same tables in a folder, and in each database that is built in and set up.
pub fn everywhere(tables: &[Sheet<'_>]) -> Vec<Place> {
    let files = tables.iter().map(|(name, columns, rows)| {
        let header: Vec<_> = columns.split(", ").filter_map(|c| c.split(' ').next()).collect();
        (format!("{name}.csv"), format!("{}\n{rows}\n", header.join(",")))
    });
    let files: Vec<_> = files.collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (&name[..], &text[..])).collect();
    let places = [
        Some(folder(&files)),
        #[cfg(feature = "sqlite")]
        Some(sqlite(&script(tables))),
        #[cfg(feature = "postgres")]
        Scratch::new(&script(tables)).map(|database| Place {
            path: database.url.clone().into(),
            _folder: None,
            _database: Some(database),
        }),
    ];
    places.into_iter().flatten().collect()
}

pub fn script(tables: &[Sheet<'_>]) -> String {
    let mut script = String::new();
    for (name, columns, rows) in tables {
        let quoted = |cell: &str| if cell.is_empty() { "NULL".into() } else { format!("'{cell}'") };
        let row = |line: &str| line.split(',').map(quoted).collect::<Vec<_>>().join(", ");
        let values = rows.lines().map(row).collect::<Vec<_>>().join("), (");
        script +=
            &format!("CREATE TABLE {name} ({columns}); INSERT INTO {name} VALUES ({values});");
    }
    script
}

#[cfg(feature = "postgres")]
pub use scratch::Scratch;

#[cfg(feature = "postgres")]
mod scratch {
    use crate::common;
    use report_core::postgres::{Client, NoTls};
    use std::sync::atomic::{AtomicU32, Ordering};

    /// A database of its own on one of the servers that `.ci/postgres` starts.
    pub struct Scratch {
        pub server: String,
        pub name: String,
        pub url: String,
    }

    impl Scratch {
        pub fn new(script: &str) -> Option<Self> {
            Self::on("REPORT_TEST_POSTGRES", script)
        }

        pub fn on(variable: &str, script: &str) -> Option<Self> {
            static COUNT: AtomicU32 = AtomicU32::new(0);
            let Ok(server) = std::env::var(variable) else {
                return common::skip(&format!("{variable} is not set; source .ci/postgres"));
            };
            let number = COUNT.fetch_add(1, Ordering::Relaxed);
            let name = format!("test_{}_{number}", std::process::id());
            let scratch = Self { url: format!("{server}/{name}"), server, name };
            scratch.administer(&format!("CREATE DATABASE {}", scratch.name));
            scratch.client().batch_execute(script).unwrap();
            Some(scratch)
        }

        pub fn client(&self) -> Client {
            Client::connect(&self.url, NoTls).unwrap()
        }

        pub fn password(&self) -> &str {
            self.server.split([':', '@']).nth(2).unwrap()
        }

        fn administer(&self, sql: &str) {
            let mut client = Client::connect(&format!("{}/postgres", self.server), NoTls).unwrap();
            client.batch_execute(sql).unwrap();
        }
    }

    impl Drop for Scratch {
        fn drop(&mut self) {
            self.administer(&format!("DROP DATABASE {} WITH (FORCE)", self.name));
        }
    }
}

#[derive(Record, Clone, Debug, PartialEq)]
#[record(table = "customers")]
pub struct Customer {
    pub code: String,
    pub country: String,
}

#[derive(Record, Clone, Debug, PartialEq)]
#[record(table = "orders")]
pub struct Order {
    pub order_id: u32,
    pub buyer: Option<String>,
    #[record(relate(buyer = code))]
    pub customer: Option<Customer>,
}

#[derive(Record, Clone, Debug, PartialEq)]
#[record(table = "lines")]
pub struct Line {
    pub order_id: u32,
    pub amount: Decimal,
    #[record(relate = order_id)]
    pub order: Order,
}

pub const CUSTOMERS: Sheet<'_> =
    ("customers", "code text primary key, country text", "ADA,UK\nBO,Sweden\nbo,Norway");
pub const ORDERS: Sheet<'_> =
    ("orders", "order_id integer primary key, buyer text", "10,BO\n20,ADA\n30,\n40,GONE\n50,bo");
pub const LINES: Sheet<'_> =
    ("lines", "order_id integer, amount numeric", "20,1.25\n10,2\n30,4\n20,8\n40,16\n50,32");

pub fn shop() -> Vec<Place> {
    everywhere(&[CUSTOMERS, ORDERS, LINES])
}

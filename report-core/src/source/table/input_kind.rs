//! Telling whether a name stands for a file, a folder or a database.

use crate::{
    error::{Error, Result},
    plain_file::is_sqlite,
    source::{
        Request,
        file::{Location, overwrite_guard::check_not_written},
        sql::{self, Worker},
    },
};
use std::path::PathBuf;

pub(super) enum InputKind {
    File,
    Folder(PathBuf),
    Database(Worker),
}

impl InputKind {
    pub fn open(location: &Location, request: &Request<'_>) -> Result<Self> {
        check_not_written(location)?;
        let Location::Path(path) = location else { return Ok(Self::File) };
        let name = path.to_string_lossy();
        let is_scheme =
            |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || "+:".contains(c));
        match name.split_once("://") {
            Some(("postgres" | "postgresql", _)) => {
                open_postgres(&name, request).map(Self::Database)
            }
            Some(("sc", _)) => open_spark(&name, request).map(Self::Database),
            _ if path.is_dir() => Ok(Self::Folder(path.clone())),
            _ if is_sqlite(path) => open_sqlite(path, request).map(Self::Database),
            _ if path.exists() => Ok(Self::File),
            _ if let Some(text) = connection_string(&name) => {
                open_odbc(text, request).map(Self::Database)
            }
            // The error for a missing file would show the name, with any password in it.
            Some((scheme, _)) if scheme.len() > 1 && is_scheme(scheme) => Err(unknown_address()),
            _ if may_hold_a_secret(&name) => Err(unknown_address()),
            _ => Ok(Self::File),
        }
    }
}

/// One that names its driver or data source needs no `odbc:` before it.
fn connection_string(name: &str) -> Option<&str> {
    let is_source = |key: &str| {
        ["driver", "dsn", "filedsn"].iter().any(|known| key.trim().eq_ignore_ascii_case(known))
    };
    let names_source =
        name.split(';').filter_map(|part| part.split_once('=')).any(|(key, _)| is_source(key));
    name.strip_prefix("odbc:").or(names_source.then_some(name))
}

fn may_hold_a_secret(name: &str) -> bool {
    let name = name.to_lowercase().replace(' ', "");
    name.starts_with("postgres:")
        || ["password=", "pwd=", "token="].iter().any(|key| name.contains(key))
}

fn unknown_address() -> Error {
    Error::usage(
        "the input is neither a path nor a URL of the form postgres://user@host/database or \
         sc://host:port, nor an ODBC connection string with a `DSN` or a `Driver`",
    )
}

#[cfg(feature = "sqlite")]
use sql::sqlite::open as open_sqlite;

#[cfg(not(feature = "sqlite"))]
fn open_sqlite(path: &std::path::Path, _: &Request<'_>) -> Result<sql::Worker> {
    Err(not_built(format_args!("{} is an SQLite database", path.display()), "sqlite"))
}

macro_rules! openers {
    ($($open:ident: $module:ident, $feature:literal, $what:literal;)+) => {$(
        #[cfg(feature = $feature)]
        use sql::$module::open as $open;

        #[cfg(not(feature = $feature))]
        fn $open(_: &str, _: &Request<'_>) -> Result<sql::Worker> {
            Err(not_built(format_args!("the input is {}", $what), $feature))
        }
    )+};
}

openers! {
    open_postgres: postgres, "postgres", "a PostgreSQL database";
    open_spark: spark, "spark", "a Spark server";
    open_odbc: odbc, "odbc", "an ODBC connection string";
}

#[cfg(not(all(feature = "sqlite", feature = "postgres", feature = "spark", feature = "odbc")))]
fn not_built(fact: std::fmt::Arguments<'_>, feature: &str) -> Error {
    let message = format!("{fact}; to read it, build with report-core's `{feature}` feature");
    Error::usage(message)
}

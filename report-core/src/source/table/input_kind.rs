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
            _ if path.is_dir() => Ok(Self::Folder(path.clone())),
            _ if is_sqlite(path) => open_sqlite(path, request).map(Self::Database),
            _ if path.exists() => Ok(Self::File),
            // The error for a missing file would show the name, with any password in it.
            Some((scheme, _)) if scheme.len() > 1 && is_scheme(scheme) => Err(unknown_address()),
            _ if name.contains("password=") || name.starts_with("postgres:") => {
                Err(unknown_address())
            }
            _ => Ok(Self::File),
        }
    }
}

fn unknown_address() -> Error {
    let message = "the input is neither a path nor a URL of the form postgres://user@host/database";
    Error::usage(message)
}

#[cfg(feature = "sqlite")]
use sql::sqlite::open as open_sqlite;

#[cfg(not(feature = "sqlite"))]
fn open_sqlite(path: &std::path::Path, _: &Request<'_>) -> Result<sql::Worker> {
    Err(not_built(format_args!("{} is an SQLite database", path.display()), "sqlite"))
}

#[cfg(feature = "postgres")]
use sql::postgres::open as open_postgres;

#[cfg(not(feature = "postgres"))]
fn open_postgres(_: &str, _: &Request<'_>) -> Result<sql::Worker> {
    Err(not_built(format_args!("the input is a PostgreSQL database"), "postgres"))
}

#[cfg(not(all(feature = "sqlite", feature = "postgres")))]
fn not_built(fact: std::fmt::Arguments<'_>, feature: &str) -> Error {
    let message = format!("{fact}; to read it, build with report-core's `{feature}` feature");
    Error::usage(message)
}

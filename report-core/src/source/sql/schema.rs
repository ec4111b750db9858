//! What a database says of a table, a view or a query.

use super::Dialect;
use crate::{
    error::{Error, ErrorKind, Result},
    record::binding::{folded, nearest},
};
use itertools::Itertools;

pub(crate) struct Description {
    pub dialect: Dialect,
    /// For messages.
    pub name: String,
    /// What follows `FROM`.
    pub from: String,
    pub columns: Vec<SqlColumn>,
    pub own_order: OwnOrder,
    /// The column, as SQL names it, that holds a whole number that identifies each row.
    pub row_id: Option<String>,
    /// Sets of columns, by place, whose values no two rows share.
    pub unique: Vec<Vec<usize>>,
    /// The values that a query takes.
    pub parameters: usize,
}

/// The order in which a source has its rows, which decides ties.
pub(crate) enum OwnOrder {
    /// By these columns, as SQL names them.
    By(Vec<String>),
    /// As a view or query gives them. A join or an `ORDER BY` around it would lose that.
    Given,
    /// It has none.
    Arbitrary,
}

pub(crate) struct SqlColumn {
    pub name: String,
    pub storage: Storage,
    /// What follows the name to turn the column into its `storage`, such as `::text`.
    pub cast: &'static str,
    pub not_null: bool,
    /// Whether the database can be expected to find one value without reading every row.
    pub indexed: bool,
    /// Whether the session's user may read it.
    pub is_granted: bool,
    pub collation: Collation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// SQLite's: any row may hold any kind of value.
    Dynamic(Affinity),
    Integer(Width),
    Numeric,
    Double,
    Text,
    /// Text, by a cast from `char(n)`.
    Padded,
    /// Text, by a cast from `uuid`.
    Uuid,
    Bool,
    Date,
    Time,
    DateTime,
    /// A date and time, by a cast from `timestamptz`.
    Zoned,
    /// Read, but never compared by the database.
    Opaque,
}

/// One of PostgreSQL's types of whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Int2,
    Int4,
    Int8,
}

impl Width {
    pub fn type_name(self) -> &'static str {
        match self {
            Self::Int2 => "int2",
            Self::Int4 => "int4",
            Self::Int8 => "int8",
        }
    }

    pub fn holds(self, number: i64) -> bool {
        match self {
            Self::Int2 => i16::try_from(number).is_ok(),
            Self::Int4 => i32::try_from(number).is_ok(),
            Self::Int8 => true,
        }
    }
}

/// What SQLite turns a value into when it stores it in a column, or compares it with one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Affinity {
    Text,
    /// It leaves values as they are.
    None,
    /// It may turn text into a number.
    Numeric,
}

/// What follows a text column's name to make it compare in each way.
#[derive(Clone, Copy)]
pub(crate) struct Collation {
    /// Equal strings are equal, and perhaps others too. It suits the column's index.
    pub loose: &'static str,
    /// Only equal strings are equal.
    pub exact: &'static str,
    /// As Rust orders strings. `None` where the database's encoding rules that out.
    pub ordered: Option<&'static str>,
}

pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A query in a form that can follow `FROM`. The line end closes any comment.
pub(super) fn subquery(sql: &str) -> String {
    format!("({}\n)", sql.trim_end_matches(|c: char| c == ';' || c.is_whitespace()))
}

/// The place among `tables` of the one that `name` means. The first exact spelling wins.
pub(crate) fn find_table(name: &str, tables: &[impl AsRef<str>], place: &str) -> Result<usize> {
    let names = || tables.iter().map(AsRef::as_ref);
    if let Some(exact) = names().position(|table| table == name) {
        return Ok(exact);
    }
    let key = folded(name);
    let alike = names().enumerate().filter(|(_, table)| folded(table) == key);
    let message = match alike.unique_by(|(_, table)| *table).collect_vec()[..] {
        [(only, _)] => return Ok(only),
        [(_, one), (_, other), ..] => {
            format!("{place} has both `{one}` and `{other}`; spell `{name}` exactly as one of them")
        }
        [] => {
            let hint = match nearest(name, names()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if tables.is_empty() => "it has none.".into(),
                None => format!("it has `{}`.", names().take(40).join("`, `")),
            };
            format!(
                "{place} has no table `{name}`; {hint} A record names its table with \
                 `#[record(table = \"...\")]`, and `--table` or `.table(...)` picks another"
            )
        }
    };
    Err(Error::new(ErrorKind::Input, message))
}

//! What a database says of a table, a view or a query.

use super::Dialect;
use crate::{
    error::{Error, ErrorKind, Result},
    record::{
        FieldInfo, Foreign,
        binding::{NoSuchTable, folded, nearest},
    },
};
use itertools::Itertools;
use std::ops::RangeInclusive;

pub(crate) struct Description {
    pub dialect: &'static dyn Dialect,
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
    /// A query that must run as it is written, with nothing around it.
    pub verbatim: Option<String>,
    /// Tables that hold its rows between them, where each adds up its own only if it is named.
    pub shards: Vec<String>,
    /// Whether it is stored by columns, with their least and greatest values. A search for odd cells
    /// then reads next to nothing.
    pub has_statistics: bool,
}

impl Description {
    /// Of rows about which no more is known.
    pub(super) fn new(dialect: &'static dyn Dialect, name: String, from: String) -> Self {
        Self {
            dialect,
            name,
            from,
            columns: Vec::new(),
            own_order: OwnOrder::Given,
            row_id: None,
            unique: Vec::new(),
            parameters: 0,
            verbatim: None,
            shards: Vec::new(),
            has_statistics: false,
        }
    }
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
    /// The name as SQL spells it.
    pub quoted: String,
    pub storage: Storage,
    pub cast: Cast,
    /// For a column of instants, what gives them in UTC and not in the session's zone.
    pub cast_to_utc: Option<Cast>,
    pub not_null: bool,
    /// Whether the database can be expected to find one value without reading every row.
    pub indexed: bool,
    /// Whether the session's user may read it.
    pub is_granted: bool,
    pub collation: Collation,
}

impl SqlColumn {
    /// Its value, in the table with this alias.
    pub fn read(&self, alias: &str) -> String {
        format!("{}{alias}.{}{}", self.cast.0, self.quoted, self.cast.1)
    }

    /// The same, as this field needs it.
    pub fn read_for(&self, alias: &str, field: &FieldInfo) -> String {
        match self.cast_to_utc.filter(|_| field.foreign == Some(Foreign::Instant)) {
            Some(Cast(before, after)) => format!("{before}{alias}.{}{after}", self.quoted),
            None => self.read(alias),
        }
    }
}

/// What stands before and after a column's name to turn it into its storage.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cast(pub &'static str, pub &'static str);

/// What a column of decimals is declared to hold. Each value has just so many places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digits {
    pub all: u32,
    pub places: u32,
}

impl Digits {
    /// `None` for a declaration whose point lies outside its digits.
    pub fn new(all: impl TryInto<u32>, places: impl TryInto<u32>) -> Option<Self> {
        let (all, places) = (all.try_into().ok()?, places.try_into().ok()?);
        (all > 0 && places <= all).then_some(Self { all, places })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// SQLite's: any row may hold any kind of value.
    Dynamic(Affinity),
    Integer(Width),
    Numeric(Option<Digits>),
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
    /// A date and time that may be in a zone, or be rounded when it is compared.
    Moment,
    /// Read, but never compared by the database.
    Opaque,
}

impl Storage {
    /// That of the field which suits it. Floats in business data are mostly money.
    #[cfg(feature = "cli")]
    pub fn kind(self) -> Option<crate::value::Kind> {
        use crate::value::Kind;
        Some(match self {
            Self::Dynamic(_) | Self::Opaque => return None,
            Self::Integer(_) => Kind::Integer,
            Self::Numeric(_) | Self::Double => Kind::Decimal,
            Self::Text | Self::Padded | Self::Uuid => Kind::Text,
            Self::Bool => Kind::Bool,
            Self::Date => Kind::Date,
            Self::Time => Kind::Time,
            Self::DateTime | Self::Zoned | Self::Moment => Kind::DateTime,
        })
    }
}

/// A type of whole number, by PostgreSQL's name.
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

    pub fn range(self) -> RangeInclusive<i64> {
        match self {
            Self::Int2 => i16::MIN.into()..=i16::MAX.into(),
            Self::Int4 => i32::MIN.into()..=i32::MAX.into(),
            Self::Int8 => i64::MIN..=i64::MAX,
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

/// What follows a text column's name to make it compare in each way. `None` where nothing does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Collation {
    /// Equal strings are equal, and perhaps others too. It suits the column's index.
    pub loose: Option<&'static str>,
    /// Only equal strings are equal.
    pub exact: Option<&'static str>,
    /// As Rust orders strings.
    pub ordered: Option<&'static str>,
}

pub(super) fn quoted(name: &str) -> String {
    quoted_by('"', name)
}

pub(super) fn quoted_by(mark: char, name: &str) -> String {
    format!("{mark}{}{mark}", name.replace(mark, &format!("{mark}{mark}")))
}

/// A query in a form that can follow `FROM`. The line end closes any comment.
pub(super) fn subquery(sql: &str) -> String {
    format!("({}\n)", sql.trim_end_matches(|c: char| c == ';' || c.is_whitespace()))
}

/// Whether a query may give its rows in an order of its own.
pub(super) fn has_order_by(sql: &str) -> bool {
    let words =
        sql.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let is_one_of =
        |word: &str, known: &[&str]| known.iter().any(|known| word.eq_ignore_ascii_case(known));
    words.tuple_windows().any(|(first, second)| {
        is_one_of(first, &["order", "sort", "cluster"]) && is_one_of(second, &["by"])
    })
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
            let message = format!(
                "{place} has no table `{name}`; {hint} A record names its table with \
                 `#[record(table = \"...\")]`, and `--table` or `.table(...)` picks another"
            );
            let cause = NoSuchTable { name: name.into(), hint };
            return Err(Error::new(ErrorKind::Input, message).caused_by(cause));
        }
    };
    Err(Error::new(ErrorKind::Input, message))
}

//! Matching a table's columns to a record's fields.

use super::FieldInfo;
use crate::error::{Error, ErrorKind, Result};
use itertools::Itertools;
use std::fmt;

/// The form in which names are compared: `Unit Price`, `unitPrice` and `unit_price` are one.
pub(crate) fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The one of `known` that `name` may be a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = folded(name);
    let scored = known.into_iter().filter(|other| other.len() <= 256).map(|other| {
        let likeness = strsim::jaro_winkler(&name, &folded(other));
        (likeness, other)
    });
    scored.filter(|(likeness, _)| *likeness >= 0.8).max_by(|a, b| a.0.total_cmp(&b.0)).map(|n| n.1)
}

/// What a name has besides words and the gaps between them.
fn signs(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !c.is_alphanumeric() && !c.is_whitespace() && !matches!(c, '_' | '-'))
}

/// Keeps only the better columns, if there are any.
fn prefer(found: &mut Vec<usize>, is_better: impl Fn(&usize) -> bool) {
    if found.iter().any(&is_better) {
        found.retain(is_better);
    }
}

/// The column of each field, or `None` where a default stands in for a missing one.
///
/// `Amount` wins over `Amount %`. Of `amount` and `Amount`, only a renamed field takes the one that
/// it spells. The error lists every missing column.
pub(crate) fn bind(fields: &[FieldInfo], columns: &[String]) -> Result<Vec<Option<usize>>> {
    let keys: Vec<String> = columns.iter().map(|column| folded(column)).collect();
    let mut bound = Vec::with_capacity(fields.len());
    for field in fields {
        let mut found = columns.iter().positions(|column| column == field.column).collect_vec();
        let key = folded(field.column);
        if (found.is_empty() || field.column == field.name) && !key.is_empty() {
            let is_taken = |at: &usize| {
                let name = columns[*at].as_str();
                name != field.column && fields.iter().any(|other| other.column == name)
            };
            found = keys.iter().positions(|other| *other == key).collect();
            prefer(&mut found, |at| signs(&columns[*at]).eq(signs(field.column)));
            prefer(&mut found, |at| !is_taken(at));
        }
        if let [first, second, ..] = found[..] {
            let advice = match columns[first] == columns[second] {
                true => String::new(),
                false => format!(
                    ", as `{:.60}` and `{:.60}`; rename one, or choose with `#[record(rename = ...)]`",
                    columns[first], columns[second]
                ),
            };
            let (name, first, second) = (field.column, first + 1, second + 1);
            let message = format!("columns {first} and {second} are both named `{name}`{advice}");
            return Err(Error::new(ErrorKind::Input, message));
        }
        bound.push(found.first().copied());
    }
    let unused = || {
        let is_free = |at: &usize| !bound.contains(&Some(*at));
        (0..columns.len()).filter(is_free).map(|at| columns[at].as_str())
    };
    let missing = (fields.iter().zip(&bound))
        .filter(|(field, column)| column.is_none() && !field.has_default)
        .map(|(field, _)| match nearest(field.column, unused()) {
            Some(near) => format!("`{}` (did you mean `{near}`?)", field.column),
            None => format!("`{}`", field.column),
        })
        .collect_vec();
    if missing.is_empty() {
        return Ok(bound);
    }
    let shown = columns.iter().take(40).map(|column| format!("`{column:.60}`")).join(", ");
    let more = if columns.len() > 40 { " and more" } else { "" };
    let plural = if missing.len() > 1 { "s" } else { "" };
    let message =
        format!("missing column{plural} {}; the columns are {shown}{more}", missing.join(", "));
    Err(Error::new(ErrorKind::Input, message).caused_by(FoundColumns(columns.into())))
}

/// The cause of an error for missing columns: the names of those that are there.
#[derive(Debug)]
pub(crate) struct FoundColumns(pub Vec<String>);

impl fmt::Display for FoundColumns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the columns are `{}`", self.0.join("`, `"))
    }
}

impl std::error::Error for FoundColumns {}

/// The cause of an error for a table that is not there.
#[derive(Debug)]
pub(crate) struct NoSuchTable {
    pub name: String,
    /// A sentence on the tables that exist.
    pub hint: String,
}

impl fmt::Display for NoSuchTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no table `{}`; {}", self.name, self.hint)
    }
}

impl std::error::Error for NoSuchTable {}

/// No column has this name, so asking for it is the way to learn a table's columns.
pub(crate) const NO_COLUMN: &str = "\0";

/// Whether the fields only ask which columns there are, so that any table fits them.
#[allow(dead_code, reason = "only some formats hold several tables")]
pub(crate) fn asks_for_columns(fields: &[FieldInfo]) -> bool {
    fields.iter().any(|field| field.column == NO_COLUMN)
}

//! What Spark says of a table, a view or a query.

use super::{
    dialect::SparkDialect,
    protocol::{Column, DataType},
};
use crate::source::sql::schema::{
    Cast, Collation, Description, Digits, OwnOrder, SqlColumn, Storage, Width, quoted_by,
};
use itertools::Itertools;

const BINARY: &str = " COLLATE UTF8_BINARY";

pub(super) fn quoted(name: &str) -> String {
    quoted_by('`', name)
}

/// A name such as `shop.orders`, or ``delta.`/data/orders` ``, with each part quoted.
pub(super) fn table_name(name: &str) -> String {
    let mut is_quoted = false;
    let parts = name.split(|c| {
        is_quoted ^= c == '`';
        c == '.' && !is_quoted
    });
    let bare = |part: &str| {
        part.strip_prefix('`')
            .and_then(|part| part.strip_suffix('`'))
            .map_or(part.into(), |part| part.replace("``", "`"))
    };
    parts.map(|part| quoted(&bare(part))).join(".")
}

/// A table's rows have no order of their own.
pub(super) fn description(name: String, from: String, columns: Vec<Column>) -> Description {
    let columns = columns.into_iter().map(column).collect();
    let is_path_of = |format: &&str| {
        let path =
            from.to_ascii_lowercase().strip_prefix(&format!("`{format}`.")).map(String::from);
        path.is_some_and(|path| path.contains('/'))
    };
    Description {
        columns,
        has_statistics: ["parquet", "delta", "iceberg"].iter().any(is_path_of),
        own_order: OwnOrder::Arbitrary,
        ..Description::new(&SparkDialect, name, from)
    }
}

fn column(Column { name, data_type, nullable, metadata }: Column) -> SqlColumn {
    let data_type = data_type.unwrap_or_default();
    let is_collated = data_type
        .string
        .as_ref()
        .is_some_and(|text| !["", "UTF8_BINARY"].contains(&&text.collation[..]));
    let is_padded = data_type.padded.is_some() || metadata.contains("\"char(");
    let (storage, cast) =
        if is_padded { (Storage::Text, Cast("rtrim(", ")")) } else { storage(&data_type) };
    let exact = Some(if is_collated { BINARY } else { "" });
    SqlColumn {
        quoted: quoted(&name),
        name,
        storage,
        cast,
        cast_to_utc: data_type.timestamp.map(|_| Cast::default()),
        not_null: !nullable,
        // A query takes too long to make one for each parent.
        indexed: false,
        is_granted: true,
        collation: Collation { loose: Some(""), exact, ordered: exact },
    }
}

fn storage(data_type: &DataType) -> (Storage, Cast) {
    let storage = match data_type {
        DataType { boolean: Some(_), .. } => Storage::Bool,
        // Each is taken as the next wider, since Sail gives an unsigned type the signed one's name.
        DataType { byte: Some(_), .. } => Storage::Integer(Width::Int2),
        DataType { short: Some(_), .. } => Storage::Integer(Width::Int4),
        DataType { integer: Some(_), .. } | DataType { long: Some(_), .. } => {
            Storage::Integer(Width::Int8)
        }
        DataType { double: Some(_), .. } => Storage::Double,
        DataType { decimal: Some(digits), .. } => {
            Storage::Numeric(Digits::new(digits.precision.unwrap_or(10), digits.scale.unwrap_or(0)))
        }
        DataType { string: Some(_), .. } => Storage::Text,
        DataType { date: Some(_), .. } => Storage::Date,
        DataType { timestamp_ntz: Some(_), .. } => Storage::DateTime,
        // What the session's clock showed.
        DataType { timestamp: Some(_), .. } => {
            return (Storage::DateTime, Cast("CAST(", " AS TIMESTAMP_NTZ)"));
        }
        DataType { binary: Some(_), .. } | DataType { float: Some(_), .. } => Storage::Opaque,
        _ => return (Storage::Text, Cast("CAST(", " AS STRING)")),
    };
    (storage, Cast::default())
}

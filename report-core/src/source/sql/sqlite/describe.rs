//! What SQLite's catalog says of a table, a view or a query.

use super::{dialect::SqliteDialect, failure};
use crate::{
    error::Result,
    source::sql::schema::{
        Affinity, Cast, Collation, Description, OwnOrder, SqlColumn, Storage, find_table, quoted,
        subquery,
    },
};
use itertools::Itertools;
use rusqlite::{Connection, Params, Row};

const BINARY: &str = " COLLATE BINARY";

struct Listed {
    schema: String,
    name: String,
    is_stored: bool,
    has_rowid: bool,
}

fn all<T>(
    connection: &Connection,
    sql: &str,
    parameters: impl Params,
    read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
) -> rusqlite::Result<Vec<T>> {
    connection.prepare(sql)?.query_map(parameters, read)?.collect()
}

pub(super) fn table(connection: &Connection, name: &str) -> Result<Description> {
    // In the order in which SQLite itself looks a name up.
    let sql = "SELECT schema, name, type = 'table', NOT wr FROM pragma_table_list \
               WHERE name NOT LIKE 'sqlite\\_%' ESCAPE '\\' \
               ORDER BY schema != 'temp', schema != 'main', name";
    let listed = all(connection, sql, [], |row| {
        let (schema, name, is_stored, has_rowid) = row.try_into()?;
        Ok(Listed { schema, name, is_stored, has_rowid })
    });
    let listed = listed.map_err(failure)?;
    let names = listed.iter().map(|table| &table.name).collect_vec();
    let found = match listed.iter().position(|t| format!("{}.{}", t.schema, t.name) == name) {
        Some(qualified) => qualified,
        None => find_table(name, &names, "the database")?,
    };
    listed_table(connection, &listed[found]).map_err(failure)
}

fn listed_table(connection: &Connection, table: &Listed) -> rusqlite::Result<Description> {
    let from = format!("{}.{}", quoted(&table.schema), quoted(&table.name));
    let mut description = Description::new(&SqliteDialect, format!("table `{}`", table.name), from);
    let (is_utf8, names) = (is_utf8(connection)?, [&table.name, &table.schema]);
    let sql = "SELECT name, type, \"notnull\", pk FROM pragma_table_xinfo(?, ?) WHERE hidden != 1";
    let declared: Vec<(String, String, bool, u32)> = all(connection, sql, names, |r| r.try_into())?;
    for (name, type_name, not_null, _) in &declared {
        // A view's column that has no declared type may still have an affinity.
        let type_name = Some(&type_name[..]).filter(|name| table.is_stored || !name.is_empty());
        let not_null = *not_null && table.is_stored;
        description.columns.push(SqlColumn { not_null, ..column(name, type_name, is_utf8) });
    }
    if !table.is_stored {
        return Ok(description);
    }

    let sql = "SELECT list.name, list.\"unique\", list.origin = 'pk', part.cid, part.coll \
               FROM pragma_index_list(?1, ?2) AS list, pragma_index_xinfo(list.name, ?2) AS part \
               WHERE part.key AND NOT list.partial ORDER BY list.name, part.seqno";
    let parts: Vec<(String, bool, bool, i64, String)> =
        all(connection, sql, names, |row| row.try_into())?;
    for index in parts.chunk_by(|one, next| one.0 == next.0) {
        let place = |cid: i64| usize::try_from(cid).ok();
        let (_, is_unique, _, first, collation) = &index[0];
        if let Some(column) = place(*first).and_then(|at| description.columns.get_mut(at)) {
            if collation.eq_ignore_ascii_case("binary") {
                (column.indexed, column.collation.loose) = (true, Some(BINARY));
            } else if collation.eq_ignore_ascii_case("nocase") && !column.indexed {
                (column.indexed, column.collation.loose) = (true, Some(" COLLATE NOCASE"));
            }
        }
        let places: Option<Vec<_>> = index.iter().map(|part| place(part.3)).collect();
        description.unique.extend(places.filter(|_| *is_unique));
    }

    let key = declared.iter().positions(|column| column.3 > 0);
    let key = key.sorted_by_key(|at| declared[*at].3).collect_vec();
    let key_names = key.iter().map(|at| quoted(&declared[*at].0)).collect_vec();
    if !table.has_rowid {
        let is_whole = matches!(key[..], [only] if declared[only].1.to_uppercase().contains("INT"));
        description.row_id = key_names.first().filter(|_| is_whole).cloned();
        description.own_order = OwnOrder::By(key_names);
        return Ok(description);
    }
    // A primary key that has no index is the rowid under another name.
    if let ([only], false) = (&key[..], parts.iter().any(|part| part.2)) {
        let column = &mut description.columns[*only];
        (column.indexed, column.not_null) = (true, true);
        description.unique.push(vec![*only]);
        description.row_id = key_names.first().cloned();
    } else {
        let is_free = |name: &&str| !declared.iter().any(|c| c.0.eq_ignore_ascii_case(name));
        description.row_id = ["rowid", "_rowid_", "oid"].into_iter().find(is_free).map(Into::into);
    }
    if let Some(row_id) = &description.row_id {
        description.own_order = OwnOrder::By(vec![row_id.clone()]);
    }
    Ok(description)
}

pub(super) fn query(connection: &Connection, sql: &str) -> rusqlite::Result<Description> {
    let mut description = Description::new(&SqliteDialect, "the query".into(), subquery(sql));
    // Only a SELECT passes this, and merely preparing some other statements has an effect.
    connection.prepare(&format!("SELECT * FROM {}", description.from))?;
    let (statement, is_utf8) = (connection.prepare(sql)?, is_utf8(connection)?);
    let columns = statement.columns().map(|found| column(found.name(), found.decl_type(), is_utf8));
    description.columns = columns.collect();
    description.parameters = statement.parameter_count();
    Ok(description)
}

/// The bytes of UTF-16 do not sort as the characters do.
fn is_utf8(connection: &Connection) -> rusqlite::Result<bool> {
    connection.query_row("SELECT encoding = 'UTF-8' FROM pragma_encoding", [], |row| row.get(0))
}

fn column(name: &str, type_name: Option<&str>, is_utf8: bool) -> SqlColumn {
    let affinity = match type_name.map(str::to_uppercase) {
        Some(name) if name.contains("INT") => Affinity::Numeric,
        Some(name) if ["CHAR", "CLOB", "TEXT"].iter().any(|part| name.contains(part)) => {
            Affinity::Text
        }
        Some(name) if name.is_empty() || name.contains("BLOB") => Affinity::None,
        _ => Affinity::Numeric,
    };
    SqlColumn {
        name: name.into(),
        quoted: quoted(name),
        storage: Storage::Dynamic(affinity),
        cast: Cast::default(),
        cast_to_utc: None,
        not_null: false,
        indexed: false,
        is_granted: true,
        collation: Collation {
            loose: Some(BINARY),
            exact: Some(BINARY),
            ordered: is_utf8.then_some(BINARY),
        },
    }
}

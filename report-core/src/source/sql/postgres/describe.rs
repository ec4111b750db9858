//! What PostgreSQL's catalog says of a table, a view or a query.

use super::{client::Client, dialect::PostgresDialect, failure};
use crate::{
    error::Result,
    source::sql::schema::{
        Cast, Collation, Description, Digits, OwnOrder, SqlColumn, Storage, Width, find_table,
        quoted, subquery,
    },
};
use itertools::Itertools;
use postgres::{Column, types::Type};

const BYTEWISE: &str = " COLLATE \"C\"";

const TABLES: &str = "
    SELECT c.oid, n.nspname::text, c.relname::text, pg_table_is_visible(c.oid),
           c.relkind::text, c.relhassubclass
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
      AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    ORDER BY 3, 2";

/// The name, whether it is never null, whether it has the database's collation, whether its
/// collation is bytewise, whether an index starts with it, and whether the user may read it.
/// Before version 15 a database has no `datlocprovider`, so that is read in a way that allows for
/// its absence.
const COLUMNS: &str = "
    SELECT a.attname::text, a.attnotnull, a.attcollation IN (0, 100),
           CASE WHEN a.attcollation = 100
                THEN d.datcollate IN ('C', 'POSIX') AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
                ELSE a.attcollation IN (950, 951) END,
           EXISTS (SELECT FROM pg_index i WHERE i.indrelid = a.attrelid AND i.indkey[0] = a.attnum
                   AND i.indisvalid AND i.indpred IS NULL),
           has_column_privilege(a.attrelid, a.attnum, 'SELECT')
    FROM pg_attribute a, pg_database d
    WHERE a.attrelid = $1 AND a.attnum > 0 AND NOT a.attisdropped AND d.datname = current_database()";

/// Whether it is the primary key, and its columns.
const KEYS: &str = "
    SELECT i.indisprimary,
           ARRAY(SELECT a.attname::text FROM unnest(i.indkey::int2[]) WITH ORDINALITY k(number, place)
                 JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.number
                 WHERE k.place <= i.indnkeyatts ORDER BY k.place)
    FROM pg_index i
    WHERE i.indrelid = $1 AND i.indisunique AND i.indisvalid
      AND i.indpred IS NULL AND i.indexprs IS NULL";

/// The partitions that hold rows: each one's name, whether it is on another server, and whether
/// reading it gives just what reading the whole table would give of it.
const PARTITIONS: &str = "
    SELECT format('%I.%I', n.nspname, c.relname), c.relkind = 'f',
           has_table_privilege(c.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE')
               AND NOT c.relrowsecurity AND NOT whole.relrowsecurity
    FROM pg_partition_tree($1) tree JOIN pg_class c ON c.oid = tree.relid
         JOIN pg_namespace n ON n.oid = c.relnamespace, pg_class whole
    WHERE tree.isleaf AND c.relkind != 'p' AND whole.oid = $1
    ORDER BY 1";

struct Listed {
    oid: u32,
    schema: String,
    name: String,
    is_on_path: bool,
    form: Form,
}

#[derive(PartialEq)]
enum Form {
    /// Its rows are all in one place on this server.
    Stored,
    /// Its keys hold across its partitions.
    Partitioned,
    View,
    Foreign,
    /// Other tables inherit from it, and their rows are among its own.
    Inherited,
}

pub(super) fn table(client: &mut Client<'_>, name: &str) -> Result<Description> {
    let listed = list(client).map_err(failure)?;
    // A table that is not on the search path must be named with its schema.
    let qualified = |table: &Listed| format!("{}.{}", table.schema, table.name);
    let spelled = |t: &Listed| if t.is_on_path { t.name.clone() } else { qualified(t) };
    let found = match listed.iter().position(|table| qualified(table) == name) {
        Some(found) => found,
        None => find_table(name, &listed.iter().map(spelled).collect_vec(), "the database")?,
    };
    listed_table(client, &listed[found]).map_err(failure)
}

fn list(client: &mut Client<'_>) -> Result<Vec<Listed>, postgres::Error> {
    let rows = client.query_typed(TABLES, &[])?;
    let listed = rows.iter().map(|row| {
        let form = match (row.try_get(4)?, row.try_get(5)?) {
            ("r" | "m", false) => Form::Stored,
            ("p", _) => Form::Partitioned,
            ("v", _) => Form::View,
            ("f", _) => Form::Foreign,
            _ => Form::Inherited,
        };
        let (oid, schema, name) = (row.try_get(0)?, row.try_get(1)?, row.try_get(2)?);
        Ok(Listed { oid, schema, name, is_on_path: row.try_get(3)?, form })
    });
    listed.collect()
}

fn listed_table(client: &mut Client<'_>, table: &Listed) -> Result<Description, postgres::Error> {
    let from = format!("{}.{}", quoted(&table.schema), quoted(&table.name));
    let mut description = selection(client, format!("table `{}`", table.name), from)?;
    let (oid, is_stored) = ([(&table.oid as _, Type::OID)], table.form == Form::Stored);
    let place = |columns: &[SqlColumn], name: &str| columns.iter().position(|c| c.name == name);

    for row in client.query_typed(COLUMNS, &oid)? {
        let Some(at) = place(&description.columns, row.try_get(0)?) else { continue };
        let column = &mut description.columns[at];
        column.not_null =
            row.try_get::<_, bool>(1)? && (is_stored || table.form == Form::Partitioned);
        column.is_granted = row.try_get(5)?;
        // A database's own collation never makes different strings equal.
        if row.try_get(2)? {
            column.collation.exact = Some("");
        }
        // Naming the collation would keep the column's index from being used.
        if is_stored && row.try_get(3)? {
            column.collation.ordered = column.collation.ordered.map(|_| "");
        }
        if is_stored {
            let suits = column.cast == Cast::default() || column.storage != Storage::Text;
            column.indexed = suits && row.try_get(4)?;
        }
    }

    let mut holds = |sql| {
        let answer = client.query_typed(sql, &oid)?;
        answer.first().map_or(Ok(false), |row| row.try_get::<_, bool>(0))
    };
    description.own_order = match table.form {
        Form::Stored if holds("SELECT has_column_privilege($1, 'ctid', 'SELECT')")? => {
            OwnOrder::By(vec!["ctid".into()])
        }
        // A grant on some columns does not cover a row's place on disk.
        Form::Stored => OwnOrder::Given,
        Form::View if holds("SELECT pg_get_viewdef($1) LIKE '%ORDER BY%'")? => OwnOrder::Given,
        Form::View | Form::Partitioned | Form::Foreign | Form::Inherited => OwnOrder::Arbitrary,
    };
    if table.form == Form::Partitioned {
        description.shards = shards(client, table.oid)?;
    }
    if table.form == Form::Foreign || !description.shards.is_empty() {
        description.dialect = &PostgresDialect::Foreign;
    }
    if matches!(table.form, Form::Foreign | Form::Inherited) {
        return Ok(description);
    }
    for row in client.query_typed(KEYS, &oid)? {
        let names: Vec<&str> = row.try_get(1)?;
        let places = names.iter().map(|name| place(&description.columns, name));
        let Some(places) = places.collect::<Option<Vec<_>>>() else { continue };
        if row.try_get(0)? && places.iter().all(|at| description.columns[*at].is_granted) {
            if let [only] = places[..]
                && matches!(description.columns[only].storage, Storage::Integer(_))
            {
                description.row_id = Some(quoted(names[0]));
            }
            description.own_order = OwnOrder::By(names.into_iter().map(quoted).collect());
        }
        description.unique.push(places);
    }
    Ok(description)
}

/// The planner sends a sum to another server only if no group can have rows elsewhere.
fn shards(client: &mut Client<'_>, table: u32) -> Result<Vec<String>, postgres::Error> {
    let (mut names, mut has_foreign, mut are_open) = (Vec::new(), false, true);
    for row in client.query_typed(PARTITIONS, &[(&table, Type::OID)])? {
        names.push(row.try_get(0)?);
        has_foreign |= row.try_get::<_, bool>(1)?;
        are_open &= row.try_get::<_, bool>(2)?;
    }
    Ok(if has_foreign && are_open { names } else { Vec::new() })
}

pub(super) fn query(client: &mut Client<'_>, sql: &str) -> Result<Description> {
    selection(client, "the query".into(), subquery(sql))
        .map_err(|error| failure(error).about("the query must be one valid SELECT"))
}

/// What can be told without the catalog.
fn selection(
    client: &mut Client<'_>,
    name: String,
    from: String,
) -> Result<Description, postgres::Error> {
    let encoding = client.query_typed("SELECT current_setting('server_encoding') = 'UTF8'", &[])?;
    let is_utf8 = encoding.first().map(|row| row.try_get(0)).transpose()? == Some(true);
    let collation =
        Collation { loose: Some(""), exact: Some(BYTEWISE), ordered: is_utf8.then_some(BYTEWISE) };
    let statement = client.prepare(&format!("SELECT * FROM {from} t0"))?;
    let columns = statement.columns().iter().map(|column| {
        let (storage, cast) = storage(column);
        // What lies behind a view or a foreign table is unknown, and may be far too large to copy.
        SqlColumn {
            name: column.name().into(),
            quoted: quoted(column.name()),
            storage,
            cast: Cast("", cast),
            cast_to_utc: (storage == Storage::Zoned).then_some(Cast("(", " AT TIME ZONE 'UTC')")),
            not_null: false,
            indexed: true,
            is_granted: true,
            collation,
        }
    });
    Ok(Description {
        columns: columns.collect(),
        parameters: statement.params().len(),
        ..Description::new(&PostgresDialect::Local, name, from)
    })
}

/// With the cast that gives it.
fn storage(column: &Column) -> (Storage, &'static str) {
    // The modifier is 4 more than the digits and the places, which take 16 bits each.
    let declared = column.type_modifier().checked_sub(4).filter(|bits| *bits >= 0);
    match *column.type_() {
        Type::INT2 => (Storage::Integer(Width::Int2), ""),
        Type::INT4 => (Storage::Integer(Width::Int4), ""),
        Type::INT8 => (Storage::Integer(Width::Int8), ""),
        Type::NUMERIC => {
            (Storage::Numeric(declared.and_then(|bits| Digits::new(bits >> 16, bits & 0xFFFF))), "")
        }
        Type::MONEY => (Storage::Numeric(None), "::numeric"),
        Type::FLOAT8 => (Storage::Double, ""),
        Type::FLOAT4 => (Storage::Opaque, ""),
        Type::TEXT | Type::VARCHAR => (Storage::Text, ""),
        Type::BPCHAR => (Storage::Padded, "::text"),
        Type::UUID => (Storage::Uuid, "::text"),
        Type::BOOL => (Storage::Bool, ""),
        Type::DATE => (Storage::Date, ""),
        Type::TIME => (Storage::Time, ""),
        Type::TIMESTAMP => (Storage::DateTime, ""),
        Type::TIMESTAMPTZ => (Storage::Zoned, "::timestamp"),
        _ => (Storage::Text, "::text"),
    }
}

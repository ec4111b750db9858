//! What an ODBC driver says of a table, a view or a query.

use super::{
    Odbc,
    dialect::OdbcDialect,
    rows::{self, Meaning, Product},
};
use crate::{
    error::{Error, Result},
    source::sql::schema::{
        Cast, Collation, Description, OwnOrder, SqlColumn, Storage, Width, find_table,
        has_order_by, quoted_by, subquery,
    },
    value::Value,
};
use itertools::Itertools;
use odbc_api::{Nullability, ResultSetMetadata};

/// The types of text that `=` takes. A driver also calls an enum or JSON text.
const TEXT_TYPES: [&str; 4] = ["varchar", "nvarchar", "varchar2", "nvarchar2"];

struct Listed {
    catalog: String,
    schema: String,
    name: String,
    is_stored: bool,
}

impl Listed {
    /// MySQL has its tables in catalogs, and the others in schemas.
    fn owner(&self) -> &str {
        if self.schema.is_empty() { &self.catalog } else { &self.schema }
    }
}

impl Odbc<'_> {
    fn quoted(&self, name: &str) -> String {
        quoted_by(self.quote, name)
    }

    pub(super) fn describe_table(&self, name: &str) -> Result<Description> {
        let listed = self.list().map_err(|error| self.secrets.failure(error))?;
        let qualified =
            listed.iter().find(|table| format!("{}.{}", table.owner(), table.name) == name);
        let name = match qualified {
            Some(table) => &table.name,
            None => {
                &listed[find_table(
                    name,
                    &listed.iter().map(|table| &table.name).collect_vec(),
                    "the database",
                )?]
                .name
            }
        };
        // Where several schemas have the name, the database chooses, and no more is known.
        let table =
            qualified.or(listed.iter().filter(|table| table.name == *name).exactly_one().ok());
        let owner = table.map(Listed::owner).filter(|owner| !owner.is_empty());
        let from = owner.into_iter().chain([&name[..]]).map(|part| self.quoted(part)).join(".");
        let mut description = Description::new(&OdbcDialect, format!("table `{name}`"), from);
        description.columns =
            self.columns(&format!("SELECT * FROM {} t0 WHERE 1 = 0", description.from), &[])?;
        if !table.is_some_and(|table| table.is_stored) {
            description.columns.iter_mut().for_each(|column| column.not_null = false);
        }
        // What a driver cannot tell only leaves more to Rust.
        table.map(|table| self.add_catalog(table, &mut description));
        Ok(description)
    }

    fn list(&self) -> Result<Vec<Listed>, odbc_api::Error> {
        let (catalog, mut statement) =
            (self.connection.current_catalog().unwrap_or_default(), self.connection.preallocate()?);
        let schemas = if self.product == Product::MySql { "" } else { "%" };
        let rows = rows::list(statement.tables_cursor(&catalog, schemas, "%", "")?, 4)?;
        let listed = rows.into_iter().filter_map(|row| {
            let [catalog, schema, name, form] = row.try_into().ok()?;
            (!form.starts_with("SYSTEM")).then_some(Listed {
                catalog,
                schema,
                name,
                is_stored: form == "TABLE",
            })
        });
        Ok(listed.collect())
    }

    fn add_catalog(
        &self,
        table: &Listed,
        description: &mut Description,
    ) -> Result<(), odbc_api::Error> {
        let (Listed { catalog, schema, name, .. }, statement) =
            (table, || self.connection.preallocate());
        let place = |columns: &[SqlColumn], name: &str| {
            columns.iter().position(|column| column.name == name)
        };
        // The names are taken for patterns, so other tables may be in the lists.
        let is_own = |row: &&Vec<String>| row[1] == *schema && row[2] == *name;

        let has_plain_text = matches!(self.product, Product::Postgres | Product::MySql);
        for row in rows::list(statement()?.columns_cursor(catalog, schema, name, "%")?, 6)?
            .iter()
            .filter(is_own)
        {
            let type_name = row[5].to_lowercase();
            let compares =
                TEXT_TYPES.contains(&&type_name[..]) || has_plain_text && type_name == "text";
            if let Some(at) = place(&description.columns, &row[3]).filter(|_| compares) {
                description.columns[at].collation.loose = Some("");
            }
        }

        let [catalog, schema] =
            [catalog, schema].map(|name| Some(&name[..]).filter(|name| !name.is_empty()));
        let parts = rows::list(statement()?.primary_keys_cursor(catalog, schema, name)?, 5)?;
        let parts = parts.iter().filter(is_own).sorted_by_key(|row| row[4].parse::<u32>().ok());
        let key: Option<Vec<_>> = parts.map(|row| place(&description.columns, &row[3])).collect();
        let Some(key) = key.filter(|key| !key.is_empty()) else { return Ok(()) };
        let first = &mut description.columns[key[0]];
        first.indexed = true;
        description.row_id = (key.len() == 1 && matches!(first.storage, Storage::Integer(_)))
            .then(|| first.quoted.clone());
        description.own_order =
            OwnOrder::By(key.iter().map(|at| description.columns[*at].quoted.clone()).collect());
        description.unique.push(key);
        Ok(())
    }

    pub(super) fn describe_query(
        &self,
        sql: &str,
        values: &[Value<'static>],
    ) -> Result<Description> {
        let mut description = Description::new(&OdbcDialect, "the query".into(), subquery(sql));
        description.parameters = values.len();
        let first_word = first_word(sql).to_lowercase();
        // Within another query, SQL Server refuses these two, and MySQL drops the order.
        description.columns =
            if first_word == "with" || first_word == "select" && has_order_by(sql) {
                let sql = description
                    .verbatim
                    .insert(sql.trim_end_matches(|c: char| c == ';' || c.is_whitespace()).into());
                self.connection
                    .prepare(sql)
                    .and_then(|mut prepared| self.columns_of(&mut prepared))
                    .map_err(|error| self.secrets.failure(error))
            } else {
                self.columns(&format!("SELECT * FROM {} t0 WHERE 1 = 0", description.from), values)
            }
            .map_err(|error| error.about("the query must be one valid SELECT"))?;
        description.columns.iter_mut().for_each(|column| column.not_null = false);
        Ok(description)
    }

    fn columns(&self, sql: &str, values: &[Value<'static>]) -> Result<Vec<SqlColumn>, Error> {
        rows::with(self.execute(sql, values)?, |cursor| self.columns_of(cursor))
            .map_err(|error| self.secrets.failure(error))
    }

    fn columns_of(
        &self,
        answer: &mut impl ResultSetMetadata,
    ) -> Result<Vec<SqlColumn>, odbc_api::Error> {
        let meanings = rows::meanings(answer, self.product)?;
        let column = |(number, meaning)| {
            let name = answer.col_name(number)?;
            Ok(SqlColumn {
                quoted: self.quoted(&name),
                name,
                storage: match meaning {
                    Meaning::Whole => Storage::Integer(Width::Int8),
                    Meaning::Exact(digits) => Storage::Numeric(digits),
                    Meaning::Double => Storage::Double,
                    Meaning::Single | Meaning::Flag => Storage::Opaque,
                    Meaning::Date => Storage::Date,
                    Meaning::Moment => Storage::Moment,
                    Meaning::Padded | Meaning::Varying | Meaning::Other => Storage::Text,
                },
                cast: Cast::default(),
                cast_to_utc: None,
                not_null: answer.col_nullability(number)? == Nullability::NoNulls,
                indexed: false,
                is_granted: true,
                collation: Collation::default(),
            })
        };
        (1..).zip(meanings).map(column).collect()
    }
}

/// Past any comments and brackets.
fn first_word(mut sql: &str) -> &str {
    loop {
        sql = sql.trim_start_matches(|c: char| c.is_whitespace() || c == '(');
        let comment = [("--", "\n"), ("#", "\n"), ("/*", "*/")]
            .into_iter()
            .find(|(start, _)| sql.starts_with(start));
        match comment.and_then(|(_, end)| sql.split_once(end)) {
            Some((_, rest)) => sql = rest,
            None => return sql.split(|c: char| !c.is_alphabetic()).next().unwrap_or(sql),
        }
    }
}

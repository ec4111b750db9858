//! A column that a database compares as Rust compares the field that is read from it.

use super::{
    SchemaLookup,
    schema::{Affinity, Description, OwnOrder, SqlColumn, Storage},
};
use crate::{
    error::Result,
    record::{FieldInfo, Foreign},
    source::float_noise::TIDY_LIMIT,
    value::Kind,
};

pub(super) struct ComparableColumn<'a> {
    pub table: &'a Description,
    pub column: &'a SqlColumn,
    pub field: &'static FieldInfo,
    /// The column in SQL, with its table's alias.
    pub name: String,
    alias: &'a str,
    /// What stands between the date and the time, in SQLite's text.
    pub time_mark: char,
}

/// Whether the field's type takes the column's values as they are.
pub(super) fn is_known(column: &SqlColumn, field: &FieldInfo) -> bool {
    field.built_in || field.foreign == Some(Foreign::Uuid) && column.storage == Storage::Uuid
}

impl<'a> ComparableColumn<'a> {
    /// `None` where the database's idea of the value may differ from the field's.
    pub fn new(
        table: &'a Description,
        alias: &'a str,
        column: &'a SqlColumn,
        field: &'static FieldInfo,
    ) -> Option<Self> {
        let agrees = match (column.storage, field.kind) {
            (Storage::Dynamic(Affinity::Text), Kind::Integer | Kind::Decimal | Kind::Float) => {
                false
            }
            (Storage::Dynamic(_), _)
            | (
                Storage::Integer(_) | Storage::Numeric(_),
                Kind::Integer | Kind::Decimal | Kind::Float,
            )
            | (Storage::Double, Kind::Decimal | Kind::Float)
            | (Storage::Bool, Kind::Bool)
            | (Storage::Date, Kind::Date)
            | (Storage::Time, Kind::Time)
            | (Storage::DateTime | Storage::Zoned, Kind::DateTime)
            | (Storage::Moment, Kind::Date | Kind::DateTime) => true,
            (Storage::Text | Storage::Padded | Storage::Uuid, Kind::Text) => {
                column.collation.loose.is_some()
            }
            _ => false,
        };
        (agrees && is_known(column, field) && !field.has_default)
            .then(|| Self::unchecked(table, alias, column, field))
    }

    /// Any column, of which only the form of its cells may be asked.
    pub fn unchecked(
        table: &'a Description,
        alias: &'a str,
        column: &'a SqlColumn,
        field: &'static FieldInfo,
    ) -> Self {
        let name = format!("{alias}.{}", column.quoted);
        Self { table, column, field, name, alias, time_mark: ' ' }
    }

    pub fn is_text(&self) -> bool {
        self.field.kind == Kind::Text
    }

    /// The column's value. `collation` is used if it is compared as text.
    pub fn value(&self, collation: &str) -> String {
        let Self { name, column, alias, .. } = self;
        match (column.storage, self.field.kind) {
            (_, Kind::Text) => column.read(alias) + collation,
            (Storage::Dynamic(_), Kind::Date | Kind::Time | Kind::DateTime) => {
                format!("{name} COLLATE BINARY")
            }
            _ => column.read(alias),
        }
    }

    /// The value, for a test that may find more texts equal than Rust does.
    pub fn loose_value(&self) -> String {
        self.value(self.column.collation.loose.unwrap_or(""))
    }

    /// The value, for a test of equality that agrees with Rust's.
    pub fn exact_value(&self) -> Option<String> {
        Some(self.value(if self.is_text() { self.column.collation.exact? } else { "" }))
    }

    /// Whether reading rounds, so that the database can only be given bounds with some slack.
    pub fn is_rounded(&self) -> bool {
        let may_be_float = matches!(self.column.storage, Storage::Dynamic(_) | Storage::Double);
        self.field.kind == Kind::Float
            || (self.field.kind == Kind::Decimal && may_be_float)
            || self.column.storage == Storage::Moment
    }

    /// A condition that holds for each value that is not stored in the usual form of the field's
    /// kind. Only Rust can tell what those mean, or refuse them.
    pub fn oddity(&self) -> Option<String> {
        let name = &self.name;
        let loose = self.column.collation.loose.unwrap_or("");
        let unlike = |form: &str| {
            format!("{name} < '0-' COLLATE BINARY OR {name} IS NOT {form} COLLATE BINARY")
        };
        Some(match (self.column.storage, self.field.kind) {
            // In SQLite every number is less than any text, and that less than any blob.
            (Storage::Dynamic(_), Kind::Text) => {
                format!("{name}{loose} < '' OR {name}{loose} >= x''")
            }
            (Storage::Dynamic(_), Kind::Bool) => format!("{name} NOT IN (0, 1)"),
            (Storage::Dynamic(_), Kind::Date) => unlike(&format!("date({name})")),
            (Storage::Dynamic(_), Kind::Time) => unlike(&format!("time({name})")),
            (Storage::Dynamic(_), Kind::DateTime) => {
                unlike(&format!("strftime('%Y-%m-%d{}%H:%M:%S', {name})", self.time_mark))
            }
            (Storage::Dynamic(_), _) => format!("{name}{loose} >= ''"),
            _ => return None,
        })
    }

    /// Whether every value is known to be in the usual form. It asks the database, once.
    pub fn is_regular(&mut self, lookup: &mut dyn SchemaLookup) -> Result<bool> {
        let marks: &[char] = if self.field.kind == Kind::DateTime { &['T', ' '] } else { &[' '] };
        for mark in marks {
            self.time_mark = *mark;
            let Some(oddity) = self.oddity() else { return Ok(true) };
            if self.is_never(&oddity, lookup)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the database is asked about its cells beforehand. Only SQLite's need that, and a view
    /// or query would have to run twice to tell.
    pub fn can_be_searched(&self) -> bool {
        matches!(self.column.storage, Storage::Dynamic(_))
            && matches!(self.table.own_order, OwnOrder::By(_))
    }

    /// Whether it is known that no row meets `condition`.
    pub fn is_never(&self, condition: &str, lookup: &mut dyn SchemaLookup) -> Result<bool> {
        if !self.can_be_searched() {
            return Ok(false);
        }
        let sql =
            format!("SELECT 1 FROM {} {} WHERE {condition} LIMIT 1", self.table.from, self.alias);
        Ok(lookup.first_row(sql)?.is_none())
    }

    /// An expression that sorts as the field does, with the same ties, and whether it can be null.
    pub fn sort_key(&mut self, lookup: &mut dyn SchemaLookup) -> Result<Option<(String, bool)>> {
        if self.field.kind == Kind::Float || !self.is_regular(lookup)? {
            return Ok(None);
        }
        let name = &self.name;
        if self.is_rounded() {
            // Floats that differ only in their noise are read as equal.
            let noisy = format!(
                "typeof({name}) = 'real' AND (abs({name}) >= {TIDY_LIMIT} OR {name} != round({name}, 6))"
            );
            if !self.is_never(&noisy, lookup)? {
                return Ok(None);
            }
        }
        let nullable = !self.column.not_null;
        if !self.is_text() {
            return Ok(Some((self.value(""), nullable)));
        }
        let Some(ordered) = self.column.collation.ordered else { return Ok(None) };
        let value = self.value(ordered);
        // Null and empty text are read as one value, so they must tie.
        if nullable && !self.is_never(&format!("{value} = ''"), lookup)? {
            return Ok(Some((format!("NULLIF({value}, ''){ordered}"), true)));
        }
        Ok(Some((value, nullable)))
    }
}

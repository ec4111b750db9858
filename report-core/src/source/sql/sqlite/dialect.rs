//! SQLite's SQL.

use crate::{
    query::{DatePart, Direction},
    source::sql::{
        dialect::{Dialect, Numbers},
        numbered_date::{DateNumbering, SPREADSHEET_EPOCH},
    },
    value::{Kind, Value},
};

pub(super) struct SqliteDialect;

impl Dialect for SqliteDialect {
    fn numbers(&self) -> Numbers {
        Numbers::Bits64
    }

    fn value(
        &self,
        value: Value<'static>,
        _: &str,
        bound: &mut Vec<Value<'static>>,
    ) -> Option<String> {
        bound.push(value);
        Some(format!("?{}", bound.len()))
    }

    fn ordered_with_nulls(&self, key: &str, direction: Direction) -> String {
        format!("{key}{}", direction.sql())
    }

    fn date_part(&self, part: DatePart, date: &str) -> String {
        let (start, length) = match part {
            DatePart::Year => (1, 4),
            DatePart::Month => (6, 2),
            DatePart::Day => (9, 2),
        };
        format!("CAST(substr({date}, {start}, {length}) AS INTEGER)")
    }

    fn date_of_number(&self, column: &str, numbering: DateNumbering, kind: Kind) -> Option<String> {
        let function = match kind {
            Kind::Date => "date",
            Kind::Time => "time",
            Kind::DateTime => "datetime",
            _ => return None,
        };
        let arguments = match numbering {
            DateNumbering::UnixTime(_, 1) => format!("{column}, 'unixepoch'"),
            DateNumbering::UnixTime(_, parts) => {
                format!("{column} / {parts}.0, 'unixepoch', 'subsec'")
            }
            DateNumbering::JulianDay => column.into(),
            DateNumbering::SpreadsheetDay => format!("{column} + {SPREADSHEET_EPOCH}"),
            DateNumbering::Digits => format!(
                "printf('%d-%02d-%02d', {column} / 10000, {column} / 100 % 100, {column} % 100)"
            ),
        };
        Some(format!("{function}({arguments})"))
    }
}

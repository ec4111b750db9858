//! The SQL that SQL Server, Oracle, Db2, MySQL and PostgreSQL all take in one sense.

use crate::{
    query::{DatePart, Direction},
    source::sql::dialect::{Dialect, Numbers},
    value::Value,
};

/// The first that SQL Server's `datetime` has.
const FIRST_YEAR: i16 = 1753;

pub(super) struct OdbcDialect;

impl Dialect for OdbcDialect {
    fn numbers(&self) -> Numbers {
        Numbers::Unknown
    }

    /// ODBC binds by position, and a test may be repeated or moved, so values are literals. Text is
    /// one only if no character set, escape or driver can change it.
    fn value(&self, value: Value<'static>, _: &str, _: &mut Vec<Value<'static>>) -> Option<String> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || " -_.,:/@+()".contains(c);
        match value {
            Value::Number(number) => Some(number.to_string()),
            Value::Float(number) if number.abs() < 1e100 => Some(format!("{number:e}")),
            Value::Text(text) if text.len() <= 255 && text.chars().all(is_plain) => {
                Some(format!("'{text}'"))
            }
            Value::Date(date) if date.year() >= FIRST_YEAR => Some(format!("{{d '{date}'}}")),
            _ => None,
        }
    }

    fn ordered_with_nulls(&self, key: &str, direction: Direction) -> String {
        let way = direction.sql();
        format!("CASE WHEN {key} IS NULL THEN 0 ELSE 1 END{way}, {key}{way}")
    }

    fn date_part(&self, part: DatePart, date: &str) -> String {
        let function = match part {
            DatePart::Year => "YEAR",
            DatePart::Month => "MONTH",
            DatePart::Day => "DAYOFMONTH",
        };
        format!("{{fn {function}({date})}}")
    }

    /// Db2 has no more digits.
    fn widened(&self, number: &str, places: u32) -> String {
        format!("CAST({number} AS DECIMAL(31, {places}))")
    }
}

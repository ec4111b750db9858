//! Spark's SQL.

use crate::{
    query::DatePart,
    source::sql::dialect::{Dialect, Numbers},
    value::{Kind, Value},
};
use itertools::Itertools;

pub(super) struct SparkDialect;

impl Dialect for SparkDialect {
    fn numbers(&self) -> Numbers {
        Numbers::Digits38
    }

    /// A user's query may take its values by position, and Spark then allows no others by name.
    fn value(&self, value: Value<'static>, _: &str, _: &mut Vec<Value<'static>>) -> Option<String> {
        literal(&value)
    }

    fn date_part(&self, part: DatePart, date: &str) -> String {
        format!("{}({date})", part.name())
    }

    fn is_out_of_range(&self, date: &str, kind: Kind) -> String {
        // Sail would compare a timestamp with these in nanoseconds, which do not reach so far.
        let day = if kind == Kind::Date { date.into() } else { format!("CAST({date} AS DATE)") };
        format!("{day} NOT BETWEEN DATE '0001-01-01' AND DATE '9999-12-31'")
    }

    fn widened(&self, number: &str, places: u32) -> String {
        format!("CAST({number} AS DECIMAL(38, {places}))")
    }
}

/// The one way in which a value gets into Spark's SQL.
///
/// What `''`, `\` and `${` mean within quotes depends on the server and its settings. So text that
/// holds any such mark is written as its bytes.
fn literal(value: &Value<'_>) -> Option<String> {
    let is_plain = |c: char| c.is_alphanumeric() || " -_.,:/@+&()".contains(c);
    Some(match value {
        Value::Null | Value::Time(_) => return None,
        Value::Bool(flag) => flag.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Float(number) => {
            number.is_finite().then(|| format!("CAST('{number:e}' AS DOUBLE)"))?
        }
        Value::Text(text) if text.chars().all(is_plain) => format!("'{text}'"),
        Value::Text(text) => format!("CAST(X'{:02X}' AS STRING)", text.bytes().format("")),
        Value::Date(date) => format!("DATE '{date}'"),
        Value::DateTime(at) => format!("TIMESTAMP_NTZ '{} {}'", at.date(), at.time()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_can_end_its_literal() {
        let of = |text: &str| literal(&Value::Text(text.into())).unwrap();
        assert_eq!(of("Åre & Co."), "'Åre & Co.'");
        assert_eq!(of("o'k\n"), "CAST(X'6F276B0A' AS STRING)");
        for mark in
            (0..128u8).map(char::from).filter(|c| "'\"`\\${}?;".contains(*c) || c.is_control())
        {
            assert_eq!(of(&mark.to_string()), format!("CAST(X'{:02X}' AS STRING)", mark as u8));
        }
    }
}

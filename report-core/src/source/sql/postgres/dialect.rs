//! PostgreSQL's SQL.

use crate::{
    query::DatePart,
    source::sql::{
        dialect::{Dialect, Numbers},
        numbered_date::{DateNumbering, SPREADSHEET_EPOCH},
    },
    value::{Kind, Value},
};

#[derive(PartialEq)]
pub(super) enum PostgresDialect {
    Local,
    /// For a table whose rows are on other servers, to which only some functions are passed on.
    Foreign,
}

impl Dialect for PostgresDialect {
    fn numbers(&self) -> Numbers {
        Numbers::Unlimited
    }

    fn value(
        &self,
        value: Value<'static>,
        type_name: &str,
        bound: &mut Vec<Value<'static>>,
    ) -> Option<String> {
        bound.push(value);
        Some(format!("${}::{type_name}", bound.len()))
    }

    fn date_part(&self, part: DatePart, date: &str) -> String {
        if *self == Self::Local {
            // It stays a float: the infinite date's year would be an error as an integer.
            return format!("date_part('{}', {date})", part.name());
        }
        // No function that takes text is passed on, so the days are counted, from 1 March of year 0.
        let days = format!("(({date})::date - DATE '0001-01-01' + 306)");
        // With the leap days that centuries lack put back, each four years have 1461 days.
        let quarter_days =
            format!("(4 * ({days} + (3 * ((4 * {days} + 3) / 146097) + 3) / 4) + 3)");
        // From March on, each five months have 153 days.
        let fifths = format!("(5 * ({quarter_days} % 1461 / 4) + 2)");
        match part {
            DatePart::Year => format!("({quarter_days} / 1461 + {fifths} / 1530)"),
            DatePart::Month => format!("(({fifths} / 153 + 2) % 12 + 1)"),
            DatePart::Day => format!("({fifths} % 153 / 5 + 1)"),
        }
    }

    fn is_out_of_range(&self, date: &str, kind: Kind) -> String {
        match kind {
            Kind::Time => format!("{date} = '24:00'"),
            _ => format!("{date} < DATE '0001-01-01' OR {date} >= DATE '10000-01-01'"),
        }
    }

    fn widened(&self, number: &str, _: u32) -> String {
        format!("({number})::numeric")
    }

    /// A filter spares the other rows a call of the aggregate.
    fn count_where(&self, test: &str) -> String {
        format!("count(*) FILTER (WHERE {test})")
    }

    /// The `timestamp` is in UTC, as SQLite's is.
    fn date_of_number(&self, column: &str, numbering: DateNumbering, kind: Kind) -> Option<String> {
        let type_name = match kind {
            Kind::Date => "date",
            Kind::Time => "time",
            Kind::DateTime => "timestamp",
            _ => return None,
        };
        let after = |days| format!("timestamp '1899-12-30' + {days} * interval '1 day'");
        let moment = match numbering {
            DateNumbering::UnixTime(_, parts) => {
                format!("to_timestamp({column}::numeric / {parts}) AT TIME ZONE 'UTC'")
            }
            DateNumbering::Digits => format!("to_date({column}::text, 'YYYYMMDD')::timestamp"),
            DateNumbering::JulianDay => after(format!("({column}::numeric - {SPREADSHEET_EPOCH})")),
            DateNumbering::SpreadsheetDay => after(format!("{column}::numeric")),
        };
        Some(format!("({moment})::{type_name}"))
    }
}

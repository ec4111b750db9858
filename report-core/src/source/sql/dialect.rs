//! What differs between the databases' SQL. Everything else is planned once, for all of them.

use super::numbered_date::DateNumbering;
use crate::{
    query::{DatePart, Direction},
    value::{Kind, Value},
};

pub(crate) trait Dialect: Sync {
    fn numbers(&self) -> Numbers;

    /// What stands for the value in a query: a literal, or a placeholder once the value is in
    /// `bound`. `None` if neither is safe. `type_name` is PostgreSQL's.
    fn value(
        &self,
        value: Value<'static>,
        type_name: &str,
        bound: &mut Vec<Value<'static>>,
    ) -> Option<String>;

    /// An item of `ORDER BY` in which null is the least value.
    fn ordered_with_nulls(&self, key: &str, direction: Direction) -> String {
        match direction {
            Direction::Up => format!("{key} NULLS FIRST"),
            Direction::Down => format!("{key} DESC NULLS LAST"),
        }
    }

    /// A number, which need not be of an exact type.
    fn date_part(&self, part: DatePart, date: &str) -> String;

    /// A test that holds for each date or time that Rust cannot hold.
    fn is_out_of_range(&self, date: &str, _kind: Kind) -> String {
        format!("{} NOT BETWEEN 1 AND 9999", self.date_part(DatePart::Year, date))
    }

    /// A number with so many decimals, in the widest exact type, so that it has room to grow.
    fn widened(&self, number: &str, _places: u32) -> String {
        number.into()
    }

    /// An aggregate: how many rows meet the test.
    fn count_where(&self, test: &str) -> String {
        format!("count(CASE WHEN {test} THEN 1 END)")
    }

    /// For advice: a column that holds numbers, as a date or a time.
    fn date_of_number(&self, _column: &str, _as: DateNumbering, _kind: Kind) -> Option<String> {
        None
    }
}

/// What a database's exact numbers can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// Decimals of any length, each with its own `scale()`. They may be NaN or infinite.
    Unlimited,
    /// Decimals of 38 digits, whose products give up places. Only whole numbers are multiplied.
    Digits38,
    /// Whole numbers of 64 bits, which turn into floats when they outgrow those.
    Bits64,
    /// Sums have 31 digits. Nothing else is known, so no arithmetic is asked for.
    Unknown,
}

impl Numbers {
    pub fn may_be_nan(self) -> bool {
        matches!(self, Self::Unlimited | Self::Unknown)
    }
}

//! Conditions, orders and totals on a record's fields, as data that a database can be given.

mod filter;
mod list;
mod order;
mod parse;
mod pattern;
mod term;
mod totals;
mod typed;

pub use filter::{Filter, Operator};
pub use order::Order;
pub use term::{Code, DatePart, Extent, Operation, Read, Term};
pub(crate) use totals::TotalsRequest;
pub use totals::{FigureCode, Measure, Measures, Partial, PartialFigure, SummaryCode};
pub use typed::Operand;

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::{Filter, Operand, Operator, Order};
    pub use crate::record::Relation;
}

use crate::value::Value;
use itertools::Itertools;
use list::ValueList;
use std::{cmp::Ordering, fmt};

/// Rust field names from the row down through its parents, as in `["order", "freight"]`.
///
/// The macros make paths from tokens, so a path may name no field of the record: a skipped
/// field, say, or a field of a field.
pub type FieldPath = Vec<&'static str>;

/// A test on one field, with the meaning that it has in Rust: `None` equals `None`, and is less
/// than any value.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub path: FieldPath,
    pub test: Test,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Compare(Comparison, Value<'static>),
    In(ValueList),
}

/// How a field is compared with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

/// Which way a key is sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Lowest first.
    Up,
    /// Highest first.
    Down,
}

/// One segment of an index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Segment {
    /// A field, in the order of its `Ord`.
    Field(FieldPath, Direction),
    /// A key that only Rust can order, by its name: computed, collated or without case.
    Computed(&'static str),
}

impl Direction {
    /// What follows a key in `ORDER BY`.
    pub(crate) fn sql(self) -> &'static str {
        if self == Self::Down { " DESC" } else { "" }
    }
}

impl Test {
    pub(crate) fn values(&self) -> &[Value<'static>] {
        match self {
            Self::Compare(_, value) => std::slice::from_ref(value),
            Self::In(list) => list,
        }
    }

    pub(crate) fn passes(&self, value: &Value<'_>) -> bool {
        match self {
            Self::Compare(comparison, other) => comparison.holds(value, other),
            Self::In(list) => list.has(value),
        }
    }
}

impl Comparison {
    pub(crate) fn holds(self, left: &Value<'_>, right: &Value<'_>) -> bool {
        let ordering = match (left, right) {
            (Value::Float(left), Value::Float(right)) => left.partial_cmp(right),
            _ => Some(left.compare(right)),
        };
        match self {
            Self::Equal => ordering.is_some_and(Ordering::is_eq),
            Self::NotEqual => ordering.is_none_or(Ordering::is_ne),
            Self::Less => ordering.is_some_and(Ordering::is_lt),
            Self::LessOrEqual => ordering.is_some_and(Ordering::is_le),
            Self::Greater => ordering.is_some_and(Ordering::is_gt),
            Self::GreaterOrEqual => ordering.is_some_and(Ordering::is_ge),
        }
    }

    /// With its two sides swapped.
    fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub(crate) fn sql(self) -> &'static str {
        if self == Self::NotEqual { "<>" } else { self.symbol() }
    }

    /// As a filter spells it.
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

/// A value as a filter spells it.
pub(crate) fn literal(value: &Value<'_>) -> String {
    match value {
        Value::Null => "null".into(),
        Value::Bool(flag) => flag.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Text(text) => format!("'{}'", text.replace('\'', "''")),
        Value::Date(date) => date.to_string(),
        Value::Time(time) => time.to_string(),
        Value::DateTime(moment) => moment.to_string(),
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.join(".");
        match &self.test {
            Test::Compare(how, value) => write!(f, "{path} {} {}", how.symbol(), literal(value)),
            Test::In(list) => write!(f, "{path} in ({})", list.iter().map(literal).join(", ")),
        }
    }
}

//! Conditions and orders on a record's fields, as data that a database can be given.

mod filter;

pub use filter::{Filter, Order};

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::{Filter, Order};
}

use crate::value::Value;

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
    In(Vec<Value<'static>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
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

//! A user's closure on a row, as far as the macro could read it.
//!
//! There are two readings. The [`Term`] is the whole computation, which a database may repeat. The
//! [`Read`]s are only what it depends on: rows that agree in those give one result, whatever else
//! the closure does.

#![allow(missing_docs, reason = "only the expansions can reach what lacks them")]

use super::{Comparison, Condition, FieldPath, Test, ValueList};
use crate::{record::NumberType, value::Value};

#[derive(Clone, Debug)]
pub struct Code {
    /// For people.
    pub(crate) name: String,
    pub(crate) term: Term,
    /// The error says why they are not known, and what to write instead.
    pub(crate) reads: Result<Vec<Read>, &'static str>,
}

/// Each part has the meaning that it has in Rust.
#[derive(Clone, Debug)]
pub enum Term {
    Field(FieldPath),
    Value(Value<'static>),
    DatePart(DatePart, FieldPath),
    Arithmetic(Operation, Box<[Term; 2]>),
    /// As by `Decimal::from`.
    Converted(NumberType, Box<Term>),
    /// As by `Decimal::new`, with so many places.
    Pointed(Box<Term>, u32),
    Compare(Comparison, Box<[Term; 2]>),
    In(FieldPath, ValueList),
    /// As by `is_empty` or `is_zero`, with the value that those look for.
    IsBlank(FieldPath, Value<'static>),
    All(Vec<Term>),
    Any(Vec<Term>),
    Not(Box<Term>),
    /// With the code, for people.
    Unknown(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DatePart {
    Year,
    Month,
    Day,
}

impl DatePart {
    #[cfg(any(feature = "postgres", feature = "spark"))]
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Year => "year",
            Self::Month => "month",
            Self::Day => "day",
        }
    }
}

/// The path may end at a parent, or go on past a field.
#[derive(Clone, Debug)]
pub struct Read {
    pub(crate) path: FieldPath,
    pub(crate) extent: Extent,
}

/// How much of a field or a parent is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Whether the `Option` holds anything.
    Presence,
    Part(DatePart),
    /// That part if the field is a `Date`. Of a `DateTime`, the time of day is read too.
    PartOfDate(DatePart),
}

impl From<Condition> for Term {
    fn from(Condition { path, test }: Condition) -> Self {
        match test {
            Test::Compare(how, value) => {
                Self::Compare(how, Box::new([Self::Field(path), Self::Value(value)]))
            }
            Test::In(list) => Self::In(path, list),
        }
    }
}

impl Term {
    /// Tests that every row meets for which this holds.
    pub(crate) fn conditions(&self) -> Vec<Condition> {
        match self {
            Self::All(terms) => terms.iter().flat_map(Self::conditions).collect(),
            _ => Vec::from_iter(self.as_condition()),
        }
    }

    /// The same test, if it is of one field against values.
    pub(crate) fn as_condition(&self) -> Option<Condition> {
        let is = |flag| Test::Compare(Comparison::Equal, Value::Bool(flag));
        let (path, test) = match self {
            Self::Field(path) => (path, is(true)),
            Self::Not(inner) if let Self::Field(path) = &**inner => (path, is(false)),
            Self::In(path, list) => (path, Test::In(list.clone())),
            Self::Compare(how, sides) => match &**sides {
                [Self::Field(path), Self::Value(value)] => {
                    (path, Test::Compare(*how, value.clone()))
                }
                [Self::Value(value), Self::Field(path)] => {
                    (path, Test::Compare(how.reversed(), value.clone()))
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Condition { path: path.clone(), test })
    }

    /// The first part that the macro could not read.
    pub(crate) fn unknown(&self) -> Option<&'static str> {
        match self {
            Self::Unknown(code) => Some(code),
            Self::Arithmetic(_, sides) | Self::Compare(_, sides) => {
                sides.iter().find_map(Self::unknown)
            }
            Self::Converted(_, inner) | Self::Pointed(inner, _) | Self::Not(inner) => {
                inner.unknown()
            }
            Self::All(terms) | Self::Any(terms) => terms.iter().find_map(Self::unknown),
            Self::Field(_)
            | Self::Value(_)
            | Self::DatePart(..)
            | Self::In(..)
            | Self::IsBlank(..) => None,
        }
    }
}

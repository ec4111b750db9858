//! Building the terms that a macro read from a closure.

use super::{Probe, TypeProbe, masks::BuiltIn};
use crate::{
    query::{Code, Comparison, Read},
    record::{FieldType, NumberType},
    value::Value,
};
use std::collections::{BTreeSet, HashSet};

pub use crate::query::{DatePart, Extent, FigureCode, Operation, Partial, SummaryCode, Term};

/// `None` for a value of a user's own type, whose operators could mean anything.
type Known = Option<Value<'static>>;
type Path = &'static [&'static str];

pub fn code(name: &str, term: Term, reads: Result<&[(Path, Extent)], &'static str>) -> Code {
    let read = |(path, extent): &(Path, Extent)| Read { path: path.to_vec(), extent: *extent };
    Code { name: name.into(), term, reads: reads.map(|reads| reads.iter().map(read).collect()) }
}

pub fn code_of_field(name: &str, path: Path) -> Code {
    code(name, field(path), Ok(&[(path, Extent::Whole)]))
}

/// Whether a source makes the test of this number.
#[inline(always)]
pub fn is_given(given: &[bool], number: usize) -> bool {
    given.get(number) == Some(&true)
}

pub fn field(path: Path) -> Term {
    Term::Field(path.to_vec())
}

// Each `text` is the user's code, for when it turns out to be unknown.

pub fn value(value: Known, text: &'static str) -> Term {
    value.map_or(Term::Unknown(text), Term::Value)
}

pub fn one_of(path: Path, values: Vec<Known>, text: &'static str) -> Term {
    let list = values.into_iter().collect::<Option<_>>();
    list.map_or(Term::Unknown(text), |list| Term::In(path.to_vec(), list))
}

pub fn converted(to: Option<NumberType>, inner: Term, text: &'static str) -> Term {
    to.map_or(Term::Unknown(text), |to| Term::Converted(to, Box::new(inner)))
}

pub fn pointed(to: Option<NumberType>, units: Term, places: Term, text: &'static str) -> Term {
    match (to, places) {
        (Some(NumberType::Decimal), Term::Value(Value::Number(places)))
            if let Ok(places) = places.mantissa().try_into() =>
        {
            Term::Pointed(Box::new(units), places)
        }
        _ => Term::Unknown(text),
    }
}

pub fn compare(how: Comparison, left: Term, right: Term) -> Term {
    Term::Compare(how, Box::new([left, right]))
}

pub fn arithmetic(operation: Operation, left: Term, right: Term) -> Term {
    Term::Arithmetic(operation, Box::new([left, right]))
}

pub fn is_empty(path: Path) -> Term {
    Term::IsBlank(path.to_vec(), Value::Text("".into()))
}

pub fn is_zero(path: Path) -> Term {
    Term::IsBlank(path.to_vec(), Value::Number(0.into()))
}

pub fn negated(inner: Term) -> Term {
    arithmetic(Operation::Subtract, Term::Value(Value::Number(0.into())), inner)
}

pub fn not(inner: Term) -> Term {
    Term::Not(Box::new(inner))
}

pub trait OfNumber {
    fn number_type(self) -> Option<NumberType>;
}

impl<T: FieldType> OfNumber for &&TypeProbe<T> {
    fn number_type(self) -> Option<NumberType> {
        T::NUMBER
    }
}

impl<T> OfNumber for &TypeProbe<T> {
    fn number_type(self) -> Option<NumberType> {
        None
    }
}

fn known(value: &(impl BuiltIn + ?Sized)) -> Known {
    // A float's NaN is not ordered in Rust as it is elsewhere.
    Some(value.to_value().into_owned())
        .filter(|value| !matches!(value, Value::Float(n) if n.is_nan()))
}

pub trait OneValue {
    fn known(self) -> Known;
}

impl<T: BuiltIn + ?Sized> OneValue for &&Probe<'_, T> {
    fn known(self) -> Known {
        known(self.0)
    }
}

impl<T: ?Sized> OneValue for &Probe<'_, T> {
    fn known(self) -> Known {
        None
    }
}

/// A collection whose `contains` looks for an equal item, as a string's or a range's does not.
pub trait List {
    fn values(&self) -> Vec<Known>;
}

macro_rules! lists {
    ($($list:ty $(, $length:ident)?;)+) => {$(
        impl<T: BuiltIn $(, const $length: usize)?> List for $list {
            fn values(&self) -> Vec<Known> {
                self.iter().map(known).collect()
            }
        }
    )+};
}

lists!([T]; Vec<T>; BTreeSet<T>; HashSet<T>; [T; N], N;);

impl<L: List + ?Sized> List for &L {
    fn values(&self) -> Vec<Known> {
        L::values(self)
    }
}

pub trait ManyValues {
    fn known_list(self) -> Vec<Known>;
}

impl<L: List + ?Sized> ManyValues for &&Probe<'_, L> {
    fn known_list(self) -> Vec<Known> {
        self.0.values()
    }
}

impl<T: ?Sized> ManyValues for &Probe<'_, T> {
    fn known_list(self) -> Vec<Known> {
        vec![None]
    }
}

pub mod tiers {
    pub use super::{ManyValues as _, OfNumber as _, OneValue as _};
}

//! Collecting the conditions that a macro read from a constraint.

use super::{Probe, masks::BuiltIn};
use crate::{
    query::{Comparison, Condition, Test},
    value::Value,
};
use std::collections::{BTreeSet, HashSet};

/// `None` for a value of a user's own type, whose comparisons could mean anything.
type Known = Option<Value<'static>>;

pub struct Hints(pub Vec<Condition>);

impl Hints {
    pub fn compare(&mut self, path: &[&'static str], comparison: Comparison, value: Known) {
        self.add(path, value.map(|value| Test::Compare(comparison, value)));
    }

    pub fn one_of(&mut self, path: &[&'static str], values: Vec<Known>) {
        self.add(path, values.into_iter().collect::<Option<_>>().map(Test::In));
    }

    fn add(&mut self, path: &[&'static str], test: Option<Test>) {
        self.0.extend(test.map(|test| Condition { path: path.to_vec(), test }));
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
    pub use super::{ManyValues as _, OneValue as _};
}

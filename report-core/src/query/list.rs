//! The values of a test, which may be very many.
//!
//! They are kept as given, for display, and in order, so that a search is logarithmic. Clones
//! share both, because a child report's filters are cloned for each parent.

use crate::value::Value;
use std::{ops::Deref, sync::Arc};

#[derive(Clone, Debug, PartialEq)]
pub struct ValueList {
    given: Arc<[Value<'static>]>,
    /// Places in `given`, by ascending value.
    sorted: Arc<[usize]>,
}

impl ValueList {
    /// Whether a value equals `wanted`, as `==` has it in a filter.
    pub(crate) fn has(&self, wanted: &Value<'_>) -> bool {
        let is_nan = matches!(wanted, Value::Float(number) if number.is_nan());
        !is_nan && self.sorted.binary_search_by(|at| self.given[*at].compare(wanted)).is_ok()
    }
}

impl FromIterator<Value<'static>> for ValueList {
    fn from_iter<I: IntoIterator<Item = Value<'static>>>(values: I) -> Self {
        let given: Arc<[_]> = values.into_iter().collect();
        let mut sorted = Vec::from_iter(0..given.len());
        sorted.sort_by(|left, right| given[*left].compare(&given[*right]));
        Self { given, sorted: sorted.into() }
    }
}

impl Deref for ValueList {
    type Target = [Value<'static>];

    fn deref(&self) -> &Self::Target {
        &self.given
    }
}

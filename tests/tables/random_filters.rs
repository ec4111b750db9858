//! Random filters.

use proptest::{prelude::*, sample::select};
use report_core::{Filter, Operator, prelude::*};
use std::fmt::Debug;

/// A field's name, and the values to compare it with.
type Field = (&'static str, &'static [&'static str]);

pub fn filter<R: Record + Debug>(fields: Vec<Field>) -> impl Strategy<Value = Filter<R>> {
    use Operator::*;
    let operators = vec![
        Equals,
        NotEquals,
        LessThan,
        AtMost,
        GreaterThan,
        AtLeast,
        Between,
        In,
        IsNull,
        IsNotNull,
        Contains,
    ];
    let parts = (select(fields), select(operators)).prop_flat_map(|((field, values), how)| {
        let count = match how {
            IsNull | IsNotNull => 0..=0,
            Between => 2..=2,
            In => 0..=4,
            _ => 1..=1,
        };
        (Just(field), Just(how), prop::collection::vec(select(values), count))
    });
    parts.prop_filter_map("no such filter", |(field, how, values)| {
        Filter::new(field, how, values).ok()
    })
}

//! What the type of a report's totals calls, so that each expansion stays small.

use super::input::IntoInput;
use crate::{
    error::{Error, Result},
    totals::Aggregate,
    value::decimal,
};
use rust_decimal::Decimal;
use std::marker::PhantomData;

pub use crate::totals::ratio;

#[inline]
pub fn input<A: Aggregate, How>(
    value: &(impl IntoInput<A::Input, How> + ?Sized),
    name: &str,
) -> Result<Option<A::Input>> {
    value.to_input().map_err(|error| named(error, name))
}

#[inline]
pub fn number<How>(
    value: &(impl IntoInput<Decimal, How> + ?Sized),
    name: &str,
) -> Result<Option<Decimal>> {
    value.to_input().map_err(|error| named(error, name))
}

#[inline]
pub fn rounded(number: Option<Decimal>, places: u32) -> Option<Decimal> {
    number.map(|number| decimal::round(number, places))
}

#[inline]
pub fn empty<A: Aggregate>() -> A {
    A::default()
}

pub fn copy<A: Aggregate>(total: &A) -> A {
    total.clone()
}

#[inline(always)]
pub fn add<A: Aggregate>(total: &mut A, input: Option<&A::Input>, name: &str) -> Result<()> {
    input.map_or(Ok(()), |input| total.add(input).map_err(|error| named(error, name)))
}

pub fn merge<A: Aggregate>(total: &mut A, later: &A, name: &str) -> Result<()> {
    A::MERGE.map_or(Ok(()), |merge| merge(total, later).map_err(|error| named(error, name)))
}

#[cold]
fn named(error: Error, name: &str) -> Error {
    error.about(format_args!("total `{name}`"))
}

pub fn require<A: Aggregate>() {}

/// Its `PASSES` tells whether `A` is an aggregate: an inherent constant wins over a trait's.
pub struct IsAggregate<A>(PhantomData<A>);

impl<A: Aggregate> IsAggregate<A> {
    pub const PASSES: bool = true;
}

pub trait NotAggregate {
    const PASSES: bool = false;
}

impl<A> NotAggregate for IsAggregate<A> {}

/// `A` if it passes. If not, [`require`] has failed, and a stand-in keeps other errors away.
pub struct CheckedAggregate<A, const PASSES: bool>(PhantomData<A>);

pub trait ResolveAggregate {
    type Aggregate: Aggregate;
}

impl<A: Aggregate> ResolveAggregate for CheckedAggregate<A, true> {
    type Aggregate = A;
}

impl<A> ResolveAggregate for CheckedAggregate<A, false> {
    type Aggregate = crate::Count;
}

impl<A: Aggregate> CheckedAggregate<A, true> {
    #[inline]
    pub fn input<How>(
        value: &(impl IntoInput<A::Input, How> + ?Sized),
        name: &str,
    ) -> Result<Option<A::Input>> {
        input::<A, How>(value, name)
    }
}

impl<A> CheckedAggregate<A, false> {
    pub fn input<T: ?Sized>(_: &T, _: &str) -> Result<Option<()>> {
        Ok(None)
    }
}

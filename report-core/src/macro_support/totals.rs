//! What the type of a report's totals calls, so that each expansion stays small.

use super::{TypeProbe, input::IntoInput};
use crate::{
    error::{Error, ErrorKind, Result},
    totals::{Aggregate, DecimalPick, Max, Min, OrderFree, Plain},
    value::{Value, decimal},
};
use rust_decimal::Decimal;
use std::{cmp::Ordering, marker::PhantomData};

pub use crate::totals::{AcrossKey, Balance, BalanceStep, ratio};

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

/// The input of a `By`. A row that has a value but no key would be missing from every part.
#[inline]
pub fn keyed<K, V, How>(
    key: &(impl IntoInput<K, How> + ?Sized),
    value: Option<V>,
    name: &str,
) -> Result<Option<(K, V)>> {
    let Some(value) = value else { return Ok(None) };
    let missing = || {
        Error::new(
            ErrorKind::Total,
            "the `by` key is `None`; write `By::<Option<...>, ...>` to total such rows",
        )
    };
    key.to_input()
        .and_then(|key| key.ok_or_else(missing))
        .map(|key| Some((key, value)))
        .map_err(|error| named(error, name))
}

/// What an item of a cross-tab's `keys` may be, for keys of the type `K`.
#[diagnostic::on_unimplemented(
    message = "`keys` gives `{Self}`, but the key of `across` is `{K}`",
    label = "must list keys of that type"
)]
pub trait IntoKey<K> {
    fn into_key(self) -> K;
}

#[diagnostic::do_not_recommend]
impl<K> IntoKey<K> for K {
    fn into_key(self) -> K {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<K: ToOwned<Owned = K>> IntoKey<K> for &K {
    fn into_key(self) -> K {
        self.to_owned()
    }
}

#[diagnostic::do_not_recommend]
impl IntoKey<String> for &str {
    fn into_key(self) -> String {
        self.into()
    }
}

/// `_of_row` only tells the keys' type.
pub fn listed_keys<Row, K: Send + Sync + 'static>(
    _of_row: impl Fn(&Row) -> K,
    keys: impl IntoIterator<Item: IntoKey<K>>,
    order: fn(&K, &K) -> Ordering,
    show: fn(&K) -> Value<'static>,
) -> Vec<AcrossKey> {
    keys.into_iter().map(|key| AcrossKey::new(key.into_key(), order, show)).collect()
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
    let Some(input) = input else { return Ok(()) };
    total.add(input).map_err(|error| named(error, name))
}

pub fn merge<A: Aggregate>(total: &mut A, later: &A, name: &str) -> Result<()> {
    A::MERGE.map_or(Ok(()), |merge| merge(total, later).map_err(|error| named(error, name)))
}

/// A total whose type the macro does not know. An inherent method wins over a trait's.
pub struct AnyTotal<'a, A>(pub &'a mut A);

pub trait AddToAny<A: Aggregate>: Sized {
    fn add_input(self, input: Option<&A::Input>, name: &str) -> Result<()>;
    fn add_total(self, later: &A, name: &str) -> Result<()>;
}

impl<A: Aggregate> AddToAny<A> for AnyTotal<'_, A> {
    #[inline(always)]
    fn add_input(self, input: Option<&A::Input>, name: &str) -> Result<()> {
        add(self.0, input, name)
    }

    fn add_total(self, later: &A, name: &str) -> Result<()> {
        merge(self.0, later, name)
    }
}

/// `Min` and `Max` cannot tell that their type is `Decimal`, whose ties they must settle.
impl<A: DecimalPick> AnyTotal<'_, A> {
    #[inline]
    pub fn add_input(self, input: Option<&Decimal>, name: &str) -> Result<()> {
        self.0.settle_tie(input);
        add(self.0, input, name)
    }

    pub fn add_total(self, later: &A, name: &str) -> Result<()> {
        self.add_input(later.result().as_ref(), name)
    }
}

impl IsOrderFree for &&&TypeProbe<Min<Decimal>> {}
impl IsOrderFree for &&&TypeProbe<Max<Decimal>> {}

pub trait IsOrderFree: Sized {
    fn ignores_order(self) -> bool {
        true
    }
}

impl<A: OrderFree> IsOrderFree for &&TypeProbe<A> {}

impl<A> IsOrderFree for &TypeProbe<A> {
    fn ignores_order(self) -> bool {
        false
    }
}

/// Whether a key's type is `Plain`.
pub trait IsPlain: Sized {
    fn prints_plainly(self) -> bool {
        true
    }
}

impl<K: Plain + ?Sized> IsPlain for &&super::Probe<'_, K> {}

impl<K: ?Sized> IsPlain for &super::Probe<'_, K> {
    fn prints_plainly(self) -> bool {
        false
    }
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

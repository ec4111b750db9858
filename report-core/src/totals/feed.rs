//! From a column's value to an aggregate's input.

use super::Aggregate;
use crate::{
    error::{Error, ErrorKind, Result},
    value::{ToValue, Value, decimal},
};
use rust_decimal::Decimal;
use std::{borrow::Cow, marker::PhantomData};

/// The compiler infers `How`, which keeps the impls apart.
#[diagnostic::on_unimplemented(
    message = "this needs `{Input}`, and the value is `{Self}`",
    label = "cannot be totalled this way",
    note = "`Sum`, `Avg`, `round`, `running` and `weight` take numbers; \
            `Min::<T>` and its kin take a `T`; `Count` takes anything"
)]
pub trait Feeds<Input, How> {
    fn feed(&self) -> Result<Option<Input>>;
}

pub struct Same;
pub struct Converted;
pub struct Optional<How>(PhantomData<How>);
pub struct Borrowed<How>(PhantomData<How>);

#[diagnostic::do_not_recommend]
impl<T: Clone> Feeds<T, Same> for T {
    #[inline]
    fn feed(&self) -> Result<Option<T>> {
        Ok(Some(self.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Feeds<Input, How>, Input, How> Feeds<Input, Optional<How>> for Option<T> {
    #[inline]
    fn feed(&self) -> Result<Option<Input>> {
        self.as_ref().map_or(Ok(None), T::feed)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Feeds<Input, How> + ?Sized, Input, How> Feeds<Input, Borrowed<How>> for &T {
    #[inline]
    fn feed(&self) -> Result<Option<Input>> {
        T::feed(self)
    }
}

macro_rules! converted {
    ($($type:ty),+ => $input:ty, |$it:ident| $convert:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl Feeds<$input, Converted> for $type {
            #[inline]
            fn feed(&self) -> Result<Option<$input>> {
                let $it = self;
                $convert.map(Some)
            }
        }
    )+};
}

converted!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => Decimal, |n| Ok(Decimal::from(*n)));
converted!(u128, i128, f32, f64 => Decimal, |n| exactly(&n.to_value()));
converted!(str, Cow<'_, str> => String, |text| Ok(text.to_string()));

fn exactly(number: &Value<'_>) -> Result<Decimal> {
    // A tiny float, such as what is left of 0.1 + 0.2 - 0.3, has more places than a decimal.
    let rounded = || match number {
        Value::Float(tiny) => decimal::parse(&format!("{tiny:.28}")),
        _ => None,
    };
    number.as_decimal().or_else(rounded).ok_or_else(|| {
        Error::new(ErrorKind::Total, format_args!("{number} is not a number of at most 28 digits"))
    })
}

#[inline]
pub fn input<A: Aggregate, How>(
    value: &(impl Feeds<A::Input, How> + ?Sized),
    name: &str,
) -> Result<Option<A::Input>> {
    value.feed().map_err(|error| named(error, name))
}

#[inline]
pub fn number<How>(
    value: &(impl Feeds<Decimal, How> + ?Sized),
    name: &str,
) -> Result<Option<Decimal>> {
    value.feed().map_err(|error| named(error, name))
}

#[inline]
pub fn rounded(number: Option<Decimal>, places: u32) -> Option<Decimal> {
    number.map(|number| decimal::round(number, places))
}

/// `None` where the divisor is zero.
pub fn ratio(above: Option<Decimal>, below: Option<Decimal>) -> Option<Decimal> {
    above?.checked_div(below?)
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
pub struct Vetting<A>(PhantomData<A>);

impl<A: Aggregate> Vetting<A> {
    pub const PASSES: bool = true;
}

pub trait Failing {
    const PASSES: bool = false;
}

impl<A> Failing for Vetting<A> {}

/// `A` if it passes. If not, [`require`] has failed, and a stand-in keeps other errors away.
pub struct Vetted<A, const PASSES: bool>(PhantomData<A>);

pub trait Choice {
    type Aggregate: Aggregate;
}

impl<A: Aggregate> Choice for Vetted<A, true> {
    type Aggregate = A;
}

impl<A> Choice for Vetted<A, false> {
    type Aggregate = super::Count;
}

impl<A: Aggregate> Vetted<A, true> {
    #[inline]
    pub fn input<How>(
        value: &(impl Feeds<A::Input, How> + ?Sized),
        name: &str,
    ) -> Result<Option<A::Input>> {
        input::<A, How>(value, name)
    }
}

impl<A> Vetted<A, false> {
    pub fn input<T: ?Sized>(_: &T, _: &str) -> Result<Option<()>> {
        Ok(None)
    }
}

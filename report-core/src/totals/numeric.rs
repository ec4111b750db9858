//! Averages and counts.

use super::{Aggregate, Merge, Sum};
use crate::error::{Error, ErrorKind, Result};
use rust_decimal::Decimal;

/// The mean, to 28 digits, or `None` for no values.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Marks {}, main_file = Option<u32>, totals = [mean { value: |n| n, total: Avg }]);
///
/// let totals = Marks.run([Some(1), None, Some(3)], Output::null(), Options::new())?.totals;
/// assert_eq!(totals.mean(), Some(Decimal::TWO));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/totals.md`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Avg(pub(crate) WeightedAvg);

impl Avg {
    #[doc(hidden)]
    pub fn input_places(&self) -> u32 {
        self.0.places
    }
}

impl Aggregate for Avg {
    type Input = Decimal;
    type Output = Option<Decimal>;

    fn add(&mut self, value: &Decimal) -> Result<()> {
        self.0.add_product(Some(*value), Decimal::ONE, value.scale())
    }

    fn result(&self) -> Option<Decimal> {
        self.0.result()
    }

    const MERGE: Option<Merge<Self>> = Some(|mean, Self(later)| mean.0.merge(later));
}

/// What `total: Avg` with a `weight` expands to.
#[derive(Clone, Copy, Debug, Default)]
pub struct WeightedAvg {
    pub(crate) products: Sum,
    pub(crate) weights: Sum,
    /// The most decimals of any value.
    pub(crate) places: u32,
}

impl WeightedAvg {
    #[doc(hidden)]
    pub fn input_places(&self) -> u32 {
        self.places
    }

    fn add_product(
        &mut self,
        product: Option<Decimal>,
        weight: Decimal,
        places: u32,
    ) -> Result<()> {
        self.places = self.places.max(places);
        let added = product.and_then(|product| self.products.include(&product, 0));
        added.and_then(|()| self.weights.include(&weight, 0)).ok_or_else(too_large)
    }

    fn merge(&mut self, later: &Self) -> Result<()> {
        self.places = self.places.max(later.places);
        let added = self.products.include_sum(&later.products, 0);
        added.and_then(|()| self.weights.include_sum(&later.weights, 0)).ok_or_else(too_large)
    }
}

#[cold]
fn too_large() -> Error {
    Error::new(ErrorKind::Total, "the values are too large to average")
}

impl Aggregate for WeightedAvg {
    /// The value and its weight.
    type Input = (Decimal, Decimal);
    type Output = Option<Decimal>;

    fn add(&mut self, (value, weight): &(Decimal, Decimal)) -> Result<()> {
        self.add_product(value.checked_mul(*weight), *weight, value.scale())
    }

    fn result(&self) -> Option<Decimal> {
        self.products.result().checked_div(self.weights.result())
    }

    const MERGE: Option<Merge<Self>> = Some(Self::merge);
}

/// The number of values that are not `None`.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Marks {}, main_file = Option<u32>, totals = [given { value: |n| n, total: Count }]);
///
/// let totals = Marks.run([Some(1), None, Some(3)], Output::null(), Options::new())?.totals;
/// assert_eq!(totals.given(), 2);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/totals.md`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count(pub(crate) u64);

impl Aggregate for Count {
    type Input = ();
    type Output = u64;

    #[inline]
    fn add(&mut self, (): &()) -> Result<()> {
        self.0 += 1;
        Ok(())
    }

    fn result(&self) -> u64 {
        self.0
    }

    const MERGE: Option<Merge<Self>> = Some(|count, later| {
        count.0 += later.0;
        Ok(())
    });
}

/// `None` where the divisor is zero.
pub fn ratio(above: Option<Decimal>, below: Option<Decimal>) -> Option<Decimal> {
    above?.checked_div(below?)
}

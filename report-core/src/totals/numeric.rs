//! Sums, averages and counts.

use super::{Aggregate, Merge};
use crate::{
    error::{Error, ErrorKind, Result},
    value::decimal,
};
use rust_decimal::Decimal;

/// A sum that has no room may be rounded to this many decimals, or to more.
const KEPT_PLACES: u32 = 14;

/// The sum, as a `Decimal`. It is exact up to 28 digits. Beyond those it gives up decimals after
/// the 14th, which only quotients have, and losing any other digit is an error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    /// The sum is `units / 10^scale` while it fits these, which are quick to add to.
    units: i64,
    scale: u32,
    /// Otherwise it is this, and `scale` is one that no decimal has.
    wide: Decimal,
}

impl Sum {
    const IS_WIDE: u32 = u32::MAX;

    /// `Decimal`'s own addition rounds when the digits run out.
    #[cold]
    fn add_slowly(&mut self, value: Decimal) -> Result<()> {
        let exact = |a: Decimal, b: Decimal| {
            let scale = a.scale().max(b.scale());
            let widened = |n: Decimal| n.mantissa().checked_mul(10i128.pow(scale - n.scale()));
            decimal::from_parts(widened(a)?.checked_add(widened(b)?)?, scale as i32)
        };
        let so_far = self.result();
        let sum = exact(so_far, value).or_else(|| exact(so_far.normalize(), value.normalize()));
        let sum = sum
            .or_else(|| so_far.checked_add(value).filter(|rounded| rounded.scale() >= KEPT_PLACES));
        self.wide = sum.ok_or_else(|| {
            let message = format!(
                "the sum {so_far} + {value} needs more than 28 digits, so it cannot be exact; \
                 where the decimals come from a division or a float, add `round` to the column"
            );
            Error::new(ErrorKind::Total, message)
        })?;
        (self.units, self.scale) =
            units_of(self.wide).map_or((0, Self::IS_WIDE), |units| (units, self.wide.scale()));
        Ok(())
    }
}

#[inline(always)]
fn units_of(number: Decimal) -> Option<i64> {
    let parts = number.unpack();
    let size = i64::try_from(u64::from(parts.mid) << 32 | u64::from(parts.lo))
        .ok()
        .filter(|_| parts.hi == 0)?;
    Some(if parts.negative { -size } else { size })
}

impl Aggregate for Sum {
    type Input = Decimal;
    type Output = Decimal;

    #[inline(always)]
    fn add(&mut self, value: &Decimal) -> Result<()> {
        let scale = value.scale();
        if self.scale < scale && self.units == 0 {
            self.scale = scale;
        }
        match units_of(*value).and_then(|units| self.units.checked_add(units)) {
            Some(sum) if self.scale == scale => self.units = sum,
            _ => self.add_slowly(*value)?,
        }
        Ok(())
    }

    #[inline]
    fn result(&self) -> Decimal {
        Decimal::try_new(self.units, self.scale).unwrap_or(self.wide)
    }

    const MERGE: Option<Merge<Self>> = Some(|sum, later| sum.add(&later.result()));
}

/// The mean, to 28 digits, or `None` for no values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Avg(WeightedAvg);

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
        self.0.add_sums(Some(*value), Decimal::ONE, value.scale())
    }

    fn result(&self) -> Option<Decimal> {
        self.0.result()
    }

    const MERGE: Option<Merge<Self>> = Some(|mean, Self(later)| {
        mean.0.add_sums(Some(later.products), later.weights, later.places)
    });
}

/// What `total: Avg` with a `weight` expands to.
#[derive(Clone, Copy, Debug, Default)]
pub struct WeightedAvg {
    products: Decimal,
    weights: Decimal,
    /// The most decimals of any value.
    places: u32,
}

impl WeightedAvg {
    #[doc(hidden)]
    pub fn input_places(&self) -> u32 {
        self.places
    }

    fn add_sums(&mut self, product: Option<Decimal>, weight: Decimal, places: u32) -> Result<()> {
        self.places = self.places.max(places);
        let products = product.and_then(|product| self.products.checked_add(product));
        (self.products, self.weights) = products
            .zip(self.weights.checked_add(weight))
            .ok_or_else(|| Error::new(ErrorKind::Total, "the values are too large to average"))?;
        Ok(())
    }
}

impl Aggregate for WeightedAvg {
    /// The value and its weight.
    type Input = (Decimal, Decimal);
    type Output = Option<Decimal>;

    fn add(&mut self, (value, weight): &(Decimal, Decimal)) -> Result<()> {
        self.add_sums(value.checked_mul(*weight), *weight, value.scale())
    }

    fn result(&self) -> Option<Decimal> {
        self.products.checked_div(self.weights)
    }

    const MERGE: Option<Merge<Self>> =
        Some(|mean, later| mean.add_sums(Some(later.products), later.weights, later.places));
}

/// The number of values that are not `None`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count(u64);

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

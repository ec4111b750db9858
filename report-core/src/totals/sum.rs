//! The sum, which is the same in whatever order its values come.
//!
//! It is kept exactly, also where that takes more than a decimal's 28 digits. Only its result is
//! rounded, so rows may be added in groups. Only where a sum on the way outgrows 28 digits can the
//! order decide whether that is an error, or move the last digits of an average.

use super::{Aggregate, Merge};
use crate::{
    error::{Error, ErrorKind, Result},
    value::decimal::ShortDecimal,
};
use rust_decimal::Decimal;

/// A sum that has no room may be rounded to this many decimals, or to more.
const KEPT_PLACES: u32 = 14;
const FINEST: u32 = Decimal::MAX_SCALE;
const ONE: i128 = 10i128.pow(FINEST);

/// The sum, as a `Decimal`. It is exact up to 28 digits. Beyond those it gives up decimals after
/// the 14th, which only quotients have, and losing any other digit is an error.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Tenths {}, main_file = f64, totals = [sum { value: |n| n, total: Sum }]);
///
/// let totals = Tenths.run([0.1; 10], Output::null(), Options::new())?.totals;
/// assert_eq!(totals.sum(), Decimal::ONE);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/totals.md`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    /// The sum is `units / 10^scale` while it fits these, which are quick to add to.
    units: i64,
    scale: u32,
    /// Otherwise `scale` is one that no decimal has, and the sum is this plus `units / 10^28`.
    rounded: Decimal,
    /// The most decimals of any value, while the sum is not in `units`.
    places: u32,
}

/// `whole + fraction / 10^28`.
#[derive(Clone, Copy)]
struct Exact {
    whole: i128,
    fraction: i128,
}

impl Exact {
    fn of(number: Decimal) -> Self {
        let (mantissa, unit) = (number.mantissa(), 10i128.pow(number.scale()));
        Self { whole: mantissa / unit, fraction: mantissa % unit * (ONE / unit) }
    }

    /// The fraction is then less than one, and has the sign of the whole.
    fn plus(self, other: Self) -> Self {
        let fraction = self.fraction + other.fraction;
        let (whole, fraction) = (self.whole + other.whole + fraction / ONE, fraction % ONE);
        let borrowed = if whole.signum() == -fraction.signum() { whole.signum() } else { 0 };
        Self { whole: whole - borrowed, fraction: fraction + borrowed * ONE }
    }

    /// With so many decimals, and what rounding took off, in units of the 28th.
    fn rounded(self, places: u32) -> Option<(Decimal, i128)> {
        let step = 10i128.pow(FINEST - places);
        let steps = (self.fraction + self.fraction.signum() * (step / 2)) / step;
        let mantissa = self.whole.checked_mul(10i128.pow(places))?.checked_add(steps)?;
        let number = Decimal::try_from_i128_with_scale(mantissa, places).ok()?;
        Some((number, self.fraction - steps * step))
    }
}

impl Sum {
    const IS_WIDE: u32 = u32::MAX;

    fn of(value: Decimal) -> Self {
        match units_of(&value) {
            Some(units) => Self { units, scale: value.scale(), ..Self::default() },
            None => Self { units: 0, scale: Self::IS_WIDE, rounded: value, places: value.scale() },
        }
    }

    /// The most decimals of any value.
    fn places(&self) -> u32 {
        if self.scale == Self::IS_WIDE { self.places } else { self.scale }
    }

    fn exact(&self) -> Exact {
        let rest = if self.scale == Self::IS_WIDE { self.units.into() } else { 0 };
        Exact::of(self.result()).plus(Exact { whole: 0, fraction: rest })
    }

    /// `None`, and no change, if the result would have to be rounded to fewer than `least_places`.
    #[inline(always)]
    pub(super) fn include(&mut self, value: &Decimal, least_places: u32) -> Option<()> {
        match units_of(value) {
            Some(units) if self.include_units(units, value.scale()) => Some(()),
            _ => self.include_value_widely(value, least_places),
        }
    }

    /// `false`, and no change, unless the sum stays in `units` with no scaling.
    #[inline(always)]
    fn include_units(&mut self, units: i64, scale: u32) -> bool {
        if (self.scale == scale || self.units == 0 && self.scale < scale)
            && let Some(sum) = self.units.checked_add(units)
        {
            (self.units, self.scale) = (sum, scale);
            return true;
        }
        false
    }

    #[cold]
    fn include_value_widely(&mut self, value: &Decimal, least_places: u32) -> Option<()> {
        self.include_widely(&Self::of(*value), least_places)
    }

    /// As `include`, for another sum.
    #[inline]
    pub(super) fn include_sum(&mut self, other: &Self, least_places: u32) -> Option<()> {
        if other.scale != Self::IS_WIDE && self.include_units(other.units, other.scale) {
            return Some(());
        }
        self.include_widely(other, least_places)
    }

    #[inline(never)]
    fn include_widely(&mut self, other: &Self, least_places: u32) -> Option<()> {
        let places = self.places().max(other.places());
        let widened =
            |sum: &Self| sum.units.checked_mul(10i64.checked_pow(places.checked_sub(sum.scale)?)?);
        if let Some(units) = widened(self).zip(widened(other)).and_then(|(a, b)| a.checked_add(b)) {
            (self.units, self.scale) = (units, places);
            return Some(());
        }
        let exact = self.exact().plus(other.exact());
        let (rounded, rest) = (0..=places).rev().find_map(|places| exact.rounded(places))?;
        (rest == 0 || rounded.scale() >= least_places).then_some(())?;
        *self = match rounded.scale() == places {
            true => Self::of(rounded),
            false => Self {
                // It is too large only for an average, whose last digits are rounded anyway.
                units: rest.try_into().unwrap_or(0),
                scale: Self::IS_WIDE,
                rounded: if rest == 0 { rounded.normalize() } else { rounded },
                places,
            },
        };
        Some(())
    }

    #[cold]
    fn no_room(&self, value: &Decimal) -> Error {
        let message = format!(
            "the sum {} + {value} needs more than 28 digits, so it cannot be exact; \
             where the decimals come from a division or a float, add `round` to the column",
            self.result()
        );
        Error::new(ErrorKind::Total, message)
    }
}

#[inline(always)]
fn units_of(number: &Decimal) -> Option<i64> {
    let short = ShortDecimal::of(*number)?;
    let size = i64::try_from(short.digits).ok()?;
    Some(if short.is_negative { -size } else { size })
}

impl Aggregate for Sum {
    type Input = Decimal;
    type Output = Decimal;

    #[inline(always)]
    fn add(&mut self, value: &Decimal) -> Result<()> {
        match self.include(value, KEPT_PLACES) {
            Some(()) => Ok(()),
            None => Err(self.no_room(value)),
        }
    }

    #[inline]
    fn result(&self) -> Decimal {
        Decimal::try_new(self.units, self.scale).unwrap_or(self.rounded)
    }

    const MERGE: Option<Merge<Self>> = Some(|sum, later| {
        sum.include_sum(later, KEPT_PLACES).ok_or_else(|| sum.no_room(&later.result()))
    });
}

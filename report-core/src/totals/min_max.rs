//! The totals that pick one value of any type.

use super::{Aggregate, Merge};
use crate::error::Result;
use rust_decimal::Decimal;

macro_rules! pick {
    ($(#[$doc:meta])* $name:ident $(: $bound:ident)?, |$held:pat_param, $new:ident| $replaces:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name<T>(Option<T>);

        impl<T> Default for $name<T> {
            fn default() -> Self {
                Self(None)
            }
        }

        impl<T: Clone + Send $(+ $bound)?> Aggregate for $name<T> {
            type Input = T;
            type Output = Option<T>;

            fn add(&mut self, $new: &T) -> Result<()> {
                match &mut self.0 {
                    Some(slot) => {
                        let $held = &*slot;
                        if $replaces {
                            slot.clone_from($new);
                        }
                    }
                    None => self.0 = Some($new.clone()),
                }
                Ok(())
            }

            fn result(&self) -> Option<T> {
                self.0.clone()
            }

            const MERGE: Option<Merge<Self>> =
                Some(|pick, later| later.0.as_ref().map_or(Ok(()), |value| pick.add(value)));
        }
    };
}

/// Whether the value is a float's NaN, which any other value replaces.
fn is_unordered<T: PartialOrd>(value: &T) -> bool {
    value.partial_cmp(value).is_none()
}

pick!(
    /// The least value, or `None` for no values.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// report!(struct Prices {}, main_file = u32, totals = [least { value: |n| n, total: Min::<u32> }]);
    ///
    /// let totals = Prices.run([7, 4, 9], Output::null(), Options::new())?.totals;
    /// assert_eq!(totals.least(), Some(4));
    /// # Ok::<(), report_core::Error>(())
    /// ```
    ///
    /// Manual: `docs/reference/totals.md`.
    Min: PartialOrd, |held, new| new < held || is_unordered(held)
);
pick!(
    /// The greatest value, or `None` for no values.
    ///
    /// It is written `total: Max::<T>`, as [`Min`] is.
    Max: PartialOrd, |held, new| new > held || is_unordered(held)
);
pick!(
    /// The first value in the report's order, or `None` for no values.
    ///
    /// It is written `total: First::<T>`, as [`Min`] is.
    First, |_, new| false
);
pick!(
    /// The last value in the report's order, or `None` for no values.
    ///
    /// It is written `total: Last::<T>`, as [`Min`] is.
    Last, |_, new| true
);

/// The least or the greatest of some decimals.
pub trait DecimalPick: Aggregate<Input = Decimal, Output = Option<Decimal>> {
    /// Of equal values, keeps the one with the most decimals, whichever came first.
    fn settle_tie(&mut self, value: Option<&Decimal>);
}

macro_rules! settle_ties {
    ($($name:ident),+) => {$(
        impl DecimalPick for $name<Decimal> {
            #[inline]
            fn settle_tie(&mut self, value: Option<&Decimal>) {
                if let Some((held, value)) = self.0.as_mut().zip(value)
                    && value.scale() > held.scale()
                    && value == held
                {
                    *held = *value;
                }
            }
        }
    )+};
}

settle_ties!(Min, Max);

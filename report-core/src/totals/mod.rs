//! Totals: the aggregates, and the set of them that a report keeps for each scope.

mod across_key;
mod balance;
mod by;
mod distinct;
mod min_max;
mod numeric;
mod order_free;
mod sum;

pub use across_key::AcrossKey;
pub use balance::{Balance, BalanceStep};
pub use by::By;
pub use distinct::CountDistinct;
pub(crate) use min_max::DecimalPick;
pub use min_max::{First, Last, Max, Min};
pub use numeric::{Avg, Count, WeightedAvg, ratio};
pub use order_free::{OrderFree, Plain};
pub use sum::Sum;

use crate::{error::Result, value::Value};

/// A way to total a column, as in `total: Sum`. The default value is the total of no rows.
///
/// A `None` in the data is skipped before it gets here, as in SQL.
///
/// ```
/// # use report_core::{Error, prelude::*};
/// #[derive(Clone, Default)]
/// struct Any(bool);
///
/// impl Aggregate for Any {
///     type Input = bool;
///     type Output = bool;
///
///     fn add(&mut self, value: &bool) -> Result<(), Error> {
///         self.0 |= *value;
///         Ok(())
///     }
///
///     fn result(&self) -> bool {
///         self.0
///     }
/// }
///
/// report!(struct Stock {}, main_file = u32, totals = [sold_out { value: |n| *n == 0, total: Any }]);
///
/// assert!(Stock.run([4, 0, 7], Output::null(), Options::new())?.totals.sold_out());
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/totals.md`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a total",
    note = "use `Sum`, `Avg`, `Count`, `Min::<T>`, `Max::<T>`, `First::<T>`, `Last::<T>` or \
            `CountDistinct::<T>`, or implement `Aggregate`"
)]
pub trait Aggregate: Default + Clone {
    /// What each row adds. A value of this type, or a reference to or an `Option` of one, feeds
    /// it; any number feeds a `Decimal`.
    type Input: Send;

    /// What the total's accessor returns.
    type Output;

    /// Adds one row's value. An error stops the run.
    fn add(&mut self, value: &Self::Input) -> Result<()>;

    /// The total so far.
    fn result(&self) -> Self::Output;

    /// Adds the total of some later rows, so that rows which print nothing need not be kept for
    /// the page totals.
    #[doc(hidden)]
    const MERGE: Option<Merge<Self>> = None;

    /// Roughly the bytes that it holds beside its own.
    #[doc(hidden)]
    fn heap_size(&self) -> usize {
        0
    }
}

#[doc(hidden)]
pub type Merge<T> = fn(&mut T, &T) -> Result<()>;

/// All of a report's totals for one group, page or run. `report!` writes this type, with an
/// accessor for each total. A report without totals uses `()`.
pub trait Totals: Default + Clone {
    /// What one row adds to them, as [`Report::read`](crate::Report::read) returns it.
    type Input: Send;

    /// Adds one row.
    fn add(&mut self, input: &Self::Input) -> Result<()>;

    /// The total that a [`Column::total`](crate::Column::total) of this number prints.
    fn value(&self, number: usize) -> Value<'static>;

    /// For an average that has no mask, the most decimals among its values. Otherwise 0.
    #[doc(hidden)]
    #[inline]
    fn input_places(&self, _number: usize) -> u32 {
        0
    }

    #[doc(hidden)]
    const COUNT: usize = 0;

    /// Whether every total has an [`Aggregate::MERGE`].
    #[doc(hidden)]
    const MERGES: bool = false;

    #[doc(hidden)]
    fn merge(&mut self, _later: &Self) -> Result<()> {
        Ok(())
    }

    /// The sum of each [`Aggregate::heap_size`], without a cross-tab's parts.
    #[doc(hidden)]
    fn heap_size(&self) -> usize {
        0
    }

    /// In a cross-tab, the same totals for each key.
    #[doc(hidden)]
    fn across(&self) -> Option<&By<AcrossKey, Self>> {
        None
    }

    #[doc(hidden)]
    fn across_mut(&mut self) -> Option<&mut By<AcrossKey, Self>> {
        None
    }

    #[doc(hidden)]
    fn across_key(_input: &mut Self::Input) -> Option<&mut AcrossKey> {
        None
    }

    /// The row's part in the total of this number, if that is a [`Balance`].
    #[doc(hidden)]
    fn balance_step(_input: &mut Self::Input, _number: usize) -> Option<&mut BalanceStep> {
        None
    }
}

impl Totals for () {
    type Input = ();

    fn add(&mut self, (): &()) -> Result<()> {
        Ok(())
    }

    fn value(&self, _: usize) -> Value<'static> {
        Value::Null
    }

    const MERGES: bool = true;
}

/// The totals of some rows, and their count.
///
/// The count stands last, so that a table of groups can prefetch both ends of a scope by counts.
#[derive(Clone, Default)]
#[repr(C)]
pub(crate) struct Scope<T> {
    pub totals: T,
    pub count: u64,
}

impl<T: Totals> Scope<T> {
    #[inline(always)]
    pub fn add(&mut self, input: &T::Input) -> Result<()> {
        self.count += 1;
        self.totals.add(input)
    }

    /// Only where the totals [merge](Totals::MERGES).
    #[inline]
    pub fn merge(&mut self, later: &Self) -> Result<()> {
        self.count += later.count;
        self.totals.merge(&later.totals)
    }

    pub fn agrees_with(&self, other: &Self) -> bool {
        (0..T::COUNT).all(|n| self.totals.value(n).compare(&other.totals.value(n)).is_eq())
    }
}

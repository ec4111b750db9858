//! Counting different values.

use super::{Aggregate, Merge};
use crate::error::Result;
use std::{collections::BTreeSet, sync::Arc};

/// The number of different values. It keeps each of them in memory.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Ids {}, main_file = u32, totals = [ids { value: |n| n, total: CountDistinct::<u32> }]);
///
/// let totals = Ids.run([7, 9, 7], Output::null(), Options::new())?.totals;
/// assert_eq!(totals.ids(), 2);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/totals.md`.
#[derive(Clone, Debug)]
pub struct CountDistinct<T> {
    /// Shared with clones, since the paginator clones the running totals to try each page.
    settled: Arc<BTreeSet<T>>,
    /// The values that came while `settled` was shared.
    recent: BTreeSet<T>,
}

impl<T> Default for CountDistinct<T> {
    fn default() -> Self {
        Self { settled: Arc::default(), recent: BTreeSet::new() }
    }
}

impl<T: Ord + Clone + Send> Aggregate for CountDistinct<T> {
    type Input = T;
    type Output = u64;

    fn add(&mut self, value: &T) -> Result<()> {
        if !self.settled.contains(value) && !self.recent.contains(value) {
            Arc::get_mut(&mut self.settled).unwrap_or(&mut self.recent).insert(value.clone());
        }
        Ok(())
    }

    fn result(&self) -> u64 {
        (self.settled.len() + self.recent.len()) as u64
    }

    fn heap_size(&self) -> usize {
        super::by::tree_size::<T>(self.settled.len() + self.recent.len())
    }

    const MERGE: Option<Merge<Self>> = Some(|count, later| {
        later.settled.iter().chain(&later.recent).try_for_each(|value| count.add(value))
    });
}

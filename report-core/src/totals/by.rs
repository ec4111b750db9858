//! Splitting a total by a key. A cross-tab splits all of a scope's totals in the same way.

use super::{Aggregate, Merge};
use crate::error::Result;
use std::collections::BTreeMap;

/// The aggregate `A` for each key `K`. Its result is pairs in the keys' order.
///
/// ```
/// use report_core::{By, prelude::*};
///
/// report!(
///     struct Parity {},
///     main_file = u32,
///     totals = [sums { value: |n| n, total: By::<bool, Sum>, by: |n| n % 2 == 0 }],
/// );
///
/// let sums = Parity.run([1, 2, 3], Output::null(), Options::new())?.totals.sums();
/// assert_eq!(sums, [(false, Decimal::from(4)), (true, Decimal::TWO)]);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/totals.md`.
#[derive(Clone, Debug)]
pub struct By<K, A>(BTreeMap<K, A>);

impl<K, A> Default for By<K, A> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

#[doc(hidden)]
impl<K: Ord + Clone, A: Default> By<K, A> {
    pub fn of_one(key: K, part: A) -> Self {
        Self(BTreeMap::from([(key, part)]))
    }

    pub fn parts(&self) -> &BTreeMap<K, A> {
        &self.0
    }

    /// Changes a key's part, which starts empty.
    #[inline]
    pub fn update(&mut self, key: &K, change: impl FnOnce(&mut A) -> Result<()>) -> Result<()> {
        match self.0.get_mut(key) {
            Some(part) => change(part),
            None => change(self.0.entry(key.clone()).or_default()),
        }
    }

    /// `of_part` gives what a part holds beside its own bytes.
    pub(crate) fn heap_size_with(&self, of_part: impl Fn(&A) -> usize) -> usize {
        tree_size::<(K, A)>(self.0.len()) + self.0.values().map(of_part).sum::<usize>()
    }

    pub fn merge_with(&mut self, later: &Self, merge: Merge<A>) -> Result<()> {
        later.0.iter().try_for_each(|(key, later)| self.update(key, |part| merge(part, later)))
    }
}

impl<K: Ord + Clone + Send, A: Aggregate> Aggregate for By<K, A> {
    type Input = (K, A::Input);
    type Output = Vec<(K, A::Output)>;

    fn add(&mut self, (key, value): &Self::Input) -> Result<()> {
        self.update(key, |part| part.add(value))
    }

    fn result(&self) -> Self::Output {
        self.0.iter().map(|(key, part)| (key.clone(), part.result())).collect()
    }

    fn heap_size(&self) -> usize {
        self.heap_size_with(A::heap_size)
    }

    const MERGE: Option<Merge<Self>> = match A::MERGE {
        Some(_) => {
            Some(|split, later| A::MERGE.map_or(Ok(()), |merge| split.merge_with(later, merge)))
        }
        None => None,
    };
}

/// Roughly the bytes of a B-tree of so many items, each of which may own a short text.
pub(super) fn tree_size<T>(count: usize) -> usize {
    const ITEMS_IN_NODE: usize = 11;
    let slots = if count <= ITEMS_IN_NODE { count.min(1) * ITEMS_IN_NODE } else { count * 3 / 2 };
    slots * size_of::<T>() + count * 32
}

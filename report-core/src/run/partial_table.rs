//! Collecting the totals that a source has worked out, before anything is printed.
//!
//! Each comes with a record that gives its keys, and goes into a sort. Its totals stay in memory while
//! there is room, and are otherwise made again from the source's figures. Each is tried out now, when
//! an error means only that the rows must be read.

use super::group_table::{SortedGroups, TableContext, WeightedRow, heap_size};
use crate::{
    band::{Band, Values},
    breaks::Weight,
    error::{Error, ErrorKind, Result},
    query::Partial,
    report::{LevelOps, Report},
    row::RowRef,
    sort::Sorter,
    spool::Encoder,
    totals::{AcrossKey, Scope, Totals},
    value::Value,
};
use std::collections::BTreeMap;

pub(super) struct PartialTable<'a, R: Report> {
    sorter: Sorter<'a, WeightedRow<'a, R>>,
    count: u64,
    /// The bytes of the totals that are kept, and those that these and the sort may take.
    size: usize,
    budget: usize,
    /// Whether the breaks' keys are equal just where they print alike.
    has_plain_keys: bool,
    /// How each key of a cross-tab prints.
    labels: BTreeMap<AcrossKey, Vec<u8>>,
}

impl<'a, R: Report> PartialTable<'a, R> {
    pub fn new(budget: usize) -> Self {
        Self {
            sorter: Sorter::new(WeightedRow::codec(), budget / 4),
            count: 0,
            size: 0,
            budget,
            has_plain_keys: true,
            labels: BTreeMap::new(),
        }
    }

    /// `scope` is what the source `found`. Returns a record that is done with, if there is one.
    #[inline(always)]
    pub fn push(
        &mut self,
        row: R::Row,
        found: &Partial,
        scope: Scope<R::Totals>,
        at: &mut TableContext<'_, R>,
    ) -> Result<Option<R::Row>> {
        for key in scope.totals.across().iter().flat_map(|split| split.parts().keys()) {
            let label = bytes_of(&key.value().unwrap_or_default());
            if *self.labels.entry(key.clone()).or_insert_with(|| label.clone()) != label {
                return Err(two_spellings());
            }
        }
        self.has_plain_keys &=
            at.engine.levels.iter().all(|level| (level.has_plain_key)(at.report, &row));
        let weight = if self.size < self.budget / 4 * 3 {
            self.size += size_of_val(&scope) + heap_size(&scope.totals);
            at.engine.partials.push(scope);
            Weight::Partial(at.engine.partials.len() - 1)
        } else {
            Weight::Source(Box::new(found.clone()))
        };
        self.count += 1;
        let item = WeightedRow { row: RowRef::Owned(row), weight, number: self.count };
        let freed = self.sorter.push_partly_ordered(item, |a, b| at.compare(a, b, false))?;
        Ok(freed.and_then(|freed| freed.row.into_owned()))
    }

    pub fn finish(self, at: &TableContext<'_, R>) -> Result<SortedGroups<'a, R>> {
        let compare = |a: &_, b: &_| at.compare(a, b, false);
        let mut groups = SortedGroups { sorted: self.sorter.finish(compare)?, has_ends: false };
        if self.has_plain_keys {
            return Ok(groups);
        }
        let mut checked = Sorter::new(WeightedRow::codec(), self.budget / 4);
        let (mut last, mut spare) = (groups.next(None, at)?, None);
        while let Some(item) = last {
            last = groups.next(spare, at)?;
            if last.as_ref().is_some_and(|next| !print_alike(at, &item.row, &next.row)) {
                return Err(two_spellings());
            }
            spare = checked
                .push_partly_ordered(item, compare)?
                .and_then(|freed| freed.row.into_owned());
        }
        Ok(SortedGroups { sorted: checked.finish(compare)?, has_ends: false })
    }
}

/// Whether each group that two rows share has one label from both.
fn print_alike<R: Report>(at: &TableContext<'_, R>, a: &R::Row, b: &R::Row) -> bool {
    let steps = |level: &LevelOps<R>, row, count| {
        let mut band = Band::default();
        (level.key)(at.report, row, &mut Values::new(&mut band));
        band.cells
            .iter()
            .take(count)
            .map(|cell| bytes_of(&band.value(cell.content)))
            .collect::<Vec<_>>()
    };
    for level in &at.engine.levels {
        let is_shared = (level.compare)(at.report, a, b).is_eq();
        let count = if is_shared { usize::MAX } else { (level.shared_steps)(at.report, a, b) };
        if steps(level, a, count) != steps(level, b, count) {
            return false;
        }
        if !is_shared {
            break;
        }
    }
    true
}

/// They tell 1.0 from 1.00.
fn bytes_of(value: &Value<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    Encoder(&mut bytes).value(value);
    bytes
}

fn two_spellings() -> Error {
    Error::new(
        ErrorKind::Total,
        "a key is spelled in two ways, and its label is that of the first row",
    )
}

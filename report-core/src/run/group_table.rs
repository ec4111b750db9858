//! Adding rows into a table of groups, in whatever order they come.
//!
//! The table finds a group by the bytes of its keys, and keeps its totals. One row of each group goes
//! into a sort, weighted with those totals. A row that the table has no room for goes into the same
//! sort as itself, so memory stays flat and no total need be written out.
//!
//! Where equal keys may print differently, or a handler reads a row, it matters which rows come
//! first and last in the report's order. The table then holds those two of each group until the end.

use super::{
    group_index::{Found, GroupIndex, GroupKey},
    grouping::Grouping,
    plan::RowPlan,
};
use crate::{
    band::{RunContext, Values},
    breaks::{BreakEngine, Prepared, Weight},
    error::Result,
    report::{Input, Report},
    row::RowRef,
    sort::{Sorted, Sorter},
    spool::{Codec, Decoder, Encoder, Spooled, damaged},
    totals::{Scope, Totals},
};
use std::cmp::Ordering;

pub(super) struct WeightedRow<'a, R: Report> {
    pub row: RowRef<'a, R::Row>,
    pub weight: Weight,
    /// Its place in the source, which settles ties.
    pub number: u64,
}

/// A group's first row, and its last if that is another.
struct Ends<'a, R: Report> {
    first: WeightedRow<'a, R>,
    last: Option<WeightedRow<'a, R>>,
}

/// What the table works with, but does not own.
pub(super) struct TableContext<'c, R: Report> {
    pub report: &'c R,
    pub plan: &'c RowPlan<R>,
    pub engine: &'c mut BreakEngine<R>,
}

pub(super) struct GroupTable<'a, R: Report> {
    /// It gives each group's number among the engine's partials.
    pub index: GroupIndex,
    /// By the same number, or `None` where any row of a group serves.
    ends: Option<Vec<Ends<'a, R>>>,
    sorter: Sorter<'a, WeightedRow<'a, R>>,
    rows: u64,
    budget: usize,
    /// The bytes of the groups, and those that their totals held when that was last measured.
    size: usize,
    heap_size: usize,
    next_measuring: u64,
}

impl<'a, R: Report> WeightedRow<'a, R> {
    pub fn codec() -> Option<Codec<Self>> {
        let encode = |item: &Self, encoder: &mut Encoder<'_>| {
            item.weight.put(encoder);
            encoder.number(item.number);
            R::codec().into_iter().for_each(|codec| (codec.encode)(&item.row, encoder));
        };
        let decode = |decoder: &mut Decoder<'_>, spare: Option<Self>| {
            let (weight, number) = (Weight::get(decoder)?, decoder.number()?);
            let spare = spare.and_then(|spare| spare.row.into_owned());
            let row = (R::codec().ok_or_else(damaged)?.decode)(decoder, spare)?;
            Ok(Self { row: RowRef::Owned(row), weight, number })
        };
        R::codec().map(|_| Codec { encode, decode })
    }
}

impl<R: Report> TableContext<'_, R> {
    /// Only the groups' own keys are compared, unless the order within them matters.
    #[inline(always)]
    pub fn compare(
        &self,
        a: &WeightedRow<'_, R>,
        b: &WeightedRow<'_, R>,
        has_ends: bool,
    ) -> Ordering {
        let order = match has_ends {
            true => self.plan.compare(self.report, &a.row, &b.row),
            false => self
                .engine
                .difference(self.report, &a.row, &b.row)
                .map_or(Ordering::Equal, |(_, order)| order),
        };
        order.then(a.number.cmp(&b.number))
    }
}

impl<'a, R: Report> GroupTable<'a, R> {
    /// The first row tells the types of the keys, and whether rows are lent.
    pub fn new(
        grouping: Grouping,
        first: &RowRef<'a, R::Row>,
        at: &TableContext<'_, R>,
        budget: usize,
    ) -> Self {
        let has_plain_keys =
            at.engine.levels.iter().all(|level| (level.has_plain_key)(at.report, first));
        let codec = WeightedRow::codec().filter(|_| matches!(first, RowRef::Owned(_)));
        Self {
            index: GroupIndex::default(),
            ends: (grouping.reads_rows || !has_plain_keys).then(Vec::new),
            sorter: Sorter::new(codec, budget / 2),
            rows: 0,
            // A cross-tab's column has the label of the first row that is in it.
            budget: if at.report.has_plain_across_key(first) { budget / 4 * 3 } else { 0 },
            size: 0,
            heap_size: 0,
            next_measuring: 0,
        }
    }

    /// Adds a row to its group, if that is known and the row need not be kept.
    #[inline(always)]
    pub fn add_in_place(
        &mut self,
        key: &GroupKey,
        row: &R::Row,
        at: &mut TableContext<'_, R>,
    ) -> Result<bool> {
        match self.index.find(key) {
            Found::Group(group) if self.ends.is_none() => self.add_to(group, row, at),
            _ => Ok(false),
        }
    }

    /// Returns a row that is no longer needed, if there is one.
    pub fn push(
        &mut self,
        key: &GroupKey,
        row: RowRef<'a, R::Row>,
        at: &mut TableContext<'_, R>,
        context: &mut RunContext,
    ) -> Result<Option<RowRef<'a, R::Row>>> {
        let item = WeightedRow { row, weight: Weight::Own, number: self.rows };
        let group = match self.index.find(key) {
            Found::Group(group) => group,
            Found::Nothing if !self.is_full() => return self.start_group(key, item, at, context),
            _ => return self.sort_alone(item, at),
        };
        // Keys of a user's own type may print alike and still differ.
        let differs = |ends: &Vec<Ends<'_, R>>| {
            at.engine.difference(at.report, &ends[group].first.row, &item.row).is_some()
        };
        if self.ends.as_ref().is_some_and(differs) || !self.add_to(group, &item.row, at)? {
            return self.sort_alone(item, at);
        }
        let Some(Ends { first, last }) = self.ends.as_mut().map(|ends| &mut ends[group]) else {
            return Ok(Some(item.row));
        };
        let later = if at.compare(&item, first, true).is_lt() {
            std::mem::replace(first, item)
        } else {
            item
        };
        let unused = match last {
            Some(last) if at.compare(&later, last, true).is_lt() => Some(later),
            _ => last.replace(later),
        };
        Ok(unused.map(|unused| unused.row))
    }

    fn start_group(
        &mut self,
        key: &GroupKey,
        mut item: WeightedRow<'a, R>,
        at: &mut TableContext<'_, R>,
        context: &mut RunContext,
    ) -> Result<Option<RowRef<'a, R::Row>>> {
        self.rows += 1;
        let (group, mut scope) = (at.engine.partials.len(), Scope::default());
        // Its cells are not printed, but check the masks that were chosen at run time.
        let Prepared { band, input } = at.engine.prepare(at.report, &item.row, context)?;
        context.pool.put_back(band);
        scope.add(&Self::placed(input, at)?)?;
        self.size += size_of_val(&scope);
        self.heap_size += heap_size(&scope.totals);
        self.index.insert(key);
        at.engine.partials.push(scope);
        let Some(ends) = &mut self.ends else {
            item.weight = Weight::Partial(group);
            return self.sort(item, at);
        };
        let mut encoded = Vec::new();
        R::codec()
            .into_iter()
            .for_each(|codec| (codec.encode)(&item.row, &mut Encoder(&mut encoded)));
        // A row's texts take about twice its encoding.
        self.size += size_of::<Ends<'_, R>>() + 4 * encoded.len();
        ends.push(Ends { first: item, last: None });
        Ok(None)
    }

    /// `false` if the group would grow, and there is no room for that.
    #[inline(always)]
    fn add_to(&mut self, group: usize, row: &R::Row, at: &mut TableContext<'_, R>) -> Result<bool> {
        if self.rows >= self.next_measuring {
            self.measure(&at.engine.partials);
        }
        let mut input = Self::placed(at.report.read(row, &mut Values::unwanted())?, at)?;
        let scope = &mut at.engine.partials[group];
        if self.is_full() {
            let has_column =
                |(key, parts): (&mut _, &crate::By<_, _>)| parts.parts().contains_key(&*key);
            if scope.totals.heap_size() > 0
                || !R::Totals::across_key(&mut input)
                    .zip(scope.totals.across())
                    .is_none_or(has_column)
            {
                return Ok(false);
            }
        }
        self.rows += 1;
        scope.add(&input).map(|()| true)
    }

    /// Measuring is linear in the table's size, so the rows between two measurings grow with that.
    #[cold]
    fn measure(&mut self, groups: &[Scope<R::Totals>]) {
        self.heap_size = groups.iter().map(|scope| heap_size(&scope.totals)).sum();
        self.next_measuring = self.rows + 1024 + (self.size + self.heap_size) as u64 / 256;
    }

    /// A key that is not among a cross-tab's is refused now, while the source can name its row.
    #[inline(always)]
    fn placed(mut input: Input<R>, at: &TableContext<'_, R>) -> Result<Input<R>> {
        if let Some((key, cross_tab)) =
            R::Totals::across_key(&mut input).zip(at.engine.cross_tab.as_ref())
        {
            cross_tab.place(key)?;
        }
        Ok(input)
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.index.size() >= self.budget.saturating_sub(self.size + self.heap_size)
    }

    /// For a row that joins no group.
    fn sort_alone(
        &mut self,
        item: WeightedRow<'a, R>,
        at: &TableContext<'_, R>,
    ) -> Result<Option<RowRef<'a, R::Row>>> {
        self.rows += 1;
        self.sort(item, at)
    }

    fn sort(
        &mut self,
        item: WeightedRow<'a, R>,
        at: &TableContext<'_, R>,
    ) -> Result<Option<RowRef<'a, R::Row>>> {
        let has_ends = self.has_ends();
        let freed = self.sorter.push(RowRef::Owned(item), |a, b| at.compare(a, b, has_ends))?;
        Ok(freed.and_then(RowRef::into_owned).map(|freed| freed.row))
    }

    fn has_ends(&self) -> bool {
        self.ends.is_some() || self.budget == 0
    }

    pub fn finish(mut self, at: &TableContext<'_, R>) -> Result<SortedGroups<'a, R>> {
        self.index = GroupIndex::default();
        let has_ends = self.has_ends();
        for (group, Ends { first, last }) in
            self.ends.as_mut().map(std::mem::take).into_iter().flatten().enumerate()
        {
            self.sort(WeightedRow { weight: Weight::Partial(group), ..first }, at)?;
            last.map(|last| self.sort(WeightedRow { weight: Weight::Nothing, ..last }, at))
                .transpose()?;
        }
        Ok(SortedGroups {
            sorted: self.sorter.finish(|a, b| at.compare(a, b, has_ends))?,
            has_ends,
        })
    }
}

pub(super) fn heap_size<T: Totals>(totals: &T) -> usize {
    totals.heap_size() + totals.across().map_or(0, |parts| parts.heap_size_with(T::heap_size))
}

pub(super) struct SortedGroups<'a, R: Report> {
    pub sorted: Sorted<'a, WeightedRow<'a, R>>,
    pub has_ends: bool,
}

impl<'a, R: Report> SortedGroups<'a, R> {
    #[inline(always)]
    pub fn next(
        &mut self,
        spare: Option<R::Row>,
        at: &TableContext<'_, R>,
    ) -> Result<Option<WeightedRow<'a, R>>> {
        let spare = spare.map(|row| WeightedRow {
            row: RowRef::Owned(row),
            weight: Weight::Own,
            number: 0,
        });
        let next = self.sorted.next(spare, |a, b| at.compare(a, b, self.has_ends))?;
        Ok(next.and_then(RowRef::into_owned))
    }
}

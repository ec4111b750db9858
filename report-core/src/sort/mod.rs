//! A stable sort that spills to a temporary file past a memory budget.

#[doc(hidden)]
pub mod key;
mod merge;

use crate::{
    error::Result,
    row::RowRef,
    spool::{Codec, Encoder, Spool},
};
use merge::Merge;
use std::{cmp::Ordering, ops::Range};

/// Small enough that a run is sorted within the processor's caches.
pub(crate) const DEFAULT_BUDGET: usize = 16 << 20;
/// Each run that is being merged has a read buffer.
const MAX_RUNS: usize = 256;
/// Rows that come in shorter runs than this are better sorted in memory.
const SHORTEST_RUN: usize = 512;

/// The comparison is passed to each call, because it borrows a report that handlers change
/// between the calls.
pub(crate) struct Sorter<'a, Row> {
    codec: Option<Codec<Row>>,
    budget: usize,
    rows: Vec<RowRef<'a, Row>>,
    /// The same rows encoded, which also tells their size.
    encoded: Vec<u8>,
    ends: Vec<usize>,
    /// Rows that have been written out, to be filled again.
    freed: Vec<RowRef<'a, Row>>,
    spool: Spool,
    runs: Vec<Range<u64>>,
    /// While rows go straight to the spool: the last one, and the length of its run.
    streamed: Option<(Row, usize)>,
}

impl<'a, Row> Sorter<'a, Row> {
    /// Without a codec the rows stay in memory.
    pub fn new(codec: Option<Codec<Row>>, budget: usize) -> Self {
        let (rows, freed, encoded, ends, spool, runs, streamed) = Default::default();
        Self { codec, budget, rows, encoded, ends, freed, spool, runs, streamed }
    }

    /// As `push`, for rows that are likely to come in long ordered runs. After each spill they go
    /// straight to the spool, for as long as they do. A sort takes all its rows by one of the two.
    #[inline(always)]
    pub fn push_partly_ordered(
        &mut self,
        row: Row,
        compare: impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Option<Row>> {
        let ((last, length), start) = (self.streamed.take().unzip(), self.spool.end());
        let follows = last.as_ref().is_some_and(|last| compare(last, &row).is_le());
        let has_just_spilled = self.rows.is_empty() && !self.runs.is_empty();
        let streams = follows || length.map_or(has_just_spilled, |length| length >= SHORTEST_RUN);
        let Some(codec) = self.codec.filter(|_| streams) else {
            return Ok(self.push(RowRef::Owned(row), compare)?.and_then(RowRef::into_owned));
        };
        self.spool.push_with(|encoder| (codec.encode)(&row, encoder))?;
        match self.runs.last_mut().filter(|_| follows) {
            Some(run) => run.end = self.spool.end(),
            None => self.runs.push(start..self.spool.end()),
        }
        self.streamed = Some((row, length.filter(|_| follows).unwrap_or(0) + 1));
        Ok(last)
    }

    /// Returns a row that is no longer needed, if there is one.
    pub fn push(
        &mut self,
        row: RowRef<'a, Row>,
        compare: impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Option<RowRef<'a, Row>>> {
        // A source lends all its rows or none, and lent rows are in memory anyway.
        let (Some(codec), RowRef::Owned(owned)) = (self.codec, &row) else {
            self.rows.push(row);
            return Ok(None);
        };
        (codec.encode)(owned, &mut Encoder(&mut self.encoded));
        self.ends.push(self.encoded.len());
        self.rows.push(row);
        let heap_and_encoding = 2 * self.encoded.len();
        if heap_and_encoding + self.rows.len() * (size_of::<Row>() + 64) > self.budget {
            self.spill(&compare)?;
        }
        Ok(self.freed.pop())
    }

    fn spill(&mut self, compare: &impl Fn(&Row, &Row) -> Ordering) -> Result<()> {
        let mut order: Vec<(&Row, usize)> = self.rows.iter().map(|row| &**row).zip(0..).collect();
        order.sort_by(|a, b| compare(a.0, b.0));
        let start = self.spool.end();
        for (_, row) in order {
            let from = row.checked_sub(1).map_or(0, |before| self.ends[before]);
            self.spool.push(&self.encoded[from..self.ends[row]])?;
        }
        self.runs.push(start..self.spool.end());
        self.freed.clear();
        std::mem::swap(&mut self.freed, &mut self.rows);
        self.encoded.clear();
        self.ends.clear();
        Ok(())
    }

    pub fn finish(mut self, compare: impl Fn(&Row, &Row) -> Ordering) -> Result<Sorted<'a, Row>> {
        let Some(codec) = self.codec.filter(|_| !self.runs.is_empty()) else {
            self.rows.sort_by(|a, b| compare(a, b));
            return Ok(Sorted(Store::Memory(self.rows.into_iter())));
        };
        if !self.rows.is_empty() {
            self.spill(&compare)?;
        }
        let Self { mut spool, mut runs, .. } = self;
        while runs.len() > MAX_RUNS {
            let (mut longer, mut longer_runs) = (Spool::default(), Vec::new());
            for some in runs.chunks(MAX_RUNS) {
                let (start, mut spare) = (longer.end(), None);
                let mut merge = Merge::new(&spool, some, codec, &compare)?;
                while let Some(row) = merge.next(&spool, spare, &compare)? {
                    longer.push_with(|encoder| (codec.encode)(&row, encoder))?;
                    spare = Some(row);
                }
                longer_runs.push(start..longer.end());
            }
            (spool, runs) = (longer, longer_runs);
        }
        let merge = Merge::new(&spool, &runs, codec, &compare)?;
        Ok(Sorted(Store::Spilled(spool, merge)))
    }
}

/// The rows in order.
pub(crate) struct Sorted<'a, Row>(Store<'a, Row>);

enum Store<'a, Row> {
    Memory(std::vec::IntoIter<RowRef<'a, Row>>),
    Spilled(Spool, Merge<Row>),
}

impl<'a, Row> Sorted<'a, Row> {
    #[inline]
    pub fn next(
        &mut self,
        spare: Option<Row>,
        compare: impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Option<RowRef<'a, Row>>> {
        match &mut self.0 {
            Store::Memory(rows) => Ok(rows.next()),
            Store::Spilled(spool, merge) => {
                Ok(merge.next(spool, spare, &compare)?.map(RowRef::Owned))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A key, and the row's place among those pushed.
    type Pair = (u64, u64);

    #[test]
    fn rows_in_runs_of_any_length_are_sorted_stably() {
        let codec = Codec::<Pair> {
            encode: |(key, place), to| [key, place].into_iter().for_each(|n| to.number(*n)),
            decode: |from, _| Ok((from.number()?, from.number()?)),
        };
        let by_key = |a: &Pair, b: &Pair| a.0.cmp(&b.0);
        type Key = fn(u64) -> u64;
        let shapes: [(Key, bool); 5] = [
            (|n| n / 3, true),
            (|n| n % 5000 / 2, true),
            (|n| n / 8000 * 900 + n % 4000, true),
            (|n| n * n % 97, false),
            (|n| if n < 50_000 { n % 700 } else { n * n % 701 }, false),
        ];
        for (key, is_mostly_streamed) in shapes {
            let mut rows: Vec<Pair> = (0..140_000).map(|n| (key(n), n)).collect();
            let mut sorter = Sorter::new(Some(codec), 1 << 15);
            let mut streamed = 0;
            for row in &rows {
                sorter.push_partly_ordered(*row, by_key).unwrap();
                streamed += usize::from(sorter.streamed.is_some());
            }
            assert_eq!(streamed > rows.len() / 2, is_mostly_streamed, "{streamed}");
            let mut sorted = sorter.finish(by_key).unwrap();
            rows.sort_by(by_key);
            let found = std::iter::from_fn(|| sorted.next(None, by_key).unwrap().map(|row| *row));
            assert!(found.eq(rows));
        }
    }
}

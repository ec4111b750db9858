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
const SHORTEST_MEAN_RUN: usize = 512;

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
    /// The last row that went straight to the spool, and the count of those, until one did not.
    streamed: Option<(Row, usize)>,
}

impl<'a, Row> Sorter<'a, Row> {
    /// Without a codec the rows stay in memory.
    pub fn new(codec: Option<Codec<Row>>, budget: usize) -> Self {
        let (rows, freed, encoded, ends, spool, runs, streamed) = Default::default();
        Self { codec, budget, rows, encoded, ends, freed, spool, runs, streamed }
    }

    /// As `push`, for rows that are likely to come in long ordered runs. While they do, they go
    /// straight to the spool. A sort takes all its rows by one of the two.
    #[inline(always)]
    pub fn push_partly_ordered(
        &mut self,
        row: Row,
        compare: impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Option<Row>> {
        let (last, count) = self.streamed.take().unzip();
        let (count, start) = (count.unwrap_or(0), self.spool.end());
        let follows = last.as_ref().is_some_and(|last| compare(last, &row).is_le());
        let streams = follows || count >= self.runs.len() * SHORTEST_MEAN_RUN;
        let Some(codec) = self.codec.filter(|_| streams) else {
            return Ok(self.push(RowRef::Owned(row), compare)?.and_then(RowRef::into_owned));
        };
        self.spool.push_with(|encoder| (codec.encode)(&row, encoder))?;
        match self.runs.last_mut().filter(|_| follows) {
            Some(run) => run.end = self.spool.end(),
            None => self.runs.push(start..self.spool.end()),
        }
        self.streamed = Some((row, count + 1));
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

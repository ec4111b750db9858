//! Merging sorted runs.

use crate::{
    error::Result,
    spool::{Codec, Cursor, Decoder, Spool},
};
use std::{cmp::Ordering, ops::Range};

/// A row that goes no further back than this has likely come from runs that hardly overlap.
const NEAR: usize = 3;

/// The runs in the order of their first rows. The first gives its row, and then finds its new place.
pub(super) struct Merge<Row> {
    codec: Codec<Row>,
    cursors: Vec<Cursor>,
    heads: Vec<Option<Row>>,
    /// The runs that have rows left, the next one last.
    order: Vec<usize>,
    /// Whether the last run that moved stayed [`NEAR`] the end.
    was_near: bool,
}

impl<Row> Merge<Row> {
    pub fn new(
        spool: &Spool,
        runs: &[Range<u64>],
        codec: Codec<Row>,
        compare: &impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Self> {
        let cursors = runs.iter().cloned().map(Cursor::new).collect();
        let heads = runs.iter().map(|_| None).collect();
        let mut merge = Self { codec, cursors, heads, order: Vec::new(), was_near: false };
        (0..runs.len()).try_for_each(|run| merge.advance(spool, run, None, compare))?;
        Ok(merge)
    }

    #[inline(always)]
    pub fn next(
        &mut self,
        spool: &Spool,
        spare: Option<Row>,
        compare: &impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Option<Row>> {
        let Some(run) = self.order.pop() else { return Ok(None) };
        let row = self.heads[run].take();
        self.advance(spool, run, spare, compare).map(|()| row)
    }

    /// Reads the run's next row. A tie goes to the earlier run, which keeps the sort stable.
    #[inline(always)]
    fn advance(
        &mut self,
        spool: &Spool,
        run: usize,
        spare: Option<Row>,
        compare: &impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<()> {
        let Some(record) = self.cursors[run].next(spool)? else { return Ok(()) };
        self.heads[run] = Some((self.codec.decode)(&mut Decoder(record), spare)?);
        let is_later = |other: &usize| match (&self.heads[*other], &self.heads[run]) {
            (Some(theirs), Some(own)) => compare(theirs, own).then(other.cmp(&run)).is_gt(),
            _ => false,
        };
        let far = self.order.len().saturating_sub(if self.was_near { NEAR } else { 0 });
        let place = match self.order[far..].iter().rposition(is_later) {
            Some(near) => far + near + 1,
            None => self.order[..far].partition_point(is_later),
        };
        self.was_near = self.order.len() - place < NEAR;
        self.order.insert(place, run);
        Ok(())
    }
}

//! Merging sorted runs.

use crate::{
    error::Result,
    spool::{Codec, Cursor, Decoder, Spool},
};
use std::{cmp::Ordering, ops::Range};

/// A tournament among the runs' first rows, which costs one comparison a round.
pub(super) struct Merge<Row> {
    codec: Codec<Row>,
    cursors: Vec<Cursor>,
    heads: Vec<Option<Row>>,
    /// The winning run at each node. Node `n` plays `2n` and `2n + 1`; the runs are the leaves.
    winners: Vec<usize>,
}

impl<Row> Merge<Row> {
    /// There is at least one run.
    pub fn new(
        spool: &Spool,
        runs: &[Range<u64>],
        codec: Codec<Row>,
        compare: &impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Self> {
        let count = runs.len();
        let cursors = runs.iter().cloned().map(Cursor::new).collect();
        let winners = (0..count).chain(0..count).collect();
        let mut merge = Self { codec, cursors, heads: Vec::new(), winners };
        merge.heads = (0..count).map(|run| merge.read(spool, run, None)).collect::<Result<_>>()?;
        (1..count).rev().for_each(|node| merge.play(node, compare));
        Ok(merge)
    }

    #[inline]
    pub fn next(
        &mut self,
        spool: &Spool,
        spare: Option<Row>,
        compare: &impl Fn(&Row, &Row) -> Ordering,
    ) -> Result<Option<Row>> {
        let run = self.winners[1];
        let head = self.read(spool, run, spare)?;
        let row = std::mem::replace(&mut self.heads[run], head);
        let mut node = usize::midpoint(self.heads.len(), run);
        while node > 0 {
            self.play(node, compare);
            node /= 2;
        }
        Ok(row)
    }

    #[inline]
    fn read(&mut self, spool: &Spool, run: usize, spare: Option<Row>) -> Result<Option<Row>> {
        let record = self.cursors[run].next(spool)?;
        record.map(|bytes| (self.codec.decode)(&mut Decoder(bytes), spare)).transpose()
    }

    /// A tie goes to the earlier run, which keeps the sort stable.
    #[inline]
    fn play(&mut self, node: usize, compare: &impl Fn(&Row, &Row) -> Ordering) {
        let (a, b) = (self.winners[2 * node], self.winners[2 * node + 1]);
        self.winners[node] = match (&self.heads[a], &self.heads[b]) {
            (Some(x), Some(y)) if compare(x, y).then(a.cmp(&b)).is_lt() => a,
            (Some(_), None) => a,
            _ => b,
        };
    }
}

//! Knowing a group's totals before its rows are printed.
//!
//! The rows are recorded in a spool, each with the level at which it starts a group. Groups are
//! filtered and ordered by copying the spool, and a group's totals come from reading ahead in it.

use super::{BreakEngine, Change, Weight, inputs, tree::WholeNode};
use crate::{
    band::{RunContext, Values},
    error::Result,
    query::Direction,
    report::{Judged, Report},
    row::RowRef,
    sort::Sorter,
    spool::{Codec, Cursor, Decoder, Spool, Spooled, damaged},
    totals::{Scope, Totals},
    value::Value,
};
use std::ops::Range;

/// A row that was recorded, with what it adds and the groups that it starts.
type Replayed<'a, R> = (RowRef<'a, <R as Report>::Row>, Weight, Change);

pub(crate) struct LookAhead<'a, R: Report> {
    spool: Spool,
    codec: Option<Codec<R::Row>>,
    /// Rows that cannot be written out. The spool then holds their places here.
    kept: Vec<Option<RowRef<'a, R::Row>>>,
    totals_cursor: Cursor,
    replay_cursor: Cursor,
    scanned_row: Option<R::Row>,
}

/// Which group is totalled.
struct Wanted<'r, Row> {
    /// Its first record.
    start: u64,
    level: usize,
    /// That record's row, if it has been read.
    first_row: Option<&'r Row>,
    /// For a node of a tree, its depth.
    depth: Option<usize>,
}

impl<Row> Wanted<'_, Row> {
    fn group(start: u64, level: usize) -> Self {
        Self { start, level, first_row: None, depth: None }
    }
}

struct ScannedGroup<T> {
    scope: Scope<T>,
    /// The record after its last, and the level at which that starts a group, or 0 if there is none.
    end: u64,
    next_level: usize,
    /// Whether its rows have more than one path.
    has_paths: bool,
}

/// A group on its way to its place among its siblings.
struct Ranked {
    total: Value<'static>,
    records: Range<u64>,
}

const RANKED: Codec<Ranked> = Codec {
    encode: |group, encoder| {
        encoder.value(&group.total);
        encoder.number(group.records.start);
        encoder.number(group.records.end);
    },
    decode: |decoder, _| {
        let total = decoder.value()?.into_owned();
        Ok(Ranked { total, records: decoder.number()?..decoder.number()? })
    },
};

fn split(record: &[u8]) -> Result<(Change, Decoder<'_>)> {
    let mut decoder = Decoder(record);
    Ok((Change { level: decoder.size()?, others: decoder.number()? }, decoder))
}

impl<'a, R: Report> LookAhead<'a, R> {
    pub fn new(codec: Option<Codec<R::Row>>) -> Self {
        let (spool, kept, totals_cursor, replay_cursor) = Default::default();
        Self { spool, codec, kept, totals_cursor, replay_cursor, scanned_row: None }
    }

    /// Returns a row that is no longer needed, if there is one.
    pub fn push(
        &mut self,
        row: RowRef<'a, R::Row>,
        weight: &Weight,
        level: usize,
    ) -> Result<Option<RowRef<'a, R::Row>>> {
        // A source lends all its rows or none, and lent rows are in memory anyway.
        self.codec = self.codec.filter(|_| matches!(row, RowRef::Owned(_)));
        self.spool.push_with(|encoder| {
            encoder.size(level);
            encoder.number(0);
            weight.put(encoder);
            match self.codec {
                Some(codec) => (codec.encode)(&row, encoder),
                None => encoder.size(self.kept.len()),
            }
        })?;
        if self.codec.is_some() {
            return Ok(Some(row));
        }
        self.kept.push(Some(row));
        Ok(None)
    }

    /// Filters and orders the groups.
    ///
    /// Inner levels go first, so that an outer group is judged by the rows that it will print.
    pub fn arrange(
        &mut self,
        report: &R,
        engine: &BreakEngine<R>,
        context: &RunContext,
    ) -> Result<()> {
        for (index, level) in engine.levels.iter().enumerate().rev() {
            if level.group.has_having || level.group.order_by.is_some() {
                self.spool = self.rearranged(report, engine, index + 1, context)?;
                (self.totals_cursor, self.replay_cursor) = Default::default();
            }
        }
        self.replay_cursor.seek(0..self.spool.end());
        Ok(())
    }

    pub fn report_totals(
        &mut self,
        report: &R,
        engine: &BreakEngine<R>,
        context: &RunContext,
    ) -> Result<Scope<R::Totals>> {
        Ok(self.scan(report, engine, Wanted::group(0, 0), context)?.scope)
    }

    fn scan(
        &mut self,
        report: &R,
        engine: &BreakEngine<R>,
        wanted: Wanted<'_, R::Row>,
        context: &RunContext,
    ) -> Result<ScannedGroup<R::Totals>> {
        let mut group = ScannedGroup {
            scope: Scope::default(),
            end: self.spool.end(),
            next_level: 0,
            has_paths: false,
        };
        let mut balances = engine.balances.clone();
        self.totals_cursor.seek(wanted.start..self.spool.end());
        while !context.is_cancelled() {
            let offset = self.totals_cursor.offset();
            let Some(record) = self.totals_cursor.next(&self.spool)? else { break };
            let ((change, mut decoder), is_first) = (split(record)?, offset == wanted.start);
            let weight = Weight::get(&mut decoder)?;
            let row = match (wanted.first_row, self.codec) {
                (Some(row), _) if is_first => row,
                (_, Some(codec)) => {
                    let row = (codec.decode)(&mut decoder, self.scanned_row.take())?;
                    &*self.scanned_row.insert(row)
                }
                (_, None) => self
                    .kept
                    .get(decoder.size::<usize>()?)
                    .and_then(Option::as_deref)
                    .ok_or_else(damaged)?,
            };
            if !is_first && change.level <= wanted.level {
                let is_in_node =
                    |depth| engine.kept_nodes(report, wanted.first_row, row, change) >= depth;
                if !wanted.depth.is_some_and(is_in_node) {
                    (group.end, group.next_level) = (offset, change.level);
                    break;
                }
                group.has_paths = true;
            }
            if weight != Weight::Own {
                group.scope.merge(&engine.totals_of(report, row, &weight)?)?;
                continue;
            }
            let mut input = report.read(row, &mut Values::unwanted())?;
            inputs::complete::<R::Totals>(
                &mut input,
                change.level,
                engine.cross_tab.as_ref(),
                &mut balances,
            )?;
            group.scope.add(&input)?;
        }
        Ok(group)
    }

    fn rearranged(
        &mut self,
        report: &R,
        engine: &BreakEngine<R>,
        level: usize,
        context: &RunContext,
    ) -> Result<Spool> {
        let ops = &engine.levels[level - 1];
        let order = ops.group.order_by;
        let compare = |a: &Ranked, b: &Ranked| match order.map(|order| order.direction) {
            Some(Direction::Down) => b.total.compare(&a.total),
            _ => a.total.compare(&b.total),
        };
        let top = order.and_then(|order| order.top).unwrap_or(usize::MAX);
        let mut copy = Spool::default();
        let mut offset = 0;
        // An outer group still starts where its first inner groups are left out.
        let mut starting_level = 1;
        while offset < self.spool.end() {
            let mut siblings = Sorter::new(Some(RANKED), context.sort_memory);
            let mut next_level = level;
            while next_level == level {
                let ScannedGroup { scope, end, next_level: following, .. } =
                    self.scan(report, engine, Wanted::group(offset, level), context)?;
                let at = Judged { totals: &scope.totals, count: scope.count };
                if (ops.having)(report, at) {
                    let total = order.map_or(Value::Null, |order| scope.totals.value(order.total));
                    siblings
                        .push(RowRef::Owned(Ranked { total, records: offset..end }), compare)?;
                }
                (offset, next_level) = (end, following);
            }
            let mut siblings = siblings.finish(compare)?;
            let mut rank = 0;
            while let Some(group) = siblings.next(None, compare)? {
                let first = match rank.cmp(&top) {
                    std::cmp::Ordering::Less => Change::at(starting_level),
                    std::cmp::Ordering::Equal => {
                        Change { level: starting_level, others: Change::others_bit(level) }
                    }
                    std::cmp::Ordering::Greater => Change::at(level + 1),
                };
                self.copy_group(group.records.clone(), first, &mut copy)?;
                (starting_level, rank) = (level, rank + 1);
            }
            starting_level = starting_level.min(next_level);
        }
        Ok(copy)
    }

    fn copy_group(&mut self, records: Range<u64>, first: Change, copy: &mut Spool) -> Result<()> {
        self.replay_cursor.seek(records);
        let mut first = Some(first);
        while let Some(record) = self.replay_cursor.next(&self.spool)? {
            let (change, row) = split(record)?;
            let new = first.take().unwrap_or(change);
            copy.push_with(|encoder| {
                encoder.size(new.level);
                encoder.number(new.others | change.others);
                encoder.raw(row.0);
            })?;
        }
        Ok(())
    }

    /// The row after `last`. The engine is told the totals of the groups that it opens, down to `depth`.
    pub fn next(
        &mut self,
        report: &R,
        engine: &mut BreakEngine<R>,
        depth: usize,
        last: Option<&R::Row>,
        spare: Option<R::Row>,
        context: &RunContext,
    ) -> Result<Option<Replayed<'a, R>>> {
        let start = self.replay_cursor.offset();
        let Some(record) = self.replay_cursor.next(&self.spool)? else { return Ok(None) };
        let (change, mut decoder) = split(record)?;
        let weight = Weight::get(&mut decoder)?;
        let (decoded, place) = match self.codec {
            Some(codec) => (Some(RowRef::Owned((codec.decode)(&mut decoder, spare)?)), 0),
            None => (None, decoder.size()?),
        };
        let row = decoded.or_else(|| self.kept.get_mut(place)?.take()).ok_or_else(damaged)?;
        for level in change.level..=depth {
            let wanted = |depth| Wanted { start, level, first_row: Some(&*row), depth };
            let whole = self.scan(report, engine, wanted(None), context)?.scope;
            engine.upcoming.push(whole);
            if engine.is_tree(level) {
                // A path shares all its steps with itself.
                let steps = (engine.levels[level - 1].shared_steps)(report, &row, &row).max(1);
                for depth in (engine.kept_nodes(report, last, &row, change) + 1..=steps).rev() {
                    let ScannedGroup { scope, has_paths, .. } =
                        self.scan(report, engine, wanted(Some(depth)), context)?;
                    let node = WholeNode { scope, has_children: has_paths || depth < steps };
                    if let Some(tree) = &mut engine.tree {
                        tree.upcoming.push(node);
                    }
                }
            }
        }
        Ok(Some((row, weight, change)))
    }
}

//! The way of a summary whose rows are added into groups, in place of being sorted.

use super::{PipelineContext, RowPipeline};
use crate::{
    breaks::{Change, Weight},
    error::Result,
    report::Report,
    row::RowRef,
    run::{
        group_table::{GroupTable, TableContext, WeightedRow},
        grouping::Grouping,
    },
    totals::Scope,
};

/// Their groups are fetched together.
const ROWS_AT_ONCE: usize = 64;

impl<'a, R: Report> RowPipeline<'a, R> {
    #[inline(never)]
    pub(super) fn push_into_group(
        &mut self,
        row: RowRef<'a, R::Row>,
        grouping: Grouping,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let at =
            &mut TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
        let table = self.groups.get_or_insert_with(|| {
            Box::new(GroupTable::new(grouping, &row, at, run.context.sort_memory))
        });
        table.index.forget_keys();
        let key = table.index.key_of(at.report, &at.engine.levels, &row);
        let freed = table.push(&key, row, at, run.context)?;
        self.progress.held_back += 1;
        self.keep_spare(freed);
        Ok(())
    }

    /// As `push` for each row, without moving those that join a known group.
    #[inline(never)]
    pub(super) fn group_in_place(
        &mut self,
        slots: &mut [Option<R::Row>],
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let Some(table) = &mut self.groups else { return Ok(()) };
        let at =
            &mut TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
        let mut keys = Vec::with_capacity(ROWS_AT_ONCE);
        for slots in slots.chunks_mut(ROWS_AT_ONCE) {
            table.index.forget_keys();
            keys.extend(slots.iter().map(|slot| {
                let row = slot.as_ref().filter(|row| at.plan.wants(at.report, row))?;
                Some(table.index.key_of(at.report, &at.engine.levels, row))
            }));
            // A scope may lie on two cache lines. Its own count is at its end, and the count of the
            // scope before it is next to its start, so reading the two prefetches both lines.
            let count = |group: usize| at.engine.partials.get(group).map_or(0, |scope| scope.count);
            table.index.fetch(&mut keys, |group| count(group) ^ count(group.wrapping_sub(1)));
            for (slot, key) in slots.iter_mut().zip(keys.drain(..)) {
                if run.context.is_cancelled() {
                    return Ok(());
                }
                self.progress.read += 1;
                self.progress.held_back += u64::from(key.is_some());
                if let Some((key, row)) = key.zip(slot.as_ref())
                    && !table.add_in_place(&key, row, at)?
                    && let Some(row) = slot.take()
                {
                    *slot = table
                        .push(&key, RowRef::Owned(row), at, run.context)?
                        .and_then(RowRef::into_owned);
                }
                self.progress.show();
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn report_partial(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        weight: &Weight,
        change: Change,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<Scope<R::Totals>> {
        let partial = self.engine.totals_of(run.report, row, weight)?;
        self.progress.reported += partial.count;
        self.engine.report_partial(run.report, last, row, &partial, change, run.context)?;
        Ok(partial)
    }

    #[inline(never)]
    pub(super) fn report_groups(
        &mut self,
        table: Box<GroupTable<'a, R>>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let at = &TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
        let mut sorted = table.finish(at)?;
        while self.wants_rows(run.context) {
            let at =
                &TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
            let Some(WeightedRow { row, weight, .. }) = sorted.next(self.spares.pop(), at)? else {
                break;
            };
            let last = self.last.take();
            let level = last.as_deref().map_or(1, |last| {
                let difference = self.engine.difference(run.report, last, &row);
                difference.map_or(self.engine.levels.len() + 1, |(level, _)| level)
            });
            if self.look_ahead.is_some() {
                self.record(last)?;
                (self.last, self.last_weight, self.last_level) = (Some(row), weight, level);
            } else {
                self.report_and_keep(last, row, &weight, None, Change::at(level), run)?;
            }
            self.progress.show();
        }
        Ok(())
    }
}

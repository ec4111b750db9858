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
        let freed = table.push(row, at, run.context)?;
        self.progress.held_back += 1;
        self.keep_spare(freed);
        Ok(())
    }

    /// As `push` for each row, without moving those that join a known group.
    #[inline(never)]
    pub(super) fn group_in_place(
        &mut self,
        slots: &mut [Option<R::Row>],
        grouping: Grouping,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        for slot in slots {
            let Some(row) = slot.as_ref().filter(|_| self.wants_rows(run.context)) else { break };
            self.progress.read += 1;
            if self.plan.wants(run.report, row) {
                let at = &mut TableContext {
                    report: &*run.report,
                    plan: &self.plan,
                    engine: &mut self.engine,
                };
                if self
                    .groups
                    .as_mut()
                    .map_or(Ok(false), |table| table.add_in_place(row, at, run.context))?
                {
                    self.progress.held_back += 1;
                } else if let Some(row) = std::mem::replace(slot, self.spares.pop()) {
                    self.push_into_group(RowRef::Owned(row), grouping, run)?;
                }
            }
            self.progress.show();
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

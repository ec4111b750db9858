//! The end of the rows: those that a sort or a look-ahead has held back go on.

use super::{PipelineContext, RowPipeline, in_place::BatchOf};
use crate::{
    breaks::{CrossTab, LookAhead},
    error::Result,
    report::Report,
    row::RowRef,
    run::Status,
    sort::Sorter,
};

const SORTED_BATCH: usize = 64;

impl<'a, R: Report> RowPipeline<'a, R> {
    /// Reports the rows that were held back, and then the last subtotals and the total.
    pub fn finish(&mut self, run: &mut PipelineContext<'_, R>) -> Result<Status> {
        if let Some(sorter) = self.sorter.take().filter(|_| self.wants_rows(run.context)) {
            self.report_sorted(sorter, run)?;
        }
        if self.grouping.is_some() && self.wants_rows(run.context) {
            self.report_groups(run)?;
        }
        if self.look_ahead.is_some() {
            let last = self.last.take();
            self.record(last)?;
        }
        // After a cancel by selection the totals that were read ahead would be of a part only.
        if let Some(look_ahead) = self.look_ahead.take().filter(|_| !self.is_cancelled(run.context))
        {
            self.replay(look_ahead, run)?;
        }
        if !self.is_cancelled(run.context) {
            self.engine.finish(run.report, self.last.as_deref(), run.context)?;
        }
        self.engine.abandon(run.context);
        Ok(if self.is_cancelled(run.context) { Status::Cancelled } else { Status::Completed })
    }

    fn report_sorted(
        &mut self,
        sorter: Sorter<'a, R::Row>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let mut sorted = sorter.finish(|a, b| self.plan.compare(run.report, a, b))?;
        let is_batched =
            self.look_ahead.is_none() && !self.page_totals.is_kept && !self.reads_state;
        let mut batch = Vec::new();
        while self.wants_rows(run.context)
            && let Some(row) =
                sorted.next(self.spares.pop(), |a, b| self.plan.compare(run.report, a, b))?
        {
            match row {
                RowRef::Owned(row) if is_batched => batch.push(Some(row)),
                row => {
                    self.report_batch(&mut batch, run)?;
                    if self.wants_rows(run.context) {
                        self.take_in_order(row, run)?;
                        self.progress.show();
                    }
                }
            }
            if batch.len() == SORTED_BATCH {
                self.report_batch(&mut batch, run)?;
            }
        }
        self.report_batch(&mut batch, run)
    }

    fn report_batch(
        &mut self,
        batch: &mut Vec<Option<R::Row>>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        self.report_in_place(batch, BatchOf::Sort, run)?;
        batch.drain(..).for_each(|row| self.keep_spare(row.map(RowRef::Owned)));
        Ok(())
    }

    fn replay(
        &mut self,
        mut look_ahead: LookAhead<'a, R>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        look_ahead.arrange(run.report, &self.engine, run.context)?;
        let mut all = look_ahead.report_totals(run.report, &self.engine, run.context)?;
        if self.needs_keys() {
            self.engine.add_across_columns(&all.totals, &self.layout, run.context)?;
            self.child_start
                .take()
                .into_iter()
                .for_each(|start| start.write(self.engine.grid, run.context));
            if self.engine.cross_tab.as_ref().is_some_and(CrossTab::has_others) {
                all = look_ahead.report_totals(run.report, &self.engine, run.context)?;
            }
        }
        self.engine.whole.push(all);
        while let Some((row, weight, change)) = look_ahead.next(
            run.report,
            &mut self.engine,
            self.look_ahead_depth,
            self.last.as_deref(),
            self.spares.pop(),
            run.context,
        )? && !run.context.is_cancelled()
        {
            let last = self.last.take();
            self.report_and_keep(last, row, &weight, None, change, run)?;
            self.progress.show();
        }
        Ok(())
    }
}

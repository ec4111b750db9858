//! Rows that need not be kept, read where they lie in the source's batch.

use super::{PipelineContext, RowPipeline};
use crate::{band::Band, breaks::Change, error::Result, report::Report, row::RowRef};

impl<R: Report> RowPipeline<'_, R> {
    /// As `push` for each row, without moving any but the last.
    #[inline(never)]
    pub(super) fn report_in_place(
        &mut self,
        slots: &mut [Option<R::Row>],
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        if slots.is_empty() {
            return Ok(());
        }
        let has_plain_rows =
            !self.reads_state && self.engine.has_plain_rows(&self.layout, run.context);
        let mut plain_row = run.context.pool.take(Default::default(), self.engine.grid, 0);
        let earlier = self.last.take();
        let (mut last, mut last_slot) = (earlier.as_deref(), None);
        for (slot, row) in slots.iter().enumerate() {
            let Some(row) = row.as_ref().filter(|_| self.wants_rows(run.context)) else { break };
            self.progress.read += 1;
            if self.plan.wants(run.report, row)
                && let Some((level, precomputed)) = self.admit(last, row, run)?
            {
                if has_plain_rows && last.is_some() && level > self.engine.levels.len() {
                    self.print_plain_row(row, &mut plain_row, run)?;
                } else {
                    self.report(last, row, precomputed, Change::at(level), run)?;
                    self.print(run)?;
                }
                (last, last_slot) = (Some(row), Some(slot));
            }
            self.progress.show();
        }
        run.context.pool.put_back(plain_row);
        self.last = match (last_slot, earlier) {
            (Some(slot), Some(RowRef::Owned(spare))) => {
                slots[slot].replace(spare).map(RowRef::Owned)
            }
            (Some(slot), _) => slots[slot].take().map(RowRef::Owned),
            (None, earlier) => earlier,
        };
        Ok(())
    }

    /// The row before has been printed, so the queue is empty and this one may pass it by.
    #[inline(always)]
    fn print_plain_row(
        &mut self,
        row: &R::Row,
        band: &mut Band,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        self.engine.plain_row(run.report, row, band, run.context)?;
        self.progress.reported += 1;
        match &mut run.sink {
            Some(sink) => sink.print_row(band, run.context, &mut self.sections(run.report)),
            None => Ok(()),
        }
    }
}

//! Rows that need not be kept, read where they lie in a batch of the source's or of the sort's.
//!
//! Rows that print only the default line pass the queue by. In text output they are
//! [`gathered`](super::gathered), and in other formats they share one band.

use super::{PipelineContext, RowPipeline, gathered::PlainRows};
use crate::{breaks::Change, error::Result, report::Report, row::RowRef};

/// Where a batch comes from. A sort's rows have been counted and have met the constraints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BatchOf {
    Source,
    Sort,
}

impl<R: Report> RowPipeline<'_, R> {
    /// As `push` for each row, without moving any but the last.
    #[inline(never)]
    pub(super) fn report_in_place(
        &mut self,
        slots: &mut [Option<R::Row>],
        origin: BatchOf,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        if slots.is_empty() {
            return Ok(());
        }
        let is_plain = !self.reads_state && self.engine.has_plain_rows(run.context);
        let mut plain = is_plain.then(|| self.plain_rows.take().unwrap_or_default());
        if let Some(plain) = &mut plain {
            self.ask_for_characters(plain, run);
        }
        let earlier = self.last.take();
        let (mut last, mut last_slot) = (earlier.as_deref(), None);
        for (slot, row) in slots.iter().enumerate() {
            let Some(row) = row.as_ref().filter(|_| self.wants_rows(run.context)) else { break };
            self.progress.read += u64::from(origin == BatchOf::Source);
            let is_kept = (origin == BatchOf::Sort || self.plan.wants(run.report, row))
                && match plain.as_deref_mut().zip(last) {
                    Some((plain, last)) => self.report_plainly(last, row, plain, run)?,
                    None => self.report_generally(last, row, run)?,
                };
            if is_kept {
                (last, last_slot) = (Some(row), Some(slot));
            }
            self.progress.show();
        }
        if let Some(plain) = &mut plain {
            self.print_gathered(plain, run)?;
        }
        self.plain_rows = plain;
        self.last = match (last_slot, earlier) {
            (Some(slot), Some(RowRef::Owned(spare))) => {
                slots[slot].replace(spare).map(RowRef::Owned)
            }
            (Some(slot), _) => slots[slot].take().map(RowRef::Owned),
            (None, earlier) => earlier,
        };
        Ok(())
    }

    /// Returns whether the row was kept.
    #[inline(never)]
    fn report_generally(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<bool> {
        let Some((level, precomputed)) = self.admit(last, row, run)? else { return Ok(false) };
        self.report(last, row, precomputed, Change::at(level), run)?;
        self.print(run).map(|()| true)
    }

    /// Returns whether the row was kept.
    #[inline(always)]
    fn report_plainly(
        &mut self,
        last: &R::Row,
        row: &R::Row,
        plain: &mut PlainRows,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<bool> {
        let level = self.level_after(last, row, run.report)?;
        if !self.is_selected(row, run.report)? {
            return Ok(false);
        }
        if level <= self.engine.levels.len() {
            self.start_groups(last, row, level, plain, run)?;
        }
        self.print_plain_row(row, plain, run).map(|()| true)
    }

    #[inline(always)]
    fn start_groups(
        &mut self,
        last: &R::Row,
        row: &R::Row,
        level: usize,
        plain: &mut PlainRows,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        self.engine.start_groups(run.report, Some(last), row, Change::at(level), run.context)?;
        match plain.gather_subtotal(run.context) {
            Some(()) if !plain.is_full() => Ok(()),
            _ => self.print_all(plain, run),
        }
    }

    /// Prints the gathered rows and then the queued bands, to make room for the next row.
    #[inline(never)]
    fn print_all(&mut self, plain: &mut PlainRows, run: &mut PipelineContext<'_, R>) -> Result<()> {
        self.print_gathered(plain, run)?;
        run.context.queue.expect_row(&mut run.context.pool)?;
        self.print(run)?;
        self.ask_for_characters(plain, run);
        Ok(())
    }

    /// A row that turns out to need a band is read twice, so reading must have no effect.
    #[inline(always)]
    fn ask_for_characters(&self, plain: &mut PlainRows, run: &PipelineContext<'_, R>) {
        let sink =
            run.sink.as_deref().filter(|_| R::READS_PLAINLY && self.engine.cells_are_values());
        plain.ask_for_room(sink, &run.context.catalog);
    }

    #[inline(always)]
    fn print_plain_row(
        &mut self,
        row: &R::Row,
        plain: &mut PlainRows,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        self.progress.reported += 1;
        if let Some(columns) = plain.columns.as_ref().filter(|_| plain.room.is_some())
            && self.engine.row_in_characters(
                run.report,
                row,
                &columns.ordinary,
                &mut plain.gathered,
                run.context,
            )?
        {
            return if plain.is_full() { self.print_all(plain, run) } else { Ok(()) };
        }
        self.print_in_band(row, plain, run)
    }

    #[inline(never)]
    fn print_in_band(
        &mut self,
        row: &R::Row,
        plain: &mut PlainRows,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        self.print_gathered(plain, run)?;
        self.engine.plain_row(run.report, row, &mut plain.band, run.context)?;
        let Some(sink) = &mut run.sink else { return Ok(()) };
        sink.print_row(&mut plain.band, run.context, &mut self.sections(run.report))?;
        if plain.room.is_some() {
            self.ask_for_characters(plain, run);
        }
        Ok(())
    }
}

//! Rows that need not be kept, read where they lie in a batch of the source's or of the sort's.
//!
//! Rows that print only the default line pass the queue by. In text output they are gathered as
//! characters up to the next band, and so is a plain subtotal between two groups that print no
//! header. In other formats they share one band. A summary's lines are gathered like rows.

use super::{BandSink, PipelineContext, RowPipeline};
use crate::{
    band::{Band, Catalog, CharacterLine, CharacterRoom, CharacterRows, GridId, RunContext},
    breaks::{Change, Weight},
    error::Result,
    layout::ColumnCache,
    report::Report,
    resolve::ResolvedLine,
    row::RowRef,
    run::group_table::{SortedGroups, TableContext, WeightedRow},
};

#[derive(Default)]
pub(super) struct PlainRows {
    band: Band,
    /// From when the output first takes characters.
    columns: Option<ColumnCache>,
    /// `None` while it takes none.
    room: Option<CharacterRoom>,
    gathered: CharacterRows,
    scratch: Vec<u8>,
}

impl PlainRows {
    #[inline(always)]
    fn is_full(&self) -> bool {
        self.room.is_none_or(|room| self.gathered.lengths().len() >= room.rows)
    }

    /// Takes what has been queued, if that is a subtotal which can be gathered.
    #[inline(never)]
    fn gather_subtotal(&mut self, context: &mut RunContext) -> Option<()> {
        self.room.filter(|room| room.takes_subtotals)?;
        self.gather(context.queue.lone_subtotal()?, CharacterLine::Subtotal, &context.catalog)?;
        context.queue.drop_queued(&mut context.pool);
        context.queue.drop_held_opening(&mut context.pool);
        Some(())
    }

    /// The same for a group of a summary.
    #[inline(never)]
    fn gather_summary_line(&mut self, context: &mut RunContext) -> Option<()> {
        self.room?;
        self.gather(context.queue.lone_summary_line()?, CharacterLine::Row, &context.catalog)?;
        context.queue.drop_queued(&mut context.pool);
        Some(())
    }

    #[inline(always)]
    fn gather(&mut self, band: &Band, kind: CharacterLine, catalog: &Catalog) -> Option<()> {
        let (columns, line) = (self.columns.as_ref()?, ResolvedLine::at(band, 0, catalog));
        let width = columns.width();
        if columns.fill(&line, &mut self.scratch, self.gathered.next_row(width)).is_none() {
            self.gathered.drop_row(width);
            return None;
        }
        self.gathered.end_row(width, kind);
        Some(())
    }

    #[inline(always)]
    fn ask_for_room(&mut self, sink: Option<&dyn BandSink>, catalog: &Catalog) {
        self.room = sink.and_then(|sink| sink.character_room());
        if self.room.is_some() && self.columns.is_none() {
            self.columns = Some(ColumnCache::of(catalog.grid(GridId::MAIN)));
        }
    }
}

/// Where a batch comes from. A sort's rows have been counted and have met the constraints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BatchOf {
    Source,
    Sort,
}

impl<'a, R: Report> RowPipeline<'a, R> {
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

    /// As `report_and_keep` for each of a summary's groups, where no row need be kept.
    #[inline(never)]
    pub(super) fn report_groups_plainly(
        &mut self,
        mut sorted: SortedGroups<'a, R>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let (mut plain, mut last, mut spare) = (PlainRows::default(), None::<RowRef<'_, _>>, None);
        while self.wants_rows(run.context) {
            let at =
                &TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
            let Some(WeightedRow { row, weight, .. }) = sorted.next(spare, at)? else { break };
            let change = Change::at(self.engine.change_level(run.report, last.as_deref(), &row));
            match weight {
                Weight::Own => drop(self.report(last.as_deref(), &row, None, change, run)?),
                _ => drop(self.report_partial(last.as_deref(), &row, &weight, change, run)?),
            }
            let is_gathered = plain.gather_summary_line(run.context).is_some();
            if plain.is_full() || !is_gathered && run.context.queue.has_bands() {
                self.print_gathered(&mut plain, run)?;
                self.print(run)?;
                plain.ask_for_room(run.sink.as_deref(), &run.context.catalog);
            }
            spare = last.replace(row).and_then(RowRef::into_owned);
            self.progress.show();
        }
        self.last = last;
        self.print_gathered(&mut plain, run)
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

    #[inline(always)]
    fn print_gathered(
        &mut self,
        plain: &mut PlainRows,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        if let Some(sink) = run.sink.as_mut().filter(|_| !plain.gathered.lengths().is_empty()) {
            sink.print_characters(&plain.gathered, run.context, &mut self.sections(run.report))?;
            plain.gathered.clear();
        }
        Ok(())
    }
}

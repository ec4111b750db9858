//! The way of a summary whose rows are added into groups, here or by their source, in place of
//! being sorted.

use super::{PipelineContext, RowPipeline, gathered::PlainRows};
use crate::{
    band::Grid,
    breaks::{Change, Weight},
    error::Result,
    query::Partial,
    report::Report,
    row::RowRef,
    run::{
        group_table::{GroupTable, SortedGroups, TableContext, WeightedRow},
        grouping::Grouping,
        partial_table::PartialTable,
    },
    source::Partials,
    totals::{Scope, Totals},
    value::Value,
    warnings::WarningKind,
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

    /// Takes the source's totals in place of its rows. `false` if the rows must be read after all.
    #[inline(never)]
    pub(super) fn read_partials(
        &mut self,
        partials: &mut dyn Partials<R::Row>,
        run: &mut PipelineContext<'_, R>,
    ) -> bool {
        let collected = self.collect_partials(partials, run);
        partials.close();
        match collected {
            Ok(groups) => self.source_groups = Some(Box::new(groups)),
            Err(_) if run.context.is_cancelled() => {}
            Err(error) => {
                run.context.warnings.add(
                    WarningKind::SlowSummary,
                    format_args!(
                        "the rows were read, since the database's totals could not be used: {error}"
                    ),
                );
                (self.progress.read, self.progress.held_back, self.engine.partials) =
                    Default::default();
                return false;
            }
        }
        true
    }

    fn collect_partials(
        &mut self,
        partials: &mut dyn Partials<R::Row>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<SortedGroups<'a, R>> {
        let grid = run.context.catalog.grid(self.engine.grid);
        let at =
            &mut TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
        let mut table = PartialTable::new(run.context.sort_memory);
        let (mut spare, mut found) = (None, Partial::default());
        while !run.context.is_cancelled()
            && let Some(row) = partials.next(spare.take(), &mut found)?
        {
            self.progress.read += 1;
            if at.plan.wants_without(at.report, &row, partials.given_tests()) {
                self.progress.held_back += found.rows;
                let scope = at.engine.totals_found(at.report, &row, &found)?;
                check_masks(grid, &scope.totals)?;
                spare = table.push(row, &found, scope, at)?;
            }
            self.progress.show();
        }
        table.finish(at)
    }

    #[inline(always)]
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
    pub(super) fn report_groups(&mut self, run: &mut PipelineContext<'_, R>) -> Result<()> {
        let at = &TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
        let mut sorted = match (self.source_groups.take(), self.groups.take()) {
            (Some(sorted), _) => *sorted,
            (None, Some(table)) => table.finish(at)?,
            (None, None) => return Ok(()),
        };
        if self.look_ahead.is_none() && !self.page_totals.is_kept {
            return self.report_groups_plainly(sorted, run);
        }
        while self.wants_rows(run.context) {
            let at =
                &TableContext { report: &*run.report, plan: &self.plan, engine: &mut self.engine };
            let Some(WeightedRow { row, weight, .. }) = sorted.next(self.spares.pop(), at)? else {
                break;
            };
            let last = self.last.take();
            let level = self.engine.change_level(run.report, last.as_deref(), &row);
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

    /// As `report_and_keep` for each of a summary's groups, where no row need be kept.
    #[inline(never)]
    fn report_groups_plainly(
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
}

/// A mask that was chosen at run time meets no row's value here, so it is tried on the total.
fn check_masks(grid: &Grid, totals: &impl Totals) -> Result<()> {
    let chosen = grid
        .columns
        .iter()
        .map(|column| &column.declared)
        .filter(|column| column.is_mask_unchecked && column.total_mask.is_none());
    for (mask, total) in chosen.filter_map(|column| column.mask.as_ref().zip(column.total)) {
        match totals.value(total) {
            Value::Null => {}
            value => mask.check_subject(&value)?,
        }
    }
    Ok(())
}

//! Whether a row that has its place in the order is reported, and which groups it starts.

use super::{PipelineContext, RowPipeline};
use crate::{
    breaks::Prepared,
    error::{Error, ErrorKind, Result},
    report::{Levels, Report, Selection},
    run::{Status, plan::Sorting},
};

/// A row's cells, if they had to be computed before `on_selection`. An error counts only if the
/// row is kept.
pub(super) type PrecomputedRow<R> = Option<Box<Result<Prepared<R>>>>;

impl<R: Report> RowPipeline<'_, R> {
    /// Checks the order of a row that should follow `last`, and asks `on_selection`. For a row
    /// that is kept, returns the outermost level at which it starts a group.
    #[inline(always)]
    pub(super) fn admit(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<Option<(usize, PrecomputedRow<R>)>> {
        let mut level = last.map_or(Ok(1), |last| self.level_after(last, row, run.report))?;
        let mut precomputed = None;
        if self.reads_state {
            (level, precomputed) = self.before_selection(last, row, run);
        }
        Ok(self.is_selected(row, run.report)?.then_some((level, precomputed)))
    }

    /// The outermost level at which `row` starts a group, if it is in order.
    #[inline(always)]
    pub(super) fn level_after(&self, last: &R::Row, row: &R::Row, report: &R) -> Result<usize> {
        let difference = R::Breaks::difference(report, R::Breaks::COUNT, last, row);
        let level = difference.map_or(R::Breaks::COUNT + 1, |(level, _)| level);
        if self.plan.is_out_of_order(report, last, row, difference.map(|(_, order)| order)) {
            return Err(self.out_of_order(level));
        }
        Ok(level)
    }

    #[inline(always)]
    pub(super) fn is_selected(&mut self, row: &R::Row, report: &mut R) -> Result<bool> {
        match report.on_selection(row)? {
            Selection::Keep => return Ok(true),
            Selection::Skip => {}
            Selection::End => self.stopped = Some(Status::Completed),
            Selection::Cancel => self.stopped = Some(Status::Cancelled),
        }
        Ok(false)
    }

    /// Computes the keys and values that `on_selection` could change. Other values are better
    /// left until the row is known to be kept.
    #[inline(never)]
    fn before_selection(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        run: &mut PipelineContext<'_, R>,
    ) -> (usize, PrecomputedRow<R>) {
        let level = self.engine.change_by_memory(run.report, last, row);
        let prepare = || Box::new(self.engine.prepare(run.report, row, run.context));
        (level, self.layout.values_read_state.then(prepare))
    }

    #[cold]
    fn out_of_order(&self, level: usize) -> Error {
        let key = self
            .engine
            .levels
            .get(level - 1)
            .map_or("the index".into(), |level| format!("`{}`", level.group.name));
        let mend = match self.plan.sorting {
            Sorting::Presorted => "sort the input, or leave out `presorted`",
            _ => {
                "the source does not order this key as Rust does; give the key as `key: |row| ...`"
            }
        };
        let message = format!(
            "this row is out of order: by {key} it belongs before the previous one; {mend}"
        );
        Error::new(ErrorKind::Order, message)
    }
}

//! Rows that stand for the totals of several.
//!
//! A summary that adds its rows into groups beforehand hands the engine one row for each. That row
//! gives the keys, and its weight the totals. A group may come in several such parts, which the
//! engine joins as it does rows.

use super::{BreakEngine, Change};
use crate::{
    band::{RunContext, Values},
    error::Result,
    query,
    report::Report,
    spool::{damaged, spooled_enums},
    totals::Scope,
};

/// What a row adds to the totals.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Weight {
    /// Its own values.
    #[default]
    Own,
    /// It is there to be seen by a handler, and has been added already.
    Nothing,
    /// The one of [`BreakEngine::partials`] that has this number.
    Partial(usize),
    /// What its source found in the rows that it stands for.
    Source(Box<query::Partial>),
}

spooled_enums! {
    Weight { 0 Own, 1 Nothing, 2 Partial(number), 3 Source(found) }
}

impl<R: Report> BreakEngine<R> {
    #[inline(always)]
    pub fn totals_of(&self, report: &R, row: &R::Row, weight: &Weight) -> Result<Scope<R::Totals>> {
        match weight {
            Weight::Own => {
                let mut scope = Scope::default();
                scope.add(&report.read(row, &mut Values::unwanted())?)?;
                self.placed(scope)
            }
            Weight::Nothing => Ok(Scope::default()),
            Weight::Source(found) => self.totals_found(report, row, found),
            Weight::Partial(number) => {
                self.placed(self.partials.get(*number).ok_or_else(damaged)?.clone())
            }
        }
    }

    #[inline(always)]
    pub fn totals_found(
        &self,
        report: &R,
        row: &R::Row,
        found: &query::Partial,
    ) -> Result<Scope<R::Totals>> {
        self.placed(Scope { totals: report.totals_of_partial(row, found)?, count: found.rows })
    }

    /// With a cross-tab's parts in their columns.
    #[inline(always)]
    fn placed(&self, mut scope: Scope<R::Totals>) -> Result<Scope<R::Totals>> {
        if let Some(cross_tab) = &self.cross_tab {
            cross_tab.place_parts(&mut scope.totals)?;
        }
        Ok(scope)
    }

    /// As `report`, for a row that stands for these totals. Its body is not printed.
    pub fn report_partial(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        row: &R::Row,
        partial: &Scope<R::Totals>,
        change: Change,
        context: &mut RunContext,
    ) -> Result<()> {
        if change.level <= self.levels.len() {
            self.start_groups(report, last, row, change, context)?;
        }
        self.add_to_open_groups(|scope| scope.merge(partial))?;
        if self.grid.is_main() {
            context.rows_placed += partial.count;
            context.row = context.rows_placed;
        }
        Ok(())
    }
}

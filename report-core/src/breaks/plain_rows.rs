//! Rows that print the default line and nothing else, so that no handler need be called.
//!
//! Their groups have been started. Each method does what `prepare` and `report` do for the rest.

use super::BreakEngine;
use crate::{
    band::{
        Band, CharacterColumns, CharacterLine, CharacterRows, LineKind, RunContext, StoredLine,
        Values, Visibility,
    },
    error::Result,
    report::{Input, Report},
};

impl<R: Report> BreakEngine<R> {
    pub fn has_plain_rows(&self, context: &RunContext) -> bool {
        let has_extras =
            self.cross_tab.is_some() || self.repeats.is_some() || !self.derived.is_empty();
        let prints = self.visibilities[self.levels.len() + 1] == Visibility::Full
            && !context.catalog.grid(self.grid).columns.is_empty();
        self.grid.is_main() && prints && !has_extras && !R::HAS_BODY
    }

    /// The band is that of an earlier plain row, or an empty one.
    #[inline(always)]
    pub fn plain_row(
        &mut self,
        report: &R,
        row: &R::Row,
        band: &mut Band,
        context: &mut RunContext,
    ) -> Result<()> {
        band.clear_cells();
        let input = self.cells.read(
            band,
            #[inline(always)]
            |values| report.read(row, values),
        )?;
        self.count(&input, context)?;
        (band.row, band.rows_placed) = (context.row, context.rows_placed);
        if band.lines.len() != 1 || !band.extras.is_empty() {
            band.lines.clear();
            band.lines.push(StoredLine::new(LineKind::Detail, band.data));
            band.add_lines_below();
        }
        Ok(())
    }

    /// Whether each value that is read is its column's cell as it is.
    #[inline(always)]
    pub fn cells_are_values(&self) -> bool {
        self.cells.are_values()
    }

    /// Adds the row to `rows`, where [`cells_are_values`](Self::cells_are_values). `false`, and no
    /// change, if it needs a band.
    #[inline(always)]
    pub fn row_in_characters(
        &mut self,
        report: &R,
        row: &R::Row,
        columns: &CharacterColumns,
        rows: &mut CharacterRows,
        context: &mut RunContext,
    ) -> Result<bool> {
        let room = rows.next_row(columns.width());
        let mut values =
            Values::in_characters(columns.row(&context.catalog.locale, &mut self.formatted, room));
        let input = report.read(row, &mut values)?;
        if !values.have_fitted() {
            rows.drop_row(columns.width());
            return Ok(false);
        }
        rows.end_row(columns.width(), CharacterLine::Row);
        self.count(&input, context).map(|()| true)
    }

    #[inline(always)]
    fn count(&mut self, input: &Input<R>, context: &mut RunContext) -> Result<()> {
        context.rows_placed += 1;
        context.row = context.rows_placed;
        self.add_to_open_groups(
            #[inline(always)]
            |scope| scope.add(input),
        )
    }
}

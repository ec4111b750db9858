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
    spool::{Decoder, Encoder, damaged},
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

impl Weight {
    pub fn into_found(self) -> Option<Box<query::Partial>> {
        if let Self::Source(found) = self { Some(found) } else { None }
    }

    #[inline]
    pub fn put(&self, encoder: &mut Encoder<'_>) {
        match self {
            Self::Own => encoder.size(0),
            Self::Nothing => encoder.size(1),
            Self::Source(found) => {
                encoder.size(2);
                found.put(encoder);
            }
            Self::Partial(number) => encoder.size(3 + number),
        }
    }

    #[inline]
    pub fn get(decoder: &mut Decoder<'_>, spare: Self) -> Result<Self> {
        Ok(match decoder.size()? {
            0 => Self::Own,
            1 => Self::Nothing,
            2 => {
                let mut found = spare.into_found().unwrap_or_default();
                found.get(decoder)?;
                Self::Source(found)
            }
            number => Self::Partial(number - 3),
        })
    }
}

impl<R: Report> BreakEngine<R> {
    #[inline]
    pub fn totals_of(&self, report: &R, row: &R::Row, weight: &Weight) -> Result<Scope<R::Totals>> {
        let mut scope = Scope::default();
        match weight {
            Weight::Own => scope.add(&report.read(row, &mut Values::unwanted())?)?,
            Weight::Nothing => {}
            Weight::Source(found) => {
                scope = Scope { totals: report.totals_of_partial(row, found)?, count: found.rows }
            }
            Weight::Partial(number) => {
                scope.clone_from(self.partials.get(*number).ok_or_else(damaged)?)
            }
        }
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

//! Noticing the rows of totals in a file that was made for people. They would be added twice.
//!
//! `sums` tells whether a row's figures are the sums of rows above it, and `shape` whether its other
//! cells are unlike a record's. Neither is proof alone, so a weak match of the sums needs a shape
//! that is plainly no record's, and the other way round. `labels` knows the rows that say they are
//! totals, whatever their figures.

mod labels;
mod shape;
mod sums;

pub(super) use {labels::may_be_label, sums::SectionSum};

use super::{BoundRows, figures};
use crate::{
    error::{Error, ErrorKind, Result},
    source::file::{FileRows, raw::RawRows},
    warnings::WarningKind,
};
use labels::Label;
use rust_decimal::Decimal;
use shape::{RecordProfile, RowShape};
use sums::{Match, Sums};

/// How many rows at the top show what a record looks like.
const PROFILED_ROWS: u64 = 200;
/// How far to look for later totals that confirm a doubtful row, and how often that may fail.
const LOOK_AHEAD_ROWS: usize = 1000;
const MAX_FAILED_LOOK_AHEADS: u32 = 16;
/// How many rows of one file are named in warnings.
const MAX_NAMED_ROWS: u64 = 10;

const HOW_TO_SKIP: &str = "leave such rows out with `.skip_totals()` or `--skip-totals`";
const HOW_TO_KEEP: &str = "read every row as data with `.skip_footer(0)` or `--skip-footer 0`";

/// From the least to the most like totals.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    #[default]
    Data,
    Doubtful,
    Totals,
}

/// What the rows so far have shown.
#[derive(Default)]
pub(super) struct TotalsFinder {
    sums: Sums,
    profile: RecordProfile,
    /// The strongest verdict on any row. A file with one row of totals is likely to have more.
    strongest: Verdict,
    /// A row's figure could not be read, so that the sums fall short.
    pub lacks_figure: bool,
    failed_look_aheads: u32,
    /// The rows that were due a warning.
    warnings: u64,
}

impl TotalsFinder {
    pub fn new(figures: usize) -> Self {
        Self { sums: Sums::new(figures), ..Self::default() }
    }

    /// Takes one figure of a new row. `true` if the row must be judged.
    #[inline]
    pub fn enter(&mut self, slot: usize, figure: Option<Decimal>) -> bool {
        self.sums.enter(slot, figure)
    }
}

impl<R: RawRows> BoundRows<R> {
    /// Adds the row to the profile if it `is_data`. `true` if the next row must be inspected too.
    pub(super) fn profile_row(&mut self, is_data: bool) -> bool {
        let is_profiling = self.looks_for_totals()
            && (self.count < PROFILED_ROWS || self.totals.strongest == Verdict::Totals);
        if is_profiling && is_data {
            self.totals.profile.add(&self.raw, self.totals.sums.has_figures());
            if self.count < PROFILED_ROWS {
                self.totals.sums.sample();
            }
        }
        is_profiling
    }

    /// Takes in the figures of rows that were read apart. `false` if any of those may be totals.
    pub(super) fn pass_figures(&mut self, section: &[SectionSum]) -> bool {
        let are_data = !self.looks_for_totals() || self.totals.sums.rule_out(section);
        if are_data {
            self.totals.sums.add_section(section);
        }
        are_data
    }

    fn looks_for_totals(&self) -> bool {
        R::IS_FREE_FORM
            && !self.figures.is_empty()
            && (self.options.skip_totals || self.options.skip_footer != Some(0))
    }

    /// Refuses a row of totals, or warns of it. `true` if the row is left out.
    pub(super) fn screen_totals(&mut self) -> Result<bool> {
        if !self.looks_for_totals() || self.count == 1 {
            return Ok(false);
        }
        let (found, label) = (self.totals.sums.find(), self.label()?);
        let lacks_figure = self.totals.lacks_figure;
        let verdict = match &found {
            _ if label >= Label::Likely => Verdict::Totals,
            Some(found) => self.judge(found)?,
            None if !self.totals.sums.has_figures() => Verdict::Data,
            None if lacks_figure || label == Label::Possible => match self.shape(&self.raw) {
                RowShape::Labelled => Verdict::Doubtful,
                RowShape::Empty if lacks_figure => Verdict::Doubtful,
                _ => Verdict::Data,
            },
            None => Verdict::Data,
        };
        if verdict == Verdict::Data {
            return Ok(false);
        }
        // A payment may settle the invoices above it, and a company may be called Total.
        let may_be_record =
            label != Label::Sure && (found.is_none() || self.shape(&self.raw) == RowShape::Sparse);
        self.totals.strongest = self.totals.strongest.max(verdict);
        self.totals.sums.close(found.as_ref(), verdict);
        let doubt = match found {
            Some(_) => "the row may be totals, since it holds the sum of rows above it",
            None if lacks_figure => "the row may be totals that include a bad row above it",
            None => "the row is labelled like totals, though it is no sum of rows above it",
        };
        match (verdict, self.options.skip_totals) {
            (Verdict::Totals, true) if !may_be_record => {}
            (Verdict::Totals, false) => self.refuse_totals()?,
            (_, true) => self.warn_of_totals(format_args!("{doubt}, and was left out")),
            (_, false) => {
                self.warn_of_totals(format_args!(
                    "{doubt}, but was read as data; {HOW_TO_SKIP}, or {HOW_TO_KEEP}"
                ));
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn refuse_totals(&mut self) -> Result<()> {
        let message = match self.is_last()? {
            true => format!(
                "the last row looks like totals, which would be counted twice; {HOW_TO_SKIP}, or \
                 this one with `.skip_footer(1)` or `--skip-footer 1`, or {HOW_TO_KEEP}"
            ),
            false => format!(
                "the row looks like totals or a subtotal, which would be counted twice; \
                 {HOW_TO_SKIP}, or {HOW_TO_KEEP}"
            ),
        };
        self.reject(Error::new(ErrorKind::Input, message).at(self.position()))?;
        if self.rejects.is_none() {
            let what = "the row looks like totals, and was skipped as a bad row";
            self.warn_of_totals(format_args!("{what}; {HOW_TO_SKIP}"));
        }
        Ok(())
    }

    fn warn_of_totals(&mut self, message: std::fmt::Arguments<'_>) {
        self.totals.warnings += 1;
        if self.totals.warnings <= MAX_NAMED_ROWS {
            let more = match self.totals.warnings {
                MAX_NAMED_ROWS => "; later rows of this sort are not named",
                _ => "",
            };
            self.warnings
                .add(WarningKind::TotalsRow, format_args!("{}: {message}{more}", self.position()));
        }
    }

    /// Gives the count of the rows that `warn_of_totals` has not named.
    pub(super) fn warn_of_unnamed_totals(&self) {
        let count = self.totals.warnings;
        if count > MAX_NAMED_ROWS {
            let fate = if self.options.skip_totals { "were left out" } else { "were found" };
            let source = &self.source;
            self.warnings.add(
                WarningKind::TotalsRow,
                format!("{source}: {count} rows that may be totals {fate} in all"),
            );
        }
    }

    /// Whether the file ends here, with no footer.
    fn is_last(&self) -> Result<bool> {
        Ok(self.options.skip_footer.is_none()
            && matches!(self.raw.fork()?.advance_past_blanks(), Ok(false)))
    }

    fn judge(&mut self, found: &Match) -> Result<Verdict> {
        use Verdict::{Data, Doubtful, Totals};
        let is_known = self.totals.strongest == Totals;
        let is_sum = found.rows > 1;
        let is_clear = is_sum && !found.is_trivial();
        // Some figures never add up, such as averages, so they count only against a weak match.
        let is_contested = found.misses > 0 && !is_clear && !is_known;
        let shape = self.shape(&self.raw);
        let is_first = self.totals.strongest == Data;
        let may_be_balance = is_first && found.hits == 1;
        Ok(match shape {
            RowShape::Labelled | RowShape::Empty if is_contested => Doubtful,
            RowShape::Labelled => Totals,
            RowShape::Empty | RowShape::Word if is_clear || is_known => Totals,
            RowShape::Empty | RowShape::Word => Doubtful,
            _ if found.is_zero() => Data,
            RowShape::Record => Data,
            _ if may_be_balance && self.totals.profile.is_continued_by(&self.raw) => Data,
            RowShape::Sparse if found.is_beyond_chance() => Totals,
            RowShape::Sparse | RowShape::Phrase if is_clear || is_known => Doubtful,
            RowShape::Sparse => self.look_below(found, !found.is_small)?,
            _ if found.is_trivial() || !found.is_exact || !is_sum && is_known => Data,
            _ if is_first && is_sum && found.is_repeat => Data,
            RowShape::Figures if found.misses > 0 => Data,
            RowShape::Name | RowShape::Figures if found.is_beyond_chance() => Doubtful,
            RowShape::Name if is_clear && !is_first => Doubtful,
            RowShape::Phrase | RowShape::Name => self.look_below(found, false)?,
            RowShape::Figures if is_sum => self.look_below(found, false)?,
            RowShape::Texts if found.is_beyond_chance() => self.look_below(found, false)?,
            RowShape::Figures | RowShape::Texts => Data,
        })
    }

    /// A row that may be chance is doubtful if no figures follow it, or if a later row is a sum
    /// once this one is taken for totals. One that only repeats a single row needs the latter,
    /// unless it `has_gaps` or the file has had totals.
    #[cold]
    fn look_below(&mut self, found: &Match, has_gaps: bool) -> Result<Verdict> {
        let (mut ahead, mut sums) = (self.raw.fork()?, self.totals.sums.clone());
        sums.close(Some(found), Verdict::Totals);
        let mut may_be_last = found.rows > 1 || has_gaps || self.totals.strongest != Verdict::Data;
        for count in (self.count..).take(LOOK_AHEAD_ROWS) {
            // Later totals are not worth a wait on a pipe, nor a search from every row.
            if !may_be_last
                && (ahead.may_wait() || self.totals.failed_look_aheads >= MAX_FAILED_LOOK_AHEADS)
            {
                break;
            }
            // A fault further on is reported when its row is reached.
            if count >= self.limit || !ahead.advance_past_blanks().unwrap_or(false) {
                if may_be_last {
                    return Ok(Verdict::Doubtful);
                }
                break;
            }
            for (slot, field) in self.figures.iter().enumerate() {
                let column = &self.columns[*field];
                let cell = ahead.cell(column.place);
                let (figure, _) = figures::read(cell, column, &self.options, &mut self.scratch);
                sums.enter(slot, figure);
            }
            may_be_last &= !sums.has_figures();
            if sums.find().is_some_and(|later| later.rows > 1 && !later.is_small && later.is_exact)
                && !matches!(self.shape(&ahead), RowShape::Texts | RowShape::Record)
            {
                return Ok(Verdict::Doubtful);
            }
        }
        self.totals.failed_look_aheads = self.totals.failed_look_aheads.saturating_add(1);
        Ok(Verdict::Data)
    }
}

//! Which rows a run wants, in which order, and who puts them in it.
//!
//! The report and the options each have filters and an order. They are offered to the source as one
//! request, and the plan keeps whatever the source does not promise to do.

use super::{
    Options,
    grouping::Grouping,
    options::{ChosenFilter, ChosenOrder},
};
use crate::{
    cancel::CancelToken,
    error::Result,
    query::{Code, Condition, Segment, TotalsRequest},
    report::{Layout, LevelOps, Levels, Report},
    source::{Request, Rows, SourceCache},
    spool::Codec,
    warnings::Warnings,
};
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RunKind {
    Outermost,
    Child,
}

/// Who sorts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sorting {
    /// Nobody: the source's order is the report's.
    Needless,
    Here,
    /// The user says that the rows are in order.
    Presorted,
    BySource,
}

pub(super) struct RowPlan<R: Report> {
    filters: Vec<ChosenFilter<R::Row>>,
    orders: Vec<ChosenOrder<R::Row>>,
    has_index: bool,
    pub sorting: Sorting,
    /// For a summary: how its rows may be added up before they are sorted, or why not.
    summary: Option<Result<Grouping, &'static str>>,
    /// For a summary that is added into groups: what a source could do of that, or why nothing.
    totals: Option<Result<TotalsRequest, &'static str>>,
    /// Whether the source gives those totals.
    has_partials: bool,
    pub codec: Option<Codec<R::Row>>,
    conditions: Vec<Condition>,
    segments: Vec<Segment>,
}

impl<R: Report> RowPlan<R> {
    pub fn new(
        report: &R,
        layout: &Layout,
        levels: &[LevelOps<R>],
        options: &mut Options<'_, R::Row>,
    ) -> Self {
        let filters = std::mem::take(&mut options.filters);
        let orders = std::mem::take(&mut options.orders);
        let mut segments = match &layout.index {
            _ if !layout.sorted => Vec::new(),
            Some(index) if index.is_empty() || !layout.order_reads_state => index.clone(),
            _ => vec![Segment::Computed("index")],
        };
        let has_index = !segments.is_empty();
        let after_breaks = R::Breaks::COUNT.min(segments.len());
        segments
            .splice(after_breaks..after_breaks, orders.iter().map(|(order, _)| order.segment()));
        let sorting = if segments.is_empty() {
            Sorting::Needless
        } else if options.presorted && orders.is_empty() {
            segments.clear();
            Sorting::Presorted
        } else {
            Sorting::Here
        };
        let mut conditions: Vec<_> =
            layout.constraints.iter().flat_map(|code| code.term.conditions()).collect();
        conditions.extend(filters.iter().flat_map(|(filter, _)| filter.conditions()));
        let summary = Grouping::of(layout, levels);
        let totals = summary.and_then(Result::ok).map(|grouping| {
            let tests = layout
                .constraints
                .iter()
                .cloned()
                .chain(filters.iter().map(|(filter, _)| filter.code()));
            totals_request(report, grouping, sorting, tests.collect())
        });
        Self {
            totals,
            has_partials: false,
            filters,
            orders,
            has_index,
            sorting,
            summary,
            codec: R::codec(),
            conditions,
            segments,
        }
    }

    /// Opens a table with what the run will ask of it.
    pub fn open<'a>(
        &mut self,
        rows: &mut Rows<'a, R::Row>,
        kind: RunKind,
        cache: &mut SourceCache,
        cancel: &CancelToken,
        warnings: &Warnings,
    ) -> Result<()>
    where
        R::Row: 'a,
    {
        let Some(stream) = rows.stream() else { return Ok(()) };
        let (conditions, order) = (&self.conditions[..], &self.segments[..]);
        let nested = kind == RunKind::Child;
        self.codec = stream.codec().or(self.codec);
        let totals = self
            .totals
            .as_ref()
            .filter(|_| self.can_spill())
            .map(|totals| totals.as_ref().map_err(|reason| *reason));
        stream.open(&mut Request { conditions, order, totals, nested, cache, cancel, warnings })?;
        self.has_partials = stream.partials().is_some();
        if self.sorting == Sorting::Here && stream.is_sorted() {
            self.sorting = Sorting::BySource;
        }
        Ok(())
    }

    /// A table of groups cannot spill a record that the report's own type does not know to be one.
    fn can_spill(&self) -> bool {
        self.codec.is_some() == R::codec().is_some()
    }

    /// Rows that come in order need no table of groups.
    pub fn grouping(&self) -> Option<Grouping> {
        self.summary?
            .ok()
            .filter(|_| self.has_partials || self.sorting == Sorting::Here && self.can_spill())
    }

    #[inline(always)]
    pub fn wants(&self, report: &R, row: &R::Row) -> bool {
        self.filters.iter().all(|(filter, accepts)| accepts(filter, row)) && report.constrain(row)
    }

    /// The same for a record that stands for several rows, but for the tests that were `given` to
    /// the source.
    pub fn wants_without(&self, report: &R, row: &R::Row, given: &[bool]) -> bool {
        let (constraints, filters) = given.split_at(given.len().saturating_sub(self.filters.len()));
        self.filters
            .iter()
            .zip(filters)
            .all(|((filter, accepts), is_given)| *is_given || accepts(filter, row))
            && report.constrain_without(row, constraints)
    }

    #[inline(always)]
    pub fn compare(&self, report: &R, a: &R::Row, b: &R::Row) -> Ordering {
        match self
            .has_index
            .then(|| R::Breaks::difference(report, R::Breaks::COUNT, a, b))
            .flatten()
        {
            Some((_, order)) => order,
            None => self.compare_within_groups(report, a, b),
        }
    }

    #[inline(always)]
    fn compare_within_groups(&self, report: &R, a: &R::Row, b: &R::Row) -> Ordering {
        let chosen = self
            .orders
            .iter()
            .map(|(order, compare)| compare(order, a, b))
            .find(|order| order.is_ne());
        chosen
            .unwrap_or_else(|| if self.has_index { report.compare(a, b) } else { Ordering::Equal })
    }

    /// Whether `row` must not follow `last`, given how their groups differ.
    #[inline(always)]
    pub fn is_out_of_order(
        &self,
        report: &R,
        last: &R::Row,
        row: &R::Row,
        groups: Option<Ordering>,
    ) -> bool {
        matches!(self.sorting, Sorting::Presorted | Sorting::BySource)
            && (groups.filter(|_| self.has_index))
                .unwrap_or_else(|| self.compare_within_groups(report, last, row))
                .is_gt()
    }

    pub fn describe(&self) -> String {
        if self.has_partials {
            return "Rust merges these totals, and sorts the groups. If any is in doubt, it reads the rows.\n".into();
        }
        let filters =
            self.filters.iter().map(|(filter, _)| format!(", `{filter}`")).collect::<String>();
        let order = match self.sorting {
            Sorting::Needless => "The source's order is kept.",
            _ if self.grouping().is_some() => {
                "The rows are added into groups in Rust, and only those are sorted."
            }
            Sorting::Here => "The rows are sorted in Rust.",
            Sorting::Presorted => "The rows are taken as sorted, and their order is checked.",
            Sorting::BySource => "The source sorts the rows, and their order is checked.",
        };
        let hindrance = match self.summary {
            Some(Err(reason)) => format!("The summary needs each row: {reason}.\n"),
            _ => String::new(),
        };
        format!(
            "Rust tests each row that arrives against the report's constraints{filters}.\n{order}\n{hindrance}"
        )
    }
}

fn totals_request<R: Report>(
    report: &R,
    grouping: Grouping,
    sorting: Sorting,
    tests: Vec<Code>,
) -> Result<TotalsRequest, &'static str> {
    if grouping.reads_rows {
        return Err(
            "a break's handler may read `at.row`; put what it prints in the key, and use `at.key`",
        );
    }
    if sorting == Sorting::Presorted {
        return Err("`presorted` checks the order of each row; leave it out");
    }
    let mut code = report.summary_code().ok_or("the report is written by hand")?;
    code.breaks.truncate(grouping.depth);
    code.breaks.append(&mut code.other_keys);
    Ok(TotalsRequest { keys: code.breaks, tests, figures: code.figures })
}

//! One report's way from rows to bands: constrain, sort, select, look ahead, break.
//!
//! Rows are pushed through. Sorting and looking ahead are the two steps that may hold them all, and
//! `finish` pushes on what they hold. A report that needs neither prints each row as it comes, if
//! it can `in_place`. In a summary, the rows may be `grouped` instead of sorted.

mod context;
mod ending;
mod gathered;
mod grouped;
mod in_place;
mod selection;

pub(super) use context::{BandSink, PipelineContext};

use super::{
    Status,
    child::ChildStart,
    group_table::{GroupTable, SortedGroups},
    grouping::Grouping,
    page_sections::PageSections,
    page_totals::{Added, PageTotals},
    plan::{RowPlan, Sorting},
    progress::ProgressTracker,
};
use crate::{
    band::{GridId, RunContext, Visibility},
    breaks::{BreakEngine, Change, CrossTab, LookAhead, Weight},
    error::{Error, ErrorKind, Position, Result},
    report::{Across, Derived, Input, Layout, LevelOps, Report},
    row::RowRef,
    sort::Sorter,
    source::Rows,
};
use selection::PrecomputedRow;

/// Rows that are done with, for the source to fill again.
const MAX_SPARES: usize = 256;

pub(super) struct RowPipeline<'a, R: Report> {
    pub layout: Layout,
    plan: RowPlan<R>,
    sorter: Option<Sorter<'a, R::Row>>,
    grouping: Option<Grouping>,
    /// With a grouping, from the first row on.
    groups: Option<Box<GroupTable<'a, R>>>,
    /// In place of those, once the source has given its totals.
    source_groups: Option<Box<SortedGroups<'a, R>>>,
    look_ahead: Option<LookAhead<'a, R>>,
    look_ahead_depth: usize,
    /// Whether a key or a value reads state that handlers change between the rows.
    reads_state: bool,
    pub engine: BreakEngine<R>,
    page_totals: PageTotals<'a, R>,
    /// From the first batch that is read in place, if its rows are plain.
    plain_rows: Option<Box<gathered::PlainRows>>,
    spares: Vec<R::Row>,
    /// Set once the report or its feed wants no more rows. A token's cancel is on the context.
    stopped: Option<Status>,
    /// The last row that was kept, and the level at which it started a group.
    last: Option<RowRef<'a, R::Row>>,
    last_level: usize,
    last_weight: Weight,
    pub progress: ProgressTracker<'a>,
    /// For a child report, until it has its columns and so its captions.
    pub child_start: Option<ChildStart>,
}

/// The level whose totals are carried from page to page; 0 is the report.
pub(super) fn carried_level<R: Report>(layout: &Layout, levels: &[LevelOps<R>]) -> Option<usize> {
    let group = levels.iter().position(|level| level.group.carry_forward).map(|index| index + 1);
    let is_printed = |level: &usize| layout.summary.is_none_or(|innermost| *level <= innermost);
    group.filter(is_printed).or(layout.carry_forward.then_some(0))
}

impl<'a, R: Report> RowPipeline<'a, R> {
    pub fn new(
        layout: Layout,
        mut levels: Vec<LevelOps<R>>,
        across: Option<Across>,
        plan: RowPlan<R>,
        grid: GridId,
        visibility: Visibility,
        context: &mut RunContext,
    ) -> Result<Self> {
        let grouping = plan.grouping();
        levels.truncate(grouping.map_or(usize::MAX, |grouping| grouping.depth));
        let cross_tab = across.map(CrossTab::new).transpose()?;
        let needs_keys = cross_tab.as_ref().is_some_and(CrossTab::needs_totals);
        if let Some(cross_tab) = &cross_tab
            && grid.is_main()
            && context.queue.burst_level > 0
        {
            cross_tab.check_for_burst()?;
        }
        // Whether a node of a summary is a header or a line depends on the rows after its first.
        let tree_summary =
            levels.iter().position(|level| level.group.is_tree).map(|index| index + 1);
        let tree_summary = tree_summary.filter(|level| {
            layout.summary.is_some_and(|innermost| innermost.min(levels.len()) == *level)
        });
        let arranges =
            levels.iter().any(|level| level.group.has_having || level.group.order_by.is_some());
        let shares = layout.derived.iter().filter_map(|(_, how)| match how {
            Derived::Share { level, .. } => Some(*level),
            _ => None,
        });
        let depth = shares
            .chain(tree_summary)
            .chain(layout.looks_ahead.then_some(layout.look_ahead_depth))
            .max();
        // An outer header's totals are those of each file.
        let burst_level = if grid.is_main() { context.queue.burst_level } else { 0 };
        let depth = depth.map(|depth| if depth > 0 { depth.max(burst_level) } else { 0 });
        let carried = carried_level(&layout, &levels);
        let keeps_rows = grid.is_main() && (layout.pages_read_rows || carried.is_some());
        let looks_ahead = arranges || needs_keys || depth.is_some();
        let remembers = levels.iter().any(|level| level.remember.is_some());
        let mut pipeline = Self {
            reads_state: !looks_ahead && (remembers || layout.values_read_state),
            grouping,
            groups: None,
            source_groups: None,
            sorter: (plan.sorting == Sorting::Here && grouping.is_none())
                .then(|| Sorter::new(plan.codec, context.sort_memory)),
            look_ahead: looks_ahead.then(|| LookAhead::new(plan.codec)),
            look_ahead_depth: depth.unwrap_or(0).min(levels.len()),
            engine: BreakEngine::new(levels, cross_tab, &layout, grid, visibility, context),
            page_totals: if keeps_rows {
                PageTotals::keeping(carried)
            } else {
                PageTotals::unused()
            },
            plain_rows: None,
            spares: Vec::new(),
            stopped: None,
            last: None,
            last_level: 0,
            last_weight: Weight::Own,
            progress: ProgressTracker::default(),
            child_start: None,
            layout,
            plan,
        };
        if !needs_keys {
            pipeline.engine.add_across_columns(&R::Totals::default(), &pipeline.layout, context)?;
        }
        Ok(pipeline)
    }

    /// Writes a child report's captions, unless its columns are yet to come from its rows.
    pub fn start_child(&mut self, start: ChildStart, context: &mut RunContext) {
        match self.needs_keys() {
            true => self.child_start = Some(start),
            false => start.write(self.engine.grid, context),
        }
    }

    fn needs_keys(&self) -> bool {
        self.engine.cross_tab.as_ref().is_some_and(CrossTab::needs_totals)
    }

    #[inline(always)]
    pub fn wants_rows(&self, context: &RunContext) -> bool {
        self.stopped.is_none() && !context.is_cancelled()
    }

    fn is_cancelled(&self, context: &RunContext) -> bool {
        self.stopped == Some(Status::Cancelled) || context.is_cancelled()
    }

    pub fn read_all(
        &mut self,
        mut rows: Rows<'a, R::Row>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let keeps_no_rows =
            self.sorter.is_none() && self.look_ahead.is_none() && !self.page_totals.is_kept
                || self.grouping.is_some();
        let partials = rows.stream().and_then(|stream| stream.partials());
        let has_totals = partials.is_some_and(|partials| self.read_partials(partials, run));
        while !has_totals
            && self.wants_rows(run.context)
            && let Some(row) = rows.next(&mut self.spares)?
        {
            if self.progress.watcher.is_some()
                && (keeps_no_rows || self.progress.read.is_multiple_of(512))
            {
                self.progress.share_read = rows.stream().and_then(|stream| stream.progress());
            }
            let mut pushed = self.push(row, run);
            if keeps_no_rows
                && pushed.is_ok()
                && let Some(stream) = rows.stream()
            {
                let read = self.progress.read;
                pushed = match self.grouping {
                    Some(_) => self.group_in_place(stream.ready(), run),
                    None => self.report_in_place(stream.ready(), in_place::BatchOf::Source, run),
                };
                stream.pass_over((self.progress.read - read) as usize);
            }
            if let Err(error) = pushed {
                return Err(self.locate(error, rows.stream().map(|stream| stream.position())));
            }
        }
        self.progress.share_read = Some(1.0);
        if let Some(stream) = rows.stream().filter(|_| !self.is_cancelled(run.context)) {
            run.context.rejected += stream.finish()?;
        }
        Ok(())
    }

    /// Names the row that was just pushed, if the error is its fault.
    #[cold]
    pub fn locate(&self, error: Error, position: Option<Position>) -> Error {
        let counted = Position { row: Some(self.progress.read), ..Position::default() };
        match error.kind() {
            ErrorKind::Order | ErrorKind::Total => error.at(position.unwrap_or(counted)),
            _ => error,
        }
    }

    #[inline]
    pub fn push(
        &mut self,
        row: RowRef<'a, R::Row>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        self.progress.read += 1;
        if !self.plan.wants(run.report, &row) {
            self.keep_spare(Some(row));
        } else if let Some(grouping) = self.grouping {
            self.push_into_group(row, grouping, run)?;
        } else if let Some(sorter) = &mut self.sorter {
            let freed = sorter.push(row, |a, b| self.plan.compare(run.report, a, b))?;
            self.progress.held_back += 1;
            self.keep_spare(freed);
        } else {
            self.progress.held_back += u64::from(self.look_ahead.is_some());
            self.take_in_order(row, run)?;
        }
        self.progress.show();
        Ok(())
    }

    #[inline(always)]
    fn keep_spare(&mut self, row: Option<RowRef<'a, R::Row>>) {
        if let Some(RowRef::Owned(row)) = row
            && self.spares.len() < MAX_SPARES
        {
            self.spares.push(row);
        }
    }

    fn take_in_order(
        &mut self,
        row: RowRef<'a, R::Row>,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let last = self.last.take();
        let Some((level, precomputed)) = self.admit(last.as_deref(), &row, run)? else {
            self.last = last;
            self.keep_spare(Some(row));
            return Ok(());
        };
        if self.look_ahead.is_none() {
            return self.report_and_keep(
                last,
                row,
                &Weight::Own,
                precomputed,
                Change::at(level),
                run,
            );
        }
        self.record(last)?;
        (self.last, self.last_level) = (Some(row), level);
        Ok(())
    }

    /// A row is recorded once the next one has been compared with it.
    fn record(&mut self, last: Option<RowRef<'a, R::Row>>) -> Result<()> {
        if let (Some(look_ahead), Some(last)) = (&mut self.look_ahead, last) {
            let freed = look_ahead.push(last, &self.last_weight, self.last_level)?;
            self.keep_spare(freed);
        }
        Ok(())
    }

    #[inline(always)]
    fn report(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        precomputed: PrecomputedRow<R>,
        change: Change,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<Input<R>> {
        let prepared = match precomputed {
            Some(prepared) => (*prepared)?,
            None => self.engine.prepare(run.report, row, run.context)?,
        };
        self.progress.reported += 1;
        self.engine.report(run.report, last, row, prepared, change, run.context)
    }

    fn report_and_keep(
        &mut self,
        last: Option<RowRef<'a, R::Row>>,
        row: RowRef<'a, R::Row>,
        weight: &Weight,
        precomputed: PrecomputedRow<R>,
        change: Change,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        let queued = run.context.queue.count;
        let added = match weight {
            Weight::Own => {
                Added::Row(self.report(last.as_deref(), &row, precomputed, change, run)?)
            }
            _ => Added::Partial(self.report_partial(last.as_deref(), &row, weight, change, run)?),
        };
        self.last = Some(row);
        let keeps_groups =
            self.layout.pages_read_groups && change.level <= self.engine.levels.len();
        let groups = || if keeps_groups { self.engine.open_groups() } else { Vec::new() };
        let freed = self.page_totals.record(
            added,
            change.level,
            groups,
            last,
            queued..run.context.queue.count,
        )?;
        self.keep_spare(freed);
        self.print(run)
    }

    #[inline(always)]
    fn print(&mut self, run: &mut PipelineContext<'_, R>) -> Result<()> {
        match &mut run.sink {
            Some(sink) => sink.print(run.context, &mut self.sections(run.report)),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub fn sections<'s>(&'s mut self, report: &'s R) -> PageSections<'s, 'a, R> {
        let Self { page_totals, engine, layout, last, .. } = self;
        PageSections { report, page_totals, engine, layout, last: last.as_deref() }
    }

    pub fn cancel(&mut self) {
        self.stopped = Some(Status::Cancelled);
    }
}

//! Taking the rows in order, adding them to the totals, and calling each handler once.
//!
//! The engine keeps the totals so far of each open group, and of the report. A group's first band
//! opens a bracket and its last closes it, also where the handlers print nothing, so every later stage
//! can tell the open groups from the bands alone.

use super::{
    CrossTab,
    columns::{self, Repeats, ScopeTotalsView},
    inputs::{self, Balances},
    near_keys::NearKeys,
    row_cells::RowCells,
    tree::Tree,
};
use crate::{
    band::{
        Band, BandFilter, Cell, Content, Grid, GridColumn, GridId, Out, Place, Role, RunContext,
        Visibility,
    },
    error::{Error, ErrorKind, Result},
    report::{
        AtRow, AtTotal, Derived, Input, Layout, LevelOps, Levels, PageGroup, Remembered, Report,
    },
    totals::{Scope, Totals},
};
use std::cmp::Ordering;

/// How a row differs from the one before.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    /// The outermost level at which a group starts: 1 for the first row, and one past the
    /// innermost level where none does.
    pub level: usize,
    /// A bit for each level whose new group is "Others".
    pub others: u64,
}

impl Change {
    pub fn at(level: usize) -> Self {
        Self { level, others: 0 }
    }

    pub fn others_bit(level: usize) -> u64 {
        1 << (level - 1).min(63)
    }
}

/// A row's cells and inputs, computed before any handler that could change `self` sees the row.
pub(crate) struct Prepared<R: Report> {
    pub band: Box<Band>,
    pub input: Input<R>,
}

#[derive(Default)]
pub(super) struct OpenGroup {
    pub label: String,
    pub is_others: bool,
    pub remembered: Option<Remembered>,
    /// The key of the group that is open or about to open, as the only cell, or a cell for each step of a path.
    pub next_key: Band,
    pub next_remembered: Option<Remembered>,
    pub near_keys: NearKeys,
}

pub(crate) struct BreakEngine<R: Report> {
    pub levels: Vec<LevelOps<R>>,
    pub(super) groups: Vec<OpenGroup>,
    /// The groups whose headers have been submitted.
    pub(super) open: usize,
    /// The report so far, and then each open group.
    pub so_far: Vec<Scope<R::Totals>>,
    /// The same whole, as deep as the report looks ahead.
    pub whole: Vec<Scope<R::Totals>>,
    /// The whole groups that the next row opens, outermost first.
    pub upcoming: Vec<Scope<R::Totals>>,
    /// The totals of the groups that rows were added into before they came here.
    pub partials: Vec<Scope<R::Totals>>,
    pub grid: GridId,
    pub derived: Vec<(usize, Derived)>,
    pub cross_tab: Option<CrossTab>,
    pub tree: Option<Tree<R::Totals>>,
    pub(super) balances: Balances,
    pub(super) cells: RowCells,
    keeps_total: bool,
    pub(super) repeats: Option<Repeats>,
    /// For the report, each level, and the body.
    pub(super) visibilities: Vec<Visibility>,
    pub(super) checks_look_ahead: bool,
    /// Whether the levels between the report and the innermost get each inner group's totals as it
    /// ends, instead of each row. Nothing reads them earlier, but a running column or a burst.
    pub(super) folds: bool,
    /// The level whose groups are the files of a burst, or 0 where there is one file. What runs on
    /// from row to row starts again with each file, so that none shows another's figures.
    pub(super) file_level: usize,
    pub(super) is_sorted: bool,
    pub(super) formatted: Vec<u8>,
}

impl<R: Report> BreakEngine<R> {
    /// `visibility` is that of the handler which runs this report, if it is a child.
    pub fn new(
        levels: Vec<LevelOps<R>>,
        cross_tab: Option<CrossTab>,
        layout: &Layout,
        grid: GridId,
        visibility: Visibility,
        context: &RunContext,
    ) -> Self {
        let shape = context.catalog.grid(grid);
        let summary = layout.summary.map(|level| level.min(levels.len()));
        let visibility_at = |level: usize| match summary {
            _ if visibility == Visibility::Hidden => Visibility::Hidden,
            Some(innermost) if level > innermost => Visibility::Hidden,
            Some(innermost) if level == innermost && level > 0 => Visibility::SummaryLine,
            _ => Visibility::Full,
        };
        let file_level = if grid.is_main() { context.queue.burst_level } else { 0 };
        let tree = levels
            .iter()
            .position(|level| level.group.is_tree)
            .map(|index| Tree::new(index + 1, layout.summary_depth));
        let reads_outer_levels = !layout.derived.is_empty() || file_level > 0 || tree.is_some();
        Self {
            groups: levels.iter().map(|_| OpenGroup::default()).collect(),
            open: 0,
            so_far: vec![Scope::default(); levels.len() + 1],
            whole: Vec::new(),
            upcoming: Vec::new(),
            partials: Vec::new(),
            grid,
            derived: derived_in(shape, layout, file_level),
            cross_tab,
            tree,
            balances: Balances::new(
                layout.derived.iter().map(|(_, how)| within_file(*how, file_level)),
            ),
            cells: RowCells::new(shape),
            keeps_total: layout.keep_total
                || levels.first().is_some_and(|outermost| outermost.group.keep_total),
            repeats: Repeats::new(shape),
            visibilities: (0..levels.len() + 2).map(visibility_at).collect(),
            checks_look_ahead: layout.values_read_state,
            folds: R::Totals::MERGES && !reads_outer_levels && !layout.values_read_state,
            file_level,
            is_sorted: layout.sorted,
            formatted: Vec::new(),
            levels,
        }
    }

    /// Gives a cross-tab its columns, before any band is written. `all` is the report's totals.
    pub fn add_across_columns(
        &mut self,
        all: &R::Totals,
        layout: &Layout,
        context: &mut RunContext,
    ) -> Result<()> {
        let (Some(cross_tab), catalog) = (&mut self.cross_tab, &mut context.catalog) else {
            return Ok(());
        };
        let mut grid = catalog.grid(self.grid).clone();
        cross_tab.add_columns(all, &mut grid, &catalog.locale)?;
        (self.derived, self.cells, self.repeats) =
            (derived_in(&grid, layout, self.file_level), RowCells::new(&grid), Repeats::new(&grid));
        if self.grid.is_main() {
            catalog.grids[0] = grid;
        } else {
            self.grid = catalog.add_grid(grid);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn prepare(
        &mut self,
        report: &R,
        row: &R::Row,
        context: &mut RunContext,
    ) -> Result<Prepared<R>> {
        let mut band = context.pool.take(Role::Body, self.grid, 0);
        let input = self.cells.read(
            &mut band,
            #[inline(always)]
            |values| report.read(row, values),
        )?;
        Ok(Prepared { band, input })
    }

    /// The level at which `row` starts a group, where some keys must not be computed again.
    pub fn change_by_memory(&mut self, report: &R, last: Option<&R::Row>, row: &R::Row) -> usize {
        let mut change = self.levels.len() + 1;
        for (index, (level, group)) in self.levels.iter().zip(&mut self.groups).enumerate() {
            let differs = match level.remember {
                Some(remember) => {
                    let (key, differs) = remember(report, row, group.remembered.as_ref());
                    group.next_remembered = Some(key);
                    differs
                }
                None => last.is_none_or(|last| (level.compare)(report, last, row).is_ne()),
            };
            if differs {
                change = change.min(index + 1);
            }
        }
        change
    }

    /// Runs the handlers for `row`, which follows `last`. Returns what it added to the totals.
    #[inline(always)]
    pub fn report(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        row: &R::Row,
        Prepared { mut band, mut input }: Prepared<R>,
        change: Change,
        context: &mut RunContext,
    ) -> Result<Input<R>> {
        let is_outermost = self.grid.is_main();
        inputs::complete::<R::Totals>(
            &mut input,
            change.level,
            self.cross_tab.as_ref(),
            &mut self.balances,
        )?;
        if last.is_none() {
            self.write_openings(0, context)?;
        }
        if change.level <= self.levels.len() {
            self.start_groups(report, last, row, change, context)?;
        } else if is_outermost {
            context.row += 1;
        }
        self.add_to_open_groups(
            #[inline(always)]
            |scope| scope.add(&input),
        )?;
        if is_outermost {
            context.rows_placed += 1;
        }
        if !self.derived.is_empty() {
            columns::derive(&mut band, &input, &self.derived, &self.so_far, &self.whole)?;
        }
        if let Some(key) = R::Totals::across_key(&mut input) {
            let columns =
                context.catalog.grid(self.grid).columns.iter().zip(&mut band.cells).enumerate();
            for (number, (_, cell)) in
                columns.filter(|(_, (column, _))| column.key.as_ref().is_some_and(|own| own != key))
            {
                *cell = Cell::new(Content::Null, Place::column(number));
            }
        }
        if let Some(repeats) = &mut self.repeats {
            repeats.mark(&mut band);
        }

        let innermost = self.levels.len();
        let scope = &self.so_far[innermost];
        let at = AtRow {
            row,
            depth: self.tree.as_ref().map_or(1, |tree| tree.nodes.len()),
            totals: &scope.totals,
            count: scope.count,
            running: &self.so_far[self.file_level].totals,
            parent: &self.whole.get(innermost).unwrap_or(scope).totals,
            grand: &self.whole.first().unwrap_or(scope).totals,
        };
        let (so_far, whole, derived) = (&self.so_far[..], &self.whole[..], &self.derived[..]);
        let figures = ScopeTotalsView { totals: at.totals, so_far, whole, derived };
        let mut out = Out::new(context, &mut band, self.visibilities[innermost + 1], &figures);
        report.on_body(&mut out, at)?;
        if let Some(repeats) = &mut self.repeats {
            repeats.note(&band, &context.catalog, &context.warnings);
        }
        context.finish_band(band, self.visibilities[innermost + 1])?;
        if !self.balances.is_empty() {
            self.balances.keep_latest_only::<R::Totals>(&mut input);
        }
        Ok(input)
    }

    #[inline(always)]
    pub(super) fn add_to_open_groups(
        &mut self,
        add: impl Fn(&mut Scope<R::Totals>) -> Result<()>,
    ) -> Result<()> {
        match &mut self.so_far[..] {
            [all, .., innermost] if self.folds => add(all).and_then(
                #[inline(always)]
                |()| add(innermost),
            ),
            scopes => add_to_each(scopes, &mut self.tree, add),
        }
    }

    /// The outermost level at which the keys of two rows differ, and how.
    #[inline(always)]
    pub fn difference(&self, report: &R, a: &R::Row, b: &R::Row) -> Option<(usize, Ordering)> {
        R::Breaks::difference(report, self.levels.len(), a, b)
    }

    /// See [`Change::level`].
    #[inline(always)]
    pub fn change_level(&self, report: &R, last: Option<&R::Row>, row: &R::Row) -> usize {
        let Some(last) = last else { return 1 };
        self.difference(report, last, row).map_or(self.levels.len() + 1, |(level, _)| level)
    }

    /// The open groups, whole, outermost first.
    pub fn open_groups(&self) -> Vec<PageGroup<R::Totals>> {
        let group = |(group, level): (&OpenGroup, usize)| {
            let key = group.next_key.first_value().into_owned();
            let Scope { totals, count } = self.whole_at(level).clone();
            PageGroup { key, label: group.label.clone(), totals, count }
        };
        self.groups.iter().zip(1..).map(group).collect()
    }

    /// The whole group of this level. If the report does not look ahead so deep, no handler reads
    /// it, and the group so far stands in.
    #[inline(always)]
    pub(super) fn whole_at(&self, level: usize) -> &Scope<R::Totals> {
        self.whole.get(level).unwrap_or(&self.so_far[level])
    }

    pub(super) fn figures<'s>(
        &'s self,
        scope: &'s Scope<R::Totals>,
        level: usize,
    ) -> ScopeTotalsView<'s, R::Totals> {
        let whole = &self.whole[..self.whole.len().min(level + 1)];
        ScopeTotalsView {
            totals: &scope.totals,
            so_far: &self.so_far,
            whole,
            derived: &self.derived,
        }
    }

    pub(super) fn check_look_ahead(&self, level: usize) -> Result<()> {
        if self.checks_look_ahead && !self.whole_at(level).agrees_with(&self.so_far[level]) {
            let message = "a total that was read ahead has changed, because a `value` depends on \
                           something in `self` that a handler changes";
            return Err(Error::new(ErrorKind::Total, message));
        }
        Ok(())
    }

    pub fn finish(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        context: &mut RunContext,
    ) -> Result<()> {
        self.close_groups(report, last, 1, 0, context)?;
        self.check_look_ahead(0)?;
        let all = &self.so_far[0];
        let role = if all.count == 0 { Role::NoData } else { Role::Total };
        let mut band = context.pool.take(role, self.grid, 0);
        band.keep_with_last_row = self.keeps_total;
        let figures = self.figures(all, 0);
        let mut out = Out::new(context, &mut band, self.visibilities[0], &figures);
        if all.count == 0 {
            report.on_no_data(&mut out)?;
        } else {
            if out.context.queue.filter == BandFilter::All {
                out.store_totals();
            }
            let at = AtTotal { totals: &all.totals, count: all.count, running: &all.totals };
            report.on_total(&mut out, at)?;
        }
        context.finish_band(band, self.visibilities[0])
    }

    /// Ends the open groups without their subtotals.
    pub fn abandon(&mut self, context: &mut RunContext) {
        for level in (1..=std::mem::take(&mut self.open)).rev() {
            if self.is_tree(level) {
                self.abandon_nodes(context);
            } else if self.visibilities[level] != Visibility::Hidden {
                context.close(Role::SubTotal, self.grid, level);
            }
        }
    }
}

#[inline(never)]
fn add_to_each<T: Totals>(
    scopes: &mut [Scope<T>],
    tree: &mut Option<Tree<T>>,
    add: impl Fn(&mut Scope<T>) -> Result<()>,
) -> Result<()> {
    let nodes = tree.iter_mut().flat_map(|tree| &mut tree.nodes).map(|node| &mut node.so_far);
    scopes.iter_mut().chain(nodes).try_for_each(add)
}

/// What runs on starts again with each file of a burst.
fn within_file(mut how: Derived, file_level: usize) -> Derived {
    if let Derived::Running { level, .. } | Derived::Balance { level, .. } = &mut how {
        *level = file_level.max(*level);
    }
    how
}

/// The layout's derived columns, by their places in the grid.
fn derived_in(grid: &Grid, layout: &Layout, file_level: usize) -> Vec<(usize, Derived)> {
    let derived = |(column, shown): (usize, &GridColumn)| {
        let (_, how) =
            layout.derived.iter().find(|(declared, _)| Some(*declared) == shown.source)?;
        Some((column, within_file(*how, file_level)))
    };
    grid.columns.iter().enumerate().filter_map(derived).collect()
}

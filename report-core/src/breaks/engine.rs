//! Opening and closing groups as the rows go by, and calling each handler once.
//!
//! The engine keeps the totals so far of each open group, and of the report. A group's first band
//! opens a bracket and its last closes it, also where the handlers print nothing, so every later stage
//! can tell the open groups from the bands alone.

use super::{
    columns::{self, Repeats, ScopeTotalsView},
    near_keys::NearKeys,
    row_cells::RowCells,
};
use crate::{
    band::{
        Band, BandFilter, Content, GridId, Opening, Out, Paging, Role, RunContext, Values,
        Visibility,
    },
    error::{Error, ErrorKind, Result},
    report::{
        AtGroup, AtRow, AtTotal, Derived, HeaderReads, Input, Layout, LevelOps, PageGroup,
        Remembered, Report,
    },
    totals::{Scope, Totals},
    value::Value,
};

/// The first few tell the user what to look for.
const MAX_WARNINGS: usize = 3;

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
struct OpenGroup {
    label: String,
    is_others: bool,
    remembered: Option<Remembered>,
    /// The key of the group that is open or about to open, as the only cell.
    next_key: Band,
    next_remembered: Option<Remembered>,
    near_keys: NearKeys,
}

pub(crate) struct BreakEngine<R: Report> {
    pub levels: Vec<LevelOps<R>>,
    groups: Vec<OpenGroup>,
    /// The groups whose headers have been submitted.
    open: usize,
    /// The report so far, and then each open group.
    pub so_far: Vec<Scope<R::Totals>>,
    /// The same whole, as deep as the report looks ahead.
    pub whole: Vec<Scope<R::Totals>>,
    /// The whole groups that the next row opens, outermost first.
    pub upcoming: Vec<Scope<R::Totals>>,
    pub grid: GridId,
    pub derived: Vec<(usize, Derived)>,
    cells: RowCells,
    keeps_total: bool,
    repeats: Option<Repeats>,
    /// For the report, each level, and the body.
    visibilities: Vec<Visibility>,
    checks_look_ahead: bool,
    /// Whether the levels between the report and the innermost get each inner group's totals as it
    /// ends, instead of each row. Nothing reads them earlier, but a running column or a burst.
    folds: bool,
    /// The level whose groups are the files of a burst, or 0 where there is one file. What runs on
    /// from row to row starts again with each file, so that none shows another's figures.
    file_level: usize,
    is_sorted: bool,
    formatted: Vec<u8>,
}

impl<R: Report> BreakEngine<R> {
    /// `visibility` is that of the handler which runs this report, if it is a child.
    pub fn new(
        levels: Vec<LevelOps<R>>,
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
        let in_grid = |&(column, how)| {
            let how = match how {
                Derived::Running { total, level } => {
                    Derived::Running { total, level: level.max(file_level) }
                }
                share => share,
            };
            Some((shape.shown(column..=column)?.next()?, how))
        };
        let reads_outer_levels = !layout.derived.is_empty() || file_level > 0;
        Self {
            groups: levels.iter().map(|_| OpenGroup::default()).collect(),
            open: 0,
            so_far: vec![Scope::default(); levels.len() + 1],
            whole: Vec::new(),
            upcoming: Vec::new(),
            grid,
            derived: layout.derived.iter().filter_map(in_grid).collect(),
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

    #[inline(always)]
    pub fn prepare(
        &mut self,
        report: &R,
        row: &R::Row,
        context: &mut RunContext,
    ) -> Result<Prepared<R>> {
        let mut band = context.pool.take(Role::Body, self.grid, 0);
        let input = self.cells.read(&mut band, |values| report.read(row, values))?;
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
        Prepared { mut band, input }: Prepared<R>,
        change: Change,
        context: &mut RunContext,
    ) -> Result<Input<R>> {
        let is_outermost = self.grid.is_main();
        if change.level <= self.levels.len() {
            self.start_groups(report, last, row, change, context)?;
        } else if is_outermost {
            context.row += 1;
        }
        match &mut self.so_far[..] {
            [all, .., innermost] if self.folds => {
                all.add(&input)?;
                innermost.add(&input)?;
            }
            scopes => add_to_each(scopes, &input)?,
        }
        if is_outermost {
            context.rows_placed += 1;
        }
        if !self.derived.is_empty() {
            columns::derive(&mut band, &self.derived, &self.so_far, &self.whole);
        }
        if let Some(repeats) = &mut self.repeats {
            repeats.mark(&mut band);
        }

        let innermost = self.levels.len();
        let scope = &self.so_far[innermost];
        let at = AtRow {
            row,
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
        Ok(input)
    }

    /// The open groups, whole, outermost first.
    pub fn open_groups(&self) -> Vec<PageGroup<R::Totals>> {
        let group = |(group, level): (&OpenGroup, usize)| {
            let key = group
                .next_key
                .cells
                .first()
                .map(|cell| group.next_key.value(cell.content).into_owned());
            let Scope { totals, count } = self.whole_at(level).clone();
            PageGroup { key: key.unwrap_or_default(), label: group.label.clone(), totals, count }
        };
        self.groups.iter().zip(1..).map(group).collect()
    }

    /// The whole group of this level. If the report does not look ahead so deep, no handler reads
    /// it, and the group so far stands in.
    #[inline(always)]
    fn whole_at(&self, level: usize) -> &Scope<R::Totals> {
        self.whole.get(level).unwrap_or(&self.so_far[level])
    }

    fn figures<'s>(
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

    fn at_group<'s>(
        &'s self,
        level: usize,
        row: &'s R::Row,
        scope: &'s Scope<R::Totals>,
    ) -> AtGroup<'s, R> {
        let group = &self.groups[level - 1];
        AtGroup {
            row,
            key: &(),
            label: &group.label,
            is_others: group.is_others,
            totals: &scope.totals,
            count: scope.count,
            running: &self.so_far[self.file_level].totals,
            parent: &self.whole_at(level - 1).totals,
            grand: &self.whole_at(0).totals,
            remembered: group.remembered.as_ref(),
        }
    }

    fn start_groups(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        row: &R::Row,
        change: Change,
        context: &mut RunContext,
    ) -> Result<()> {
        for (level, group) in self.levels.iter().zip(&mut self.groups).skip(change.level - 1) {
            group.next_key.reset(Role::Header, self.grid, 0);
            (level.key)(report, row, &mut Values(&mut group.next_key));
        }
        self.close_groups(report, last, change.level, context)?;
        if !self.whole.is_empty() {
            self.whole.truncate(change.level);
            self.whole.append(&mut self.upcoming);
        }
        if self.grid.is_main() {
            context.row += 1;
        }
        if let Some(repeats) = &mut self.repeats {
            repeats.forget();
        }
        self.so_far[change.level..].fill_with(Scope::default);
        if change.level <= self.file_level {
            for level in 1..change.level {
                if self.levels[level - 1].group.header_reads == HeaderReads::Rows {
                    self.write_header(report, row, level, context)?;
                }
            }
        }
        for level in change.level..=self.levels.len() {
            if level > change.level {
                self.groups[level - 1].near_keys.clear();
            }
            let is_others = change.others & Change::others_bit(level) != 0;
            self.label(level, is_others, context);
            (self.levels[level - 1].init)(report, self.at_group(level, row, self.whole_at(level)))?;
            self.write_header(report, row, level, context)?;
            self.open = level;
        }
        Ok(())
    }

    /// Gives the level's new group its label.
    fn label(&mut self, level: usize, is_others: bool, context: &mut RunContext) {
        // The groups that were merged into "Others" may well have inner groups of one name.
        let may_recur =
            !self.is_sorted || self.groups[..level - 1].iter().any(|outer| outer.is_others);
        let (options, group) = (&self.levels[level - 1].group, &mut self.groups[level - 1]);
        let locale = &context.catalog.locale;
        if is_others {
            group.next_key.reset(Role::Header, self.grid, 0);
            Values(&mut group.next_key).push(&locale.words.others);
        }
        let key = group.next_key.cells.first().map(|cell| group.next_key.value(cell.content));
        let key = key.unwrap_or_default();
        self.formatted.clear();
        key.format_into(options.mask.as_ref(), locale, &mut self.formatted);
        let label = str::from_utf8(&self.formatted)
            .ok()
            .filter(|label| !label.chars().all(char::is_whitespace));
        group.label.clear();
        group.label.push_str(label.unwrap_or(&locale.words.none));
        group.is_others = is_others;
        group.remembered = group.next_remembered.take();

        // Numbers and dates with no mask print as differently as they are.
        let may_look_alike = matches!(key, Value::Text(_) | Value::Null) || options.mask.is_some();
        // A key that cannot be printed is null in every group.
        let is_null = key == Value::Null;
        if may_look_alike
            && context.group_warnings < MAX_WARNINGS
            && let Some(twin) = group.near_keys.twin_of(&group.label)
            && !is_null
        {
            let (name, label) = (options.name, group.label.as_str());
            let [twin_shown, shown] =
                [twin, label].map(|text| format!("{:.200}", text.escape_debug().to_string()));
            let warning = match twin == label {
                true if may_recur => return,
                true => format!(
                    "two groups of `{name}` have the label `{shown}`; to join them, give the \
                     break a `key` closure that keeps only what the label shows"
                ),
                false => format!(
                    "`{twin_shown}` and `{shown}` are separate groups of `{name}`, though they look like one; \
                     to join them, mend the data or give the key `ignore_case` or a `key` closure"
                ),
            };
            context.group_warnings += 1;
            context.warnings.add(warning);
        }
    }

    /// Calls the header's handler. The totals of a header outside a burst's files are the file's.
    fn write_header(
        &self,
        report: &mut R,
        row: &R::Row,
        level: usize,
        context: &mut RunContext,
    ) -> Result<()> {
        let (ops, group) = (&self.levels[level - 1], &self.groups[level - 1]);
        let options = &ops.group;
        // A summary gives such a group one line, not a page.
        let has_details = self.visibilities[level] == Visibility::Full;
        let paging = Paging {
            new_page: options.new_page && has_details,
            restart_pages: options.restart_pages && has_details,
            keep_together: options.keep_together,
            keep_total: options.keep_total,
            repeat_header: options.repeat_header,
            continued: options.continued,
        };
        let mut band = context.pool.take(Role::Header, self.grid, level);
        let key = group.next_key.cells.first().map_or(Content::Null, |cell| cell.content);
        let key = band.store(&group.next_key.value(key));
        band.opens = Some(Opening { paging, key, label: band.store_text(&group.label) });
        band.keep_with_next = true;

        let scope = match options.header_reads {
            HeaderReads::Rows => self.whole_at(level.max(self.file_level)),
            HeaderReads::Key => self.whole_at(level),
        };
        let figures = self.figures(scope, level);
        let mut out = Out::new(context, &mut band, self.visibilities[level], &figures);
        (ops.header)(report, &mut out, self.at_group(level, row, scope))?;
        context.finish_band(band, self.visibilities[level])
    }

    /// Ends the groups from the innermost out to `outermost`.
    fn close_groups(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        outermost: usize,
        context: &mut RunContext,
    ) -> Result<()> {
        let Some(row) = last else { return Ok(()) };
        while self.open >= outermost {
            let level = self.open;
            self.check_look_ahead(level)?;
            let mut band = context.pool.take(Role::SubTotal, self.grid, level);
            band.closes = true;
            let figures = self.figures(&self.so_far[level], level);
            let mut out = Out::new(context, &mut band, self.visibilities[level], &figures);
            if out.context.queue.filter == BandFilter::All {
                out.store_totals();
            }
            let mut at = self.at_group(level, row, &self.so_far[level]);
            if level < self.file_level {
                // This subtotal is in no file.
                at.running = &self.so_far[0].totals;
            }
            (self.levels[level - 1].subtotal)(report, &mut out, at)?;
            context.finish_band(band, self.visibilities[level])?;
            self.open -= 1;
            if let [_, .., outer, ended] = &mut self.so_far[..=level]
                && self.folds
            {
                outer.merge(ended)?;
            }
        }
        Ok(())
    }

    fn check_look_ahead(&self, level: usize) -> Result<()> {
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
        self.close_groups(report, last, 1, context)?;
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
            if self.visibilities[level] != Visibility::Hidden {
                context.close(Role::SubTotal, self.grid, level);
            }
        }
    }
}

#[inline(never)]
fn add_to_each<T: Totals>(scopes: &mut [Scope<T>], input: &T::Input) -> Result<()> {
    scopes.iter_mut().try_for_each(|scope| scope.add(input))
}

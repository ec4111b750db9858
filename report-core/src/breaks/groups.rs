//! Closing the groups that a row ends, and opening those that it starts.

use super::{Change, engine::BreakEngine};
use crate::{
    band::{
        BandFilter, Cell, Content, LineKind, Opening, Out, Paging, Place, Role, RunContext, Values,
        Visibility,
    },
    error::Result,
    report::{AtGroup, Derived, HeaderReads, Report},
    totals::Scope,
    value::Value,
    warnings::WarningKind,
};

/// The first few tell the user what to look for.
const MAX_WARNINGS: usize = 3;

/// A group, or a node of a tree, whose header or subtotal is to be written.
pub(super) struct GroupInHand<'a, T> {
    pub level: usize,
    /// See [`AtGroup::depth`].
    pub depth: usize,
    pub label: &'a str,
    pub scope: &'a Scope<T>,
    pub parent: &'a Scope<T>,
    pub visibility: Visibility,
}

impl<R: Report> BreakEngine<R> {
    #[inline]
    pub(super) fn is_tree(&self, level: usize) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.level == level)
    }

    #[inline(always)]
    fn in_hand<'s>(
        &'s self,
        level: usize,
        scope: &'s Scope<R::Totals>,
    ) -> GroupInHand<'s, R::Totals> {
        let (group, visibility) = (&self.groups[level - 1], self.visibilities[level]);
        GroupInHand {
            level,
            depth: 1,
            label: &group.label,
            scope,
            parent: self.whole_at(level - 1),
            visibility,
        }
    }

    /// The totals of a header outside a burst's files are the file's.
    #[inline(always)]
    fn starting(&self, level: usize) -> GroupInHand<'_, R::Totals> {
        let reads_rows = self.levels[level - 1].group.header_reads == HeaderReads::Rows;
        self.in_hand(
            level,
            self.whole_at(if reads_rows { level.max(self.file_level) } else { level }),
        )
    }

    #[inline(always)]
    pub(super) fn at_group<'s>(
        &'s self,
        row: &'s R::Row,
        group: &GroupInHand<'s, R::Totals>,
    ) -> AtGroup<'s, R> {
        let open = &self.groups[group.level - 1];
        AtGroup {
            row,
            key: &(),
            label: group.label,
            depth: group.depth,
            is_line: group.visibility == Visibility::SummaryLine,
            is_others: open.is_others,
            totals: &group.scope.totals,
            count: group.scope.count,
            running: &self.so_far[self.file_level].totals,
            parent: &group.parent.totals,
            grand: &self.whole_at(0).totals,
            remembered: open.remembered.as_ref(),
        }
    }

    /// How many nodes of the tree stay open when `row` follows `last`.
    pub(super) fn kept_nodes(
        &self,
        report: &R,
        last: Option<&R::Row>,
        row: &R::Row,
        change: Change,
    ) -> usize {
        last.filter(|_| self.is_tree(change.level))
            .map_or(0, |last| (self.levels[change.level - 1].shared_steps)(report, last, row))
    }

    pub fn start_groups(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        row: &R::Row,
        change: Change,
        context: &mut RunContext,
    ) -> Result<()> {
        for (level, group) in self.levels.iter().zip(&mut self.groups).skip(change.level - 1) {
            group.next_key.clear_cells();
            (level.key)(report, row, &mut Values::new(&mut group.next_key));
        }
        let kept_nodes = self.kept_nodes(report, last, row, change);
        self.close_groups(report, last, change.level, kept_nodes, context)?;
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
                    self.write_header(report, row, &self.starting(level), context)?;
                }
            }
        }
        for level in change.level..=self.levels.len() {
            if level > change.level {
                self.groups[level - 1].near_keys.clear();
            }
            if self.is_tree(level) {
                self.open_nodes(report, row, context)?;
            } else {
                self.label(level, change.others & Change::others_bit(level) != 0, context);
                if let Some(init) = self.levels[level - 1].init {
                    init(report, self.at_group(row, &self.in_hand(level, self.whole_at(level))))?;
                }
                self.write_header(report, row, &self.starting(level), context)?;
            }
            self.open = level;
            if !self.balances.is_empty() {
                self.write_openings(level, context)?;
            }
        }
        Ok(())
    }

    /// Gives the level's new group its label.
    fn label(&mut self, level: usize, is_others: bool, context: &mut RunContext) {
        let [outer @ .., group] = &mut self.groups[..level] else { return };
        let options = &self.levels[level - 1].group;
        let locale = &context.catalog.locale;
        if is_others {
            group.next_key.clear_cells();
            Values::new(&mut group.next_key).push(&locale.words.others);
        }
        let key = group.next_key.first_value();
        group.label.clear();
        key.push_onto(options.mask.as_ref(), locale, &mut self.formatted, &mut group.label);
        if group.label.chars().all(char::is_whitespace) {
            group.label.clone_from(&locale.words.none);
        }
        group.is_others = is_others;
        group.remembered = group.next_remembered.take();

        // Numbers and dates with no mask print as differently as they are.
        let may_look_alike = matches!(key, Value::Text(_) | Value::Null) || options.mask.is_some();
        // A key that cannot be printed is null in every group.
        let is_null = matches!(key, Value::Null);
        if may_look_alike
            && self.visibilities[level] != Visibility::Hidden
            && context.group_warnings < MAX_WARNINGS
            && let Some(twin) = group.near_keys.twin_of(&group.label)
            && !is_null
        {
            let (name, label) = (options.name, group.label.as_str());
            let [twin_shown, shown] =
                [twin, label].map(|text| format!("{:.200}", text.escape_debug().to_string()));
            let warning = match twin == label {
                // The groups that were merged into "Others" may well have inner groups of one name.
                true if !self.is_sorted || outer.iter().any(|outer| outer.is_others) => return,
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
            context.warnings.add(WarningKind::SimilarKeys, warning);
        }
    }

    /// The nodes of a tree that are around a group, or are it, besides the first.
    #[inline]
    fn nesting(&self, level: usize) -> usize {
        self.tree
            .as_ref()
            .filter(|tree| tree.level <= level)
            .map_or(0, |tree| tree.nodes.len().saturating_sub(1))
    }

    /// The last level whose whole group holds all of this one. A node is more than one path's rows.
    #[inline]
    fn enclosing(&self, level: usize) -> usize {
        level - usize::from(self.is_tree(level))
    }

    #[inline(always)]
    pub(super) fn write_header(
        &self,
        report: &mut R,
        row: &R::Row,
        group: &GroupInHand<'_, R::Totals>,
        context: &mut RunContext,
    ) -> Result<()> {
        let ops = &self.levels[group.level - 1];
        let options = &ops.group;
        // A summary gives such a group one line, not a page. In a tree, only a root has a page.
        let may_have_page = group.visibility == Visibility::Full && group.depth == 1;
        let paging = Paging {
            new_page: options.new_page && may_have_page,
            restart_pages: options.restart_pages && may_have_page,
            keep_together: options.keep_together,
            keep_total: options.keep_total,
            repeat_header: options.repeat_header,
            continued: options.continued,
        };
        let mut band = context.pool.take(Role::Header, self.grid, group.level);
        let key = match self.tree.as_ref().filter(|tree| tree.level == group.level) {
            Some(tree) => Content::Text(band.store_text(tree.path())),
            None => band.store(&self.groups[group.level - 1].next_key.first_value()),
        };
        band.opens = Some(Opening { paging, key, label: band.store_text(group.label) });
        (band.nesting, band.keep_with_next) = (self.nesting(group.level), true);
        let figures = self.figures(group.scope, self.enclosing(group.level));
        let mut out = Out::new(context, &mut band, group.visibility, &figures);
        (ops.header)(report, &mut out, self.at_group(row, group))?;
        context.finish_band(band, group.visibility)
    }

    /// The balances that start with a group of this level. They have a band of their own, so that a
    /// header which is repeated does not repeat them.
    pub(super) fn write_openings(&self, level: usize, context: &mut RunContext) -> Result<()> {
        let column_of = |wanted| {
            self.derived
                .iter()
                .find(|(_, how)| matches!(how, Derived::Balance { total, .. } if *total == wanted))
        };
        let openings = self.balances.opened_at(level).filter_map(|(total, opening)| {
            Some(Cell::new(Content::Number(opening), Place::column(column_of(total)?.0)))
        });
        let openings: Vec<_> = openings.collect();
        let visibility = self.visibilities[self.levels.len() + 1];
        if openings.is_empty() {
            return Ok(());
        }
        let mut band = context.pool.take(Role::Header, self.grid, level);
        (band.nesting, band.keep_with_next) = (self.nesting(level), true);
        let mut out = Out::new(context, &mut band, visibility, &());
        let line = out.line_of(LineKind::Detail, |band, context| {
            let label =
                Content::Text(band.store_text(&context.catalog.locale.words.opening_balance));
            band.cells.extend([Cell::new(label, Place::Left)].into_iter().chain(openings));
        });
        line.italic();
        context.finish_band(band, visibility)
    }

    /// Ends the groups from the innermost out to `outermost`, but for so many nodes of a tree.
    pub(super) fn close_groups(
        &mut self,
        report: &mut R,
        last: Option<&R::Row>,
        outermost: usize,
        kept_nodes: usize,
        context: &mut RunContext,
    ) -> Result<()> {
        let Some(row) = last else { return Ok(()) };
        while self.open >= outermost {
            let level = self.open;
            self.check_look_ahead(level)?;
            if self.is_tree(level) {
                self.close_nodes(report, row, kept_nodes, context)?;
            } else {
                self.write_subtotal(
                    report,
                    row,
                    &self.in_hand(level, &self.so_far[level]),
                    context,
                )?;
            }
            self.open -= 1;
            if let [_, .., outer, ended] = &mut self.so_far[..=level]
                && self.folds
            {
                outer.merge(ended)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn write_subtotal(
        &self,
        report: &mut R,
        row: &R::Row,
        group: &GroupInHand<'_, R::Totals>,
        context: &mut RunContext,
    ) -> Result<()> {
        let mut band = context.pool.take(Role::SubTotal, self.grid, group.level);
        (band.nesting, band.closes) = (self.nesting(group.level), true);
        let figures = self.figures(group.scope, self.enclosing(group.level));
        let mut out = Out::new(context, &mut band, group.visibility, &figures);
        if out.context.queue.filter == BandFilter::All {
            out.store_totals();
        }
        let mut at = self.at_group(row, group);
        if group.level < self.file_level {
            // This subtotal is in no file.
            at.running = &self.so_far[0].totals;
        }
        (self.levels[group.level - 1].subtotal)(report, &mut out, at)?;
        context.finish_band(band, group.visibility)
    }
}

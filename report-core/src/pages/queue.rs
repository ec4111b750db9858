//! The bands that wait for a page, set in type, and where a page may end among them.

use super::{Height, PagedWriter, Strips};
use crate::{
    band::{Band, GridId, LineKind, Paging, Role, RunContext},
    error::Result,
};

/// How strongly a place resists a page's ending there. Weaker bonds are broken first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum KeepStrength {
    Free,
    /// Between a subtotal and the last row that it is kept with.
    Total,
    /// Between the lines of one band.
    Lines,
    /// In or after a header.
    Header,
    /// Never broken: a silent opening belongs to what follows, a silent closing to what precedes.
    Bracket,
}

/// The state of the outermost report's groups at some place.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OpenGroups {
    pub levels: usize,
    /// Whether a page that ends here carries totals forward.
    pub carries: bool,
}

pub(super) struct Item {
    /// Its strips in the strips.
    pub start: usize,
    pub end: usize,
    /// The bond to the item before.
    pub bond: KeepStrength,
    pub starts_page: bool,
    pub restarts_numbers: bool,
    pub needed_lines: usize,
    pub has_space: bool,
    pub role: Role,
    pub grid: GridId,
    pub opens: Option<Paging>,
    pub closes: bool,
    pub row: u64,
    pub rows_placed: u64,
    pub before: OpenGroups,
    pub after: OpenGroups,
    pub has_detail: bool,
    /// Kept only if it may be set again: a header, or a row with repeated values.
    pub band: Option<Box<Band>>,
}

impl Item {
    /// An item that asks nothing of the page.
    #[inline(always)]
    fn of(band: &Band, strips: std::ops::Range<usize>, nesting: OpenGroups) -> Self {
        Self {
            start: strips.start,
            end: strips.end,
            bond: KeepStrength::Free,
            starts_page: false,
            restarts_numbers: false,
            needed_lines: 0,
            has_space: false,
            role: band.role,
            grid: band.grid,
            opens: None,
            closes: false,
            row: band.row,
            rows_placed: band.rows_placed,
            before: nesting,
            after: nesting,
            has_detail: false,
            band: None,
        }
    }
}

/// A place where a page might end: before `item`, or within it if `strip` is past its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BreakPoint {
    pub item: usize,
    pub strip: usize,
}

/// What silent bands have asked for, which falls to the next one that prints.
#[derive(Default)]
struct Pending {
    new_page: bool,
    restart: bool,
    needed_lines: usize,
}

struct Open {
    keep_total: bool,
    nesting_outside: usize,
}

#[derive(Default)]
pub(super) struct Queue {
    pub strips: Strips,
    /// The first strip that has not been placed.
    pub first: usize,
    pub items: Vec<Item>,
    /// The level whose totals are carried; 0 is the report.
    pub carry: Option<usize>,
    /// Whether any column does, so that rows may have to be set again.
    pub hides_repeats: bool,
    /// Whether any band has asked to start a page, to have room, or to be kept together.
    pub has_constraints: bool,
    /// The rows that were placed before the carried scope began.
    pub carry_start: u64,
    open: Vec<Open>,
    nesting: OpenGroups,
    next_bond: Option<KeepStrength>,
    pending: Pending,
}

impl Queue {
    #[inline]
    pub fn height(&self) -> Height {
        self.strips.height(self.first..self.strips.len())
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        band: Box<Band>,
        writer: &mut dyn PagedWriter,
        context: &mut RunContext,
    ) -> Result<()> {
        let start = self.strips.len();
        if !band.lines.is_empty() {
            writer.typeset(&band, &context.catalog, &mut self.strips)?;
        }
        let is_plain_row = band.role == Role::Body && !band.new_page && band.needed_lines == 0;
        if is_plain_row && self.strips.len() > start && self.has_no_pending_constraint() {
            self.items.push(Item::of(&band, start..self.strips.len(), self.nesting));
            context.pool.put_back(band);
        } else {
            self.push_constrained(band, start, context);
        }
        Ok(())
    }

    /// Whether nothing that came before has a bearing on the next row.
    #[inline(always)]
    fn has_no_pending_constraint(&self) -> bool {
        let is_asked =
            self.pending.new_page || self.pending.needed_lines > 0 || self.next_bond.is_some();
        !is_asked && !self.hides_repeats && (self.carry.is_none() || self.nesting.carries)
    }

    #[inline(never)]
    fn push_constrained(&mut self, band: Box<Band>, start: usize, context: &mut RunContext) {
        let prints = self.strips.len() > start;
        let opens = band.opens.map(|opening| opening.paging);
        self.pending.needed_lines = self.pending.needed_lines.max(band.needed_lines);
        self.pending.new_page |= band.new_page;
        self.has_constraints |=
            band.needed_lines > 0 || opens.is_some_and(|paging| paging.keep_together);
        if !prints && opens.is_none() && !band.closes {
            return context.pool.put_back(band);
        }

        let before = self.nesting;
        let keeps_total = self.follow_brackets(&band);
        let bond = self.bond_of(&band, prints, keeps_total);
        let has_detail =
            self.hides_repeats && band.lines.iter().any(|line| line.kind == LineKind::Detail);
        let item = self.items.push_mut(Item::of(&band, start..self.strips.len(), self.nesting));
        (item.bond, item.opens, item.closes, item.before) = (bond, opens, band.closes, before);
        item.has_space = band.lines.first().is_some_and(|line| line.kind == LineKind::Space);
        item.has_detail = has_detail;
        if (prints && opens.is_some())
            || (has_detail && band.cells.iter().any(|cell| cell.repeated))
        {
            item.band = Some(band);
        } else {
            context.pool.put_back(band);
        }
        if prints {
            item.needed_lines = std::mem::take(&mut self.pending.needed_lines);
            if self.pending.new_page {
                self.break_before_last();
            }
        }
    }

    /// Returns whether the band closes a group that keeps its subtotal with its last row.
    #[inline]
    fn follow_brackets(&mut self, band: &Band) -> bool {
        let mut keeps_total = false;
        if let Some(opening) = &band.opens {
            let paging = opening.paging;
            self.pending.new_page |= paging.new_page || paging.restart_pages;
            self.pending.restart |= paging.restart_pages;
            self.open
                .push(Open { keep_total: paging.keep_total, nesting_outside: self.nesting.levels });
            if band.grid.is_main() {
                self.nesting.levels = band.level;
                if self.carry == Some(band.level) {
                    self.carry_start = band.rows_placed;
                }
            }
        } else if band.role == Role::SubTotal || band.closes {
            keeps_total = self.open.last().is_some_and(|open| open.keep_total);
            if let Some(open) = self.open.pop_if(|_| band.closes) {
                self.nesting.levels = open.nesting_outside;
            }
        }
        if let Some(level) = self.carry {
            let has_rows = band.rows_placed > self.carry_start;
            self.nesting.carries = has_rows && self.nesting.levels >= level;
        }
        keeps_total
    }

    #[inline]
    fn bond_of(&mut self, band: &Band, prints: bool, keeps_total: bool) -> KeepStrength {
        let asked = self.next_bond.take();
        if !prints && band.closes {
            return KeepStrength::Bracket;
        }
        self.next_bond = match prints {
            true => band.keep_with_next.then_some(KeepStrength::Header),
            false => Some(KeepStrength::Bracket),
        };
        if keeps_total {
            // The inner subtotals lie between this one and the last row.
            for inner in self.items.iter_mut().rev().take_while(|item| item.closes) {
                inner.bond = inner.bond.max(KeepStrength::Total);
            }
        }
        let own = match (band.keep_with_previous, keeps_total) {
            (true, _) => KeepStrength::Header,
            (_, true) => KeepStrength::Total,
            _ => KeepStrength::Free,
        };
        asked.map_or(own, |asked| asked.max(own))
    }

    /// The headers above the last item go to the new page with it.
    fn break_before_last(&mut self) {
        let head = self.head_of(self.items.len() - 1, KeepStrength::Total);
        let item = &mut self.items[head];
        (item.starts_page, item.bond) = (true, KeepStrength::Free);
        item.restarts_numbers |= self.pending.restart;
        (self.pending, self.has_constraints) = (Pending::default(), true);
    }

    /// The last item up to `item` before which no bond stronger than `weakest` holds.
    pub fn head_of(&self, item: usize, weakest: KeepStrength) -> usize {
        self.items[..=item].iter().rposition(|item| item.bond <= weakest).unwrap_or(0)
    }

    pub fn cut_before(&self, item: usize) -> BreakPoint {
        BreakPoint {
            item,
            strip: self.items.get(item).map_or(self.strips.len(), |item| item.start),
        }
    }

    /// The item before which this page must end, or the length of the queue.
    pub fn forced_end(&self) -> usize {
        let ends = |item: &Item| item.starts_page && item.start > self.first;
        let forced = self.has_constraints.then(|| self.items.iter().position(ends));
        forced.flatten().unwrap_or(self.items.len())
    }

    /// The places up to `limit` that break no bond stronger than `strongest` and leave a body of
    /// at most `height`, last first.
    pub fn cuts(
        &self,
        limit: usize,
        height: Height,
        strongest: KeepStrength,
    ) -> impl Iterator<Item = BreakPoint> {
        let last_strip = self.strips.end_within(self.first, height);
        let last_item = self.items.partition_point(|item| item.start <= last_strip).min(limit);
        (0..=last_item).rev().flat_map(move |index| {
            let item = self.items.get(index);
            let within = item.filter(|_| index < limit).map_or(0..0, |item| {
                let bond = if item.role == Role::Header {
                    KeepStrength::Header
                } else {
                    KeepStrength::Lines
                };
                let from = (item.start + usize::from(item.has_space)).max(self.first) + 1;
                if bond <= strongest { from..item.end.min(last_strip + 1) } else { 0..0 }
            });
            let before = self.cut_before(index);
            let is_allowed = match item {
                Some(item) => item.bond <= strongest && before.strip > self.first,
                None => true,
            };
            let before = (is_allowed && before.strip <= last_strip).then_some(before);
            within.rev().map(move |strip| BreakPoint { item: index, strip }).chain(before)
        })
    }

    /// The state at a cut, and the rows placed by then. A row counts on the page where it starts.
    pub fn state_at(&self, cut: BreakPoint) -> Option<(OpenGroups, u64)> {
        match self.items.get(cut.item) {
            Some(split) if cut.strip > split.start => {
                let is_bracket = split.opens.is_some() || split.closes;
                Some((if is_bracket { split.before } else { split.after }, split.rows_placed))
            }
            _ => self.items[..cut.item].last().map(|last| (last.after, last.rows_placed)),
        }
    }

    /// The item that closes the group which `opening` opens, if it has come.
    pub fn closing_of(&self, opening: usize) -> Option<usize> {
        let mut depth = 0;
        (opening..self.items.len()).find(|index| {
            let item = &self.items[*index];
            depth += isize::from(item.opens.is_some()) - isize::from(item.closes);
            depth == 0
        })
    }

    /// The items before `end` whose groups are still open there, outermost first, and the count
    /// of groups from earlier pages that have closed.
    pub fn open_before(&self, end: usize) -> (Vec<usize>, usize) {
        let (mut open, mut closed) = (Vec::new(), 0);
        for (index, item) in self.items[..end].iter().enumerate() {
            if item.opens.is_some() {
                open.push(index);
            } else if item.closes && open.pop().is_none() {
                closed += 1;
            }
        }
        (open, closed)
    }

    /// Drops the gap at the top of a page, and shows the repeated values of its first rows.
    pub fn start_page(&mut self, writer: &mut dyn PagedWriter, context: &RunContext) -> Result<()> {
        if let Some(top) = self.items.iter().find(|item| item.end > self.first)
            && top.has_space
            && top.start == self.first
        {
            self.first += 1;
        }
        if !self.hides_repeats {
            return Ok(());
        }
        let mut grids = Vec::new();
        for index in 0..self.items.len() {
            let item = &mut self.items[index];
            if !item.has_detail || item.start < self.first || grids.contains(&item.grid) {
                continue;
            }
            grids.push(item.grid);
            let Some(mut band) = item.band.take() else { continue };
            band.cells.iter_mut().for_each(|cell| cell.repeated = false);
            let mut whole = Strips::default();
            writer.typeset(&band, &context.catalog, &mut whole)?;
            self.strips.replace(item.start..item.end, &whole.all());
            let (old_end, new_end) = (item.end, item.start + whole.len());
            item.end = new_end;
            for later in &mut self.items[index + 1..] {
                later.start = later.start - old_end + new_end;
                later.end = later.end - old_end + new_end;
            }
        }
        Ok(())
    }

    /// Removes everything before the cut, handing each whole item to `placed`.
    pub fn remove_before(&mut self, cut: BreakPoint, placed: impl FnMut(Item)) {
        self.items.drain(..cut.item).for_each(placed);
        self.first = cut.strip;
        if let Some(split) = self.items.first_mut().filter(|item| item.start < cut.strip) {
            (split.start, split.has_space, split.has_detail) = (cut.strip, false, false);
            (split.starts_page, split.restarts_numbers, split.needed_lines) = (false, false, 0);
        }
        // Only when much is dead, so that few strips are ever moved.
        if self.first * 8 >= self.strips.len() * 7 {
            self.strips.remove_first(self.first);
            for item in &mut self.items {
                (item.start, item.end) = (item.start - self.first, item.end - self.first);
            }
            self.first = 0;
        }
    }
}

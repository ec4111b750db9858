//! The bands that wait for a page, and the places among them where one may end.
//!
//! A band is laid out when it is pushed. Its strips join one long run, and it gets an [`Entry`]. The
//! entries' strips follow one another without gaps, and those before `first` are on earlier pages. A
//! band that prints nothing has an entry only if it is a bracket; whatever it asks of the page falls
//! to the next band that prints.

use super::{
    entry::Entry,
    keep::{Brackets, KeepStrength, OpenGroups},
};
use crate::{
    band::{
        Band, Catalog, CharacterRoom, CharacterRows, LineKind, Role, RunContext, SubtotalMarks,
    },
    layout::{Decipoints, Strips, Typesetter},
};
use std::ops::Range;

/// A place where a page might end: before `entry`, or within it if `strip` is past its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BreakPoint {
    pub entry: usize,
    pub strip: usize,
}

/// What bands that printed nothing have asked for.
#[derive(Default)]
struct Pending {
    new_page: bool,
    restart: bool,
    starts_foot: bool,
    needed_lines: usize,
}

pub(super) struct Queue {
    pub strips: Strips,
    /// The first strip that has not been placed.
    pub first: usize,
    pub entries: Vec<Entry>,
    /// Whether any column does, so that rows may have to be laid out again.
    pub hides_repeats: bool,
    /// Whether any band has asked to start a page, to have room, to be kept together, or for a foot.
    pub has_constraints: bool,
    /// How many entries start a page, or more.
    pub page_starts: usize,
    brackets: Brackets,
    pending: Pending,
}

impl Queue {
    pub fn new(brackets: Brackets) -> Self {
        let (strips, entries, pending) = Default::default();
        Self {
            strips,
            first: 0,
            entries,
            hides_repeats: false,
            has_constraints: false,
            page_starts: 0,
            brackets,
            pending,
        }
    }

    #[inline(always)]
    pub fn height(&self) -> Decipoints {
        self.height_before(self.strips.len())
    }

    /// The height of the waiting strips before this one.
    #[inline(always)]
    pub fn height_before(&self, strip: usize) -> Decipoints {
        self.strips.height(self.first..strip.max(self.first))
    }

    #[inline(always)]
    pub fn push(&mut self, band: Box<Band>, typesetter: &mut dyn Typesetter, run: &mut RunContext) {
        let start = self.strips.len();
        if !band.lines.is_empty() {
            typesetter.lay_out(&band, &run.catalog, &mut self.strips);
        }
        let is_plain_row = band.role == Role::Body && !band.asks_for_page();
        if is_plain_row && self.strips.len() > start && self.has_no_pending_constraint() {
            self.entries.push(Entry::of(&band, start..self.strips.len(), self.brackets.groups));
            run.pool.put_back(band);
        } else {
            match self.add_constrained(&band, start..self.strips.len()) {
                Some(entry) => self.entries[entry].band = Some(band),
                None => run.pool.put_back(band),
            }
        }
    }

    /// As `push`, for a row that prints, and that no constraint bears on.
    #[inline(always)]
    pub fn push_row(&mut self, band: &Band, typesetter: &mut dyn Typesetter, catalog: &Catalog) {
        let start = self.strips.len();
        typesetter.lay_out(band, catalog, &mut self.strips);
        self.entries.push(Entry::of(band, start..self.strips.len(), self.brackets.groups));
    }

    /// What may come as characters, up to the row with which the waiting strips pass this height.
    #[inline(always)]
    pub fn character_room(&self, height: Decipoints) -> CharacterRoom {
        let below = usize::try_from((height - self.height()) / Decipoints::TEXT_LINE).unwrap_or(0);
        let rows = if self.pending.new_page { 1 } else { (below + 1).min(SubtotalMarks::MAX_ROWS) };
        CharacterRoom { rows, takes_subtotals: self.brackets.is_in_bare_group() }
    }

    /// As `push` for each row. `rows_placed` is the count before them.
    ///
    /// The bands before may have asked something of the first row, and those after may be kept with
    /// the last. So these two have entries of their own, and the others share one.
    #[inline]
    pub fn push_characters(&mut self, rows: &CharacterRows, rows_placed: u64) {
        debug_assert!(!rows.lengths().is_empty(), "the first entry needs a strip");
        let first = self.strips.len();
        self.strips.add_characters(rows);
        let (end, groups, subtotals) = (self.strips.len(), self.brackets.groups, rows.subtotals());
        let entry = |strips: Range<usize>| {
            let subtotals = subtotals.without_last(end - strips.end);
            Entry::of_characters(strips, subtotals, groups, rows_placed)
        };
        self.entries.push_mut(entry(first..first + 1)).keep = self.brackets.pass_characters();
        self.give_pending_to_last();
        if end > first + 2 {
            self.entries.push(entry(first + 1..end - 1));
        }
        if end > first + 1 {
            self.entries.push(entry(end - 1..end));
        }
    }

    /// Whether nothing that came before has a bearing on the next row.
    #[inline(always)]
    pub fn has_no_pending_constraint(&self) -> bool {
        let is_asked =
            self.pending.new_page || self.pending.starts_foot || self.pending.needed_lines > 0;
        !is_asked && !self.hides_repeats && self.brackets.is_settled()
    }

    /// Returns the band's entry if that must keep the band.
    #[inline(never)]
    fn add_constrained(&mut self, band: &Band, strips: Range<usize>) -> Option<usize> {
        let prints = !strips.is_empty();
        let opens = band.opens.map(|opening| opening.paging);
        let paging = opens.unwrap_or_default();
        self.pending.needed_lines = self.pending.needed_lines.max(band.needed_lines);
        self.pending.new_page |= band.new_page || paging.starts_page();
        self.pending.restart |= paging.restart_pages;
        self.has_constraints |= band.needed_lines > 0 || paging.keep_together || band.starts_foot;
        self.pending.starts_foot |= band.starts_foot;
        let ends_page = band.ends_page;
        if !prints && opens.is_none() && !band.closes {
            self.end_page_if(ends_page);
            return None;
        }

        let before = self.brackets.groups;
        let keep = self.brackets.pass(band, prints);
        if keep.reaches_last_row {
            for inner in self.entries.iter_mut().rev().take_while(|entry| entry.closes) {
                inner.keep = inner.keep.max(KeepStrength::Total);
            }
        }
        let entry = self.entries.push_mut(Entry::of(band, strips, self.brackets.groups));
        (entry.keep, entry.opens, entry.closes, entry.before) =
            (keep.strength, opens, band.closes, before);
        entry.has_space = band.lines.first().is_some_and(|line| line.kind == LineKind::Space);
        entry.has_detail =
            self.hides_repeats && band.lines.iter().any(|line| line.kind == LineKind::Detail);
        let keeps_band = (prints && opens.is_some())
            || (entry.has_detail && band.cells.iter().any(|cell| cell.repeated));
        if prints {
            self.give_pending_to_last();
        }
        self.end_page_if(ends_page);
        keeps_band.then(|| self.entries.len() - 1)
    }

    #[inline(always)]
    fn give_pending_to_last(&mut self) {
        if let Some(entry) = self.entries.last_mut() {
            entry.needed_lines = std::mem::take(&mut self.pending.needed_lines);
            entry.starts_foot = std::mem::take(&mut self.pending.starts_foot);
        }
        if self.pending.new_page {
            self.break_before_last();
        }
    }

    /// A foot that has printed nothing ends no page.
    fn end_page_if(&mut self, ends_page: bool) {
        self.pending.new_page |= ends_page && !std::mem::take(&mut self.pending.starts_foot);
    }

    /// How many of the strips before this break are not pinned to the foot.
    pub fn flowing_before(&self, end: BreakPoint) -> usize {
        let before = self.entries.iter().take_while(|entry| entry.start < end.strip);
        let pinned = before.take_while(|_| self.has_constraints).find(|entry| entry.starts_foot);
        pinned.map_or(end.strip, |entry| entry.start).saturating_sub(self.first)
    }

    /// The headers above the last entry go to the new page with it.
    fn break_before_last(&mut self) {
        let head = self.head_of(self.entries.len() - 1, KeepStrength::Total);
        let entry = &mut self.entries[head];
        (entry.starts_page, entry.keep) = (true, KeepStrength::Free);
        entry.restarts_numbers |= self.pending.restart;
        (self.pending, self.has_constraints) = (Pending::default(), true);
        self.page_starts += 1;
    }

    /// The last entry up to `entry` before which no keep stronger than `weakest` holds.
    pub fn head_of(&self, entry: usize, weakest: KeepStrength) -> usize {
        self.entries[..=entry].iter().rposition(|entry| entry.keep <= weakest).unwrap_or(0)
    }

    pub fn break_before(&self, entry: usize) -> BreakPoint {
        BreakPoint {
            entry,
            strip: self.entries.get(entry).map_or(self.strips.len(), |entry| entry.start),
        }
    }

    /// The entry before which this page must end, or the length of the queue.
    pub fn forced_end(&self) -> usize {
        let ends = |entry: &Entry| entry.starts_page && entry.start > self.first;
        let forced = self.has_constraints.then(|| self.entries.iter().position(ends));
        forced.flatten().unwrap_or(self.entries.len())
    }

    /// The places up to `limit` that give up no keep stronger than `strongest`, and leave a body of
    /// at most `height`, last first. Each has a strip before it, unless it is the queue's end.
    pub fn break_points(
        &self,
        limit: usize,
        height: Decipoints,
        strongest: KeepStrength,
    ) -> impl Iterator<Item = BreakPoint> {
        let last_strip = self.strips.end_within(self.first, height);
        let last_entry = self.entries.partition_point(|entry| entry.start <= last_strip).min(limit);
        (0..=last_entry).rev().flat_map(move |index| {
            let entry = self.entries.get(index);
            let within = entry.filter(|_| index < limit).map_or(0..0, |entry| {
                let from = (entry.start + usize::from(entry.has_space)).max(self.first) + 1;
                if entry.keep_within() <= strongest {
                    from..entry.end.min(last_strip + 1)
                } else {
                    0..0
                }
            });
            let before = self.break_before(index);
            let is_allowed =
                entry.is_none_or(|entry| entry.keep <= strongest && before.strip > self.first);
            let before = (is_allowed && before.strip <= last_strip).then_some(before);
            within.rev().map(move |strip| BreakPoint { entry: index, strip }).chain(before)
        })
    }

    /// The groups at a break, and the rows placed by then.
    pub fn state_at(&self, end: BreakPoint) -> Option<(OpenGroups, u64)> {
        match self.entries.get(end.entry) {
            Some(split) if end.strip > split.start => Some(split.state_within(end.strip)),
            _ => self.entries[..end.entry].last().map(|last| (last.after, last.rows_placed)),
        }
    }

    /// The entry that closes the group which `opening` opens, if it has come.
    pub fn closing_of(&self, opening: usize) -> Option<usize> {
        let mut depth = 0;
        (opening..self.entries.len()).find(|index| {
            let entry = &self.entries[*index];
            depth += isize::from(entry.opens.is_some()) - isize::from(entry.closes);
            depth == 0
        })
    }

    /// The entries before `end` whose groups are still open there, outermost first, and the count
    /// of groups from earlier pages that have closed.
    pub fn open_before(&self, end: usize) -> (Vec<usize>, usize) {
        let (mut open, mut closed) = (Vec::new(), 0);
        for (index, entry) in self.entries[..end].iter().enumerate() {
            if entry.opens.is_some() {
                open.push(index);
            } else if entry.closes && open.pop().is_none() {
                closed += 1;
            }
        }
        (open, closed)
    }

    /// Drops the gap at the top of a page, and shows the repeated values of its first rows.
    pub fn start_page(&mut self, typesetter: &mut dyn Typesetter, catalog: &Catalog) {
        if let Some(top) = self.entries.iter().find(|entry| entry.end > self.first)
            && top.has_space
            && top.start == self.first
        {
            self.first += 1;
        }
        if !self.hides_repeats {
            return;
        }
        let mut grids = Vec::new();
        for index in 0..self.entries.len() {
            let entry = &mut self.entries[index];
            if !entry.has_detail || entry.start < self.first || grids.contains(&entry.grid) {
                continue;
            }
            grids.push(entry.grid);
            let Some(mut band) = entry.band.take() else { continue };
            band.cells.iter_mut().for_each(|cell| cell.repeated = false);
            let mut whole = Strips::default();
            typesetter.lay_out(&band, catalog, &mut whole);
            self.strips.replace(entry.start..entry.end, whole.all());
            let (old_end, new_end) = (entry.end, entry.start + whole.len());
            entry.end = new_end;
            for later in &mut self.entries[index + 1..] {
                later.start = later.start - old_end + new_end;
                later.end = later.end - old_end + new_end;
            }
        }
    }

    /// Removes everything before the break, handing each whole entry to `placed`.
    pub fn remove_before(&mut self, end: BreakPoint, placed: impl FnMut(&mut Entry)) {
        self.entries[..end.entry].iter_mut().for_each(placed);
        self.entries.drain(..end.entry);
        self.first = end.strip;
        if self.page_starts > 0 {
            self.page_starts = self
                .entries
                .iter()
                .filter(|entry| entry.starts_page && entry.start > end.strip)
                .count();
        }
        if let Some(split) = self.entries.first_mut().filter(|entry| entry.start < end.strip) {
            split.remove_before(end.strip);
        }
        // Only when most strips have been placed, so that few are ever moved.
        if self.first * 8 >= self.strips.len() * 7 {
            self.strips.remove_first(self.first);
            for entry in &mut self.entries {
                (entry.start, entry.end) = (entry.start - self.first, entry.end - self.first);
            }
            self.first = 0;
        }
        debug_assert!(self.is_seamless(), "the entries must cover the waiting strips");
    }

    fn is_seamless(&self) -> bool {
        let starts = self.entries.iter().map(|entry| entry.start).chain([self.strips.len()]);
        starts.eq([self.first].into_iter().chain(self.entries.iter().map(|entry| entry.end)))
    }
}

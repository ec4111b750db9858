//! The totals of the page in hand, added up from the rows that the paginator has placed.
//!
//! The break engine runs up to two pages ahead of the paginator, so its totals are of no use to a
//! page section. Each reported row therefore waits here, with what it adds to the totals, until
//! it is placed. A page end is tried on a copy of the totals, so nothing is ever rolled back.

use crate::{
    error::Result,
    report::{Input, PageGroup, Report},
    row::RowRef,
    totals::{Scope, Totals},
};
use std::{collections::VecDeque, ops::Range};

/// One row, or several neighbours that printed nothing and so share a page.
struct PendingRow<'a, R: Report> {
    /// The first of them. `None` for the newest row, which the pipeline needs to find breaks.
    row: Option<RowRef<'a, R::Row>>,
    /// What that one adds, unless it stands for a group.
    input: Option<Input<R>>,
    /// The others.
    more: Option<Box<Scope<R::Totals>>>,
    /// The last one's number, from 1.
    through: u64,
    starts_carried_group: bool,
    /// The groups that it is in, if page sections ask for them and they are not those of the row before.
    groups: Vec<PageGroup<R::Totals>>,
    /// The count of queued bands before the first one was reported.
    queued: u64,
}

impl<R: Report> PendingRow<'_, R> {
    fn add_to(&self, scope: &mut Scope<R::Totals>) -> Result<()> {
        self.input.iter().try_for_each(|input| scope.add(input))?;
        self.more.iter().try_for_each(|more| scope.merge(more))
    }
}

/// What a reported row has added to the totals.
pub(super) enum Added<R: Report> {
    Row(Input<R>),
    Partial(Scope<R::Totals>),
}

#[derive(Clone, Default)]
pub(super) struct PlacedTotals<T> {
    pub page: Scope<T>,
    /// The document so far.
    pub running: Scope<T>,
    /// The group that is carried forward, if that is not the report.
    group: Option<Scope<T>>,
    /// The entries before this one have been added.
    end: usize,
}

pub(super) struct PageTotals<'a, R: Report> {
    /// `false` where no page section reads rows or totals, so that none are kept.
    pub is_kept: bool,
    carried_level: usize,
    entries: VecDeque<PendingRow<'a, R>>,
    rows: u64,
    /// The page's first entry. One before it is kept, as the row of a page that has none.
    page_start: usize,
    placed: PlacedTotals<R::Totals>,
    trial: Option<PlacedTotals<R::Totals>>,
    freed: Vec<RowRef<'a, R::Row>>,
}

impl<T: Totals> PlacedTotals<T> {
    pub fn carried(&self) -> &Scope<T> {
        self.group.as_ref().unwrap_or(&self.running)
    }

    fn advance<R: Report<Totals = T>>(
        &mut self,
        entries: &VecDeque<PendingRow<'_, R>>,
        through: u64,
    ) -> Result<()> {
        for entry in entries.range(self.end..).take_while(|entry| entry.through <= through) {
            if entry.starts_carried_group {
                self.group = Some(Scope::default());
            }
            for scope in [&mut self.page, &mut self.running].into_iter().chain(&mut self.group) {
                entry.add_to(scope)?;
            }
            self.end += 1;
        }
        Ok(())
    }
}

impl<'a, R: Report> PageTotals<'a, R> {
    pub fn unused() -> Self {
        let (entries, placed, freed) = Default::default();
        Self {
            is_kept: false,
            carried_level: 0,
            entries,
            rows: 0,
            page_start: 0,
            placed,
            trial: None,
            freed,
        }
    }

    pub fn keeping(carried_level: Option<usize>) -> Self {
        Self { is_kept: true, carried_level: carried_level.unwrap_or(0), ..Self::unused() }
    }

    /// Notes a row that started groups from `level` in, and whose handlers queued the bands in
    /// `queued`. Returns a row that is no longer needed, if there is one.
    #[inline(always)]
    pub fn record(
        &mut self,
        added: Added<R>,
        level: usize,
        groups: impl FnOnce() -> Vec<PageGroup<R::Totals>>,
        previous: Option<RowRef<'a, R::Row>>,
        queued: Range<u64>,
    ) -> Result<Option<RowRef<'a, R::Row>>> {
        if !self.is_kept {
            return Ok(previous);
        }
        if let Some(last) = self.entries.back_mut() {
            last.row = previous;
        }
        self.gather_silent_rows(queued.end)?;
        let (input, more) = match added {
            Added::Row(input) => (Some(input), None),
            Added::Partial(partial) => (None, Some(Box::new(partial))),
        };
        self.rows += more.as_ref().map_or(1, |more| more.count);
        self.entries.push_back(PendingRow {
            row: None,
            input,
            more,
            through: self.rows,
            starts_carried_group: level <= self.carried_level,
            groups: groups(),
            queued: queued.start,
        });
        Ok(self.freed.pop())
    }

    /// Joins the last two entries if nothing has been printed since before them.
    fn gather_silent_rows(&mut self, queued: u64) -> Result<()> {
        let Some(first) =
            self.entries.len().checked_sub(2).filter(|first| *first >= self.placed.end)
        else {
            return Ok(());
        };
        let joins = R::Totals::MERGES && self.entries[first].queued == queued;
        if let Some(second) = self
            .entries
            .pop_back_if(|second| joins && !second.starts_carried_group && second.groups.is_empty())
        {
            let first = &mut self.entries[first];
            second.add_to(first.more.get_or_insert_default())?;
            first.through = second.through;
            self.freed.extend(second.row);
        }
        Ok(())
    }

    /// See [`Sections::try_rows`](crate::pages::Sections::try_rows).
    pub fn try_rows(&mut self, through: u64) -> Result<()> {
        if !self.is_kept {
            return Ok(());
        }
        // The old copy goes first, so that a total which shares its values need not copy them.
        self.trial = None;
        self.trial.insert(self.placed.clone()).advance(&self.entries, through)
    }

    pub fn place_rows(&mut self, through: u64) -> Result<()> {
        self.trial = None;
        self.placed.advance(&self.entries, through)?;
        // Only the page's first and last rows can still be asked for.
        if self.placed.end > self.page_start + 2 {
            self.release(self.page_start + 1..self.placed.end - 1);
        }
        Ok(())
    }

    pub fn turn_page(&mut self) {
        self.release(0..self.placed.end.saturating_sub(1));
        self.page_start = self.placed.end;
        self.placed.page = Scope::default();
    }

    pub fn start_document(&mut self) {
        self.turn_page();
        (self.placed.running, self.placed.group) = (Scope::default(), None);
    }

    /// The totals at the top of the page, and at its foot if it ends where it is being tried.
    pub fn top_and_foot(&self) -> [&PlacedTotals<R::Totals>; 2] {
        [&self.placed, self.trial.as_ref().unwrap_or(&self.placed)]
    }

    /// The page's first and last rows. A page with none has the row of this number for both.
    pub fn first_and_last<'s>(
        &'s self,
        row: u64,
        newest: Option<&'s R::Row>,
    ) -> [Option<&'s R::Row>; 2] {
        self.end_entries(row).map(|entry| self.entries.get(entry)?.row.as_deref().or(newest))
    }

    /// The groups of those two rows.
    pub fn groups(&self, row: u64) -> [&[PageGroup<R::Totals>]; 2] {
        self.end_entries(row).map(|entry| {
            let started =
                self.entries.iter().take(entry + 1).rfind(|entry| !entry.groups.is_empty());
            started.map_or(&[][..], |entry| &entry.groups)
        })
    }

    fn end_entries(&self, row: u64) -> [usize; 2] {
        let [_, foot] = self.top_and_foot();
        match foot.end > self.page_start {
            true => [self.page_start, foot.end - 1],
            false => [self.entries.partition_point(|entry| entry.through < row); 2],
        }
    }

    fn release(&mut self, entries: Range<usize>) {
        self.placed.end -= entries.len();
        let (next, mut groups) = (entries.start, Vec::new());
        for entry in self.entries.drain(entries) {
            self.freed.extend(entry.row);
            if !entry.groups.is_empty() {
                groups = entry.groups;
            }
        }
        if let Some(next) = self.entries.get_mut(next).filter(|next| next.groups.is_empty()) {
            next.groups = groups;
        }
    }
}

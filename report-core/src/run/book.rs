//! The rows that have been reported but not yet placed, and the page sections that see them.

use crate::{
    band::{Band, Desk, GridId, Out, Role, Section, Voice},
    breaks::{Machine, ScopeFigures},
    error::Result,
    pages::{Counted, PageCount, PageFacts, Sections},
    report::{AtPage, Input, Layout, Report},
    source::Held,
    totals::{Scope, Totals},
};
use std::{collections::VecDeque, ops::Range};

/// One row, or several in a run that printed nothing and so share a page.
struct Entry<'a, R: Report> {
    /// The first of them. The newest row is still needed to find breaks.
    row: Option<Held<'a, R::Row>>,
    input: Input<R>,
    /// The others.
    more: Option<Box<Scope<R::Totals>>>,
    /// The last one's number, from 1.
    through: u64,
    starts_carried_group: bool,
    /// The count of queued bands before the first one was reported.
    queued: u64,
}

#[derive(Clone, Default)]
struct Tally<T> {
    page: Scope<T>,
    running: Scope<T>,
    /// The group that is carried forward, if that is not the report.
    group: Option<Scope<T>>,
    /// The entries before this one have been added.
    end: usize,
}

pub(super) struct Book<'a, R: Report> {
    /// `false` where no page section could tell, so that nothing need be kept.
    pub is_kept: bool,
    carried_level: usize,
    entries: VecDeque<Entry<'a, R>>,
    rows: u64,
    /// The page's first entry. One before it is kept, as the row of a page that has none.
    page_start: usize,
    placed: Tally<R::Totals>,
    trial: Option<Tally<R::Totals>>,
    freed: Vec<Held<'a, R::Row>>,
}

impl<T: Totals> Tally<T> {
    fn advance<R: Report<Totals = T>>(
        &mut self,
        entries: &VecDeque<Entry<'_, R>>,
        through: u64,
    ) -> Result<()> {
        for entry in entries.range(self.end..).take_while(|entry| entry.through <= through) {
            if entry.starts_carried_group {
                self.group = Some(Scope::default());
            }
            for scope in [&mut self.page, &mut self.running].into_iter().chain(&mut self.group) {
                scope.add(&entry.input)?;
                if let Some(more) = &entry.more {
                    scope.merge(more)?;
                }
            }
            self.end += 1;
        }
        Ok(())
    }
}

impl<'a, R: Report> Book<'a, R> {
    pub fn blank() -> Self {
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
        Self { is_kept: true, carried_level: carried_level.unwrap_or(0), ..Self::blank() }
    }

    /// Notes a row that started groups from `level` in, and whose handlers queued the bands in
    /// `queued`. Returns a row that is no longer needed, if there is one.
    #[inline(always)]
    pub fn record(
        &mut self,
        input: Input<R>,
        level: usize,
        previous: Option<Held<'a, R::Row>>,
        queued: Range<u64>,
    ) -> Result<Option<Held<'a, R::Row>>> {
        if !self.is_kept {
            return Ok(previous);
        }
        if let Some(last) = self.entries.back_mut() {
            last.row = previous;
        }
        self.gather_silent_rows(queued.end)?;
        self.rows += 1;
        self.entries.push_back(Entry {
            row: None,
            input,
            more: None,
            through: self.rows,
            starts_carried_group: level <= self.carried_level,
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
        if let Some(second) =
            self.entries.pop_back_if(|second| joins && !second.starts_carried_group)
        {
            let first = &mut self.entries[first];
            first.more.get_or_insert_default().add(&second.input)?;
            first.through = second.through;
            self.freed.extend(second.row);
        }
        Ok(())
    }

    fn release(&mut self, entries: Range<usize>) {
        self.placed.end -= entries.len();
        self.freed.extend(self.entries.drain(entries).filter_map(|entry| entry.row));
    }
}

pub(super) struct PageSections<'s, 'a, R: Report> {
    pub report: &'s R,
    pub book: &'s mut Book<'a, R>,
    pub machine: &'s Machine<R>,
    /// The newest row.
    pub last: Option<&'s R::Row>,
    pub layout: &'s Layout,
}

impl<R: Report> Sections for PageSections<'_, '_, R> {
    fn try_rows(&mut self, through: u64) -> Result<()> {
        if !self.book.is_kept {
            return Ok(());
        }
        self.book.trial = None;
        self.book.trial.insert(self.book.placed.clone()).advance(&self.book.entries, through)
    }

    fn place_rows(&mut self, through: u64) -> Result<()> {
        let book = &mut *self.book;
        book.trial = None;
        book.placed.advance(&book.entries, through)?;
        // Only the page's first and last rows can still be asked for.
        if book.placed.end > book.page_start + 2 {
            book.release(book.page_start + 1..book.placed.end - 1);
        }
        Ok(())
    }

    fn turn_page(&mut self) {
        self.book.release(0..self.book.placed.end.saturating_sub(1));
        self.book.page_start = self.book.placed.end;
        self.book.placed.page = Scope::default();
    }

    fn start_document(&mut self) {
        self.turn_page();
        (self.book.placed.running, self.book.placed.group) = (Scope::default(), None);
    }

    fn write(&mut self, section: Section, facts: PageFacts, desk: &mut Desk) -> Result<Box<Band>> {
        let (book, report) = (&*self.book, self.report);
        let foot = book.trial.as_ref().unwrap_or(&book.placed);
        let here = if section.is_at_top() { &book.placed } else { foot };
        let scope = match section {
            Section::BroughtForward | Section::CarriedForward => {
                here.group.as_ref().unwrap_or(&here.running)
            }
            _ => &foot.page,
        };
        let row_of = |entry: usize| book.entries.get(entry)?.row.as_deref().or(self.last);
        let (first, last) = if foot.end > book.page_start {
            (book.page_start, foot.end - 1)
        } else {
            let in_hand = book.entries.partition_point(|entry| entry.through < facts.row);
            (in_hand, in_hand)
        };
        // An endless page's rows may all have been placed before its top is written.
        let (is_endless_top, none) = (!facts.paged && section.is_at_top(), R::Totals::default());
        let count = |counted| PageCount(if facts.paged { counted } else { Counted::One });
        let at = AtPage {
            page: facts.page,
            pages: count(Counted::Series),
            report_page: facts.report_page,
            report_pages: count(Counted::Document),
            paged: facts.paged,
            totals: &scope.totals,
            count: scope.count,
            running: if is_endless_top { &none } else { &here.running.totals },
            grand: &self.machine.whole.first().unwrap_or(&foot.running).totals,
            first_row: row_of(first),
            last_row: row_of(last),
            continued: facts.continued,
            continues: facts.open_levels > 0,
            open_levels: facts.open_levels,
            layout: self.layout,
        };
        // The break machine has run ahead, so only the report's whole still holds here.
        let whole = self.machine.whole.get(..1).unwrap_or_default();
        let figures =
            ScopeFigures { totals: at.totals, so_far: &[], whole, derived: &self.machine.derived };
        let band = desk.blank(Role::Section(section), GridId::default(), 0);
        let mut out = Out::new(desk, band, Voice::Aloud, &figures);
        let handler = match section {
            Section::PageTop => R::on_page_top,
            Section::ReportHeader => R::on_report_header,
            Section::PageHeader => R::on_page_header,
            Section::PageTitle => R::on_page_title,
            Section::BroughtForward => R::on_brought_forward,
            Section::CarriedForward => R::on_carried_forward,
            Section::PageTotal => R::on_page_total,
            Section::PageFooter => R::on_page_footer,
            Section::ReportFooter => R::on_report_footer,
            Section::PageBottom => R::on_page_bottom,
        };
        handler(report, &mut out, at)?;
        out.desk.check()?;
        Ok(out.band)
    }
}

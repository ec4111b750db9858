//! Choosing where each page ends.

use super::{
    Bookmark, Height, PageFacts, PagedWriter, Sections,
    count::Counts,
    emit::PageEmitter,
    queue::{BreakPoint, Item, KeepStrength, OpenGroups, Queue},
    repeat::{OpenHeader, Repeats},
    sections::{PageCandidate, PageContext, SectionLayout},
};
use crate::{
    band::{Band, Catalog, Role},
    error::Result,
};
use std::io::Write;

/// In characters. A reader's list shows far fewer.
const LONGEST_BOOKMARK: usize = 255;

pub(crate) struct Paginator {
    emitter: PageEmitter,
    queue: Queue,
    filler: Option<String>,
    /// The height of queued bands beyond which a page is filled. `None` until it is known.
    fill_threshold: Option<Height>,
    page: PageStart,
    /// The rows of the whole document, once no more bands can come.
    end: Option<u64>,
    /// The headers of the groups that are open at the top of the page, outermost first.
    open: Vec<Option<OpenHeader>>,
    repeats: Repeats,
    frame: SectionLayout,
    /// What `frame` was last set for, with the present `repeats`.
    laid_out_for: Option<PageCandidate>,
    /// The last top margin's height, which rules out cuts without trying them.
    last_top_height: Height,
    bookmarks: Vec<Bookmark>,
}

#[derive(Clone, Copy, Default)]
struct PageStart {
    number: u32,
    report_number: u32,
    nesting: OpenGroups,
    rows_placed: u64,
    row: u64,
}

impl Paginator {
    /// `carry` is the level whose totals are carried from page to page; 0 is the report.
    pub fn new(
        writer: Box<dyn PagedWriter>,
        carry: Option<usize>,
        filler: Option<String>,
        rows_before: u64,
    ) -> Self {
        let mut queue = Queue::default();
        (queue.carry, queue.carry_start) = (carry, rows_before);
        Self {
            emitter: PageEmitter::new(writer),
            queue,
            filler,
            fill_threshold: None,
            page: PageStart { rows_placed: rows_before, ..PageStart::default() },
            end: None,
            open: Vec::new(),
            repeats: Repeats::default(),
            frame: SectionLayout::default(),
            laid_out_for: None,
            last_top_height: 0,
            bookmarks: Vec::new(),
        }
    }

    pub fn pages(&self) -> u32 {
        self.page.report_number
    }

    pub fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) -> Result<()> {
        let writer = &mut *self.emitter.writer;
        writer.prepare(sample, catalog)?;
        // A group that starts on this page is then seen whole, if it can fit on the next.
        self.fill_threshold = Some(2 * (writer.page_height() + writer.line_height()));
        let mut columns = catalog.grids.iter().flat_map(|grid| &grid.columns);
        self.queue.hides_repeats = columns.any(|column| column.declared.hide_repeats);
        if let Some(text) = self.filler.take() {
            let mut band = Band::default();
            band.push_line(&text);
            writer.typeset(&band, catalog, &mut self.emitter.filler)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, band: Box<Band>, at: &mut PageContext<'_>) -> Result<()> {
        self.queue.push(band, &mut *self.emitter.writer, at.run)?;
        while self.fill_threshold.is_some_and(|fill_threshold| self.queue.height() > fill_threshold)
        {
            self.fill_page(at)?;
        }
        Ok(())
    }

    /// `rows` is as [`Band::rows_placed`] at the document's end. Returns the format's warnings.
    pub fn finish(&mut self, rows: u64, at: &mut PageContext<'_>) -> Result<Vec<String>> {
        self.end = Some(rows);
        while !self.fill_page(at)?.is_last {}
        let counts = Counts { series: self.page.number, document: self.page.report_number };
        self.emitter.release(counts, &at.run.catalog, at.out)?;
        self.emitter.writer.finish(&at.run.catalog, at.out)
    }

    #[inline(never)]
    fn fill_page(&mut self, at: &mut PageContext<'_>) -> Result<PageCandidate> {
        let first = self.queue.first;
        let mut leading = self.queue.items.iter().take_while(|item| item.start <= first);
        if leading.any(|item| item.restarts_numbers) && self.page.number > 0 {
            self.emitter.end_series(self.page.number, &at.run.catalog, at.out)?;
            self.page.number = 0;
        }
        self.page.number = self.page.number.saturating_add(1);
        self.page.report_number = self.page.report_number.saturating_add(1);
        self.page.row = self.queue.items.first().map_or(self.page.row, |item| item.row);
        if self.page.report_number == 1
            && let Some(cover) = self.fill_cover(at)?
        {
            return Ok(cover);
        }
        self.queue.start_page(&mut *self.emitter.writer, at.run)?;

        let (cut, attempt) = self.choose(at)?;
        self.set_frame(attempt, at)?;
        self.last_top_height = self.frame.top_height();
        self.collect_bookmarks(cut);
        let body = self.queue.strips.run(self.queue.first..cut.strip);
        self.emitter.add_page(&self.frame, body, &self.bookmarks, &at.run.catalog, at.out)?;

        at.sections.place_rows(attempt.rows_placed)?;
        at.sections.turn_page();
        let nesting = self.queue.state_at(cut).map_or(self.page.nesting, |state| state.0);
        self.page.nesting = OpenGroups { carries: attempt.carries_forward, ..nesting };
        self.page.rows_placed = attempt.rows_placed;
        self.queue.remove_before(cut, |item| {
            let done = match item.opens {
                Some(_) => return self.open.push(item.band.map(OpenHeader::new)),
                None if item.closes => self.open.pop().flatten().map(|header| header.band),
                None => item.band,
            };
            done.into_iter().for_each(|band| at.run.pool.put_back(band));
        });
        Ok(attempt)
    }

    /// Writes the first page with no body, if the report header asks for that.
    fn fill_cover(&mut self, at: &mut PageContext<'_>) -> Result<Option<PageCandidate>> {
        let start = self.queue.cut_before(0);
        let attempt = self.attempt(self.page, start);
        let attempt =
            PageCandidate { is_last: false, rows_placed: self.page.rows_placed, ..attempt };
        let fits = self.fits(start.strip, start, attempt, at)?;
        if !self.frame.is_cover {
            return Ok(None);
        } else if !fits {
            return Err(self.frame.no_room(&*self.emitter.writer));
        }
        self.emitter.add_page(
            &self.frame,
            self.queue.strips.run(0..0),
            &[],
            &at.run.catalog,
            at.out,
        )?;
        Ok(Some(attempt))
    }

    /// Gives up one wish at a time until something fits.
    fn choose(&mut self, at: &mut PageContext<'_>) -> Result<(BreakPoint, PageCandidate)> {
        let limit = self.queue.forced_end();
        let headers = self.open.iter_mut().flatten();
        self.repeats.fill(headers, &mut *self.emitter.writer, &at.run.catalog)?;
        self.laid_out_for = None;

        if let Some(found) = self.search(limit, KeepStrength::Free, at)? {
            return self.improve(found, limit, at);
        }
        for bond in [KeepStrength::Total, KeepStrength::Lines] {
            if let Some(found) = self.search(limit, bond, at)? {
                return Ok(found);
            }
        }
        self.repeats.clear();
        self.laid_out_for = None;
        for bond in [KeepStrength::Free, KeepStrength::Total, KeepStrength::Lines] {
            if let Some(found) = self.search(limit, bond, at)? {
                return Ok(found);
            }
        }
        // All that is left may fit with a page footer, leaving the report footer a page of its own.
        let end = self.queue.cut_before(limit);
        if end.strip > self.queue.first && limit == self.queue.items.len() && self.end.is_some() {
            let attempt = PageCandidate { is_last: false, ..self.attempt(self.page, end) };
            if self.fits(self.queue.first, end, attempt, at)? {
                return Ok((end, attempt));
            }
        }
        if let Some(found) = self.search(limit, KeepStrength::Header, at)? {
            return Ok(found);
        }
        if self.laid_out_for.is_none() {
            self.set_frame(self.attempt(self.page, self.queue.cut_before(0)), at)?;
        }
        Err(self.frame.no_room(&*self.emitter.writer))
    }

    /// The last cut that fits with its own page sections.
    fn search(
        &mut self,
        limit: usize,
        bond: KeepStrength,
        at: &mut PageContext<'_>,
    ) -> Result<Option<(BreakPoint, PageCandidate)>> {
        let mut top = self.last_top_height;
        let mut tried = 0;
        loop {
            let height = self.emitter.writer.page_height().saturating_sub(top);
            let Some(cut) = self.queue.cuts(limit, height, bond).nth(tried) else {
                if top == 0 {
                    return Ok(None);
                }
                (top, tried) = (0, 0);
                continue;
            };
            let attempt = self.attempt(self.page, cut);
            let fits = self.fits(self.queue.first, cut, attempt, at)?;
            if self.frame.top_height() < top {
                (top, tried) = (self.frame.top_height(), 0);
            } else if fits {
                return Ok(Some((cut, attempt)));
            } else {
                tried += 1;
            }
        }
    }

    /// Ends the page earlier for a group that is kept together or a handler that needs room, or
    /// later within a band that no page can hold whole.
    fn improve(
        &mut self,
        found: (BreakPoint, PageCandidate),
        limit: usize,
        at: &mut PageContext<'_>,
    ) -> Result<(BreakPoint, PageCandidate)> {
        let cut = found.0;
        let room = self.emitter.writer.page_height().saturating_sub(self.frame.height());
        if self.queue.has_constraints {
            let heads = [self.first_short_of_room(cut, room), self.first_kept_together(cut, at)?];
            if let Some(head) = heads.into_iter().flatten().min() {
                return Ok(self.search(head, KeepStrength::Free, at)?.unwrap_or(found));
            }
        }
        let next = (cut.item..limit).find(|index| {
            let item = &self.queue.items[*index];
            item.end > item.start && !matches!(item.role, Role::Header | Role::ChildStart)
        });
        if let Some(next) = next
            && let Item { start, end, needed_lines: 0, .. } = self.queue.items[next]
            && end - start > 1
            && self.queue.strips.height(cut.strip..end) * 2 > room
            && !self.fits_on_new_page(cut.item, next, at)?
        {
            return Ok(self.search(next + 1, KeepStrength::Lines, at)?.unwrap_or(found));
        }
        Ok(found)
    }

    fn first_short_of_room(&self, cut: BreakPoint, room: Height) -> Option<usize> {
        let line = self.emitter.writer.line_height();
        let queue = &self.queue;
        let asking =
            queue.items[..cut.item].iter().enumerate().filter(|(_, item)| item.needed_lines > 0);
        let short = asking.filter(|(_, item)| {
            let above = queue.strips.height(queue.first..item.start.max(queue.first));
            above.saturating_add(line.saturating_mul(item.needed_lines as Height)) > room
        });
        short
            .map(|(index, _)| queue.head_of(index, KeepStrength::Free))
            .find(|head| queue.items[*head].start > queue.first)
    }

    /// The head of the outermost group that the cut would split, and that a new page can hold.
    fn first_kept_together(
        &mut self,
        cut: BreakPoint,
        at: &mut PageContext<'_>,
    ) -> Result<Option<usize>> {
        let is_kept = |item: &Item| item.opens.is_some_and(|paging| paging.keep_together);
        if !self.queue.items[..cut.item].iter().any(is_kept) {
            return Ok(None);
        }
        for opening in self.queue.open_before(cut.item).0 {
            let head = self.queue.head_of(opening, KeepStrength::Free);
            let items = &self.queue.items;
            if is_kept(&items[opening])
                && items[head].start > self.queue.first
                && let Some(closing) = self.queue.closing_of(opening)
                && !items[head + 1..=closing].iter().any(|item| item.starts_page)
                && self.fits_on_new_page(head, closing, at)?
            {
                return Ok(Some(head));
            }
        }
        Ok(None)
    }

    /// Whether the next page could hold the items from `head` through `last`.
    fn fits_on_new_page(
        &mut self,
        head: usize,
        last: usize,
        at: &mut PageContext<'_>,
    ) -> Result<bool> {
        let queue = &self.queue;
        let (opened, closed) = queue.open_before(head);
        let still_open = self.open.len().saturating_sub(closed);
        let opened = opened.iter().filter_map(|index| queue.items[*index].band.clone());
        let mut opened: Vec<_> = opened.map(OpenHeader::new).collect();
        let headers = self.open[..still_open].iter_mut().flatten().chain(&mut opened);
        let mut repeats = Repeats::default();
        repeats.fill(headers, &mut *self.emitter.writer, &at.run.catalog)?;
        let start = queue.cut_before(head);
        let top = queue.items[head..].iter().find(|item| item.end > item.start);
        let first = start.strip + usize::from(top.is_some_and(|item| item.has_space));
        let silent =
            queue.items[last + 1..].iter().take_while(|item| item.closes && item.start == item.end);
        let end = queue.cut_before(last + 1 + silent.count());
        let (nesting, rows_placed) = queue.state_at(start).unwrap_or_default();
        let next_page = PageStart {
            number: self.page.number.saturating_add(1),
            report_number: self.page.report_number.saturating_add(1),
            nesting,
            rows_placed,
            row: queue.items[head].row,
        };
        let attempt = self.attempt(next_page, end);

        std::mem::swap(&mut self.repeats, &mut repeats);
        let fits = self.fits(first, end, attempt, at);
        (self.repeats, self.laid_out_for) = (repeats, None);
        fits
    }

    fn attempt(&self, page: PageStart, cut: BreakPoint) -> PageCandidate {
        let (nesting, rows_placed) =
            self.queue.state_at(cut).unwrap_or((page.nesting, page.rows_placed));
        let is_last = self.end.is_some() && cut.item == self.queue.items.len();
        let facts = PageFacts {
            page: page.number,
            report_page: page.report_number,
            paged: true,
            continued: page.nesting.levels > 0,
            open_levels: if is_last { 0 } else { nesting.levels },
            row: page.row,
        };
        PageCandidate {
            facts,
            // Silent rows at the very end belong to no band.
            rows_placed: self.end.filter(|_| is_last).unwrap_or(rows_placed),
            brings_forward: page.nesting.carries,
            carries_forward: nesting.carries && !is_last,
            is_last,
        }
    }

    fn fits(
        &mut self,
        first: usize,
        cut: BreakPoint,
        attempt: PageCandidate,
        at: &mut PageContext<'_>,
    ) -> Result<bool> {
        self.set_frame(attempt, at)?;
        let body = self.queue.strips.height(first..cut.strip);
        Ok(self.frame.height() + body <= self.emitter.writer.page_height())
    }

    fn set_frame(&mut self, attempt: PageCandidate, at: &mut PageContext<'_>) -> Result<()> {
        if self.laid_out_for.replace(attempt) == Some(attempt) {
            return Ok(());
        }
        self.frame.set(attempt, &self.repeats, &mut *self.emitter.writer, at)
    }

    fn collect_bookmarks(&mut self, cut: BreakPoint) {
        self.bookmarks.clear();
        let queue = &self.queue;
        for item in queue.items[..cut.item].iter().filter(|item| item.grid.is_main()) {
            if let Some(band) = &item.band
                && let Some(opening) = band.opens
            {
                let offset = queue.strips.height(queue.first..item.start.max(queue.first));
                let label = band.str(opening.label).chars().take(LONGEST_BOOKMARK).collect();
                self.bookmarks.push(Bookmark { level: band.level, label, offset });
            }
        }
    }
}

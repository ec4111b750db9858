//! Filling one page after another from the queue.
//!
//! A page is filled only when more than two pages of strips wait, or no more can come. A group that
//! starts on this page is then in the queue whole if it can fit on the next, so no choice needs a
//! band that has not come.
//!
//! Every page takes at least one strip from the queue, but for a cover and for the last page, of
//! which there is one each. So filling ends. `search` says why the choice of each page's end does.

mod search;

use super::{
    Bookmark, PageContext, PageFacts, PagedWriter,
    count::Counts,
    emit::PageEmitter,
    keep::{Brackets, OpenGroups},
    queue::{BreakPoint, Queue},
    repeat::{OpenHeader, Repeats},
    sections::{PageCandidate, SectionLayout},
};
use crate::{
    band::{Band, Catalog},
    error::Result,
    layout::Decipoints,
};

/// In characters. A reader's list shows far fewer.
const LONGEST_BOOKMARK: usize = 255;

pub(crate) struct Paginator {
    emitter: PageEmitter,
    queue: Queue,
    /// The filler line, until it has been laid out.
    filler: Option<String>,
    /// The height of waiting strips beyond which a page is filled.
    fill_threshold: Decipoints,
    page: PageStart,
    /// The rows of the whole document, once no more bands can come.
    all_rows: Option<u64>,
    /// The groups and child reports that are open at the top of the page, outermost first, each
    /// with its header if it printed one.
    open: Vec<Option<OpenHeader>>,
    repeats: Repeats,
    sections: SectionLayout,
    /// What `sections` were last laid out for, with the present `repeats`.
    laid_out_for: Option<PageCandidate>,
    /// The height of the last page's top sections, which rules out breaks without trying them.
    last_top_height: Decipoints,
    bookmarks: Vec<Bookmark>,
}

/// What is known of a page before its end is chosen.
#[derive(Clone, Copy, Default)]
struct PageStart {
    number: u32,
    report_number: u32,
    groups: OpenGroups,
    rows_placed: u64,
    row: u64,
}

impl Paginator {
    /// `carried_level` is the level whose totals go from page to page; 0 is the report.
    /// `rows_before` is as [`Band::rows_placed`] at the document's start.
    pub fn new(
        writer: Box<dyn PagedWriter>,
        carried_level: Option<usize>,
        filler: Option<String>,
        rows_before: u64,
    ) -> Self {
        Self {
            emitter: PageEmitter::new(writer),
            queue: Queue::new(Brackets::new(carried_level, rows_before)),
            filler,
            fill_threshold: Decipoints(i64::MAX),
            page: PageStart { rows_placed: rows_before, ..PageStart::default() },
            all_rows: None,
            open: Vec::new(),
            repeats: Repeats::default(),
            sections: SectionLayout::default(),
            laid_out_for: None,
            last_top_height: Decipoints::ZERO,
            bookmarks: Vec::new(),
        }
    }

    pub fn pages(&self) -> u32 {
        self.page.report_number
    }

    pub fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) {
        let PageEmitter { writer, heights, filler, .. } = &mut self.emitter;
        writer.typesetter().prepare(sample, catalog);
        *heights = writer.typesetter().heights();
        self.fill_threshold = (heights.page + heights.line) * 2;
        let mut columns = catalog.grids.iter().flat_map(|grid| &grid.columns);
        self.queue.hides_repeats = columns.any(|column| column.declared.hide_repeats);
        if let Some(text) = self.filler.take() {
            let mut band = Band::default();
            band.push_line(&text);
            writer.typesetter().lay_out(&band, catalog, filler);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, band: Box<Band>, at: &mut PageContext<'_>) -> Result<()> {
        self.queue.push(band, self.emitter.typesetter(), at.run);
        while self.queue.height() > self.fill_threshold {
            self.fill_page(at)?;
        }
        Ok(())
    }

    /// `rows` is as [`Band::rows_placed`] at the document's end. Returns the format's warnings.
    pub fn finish(&mut self, rows: u64, at: &mut PageContext<'_>) -> Result<Vec<String>> {
        self.all_rows = Some(rows);
        while !self.fill_page(at)?.is_last {}
        debug_assert!(self.queue.entries.is_empty(), "every band must be on a page");
        let counts = Counts { series: self.page.number, document: self.page.report_number };
        self.emitter.release(counts, &at.run.catalog, at.out)?;
        self.emitter.writer.finish(&at.run.catalog, at.out)
    }

    #[inline(never)]
    fn fill_page(&mut self, at: &mut PageContext<'_>) -> Result<PageCandidate> {
        self.number_page(at)?;
        if self.page.report_number == 1
            && let Some(cover) = self.fill_cover(at)?
        {
            return Ok(cover);
        }
        self.queue.start_page(self.emitter.typesetter(), &at.run.catalog);

        let (end, page) = self.choose_break(at)?;
        self.lay_out_sections(page, at)?;
        let body = self.queue.first..end.strip;
        debug_assert!(page.is_last || !body.is_empty(), "a page must take a strip");
        debug_assert!(page.rows_placed >= self.page.rows_placed, "a placed row must stay placed");
        debug_assert!(
            self.sections.height() + self.queue.height_before(end.strip)
                <= self.emitter.heights.page,
            "a page must hold what is put on it"
        );
        self.last_top_height = self.sections.top_height();
        self.collect_bookmarks(end);
        self.emitter.add_page(
            &self.sections,
            self.queue.strips.range(body),
            &self.bookmarks,
            at.out,
        )?;

        at.sections.place_rows(page.rows_placed)?;
        at.sections.turn_page();
        let groups = self.queue.state_at(end).map_or(self.page.groups, |(groups, _)| groups);
        // What one page carries forward, the next brings forward.
        self.page.groups = OpenGroups { carries: page.carries_forward, ..groups };
        self.page.rows_placed = page.rows_placed;
        self.queue.remove_before(end, |entry| {
            let done = match entry.opens {
                Some(_) => return self.open.push(entry.band.map(OpenHeader::new)),
                None if entry.closes => self.open.pop().flatten().map(|header| header.band),
                None => entry.band,
            };
            done.into_iter().for_each(|band| at.run.pool.put_back(band));
        });
        Ok(page)
    }

    fn number_page(&mut self, at: &mut PageContext<'_>) -> Result<()> {
        let mut leading =
            self.queue.entries.iter().take_while(|entry| entry.start <= self.queue.first);
        if leading.any(|entry| entry.restarts_numbers) && self.page.number > 0 {
            self.emitter.end_series(self.page.number, &at.run.catalog, at.out)?;
            self.page.number = 0;
        }
        self.page.number = self.page.number.saturating_add(1);
        self.page.report_number = self.page.report_number.saturating_add(1);
        self.page.row = self.queue.entries.first().map_or(self.page.row, |entry| entry.row);
        Ok(())
    }

    /// Writes the first page with no body, if the report header asks for that.
    fn fill_cover(&mut self, at: &mut PageContext<'_>) -> Result<Option<PageCandidate>> {
        let start = self.queue.break_before(0);
        let page = PageCandidate {
            is_last: false,
            rows_placed: self.page.rows_placed,
            ..self.candidate(self.page, start)
        };
        let fits = self.fits(start.strip, start, page, at)?;
        if !self.sections.is_cover {
            return Ok(None);
        } else if !fits {
            return Err(self.sections.no_room(self.emitter.heights));
        }
        self.emitter.add_page(
            &self.sections,
            self.queue.strips.range(0..0),
            &Vec::new(),
            at.out,
        )?;
        Ok(Some(page))
    }

    /// The page that starts so, and ends at this break.
    fn candidate(&self, start: PageStart, end: BreakPoint) -> PageCandidate {
        let (groups, rows_placed) =
            self.queue.state_at(end).unwrap_or((start.groups, start.rows_placed));
        let is_last = self.all_rows.is_some() && end.entry == self.queue.entries.len();
        let facts = PageFacts {
            page: start.number,
            report_page: start.report_number,
            paged: true,
            continued: start.groups.levels > 0,
            open_levels: if is_last { 0 } else { groups.levels },
            row: start.row,
        };
        PageCandidate {
            facts,
            // Rows at the very end that print nothing belong to no band.
            rows_placed: self.all_rows.filter(|_| is_last).unwrap_or(rows_placed),
            brings_forward: start.groups.carries,
            carries_forward: groups.carries && !is_last,
            is_last,
        }
    }

    /// Whether the strips from `first` up to the break fit between that page's sections.
    fn fits(
        &mut self,
        first: usize,
        end: BreakPoint,
        page: PageCandidate,
        at: &mut PageContext<'_>,
    ) -> Result<bool> {
        self.lay_out_sections(page, at)?;
        Ok(self.sections.height() + self.queue.strips.height(first..end.strip)
            <= self.emitter.heights.page)
    }

    fn lay_out_sections(&mut self, page: PageCandidate, at: &mut PageContext<'_>) -> Result<()> {
        if self.laid_out_for.replace(page) == Some(page) {
            return Ok(());
        }
        self.sections.lay_out(page, &self.repeats, self.emitter.typesetter(), at)
    }

    fn collect_bookmarks(&mut self, end: BreakPoint) {
        self.bookmarks.clear();
        for entry in self.queue.entries[..end.entry].iter().filter(|entry| entry.grid.is_main()) {
            if let Some(band) = &entry.band
                && let Some(opening) = band.opens
            {
                let top = self.sections.top_height() + self.queue.height_before(entry.start);
                let label = band.str(opening.label).chars().take(LONGEST_BOOKMARK).collect();
                self.bookmarks.push(Bookmark { level: band.level, label, top });
            }
        }
    }
}

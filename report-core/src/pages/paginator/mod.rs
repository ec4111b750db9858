//! Filling one page after another from the queue.
//!
//! A page is filled only when more than two pages of strips wait, or three forced page ends, or no
//! more can come. A group that
//! starts on this page is then in the queue whole if it can fit on the next, so no choice needs a
//! band that has not come.
//!
//! A page with columns is filled a column at a time, each as if the page ended with it. The sections
//! of the last column that could be filled are the page's.
//!
//! Every page takes at least one strip from the queue, but for a cover and for the last page, of
//! which there is one each. So filling ends. `search` says why the choice of each page's end does.

mod search;

use super::{
    Bookmark, Ending, PageContext, PageFacts, PagedWriter,
    count::Counts,
    emit::{Body, BodyParts, PageEmitter},
    keep::{Brackets, OpenGroups},
    queue::{BreakPoint, Queue},
    repeat::{OpenHeader, Repeats},
    sections::{PageCandidate, SectionLayout},
};
use crate::{
    band::{Band, Catalog, CharacterRoom, CharacterRows},
    error::{Error, Result},
    layout::{Decipoints, Strips},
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
    takes_characters: bool,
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
    column_count: usize,
    /// The columns of this page that have been filled, where it has several.
    columns: Vec<Strips>,
}

/// What is known of a page before its end is chosen.
#[derive(Clone, Copy, Default)]
struct PageStart {
    number: u32,
    report_number: u32,
    groups: OpenGroups,
    row: u64,
    /// The column in hand, from 0, if the page has several.
    column: Option<usize>,
    /// The groups that are open where that column starts, and the rows placed before it.
    reached: (OpenGroups, u64),
}

impl Paginator {
    /// `carried_level` is the level whose totals go from page to page; 0 is the report.
    /// `rows_before` is as [`Band::rows_placed`] at the document's start.
    pub fn new(
        writer: Box<dyn PagedWriter>,
        carried_level: Option<usize>,
        filler: Option<String>,
        column_count: usize,
        rows_before: u64,
    ) -> Self {
        Self {
            emitter: PageEmitter::new(writer),
            queue: Queue::new(Brackets::new(carried_level, rows_before)),
            filler,
            fill_threshold: Decipoints(i64::MAX),
            takes_characters: false,
            page: PageStart {
                reached: (OpenGroups::default(), rows_before),
                ..PageStart::default()
            },
            all_rows: None,
            open: Vec::new(),
            repeats: Repeats::default(),
            sections: SectionLayout::default(),
            laid_out_for: None,
            last_top_height: Decipoints::ZERO,
            bookmarks: Vec::new(),
            column_count,
            columns: Vec::new(),
        }
    }

    pub fn pages(&self) -> u32 {
        self.page.report_number.saturating_mul(self.emitter.measures.further_panels + 1)
    }

    pub fn writer(&mut self) -> &mut dyn PagedWriter {
        &mut *self.emitter.writer
    }

    pub fn into_writer(self) -> Box<dyn PagedWriter> {
        self.emitter.writer
    }

    pub fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        let PageEmitter { writer, measures, layers, filler, .. } = &mut self.emitter;
        writer.typesetter().prepare(sample, catalog);
        (*measures, *layers) = (writer.typesetter().measures(), writer.typesetter().layers());
        self.fill_threshold = (measures.page + measures.line) * (self.column_count as i64 + 1);
        let mut columns = catalog.grids.iter().flat_map(|grid| &grid.columns);
        self.queue.hides_repeats = columns.any(|column| column.declared.hide_repeats);
        self.takes_characters = writer.typesetter().takes_characters() && !self.queue.hides_repeats;
        if let Some(text) = self.filler.take() {
            let mut band = Band { is_artifact: true, ..Band::default() };
            band.push_line(&text);
            writer.typesetter().lay_out(&band, catalog, filler);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, band: Box<Band>, at: &mut PageContext<'_>) -> Result<()> {
        self.queue.push(band, self.emitter.typesetter(), at.run);
        self.fill_pages(at)
    }

    /// Whether nothing that came before has a bearing on a row that asks nothing of the page.
    #[inline(always)]
    pub fn takes_rows(&self) -> bool {
        self.queue.has_no_pending_constraint()
    }

    /// For such a row. Any page that it completes is left for [`fill_pages`](Self::fill_pages).
    #[inline(always)]
    pub fn push_row(&mut self, band: &Band, catalog: &Catalog) {
        self.queue.push_row(band, self.emitter.typesetter(), catalog);
    }

    #[inline(always)]
    pub fn character_room(&self) -> Option<CharacterRoom> {
        self.takes_characters.then(|| self.queue.character_room(self.fill_threshold))
    }

    pub fn push_characters(
        &mut self,
        rows: &CharacterRows,
        at: &mut PageContext<'_>,
    ) -> Result<()> {
        let placed = self.queue.entries.last().map_or(self.page.reached.1, |last| last.rows_placed);
        self.queue.push_characters(rows, placed);
        self.fill_pages(at)
    }

    #[inline(always)]
    pub fn has_full_page(&self) -> bool {
        self.queue.height() > self.fill_threshold || self.queue.page_starts > 2
    }

    #[inline(always)]
    pub fn fill_pages(&mut self, at: &mut PageContext<'_>) -> Result<()> {
        while self.has_full_page() {
            self.fill_page(at)?;
        }
        Ok(())
    }

    /// `rows` is as [`Band::rows_placed`] at the document's end.
    pub fn finish(&mut self, rows: u64, at: &mut PageContext<'_>) -> Result<Ending> {
        self.all_rows = Some(rows);
        while !self.fill_page(at)?.is_last {}
        debug_assert!(self.queue.entries.is_empty(), "every band must be on a page");
        let counts = Counts { series: self.page.number, document: self.page.report_number };
        self.emitter.release(counts, &at.run.catalog, at.out)?;
        self.emitter.writer.end_document(&at.run.catalog)
    }

    #[inline(never)]
    fn fill_page(&mut self, at: &mut PageContext<'_>) -> Result<PageCandidate> {
        self.number_page(at)?;
        if self.page.report_number == 1
            && let Some(cover) = self.fill_cover(at)?
        {
            return Ok(cover);
        }
        self.bookmarks.clear();
        self.columns.clear();
        let Some((end, page)) = self.choose_column_end(at)? else { return Err(self.no_room(at)?) };
        let page = if self.column_count > 1 {
            self.fill_columns(end, page, at)?
        } else {
            self.fill_only_column(end, page, at)?
        };
        at.sections.place_rows(page.rows_placed)?;
        at.sections.turn_page();
        // What one page carries forward, the next brings forward.
        self.page.groups =
            OpenGroups { levels: self.page.reached.0.levels, carries: page.carries_forward };
        self.page.reached.0 = self.page.groups;
        Ok(page)
    }

    fn fill_only_column(
        &mut self,
        end: BreakPoint,
        page: PageCandidate,
        at: &mut PageContext<'_>,
    ) -> Result<PageCandidate> {
        let parts = BodyParts { flowing: self.queue.flowing_before(end), column_totals: 0 };
        let body = Body {
            full_columns: &[],
            strips: self.queue.strips.range(self.queue.first..end.strip),
            parts,
        };
        self.emitter.add_page(&self.sections, body, &self.bookmarks, &at.run.catalog, at.out)?;
        self.remove_before(end, page, at);
        Ok(page)
    }

    /// Goes on from the first column, which ends at this break.
    fn fill_columns(
        &mut self,
        mut end: BreakPoint,
        mut page: PageCandidate,
        at: &mut PageContext<'_>,
    ) -> Result<PageCandidate> {
        let mut flowing;
        loop {
            let mut column = self.sections.column_head.clone();
            flowing = column.len() + self.queue.flowing_before(end);
            column.extend(self.queue.strips.range(self.queue.first..end.strip));
            self.columns.push(column);
            let is_forced = self
                .queue
                .entries
                .get(end.entry)
                .is_some_and(|next| next.starts_page && next.start == end.strip);
            self.remove_before(end, page, at);
            if page.is_last
                || is_forced
                || self.columns.len() == self.column_count
                || self.queue.entries.is_empty()
            {
                break;
            }
            let Some(next) = self.choose_column_end(at)? else { break };
            (end, page) = next;
        }
        self.lay_out_sections(page, at)?;
        if let Some((last, full_columns)) = self.columns.split_last() {
            let body = Body {
                full_columns,
                strips: last.all(),
                parts: BodyParts { flowing, column_totals: self.sections.column_totals },
            };
            self.emitter.add_page(
                &self.sections,
                body,
                &self.bookmarks,
                &at.run.catalog,
                at.out,
            )?;
        }
        Ok(page)
    }

    /// Finds the break at which the column in hand ends, and lays out the sections for it.
    fn choose_column_end(
        &mut self,
        at: &mut PageContext<'_>,
    ) -> Result<Option<(BreakPoint, PageCandidate)>> {
        self.page.column = (self.column_count > 1).then_some(self.columns.len());
        self.queue.start_page(self.emitter.typesetter(), &at.run.catalog);
        let Some((end, page)) = self.choose_break(at)? else { return Ok(None) };
        self.lay_out_sections(page, at)?;
        debug_assert!(page.is_last || end.strip > self.queue.first, "a page must take a strip");
        debug_assert!(page.rows_placed >= self.page.reached.1, "a placed row must stay placed");
        debug_assert!(
            self.sections.height() + self.queue.height_before(end.strip)
                <= self.emitter.measures.page,
            "a page must hold what is put on it"
        );
        self.last_top_height = self.sections.top_height();
        if self.emitter.writer.has_bookmarks() {
            self.collect_bookmarks(end);
        }
        Ok(Some((end, page)))
    }

    fn no_room(&mut self, at: &mut PageContext<'_>) -> Result<Error> {
        if self.laid_out_for.is_none() {
            self.lay_out_sections(self.candidate(self.page, self.queue.break_before(0)), at)?;
        }
        Ok(self.sections.no_room(self.emitter.measures))
    }

    fn remove_before(&mut self, end: BreakPoint, page: PageCandidate, at: &mut PageContext<'_>) {
        self.page.reached =
            (self.queue.state_at(end).unwrap_or(self.page.reached).0, page.rows_placed);
        self.queue.remove_before(end, |entry| {
            let done = match entry.opens {
                Some(_) => return self.open.push(entry.band.take().map(OpenHeader::new)),
                None if entry.closes => self.open.pop().flatten().map(|header| header.band),
                None => entry.band.take(),
            };
            done.into_iter().for_each(|band| at.run.pool.put_back(band));
        });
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
            rows_placed: self.page.reached.1,
            ..self.candidate(self.page, start)
        };
        let fits = self.fits(start.strip, start, page, at)?;
        if !self.sections.is_cover {
            return Ok(None);
        } else if !fits {
            return Err(self.sections.no_room(self.emitter.measures));
        }
        let body = Body {
            full_columns: &[],
            strips: self.queue.strips.range(0..0),
            parts: BodyParts { flowing: 0, column_totals: 0 },
        };
        self.emitter.add_page(&self.sections, body, &Vec::new(), &at.run.catalog, at.out)?;
        Ok(Some(page))
    }

    /// The page that starts so, and ends at this break.
    fn candidate(&self, start: PageStart, end: BreakPoint) -> PageCandidate {
        let (groups, rows_placed) = self.queue.state_at(end).unwrap_or(start.reached);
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
            column: start.column,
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
        let own =
            self.sections.column_head.all().height() + self.queue.strips.height(first..end.strip);
        let earlier =
            self.columns.iter().take(page.column.unwrap_or(0)).map(|column| column.all().height());
        let around = self.sections.height() - self.sections.column_head.all().height();
        Ok(around + earlier.fold(own, Ord::max) <= self.emitter.measures.page)
    }

    fn lay_out_sections(&mut self, page: PageCandidate, at: &mut PageContext<'_>) -> Result<()> {
        if self.laid_out_for.replace(page) == Some(page) {
            return Ok(());
        }
        self.sections.lay_out(page, &self.repeats, self.emitter.typesetter(), at)
    }

    fn collect_bookmarks(&mut self, end: BreakPoint) {
        for entry in self.queue.entries[..end.entry].iter().filter(|entry| entry.grid.is_main()) {
            if let Some(band) = &entry.band
                && let Some(opening) = band.opens
            {
                let top = self.sections.top_height() + self.queue.height_before(entry.start);
                let label = band.str(opening.label).chars().take(LONGEST_BOOKMARK).collect();
                self.bookmarks.push(Bookmark { level: band.rank(), label, top });
            }
        }
    }
}

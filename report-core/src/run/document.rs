//! One document, from its bands to its bytes.
//!
//! Each band is resolved as it comes, once. A paged format then hands it to the paginator. Any
//! other writes it at once, on one endless page between the top sections and the bottom ones.

use super::output_stage::DocumentConfig;
use crate::{
    band::{
        Band, BandFilter, Catalog, CharacterRoom, CharacterRows, LineKind, RunContext, Section,
        StoredLine,
    },
    error::Result,
    output::{FlowWriter, Writer},
    pages::{
        self, Ending, LabelBounds, LabelPager, PageContext, PageFacts, PagedWriter, Paginator,
        Sections, WriteEnd,
    },
    resolve::{Resolver, Shown, remove_page_numbers},
    spool::{Cursor, Decoder, Spool, Spooled},
    style::{PageDivision, size::mm},
    warnings::{Warning, WarningKind},
};
use std::io::Write;

pub(super) struct DocumentWriter {
    resolver: Resolver,
    pages: Pages,
}

enum Pages {
    Paged(Box<Paginator>),
    Labels(Box<LabelPager>),
    Endless(EndlessPage),
    /// Only while a burst's next document is being made.
    None,
}

struct EndlessPage {
    writer: Box<dyn FlowWriter>,
    /// The formats with styles are read on a screen, where a page number means nothing.
    shown: Shown,
    /// `None` until the top sections have been written.
    facts: Option<PageFacts>,
    /// The bands, where the top sections cannot be written before the last row is known.
    held: Option<Spool>,
    /// In a report of labels, where a gap parts each from the next.
    labels: Option<LabelBounds>,
}

impl DocumentWriter {
    pub fn new(config: &DocumentConfig) -> Result<Self> {
        Ok(Self::with(config.format.writer(&config.document, config.page_break)?, config, 0))
    }

    /// Starts a burst's next document. `rows_before` is as [`Band::rows_placed`] there.
    pub fn restart(&mut self, config: &DocumentConfig, rows_before: u64) -> Result<()> {
        let writer = match self.take_writer() {
            Some(writer) => Writer::Paged(writer),
            None => config.format.writer(&config.document, config.page_break)?,
        };
        *self = Self::with(writer, config, rows_before);
        Ok(())
    }

    /// A paged format's writer serves for the next document too, with all that it has measured.
    fn take_writer(&mut self) -> Option<Box<dyn PagedWriter>> {
        match std::mem::replace(&mut self.pages, Pages::None) {
            Pages::Paged(paginator) => Some(paginator.into_writer()),
            Pages::Labels(pager) => Some(pager.into_writer()),
            Pages::Endless(_) | Pages::None => None,
        }
    }

    fn with(writer: Writer, config: &DocumentConfig, rows_before: u64) -> Self {
        let division = config.document.page.division;
        let pages = match (writer, division) {
            (Writer::Paged(writer), PageDivision::Labels(sheet)) => {
                Pages::Labels(Box::new(LabelPager::new(writer, sheet)))
            }
            (Writer::Paged(writer), PageDivision::Columns(columns)) => {
                let filler = config.filler.clone();
                Pages::Paged(Box::new(Paginator::new(
                    writer,
                    config.carried_level,
                    filler,
                    columns,
                    rows_before,
                )))
            }
            (Writer::Flow(writer), _) => {
                let held = config.top_reads_page.then(Spool::default);
                Pages::Endless(EndlessPage {
                    writer,
                    shown: config.format.shown(),
                    facts: None,
                    held,
                    labels: division.is_labels().then(LabelBounds::default),
                })
            }
        };
        Self {
            resolver: Resolver::new(config.document.theme.clone(), config.format.shown()),
            pages,
        }
    }

    pub fn band_filter(&self) -> BandFilter {
        match self.pages {
            Pages::Paged(_) | Pages::Labels(_) => BandFilter::PrintedOnly,
            Pages::Endless(_) | Pages::None => BandFilter::All,
        }
    }

    pub fn pages(&self) -> u64 {
        match &self.pages {
            Pages::Paged(paginator) => paginator.pages().into(),
            Pages::Labels(pager) => pager.pages().into(),
            Pages::Endless(_) | Pages::None => 1,
        }
    }

    /// Called before any band, and again whenever more grids have been measured from `sample`.
    pub fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        self.resolver.prepare(sample, catalog);
        match &mut self.pages {
            Pages::Paged(paginator) => paginator.prepare(sample, catalog),
            Pages::Labels(pager) => pager.prepare(sample, catalog),
            Pages::Endless(page) => page.writer.prepare(sample, catalog),
            Pages::None => {}
        }
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        mut band: Box<Band>,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<()> {
        if band.has_blocks {
            self.attach(&mut band, context, out)?;
        }
        self.resolver.resolve(&mut band, &context.catalog);
        let at = &mut PageContext { sections, run: context, resolver: &mut self.resolver, out };
        match &mut self.pages {
            Pages::Paged(paginator) => paginator.push(band, at),
            Pages::Labels(pager) => pager.push(band, at),
            Pages::Endless(page) => page.push(band, at),
            Pages::None => Ok(()),
        }
    }

    /// Whether a plain row can be printed without being kept.
    #[inline(always)]
    pub fn takes_rows(&self) -> bool {
        match &self.pages {
            Pages::Paged(paginator) => paginator.takes_rows(),
            Pages::Labels(_) | Pages::None => false,
            Pages::Endless(page) => page.held.is_none() && page.labels.is_none(),
        }
    }

    /// As `push`, where it [`takes_rows`](Self::takes_rows). Another row has come before this one.
    #[inline(always)]
    pub fn push_row(
        &mut self,
        band: &mut Band,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.resolver.resolve(band, &context.catalog);
        match &mut self.pages {
            Pages::Paged(paginator) => {
                paginator.push_row(band, &context.catalog);
                if !paginator.has_full_page() {
                    return Ok(());
                }
                paginator.fill_pages(&mut PageContext {
                    sections,
                    run: context,
                    resolver: &mut self.resolver,
                    out,
                })
            }
            Pages::Endless(page) => page.writer.write_band(band, &context.catalog, out),
            Pages::Labels(_) | Pages::None => Ok(()),
        }
    }

    #[inline(always)]
    pub fn character_room(&self) -> Option<CharacterRoom> {
        let Pages::Paged(paginator) = &self.pages else { return None };
        paginator.character_room().filter(|_| !self.resolver.has_bars)
    }

    /// Where it has [room](Self::character_room).
    #[inline(always)]
    pub fn push_characters(
        &mut self,
        rows: &CharacterRows,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<()> {
        let Pages::Paged(paginator) = &mut self.pages else { return Ok(()) };
        let resolver = &mut self.resolver;
        paginator.push_characters(rows, &mut PageContext { sections, run: context, resolver, out })
    }

    #[inline(never)]
    fn attach(&mut self, band: &mut Band, context: &RunContext, out: &mut dyn Write) -> Result<()> {
        for attachment in band.attachments.drain(..) {
            let is_attached = match &mut self.pages {
                Pages::Paged(paginator) => paginator.writer().attach(&attachment, out)?,
                Pages::Labels(pager) => pager.writer().attach(&attachment, out)?,
                Pages::Endless(_) | Pages::None => false,
            };
            if !is_attached {
                context.warnings.add(
                    WarningKind::FormatLimit,
                    "only a PDF holds attached files, so they were left out",
                );
            }
        }
        band.nested.iter_mut().try_for_each(|nested| self.attach(nested, context, out))
    }

    /// `rows` is as [`Band::rows_placed`] at the document's end. The format's warnings go to the run.
    /// Returns what writes the rest of the file.
    pub fn finish(
        &mut self,
        rows: u64,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<WriteEnd> {
        let at = &mut PageContext { sections, run: context, resolver: &mut self.resolver, out };
        let Ending { warnings, write } = match &mut self.pages {
            Pages::Paged(paginator) => paginator.finish(rows, at),
            Pages::Labels(pager) => pager.finish(at),
            Pages::Endless(page) => page.finish(rows, at).map(Ending::with_warnings),
            Pages::None => Ok(Ending::with_warnings(Vec::new())),
        }?;
        for warning in warnings.into_iter().chain(self.resolver.warning()) {
            context.warnings.push(warning);
        }
        Ok(write)
    }
}

impl EndlessPage {
    #[inline]
    fn push(&mut self, mut band: Box<Band>, at: &mut PageContext<'_>) -> Result<()> {
        if self.labels.as_mut().is_some_and(|labels| labels.starts_label(&band))
            && (self.facts.is_some() || self.held.is_some())
        {
            band.lines.insert(0, StoredLine::new(LineKind::Gap(mm(4.0)), Default::default()));
            band.has_blocks = true;
        }
        if let Some(held) = &mut self.held {
            held.push_with(|encoder| band.put(encoder))?;
        } else {
            self.start(band.row, at)?;
            self.writer.write_band(&band, &at.run.catalog, at.out)?;
        }
        let placed = at.sections.place_rows(band.rows_placed);
        at.run.pool.put_back(band);
        placed
    }

    fn finish(&mut self, rows: u64, at: &mut PageContext<'_>) -> Result<Vec<Warning>> {
        at.sections.place_rows(rows)?;
        self.start(rows.min(1), at)?;
        let held = self.held.take().unwrap_or_default();
        let mut cursor = Cursor::new(0..held.end());
        while let Some(record) = cursor.next(&held)? {
            let band = Band::get(&mut Decoder(record))?;
            self.writer.write_band(&band, &at.run.catalog, at.out)?;
        }
        self.write_sections(&[Section::ReportFooter, Section::PageBottom], at)?;
        self.writer.finish(&at.run.catalog, at.out)
    }

    /// Writes the top sections, unless they have been written.
    #[inline]
    fn start(&mut self, row: u64, at: &mut PageContext<'_>) -> Result<()> {
        if self.facts.is_some() {
            return Ok(());
        }
        self.facts = Some(PageFacts { page: 1, report_page: 1, row, ..PageFacts::default() });
        self.write_sections(&pages::TOP, at)
    }

    fn write_sections(&mut self, wanted: &[Section], at: &mut PageContext<'_>) -> Result<()> {
        for section in wanted {
            let facts = self.facts.unwrap_or_default();
            let mut band = at.section(*section, facts)?;
            // A handler that fails for a page which does not exist has printed no number of it.
            if self.shown == Shown::Styles
                && !band.lines.is_empty()
                && let Ok(other) = at.sections.write(
                    *section,
                    PageFacts { page: 2, report_page: 2, ..facts },
                    at.run,
                )
            {
                remove_page_numbers(&mut band, &other, &at.run.catalog.locale.words);
                at.run.pool.put_back(other);
            }
            if !band.lines.is_empty() {
                self.writer.write_band(&band, &at.run.catalog, at.out)?;
            }
            at.run.pool.put_back(band);
        }
        Ok(())
    }
}

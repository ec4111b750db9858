//! One document: bands on pages, or on one endless page.

use super::output_stage::DocumentConfig;
use crate::{
    band::{Band, Catalog, RunContext, Section},
    error::Result,
    output::{FlowWriter, Writer},
    pages::{self, PageFacts, Paginator, Sections},
    spool::{Cursor, Decoder, Spool},
};
use std::io::Write;

pub(super) enum DocumentWriter {
    Paged(Box<Paginator>),
    Continuous(Continuous),
}

pub(super) struct Continuous {
    writer: Box<dyn FlowWriter>,
    /// `None` until the top sections have been written.
    facts: Option<PageFacts>,
    /// The bands, where the top sections cannot be written before the last row is known.
    held: Option<Spool>,
}

impl DocumentWriter {
    pub fn new(config: &DocumentConfig) -> Result<Self> {
        Ok(match config.format.writer(&config.document, config.page_break)? {
            Writer::Paged(writer) => Self::Paged(Box::new(Paginator::new(
                writer,
                config.carried_level,
                config.filler.clone(),
            ))),
            Writer::Flow(writer) => {
                let held = config.top_reads_page.then(Spool::default);
                Self::Continuous(Continuous { writer, facts: None, held })
            }
        })
    }

    pub fn pages(&self) -> u64 {
        match self {
            Self::Paged(paginator) => paginator.pages().into(),
            Self::Continuous(_) => 1,
        }
    }

    pub fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) -> Result<()> {
        match self {
            Self::Paged(paginator) => paginator.prepare(sample, catalog),
            Self::Continuous(endless) => endless.writer.prepare(sample, catalog),
        }
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        band: Box<Band>,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<()> {
        match self {
            Self::Paged(paginator) => paginator.push(band, sections, context, out),
            Self::Continuous(endless) => {
                if let Some(held) = &mut endless.held {
                    held.push_with(|encoder| band.encode(encoder))?;
                } else {
                    endless.start(band.row, sections, context, out)?;
                    endless.writer.write_band(&band, &context.catalog, out)?;
                }
                let placed = sections.place_rows(band.rows_placed);
                context.pool.put_back(band);
                placed
            }
        }
    }

    /// `rows` is as [`Band::rows_placed`] at the document's end. Returns the format's warnings.
    pub fn finish(
        &mut self,
        rows: u64,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<Vec<String>> {
        match self {
            Self::Paged(paginator) => paginator.finish(rows, sections, context, out),
            Self::Continuous(endless) => {
                sections.place_rows(rows)?;
                endless.start(rows.min(1), sections, context, out)?;
                endless.write_held(&context.catalog, out)?;
                endless.write_sections(
                    &[Section::ReportFooter, Section::PageBottom],
                    sections,
                    context,
                    out,
                )?;
                endless.writer.finish(&context.catalog, out)
            }
        }
    }
}

impl Continuous {
    #[inline]
    fn start(
        &mut self,
        row: u64,
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<()> {
        if self.facts.is_some() {
            return Ok(());
        }
        self.facts = Some(PageFacts { page: 1, report_page: 1, row, ..PageFacts::default() });
        self.write_sections(&pages::TOP, sections, context, out)
    }

    fn write_held(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        let held = self.held.take().unwrap_or_default();
        let (mut cursor, mut band) = (Cursor::new(0..held.end()), Band::default());
        while let Some(record) = cursor.next(&held)? {
            band.decode(&mut Decoder(record))?;
            self.writer.write_band(&band, catalog, out)?;
        }
        Ok(())
    }

    fn write_sections(
        &mut self,
        wanted: &[Section],
        sections: &mut dyn Sections,
        context: &mut RunContext,
        out: &mut dyn Write,
    ) -> Result<()> {
        for section in wanted {
            let band = sections.write(*section, self.facts.unwrap_or_default(), context)?;
            if !band.lines.is_empty() {
                self.writer.write_band(&band, &context.catalog, out)?;
            }
            context.pool.put_back(band);
        }
        Ok(())
    }
}

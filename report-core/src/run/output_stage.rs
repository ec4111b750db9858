//! From the context's bands to files: measuring the columns first, and bursting.

use super::{document::DocumentWriter, pipeline::BandSink};
use crate::{
    band::{Band, BandFilter, GridId, LineKind, Role, RunContext, with_nested},
    error::Result,
    layout::columns::{self, Coverage},
    output::{Format, OpenOutput, WriterConfig},
    pages::Sections,
    style::PageBreak,
};
use std::io::Write;

/// What each of a run's documents is made from.
pub(super) struct DocumentConfig {
    pub format: Format,
    pub document: WriterConfig,
    pub page_break: PageBreak,
    pub carried_level: Option<usize>,
    pub filler: Option<String>,
    pub top_reads_page: bool,
}

struct Burst {
    level: usize,
    /// The headers of the outer groups, which head each file too.
    outer: Vec<Box<Band>>,
    /// Every file is prepared with the same bands, so that all look alike.
    sample: Vec<Box<Band>>,
    is_inside: bool,
}

pub(super) struct OutputStage<W> {
    pub target: OpenOutput<W>,
    config: DocumentConfig,
    writer: DocumentWriter,
    burst: Option<Burst>,
    /// Bands that are held back until their columns have been measured.
    sample: Vec<Box<Band>>,
    finished_pages: u64,
}

impl<W: Write> OutputStage<W> {
    pub fn new(target: OpenOutput<W>, config: DocumentConfig, burst_level: usize) -> Result<Self> {
        let burst = || Burst {
            level: burst_level,
            outer: Vec::new(),
            sample: Vec::new(),
            is_inside: false,
        };
        Ok(Self {
            burst: target.is_burst().then(burst),
            writer: DocumentWriter::new(&config, 0)?,
            target,
            config,
            sample: Vec::new(),
            finished_pages: 0,
        })
    }

    pub fn band_filter(&self) -> BandFilter {
        self.writer.band_filter()
    }

    pub fn pages(&self) -> u64 {
        self.finished_pages
    }

    pub fn finish(&mut self, context: &mut RunContext, sections: &mut dyn Sections) -> Result<()> {
        self.print(context, sections)?;
        if !context.catalog.grid(GridId::MAIN).measured || !self.sample.is_empty() {
            self.measure(Coverage::Whole, context, sections)?;
        }
        match self.burst {
            Some(_) => Ok(()),
            None => self.finish_document(context.rows_placed, context, sections),
        }
    }

    fn measure(
        &mut self,
        coverage: Coverage,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        let sample = std::mem::take(&mut self.sample);
        columns::fix_widths(&mut context.catalog, &with_nested(&sample), coverage);
        match &mut self.burst {
            Some(burst) => {
                burst.sample.extend(sample.iter().cloned());
                if burst.is_inside {
                    self.writer.prepare(&with_nested(&sample), &context.catalog);
                }
            }
            None => self.writer.prepare(&with_nested(&sample), &context.catalog),
        }
        sample.into_iter().try_for_each(|band| self.route(band, context, sections))
    }

    #[inline(always)]
    fn route(
        &mut self,
        band: Box<Band>,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        match self.burst {
            None => self.writer.push(band, sections, context, &mut self.target),
            Some(_) => self.route_in_burst(band, context, sections),
        }
    }

    /// What lies outside the burst's groups, such as the grand total, belongs in no file.
    fn route_in_burst(
        &mut self,
        mut band: Box<Band>,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        let Some(burst) = &mut self.burst else { return Ok(()) };
        let level = if band.grid.is_main() { band.level } else { 0 };
        let (row, rows) = (band.row, band.rows_placed);
        if band.opens.is_some() && (1..=burst.level).contains(&level) {
            // These headers start a file, so no group above needs a gap from them.
            band.lines.retain(|line| line.kind != LineKind::Space);
        }
        if let Some(opening) = band.opens.filter(|_| level == burst.level) {
            burst.is_inside = true;
            self.target.start_burst_file(band.str(opening.label))?;
            self.writer = DocumentWriter::new(&self.config, rows)?;
            self.writer.prepare(&with_nested(&burst.sample), &context.catalog);
            sections.place_rows(rows)?;
            sections.start_document();
            for mut header in burst.outer.iter().cloned() {
                (header.row, header.rows_placed) = (row, rows);
                self.writer.push(header, sections, context, &mut self.target)?;
            }
        }
        if !burst.is_inside {
            match band.opens {
                // A header that was written anew for the next file replaces the last file's.
                Some(_) if (1..=burst.outer.len()).contains(&level) => {
                    burst.outer[level - 1] = band
                }
                Some(_) if level > 0 => burst.outer.push(band),
                _ if band.closes && level > 0 => drop(burst.outer.pop()),
                _ => {}
            }
            return Ok(());
        }
        burst.is_inside = !(band.closes && level == burst.level);
        self.writer.push(band, sections, context, &mut self.target)?;
        if burst.is_inside {
            return Ok(());
        }
        for level in (1..=burst.outer.len()).rev() {
            let mut close = context.pool.take(Role::SubTotal, GridId::MAIN, level);
            (close.closes, close.row, close.rows_placed) = (true, row, rows);
            self.writer.push(close, sections, context, &mut self.target)?;
        }
        self.finish_document(rows, context, sections)
    }

    fn finish_document(
        &mut self,
        rows: u64,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        self.writer.finish(rows, sections, context, &mut self.target)?;
        self.finished_pages += self.writer.pages();
        Ok(())
    }
}

impl<W: Write> BandSink for OutputStage<W> {
    fn print(&mut self, context: &mut RunContext, sections: &mut dyn Sections) -> Result<()> {
        while let Some(band) = context.queue.pop()? {
            let mut is_measured = context.catalog.grid(band.grid).measured;
            if band.has_blocks {
                band.with_nested(&mut |band| {
                    is_measured &= context.catalog.grid(band.grid).measured
                });
            }
            if self.sample.is_empty() && is_measured {
                self.route(band, context, sections)?;
                continue;
            }
            self.sample.push(band);
            if self.sample.len() >= columns::SAMPLE {
                self.measure(Coverage::Start, context, sections)?;
            }
        }
        Ok(())
    }
}

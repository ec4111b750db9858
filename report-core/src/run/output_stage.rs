//! From the context's bands to files: measuring the columns first, and bursting.
//!
//! A band whose columns have no widths yet is held in a sample, and so is every band after it, which
//! keeps their order. Once the sample is full or the run ends, the widths are fixed for good and the
//! bands go on: to the one document, or through the `burst` to their group's.

use super::{burst::Burst, document::DocumentWriter, pipeline::BandSink};
use crate::{
    band::{Band, BandFilter, CharacterRoom, CharacterRows, GridId, RunContext, with_nested},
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

pub(super) struct OutputStage<W> {
    pub target: OpenOutput<W>,
    pub config: DocumentConfig,
    pub writer: DocumentWriter,
    pub burst: Option<Burst>,
    /// Bands that are held back until their columns have been measured.
    sample: Vec<Box<Band>>,
    finished_pages: u64,
}

impl<W: Write> OutputStage<W> {
    pub fn new(target: OpenOutput<W>, config: DocumentConfig, burst_level: usize) -> Result<Self> {
        Ok(Self {
            burst: target.is_burst().then(|| Burst::new(burst_level)),
            writer: DocumentWriter::new(&config)?,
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

    pub fn finish_document(
        &mut self,
        rows: u64,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        let write_end = self.writer.finish(rows, sections, context, &mut self.target)?;
        self.finished_pages += self.writer.pages();
        self.target.end_document(write_end)
    }
}

impl<W: Write> BandSink for OutputStage<W> {
    fn character_room(&self) -> Option<CharacterRoom> {
        self.writer.character_room().filter(|_| self.sample.is_empty())
    }

    fn print_characters(
        &mut self,
        rows: &CharacterRows,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        self.writer.push_characters(rows, sections, context, &mut self.target)
    }

    fn print_row(
        &mut self,
        band: &mut Band,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        if self.sample.is_empty() && self.writer.takes_rows() {
            return self.writer.push_row(band, sections, context, &mut self.target);
        }
        let mut queued = context.pool.take(band.role, band.grid, band.level);
        std::mem::swap(band, &mut queued);
        context.submit(queued);
        context.take_error().and_then(|()| self.print(context, sections))
    }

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

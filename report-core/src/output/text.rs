//! Text output. Layout has made the rows of characters, and they are written as they are.

use super::{FlowWriter, write_failure};
use crate::{
    band::{Band, Catalog},
    error::Result,
    layout::{Decipoints, FixedPitch, Strips, Typesetter},
    pages::{Page, PagedWriter},
    style::PageBreak,
};
use std::io::{self, Read, Write};

const USUAL_LINES: usize = 60;

pub(crate) struct TextWriter {
    layout: FixedPitch,
    page_break: PageBreak,
    has_pages: bool,
    /// The strips of one band, on an endless page.
    endless: Strips,
}

impl TextWriter {
    pub fn new(page_end: Option<usize>, page_break: PageBreak) -> Self {
        let layout = FixedPitch::new(page_end.unwrap_or(USUAL_LINES));
        Self { layout, page_break, has_pages: false, endless: Strips::default() }
    }

    fn paint(&mut self, page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_pages, true) && self.page_break == PageBreak::FormFeed {
            out.write_all(b"\x0c")?;
        }
        let mut reached = Decipoints::ZERO;
        for region in page.regions {
            let rows = region.strips.joined();
            if rows.height > Decipoints::ZERO {
                blank_lines(region.top - reached, out)?;
                out.write_all(rows.text)?;
                reached = region.top + rows.height;
            }
        }
        if self.page_break == PageBreak::BlankLines {
            blank_lines(self.layout.heights().page - reached, out)?;
        }
        Ok(())
    }
}

fn blank_lines(height: Decipoints, out: &mut dyn Write) -> io::Result<()> {
    match u64::try_from(height / Decipoints::TEXT_LINE) {
        Ok(count @ 1..) => io::copy(&mut io::repeat(b'\n').take(count), out).map(drop),
        _ => Ok(()),
    }
}

impl PagedWriter for TextWriter {
    fn typesetter(&mut self) -> &mut dyn Typesetter {
        &mut self.layout
    }

    fn write_page(&mut self, page: &Page<'_>, out: &mut dyn Write) -> Result<()> {
        self.paint(page, out).map_err(write_failure)
    }

    fn finish(&mut self, _: &Catalog, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

impl FlowWriter for TextWriter {
    fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) {
        self.layout.prepare(sample, catalog);
    }

    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        self.endless.clear();
        self.layout.lay_out(band, catalog, &mut self.endless);
        out.write_all(&self.endless.text).map_err(write_failure)
    }

    fn finish(&mut self, _: &Catalog, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

//! Text output, in display columns.

mod columnar;
mod row;
mod simple;
mod wrapping;

use super::{FlowWriter, write_failure};
use crate::{
    band::{Band, Catalog, Grid, LineKind},
    error::Result,
    pages::{Height, Page, PagedWriter, Strips},
    style::PageBreak,
};
use columnar::Lanes;
use std::io::Write;

pub(crate) struct TextWriter {
    lines: Height,
    page_break: PageBreak,
    has_pages: bool,
    /// For each grid.
    lanes: Vec<Lanes>,
    /// A number or a date, formatted.
    shown: Vec<u8>,
    /// The strips of one band, on an endless page.
    endless: Strips,
}

impl TextWriter {
    pub fn new(page_end: Option<usize>, page_break: PageBreak) -> Self {
        let lines = page_end.unwrap_or(60) as Height;
        Self {
            lines,
            page_break,
            has_pages: false,
            lanes: Vec::new(),
            shown: Vec::new(),
            endless: Strips::default(),
        }
    }

    /// Tries the quickest way first. All three print the same.
    #[inline(always)]
    fn set(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        let lanes = self.lanes.get(band.grid.0 as usize);
        for line in &band.lines {
            let start = strips.bytes.len();
            let is_set = match lanes {
                Some(lanes) => {
                    lanes.set(band, line, catalog, &mut self.shown, &mut strips.bytes).is_some()
                }
                None => false,
            };
            if !is_set {
                strips.bytes.truncate(start);
                match line.kind {
                    LineKind::Image(_) if line.cells.is_empty() => continue,
                    LineKind::Rule | LineKind::Underline if line.cells.is_empty() => {
                        draw_rule(line.kind, catalog.grid(band.grid), &mut strips.bytes);
                    }
                    _ if simple::set(band, line, catalog, &mut self.shown, &mut strips.bytes) => {}
                    _ => {
                        strips.bytes.truncate(start);
                        wrapping::set(band, line, catalog, strips);
                        continue;
                    }
                }
            }
            strips.end_strip(1);
        }
    }
}

fn draw_rule(kind: LineKind, grid: &Grid, bytes: &mut Vec<u8>) {
    let start = bytes.len();
    if kind == LineKind::Rule {
        bytes.resize(start + grid.width, b'-');
    } else {
        // The first dashes reach back over the groups' headers.
        for (number, column) in grid.columns.iter().enumerate() {
            if number > 0 {
                bytes.resize(start + column.start, b' ');
            }
            bytes.resize(start + column.start + column.width, b'-');
        }
    }
    bytes.push(b'\n');
}

impl PagedWriter for TextWriter {
    fn prepare(&mut self, _: &[Box<Band>], catalog: &Catalog) -> Result<()> {
        self.lanes = catalog.grids.iter().map(Lanes::of).collect();
        Ok(())
    }

    fn page_height(&self) -> Height {
        self.lines
    }

    fn line_height(&self) -> Height {
        1
    }

    fn typeset(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) -> Result<()> {
        self.set(band, catalog, strips);
        Ok(())
    }

    fn write_page(&mut self, page: &Page<'_>, _: &Catalog, out: &mut dyn Write) -> Result<()> {
        let feeds =
            std::mem::replace(&mut self.has_pages, true) && self.page_break == PageBreak::FormFeed;
        let is_padded = self.page_break == PageBreak::BlankLines || page.bottom.height() > 0;
        self.shown.clear();
        self.shown.resize(if is_padded { page.gap as usize } else { 0 }, b'\n');
        let feed: &[u8] = if feeds { b"\x0c" } else { b"" };
        [
            feed,
            page.top.bytes(),
            page.body.bytes(),
            page.filler.bytes(),
            &self.shown,
            page.bottom.bytes(),
        ]
        .into_iter()
        .try_for_each(|bytes| out.write_all(bytes))
        .map_err(write_failure)
    }

    fn finish(&mut self, _: &Catalog, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

impl FlowWriter for TextWriter {
    fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) -> Result<()> {
        PagedWriter::prepare(self, sample, catalog)
    }

    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        let mut strips = std::mem::take(&mut self.endless);
        strips.clear();
        self.set(band, catalog, &mut strips);
        self.endless = strips;
        out.write_all(&self.endless.bytes).map_err(write_failure)
    }

    fn finish(&mut self, _: &Catalog, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

//! Text output. Layout has made the rows of characters, and they are written as they are.

use super::{FlowWriter, write_failure};
use crate::{
    band::{Band, Catalog},
    error::Result,
    layout::{Canvas, Decipoints, FixedPitch, Item, Length, Strips, Typesetter},
    pages::{Ending, Page, PagedWriter, Region},
    style::{PageBreak, PageSetup},
    warnings::Warning,
};
use std::io::{self, Read, Write};

pub(crate) struct TextWriter {
    layout: FixedPitch,
    page_break: PageBreak,
    has_pages: bool,
    /// The strips of one band, on an endless page.
    endless: Strips,
}

impl TextWriter {
    pub fn new(setup: &PageSetup, page_break: PageBreak) -> Self {
        Self {
            layout: FixedPitch::new(setup, page_break),
            page_break,
            has_pages: false,
            endless: Strips::default(),
        }
    }

    fn paint(&mut self, page: &Page<'_>, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_pages, true) && self.page_break == PageBreak::FormFeed {
            out.write_all(b"\x0c")?;
        }
        let is_plain = |region: &Region<'_>| {
            let mut items = region.strips.joined().items.iter();
            region.left == Length::ZERO
                && !(self.layout.has_blocks && items.any(|item| matches!(item, Item::Group { .. })))
        };
        let reached = if page.regions.iter().all(is_plain) {
            paint_in_order(page, out)
        } else {
            paint_on_canvas(page, out)
        }?;
        match self.layout.measures().foot {
            Some(foot) if self.page_break == PageBreak::BlankLines => {
                blank_lines(foot - reached, out)
            }
            _ => Ok(()),
        }
    }
}

/// For regions that lie one below another. Returns the height that was written.
fn paint_in_order(page: &Page<'_>, out: &mut dyn Write) -> io::Result<Decipoints> {
    let mut reached = Decipoints::ZERO;
    for region in page.regions {
        let rows = region.strips.joined();
        if rows.height > Decipoints::ZERO {
            blank_lines(region.top - reached, out)?;
            out.write_all(rows.text)?;
            reached = region.top + rows.height;
        }
    }
    Ok(reached)
}

fn paint_on_canvas(page: &Page<'_>, out: &mut dyn Write) -> io::Result<Decipoints> {
    let mut canvas = Canvas::default();
    page.regions
        .iter()
        .for_each(|region| canvas.put_strip(region.left, region.top, region.strips.joined()));
    canvas.rows().try_fold(Decipoints::ZERO, |reached, row| {
        writeln!(out, "{row}").map(|()| reached + Decipoints::TEXT_LINE)
    })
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

    fn write_page(&mut self, page: &Page<'_>, _: &Catalog, out: &mut dyn Write) -> Result<()> {
        self.paint(page, out).map_err(write_failure)
    }

    fn end_document(&mut self, _: &Catalog) -> Result<Ending> {
        self.has_pages = false;
        Ok(Ending::with_warnings(Vec::from_iter(self.layout.warning())))
    }
}

impl FlowWriter for TextWriter {
    fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        self.layout.prepare(sample, catalog);
    }

    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        self.endless.clear();
        self.layout.lay_out(band, catalog, &mut self.endless);
        out.write_all(&self.endless.text).map_err(write_failure)
    }

    fn finish(&mut self, _: &Catalog, _: &mut dyn Write) -> Result<Vec<Warning>> {
        Ok(Vec::from_iter(self.layout.warning()))
    }
}

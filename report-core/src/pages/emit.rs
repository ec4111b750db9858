//! Handing finished pages to the format.
//!
//! A page whose sections print a page count cannot be written until that is known, so it waits in a
//! spool. Every page after it waits too, which keeps them in order.

use super::{
    Bookmark, Page, PagedWriter, Region,
    count::{self, Counts},
    sections::{SectionLayout, SectionStack},
};
use crate::{
    band::{Band, Catalog, Counted},
    error::Result,
    layout::{Decipoints, PageHeights, StripRange, Strips, Typesetter},
    spool::{Cursor, Decoder, Encoder, Spool, Spooled, damaged, spooled_structs},
};
use std::io::Write;

pub(super) struct PageEmitter {
    pub writer: Box<dyn PagedWriter>,
    pub heights: PageHeights,
    /// One filler line, or nothing.
    pub filler: Strips,
    held: Spool,
    /// The last to be known of the counts that the held pages wait for.
    awaits: Option<Counted>,
    /// The lengths of the series that have ended since the first held page.
    series: Vec<u32>,
}

spooled_structs! {
    Bookmark { level, label, top }
}

impl PageEmitter {
    pub fn new(writer: Box<dyn PagedWriter>) -> Self {
        let (heights, filler, held, series) = Default::default();
        Self { writer, heights, filler, held, awaits: None, series }
    }

    #[inline(always)]
    pub fn typesetter(&mut self) -> &mut dyn Typesetter {
        self.writer.typesetter()
    }

    pub fn add_page(
        &mut self,
        sections: &SectionLayout,
        body: StripRange<'_>,
        bookmarks: &Vec<Bookmark>,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.awaits = self.awaits.max(sections.awaits);
        if self.awaits.is_none() {
            return self.write(
                [sections.top.strips.all(), body, sections.bottom.strips.all()],
                bookmarks,
                out,
            );
        }
        self.held.push_with(|encoder| {
            encoder.size(self.series.len());
            encode_stack(&sections.top, encoder);
            body.encode(encoder);
            encode_stack(&sections.bottom, encoder);
            bookmarks.put(encoder);
        })
    }

    /// The page numbers are about to restart.
    pub fn end_series(&mut self, pages: u32, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        match self.awaits {
            None => {}
            Some(Counted::Document) => self.series.push(pages),
            Some(Counted::Series) => {
                self.release(Counts { series: pages, document: 0 }, catalog, out)?
            }
        }
        Ok(())
    }

    /// Writes the held pages. `last` has the length of the series that was still open.
    pub fn release(&mut self, last: Counts, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        let (held, series) = (std::mem::take(&mut self.held), std::mem::take(&mut self.series));
        self.awaits = None;
        let mut cursor = Cursor::new(0..held.end());
        while let Some(record) = cursor.next(&held)? {
            let decoder = &mut Decoder(record);
            let series = series.get(decoder.size::<usize>()?).copied().unwrap_or(last.series);
            let counts = Counts { series, ..last };
            let top = self.decode_stack(decoder, counts, catalog)?;
            let body = Strips::decode(decoder)?;
            let bottom = self.decode_stack(decoder, counts, catalog)?;
            self.write([top.all(), body.all(), bottom.all()], &Vec::get(decoder)?, out)?;
        }
        Ok(())
    }

    fn decode_stack(
        &mut self,
        decoder: &mut Decoder<'_>,
        counts: Counts,
        catalog: &Catalog,
    ) -> Result<Strips> {
        let mut strips = Strips::decode(decoder)?;
        for _ in 0..decoder.number()? {
            let range = decoder.size()?..decoder.size()?;
            if range.start > range.end || range.end > strips.len() {
                return Err(damaged());
            }
            let (band, mut finished) = (Band::get(decoder)?, Strips::default());
            self.typesetter().lay_out(&count::filled_in(&band, counts), catalog, &mut finished);
            strips.replace(range, finished.all());
        }
        Ok(strips)
    }

    fn write(
        &mut self,
        [top, body, bottom]: [StripRange<'_>; 3],
        bookmarks: &[Bookmark],
        out: &mut dyn Write,
    ) -> Result<()> {
        let below_body = top.height() + body.height();
        let mut filler = Strips::default();
        if self.filler.len() > 0 {
            let empty = self.heights.page - below_body - bottom.height();
            (0..empty / self.filler.all().height()).for_each(|_| filler.extend(self.filler.all()));
        }
        let regions = [
            Region { top: Decipoints::ZERO, strips: top },
            Region { top: top.height(), strips: body },
            Region { top: below_body, strips: filler.all() },
            Region { top: self.heights.foot - bottom.height(), strips: bottom },
        ];
        self.writer.write_page(&Page { regions: &regions, bookmarks }, out)
    }
}

/// The unfinished sections go last first, so that replacing one does not move the others.
fn encode_stack(stack: &SectionStack, encoder: &mut Encoder<'_>) {
    stack.strips.all().encode(encoder);
    encoder.size(stack.unfinished.len());
    for (strips, band) in stack.unfinished.iter().rev() {
        encoder.size(strips.start);
        encoder.size(strips.end);
        band.put(encoder);
    }
}

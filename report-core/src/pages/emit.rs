//! Handing finished pages to the format, and holding back those that wait for a page count.

use super::{
    Bookmark, Page, PagedWriter, StripRange, Strips,
    count::{self, Counted, Counts},
    sections::{SectionLayout, SectionStack},
};
use crate::{
    band::{Band, Catalog},
    error::Result,
    spool::{Cursor, Decoder, Encoder, Spool, damaged},
};
use std::io::Write;

pub(super) struct PageEmitter {
    pub writer: Box<dyn PagedWriter>,
    /// One filler line, or nothing.
    pub filler: Strips,
    /// Once one page waits, all after it wait too, so that they stay in order.
    held: Spool,
    awaits: Option<Counted>,
    /// The lengths of the series that have ended since the first held page.
    series: Vec<u32>,
}

impl PageEmitter {
    pub fn new(writer: Box<dyn PagedWriter>) -> Self {
        let (filler, held, series) = Default::default();
        Self { writer, filler, held, awaits: None, series }
    }

    pub fn add_page(
        &mut self,
        frame: &SectionLayout,
        body: StripRange<'_>,
        bookmarks: &[Bookmark],
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.awaits = self.awaits.max(frame.awaits);
        if self.awaits.is_none() {
            let parts = [frame.top.strips.all(), body, frame.bottom.strips.all()];
            return self.write(parts, bookmarks, catalog, out);
        }
        self.held.push_with(|encoder| {
            encoder.size(self.series.len());
            encode_margin(&frame.top, encoder);
            encode_strips(&body, encoder);
            encode_margin(&frame.bottom, encoder);
            encoder.size(bookmarks.len());
            for Bookmark { level, label, offset } in bookmarks {
                encoder.size(*level);
                encoder.bytes(label.as_bytes());
                encoder.number(*offset);
            }
        })
    }

    /// The page numbers are about to restart.
    pub fn end_series(&mut self, pages: u32, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        match self.awaits {
            None => Ok(()),
            Some(Counted::Document) => {
                self.series.push(pages);
                Ok(())
            }
            Some(_) => self.release(Counts { series: pages, document: 0 }, catalog, out),
        }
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
            let top = self.decode_margin(decoder, counts, catalog)?;
            let body = decode_strips(decoder)?;
            let bottom = self.decode_margin(decoder, counts, catalog)?;
            let mut bookmarks = Vec::new();
            for _ in 0..decoder.number()? {
                let (level, label) = (decoder.size()?, decoder.text()?.into());
                bookmarks.push(Bookmark { level, label, offset: decoder.number()? });
            }
            self.write([top.all(), body.all(), bottom.all()], &bookmarks, catalog, out)?;
        }
        Ok(())
    }

    fn decode_margin(
        &mut self,
        decoder: &mut Decoder<'_>,
        counts: Counts,
        catalog: &Catalog,
    ) -> Result<Strips> {
        let mut strips = decode_strips(decoder)?;
        for _ in 0..decoder.number()? {
            let range = decoder.size()?..decoder.size()?;
            if range.start > range.end || range.end > strips.len() {
                return Err(damaged());
            }
            let (mut band, mut finished) = (Band::default(), Strips::default());
            band.decode(decoder)?;
            self.writer.typeset(&count::filled_in(&band, counts), catalog, &mut finished)?;
            strips.replace(range, &finished.all());
        }
        Ok(strips)
    }

    fn write(
        &mut self,
        [top, body, bottom]: [StripRange<'_>; 3],
        bookmarks: &[Bookmark],
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        let used = top.height() + body.height() + bottom.height();
        let empty = self.writer.page_height().saturating_sub(used);
        let mut filler = Strips::default();
        for _ in 0..empty.checked_div(self.filler.all().height()).unwrap_or(0) {
            filler.extend(&self.filler.all());
        }
        let (filler, gap) = (filler.all(), empty - filler.all().height());
        self.writer.write_page(&Page { top, body, filler, gap, bottom, bookmarks }, catalog, out)
    }
}

/// The unfinished sections go last first, so that replacing one does not move the others.
fn encode_margin(margin: &SectionStack, encoder: &mut Encoder<'_>) {
    encode_strips(&margin.strips.all(), encoder);
    encoder.size(margin.unfinished.len());
    for (strips, band) in margin.unfinished.iter().rev() {
        encoder.size(strips.start);
        encoder.size(strips.end);
        band.encode(encoder);
    }
}

/// A height of zero, which no strip has, ends the list.
fn encode_strips(strips: &StripRange<'_>, encoder: &mut Encoder<'_>) {
    for (bytes, height) in strips.iter() {
        encoder.number(height);
        encoder.bytes(bytes);
    }
    encoder.number(0);
}

fn decode_strips(decoder: &mut Decoder<'_>) -> Result<Strips> {
    let mut strips = Strips::default();
    while let height @ 1.. = decoder.number()? {
        strips.bytes.extend_from_slice(decoder.bytes()?);
        strips.end_strip(height);
    }
    Ok(strips)
}

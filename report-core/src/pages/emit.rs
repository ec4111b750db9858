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
    layout::{Decipoints, Layers, PageMeasures, StripRange, Strips, Typesetter},
    spool::{Cursor, Decoder, Encoder, Spool, Spooled, damaged, spooled_structs},
};
use std::io::Write;

pub(super) struct PageEmitter {
    pub writer: Box<dyn PagedWriter>,
    pub measures: PageMeasures,
    pub layers: Layers,
    /// One filler line, or nothing.
    pub filler: Strips,
    held: Spool,
    /// The last to be known of the counts that the held pages wait for.
    awaits: Option<Counted>,
    /// The lengths of the series that have ended since the first held page.
    series: Vec<u32>,
}

/// What stands between a page's sections.
#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    /// The page columns before the last, each with its headers.
    pub full_columns: &'a [Strips],
    /// The last column, or the only one.
    pub strips: StripRange<'a>,
    pub parts: BodyParts,
}

/// Counts of strips.
#[derive(Clone, Copy)]
pub(super) struct BodyParts {
    /// Those of the last column that are not pinned to the foot.
    pub flowing: usize,
    /// Those of the bottom sections that stand under the last column.
    pub column_totals: usize,
}

spooled_structs! {
    Bookmark { level, label, top }
    BodyParts { flowing, column_totals }
}

impl PageEmitter {
    pub fn new(writer: Box<dyn PagedWriter>) -> Self {
        let (measures, layers, filler, held, series) = Default::default();
        Self { writer, measures, layers, filler, held, awaits: None, series }
    }

    #[inline(always)]
    pub fn typesetter(&mut self) -> &mut dyn Typesetter {
        self.writer.typesetter()
    }

    pub fn add_page(
        &mut self,
        sections: &SectionLayout,
        body: Body<'_>,
        bookmarks: &Vec<Bookmark>,
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.awaits = self.awaits.max(sections.awaits);
        if self.awaits.is_none() {
            return self.write(
                [sections.top.strips.all(), sections.bottom.strips.all()],
                body,
                bookmarks,
                catalog,
                out,
            );
        }
        self.held.push_with(|encoder| {
            encoder.size(self.series.len());
            encode_stack(&sections.top, encoder);
            encoder.size(body.full_columns.len());
            body.full_columns.iter().for_each(|column| column.all().encode(encoder));
            body.strips.encode(encoder);
            body.parts.put(encoder);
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
            let full_columns: Vec<_> =
                (0..decoder.number()?).map(|_| Strips::decode(decoder)).collect::<Result<_>>()?;
            let (strips, parts) = (Strips::decode(decoder)?, BodyParts::get(decoder)?);
            let body = Body { full_columns: &full_columns, strips: strips.all(), parts };
            let bottom = self.decode_stack(decoder, counts, catalog)?;
            self.write([top.all(), bottom.all()], body, &Vec::get(decoder)?, catalog, out)?;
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
        [top, bottom]: [StripRange<'_>; 2],
        body: Body<'_>,
        bookmarks: &[Bookmark],
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        let PageMeasures { page, foot, column_pitch, .. } = self.measures;
        let ((flowing, pinned), (totals, rest)) =
            (body.strips.split_at(body.parts.flowing), bottom.split_at(body.parts.column_totals));
        let (below_body, at_foot) =
            (top.height() + flowing.height(), pinned.height() + bottom.height());
        let mut filler = Strips::default();
        if self.filler.len() > 0 && foot.is_some() {
            (0..(page - below_body - at_foot) / self.filler.all().height())
                .for_each(|_| filler.extend(self.filler.all()));
        }
        let (foot, left) =
            (foot.unwrap_or(below_body + at_foot), column_pitch * body.full_columns.len() as i64);
        let start = [
            Region::at(Decipoints::ZERO, self.layers.under.all()),
            Region::at(Decipoints::ZERO, top),
        ];
        let full_columns = (0..).zip(body.full_columns).map(|(number, column)| Region {
            left: column_pitch * number,
            top: top.height(),
            strips: column.all(),
        });
        let end = [
            Region { left, top: top.height(), strips: flowing },
            Region { left, top: below_body, strips: filler.all() },
            Region { left, top: foot - at_foot, strips: pinned },
            Region { left, top: foot - bottom.height(), strips: totals },
            Region::at(foot - rest.height(), rest),
            Region::at(Decipoints::ZERO, self.layers.over.all()),
        ];
        let regions: Vec<_> = start.into_iter().chain(full_columns).chain(end).collect();
        self.writer.write_page(&Page { regions: &regions, bookmarks }, catalog, out)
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

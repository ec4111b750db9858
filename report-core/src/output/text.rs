//! Text output, in display columns.

use super::{FlowWriter, write_failure};
use crate::{
    band::{Band, Catalog, Cell, Content, Grid, LineData, LineKind, Place, text},
    error::Result,
    look::Align,
    pages::{Height, Page, PagedWriter, Slugs},
    report::PageBreak,
};
use std::{borrow::Cow, io::Write};

/// A label with less room than this gets a line of its own instead of wrapping.
const NARROWEST_LABEL: usize = 6;

pub(crate) struct TextWriter {
    lines: Height,
    page_break: PageBreak,
    has_pages: bool,
    /// A number or a date, formatted.
    shown: Vec<u8>,
    /// The slugs of one band, on an endless page.
    endless: Slugs,
}

/// Where a cell goes on its line.
#[derive(Clone, Copy)]
struct Slot {
    start: usize,
    width: usize,
    align: Align,
}

/// Builds one printed line at the end of `bytes`.
struct Row<'a> {
    bytes: &'a mut Vec<u8>,
    start: usize,
    column: usize,
}

impl<'a> Row<'a> {
    #[inline]
    fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { start: bytes.len(), bytes, column: 0 }
    }

    /// Text that is wider than its slot grows away from its alignment, and then pushes whatever
    /// follows to the right. Returns whether it is where it was meant to be.
    #[inline(always)]
    fn put(&mut self, text: &[u8], width: usize, slot: Slot, gap: usize) -> bool {
        let wanted = match slot.align {
            Align::Left => slot.start,
            Align::Center => slot.start + slot.width.saturating_sub(width) / 2,
            Align::Right => (slot.start + slot.width).saturating_sub(width),
        };
        let earliest = if self.column == 0 { 0 } else { self.column + gap };
        let at = wanted.max(earliest);
        self.bytes.resize(self.bytes.len() + at - self.column, b' ');
        self.bytes.extend_from_slice(text);
        self.column = at + width;
        at == wanted
    }

    #[inline]
    fn end(self) {
        while self.bytes.len() > self.start && self.bytes.last() == Some(&b' ') {
            self.bytes.pop();
        }
        self.bytes.push(b'\n');
    }
}

/// The least blanks before a cell. A picture's pieces may touch, as drawn.
#[inline]
fn gap_before(cell: &Cell, width: usize, slot: Slot) -> usize {
    match cell.place {
        Place::Window { .. } if width <= slot.width => 0,
        Place::Center | Place::Right => Grid::GAP,
        _ => 1,
    }
}

#[inline]
fn slot_of(
    grid: &Grid,
    band: &Band,
    line: &LineData,
    cell: &Cell,
    next: Option<&Cell>,
) -> (Slot, Option<usize>) {
    let extent = grid.extent(band, line, cell, next);
    let rest = grid.width.saturating_sub(extent.start);
    let slot =
        Slot { start: extent.start, width: extent.width.unwrap_or(rest), align: extent.align };
    (slot, extent.width.or(grid.wraps.then_some(rest)))
}

impl TextWriter {
    pub fn new(page_end: Option<usize>, page_break: PageBreak) -> Self {
        let lines = page_end.unwrap_or(60) as Height;
        Self { lines, page_break, has_pages: false, shown: Vec::new(), endless: Slugs::default() }
    }

    /// Sets a line none of whose text needs mending or wrapping. `false` if some does.
    #[inline]
    fn set_simply(
        &mut self,
        band: &Band,
        line: &LineData,
        catalog: &Catalog,
        bytes: &mut Vec<u8>,
    ) -> bool {
        let grid = catalog.grid(band.grid);
        let is_plain = text::is_plain(band.text.as_bytes());
        let cells = band.cells(line);
        let mut row = Row::new(bytes);
        for (number, cell) in cells.iter().enumerate() {
            let (slot, limit) = slot_of(grid, band, line, cell, cells.get(number + 1));
            let (shown, width) = match cell.content {
                _ if cell.repeated => continue,
                Content::Null => continue,
                Content::Text(span) if span.is_empty() => continue,
                Content::Text(span) => {
                    let shown = band.str(span);
                    let width = match is_plain {
                        true => Some(shown.len()),
                        false => matches!(text::printable(shown), Cow::Borrowed(_))
                            .then(|| text::columns(shown)),
                    };
                    match width.filter(|width| limit.is_none_or(|limit| *width <= limit)) {
                        Some(width) => (shown.as_bytes(), width),
                        None => return false,
                    }
                }
                Content::Bool(_) => return false,
                content => {
                    self.shown.clear();
                    let mask = band.mask(line, cell, catalog);
                    band.value(content).format_into(mask, &catalog.locale, &mut self.shown);
                    if !text::is_plain(&self.shown) {
                        return false;
                    }
                    (&self.shown[..], self.shown.len())
                }
            };
            if !row.put(shown, width, slot, gap_before(cell, width, slot)) && grid.wraps {
                return false;
            }
        }
        row.end();
        true
    }

    fn set_wrapping(band: &Band, line: &LineData, catalog: &Catalog, slugs: &mut Slugs) {
        let grid = catalog.grid(band.grid);
        let cells = band.cells(line);
        // From the right, since free text has the room that the cells after it leave.
        let mut blocks: Vec<(&Cell, Slot, Vec<String>)> = Vec::new();
        let mut taken_from = None;
        let mut label_above = Vec::new();
        for (number, cell) in cells.iter().enumerate().rev().filter(|(_, cell)| !cell.repeated) {
            let shown =
                band.value(cell.content).format(band.mask(line, cell, catalog), &catalog.locale);
            let shown = text::printable(&shown);
            let (slot, mut limit) = slot_of(grid, band, line, cell, cells.get(number + 1));
            let column = match cell.place {
                Place::Columns { first, .. } => grid.columns.get(usize::from(first)),
                _ => None,
            };
            if cell.place == Place::Left && limit.is_some() {
                let free = taken_from.map(|taken: usize| taken.saturating_sub(slot.start + 1));
                let is_spanning =
                    matches!(cells.get(1).map(|next| next.place), Some(Place::Columns { .. }));
                let fits_free = free.is_some_and(|free| text::columns(&shown) <= free);
                limit = if fits_free || !is_spanning { free.or(limit) } else { limit };
            }
            let limit = limit.unwrap_or(usize::MAX / 2);
            let owned = |lines: Vec<&str>| lines.into_iter().map(String::from).collect::<Vec<_>>();
            let lines = match cell.content {
                Content::Text(_) | Content::Bool(_) => {
                    if cell.place == Place::Left
                        && limit < NARROWEST_LABEL
                        && text::columns(&shown) > limit
                    {
                        let lines = text::wrap(
                            &shown,
                            if grid.wraps { grid.width } else { usize::MAX / 2 },
                            text::columns,
                        );
                        label_above = owned(lines).into_iter().map(|text| (slot, text)).collect();
                        continue;
                    } else if column.is_some_and(|column| column.declared.clip)
                        && line.kind != LineKind::Captions
                    {
                        vec![text::clip(&shown, limit, text::columns)]
                    } else {
                        owned(text::wrap(shown.trim_end_matches('\n'), limit, text::columns))
                    }
                }
                _ => vec![shown.replace('\n', " ")],
            };
            if let Some(widest @ 1..) = lines.iter().map(|line| text::columns(line)).max() {
                taken_from = Some(match slot.align {
                    Align::Left => slot.start,
                    Align::Center => slot.start + slot.width.saturating_sub(widest) / 2,
                    Align::Right => (slot.start + slot.width).saturating_sub(widest),
                });
            }
            blocks.push((cell, slot, lines));
        }
        for (slot, text) in label_above {
            let mut row = Row::new(&mut slugs.bytes);
            row.put(text.as_bytes(), 0, slot, 0);
            row.end();
            slugs.end_slug(1);
        }
        for number in 0..blocks.iter().map(|block| block.2.len()).max().unwrap_or(1) {
            let mut row = Row::new(&mut slugs.bytes);
            for (cell, slot, lines) in blocks.iter().rev() {
                if let Some(text) = lines.get(number).filter(|text| !text.is_empty()) {
                    let width = text::columns(text);
                    row.put(text.as_bytes(), width, *slot, gap_before(cell, width, *slot));
                }
            }
            row.end();
            slugs.end_slug(1);
        }
    }

    #[inline]
    fn set(&mut self, band: &Band, catalog: &Catalog, slugs: &mut Slugs) {
        for line in &band.lines {
            let start = slugs.bytes.len();
            match line.kind {
                LineKind::Image(_) if line.cells.is_empty() => continue,
                LineKind::Rule | LineKind::Underline if line.cells.is_empty() => {
                    draw_rule(line.kind, catalog.grid(band.grid), &mut slugs.bytes);
                }
                _ if self.set_simply(band, line, catalog, &mut slugs.bytes) => {}
                _ => {
                    slugs.bytes.truncate(start);
                    Self::set_wrapping(band, line, catalog, slugs);
                    continue;
                }
            }
            slugs.end_slug(1);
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
    fn prepare(&mut self, _: &[Box<Band>], _: &Catalog) -> Result<()> {
        Ok(())
    }

    fn page_height(&self) -> Height {
        self.lines
    }

    fn line_height(&self) -> Height {
        1
    }

    fn typeset(&mut self, band: &Band, catalog: &Catalog, slugs: &mut Slugs) -> Result<()> {
        self.set(band, catalog, slugs);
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
    fn prepare(&mut self, _: &[Box<Band>], _: &Catalog) -> Result<()> {
        Ok(())
    }

    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        let mut slugs = std::mem::take(&mut self.endless);
        slugs.clear();
        self.set(band, catalog, &mut slugs);
        self.endless = slugs;
        out.write_all(&self.endless.bytes).map_err(write_failure)
    }

    fn finish(&mut self, _: &Catalog, _: &mut dyn Write) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

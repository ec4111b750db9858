//! Setting a line of ASCII values that each fit their column, which is most lines of most reports.

use super::row::end_line;
use crate::{
    band::{Band, Catalog, Content, Grid, LineKind, Place, Range32, StoredLine},
    style::Align,
    text,
    value::{Mask, iso_date, write_number},
};
use std::ops::Range;

/// One grid's columns, with all that a cell needs at hand.
pub(super) struct Lanes {
    ordinary: Vec<Lane>,
    totals: Vec<Lane>,
    width: usize,
}

struct Lane {
    room: Range<usize>,
    align: Align,
    mask: Option<Mask>,
}

impl Lanes {
    pub fn of(grid: &Grid) -> Self {
        let lanes = |kind| {
            let columns = grid.columns.iter().map(|column| Lane {
                room: column.start..column.start + column.width,
                align: column.align,
                mask: column.mask(kind).cloned(),
            });
            columns.collect()
        };
        let width = grid.columns.last().map_or(0, |last| last.start + last.width);
        Self { ordinary: lanes(LineKind::Detail), totals: lanes(LineKind::Totals), width }
    }

    /// `None` if the line needs more, after perhaps appending a part of it.
    #[inline(always)]
    pub fn set(
        &self,
        band: &Band,
        line: &StoredLine,
        catalog: &Catalog,
        scratch: &mut Vec<u8>,
        bytes: &mut Vec<u8>,
    ) -> Option<()> {
        let mut cells = band.cells(line);
        let Place::Columns { .. } = cells.last()?.place else { return None };
        let lanes = if line.kind == LineKind::Totals { &self.totals } else { &self.ordinary };
        let start = bytes.len();
        bytes.resize(start + self.width, b' ');
        let row = &mut bytes[start..];

        if let [label, next, ..] = cells
            && label.place == Place::Left
        {
            let Content::Text(span) = label.content else { return None };
            let extent = catalog.grid(band.grid).extent(band, line, label, Some(next));
            let room = row.get_mut(extent.start..extent.start + extent.width?)?;
            copy(plain(band, span)?, room, Align::Left)?;
            cells = &cells[1..];
        }
        for cell in cells {
            let (Place::Columns { first, last }, None, false) =
                (cell.place, cell.extra, cell.repeated)
            else {
                return None;
            };
            let lane = lanes.get(usize::from(first)).filter(|_| first == last)?;
            let room = row.get_mut(lane.room.clone())?;
            if let Content::Number(number) = cell.content
                && lane.align == Align::Right
            {
                if write_number(number, lane.mask.as_ref(), &catalog.locale, room).is_some() {
                    continue;
                }
                room.fill(b' ');
            } else if let Content::Text(span) = cell.content {
                copy(plain(band, span)?, room, lane.align)?;
                continue;
            } else if let Content::Date(date) = cell.content
                && lane.mask.is_none()
                && date.year() >= 0
            {
                copy(&iso_date(date), room, lane.align)?;
                continue;
            }
            scratch.clear();
            band.value(cell.content).format_into(lane.mask.as_ref(), &catalog.locale, scratch);
            copy(Some(&scratch[..]).filter(|shown| text::is_plain(shown))?, room, lane.align)?;
        }
        end_line(bytes, start);
        Some(())
    }
}

#[inline(always)]
fn plain(band: &Band, span: Range32) -> Option<&[u8]> {
    band.text.as_bytes().get(span.range()).filter(|text| text::is_plain(text))
}

#[inline(always)]
fn copy(text: &[u8], room: &mut [u8], align: Align) -> Option<()> {
    let spare = room.len().checked_sub(text.len())?;
    let start = match align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    };
    room[start..start + text.len()].copy_from_slice(text);
    Some(())
}

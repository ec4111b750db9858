//! A line of ASCII values that each fit their column, which is most lines of most reports.
//!
//! The row starts as blanks, and each value is written into its place.

use super::{NeedsSlowPath, row::CharacterBox};
use crate::{
    band::{Band, Content, Grid, LineKind, Place, Range32},
    layout::cell_box::Scale,
    resolve::ResolvedLine,
    style::Align,
    text,
    value::{Mask, iso_date, write_number},
};
use std::ops::Range;

/// One grid's columns, with all that a cell needs at hand.
pub(super) struct ColumnCache {
    ordinary: Vec<CachedColumn>,
    totals: Vec<CachedColumn>,
    width: usize,
}

struct CachedColumn {
    room: Range<usize>,
    align: Align,
    mask: Option<Mask>,
}

impl ColumnCache {
    pub fn of(grid: &Grid) -> Self {
        let cached = |kind| -> Vec<_> {
            let columns = grid.columns.iter().enumerate().map(|(number, column)| CachedColumn {
                room: grid.column(number).start.characters()..grid.column(number).end.characters(),
                align: column.align,
                mask: column.mask(kind).cloned(),
            });
            columns.collect()
        };
        let ordinary = cached(LineKind::Detail);
        let width = ordinary.last().map_or(0, |last| last.room.end);
        Self { ordinary, totals: cached(LineKind::Totals), width }
    }

    /// Appends the line's characters.
    #[inline(always)]
    pub fn fill(
        &self,
        line: &ResolvedLine<'_>,
        scratch: &mut Vec<u8>,
        text: &mut Vec<u8>,
    ) -> Result<(), NeedsSlowPath> {
        self.try_fill(line, scratch, text).ok_or(NeedsSlowPath)
    }

    #[inline(always)]
    fn try_fill(
        &self,
        line: &ResolvedLine<'_>,
        scratch: &mut Vec<u8>,
        text: &mut Vec<u8>,
    ) -> Option<()> {
        let (band, locale, mut cells) = (line.band, &line.catalog.locale, line.cells());
        let Place::Columns { .. } = cells.last()?.place else { return None };
        let columns = if line.kind() == LineKind::Totals { &self.totals } else { &self.ordinary };
        let start = text.len();
        text.resize(start + self.width, b' ');
        let row = &mut text[start..];

        if let [label, next, ..] = cells
            && label.place == Place::Left
        {
            let Content::Text(span) = label.content else { return None };
            let room = CharacterBox::of(line, label, Some(next));
            copy(
                plain(band, span)?,
                row.get_mut(room.start..room.start + room.limit?)?,
                Align::Left,
            )?;
            cells = &cells[1..];
        }
        for cell in cells {
            let (Place::Columns { first, last }, None, false) =
                (cell.place, cell.extra, cell.repeated)
            else {
                return None;
            };
            let column = columns.get(usize::from(first)).filter(|_| first == last)?;
            let room = row.get_mut(column.room.clone())?;
            if let Content::Number(number) = cell.content
                && column.align == Align::Right
            {
                if write_number(number, column.mask.as_ref(), locale, room).is_some() {
                    continue;
                }
                room.fill(b' ');
            } else if let Content::Text(span) = cell.content {
                copy(plain(band, span)?, room, column.align)?;
                continue;
            } else if let Content::Date(date) = cell.content
                && column.mask.is_none()
                && date.year() >= 0
            {
                copy(&iso_date(date), room, column.align)?;
                continue;
            }
            scratch.clear();
            band.value(cell.content).format_into(column.mask.as_ref(), locale, scratch);
            copy(Some(&scratch[..]).filter(|shown| text::is_plain(shown))?, room, column.align)?;
        }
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

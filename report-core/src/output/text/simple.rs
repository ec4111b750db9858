//! Setting a line none of whose text needs mending or wrapping.

use super::row::{Row, Slot};
use crate::{
    band::{Band, Catalog, Content, StoredLine},
    text,
};
use std::borrow::Cow;

/// `false` if the line needs more, after perhaps appending a part of it.
#[inline(never)]
pub(super) fn set(
    band: &Band,
    line: &StoredLine,
    catalog: &Catalog,
    scratch: &mut Vec<u8>,
    bytes: &mut Vec<u8>,
) -> bool {
    let grid = catalog.grid(band.grid);
    let cells = band.cells(line);
    let mut row = Row::new(bytes);
    for (number, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.repeated) {
        let slot = Slot::of(grid, band, line, cell, cells.get(number + 1));
        match cell.content {
            Content::Null => {}
            Content::Text(span) if span.is_empty() => {}
            Content::Text(span) => {
                let shown = &band.text.as_bytes()[span.range()];
                let width = width_of(shown);
                match width.filter(|width| slot.limit.is_none_or(|limit| *width <= limit)) {
                    Some(width) => row.put(shown, width, &slot),
                    None => return false,
                }
            }
            Content::Bool(_) => return false,
            content => {
                scratch.clear();
                band.value(content).format_into(
                    band.mask(line, cell, catalog),
                    &catalog.locale,
                    scratch,
                );
                let Some(width) = width_of(scratch) else { return false };
                row.put(scratch, width, &slot);
            }
        }
    }
    // Where the line's width is declared, free text wraps instead of pushing its neighbour.
    let is_set = !(row.is_crowded && grid.wraps);
    row.finish();
    is_set
}

/// `None` for text that must be mended first.
fn width_of(shown: &[u8]) -> Option<usize> {
    if text::is_plain(shown) {
        return Some(shown.len());
    }
    let shown = str::from_utf8(shown).ok()?;
    matches!(text::printable(shown), Cow::Borrowed(_)).then(|| text::columns(shown))
}

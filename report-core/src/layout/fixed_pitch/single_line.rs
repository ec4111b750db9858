//! A line none of whose text must be made printable or wrapped.

use super::{
    NeedsSlowPath,
    row::{CharacterBox, Row},
};
use crate::{
    layout::{Strips, cell_box::Overflow},
    resolve::ResolvedLine,
    text,
};
use std::borrow::Cow;

pub(super) fn lay_out(
    line: &ResolvedLine<'_>,
    scratch: &mut Vec<u8>,
    strips: &mut Strips,
) -> Result<(), NeedsSlowPath> {
    let (cells, mut row) = (line.cells(), Row::new(strips));
    for (number, cell) in cells.iter().enumerate() {
        if line.bar(cell).is_some() {
            return Err(NeedsSlowPath);
        }
        scratch.clear();
        line.format_into(cell, scratch);
        if scratch.is_empty() {
            continue;
        }
        let room = CharacterBox::of(line, cell, cells.get(number + 1));
        let width = width_of(scratch).ok_or(NeedsSlowPath)?;
        if room.overflow != Overflow::Whole && room.limit.is_some_and(|limit| width > limit) {
            return Err(NeedsSlowPath);
        }
        row.put(scratch, width, &room);
    }
    // Where the line's width is declared, free text wraps instead of pushing its neighbour.
    if row.is_crowded && line.grid.wraps {
        return Err(NeedsSlowPath);
    }
    row.finish();
    Ok(())
}

/// `None` for text that is not printable as it is.
fn width_of(shown: &[u8]) -> Option<usize> {
    if text::is_plain(shown) {
        return Some(shown.len());
    }
    let shown = str::from_utf8(shown).ok()?;
    matches!(text::printable(shown), Cow::Borrowed(_)).then(|| text::columns(shown))
}

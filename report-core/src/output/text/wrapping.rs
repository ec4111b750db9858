//! Setting any line, which may become several.

use super::row::{Row, Slot};
use crate::{
    band::{Band, Catalog, Cell, Content, LineKind, Place, StoredLine},
    pages::Strips,
    text,
};

/// A label with less room than this gets a line of its own instead of wrapping.
const NARROWEST_LABEL: usize = 6;
const UNLIMITED: usize = usize::MAX / 2;

/// One cell's text, line by line.
struct Block {
    slot: Slot,
    lines: Vec<String>,
}

#[inline(never)]
pub(super) fn set(band: &Band, line: &StoredLine, catalog: &Catalog, strips: &mut Strips) {
    let grid = catalog.grid(band.grid);
    let cells = band.cells(line);
    let mut blocks = Vec::new();
    // From the right, since a label has the room that the cells after it leave.
    let mut taken_from = None;
    for (number, cell) in cells.iter().enumerate().rev().filter(|(_, cell)| !cell.repeated) {
        let shown =
            band.value(cell.content).format(band.mask(line, cell, catalog), &catalog.locale);
        let shown = text::printable(&shown);
        let next = cells.get(number + 1);
        let slot = Slot::of(grid, band, line, cell, next);
        let mut limit = slot.limit.unwrap_or(UNLIMITED);
        if cell.place == Place::Left && slot.limit.is_some() {
            let width = text::columns(&shown);
            let free = taken_from.map(|taken: usize| taken.saturating_sub(slot.start + 1));
            limit = free.filter(|free| width <= *free || !is_in_columns(next)).unwrap_or(limit);
            if limit < NARROWEST_LABEL && width > limit {
                let lines = wrapped(&shown, if grid.wraps { grid.width } else { UNLIMITED });
                write(&[Block { slot, lines }], strips);
                continue;
            }
        }
        let clips = match cell.place {
            Place::Columns { first, .. } => grid.columns[usize::from(first)].declared.clip,
            _ => false,
        };
        let lines = match cell.content {
            Content::Text(_) | Content::Bool(_) if clips && line.kind != LineKind::Captions => {
                vec![text::clip(&shown, limit, text::columns)]
            }
            Content::Text(_) | Content::Bool(_) => wrapped(&shown, limit),
            _ => vec![shown.replace('\n', " ")],
        };
        if let Some(widest @ 1..) = lines.iter().map(|line| text::columns(line)).max() {
            taken_from = Some(slot.start_of(widest));
        }
        blocks.push(Block { slot, lines });
    }
    blocks.reverse();
    if !blocks.is_empty() || cells.iter().all(|cell| cell.repeated) {
        write(&blocks, strips);
    }
}

fn is_in_columns(cell: Option<&Cell>) -> bool {
    cell.is_some_and(|cell| matches!(cell.place, Place::Columns { .. }))
}

fn wrapped(text: &str, limit: usize) -> Vec<String> {
    text::wrap(text.trim_end_matches('\n'), limit, text::columns)
        .into_iter()
        .map(String::from)
        .collect()
}

fn write(blocks: &[Block], strips: &mut Strips) {
    for number in 0..blocks.iter().map(|block| block.lines.len()).max().unwrap_or(1) {
        let mut row = Row::new(&mut strips.bytes);
        for Block { slot, lines } in blocks {
            if let Some(text) = lines.get(number).filter(|text| !text.is_empty()) {
                row.put(text.as_bytes(), text::columns(text), slot);
            }
        }
        row.finish();
        strips.end_strip(1);
    }
}

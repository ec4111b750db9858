//! Any line, which may become several rows.

use super::{
    chart,
    row::{CharacterBox, Row},
};
use crate::{
    band::{Cell, Grid, Place},
    layout::{Strips, cell_box::Overflow},
    resolve::ResolvedLine,
    text,
};

/// A label with less room than this gets a row of its own instead of wrapping.
const NARROWEST_LABEL: usize = 6;
const UNLIMITED: usize = usize::MAX / 2;

struct WrappedCell {
    room: CharacterBox,
    rows: Vec<String>,
}

pub(super) fn lay_out(line: &ResolvedLine<'_>, strips: &mut Strips) {
    let (grid, cells) = (line.grid, line.cells());
    let mut wrapped_cells = Vec::new();
    // From the right, since a label has the room that the cells after it leave.
    let mut taken_from = None;
    for (number, cell) in cells.iter().enumerate().rev().filter(|(_, cell)| !cell.repeated) {
        let shown = line.format(cell);
        let shown = text::printable(&shown);
        let next = cells.get(number + 1);
        let room = CharacterBox::of(line, cell, next);
        let mut limit = room.limit.unwrap_or(UNLIMITED);
        if cell.place == Place::Left && room.limit.is_some() {
            let width = text::columns(&shown);
            let free = taken_from.map(|taken: usize| taken.saturating_sub(room.start + 1));
            limit = free.filter(|free| width <= *free || !is_in_columns(next)).unwrap_or(limit);
            if limit < NARROWEST_LABEL && width > limit {
                let rows = wrapped(&shown, if grid.wraps { grid.width } else { UNLIMITED });
                write(&[WrappedCell { room, rows }], strips);
                continue;
            }
        }
        let rows = match room.overflow {
            Overflow::Clip => vec![text::clip(&shown, limit, text::columns)],
            Overflow::Wrap => wrapped(&shown, limit),
            Overflow::Whole => vec![shown.replace('\n', " ")],
        };
        if let Some(widest @ 1..) = rows.iter().map(|row| text::columns(row)).max() {
            taken_from = Some(room.start_of(widest));
        }
        wrapped_cells.push(WrappedCell { room, rows });
        if let Some(bar) = line.bar(cell) {
            wrapped_cells.push(WrappedCell {
                room: room.at_left(),
                rows: vec![chart::bar(bar.share.into(), Grid::BAR - 2)],
            });
        }
    }
    wrapped_cells.reverse();
    if !wrapped_cells.is_empty() || cells.iter().all(|cell| cell.repeated) {
        write(&wrapped_cells, strips);
    }
}

fn is_in_columns(cell: Option<&Cell>) -> bool {
    cell.is_some_and(|cell| matches!(cell.place, Place::Columns { .. }))
}

fn wrapped(text: &str, limit: usize) -> Vec<String> {
    let rows = text::wrap(text.trim_end_matches('\n'), limit, text::columns);
    rows.into_iter().map(String::from).collect()
}

fn write(cells: &[WrappedCell], strips: &mut Strips) {
    for number in 0..cells.iter().map(|cell| cell.rows.len()).max().unwrap_or(1) {
        let mut row = Row::new(strips);
        for WrappedCell { room, rows } in cells {
            if let Some(text) = rows.get(number).filter(|text| !text.is_empty()) {
                row.put(text.as_bytes(), text::columns(text), room);
            }
        }
        row.finish();
    }
}

//! Making pictures, which are drawn for a fixed-width font, look right in any other.

use crate::{
    band::{Band, Cell, Content, LineKind, Place, StoredLine},
    style::Align,
    text,
};
use std::collections::BTreeSet;

/// Where the pictures' windows for numbers end. A caption that was typed to end there too must
/// be aligned to the right, or it would drift from its figures.
#[derive(Default)]
pub(super) struct NumberEdges(BTreeSet<usize>);

impl NumberEdges {
    pub fn learn(&mut self, sample: &[&Band]) {
        for cell in sample.iter().flat_map(|band| &band.cells) {
            if let Place::Window { start, width, align: Align::Right } = cell.place {
                self.0.insert(usize::from(start) + usize::from(width));
            }
        }
    }

    /// Aligns the captions of the band's line with this index.
    pub fn align_captions(&self, band: &mut Band, line: usize) {
        for index in band.lines[line].cells.range() {
            if let Cell {
                content: Content::Text(text),
                place: Place::Window { start, width, .. },
                ..
            } = band.cells[index]
                && start > 0
                && self.0.contains(&(usize::from(start) + usize::from(width)))
                && text::columns(band.str(text)) == usize::from(width)
            {
                band.cells[index].place = Place::Window { start, width, align: Align::Right };
            }
        }
    }
}

/// The characters that the band's widest picture line takes.
#[inline]
pub(crate) fn picture_width(band: &Band) -> usize {
    let end = |line: &StoredLine| {
        band.cells(line).iter().rev().find_map(|cell| match cell.place {
            Place::Window { start, width, .. } => {
                Some(usize::from(line.style.indent) + usize::from(start) + usize::from(width))
            }
            _ => None,
        })
    };
    let pictures = band.lines.iter().filter(|line| line.kind == LineKind::Picture);
    pictures.filter_map(end).max().unwrap_or(0)
}

/// Whether a picture's window is filled with dashes, which stand for a rule.
pub(crate) fn is_drawn_rule(band: &Band, cell: &Cell) -> bool {
    let (Place::Window { width, .. }, Content::Text(span)) = (cell.place, cell.content) else {
        return false;
    };
    let text = band.str(span).as_bytes();
    let is_all = |mark| text.iter().all(|byte| *byte == mark);
    text.len() >= 4 && text.len() == usize::from(width) && (is_all(b'-') || is_all(b'='))
}

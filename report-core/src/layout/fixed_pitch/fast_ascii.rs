//! A line of ASCII values that each fit their column, which is most lines of most reports.

use super::row::CharacterBox;
use crate::{
    band::{CharacterColumns, Content, Grid, LineKind, Place},
    resolve::ResolvedLine,
};

/// One grid's columns, for its two kinds of line.
pub(crate) struct ColumnCache {
    pub ordinary: CharacterColumns,
    totals: CharacterColumns,
}

impl ColumnCache {
    pub fn of(grid: &Grid) -> Self {
        let [ordinary, totals] =
            [LineKind::Detail, LineKind::Totals].map(|kind| CharacterColumns::new(grid, kind));
        Self { ordinary, totals }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.ordinary.width()
    }

    /// Writes the line into as many blanks as the columns are wide. `None` if it needs a slower way,
    /// and a part may then have been written.
    #[inline(always)]
    pub fn fill(
        &self,
        line: &ResolvedLine<'_>,
        scratch: &mut Vec<u8>,
        blanks: &mut [u8],
    ) -> Option<()> {
        let (band, mut cells) = (line.band, line.cells());
        let Place::Columns { .. } = cells.last()?.place else { return None };
        let columns = if line.kind() == LineKind::Totals { &self.totals } else { &self.ordinary };
        let mut row = columns.row(&line.catalog.locale, scratch, blanks);
        if let [label, next, ..] = cells
            && label.place == Place::Left
        {
            let (Content::Text(span), room) =
                (label.content, CharacterBox::of(line, label, Some(next)))
            else {
                return None;
            };
            row.put_label(room.start..room.start + room.limit?, band.str(span))?;
            cells = &cells[1..];
        }
        for cell in cells {
            let (Place::Columns { first, last }, None, false) =
                (cell.place, cell.extra, cell.repeated)
            else {
                return None;
            };
            (first == last).then_some(())?;
            row.put(first.into(), &band.value(cell.content))?;
        }
        Some(())
    }
}

//! Layout for text output, in display columns.
//!
//! Characters cannot shrink, and a line has no hard end, so a value that is too wide pushes its
//! neighbours to the right. Each row of characters is one strip. There are three ways to the same
//! rows, and a line takes the quickest that can do it: `fast_ascii`, `single_line` or `general`.

mod fast_ascii;
mod general;
mod row;
mod single_line;

use super::{Decipoints, PageHeights, Strips, Typesetter};
use crate::{
    band::{Band, Catalog, Grid, LineKind},
    resolve::ResolvedLine,
};
use fast_ascii::ColumnCache;
use row::end_row;

/// The line needs a slower way. A part of its text may have been appended.
struct NeedsSlowPath;

pub(crate) struct FixedPitch {
    page: Decipoints,
    /// For each grid.
    columns: Vec<ColumnCache>,
    /// A number or a date, formatted.
    scratch: Vec<u8>,
}

impl FixedPitch {
    pub fn new(lines_on_page: usize) -> Self {
        let page = Decipoints::TEXT_LINE * lines_on_page as i64;
        Self { page, columns: Vec::new(), scratch: Vec::new() }
    }

    #[inline(never)]
    fn lay_out_slowly(&mut self, line: &ResolvedLine<'_>, strips: &mut Strips) {
        let start = strips.text.len();
        match line.kind() {
            LineKind::Image(_) if line.cells().is_empty() => {}
            LineKind::Rule | LineKind::Underline if line.cells().is_empty() => {
                draw_rule(line.kind(), line.grid, &mut strips.text);
                end_row(strips, start);
            }
            _ => {
                if single_line::lay_out(line, &mut self.scratch, strips).is_err() {
                    strips.text.truncate(start);
                    general::lay_out(line, strips);
                }
            }
        }
    }
}

impl Typesetter for FixedPitch {
    fn prepare(&mut self, _: &[Box<Band>], catalog: &Catalog) {
        self.columns = catalog.grids.iter().map(ColumnCache::of).collect();
    }

    fn heights(&self) -> PageHeights {
        PageHeights { page: self.page, foot: self.page, line: Decipoints::TEXT_LINE }
    }

    fn lay_out(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        for line in ResolvedLine::all(band, catalog) {
            let start = strips.text.len();
            let columns = self.columns.get(band.grid.0 as usize);
            match columns
                .ok_or(NeedsSlowPath)
                .and_then(|columns| columns.fill(&line, &mut self.scratch, &mut strips.text))
            {
                Ok(()) => end_row(strips, start),
                Err(NeedsSlowPath) => {
                    strips.text.truncate(start);
                    self.lay_out_slowly(&line, strips);
                }
            }
        }
    }
}

fn draw_rule(kind: LineKind, grid: &Grid, text: &mut Vec<u8>) {
    let start = text.len();
    if kind == LineKind::Rule {
        return text.resize(start + grid.width, b'-');
    }
    // The first dashes reach back over the groups' headers.
    for (number, column) in grid.columns.iter().enumerate() {
        if number > 0 {
            text.resize(start + column.start, b' ');
        }
        text.resize(start + column.start + column.width, b'-');
    }
}

//! Layout for text output, in display columns.
//!
//! Characters cannot shrink, and a line has no hard end, so a value that is too wide pushes its
//! neighbours to the right. Each row of characters is one strip. There are three ways to the same
//! rows, and a line takes the quickest that can do it: `fast_ascii`, `single_line` or `general`.

mod canvas;
mod chart;
mod fast_ascii;
mod general;
mod medium;
mod row;
mod single_line;

use crate::{
    band::Place,
    style::{PageBreak, PageDivision, PageSetup},
    warnings::Warning,
};
pub(crate) use {canvas::Canvas, fast_ascii::ColumnCache};

use super::{
    Decipoints, Length, PageMeasures, Strips, Typesetter,
    blocks::{self, Frame, FrameKind, Placing},
};
use crate::{
    band::{Band, Catalog, Grid, LineKind},
    resolve::ResolvedLine,
};
use row::end_row;

const USUAL_LINES: usize = 60;
const ROLL_LINES: usize = 1200;
/// A row of blocks may be this wide, beside a narrower table.
const USUAL_WIDTH: usize = 80;
const COLUMN_GAP: usize = 4;

/// The line needs a slower way. A part of its text may have been appended.
struct NeedsSlowPath;

pub(crate) struct FixedPitch {
    page: PageMeasures,
    division: PageDivision,
    /// `None` on an endless page, where nothing can be placed.
    paper_height: Option<Decipoints>,
    /// The paper's left and top ones.
    margins: (Decipoints, Decipoints),
    /// The frames of the page sections and of the body.
    frames: [Frame; 2],
    placing: Placing,
    /// Whether it has laid out any block. Without one, every item is a row of characters.
    pub has_blocks: bool,
    /// For each grid.
    columns: Vec<ColumnCache>,
    /// A number or a date, formatted.
    scratch: Vec<u8>,
}

impl FixedPitch {
    pub fn new(setup: &PageSetup, page_break: PageBreak) -> Self {
        let is_paged = page_break != PageBreak::Never;
        let division = if is_paged { setup.division } else { PageDivision::default() };
        let lines =
            setup.page_end.unwrap_or(if setup.paper.is_roll { ROLL_LINES } else { USUAL_LINES });
        let (height, line) = (Decipoints::TEXT_LINE * lines as i64, Decipoints::TEXT_LINE);
        let foot = (!setup.paper.is_roll).then_some(height);
        let page = PageMeasures {
            page: height,
            foot,
            line,
            column_pitch: Length::ZERO,
            further_panels: 0,
            labels_grow: true,
        };
        let margins = (
            Decipoints::from_points(setup.paper.margins[3]),
            Decipoints::from_points(setup.paper.margins[0]),
        );
        let (frames, placing, columns, scratch) = Default::default();
        Self {
            page,
            division,
            paper_height: is_paged.then_some(height),
            margins,
            frames,
            placing,
            has_blocks: false,
            columns,
            scratch,
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        self.placing.warning()
    }

    /// Columns share a declared width, and are otherwise as wide as the table.
    fn divide(&mut self, grid: &Grid) {
        let frame = |width, kind| Frame::new(Length::of_characters(width), Length::ZERO, kind);
        let most_width = Length::of_characters(if grid.wraps {
            grid.width
        } else {
            grid.width.max(USUAL_WIDTH)
        });
        self.frames = match self.division {
            PageDivision::Columns(1) => {
                [Frame { most_width, ..frame(grid.width, FrameKind::Report) }; 2]
            }
            PageDivision::Columns(count) => {
                let shared = ((grid.width + COLUMN_GAP) / count).saturating_sub(COLUMN_GAP).max(1);
                let width = if grid.wraps || grid.columns.is_empty() { shared } else { grid.width };
                self.page.column_pitch = Length::of_characters(width + COLUMN_GAP);
                [(width + COLUMN_GAP) * count - COLUMN_GAP, width]
                    .map(|width| frame(width, FrameKind::Part))
            }
            PageDivision::Labels(sheet) => {
                let width =
                    Length::from(Decipoints::from_points(sheet.size[0] - sheet.padding * 2.0));
                [frame(width.characters().max(1), FrameKind::Part); 2]
            }
        };
    }

    #[inline(never)]
    fn lay_out_blocks(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        let (frame, mut placing) = (self.frames[usize::from(!band.is_page_wide())], self.placing);
        blocks::lay_out(band, catalog, frame, self, &mut placing, strips);
        (self.placing, self.has_blocks) = (placing, true);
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
                if line.kind() == LineKind::SharedCaptions {
                    underline_shared_captions(line, strips);
                }
            }
        }
    }
}

impl Typesetter for FixedPitch {
    fn prepare(&mut self, _: &[&Band], catalog: &Catalog) {
        self.columns = catalog.grids.iter().map(ColumnCache::of).collect();
        catalog.grids.first().into_iter().for_each(|grid| self.divide(grid));
    }

    fn measures(&self) -> PageMeasures {
        self.page
    }

    fn takes_characters(&self) -> bool {
        self.frames[1].kind == FrameKind::Report
    }

    fn lay_out(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        if band.has_blocks || self.frames[1].kind != FrameKind::Report {
            return self.lay_out_blocks(band, catalog, strips);
        }
        for line in ResolvedLine::all(band, catalog) {
            let start = strips.text.len();
            let fill = |columns: &ColumnCache| {
                strips.text.resize(start + columns.width(), b' ');
                columns.fill(&line, &mut self.scratch, &mut strips.text[start..])
            };
            match self.columns.get(band.grid.0 as usize).and_then(fill) {
                Some(()) => end_row(strips, start),
                None => {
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

fn underline_shared_captions(line: &ResolvedLine<'_>, strips: &mut Strips) {
    let start = strips.text.len();
    for cell in line.cells() {
        if let Place::Columns { first, last } = cell.place {
            let (first, last) =
                (&line.grid.columns[usize::from(first)], &line.grid.columns[usize::from(last)]);
            strips.text.resize(start + first.start, b' ');
            strips.text.resize(start + last.start + last.width, b'-');
        }
    }
    end_row(strips, start);
}

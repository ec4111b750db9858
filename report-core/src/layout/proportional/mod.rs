//! Layout on paper, in proportional type.
//!
//! The first bands settle the `page`: its orientation and its type size. Each grid's `columns` are
//! then spread across it. A line's `cells` get their type and their boxes, their text is fitted
//! there as `pieces`, and `draw` cuts the result into strips with their fills and rules.

mod cells;
mod columns;
mod draw;
mod page;
mod pieces;

pub(crate) use page::PageGeometry;

use super::{Decipoints, Length, Metrics, PageHeights, Strips, Typesetter};
use crate::{
    band::{Band, Catalog, GridId, LineKind},
    resolve::{ResolvedLine, picture_width},
    style::Paper,
};
use cells::{Arrangement, PaperLine};
use columns::{ColumnPositions, NaturalWidths, PaperScale};
use page::LEAST_SIZE;

pub(crate) struct Proportional<M> {
    pub metrics: M,
    pub page: PageGeometry,
    paper: Paper,
    /// The lines on a page, where the report declares them.
    page_end: Option<usize>,
    theme_size: Decipoints,
    /// For each grid that has been measured.
    positions: Vec<Option<ColumnPositions>>,
    /// The characters of the widest picture so far, since a child's must line up with its parent's.
    picture_chars: usize,
    /// Reused from line to line, for its allocations alone.
    arrangement: Arrangement,
}

impl<M: Metrics> Proportional<M> {
    pub fn new(metrics: M, paper: Paper, page_end: Option<usize>, theme_size: Decipoints) -> Self {
        let (page, positions, arrangement) = Default::default();
        Self {
            metrics,
            page,
            paper,
            page_end,
            theme_size,
            positions,
            picture_chars: 0,
            arrangement,
        }
    }

    fn natural_widths(
        &mut self,
        grid: GridId,
        sample: &[Box<Band>],
        catalog: &Catalog,
    ) -> NaturalWidths {
        NaturalWidths::measure(
            grid,
            sample,
            catalog,
            self.theme_size,
            self.picture_chars,
            &mut self.metrics,
        )
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let smallest = self.positions.iter().flatten().map(|positions| positions.size).min();
        let tiny = smallest.filter(|size| *size < LEAST_SIZE).map(|size| {
            format!(
                "the report fits the paper only in {}-point type; choose larger paper",
                size.points()
            )
        });
        let lines = self.page_end.filter(|lines| *lines > 0 && self.page.lines.is_none());
        let lines = lines.map(|lines| {
            format!("{lines} lines cannot be read on this paper, so each PDF page holds what fits")
        });
        tiny.into_iter().chain(lines)
    }
}

impl<M: Metrics> Typesetter for Proportional<M> {
    fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) {
        self.picture_chars =
            sample.iter().map(|band| picture_width(band)).fold(self.picture_chars, usize::max);
        self.positions.resize(catalog.grids.len(), None);
        for (number, grid) in catalog.grids.iter().enumerate() {
            if grid.measured && self.positions[number].is_none() {
                let id = GridId(number as u32);
                let widths = self.natural_widths(id, sample, catalog);
                if id.is_main() {
                    self.page = PageGeometry::new(&self.paper, self.page_end, &widths);
                }
                self.positions[number] = Some(ColumnPositions::new(&widths, &self.page));
            }
        }
    }

    fn heights(&self) -> PageHeights {
        PageHeights { page: self.page.page_height(), foot: self.page.room, line: self.page.leading }
    }

    fn lay_out(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        let unprepared;
        let positions = match self.positions.get(band.grid.0 as usize) {
            Some(Some(positions)) => positions,
            _ => {
                unprepared =
                    ColumnPositions::new(&self.natural_widths(band.grid, &[], catalog), &self.page);
                &unprepared
            }
        };
        // A picture that the first rows did not show may be wider than those that they did.
        let picture_chars = positions.picture_chars.max(picture_width(band));
        let scale = PaperScale { positions, width: Length::from(self.page.width), picture_chars };
        for line in ResolvedLine::all(band, catalog) {
            if line.kind() == LineKind::Space {
                strips.end_strip(self.page.leading / if self.page.lines.is_some() { 1 } else { 2 });
                continue;
            }
            let line = PaperLine::new(line, &self.page, scale, self.theme_size);
            self.arrangement.arrange(&line, &mut self.metrics);
            draw::strips(&line, &mut self.arrangement, strips);
        }
    }
}

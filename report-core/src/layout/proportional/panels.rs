//! A cross-tab that is too wide for readable type, in panels.
//!
//! Each panel has the columns of labels, and some of the others. A line is laid out once for each,
//! and its strips hold all the results, so the pages are filled once and every panel breaks at the
//! same rows. The format then paints each page once for each panel.

use super::{
    PageGeometry, Proportional,
    columns::{ColumnPositions, NaturalWidths},
};
use crate::{
    band::{Band, Catalog, Cell, Grid, Place, Range32, Role},
    layout::{Decipoints, Item, Length, Metrics, Origin, Strips, TextItem, TextStyle},
    resolve::ResolvedLine,
    style::{Style, size::Width},
};
use itertools::Itertools;
use std::ops::Range;

/// A cross-tab that needs smaller type than this gets panels.
const READABLE_SIZE: Decipoints = Decipoints(65);

pub(super) struct Panel {
    /// The grid's columns that it has, in order.
    shown: Vec<usize>,
    pub positions: ColumnPositions,
}

/// The columns of each panel, or nothing if the page holds them all.
pub(super) fn split(grid: &Grid, widths: &NaturalWidths, page: &PageGeometry) -> Vec<Vec<usize>> {
    let Some(labels) = grid.columns.iter().position(|column| column.key.is_some()) else {
        return Vec::new();
    };
    let size = widths.size_within(page.width.into());
    if size >= READABLE_SIZE.min(widths.size) || page.body_width != page.width {
        return Vec::new();
    }
    // The measures of one key stay together.
    let all = (labels..grid.columns.len()).collect_vec();
    let units = all
        .chunk_by(|a, b| {
            grid.columns[*a].key.is_some() && grid.columns[*a].key == grid.columns[*b].key
        })
        .collect_vec();
    let panels = |count: usize| {
        units
            .chunks(count)
            .map(|units| (0..labels).chain(units.concat()).collect_vec())
            .collect_vec()
    };
    let fits = |shown: &Vec<usize>| {
        widths.of_columns(shown).size_within(page.width.into()) * 5 >= widths.size * 4
    };
    let most =
        (2..units.len()).take_while(|count| panels(*count).iter().all(fits)).last().unwrap_or(1);
    panels(units.len().div_ceil(units.len().div_ceil(most)))
}

impl Panel {
    pub fn new(
        shown: Vec<usize>,
        widths: &NaturalWidths,
        page: &PageGeometry,
        table: Width,
        grid: &Grid,
    ) -> Self {
        let mut positions = ColumnPositions::on_page(&widths.of_columns(&shown), page, table);
        // A column that is not shown has no width, and stands where the last one ended.
        let (mut own, mut end) = (shown.iter().zip(positions.columns).peekable(), Length::ZERO);
        let place = |column: usize| {
            own.next_if(|(shown, _)| **shown == column).map_or(end..end, |(_, place)| {
                end = place.end;
                place
            })
        };
        positions.columns = (0..grid.columns.len()).map(place).collect();
        Self { shown, positions }
    }

    /// Some of the band's lines, with the cells that the panel has.
    fn part_of(&self, band: &Band, lines: Range<usize>) -> Band {
        let mut part = Band { lines: band.lines[lines].to_vec(), ..band.clone() };
        for line in &mut part.lines {
            let start = part.cells.len();
            part.cells.extend(band.cells(line).iter().filter_map(|&cell| {
                let Place::Columns { first, last } = cell.place else { return Some(cell) };
                let shown = (first..=last)
                    .filter(|column| self.shown.binary_search(&usize::from(*column)).is_ok());
                shown
                    .minmax()
                    .into_option()
                    .map(|(first, last)| Cell { place: Place::Columns { first, last }, ..cell })
            }));
            line.cells = Range32::new(start..part.cells.len());
        }
        part
    }
}

impl<M: Metrics> Proportional<M> {
    /// The table, the headers and the page sections are on every panel, and all else on the first.
    pub(super) fn lay_out_in_panels(
        &mut self,
        band: &Band,
        catalog: &Catalog,
        strips: &mut Strips,
    ) {
        for lines in band.parts(0..band.lines.len()) {
            let is_of_table = |line| {
                let line = ResolvedLine::at(band, line, catalog);
                line.role().is_of_table() || line.has_columns()
            };
            let is_on_all = band.grid.is_main()
                && (matches!(band.role, Role::Section(_) | Role::Header)
                    || lines.clone().any(is_of_table));
            let laid = (0..if is_on_all { self.panels.len() } else { 1 }).map(|number| {
                let (panel, mut own) = (&self.panels[number], Strips::default());
                let part = if band.grid.is_main() {
                    panel.part_of(band, lines.clone())
                } else {
                    Band { lines: band.lines[lines.clone()].to_vec(), ..band.clone() }
                };
                self.grids[0]
                    .iter_mut()
                    .for_each(|(_, positions)| positions.clone_from(&panel.positions));
                self.lay_out_band(&part, catalog, &mut own);
                own
            });
            join(&laid.collect_vec(), strips);
        }
    }

    /// Says in the top margin of each panel which it is.
    pub(super) fn number_panels(&mut self, strips: &mut Strips) {
        let style = TextStyle::new(Style::ASIDE, self.page.size);
        for panel in 0..self.panels.len() {
            let text = format!("{}/{}", panel + 1, self.panels.len());
            let measure = self.metrics.measure(&text, style.variant, style.direction);
            let (x, length) =
                (Length::from(self.page.width) - measure.width.at(style.size), text.len() as u32);
            let origin = Origin::Panel(panel as u32);
            strips.items.extend([
                Item::Group { origin, items: 1 },
                Item::Text(TextItem { x, baseline: Decipoints::ZERO, style, measure, length }),
            ]);
            strips.text.extend_from_slice(text.as_bytes());
            strips.end_strip(Decipoints::ZERO);
        }
    }
}

/// Where the panels' strips differ in height, as when a caption wraps, they become one.
fn join(panels: &[Strips], strips: &mut Strips) {
    let count = panels.first().map_or(0, Strips::len);
    let are_alike = panels
        .iter()
        .map(|own| own.all().iter().map(|strip| strip.height).collect_vec())
        .all_equal();
    for strip in 0..if are_alike { count } else { 1 } {
        let parts = panels
            .iter()
            .map(|own| if are_alike { own.range(strip..strip + 1) } else { own.all() });
        (0..)
            .zip(parts.clone())
            .for_each(|(panel, part)| strips.add_group(Origin::Panel(panel), part));
        strips.end_strip(parts.map(|part| part.height()).max().unwrap_or_default());
    }
}

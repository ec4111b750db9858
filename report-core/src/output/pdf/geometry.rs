//! Fitting a report to the paper: the orientation, the type size and the columns' places.

use super::{face::Variant, fonts::Fonts};
use crate::{
    band::{Band, Catalog, Grid, GridId, LineKind, Place},
    output::WriterConfig,
    resolve::{child_inset, picture_width},
    style::Orientation,
    text,
};
use std::ops::Range;

/// A distance along a line, in ten-thousandths of a point. That is a glyph's width in thousandths
/// times the type size in tenths, so text is measured without rounding.
pub(super) type Length = i64;

/// The lengths in a tenth of a point, which is the unit of heights and type sizes.
pub(super) const FINE: Length = 1000;

/// Smaller type than this cannot be read on paper.
pub(super) const LEAST_SIZE: i32 = 40;

/// The page, in tenths of a point.
#[derive(Clone, Debug, Default)]
pub(super) struct Sheet {
    pub points: (f32, f32),
    /// The top left corner of the text, from the paper's bottom left.
    pub left: i32,
    pub top: i32,
    pub width: i32,
    /// How far fills and rules reach beyond the text on each side.
    pub padding: i32,
    /// The height between the margins.
    pub room: i32,
    pub leading: i32,
    /// The lines on a page, where the report declares them. Every height is then whole lines.
    pub lines: Option<i32>,
    /// The largest size that ordinary type may have.
    pub size: i32,
}

impl Sheet {
    pub fn new(config: &WriterConfig, needs: &Needs) -> Self {
        let natural = (needs.width() / FINE) as f32 / 10.0;
        let sheet = Self::turned(config, needs, config.paper.orientation_for(natural));
        if config.paper.orientation.is_some() {
            return sheet;
        }
        // With a fixed number of lines, turning the paper can make the type smaller still.
        let upright = Self::turned(config, needs, Orientation::Portrait);
        if sheet.size > upright.size { sheet } else { upright }
    }

    fn turned(config: &WriterConfig, needs: &Needs, orientation: Orientation) -> Self {
        let tenths = |points: f32| (points * 10.0) as i32;
        let (points, printable) =
            (config.paper.size(orientation), config.paper.printable(orientation));
        let [top, .., left] = config.paper.margins;
        let (padding, room) = (50, tenths(printable.1));
        let width = tenths(printable.0) - 2 * padding;
        let size = needs.size_within(width).min(room / 8);
        let lines = config.page_end.and_then(|lines| i32::try_from(lines).ok());
        let lines = lines.filter(|lines| (1..=room * 10 / (LEAST_SIZE * 13)).contains(lines));
        let (size, leading) = match lines {
            Some(lines) => {
                let leading = (room / lines).min(needs.size * 2);
                (size.min(leading * 10 / 13), leading)
            }
            None => (size, (size * 16 / 10).max(2)),
        };
        let (left, top) = (tenths(left) + padding, tenths(points.1 - top));
        Self { points, left, top, width, padding, room, leading, lines, size }
    }

    pub fn page_height(&self) -> i32 {
        self.lines.map_or(self.room, |lines| lines * self.leading)
    }
}

/// The room that a grid wants at the theme's type size.
pub(super) struct Needs {
    size: i32,
    /// The width of a figure, which stands for a character.
    character: Length,
    /// The characters before a child report, and those before the first column in all.
    inset: usize,
    indent: usize,
    columns: Vec<Length>,
    /// The characters of the widest picture in any grid, since a child's must line up with its
    /// parent's.
    pub picture: usize,
}

impl Needs {
    pub fn measure(
        id: GridId,
        sample: &[Box<Band>],
        catalog: &Catalog,
        size: i32,
        fonts: &mut Fonts,
    ) -> Self {
        let unmeasured = Grid::default();
        let grid = catalog.grids.get(id.0 as usize).unwrap_or(&unmeasured);
        let mut width =
            |text: &str, variant| fonts.measure(text, variant).width * Length::from(size);
        let (character, bold) = (width("0", Variant::REGULAR).max(1), width("0", Variant::BOLD));
        let mut columns = Vec::new();
        for column in &grid.columns {
            let each = if column.declared.total.is_some() { bold } else { character * 9 / 10 };
            // A width from the first rows has characters to spare, and marks are narrow.
            let each = if column.declared.width.is_some() { each } else { each * 4 / 5 };
            let title = text::printable(&column.declared.title);
            let lines = text::wrap(&title, column.width, text::columns);
            let caption = lines.into_iter().map(|line| width(line, Variant::BOLD)).max();
            columns.push((column.width as Length * each).max(caption.unwrap_or(0)));
        }
        for band in sample.iter().filter(|band| band.grid == id) {
            for line in &band.lines {
                let variant = match line.kind {
                    LineKind::Detail => Variant::REGULAR,
                    LineKind::Totals => Variant::BOLD,
                    _ => continue,
                };
                for cell in band.cells(line) {
                    let Place::Columns { first, last } = cell.place else { continue };
                    if first != last {
                        continue;
                    }
                    let (column, mask) = (usize::from(first), band.mask(line, cell, catalog));
                    let shown = band.value(cell.content).format(mask, &catalog.locale);
                    let shown = text::printable(&shown);
                    if !shown.contains('\n') && text::columns(&shown) <= grid.columns[column].width
                    {
                        columns[column] = columns[column].max(width(&shown, variant));
                    }
                }
            }
        }
        let picture = sample.iter().map(|band| picture_width(band)).max().unwrap_or(0);
        let inset = child_inset(id, catalog);
        Self { size, character, inset, indent: inset + grid.indent, columns, picture }
    }

    fn table(&self) -> Length {
        let blanks = self.indent + Grid::GAP * self.columns.len().saturating_sub(1);
        self.columns.iter().sum::<Length>() + blanks as Length * self.character
    }

    fn width(&self) -> Length {
        self.table().max(self.picture as Length * self.character).max(1)
    }

    fn size_within(&self, width: i32) -> i32 {
        let fitting = Length::from(self.size) * Length::from(width) * FINE / self.width();
        fitting.clamp(1, self.size.into()) as i32
    }
}

/// Where a grid's cells stand on the sheet.
#[derive(Clone, Debug, Default)]
pub(super) struct Ruler {
    /// The size of ordinary type.
    pub size: i32,
    /// The width of a character of indent.
    pub character: Length,
    pub inset: Length,
    pub columns: Vec<Range<Length>>,
    /// The characters of a picture that fill the line.
    pub picture: usize,
}

impl Ruler {
    /// The columns are spread or squeezed to fill the line.
    pub fn new(needs: &Needs, sheet: &Sheet) -> Self {
        let size = needs.size_within(sheet.width).min(sheet.size);
        let character = (needs.character * Length::from(size) / Length::from(needs.size)).max(1);
        let line = Length::from(sheet.width) * FINE;
        let indent = (needs.indent as Length * character).min(line / 2);
        let natural = (needs.table() - needs.indent as Length * needs.character).max(1);
        let place = |at: Length| {
            indent + (i128::from(at) * i128::from(line - indent) / i128::from(natural)) as Length
        };
        let mut at = 0;
        let columns = needs.columns.iter().map(|width| {
            let start = at;
            at += width + Grid::GAP as Length * needs.character;
            place(start)..place(start + width)
        });
        // A narrow picture that was spread as far as a table would fall apart.
        let picture = needs.picture.max((line * 2 / (character * 3)) as usize).max(1);
        let inset = (needs.inset as Length * character).min(indent);
        Self { size, character, inset, columns: columns.collect(), picture }
    }
}

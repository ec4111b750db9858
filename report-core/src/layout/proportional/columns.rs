//! A grid's columns on paper: the widths that they want, and the places that they get.

use super::PageGeometry;
use crate::{
    band::{Band, Catalog, Grid, GridId, LineKind, Place},
    layout::{Decipoints, Length, Metrics, Variant, cell_box::Scale},
    resolve::{ResolvedLine, child_inset},
    style::size::Width,
    text,
};
use std::ops::Range;

/// The room that a grid wants at the theme's type size.
#[derive(Clone)]
pub(super) struct NaturalWidths {
    pub size: Decipoints,
    /// The width of a digit, which stands for a character.
    character: Length,
    /// The characters before a child report, and those before the first column in all.
    inset: usize,
    indent: usize,
    columns: Vec<Length>,
    picture_chars: usize,
}

impl NaturalWidths {
    /// A column is as wide as its characters suggest, or as the widest value that fits it in text.
    pub fn measure(
        id: GridId,
        sample: &[&Band],
        catalog: &Catalog,
        size: Decipoints,
        picture_chars: usize,
        metrics: &mut impl Metrics,
    ) -> Self {
        let grid = catalog.grid(id);
        let mut width = |text: &str, variant| metrics.width(text, variant).at(size);
        let (character, bold) =
            (width("0", Variant::REGULAR).max(Length(1)), width("0", Variant::BOLD));
        let mut columns = Vec::new();
        for column in &grid.columns {
            let each = if column.declared.total.is_some() { bold } else { character * 9 / 10 };
            // A width from the first rows has characters to spare, and marks are narrow.
            let each = if column.declared.width.is_some() { each } else { each * 4 / 5 };
            let title = text::printable(&column.declared.title);
            let lines = text::wrap(&title, column.width, text::columns);
            let caption = lines.into_iter().map(|line| width(line, Variant::BOLD)).max();
            columns.push((each * column.width as i64).max(caption.unwrap_or_default()));
        }
        let bands = sample.iter().filter(|band| band.grid == id);
        for line in bands.flat_map(|band| ResolvedLine::all(band, catalog)) {
            let variant = match line.kind() {
                LineKind::Detail => Variant::REGULAR,
                LineKind::Totals => Variant::BOLD,
                _ => continue,
            };
            for cell in line.cells() {
                let Place::Columns { first, last } = cell.place else { continue };
                let (column, shown) = (usize::from(first), line.format(cell));
                let shown = text::printable(&shown);
                if first == last
                    && !shown.contains('\n')
                    && text::columns(&shown) <= grid.columns[column].width
                {
                    columns[column] = columns[column].max(width(&shown, variant));
                }
            }
        }
        let inset = child_inset(id, catalog);
        Self { size, character, inset, indent: inset + grid.indent, columns, picture_chars }
    }

    /// The same for some of the columns.
    pub fn of_columns(&self, shown: &[usize]) -> Self {
        Self { columns: shown.iter().map(|column| self.columns[*column]).collect(), ..self.clone() }
    }

    /// The width of the table alone, in type of this size.
    pub fn table_at(&self, size: Decipoints) -> Length {
        (self.table() - self.character * self.inset as i64) * size.0 / self.size.0
    }

    fn table(&self) -> Length {
        let blanks = self.indent + Grid::GAP * self.columns.len().saturating_sub(1);
        self.columns.iter().copied().sum::<Length>() + self.character * blanks as i64
    }

    pub fn total(&self) -> Length {
        self.table().max(self.character * self.picture_chars as i64).max(Length(1))
    }

    /// The largest type, up to the theme's, in which the grid is no wider than this.
    pub fn size_within(&self, width: Length) -> Decipoints {
        Decipoints(width * self.size.0 / self.total()).clamp(Decipoints(1), self.size)
    }
}

/// Where a grid's cells stand on the page.
#[derive(Clone, Debug, Default)]
pub(super) struct ColumnPositions {
    /// The size of ordinary type.
    pub size: Decipoints,
    pub character: Length,
    /// Where a child report starts.
    pub inset: Length,
    pub columns: Vec<Range<Length>>,
    /// Where the table ends.
    pub width: Length,
    /// The characters of a picture that fill the line.
    pub picture_chars: usize,
}

impl ColumnPositions {
    /// The positions in the body of a page.
    pub fn on_page(widths: &NaturalWidths, page: &PageGeometry, table: Width) -> Self {
        let line = Length::from(page.body_width);
        Self::new(widths, line, widths.size_within(line).min(page.size), table)
    }

    /// The same grid in a block. Its type shrinks a little at most, and then its text wraps.
    pub fn in_block(&self, widths: &NaturalWidths, line: Length, table: Width) -> Self {
        let widths =
            NaturalWidths { inset: 0, indent: widths.indent - widths.inset, ..widths.clone() };
        Self::new(
            &widths,
            line,
            widths.size_within(line).clamp(self.size * 4 / 5, self.size),
            table,
        )
    }

    /// The columns are spread or squeezed to fill the table's width.
    fn new(widths: &NaturalWidths, line: Length, size: Decipoints, table: Width) -> Self {
        let character = (widths.character * size.0 / widths.size.0).max(Length(1));
        let natural = widths.table() * size.0 / widths.size.0;
        let width = match table {
            _ if widths.columns.is_empty() => line,
            Width::Fill => line,
            Width::Fit => natural,
            Width::Exactly(width) => Length::from(width).max(natural),
            Width::Percent(share) => (line * share.clamp(0.0, 100.0) as i64 / 100).max(natural),
        };
        let width = width.min(line);
        let indent = (character * widths.indent as i64).min(width / 2);
        let natural = widths.table() - widths.character * widths.indent as i64;
        let place = |at: Length| indent + at.scaled(width - indent, natural);
        let mut at = Length::ZERO;
        let columns = widths.columns.iter().map(|&width| {
            let start = at;
            at += width + widths.character * Grid::GAP as i64;
            place(start)..place(start + width)
        });
        // A narrow picture that was spread as far as a table would fall apart.
        let picture_chars = widths.picture_chars.max((line * 2 / (character * 3)) as usize).max(1);
        let inset = (character * widths.inset as i64).min(indent);
        Self { size, character, inset, columns: columns.collect(), width, picture_chars }
    }
}

/// The scale of one line.
#[derive(Clone, Copy)]
pub(super) struct PaperScale<'a> {
    pub positions: &'a ColumnPositions,
    pub width: Length,
    pub picture_chars: usize,
    /// Where free text starts, and the values of pairs.
    pub inset: Length,
    pub value_start: Length,
    /// How far fills and rules reach beyond the text on each side.
    pub reach: Decipoints,
}

impl Scale for PaperScale<'_> {
    #[inline(always)]
    fn width(&self) -> Length {
        self.width
    }

    #[inline(always)]
    fn character(&self) -> Length {
        self.positions.character
    }

    #[inline(always)]
    fn column(&self, column: usize) -> Range<Length> {
        self.positions.columns[column].clone()
    }

    fn in_picture(&self, character: usize) -> Length {
        self.width * character as i64 / self.picture_chars as i64
    }

    fn label_start(&self, indent: usize) -> Length {
        (self.inset + self.character() * indent as i64).min(self.width / 2)
    }

    fn value_start(&self) -> Length {
        self.value_start
    }
}

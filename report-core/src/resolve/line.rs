//! A resolved line, as layout and the writers read it.

use crate::{
    band::{
        Band, Catalog, Cell, CellBar, Content, Grid, GridId, LineKind, Place, Role, StoredImage,
        StoredLine,
    },
    style::{Align, Color, Style, ThemeRole},
    value::Mask,
};

#[derive(Clone, Copy)]
pub(crate) struct ResolvedLine<'a> {
    pub band: &'a Band,
    pub stored: &'a StoredLine,
    pub grid: &'a Grid,
    pub catalog: &'a Catalog,
}

impl<'a> ResolvedLine<'a> {
    #[inline(always)]
    pub fn all(band: &'a Band, catalog: &'a Catalog) -> impl Iterator<Item = Self> {
        let grid = catalog.grid(band.grid);
        band.lines.iter().map(move |stored| Self { band, stored, grid, catalog })
    }

    #[inline(always)]
    pub fn at(band: &'a Band, index: usize, catalog: &'a Catalog) -> Self {
        Self { band, stored: &band.lines[index], grid: catalog.grid(band.grid), catalog }
    }

    /// Whether any of its cells stands in a column.
    #[inline]
    pub fn has_columns(&self) -> bool {
        self.cells().iter().any(|cell| matches!(cell.place, Place::Columns { .. }))
    }

    #[inline(always)]
    pub fn image(&self) -> Option<&'a StoredImage> {
        self.band.images.get(self.kind().image()?)
    }

    /// A barcode's data, if that is printed under it, and the line's other cells.
    #[inline(always)]
    pub fn caption_and_cells(&self) -> (Option<&'a Cell>, &'a [Cell]) {
        match (self.kind(), self.cells()) {
            (LineKind::Barcode { has_caption, .. }, [data, rest @ ..]) => {
                (has_caption.then_some(data), rest)
            }
            (_, cells) => (None, cells),
        }
    }

    #[inline(always)]
    pub fn kind(&self) -> LineKind {
        self.stored.kind
    }

    #[inline(always)]
    pub fn role(&self) -> ThemeRole {
        self.stored.look.role
    }

    /// The line's own style over the theme's, with any stripe as its fill.
    #[inline(always)]
    pub fn style(&self) -> Style {
        self.stored.look.style
    }

    /// From left to right.
    #[inline(always)]
    pub fn cells(&self) -> &'a [Cell] {
        self.band.cells(self.stored)
    }

    /// The cells without an empty label, which must not cost a table a row or a cell.
    #[inline]
    pub fn table_cells(&self) -> &'a [Cell] {
        match self.cells() {
            [Cell { place: Place::Left, content: Content::Text(label), .. }, rest @ ..]
                if label.is_empty() =>
            {
                rest
            }
            all => all,
        }
    }

    #[inline(always)]
    pub fn bar(&self, cell: &Cell) -> Option<CellBar> {
        self.band.extra(cell)?.bar
    }

    #[inline(always)]
    pub fn mask(&self, cell: &Cell) -> Option<&'a Mask> {
        self.band.mask(self.stored, cell, self.catalog)
    }

    /// Appends the cell's value as it prints, or nothing for one that repeats the row before.
    #[inline(always)]
    pub fn format_into(&self, cell: &Cell, out: &mut Vec<u8>) {
        if !cell.repeated {
            self.band.value(cell.content).format_into(self.mask(cell), &self.catalog.locale, out);
        }
    }

    pub fn format(&self, cell: &Cell) -> String {
        let mut bytes = Vec::new();
        self.format_into(cell, &mut bytes);
        String::from_utf8(bytes).unwrap_or_default()
    }

    /// Whether the cell is a note beside the title, which does not share the title's look.
    #[inline(always)]
    pub fn is_aside(&self, cell: &Cell) -> bool {
        self.role() == ThemeRole::Title && cell.place == Place::Right
    }

    /// The cell's own style over its line's. A link is blue unless the cell has a colour.
    #[inline(always)]
    pub fn cell_style(&self, cell: &Cell) -> Style {
        let base = if self.is_aside(cell) { Style::ASIDE } else { self.style() };
        let Some(extra) = self.band.extra(cell) else { return base };
        let color = extra.style.color.or(extra.link.map(|_| Color::BLUE));
        Style { color, ..extra.style }.over(base)
    }

    #[inline(always)]
    pub fn align(&self, cell: &Cell) -> Align {
        match cell.place {
            Place::Columns { first, last }
                if first < last && self.kind() == LineKind::SharedCaptions =>
            {
                Align::Center
            }
            Place::Columns { first, .. } => self.grid.columns[usize::from(first)].align,
            Place::Window { align, .. } | Place::Value(align) => align,
            Place::Left => self
                .stored
                .look
                .align
                .filter(|_| self.kind() != LineKind::Pair)
                .unwrap_or(Align::Left),
            Place::Center => Align::Center,
            Place::Right => Align::Right,
        }
    }

    /// Where the free text at the line's left starts, in characters. A group's header and its
    /// totals stand in by their level, as far as the columns leave room, and its opening balance
    /// with the rows.
    #[inline]
    pub fn label_indent(&self) -> usize {
        let is_groups = matches!(self.kind(), LineKind::Heading | LineKind::Totals)
            || matches!(self.role(), ThemeRole::Heading(_));
        if self.kind() == LineKind::Detail && self.band.role == Role::Header {
            return self.grid.indent + usize::from(self.stored.style.indent);
        }
        let by_level = if is_groups { self.band.rank().saturating_sub(1) * Grid::STEP } else { 0 };
        by_level.min(self.grid.indent) + usize::from(self.stored.style.indent)
    }
}

/// The characters by which a child report stands in from the columns of the outermost.
pub(crate) fn child_inset(id: GridId, catalog: &Catalog) -> usize {
    match catalog.grids.first() {
        Some(outer) if !id.is_main() && !outer.columns.is_empty() => outer.indent + Grid::STEP,
        _ => 0,
    }
}

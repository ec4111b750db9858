//! What an item is, for a screen reader.
//!
//! Strips do not hold a line's items together: those of a wrapped cell, or of blocks side by side,
//! lie among others. So a tag is an address, not a bracket. It goes before each piece of text, and
//! sorting a page's pieces by their tags gives the order in which they are read.

use crate::{
    band::{Cell, GridId, LineKind, Place, Role},
    resolve::ResolvedLine,
    spool::{spooled_enums, spooled_structs},
    style::ThemeRole,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag {
    /// These two count in reading order, within the band and within the line.
    pub line: u32,
    pub cell: u16,
    pub role: TagRole,
    pub grid: GridId,
    /// Whether it stands among the rows of its report's table, if that has begun.
    pub is_among_rows: bool,
    /// The first column that it stands in, and how many. None for free text.
    pub column: u16,
    pub columns: u16,
    pub is_link: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TagRole {
    Paragraph,
    /// The title has the rank 0, and a group's header that of its group.
    Heading(u16),
    Captions,
    Row,
    /// The row that ends a table.
    Total,
    Pair,
    Figure,
}

impl Tag {
    /// A line takes a number for its image, one for its cells, and one for a note beside a title.
    pub const NUMBERS_PER_LINE: u32 = 3;

    /// That of the line's image or chart.
    pub fn of_figure(line: &ResolvedLine<'_>, number: u32) -> Self {
        let is_of_rows =
            matches!(line.band.role, Role::Body | Role::Header | Role::SubTotal | Role::ChildStart);
        let (grid, is_among_rows) = (
            line.band.grid,
            is_of_rows && line.stored.depth == 0 && line.role() != ThemeRole::Title,
        );
        Self {
            line: number,
            cell: 0,
            role: TagRole::Figure,
            grid,
            is_among_rows,
            column: 0,
            columns: 0,
            is_link: false,
        }
    }

    /// That of a cell, given its line's figure's.
    #[inline]
    pub fn of_cell(self, line: &ResolvedLine<'_>, cell: &Cell, index: usize) -> Self {
        let role = match line.role() {
            _ if line.kind() == LineKind::Pair => TagRole::Pair,
            _ if line.kind().is_captions() => TagRole::Captions,
            ThemeRole::Title if line.is_aside(cell) => {
                return Self {
                    line: self.line + 2,
                    role: TagRole::Paragraph,
                    is_link: line.band.link(cell).is_some(),
                    ..self
                };
            }
            ThemeRole::Title => TagRole::Heading(0),
            ThemeRole::Heading(rank) => TagRole::Heading(rank),
            _ if !line.has_columns() => TagRole::Paragraph,
            _ if line.band.role == Role::Total => TagRole::Total,
            _ => TagRole::Row,
        };
        let (column, columns) = match cell.place {
            Place::Columns { first, last } => (first, last - first + 1),
            Place::Value(_) => (1, 1),
            _ => (0, 0),
        };
        Self {
            line: self.line + 1,
            cell: index as u16,
            role,
            column,
            columns,
            is_link: line.band.link(cell).is_some(),
            ..self
        }
    }
}

spooled_structs! {
    Tag { line, cell, role, grid, is_among_rows, column, columns, is_link }
}

spooled_enums! {
    TagRole { 0 Paragraph, 1 Heading(rank), 2 Captions, 3 Row, 4 Total, 5 Pair, 6 Figure }
}

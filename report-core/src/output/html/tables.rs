//! Opening and closing tables, their sections and their rows.
//!
//! Each report is a table, and a child report is a table in a row of its parent's. Each outermost
//! group is a `tbody`, which the style sheet alone can fold. Those cannot nest, so inner groups
//! are folded by a script, which hides rows up to the next one whose `data-edge` ends the group.

use super::Html;
use crate::{
    band::{Band, Catalog, GridId, Role},
    error::Result,
};

pub(super) struct OpenTable {
    pub grid: GridId,
    pub columns: usize,
    has_rows: bool,
    section: Option<TableSection>,
    next_body: BodyKind,
    /// The outermost level at which a group has started or ended since the last row.
    edge: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TableSection {
    Head,
    Body,
}

impl TableSection {
    fn end_tag(self) -> &'static str {
        match self {
            Self::Head => "</thead>\n",
            Self::Body => "</tbody>\n",
        }
    }
}

/// What a `tbody` holds.
#[derive(Clone, Copy)]
pub(super) enum BodyKind {
    Rows,
    Group,
    GroupOnNewPage,
    GrandTotal,
}

impl BodyKind {
    fn start_tag(self) -> &'static str {
        match self {
            Self::Rows => "<tbody>\n",
            Self::Group => "<tbody class=\"group\">\n",
            Self::GroupOnNewPage => "<tbody class=\"group page\">\n",
            Self::GrandTotal => "<tbody class=\"end\">\n",
        }
    }
}

impl Html {
    /// Makes the innermost open table that of this grid.
    pub(super) fn enter(&mut self, id: GridId, catalog: &Catalog) {
        if self.tables.last().is_none_or(|table| table.grid != id) {
            match self.tables.iter().rposition(|table| table.grid == id) {
                Some(depth) => self.close_tables(depth + 1),
                None => self.open_table(id, catalog),
            }
        }
    }

    fn open_table(&mut self, id: GridId, catalog: &Catalog) {
        if !id.is_main() && self.tables.is_empty() && !self.is_in_block {
            self.open_table(GridId::MAIN, catalog);
        }
        if let Some(columns) = self.tables.last().map(|parent| parent.columns) {
            self.start_row(false);
            self.html.format(format_args!("><td class=\"child\" colspan=\"{columns}\">"));
        }
        let grid = catalog.grid(id);
        let role = if grid.columns.is_empty() { " role=\"presentation\"" } else { "" };
        self.html.format(format_args!("<table{role} style=\"--in:{}\">\n", grid.indent));
        self.tables.push(OpenTable {
            grid: id,
            columns: grid.columns.len().max(1),
            has_rows: false,
            section: None,
            next_body: BodyKind::Rows,
            edge: None,
        });
    }

    pub(super) fn close_tables(&mut self, kept: usize) {
        while self.tables.len() > kept {
            self.end_section(BodyKind::Rows);
            self.tables.pop();
            self.html.raw(if self.tables.is_empty() {
                "</table>\n"
            } else {
                "</table></td></tr>\n"
            });
        }
    }

    pub(super) fn end_section(&mut self, next: BodyKind) {
        if let Some(table) = self.tables.last_mut() {
            self.html.raw(table.section.take().map_or("", TableSection::end_tag));
            table.next_body = next;
        }
    }

    /// Leaves the start tag open.
    #[inline]
    pub(super) fn start_row(&mut self, is_captions: bool) {
        let Some(table) = self.tables.last_mut() else { return };
        if is_captions && !table.has_rows {
            self.html.raw("<thead>\n");
            table.section = Some(TableSection::Head);
        } else if table.section != Some(TableSection::Body)
            && !(is_captions && table.section == Some(TableSection::Head))
        {
            self.html
                .raw(table.section.replace(TableSection::Body).map_or("", TableSection::end_tag));
            self.html.raw(table.next_body.start_tag());
        }
        table.has_rows = true;
        self.html.raw("<tr");
        if let Some(level) = table.edge.take() {
            self.html.raw(" data-edge=\"");
            self.html.number(level);
            self.html.raw("\"");
        }
        if let Some(anchor) = self.anchor.take() {
            self.html.format(format_args!(" id=\"g{anchor}\""));
        }
    }

    /// Notes where groups and child reports start.
    pub(super) fn open(&mut self, band: &Band, catalog: &Catalog) -> Result<()> {
        match band.role {
            Role::Section(_) => return Ok(()),
            Role::ChildStart if band.opens.is_some() => self.open_table(band.grid, catalog),
            _ => self.enter(band.grid, catalog),
        }
        let is_outermost = self.tables.len() == 1 && !self.is_in_block;
        match (band.role, &band.opens) {
            (Role::Header, Some(opening)) => {
                if band.rank() == 1 {
                    self.end_section(match opening.paging.starts_page() {
                        true => BodyKind::GroupOnNewPage,
                        false => BodyKind::Group,
                    });
                }
                if is_outermost && band.lines.iter().any(|line| !line.cells.is_empty()) {
                    self.anchor = self.contents.add(band.rank(), band.str(opening.label))?;
                }
            }
            (Role::Total, _) => self.end_section(BodyKind::GrandTotal),
            (Role::SubTotal, _) => {}
            _ => return Ok(()),
        }
        if let Some(table) = self.tables.last_mut() {
            table.edge = Some(table.edge.map_or(band.rank(), |edge| edge.min(band.rank())));
        }
        Ok(())
    }
}

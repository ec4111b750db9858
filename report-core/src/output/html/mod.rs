//! HTML output: one self-contained page, written as the bands come.
//!
//! Each report is a table, and a child report is a table in a row of its parent's. Each outermost
//! group is a `tbody`, which the style sheet alone can fold. Those cannot nest, so inner groups
//! are folded by a script, which hides rows up to the next one whose `data-edge` ends the group.

mod blocks;
mod cells;
mod contents;
mod head;
mod markup;

use super::{FlowWriter, WriterConfig, write_failure};
use crate::{
    band::{Band, Catalog, Cell, GridId, LineKind, Place, Role, Section},
    error::Result,
    resolve::ResolvedLine,
    style::{Align, Image, Style, ThemeRole},
};
use cells::CellWriter;
use contents::Contents;
use markup::{CssScope, Markup};
use std::{io::Write, ops::Range};

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn FlowWriter>> {
    config.page.paper.check()?;
    Ok(Box::new(Html { config: config.clone(), ..Html::default() }))
}

#[derive(Default)]
struct Html {
    config: WriterConfig,
    html: Markup,
    has_head: bool,
    /// The open tables, outermost first.
    tables: Vec<OpenTable>,
    contents: Contents,
    /// The anchor that the next row takes.
    anchor: Option<usize>,
    /// Whether `tables` are those of a block, which has no place in the contents.
    is_in_block: bool,
    /// The image of the line in hand.
    image: Option<Image>,
}

struct OpenTable {
    grid: GridId,
    columns: usize,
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
enum BodyKind {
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
    fn start(&mut self, catalog: &Catalog) -> Result<()> {
        if !std::mem::replace(&mut self.has_head, true) {
            head::write(&self.config, catalog, &mut self.html)?;
        }
        Ok(())
    }

    /// Makes the innermost open table that of this grid.
    fn enter(&mut self, id: GridId, catalog: &Catalog) {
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

    fn close_tables(&mut self, kept: usize) {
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

    fn end_section(&mut self, next: BodyKind) {
        if let Some(table) = self.tables.last_mut() {
            self.html.raw(table.section.take().map_or("", TableSection::end_tag));
            table.next_body = next;
        }
    }

    /// Leaves the start tag open.
    #[inline]
    fn start_row(&mut self, is_captions: bool) {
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
    fn open(&mut self, band: &Band, catalog: &Catalog) -> Result<()> {
        match band.role {
            Role::Section(_) => return Ok(()),
            Role::ChildStart if band.opens.is_some() => self.open_table(band.grid, catalog),
            _ => self.enter(band.grid, catalog),
        }
        let is_outermost = self.tables.len() == 1 && !self.is_in_block;
        match (band.role, &band.opens) {
            (Role::Header, Some(opening)) => {
                if band.level == 1 {
                    self.end_section(match opening.paging.starts_page() {
                        true => BodyKind::GroupOnNewPage,
                        false => BodyKind::Group,
                    });
                }
                if is_outermost && band.lines.iter().any(|line| !line.cells.is_empty()) {
                    self.anchor = self.contents.add(band.level, band.str(opening.label))?;
                }
            }
            (Role::Total, _) => self.end_section(BodyKind::GrandTotal),
            (Role::SubTotal, _) => {}
            _ => return Ok(()),
        }
        if let Some(table) = self.tables.last_mut() {
            table.edge = Some(table.edge.map_or(band.level, |edge| edge.min(band.level)));
        }
        Ok(())
    }

    fn write_any_band(&mut self, band: &Band, catalog: &Catalog) -> Result<()> {
        if band.role == Role::ChildEnd {
            let child = self.tables.iter().rposition(|table| table.grid == band.grid);
            self.close_tables(child.unwrap_or(usize::MAX).max(usize::from(!self.is_in_block)));
            return Ok(());
        }
        self.open(band, catalog)?;
        self.write_lines(band, 0..band.lines.len(), catalog)
    }

    fn write_lines(&mut self, band: &Band, lines: Range<usize>, catalog: &Catalog) -> Result<()> {
        let mut folds = Some(band.level)
            .filter(|_| band.role == Role::Header && band.opens.is_some() && lines.start == 0);
        let is_foot = matches!(
            band.role,
            Role::Section(Section::PageFooter | Section::ReportFooter | Section::PageBottom)
        );
        for part in band.parts(lines) {
            let (index, line) = (part.start, ResolvedLine::at(band, part.start, catalog));
            // A block's own lines are in a table only if they have columns, as are those of a section.
            let is_free = line.stored.depth > 0 || matches!(band.role, Role::Section(_));
            if is_free && line.has_columns() {
                self.enter(band.grid, catalog);
                if is_foot {
                    self.end_section(BodyKind::Rows);
                }
            } else if is_foot
                || line.stored.depth > 0 && !matches!(line.kind(), LineKind::Nested(_))
            {
                self.close_tables(0);
            }
            match line.kind() {
                LineKind::Space => continue,
                LineKind::Nested(nested) => {
                    self.write_any_band(&band.nested[nested as usize], catalog)?;
                    continue;
                }
                kind if !kind.is_plain() && !kind.is_captions() => {
                    self.write_part(band, part, catalog)?;
                    continue;
                }
                _ => {
                    self.image =
                        line.image().map(|image| catalog.images.get(image.id)).transpose()?
                }
            }
            let folds = folds.take_if(|_| matches!(line.role(), ThemeRole::Heading(_)));
            let cells = if line.image().is_some() {
                line.caption_and_cells().1
            } else {
                line.table_cells()
            };
            let mut row = TableRow { line, starts_page: band.new_page && index == 0, folds };
            let columns = |cell: &Cell| match cell.place {
                Place::Columns { first, last } => Some((usize::from(first), usize::from(last))),
                _ => None,
            };
            if self.tables.is_empty() {
                self.write_free_line(&row, cells);
                continue;
            }
            let first =
                cells.iter().enumerate().find_map(|(at, cell)| Some((at, columns(cell)?.0)));
            let last =
                cells.iter().enumerate().rev().find_map(|(at, cell)| Some((at, columns(cell)?.1)));
            let (Some((first_cell, first_column)), Some((last_cell, last_column))) = (first, last)
            else {
                self.write_row(&mut row, cells, Fit::Free);
                continue;
            };
            // Free text that the columns leave no room for gets a row of its own.
            let start = if first_column == 0 { first_cell } else { 0 };
            let is_full = last_column + 1 == catalog.grid(band.grid).columns.len();
            let end = if is_full { last_cell + 1 } else { cells.len() };
            if start > 0 {
                self.write_row(&mut row, &cells[..start], Fit::Free);
            }
            self.write_row(&mut row, &cells[start..end], Fit::Columns);
            if end < cells.len() {
                self.write_row(&mut row, &cells[end..], Fit::Free);
            }
        }
        Ok(())
    }

    #[inline]
    fn write_row(&mut self, row: &mut TableRow<'_>, cells: &[Cell], fit: Fit) {
        self.start_row(row.line.kind().is_captions());
        self.html.raw(" class=\"");
        self.end_line_tag(row, 0);
        let columns = self.tables.last().map_or(1, |table| table.columns);
        let mut writer = self.cells(row);
        match fit {
            Fit::Columns => writer.columns(cells),
            Fit::Free => writer.free_cell(cells, columns),
        }
        (row.folds, row.starts_page) = (writer.folds, false);
        self.html.raw("</tr>\n");
    }

    /// A line that is in no table.
    fn write_free_line(&mut self, row: &TableRow<'_>, cells: &[Cell]) {
        self.html.raw("<div class=\"line ");
        self.end_line_tag(row, row.line.stored.style.indent);
        self.cells(row).free(cells);
        self.html.raw("</div>\n");
    }

    /// Goes on from within the `class` attribute. The theme's styles are in the style sheet.
    #[inline]
    fn end_line_tag(&mut self, row: &TableRow<'_>, indent: u8) {
        let TableRow { line, starts_page, .. } = row;
        head::class(line.role(), &mut self.html);
        let is_outermost =
            matches!(line.band.role, Role::Header | Role::SubTotal) && line.band.level == 1;
        let is_blank = matches!(line.kind(), LineKind::Text | LineKind::Picture)
            && line.table_cells().is_empty();
        let look = &line.stored.look;
        let classes = [
            (look.is_striped, " z"),
            (is_outermost, " stays"),
            (*starts_page, " page"),
            (line.kind() == LineKind::Picture, " picture"),
            (is_blank, " blank"),
            (look.joins_previous, " joined"),
            (look.joins_next, " joins"),
            (line.kind() == LineKind::Below, " below"),
            (look.grid_lines.is_some(), " grid"),
            (look.align == Some(Align::Center) && line.kind() != LineKind::Pair, " m"),
            (look.align == Some(Align::Right) && line.kind() != LineKind::Pair, " r"),
        ];
        classes.iter().filter(|class| class.0).for_each(|class| self.html.raw(class.1));
        if line.stored.style != Style::new() {
            self.html.raw("\" style=\"");
            self.html.css(line.stored.style, CssScope::Line, &self.config.theme);
            if indent > 0 {
                self.html.format(format_args!("--in:{indent}"));
            }
        }
        self.html.raw("\">");
    }

    #[inline]
    fn cells<'a>(&'a mut self, row: &TableRow<'a>) -> CellWriter<'a> {
        CellWriter {
            line: row.line,
            theme: &self.config.theme,
            html: &mut self.html,
            image: self.image.as_ref(),
            folds: row.folds,
        }
    }

    fn flush(&mut self, out: &mut dyn Write) -> Result<()> {
        let written = out.write_all(&self.html.0);
        self.html.0.clear();
        written.map_err(write_failure)
    }
}

/// A line, with what its first row of the table must carry.
struct TableRow<'a> {
    line: ResolvedLine<'a>,
    starts_page: bool,
    /// The level of the group that its label folds.
    folds: Option<usize>,
}

/// Whether a row's cells go in the table's columns, or across them all.
#[derive(Clone, Copy)]
enum Fit {
    Columns,
    Free,
}

impl FlowWriter for Html {
    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        self.start(catalog)?;
        self.write_any_band(band, catalog)?;
        self.flush(out)
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<String>> {
        self.start(catalog)?;
        self.close_tables(0);
        self.html.raw("</main>\n");
        self.flush(out)?;
        self.contents.write(&catalog.locale.words.contents, out)?;
        out.write_all(b"</body>\n</html>\n").map_err(write_failure)?;
        Ok(Vec::new())
    }
}

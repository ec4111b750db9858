//! HTML output: one self-contained page, written as the bands come.
//!
//! Each report is a table, and a child report is a table in a row of its parent's. Each outermost
//! group is a `tbody`, which the style sheet alone can fold. Those cannot nest, so inner groups
//! are folded by a script, which hides rows up to the next one whose `data-edge` ends the group.

mod cells;
mod contents;
mod head;
mod markup;

use super::{FlowWriter, WriterConfig, write_failure};
use crate::{
    band::{Band, Catalog, Cell, GridId, LineKind, Place, Role, Section, StoredLine},
    error::Result,
    resolve::{Links, NumberEdges, Stripes, table_cells},
    style::{Style, ThemeRole},
};
use cells::CellWriter;
use contents::Contents;
use markup::{CssScope, Markup};
use std::io::Write;

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn FlowWriter>> {
    config.paper.check()?;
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
    stripes: Stripes,
    links: Links,
    edges: NumberEdges,
}

struct OpenTable {
    grid: GridId,
    columns: usize,
    has_rows: bool,
    /// The end tag of the open `thead` or `tbody`.
    section_end: Option<&'static str>,
    /// The start tag of the next `tbody`.
    next_section: &'static str,
    /// The outermost level at which a group has started or ended since the last row.
    edge: Option<usize>,
}

impl Html {
    fn start(&mut self, catalog: &Catalog) {
        if !std::mem::replace(&mut self.has_head, true) {
            head::write(&self.config, catalog, &mut self.html);
        }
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
        if !id.is_main() && self.tables.is_empty() {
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
            section_end: None,
            next_section: "<tbody>\n",
            edge: None,
        });
    }

    fn close_tables(&mut self, kept: usize) {
        while self.tables.len() > kept {
            self.end_section("");
            self.tables.pop();
            self.html.raw(if self.tables.is_empty() {
                "</table>\n"
            } else {
                "</table></td></tr>\n"
            });
        }
    }

    fn end_section(&mut self, next: &'static str) {
        if let Some(table) = self.tables.last_mut() {
            self.html.raw(table.section_end.take().unwrap_or_default());
            table.next_section = next;
        }
    }

    /// Leaves the start tag open.
    #[inline]
    fn start_row(&mut self, is_captions: bool) {
        let Some(table) = self.tables.last_mut() else { return };
        if is_captions && !table.has_rows {
            self.html.raw("<thead>\n");
            table.section_end = Some("</thead>\n");
        } else if table.section_end != Some("</tbody>\n") {
            self.html.raw(table.section_end.replace("</tbody>\n").unwrap_or_default());
            self.html.raw(table.next_section);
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
        let is_outermost = self.tables.len() == 1;
        match (band.role, &band.opens) {
            (Role::Header, Some(opening)) => {
                if band.level == 1 {
                    self.end_section(match opening.paging.new_page {
                        true => "<tbody class=\"group page\">\n",
                        false => "<tbody class=\"group\">\n",
                    });
                }
                if is_outermost && band.lines.iter().any(|line| !line.cells.is_empty()) {
                    self.anchor = self.contents.add(band.level, band.str(opening.label))?;
                }
            }
            (Role::Total, _) => self.end_section("<tbody class=\"end\">\n"),
            (Role::SubTotal, _) => {}
            _ => return Ok(()),
        }
        if let Some(table) = self.tables.last_mut() {
            table.edge = Some(table.edge.map_or(band.level, |edge| edge.min(band.level)));
        }
        Ok(())
    }

    fn write_lines(&mut self, band: &Band, catalog: &Catalog) {
        let is_shaded = self.stripes.shades(band);
        let mut folds =
            Some(band.level).filter(|_| band.role == Role::Header && band.opens.is_some());
        for (index, data) in band.lines.iter().enumerate() {
            let follows_captions = index > 0 && band.lines[index - 1].kind == LineKind::Captions;
            if data.kind == LineKind::Space || data.kind == LineKind::Underline && follows_captions
            {
                continue;
            }
            let part = self.stripes.part(band, index);
            let folds = folds.take_if(|_| matches!(part, ThemeRole::Heading(_)));
            let starts_page = band.new_page && index == 0;
            let mut line = Line { band, data, part, is_shaded, starts_page, folds };
            let cells = table_cells(band, data);
            let columns = |cell: &Cell| match cell.place {
                Place::Columns { first, last } => Some((usize::from(first), usize::from(last))),
                _ => None,
            };
            if let Role::Section(section) = band.role {
                let is_foot = matches!(
                    section,
                    Section::PageFooter | Section::ReportFooter | Section::PageBottom
                );
                if cells.iter().any(|cell| columns(cell).is_some()) {
                    self.enter(band.grid, catalog);
                    if is_foot {
                        self.end_section("<tbody>\n");
                    }
                } else if is_foot || self.tables.is_empty() {
                    self.close_tables(0);
                    self.write_block(&line, catalog);
                    continue;
                }
            }
            let first =
                cells.iter().enumerate().find_map(|(at, cell)| Some((at, columns(cell)?.0)));
            let last =
                cells.iter().enumerate().rev().find_map(|(at, cell)| Some((at, columns(cell)?.1)));
            let (Some((first_cell, first_column)), Some((last_cell, last_column))) = (first, last)
            else {
                self.write_row(&mut line, cells, Fit::Free, catalog);
                continue;
            };
            // Free text that the columns leave no room for gets a row of its own.
            let start = if first_column == 0 { first_cell } else { 0 };
            let is_full = last_column + 1 == catalog.grid(band.grid).columns.len();
            let end = if is_full { last_cell + 1 } else { cells.len() };
            if start > 0 {
                self.write_row(&mut line, &cells[..start], Fit::Free, catalog);
            }
            self.write_row(&mut line, &cells[start..end], Fit::Columns, catalog);
            if end < cells.len() {
                self.write_row(&mut line, &cells[end..], Fit::Free, catalog);
            }
        }
    }

    #[inline]
    fn write_row(&mut self, line: &mut Line<'_>, cells: &[Cell], fit: Fit, catalog: &Catalog) {
        self.start_row(line.data.kind == LineKind::Captions);
        self.html.raw(" class=\"");
        self.end_line_tag(line, 0);
        let columns = self.tables.last().map_or(1, |table| table.columns);
        let mut writer = self.cells(line, catalog);
        match fit {
            Fit::Columns => writer.columns(cells),
            Fit::Free => writer.free_cell(cells, columns),
        }
        (line.folds, line.starts_page) = (writer.folds, false);
        self.html.raw("</tr>\n");
    }

    /// A line above or below the table.
    fn write_block(&mut self, line: &Line<'_>, catalog: &Catalog) {
        self.html.raw("<div class=\"line ");
        self.end_line_tag(line, line.data.style.indent);
        self.cells(line, catalog).free(line.band.cells(line.data));
        self.html.raw("</div>\n");
    }

    /// Goes on from within the `class` attribute.
    #[inline]
    fn end_line_tag(&mut self, line: &Line<'_>, indent: u8) {
        let Line { band, data, part, .. } = *line;
        head::class(part, &mut self.html);
        let is_outermost = matches!(band.role, Role::Header | Role::SubTotal) && band.level == 1;
        let classes = [
            (line.is_shaded && part == ThemeRole::Detail, " z"),
            (is_outermost, " stays"),
            (line.starts_page, " page"),
            (data.kind == LineKind::Picture, " picture"),
            (
                matches!(data.kind, LineKind::Text | LineKind::Picture)
                    && table_cells(band, data).is_empty(),
                " blank",
            ),
        ];
        classes.iter().filter(|class| class.0).for_each(|class| self.html.raw(class.1));
        if data.style != Style::new() {
            self.html.raw("\" style=\"");
            self.html.css(data.style, CssScope::Line, &self.config.theme);
            if indent > 0 {
                self.html.format(format_args!("--in:{indent}"));
            }
        }
        self.html.raw("\">");
    }

    #[inline]
    fn cells<'a>(&'a mut self, line: &Line<'a>, catalog: &'a Catalog) -> CellWriter<'a> {
        CellWriter {
            band: line.band,
            line: line.data,
            part: line.part,
            grid: catalog.grid(line.band.grid),
            catalog,
            theme: &self.config.theme,
            edges: &self.edges,
            links: &mut self.links,
            html: &mut self.html,
            folds: line.folds,
        }
    }

    fn flush(&mut self, out: &mut dyn Write) -> Result<()> {
        let written = out.write_all(&self.html.0);
        self.html.0.clear();
        written.map_err(write_failure)
    }
}

struct Line<'a> {
    band: &'a Band,
    data: &'a StoredLine,
    part: ThemeRole,
    is_shaded: bool,
    starts_page: bool,
    folds: Option<usize>,
}

/// Whether a row's cells go in the table's columns, or across them all.
#[derive(Clone, Copy)]
enum Fit {
    Columns,
    Free,
}

impl FlowWriter for Html {
    fn prepare(&mut self, sample: &[Box<Band>], _: &Catalog) -> Result<()> {
        self.edges.learn(sample);
        Ok(())
    }

    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        self.start(catalog);
        if band.role == Role::ChildEnd {
            let child = self.tables.iter().rposition(|table| table.grid == band.grid);
            self.close_tables(child.unwrap_or(usize::MAX).max(1));
        } else {
            self.open(band, catalog)?;
            self.write_lines(band, catalog);
        }
        self.flush(out)
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<String>> {
        self.start(catalog);
        self.close_tables(0);
        self.html.raw("</main>\n");
        self.flush(out)?;
        self.contents.write(&catalog.locale.words.contents, out)?;
        out.write_all(b"</body>\n</html>\n").map_err(write_failure)?;
        Ok(self.links.warning().into_iter().collect())
    }
}

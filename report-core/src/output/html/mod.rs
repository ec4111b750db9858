//! HTML output: one self-contained page, written as the bands come.

mod blocks;
mod cells;
mod chart;
mod contents;
mod head;
mod markup;
mod tables;

use super::{FlowWriter, WriterConfig, write_failure};
use crate::{
    band::{Band, Catalog, Cell, LineKind, Place, Role, Section},
    error::Result,
    resolve::ResolvedLine,
    style::{Align, Image, Style, ThemeRole},
    warnings::Warning,
};
use cells::CellWriter;
use contents::Contents;
use markup::{CssScope, Markup};
use std::{io::Write, ops::Range};
use tables::{BodyKind, OpenTable};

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
    /// The likely width of the block in hand, in sizes of type.
    block_room: Option<f32>,
    /// The image of the line in hand.
    image: Option<Image>,
}

impl Html {
    fn start(&mut self, catalog: &Catalog) -> Result<()> {
        if !std::mem::replace(&mut self.has_head, true) {
            head::write(&self.config, catalog, &mut self.html)?;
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
        let mut folds = Some(band.rank())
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
            matches!(line.band.role, Role::Header | Role::SubTotal) && line.band.rank() == 1;
        let is_blank = matches!(line.kind(), LineKind::Text | LineKind::Picture)
            && line.table_cells().is_empty();
        let look = &line.stored.look;
        let html = &mut self.html;
        html.raw_if(look.is_striped, " z");
        html.raw_if(is_outermost, " stays");
        html.raw_if(*starts_page, " page");
        html.raw_if(line.kind() == LineKind::Picture, " picture");
        html.raw_if(is_blank, " blank");
        html.raw_if(look.joins_previous, " joined");
        html.raw_if(look.joins_next, " joins");
        html.raw_if(line.kind() == LineKind::Below, " below");
        html.raw_if(look.grid_lines.is_some(), " grid");
        html.raw_if(look.align == Some(Align::Center) && line.kind() != LineKind::Pair, " m");
        html.raw_if(look.align == Some(Align::Right) && line.kind() != LineKind::Pair, " r");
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

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<Warning>> {
        self.start(catalog)?;
        self.close_tables(0);
        self.html.raw("</main>\n");
        self.flush(out)?;
        self.contents.write(&catalog.locale.words.contents, out)?;
        out.write_all(b"</body>\n</html>\n").map_err(write_failure)?;
        Ok(Vec::new())
    }
}

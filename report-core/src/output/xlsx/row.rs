//! Writing one line as a row, or as several where its cells do not fit in one.

use super::{
    Xlsx,
    book::{OrFailure, fitting},
    formats::CellFormat,
    stored::{Stored, store},
};
use crate::{
    band::{Band, Catalog, Cell, Content, Grid, LineKind, Place, Role, StoredLine},
    error::Result,
    resolve::{cell_style, child_inset, is_drawn_rule, table_cells},
    style::{Align, Color, Image, Style, ThemeRole, Turn},
    text,
    value::Value,
};
use rust_xlsxwriter::{Formula, Url};
use std::{mem, ops::Range};

pub(super) struct Line<'a> {
    pub band: &'a Band,
    pub data: &'a StoredLine,
    pub grid: &'a Grid,
    pub catalog: &'a Catalog,
    pub part: ThemeRole,
    /// The line's own style over the theme's.
    pub style: Style,
    /// The row's outline level.
    pub depth: usize,
}

/// What is known of the row being written. The buffers are reused.
#[derive(Default)]
pub(super) struct Row {
    shown: Vec<u8>,
    number_format: String,
    /// In points. Spreadsheets find the height of wrapped text themselves, unless it is merged.
    height: f64,
    needs_height: bool,
    /// Text that was too long for its cell, with its column.
    rest: Vec<(u16, String)>,
}

/// The UTF-16 units that a cell holds.
const LONGEST_TEXT: usize = 32_767;
const DEEPEST_OUTLINE: usize = 7;
const MAX_LINKS: usize = 65_000;

impl Xlsx {
    pub(super) fn write_line(&mut self, line: &Line<'_>) -> Result<()> {
        let mut cells = table_cells(line.band, line.data);
        if let LineKind::Image(number) = line.data.kind {
            self.write_image(&line.catalog.images[number as usize], line)?;
            if cells.is_empty() {
                return Ok(());
            }
        }
        loop {
            self.start_row(line.depth, line.catalog)?;
            let mut free = 0;
            while let Some(columns) = self.columns.place(line.grid, line.data, cells, free) {
                self.fill(free..columns.start, line.style)?;
                free = columns.end;
                self.write_cell(line, &cells[0], columns)?;
                cells = &cells[1..];
            }
            self.fill(free..self.columns.count(), line.style)?;
            self.end_row(line)?;
            if cells.is_empty() {
                return Ok(());
            }
        }
    }

    fn start_row(&mut self, depth: usize, catalog: &Catalog) -> Result<()> {
        if self.book.turn_if_full()? {
            self.repeat_captions(catalog)?;
        }
        let row = self.book.at.row;
        if self.book.allows_row_formatting() {
            for _ in 0..depth.min(DEEPEST_OUTLINE) {
                self.book.sheet()?.group_rows(row, row).or_failure()?;
            }
        }
        (self.row.height, self.row.needs_height) = (0.0, false);
        Ok(())
    }

    fn end_row(&mut self, line: &Line<'_>) -> Result<()> {
        let points = self.formats.points(line.style);
        let padding = match line.part {
            ThemeRole::Captions | ThemeRole::Total => points * 0.7,
            ThemeRole::Heading(1) | ThemeRole::SubTotal(1) | ThemeRole::Title => points * 0.3,
            _ => 0.0,
        };
        let is_thin =
            matches!(line.data.kind, LineKind::Space | LineKind::Rule | LineKind::Underline);
        if is_thin {
            self.set_height(points * 0.6)?;
        } else if self.row.needs_height || padding > 0.0 {
            self.set_height(self.row.height.max(points * 1.35) + padding)?;
        }
        self.book.at.row += 1;
        while !self.row.rest.is_empty() {
            self.start_row(line.depth, line.catalog)?;
            for (column, text) in mem::take(&mut self.row.rest) {
                self.write_text(
                    column,
                    &text,
                    CellFormat { style: line.style, align: Align::Left, wraps: true },
                )?;
            }
            self.book.at.row += 1;
        }
        Ok(())
    }

    fn set_height(&mut self, points: f64) -> Result<()> {
        let row = self.book.at.row;
        if self.book.allows_row_formatting() {
            self.book.sheet()?.set_row_height(row, points.min(409.0)).or_failure()?;
        }
        Ok(())
    }

    fn repeat_captions(&mut self, catalog: &Catalog) -> Result<()> {
        let Some(grid) = catalog.grids.first().filter(|_| self.has_captions) else { return Ok(()) };
        let style = self.config.theme.style(ThemeRole::Captions);
        for (index, column) in (0..).zip(grid.columns.iter().take(self.columns.count())) {
            let title = text::printable(&column.declared.title);
            let (title, look) = (
                &title[..fitting(&title, LONGEST_TEXT)],
                CellFormat { style, align: column.align, wraps: true },
            );
            self.write_text(index, title, look)?;
        }
        self.book.at.row += 1;
        self.pin_captions(0)
    }

    /// Carries the line's fill and rules across the columns that have no value.
    fn fill(&mut self, columns: Range<usize>, style: Style) -> Result<()> {
        if !columns.is_empty() && (style.fill.is_some() || style.rule_above || style.rule_below) {
            let look = CellFormat {
                style: Style { indent: 0, ..style },
                align: Align::Left,
                wraps: false,
            };
            let (row, format) = (self.book.at.row, self.formats.get(look, ""));
            for column in columns {
                self.book.sheet()?.write_blank(row, column as u16, format).or_failure()?;
            }
        }
        Ok(())
    }

    /// The image has a row to itself, so that it covers no text.
    fn write_image(&mut self, image: &Image, line: &Line<'_>) -> Result<()> {
        self.start_row(line.depth, line.catalog)?;
        let (row, (width, height)) = (self.book.at.row, image.points());
        self.losses.turned_images |= image.turn() != Turn::default();
        let width = if image.turn().swaps_axes { height * height / width } else { width };
        let picture = rust_xlsxwriter::Image::new_from_buffer(image.bytes()).or_failure()?;
        let picture = picture.set_scale_to_size(width * 4.0 / 3.0, height * 4.0 / 3.0, false);
        let picture = picture.set_alt_text(text::printable(image.alternative_text()));
        if self.book.allows_row_formatting() {
            self.book.sheet()?.insert_image(row, 0, &picture).or_failure()?;
            self.set_height(f64::from(height) + 4.0)?;
        } else {
            self.losses.images = true;
        }
        self.book.at.row += 1;
        Ok(())
    }

    fn write_cell(&mut self, line: &Line<'_>, cell: &Cell, columns: Range<usize>) -> Result<()> {
        let (band, locale) = (line.band, &line.catalog.locale);
        let mask = band.mask(line.data, cell, line.catalog);
        let address = self.links.address(band, cell);
        let mut look = self.look(line, cell, cell_style(band, cell, mask), &columns);
        if is_drawn_rule(band, cell) {
            return self.fill(columns, look.style.rule_below());
        }
        if address.is_some() {
            look.style.color = band.style(cell).color.or(Some(Color::BLUE));
        }
        let value = if cell.repeated { Value::Null } else { band.value(cell.content) };
        let (mut bytes, mut number_format) =
            (mem::take(&mut self.row.shown), mem::take(&mut self.row.number_format));
        bytes.clear();
        number_format.clear();
        value.format_into(mask, locale, &mut bytes);
        let shown = String::from_utf8_lossy(&bytes);
        let stored = store(&value, &shown, mask, locale, &mut number_format);
        let shown = text::printable(&shown);

        // Bold and large type take more room than the columns' characters.
        let points = self.formats.points(look.style);
        let growth =
            points / self.formats.points(Style::new()) * if look.style.bold { 1.06 } else { 1.0 };
        let needed = (text::columns(&shown) as f64 * growth).ceil() as usize
            + usize::from(look.style.indent);
        let is_text = matches!(stored, Stored::Text);
        let is_long = is_text && (needed > self.columns.width(&columns) || shown.contains('\n'));
        // Text at the left runs on over empty cells by itself.
        let runs_on = is_text && !is_long && look.align == Align::Left;
        let merges = columns.len() > 1
            && !runs_on
            && value != Value::Null
            && self.book.allows_row_formatting();
        let first =
            if merges || look.align != Align::Right { columns.start } else { columns.end - 1 };
        let own = if merges { columns.clone() } else { first..first + 1 };
        look.wraps = is_long;
        let rows = if is_long {
            let limit =
                self.columns.width(&own).saturating_sub(look.style.indent.into()) as f64 / growth;
            text::wrap(&shown, limit as usize, text::columns).len()
        } else {
            1
        };
        self.row.height = self.row.height.max(rows as f64 * points * 1.35);
        self.row.needs_height |= merges && is_long;
        if !is_text {
            self.columns.make_room(&own, needed + 1);
        }

        let (row, column) = (self.book.at.row, first as u16);
        if merges {
            let (format, last) = (self.formats.get(look, &number_format), columns.end as u16 - 1);
            self.book.sheet()?.merge_range(row, column, row, last, "", format).or_failure()?;
        } else if columns.len() > 1 {
            self.fill(columns, look.style)?;
        }
        if let Some(address) = address {
            self.write_link(column, address)?;
        }
        match stored {
            Stored::Blank => self.fill(own, look.style)?,
            Stored::Number(number) => {
                let formula = self.formula(line, cell, column);
                let (format, sheet) = (self.formats.get(look, &number_format), self.book.sheet()?);
                if let Some(formula) = formula {
                    let formula = Formula::new(formula).set_result(number.to_string());
                    sheet.write_formula_with_format(row, column, formula, format).or_failure()?;
                } else {
                    sheet.write_number_with_format(row, column, number, format).or_failure()?;
                    self.sums.add(first, value.as_decimal());
                }
            }
            Stored::Text => self.write_text(column, &shown, look)?,
            Stored::Inexact => {
                self.losses.inexact.get_or_insert_with(|| shown.to_string());
                self.write_text(column, &shown, look)?;
            }
        }
        drop(shown);
        (self.row.shown, self.row.number_format) = (bytes, number_format);
        Ok(())
    }

    fn look(&self, line: &Line<'_>, cell: &Cell, own: Style, columns: &Range<usize>) -> CellFormat {
        let base = if line.part.sets_aside(cell) {
            self.config.theme.style(ThemeRole::Aside)
        } else {
            line.style
        };
        let inset = child_inset(line.band.grid, line.catalog);
        let (align, indent) = match cell.place {
            Place::Columns { first, .. } => {
                let indent = if columns.start == 0 { inset + line.grid.indent } else { 0 };
                (line.grid.columns[usize::from(first)].align, indent)
            }
            Place::Window { .. } => (self.edges.align(line.band, cell), 0),
            Place::Left => {
                (Align::Left, inset + line.part.label_indent(line.grid, line.band, line.data))
            }
            Place::Center => (Align::Center, 0),
            Place::Right => (Align::Right, 0),
        };
        let mut indent = if align == Align::Left { indent + usize::from(own.indent) } else { 0 };
        // Text must not touch the figures that end just before it.
        if let Place::Columns { first: first @ 1.., .. } = cell.place
            && align == Align::Left
            && line.grid.columns[usize::from(first) - 1].align == Align::Right
        {
            indent += 1;
        }
        CellFormat {
            style: Style { indent: indent.min(250) as u8, ..own.over(base) },
            align,
            wraps: false,
        }
    }

    /// A formula for a sum, where the cells above give the same.
    fn formula(&self, line: &Line<'_>, cell: &Cell, column: u16) -> Option<String> {
        let (Place::Columns { first, .. }, Content::Number(total)) = (cell.place, cell.content)
        else {
            return None;
        };
        let is_total = matches!(line.band.role, Role::SubTotal | Role::Total)
            && line.data.kind == LineKind::Totals;
        if !is_total || !line.grid.columns[usize::from(first)].declared.is_sum {
            return None;
        }
        self.book.subtotal(column, self.sums.start_of(column.into(), total)?)
    }

    /// The value is written over the link's own text afterwards.
    fn write_link(&mut self, column: u16, address: String) -> Result<()> {
        let row = self.book.at.row;
        self.link_count += 1;
        self.losses.links |= self.link_count > MAX_LINKS
            || self.book.sheet()?.write_url(row, column, Url::new(address).set_text(" ")).is_err();
        Ok(())
    }

    fn write_text(&mut self, column: u16, text: &str, look: CellFormat) -> Result<()> {
        let end = if text.len() > LONGEST_TEXT { fitting(text, LONGEST_TEXT) } else { text.len() };
        if end < text.len() {
            self.losses.long_text = true;
            self.row.rest.push((column, text[end..].into()));
        }
        // With the text format, `012345` and `=1+2` stay text when someone edits the cell. Excel
        // shows long text in that format as `###`.
        let (row, format) =
            (self.book.at.row, self.formats.get(look, if end <= 255 { "@" } else { "" }));
        self.book
            .sheet()?
            .write_string_with_format(row, column, &text[..end], format)
            .or_failure()?;
        Ok(())
    }
}

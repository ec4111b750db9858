//! Writing one line as a row, or as several where its cells do not fit in one.

use super::{
    Xlsx,
    book::fitting,
    package::{CellFormat, TEXT},
    stored::{Stored, places_against_noise, store},
};
use crate::{
    band::{Band, Catalog, Cell, Content, LineKind, Place, Role},
    error::Result,
    resolve::{ResolvedLine, is_drawn_rule},
    style::{Align, Color, Style, ThemeRole},
    text,
    value::Value,
};
use std::{mem, ops::Range};

/// What is known of the row being written. The buffers are reused.
#[derive(Default)]
pub(super) struct Row {
    /// Its outline level.
    pub depth: usize,
    /// The fill of the block that the line is in.
    pub ground: Option<Color>,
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
const MAX_LINKS: usize = 65_000;

impl Xlsx {
    pub(super) fn write_line(&mut self, line: &ResolvedLine<'_>) -> Result<()> {
        if let LineKind::Chart(chart) = line.kind() {
            return self.write_chart(&line.band.charts[chart as usize], line);
        }
        let mut cells = line.table_cells();
        if let Some(image) = line.image() {
            self.write_image(image, line)?;
            cells = cells_after_image(line);
            if cells.is_empty() {
                return Ok(());
            }
        }
        loop {
            self.start_row(line.catalog)?;
            self.write_cells(line, &mut cells);
            self.end_row(line)?;
            if cells.is_empty() {
                return Ok(());
            }
        }
    }

    /// Takes as many of the cells as the row holds, which is at least one.
    pub(super) fn write_cells(&mut self, line: &ResolvedLine<'_>, cells: &mut &[Cell]) {
        if self.columns.are_one_to_one(cells) {
            let all = mem::take(cells).iter().enumerate();
            return all.for_each(|(column, cell)| self.write_cell(line, cell, column..column + 1));
        }
        let is_rule = matches!(line.kind(), LineKind::Rule | LineKind::Underline);
        let style =
            if is_rule { line.style().rule_below() } else { with_grid_lines(line, line.style()) };
        let across = self.columns.across(line);
        let mut free = across.start;
        while let Some(columns) = self.columns.place(line, cells, free) {
            self.fill(free..columns.start, style);
            free = columns.end;
            self.write_cell(line, &cells[0], columns);
            *cells = &cells[1..];
        }
        self.fill(free..across.end, style)
    }

    pub(super) fn start_row(&mut self, catalog: &Catalog) -> Result<()> {
        if self.book.turn_if_full()? && self.has_captions {
            self.write_captions(catalog)?;
            self.pin_captions(0);
        }
        self.book.sheet.rows.depth = self.row.depth;
        (self.row.height, self.row.needs_height) = (0.0, false);
        Ok(())
    }

    pub(super) fn end_row(&mut self, line: &ResolvedLine<'_>) -> Result<()> {
        let points = self.formats.points(line.style());
        let padding = match line.role() {
            ThemeRole::Captions | ThemeRole::Total => points * 0.7,
            ThemeRole::Heading(1) | ThemeRole::SubTotal(1) | ThemeRole::Title => points * 0.3,
            _ => 0.0,
        };
        let is_thin = matches!(line.kind(), LineKind::Space | LineKind::Rule | LineKind::Underline);
        self.book.sheet.rows.height = match line.kind() {
            LineKind::Gap(height) => Some(f64::from(height.0).min(points * 2.0)),
            _ if is_thin => Some(points * 0.6),
            _ => (self.row.needs_height || padding > 0.0)
                .then(|| self.row.height.max(points * 1.35) + padding),
        };
        self.book.end_row()?;
        while !self.row.rest.is_empty() {
            self.start_row(line.catalog)?;
            for (column, text) in mem::take(&mut self.row.rest) {
                self.write_text(
                    column,
                    &text,
                    CellFormat { style: line.style(), align: Align::Left, wraps: true },
                );
            }
            self.book.end_row()?;
        }
        Ok(())
    }

    /// Writes the outermost report's captions again.
    pub(super) fn write_captions(&mut self, catalog: &Catalog) -> Result<()> {
        let Some(grid) = catalog.grids.first() else { return Ok(()) };
        self.book.turn_if_full()?;
        let style = self.config.theme.style(ThemeRole::Captions);
        for (index, column) in (0..).zip(grid.columns.iter().take(self.columns.count())) {
            let title = text::printable(&column.declared.title);
            let (title, look) = (
                &title[..fitting(&title, LONGEST_TEXT)],
                CellFormat { style, align: column.align, wraps: true },
            );
            self.write_text(index, title, look);
        }
        self.book.end_row()
    }

    /// Carries the line's fill and rules across the columns that have no value.
    pub(super) fn fill(&mut self, columns: Range<usize>, mut style: Style) {
        style.fill = style.fill.or(self.row.ground);
        if !columns.is_empty() && (style.fill.is_some() || style.has_rules()) {
            let look = CellFormat {
                style: Style { indent: 0, ..style },
                align: Align::Left,
                wraps: false,
            };
            self.write_blanks(columns, look, "");
        }
    }

    fn write_blanks(&mut self, columns: Range<usize>, look: CellFormat, number_format: &str) {
        let format = self.formats.get(columns.start as u16, look, number_format);
        columns.for_each(|column| self.book.sheet.rows.blank(column as u16, format));
    }

    fn write_cell(&mut self, line: &ResolvedLine<'_>, cell: &Cell, columns: Range<usize>) {
        let (band, locale) = (line.band, &line.catalog.locale);
        let mask = line.mask(cell);
        let address = band.link(cell);
        let mut look = cell_format(line, cell);
        look.style.fill = look.style.fill.or(self.row.ground);
        // Text must not touch the figures of the block before its own.
        if self
            .columns
            .of_block
            .as_ref()
            .is_some_and(|own| own.start > 0 && own.start == columns.start)
        {
            look.style.indent = look.style.indent.max(1);
        }
        if is_drawn_rule(band, cell) {
            return self.fill(columns, look.style.rule_below());
        }
        let value = if cell.repeated { Value::Null } else { band.value(cell.content) };
        let (mut bytes, mut number_format) =
            (mem::take(&mut self.row.shown), mem::take(&mut self.row.number_format));
        bytes.clear();
        number_format.clear();
        value.format_into(mask, locale, &mut bytes);
        let shown = str::from_utf8(&bytes).unwrap_or_default();
        let stored = store(&value, shown, mask, locale, &mut number_format);
        let shown = text::printable(shown);
        let characters = text::columns(&shown);

        // Bold and large type take more room than the columns' characters.
        let points = self.formats.points(look.style);
        let growth =
            points / self.formats.points(Style::new()) * if look.style.bold { 1.06 } else { 1.0 };
        let grown =
            if growth == 1.0 { characters } else { (characters as f64 * growth).ceil() as usize };
        let needed = grown + usize::from(look.style.indent);
        let is_text = matches!(stored, Stored::Text);
        let is_long =
            is_text && (needed > self.columns.width(&columns) || shown.as_bytes().contains(&b'\n'));
        // Text at the left runs on over empty cells by itself.
        let runs_on = is_text && !is_long && look.align == Align::Left;
        let merges = columns.len() > 1 && !runs_on && value != Value::Null;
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
        self.row.needs_height |= is_long && (merges || self.columns.of_block.is_some());
        if !is_text {
            self.columns.make_room(&own, needed + 1);
        }

        let column = first as u16;
        if merges {
            self.book.sheet.merge(column, columns.end as u16 - 1);
            self.write_blanks(columns, look, &number_format);
        } else if columns.len() > 1 {
            self.fill(columns, look.style);
        }
        if let (Some(bar), Place::Columns { first, .. }) = (line.bar(cell), cell.place) {
            self.note_bar(column, bar, line.grid.columns[usize::from(first)].full_bar);
        }
        if let Some(address) = address {
            self.link_count += 1;
            self.losses.links |=
                self.link_count > MAX_LINKS || !self.book.sheet.link(column, address);
        }
        match stored {
            Stored::Blank => self.fill(own, look.style),
            Stored::Number(number) => {
                let formula = self.formula(line, cell, column);
                let format = self.formats.get(column, look, &number_format);
                self.book.sheet.rows.number(column, format, number, formula.as_deref());
                if formula.is_none() {
                    self.sums.add(first, value.as_decimal());
                }
            }
            Stored::Text
                if band.runs(cell).len() > 1 && (1..LONGEST_TEXT).contains(&shown.len()) =>
            {
                self.write_runs(column, band, cell, look)
            }
            Stored::Text => self.write_text(column, &shown, look),
            Stored::Inexact => {
                self.losses.inexact.get_or_insert_with(|| shown.to_string());
                self.write_text(column, &shown, look);
            }
        }
        drop(shown);
        (self.row.shown, self.row.number_format) = (bytes, number_format);
    }

    fn write_runs(&mut self, column: u16, band: &Band, cell: &Cell, look: CellFormat) {
        let runs = band
            .runs(cell)
            .iter()
            .map(|run| (run.style.over(look.style), text::printable(band.str(run.text))));
        let format = self.formats.get(column, look, "");
        self.book.sheet.rows.runs(
            column,
            format,
            runs.filter(|(_, text)| !text.is_empty()),
            &self.formats,
        );
    }

    /// A formula for a sum, where the cells above give the same.
    #[inline]
    fn formula(&self, line: &ResolvedLine<'_>, cell: &Cell, column: u16) -> Option<String> {
        let (Place::Columns { first, .. }, Content::Number(total)) = (cell.place, cell.content)
        else {
            return None;
        };
        let is_total = matches!(line.band.role, Role::SubTotal | Role::Total)
            && line.kind() == LineKind::Totals;
        if !is_total || !line.grid.columns[usize::from(first)].declared.is_sum {
            return None;
        }
        let sum = self.book.subtotal(column, self.sums.start_of(column.into(), total)?)?;
        Some(match places_against_noise(total, line.mask(cell)) {
            Some(places) => format!("ROUND({sum},{places})"),
            None => sum,
        })
    }

    pub(super) fn write_text(&mut self, column: u16, text: &str, look: CellFormat) {
        let end = if text.len() > LONGEST_TEXT { fitting(text, LONGEST_TEXT) } else { text.len() };
        if end < text.len() {
            self.losses.long_text = true;
            self.row.rest.push((column, text[end..].into()));
        }
        // With the text format, `012345` and `=1+2` stay text when someone edits the cell. Excel
        // shows long text in that format as `###`.
        let format = self.formats.get(column, look, if end <= 255 { TEXT } else { "" });
        match end {
            0 => self.book.sheet.rows.blank(column, format),
            _ => self.book.sheet.rows.text(column, format, &text[..end]),
        }
    }
}

/// A barcode's data of one line is for people too, and stays as text that can be searched for.
pub(super) fn cells_after_image<'a>(line: &ResolvedLine<'a>) -> &'a [Cell] {
    let cells = line.table_cells();
    let is_for_machines = matches!(line.kind(), LineKind::Barcode { .. })
        && cells.first().is_some_and(|data| line.format(data).contains('\n'));
    if is_for_machines { line.caption_and_cells().1 } else { cells }
}

#[inline(always)]
fn with_grid_lines(line: &ResolvedLine<'_>, style: Style) -> Style {
    let look = &line.stored.look;
    let rules = |color| Style {
        rule_above: !look.joins_previous,
        rule_below: !look.joins_next,
        ..Style::new().border().rule_color(color)
    };
    look.grid_lines.map_or(style, |color| style.over(rules(color)))
}

#[inline(always)]
fn cell_format(line: &ResolvedLine<'_>, cell: &Cell) -> CellFormat {
    // A sheet has no blocks to align text in. A label stays near figures that stand at the right.
    let align = match (cell.place, line.cells()) {
        (Place::Left, [_, value, ..])
            if value.place == Place::Value(Align::Right) && line.stored.depth > 0 =>
        {
            Align::Right
        }
        (Place::Value(_), _) if line.stored.depth == 0 => Align::Left,
        (Place::Left, _) => Align::Left,
        _ => line.align(cell),
    };
    let indent = match cell.place {
        Place::Columns { first: 0, .. } => line.grid.indent,
        Place::Left => line.label_indent(),
        _ => 0,
    };
    // Text must not touch the figures that end just before it.
    let follows_figures = matches!(cell.place, Place::Columns { first: first @ 1.., .. }
        if line.grid.columns[usize::from(first) - 1].align == Align::Right);
    let indent = indent + usize::from(line.band.style(cell).indent) + usize::from(follows_figures);
    let indent = if align == Align::Left { indent.min(250) as u8 } else { 0 };
    CellFormat {
        style: Style { indent, ..with_grid_lines(line, line.cell_style(cell)) },
        align,
        wraps: false,
    }
}

//! From a band's lines to strips: which type each cell gets, and which place.

use super::{
    arrange::{Arrangement, Overflow, Slot},
    face::Variant,
    fonts::Fonts,
    geometry::{FINE, Length, Ruler, Sheet},
    marks::Type,
};
use crate::{
    band::{Band, Catalog, Cell, Content, Grid, LineKind, Place, StoredLine},
    pages::Strips,
    resolve::{ResolvedLine, is_drawn_rule, picture_width},
    style::{Align, Color, Style, Theme, ThemeRole},
    text,
};
use std::ops::Range;

pub(super) struct Typesetter {
    pub theme: Theme,
    pub fonts: Fonts,
    pub arrangement: Arrangement,
    /// The cells of the line that have more to draw than their text.
    pub ornaments: Vec<Ornament>,
}

pub(super) struct Ornament {
    pub cell: usize,
    pub span: Range<Length>,
    pub style: Style,
    pub link: Option<String>,
    /// Whether a rule takes the place of the cell's dashes.
    pub is_rule: bool,
}

/// One line, with all that decides its look.
pub(super) struct Line<'a> {
    pub band: &'a Band,
    pub data: &'a StoredLine,
    pub grid: &'a Grid,
    pub catalog: &'a Catalog,
    pub sheet: &'a Sheet,
    pub ruler: &'a Ruler,
    pub part: ThemeRole,
    /// The line's own style over the theme's.
    pub style: Style,
    /// The size of the line's type, fitted to the paper.
    pub size: i32,
    pub is_underlined: bool,
    /// The characters of a picture that fill the line.
    picture: usize,
}

impl Line<'_> {
    fn resolved(&self) -> ResolvedLine<'_> {
        ResolvedLine { band: self.band, stored: self.data, grid: self.grid, catalog: self.catalog }
    }

    pub fn width(&self) -> Length {
        Length::from(self.sheet.width) * FINE
    }

    pub fn label_start(&self) -> Length {
        let indent = self.resolved().label_indent();
        (self.ruler.inset + indent as Length * self.ruler.character).min(self.width() / 2)
    }
}

impl Typesetter {
    pub fn new(theme: Theme, fonts: Fonts) -> Self {
        let (arrangement, ornaments) = Default::default();
        Self { theme, fonts, arrangement, ornaments }
    }

    pub fn typeset(
        &mut self,
        band: &Band,
        catalog: &Catalog,
        sheet: &Sheet,
        ruler: &Ruler,
        strips: &mut Strips,
    ) {
        // A picture that the first rows did not show may be wider than those that they did.
        let picture = ruler.picture.max(picture_width(band));
        for data in &band.lines {
            match data.kind {
                LineKind::Space => {
                    let height =
                        if sheet.lines.is_some() { sheet.leading } else { sheet.leading / 2 };
                    strips.end_strip(height as u64);
                    continue;
                }
                _ => {}
            }
            let (part, style) = (data.look.role, data.look.style);
            let mut line = Line {
                band,
                data,
                grid: catalog.grid(band.grid),
                catalog,
                sheet,
                ruler,
                part,
                style,
                size: ruler.size,
                is_underlined: data.look.is_underlined,
                picture,
            };
            if style.size != 0 {
                line.size = self.fitted(style.size, &line);
                // The theme must not change how many lines a page holds.
                if sheet.lines.is_some() && data.style.size == 0 {
                    line.size = line.size.min(sheet.leading);
                }
            }
            let image = super::draw::image_area(&line);
            let start =
                image.map_or(0, |(area, _)| Length::from(area.x + area.width + line.size) * FINE);
            self.arrange(&line, start.min(line.width()));
            self.draw(&line, image, strips);
        }
    }

    /// Type shrinks with the report's, and is never too tall for a page.
    fn fitted(&self, size: u16, line: &Line<'_>) -> i32 {
        let scaled = i32::from(size) * line.ruler.size / i32::from(self.theme.size);
        scaled.min(line.sheet.room / 5).max(1)
    }

    #[inline]
    fn arrange(&mut self, line: &Line<'_>, left: Length) {
        let (band, cells) = (line.band, line.band.cells(line.data));
        self.arrangement.start(if left < line.width() / 2 { left } else { 0 }..line.width());
        self.ornaments.clear();
        let line_type = type_of(line.style, line.size);
        for (index, cell) in cells.iter().enumerate() {
            let mask = band.mask(line.data, cell, line.catalog);
            let own = band.style(cell);
            let is_ordinary =
                cell.extra.is_none() && own.color.is_none() && !line.resolved().is_aside(cell);
            let kind = if is_ordinary { line_type } else { self.cell_type(line, cell, own) };
            let mut slot = self.slot(line, cell, &cells[index + 1..], kind);
            slot.span.start =
                slot.span.start.max(left) + Length::from(own.indent) * line.ruler.character;
            let is_rule = line.data.kind == LineKind::Picture && is_drawn_rule(band, cell);
            if cell.extra.is_some() || is_rule {
                let (span, link) = (slot.span.clone(), band.link(cell).map(String::from));
                self.ornaments.push(Ornament { cell: index, span, style: own, link, is_rule });
            }
            if cell.repeated || is_rule {
                continue;
            }
            let text = &mut self.arrangement.text;
            let start = text.len();
            band.value(cell.content).format_into(mask, &line.catalog.locale, text);
            if text.len() > start {
                self.arrangement.place(index, start, &slot, kind, &mut self.fonts);
            }
        }
    }

    fn cell_type(&self, line: &Line<'_>, cell: &Cell, mut own: Style) -> Type {
        if line.band.link(cell).is_some() {
            own.color = own.color.or(Some(Color::BLUE));
        }
        let (base, size) = match line.resolved().is_aside(cell) {
            true => (self.theme.style(ThemeRole::Aside), line.ruler.size),
            false => (line.style, line.size),
        };
        type_of(own.over(base), if own.size == 0 { size } else { self.fitted(own.size, line) })
    }

    /// `later` holds the cells after this one.
    #[inline]
    fn slot(&mut self, line: &Line<'_>, cell: &Cell, later: &[Cell], kind: Type) -> Slot {
        let is_text = matches!(cell.content, Content::Text(_) | Content::Bool(_));
        let overflow = if is_text { Overflow::Wrap } else { Overflow::Whole };
        match cell.place {
            Place::Columns { first, last } => {
                let (first, last) = (usize::from(first), usize::from(last));
                let (column, end) = (&line.grid.columns[first], &line.grid.columns[last]);
                let clips = is_text && column.declared.clip && line.part != ThemeRole::Captions;
                Slot {
                    span: line.ruler.columns[first].start..line.ruler.columns[last].end,
                    align: column.align,
                    overflow: if clips { Overflow::Clip } else { overflow },
                    characters: end.start + end.width - column.start,
                }
            }
            Place::Window { width, .. } => {
                let align = line.resolved().align(cell);
                let span = bounded_span(line, cell).unwrap_or_default();
                Slot { span, align, overflow, characters: width.into() }
            }
            Place::Left | Place::Center | Place::Right => {
                let (span, align) = self.free_span(line, cell, later, kind);
                Slot { span, align, overflow, characters: 0 }
            }
        }
    }

    /// Free text has the room that the line's other cells leave.
    fn free_span(
        &mut self,
        line: &Line<'_>,
        cell: &Cell,
        later: &[Cell],
        kind: Type,
    ) -> (Range<Length>, Align) {
        let gap = line.ruler.character;
        let mut end = line.width();
        for next in later.iter().rev() {
            end = match bounded_span(line, next) {
                Some(span) => span.start - gap,
                None => {
                    let width = self.natural_width(line, next);
                    let start = match next.place {
                        Place::Center => (line.width() - width) / 2,
                        _ => end - width,
                    };
                    // Long neighbours share the line, and each wraps in its part.
                    let own_end = line.label_start() + self.natural_width(line, cell) + 2 * gap;
                    start.max(own_end.min(end / 2)) - 2 * gap
                }
            };
        }
        if cell.place == Place::Left {
            return (line.label_start()..end, Align::Left);
        }
        // Rows below the first may reach further than it does.
        let pieces = self.arrangement.pieces.iter();
        let start = pieces.map(|piece| piece.x + piece.width() + gap).max().unwrap_or(0);
        let start = start.max(self.arrangement.free_from(kind));
        if cell.place == Place::Right {
            return (start..end, Align::Right);
        }
        let margin = start.max(line.width() - end);
        let is_centered = self.natural_width(line, cell) <= line.width() - 2 * margin;
        (if is_centered { margin..line.width() - margin } else { start..end }, Align::Center)
    }

    fn natural_width(&mut self, line: &Line<'_>, cell: &Cell) -> Length {
        let mask = line.band.mask(line.data, cell, line.catalog);
        let kind = self.cell_type(line, cell, line.band.style(cell));
        let shown = line.band.value(cell.content).format(mask, &line.catalog.locale);
        let shown = text::printable(&shown);
        let widths = shown.split('\n').map(|row| self.fonts.measure(row, kind.variant).width);
        let indent = Length::from(line.band.style(cell).indent) * line.ruler.character;
        widths.max().unwrap_or(0) * Length::from(kind.size) + indent
    }
}

/// `None` for free text.
#[inline]
fn bounded_span(line: &Line<'_>, cell: &Cell) -> Option<Range<Length>> {
    match cell.place {
        Place::Columns { first, last } => {
            let columns = &line.ruler.columns;
            Some(columns[usize::from(first)].start..columns[usize::from(last)].end)
        }
        Place::Window { start, width, .. } => {
            let start = Length::from(start) + Length::from(line.data.style.indent);
            let at = |character: Length| character * line.width() / line.picture as Length;
            Some(at(start)..at(start + Length::from(width)))
        }
        Place::Left | Place::Center | Place::Right => None,
    }
}

#[inline]
fn type_of(style: Style, size: i32) -> Type {
    let variant = Variant { bold: style.bold, italic: style.italic };
    Type { variant, size, color: style.color.unwrap_or(Theme::INK) }
}

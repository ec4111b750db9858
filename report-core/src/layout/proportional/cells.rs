//! Giving each cell of a line its type and its room.

use super::{PageGeometry, columns::PaperScale, pieces::Pieces};
use crate::{
    band::{Cell, LineKind, Place},
    layout::{
        Area, BaseDirection, Decipoints, Length, Metrics, TextStyle, cell_box,
        cell_box::{Overflow, Scale, own_extent},
    },
    resolve::{ResolvedLine, is_drawn_rule},
    text,
};
use std::ops::Range;

/// One line, with all that decides its look on paper.
pub(super) struct PaperLine<'a> {
    pub resolved: ResolvedLine<'a>,
    pub page: &'a PageGeometry,
    pub scale: PaperScale<'a>,
    /// The size of the line's type, fitted to the paper.
    pub size: Decipoints,
    /// Where the line's image stands, and its number.
    pub image: Option<(Area, u32)>,
    theme_size: Decipoints,
}

impl<'a> PaperLine<'a> {
    #[inline(always)]
    pub fn new(
        resolved: ResolvedLine<'a>,
        page: &'a PageGeometry,
        scale: PaperScale<'a>,
        theme_size: Decipoints,
    ) -> Self {
        let mut line =
            Self { resolved, page, scale, size: scale.positions.size, image: None, theme_size };
        if resolved.style().size != 0 {
            line.size = line.fitted(resolved.style().size);
            // The theme must not change how many lines a page holds.
            if page.lines.is_some() && resolved.stored.style.size == 0 {
                line.size = line.size.min(page.leading);
            }
        }
        if let LineKind::Image(number) = resolved.kind() {
            line.image = line.image_area(number).map(|area| (area, number));
        }
        line
    }

    pub fn label_start(&self) -> Length {
        self.scale.label_start(self.resolved.label_indent())
    }

    /// Type shrinks with the report's, and is never too tall for a page.
    fn fitted(&self, size: u16) -> Decipoints {
        let scaled = self.scale.positions.size * size.into() / self.theme_size.0;
        scaled.min(self.page.room / 5).max(Decipoints(1))
    }

    /// An image is made smaller if it would not leave room for the rest of the page.
    fn image_area(&self, number: u32) -> Option<Area> {
        let (width, height) = self.resolved.catalog.images.get(number as usize)?.points();
        let x = self.label_start().decipoints();
        let room = (self.scale.width.decipoints() - x, self.page.page_height() * 2 / 3);
        let scale = (room.0.points() / width).min(room.1.points() / height).min(1.0);
        let [width, height] =
            [width, height].map(|side| Decipoints::from_points(side * scale).max(Decipoints(1)));
        Some(Area { x, y: Decipoints::ZERO, width, height })
    }

    #[inline(always)]
    fn text_style(&self, cell: &Cell) -> TextStyle {
        let size = match self.resolved.band.extra(cell).map_or(0, |extra| extra.style.size) {
            0 if self.resolved.is_aside(cell) => self.scale.positions.size,
            0 => self.size,
            own => self.fitted(own),
        };
        TextStyle::new(self.resolved.cell_style(cell), size)
    }

    /// The width of the cell's text if it is not wrapped, with its indent.
    fn natural_width(&self, cell: &Cell, metrics: &mut impl Metrics) -> Length {
        let (style, shown) = (self.text_style(cell), self.resolved.format(cell));
        let shown = text::printable(&shown);
        let widest = shown.split('\n').map(|row| metrics.width(row, style.variant)).max();
        let indent = self.scale.character() * self.resolved.band.style(cell).indent.into();
        widest.unwrap_or_default().at(style.size) + indent
    }
}

/// A cell that has more to draw than its text: a fill, a rule or a link.
pub(super) struct CellDecoration {
    /// The cell's index in its line.
    pub cell: usize,
    pub span: Range<Length>,
    /// Whether a rule takes the place of the cell's dashes.
    pub is_rule: bool,
}

/// The text and the decorations of one line.
#[derive(Default)]
pub(super) struct Arrangement {
    pub pieces: Pieces,
    pub decorations: Vec<CellDecoration>,
}

impl Arrangement {
    #[inline(always)]
    pub fn arrange(&mut self, line: &PaperLine<'_>, metrics: &mut impl Metrics) {
        let (resolved, cells, width) = (&line.resolved, line.resolved.cells(), line.scale.width);
        let after_image = line.image.map(|(area, _)| Length::from(area.x + area.width + line.size));
        let left = after_image.unwrap_or_default().min(width);
        self.pieces.start(if left < width / 2 { left } else { Length::ZERO }..width);
        self.decorations.clear();
        for (index, cell) in cells.iter().enumerate() {
            let mut style = line.text_style(cell);
            let mut room = cell_box(resolved, cell, cells.get(index + 1), &line.scale);
            let indent = room.span.start - room.outer.start;
            if !matches!(cell.place, Place::Columns { .. } | Place::Window { .. }) {
                room.span = self.free_span(line, index, room.outer.clone(), style, metrics);
                room.span.start = room.span.start.max(left) + indent;
            } else if after_image.is_some() {
                room.span.start = room.outer.start.max(left) + indent;
            }
            let is_rule =
                resolved.kind() == LineKind::Picture && is_drawn_rule(resolved.band, cell);
            if cell.extra.is_some() || is_rule {
                self.decorations.push(CellDecoration {
                    cell: index,
                    span: room.span.clone(),
                    is_rule,
                });
            }
            let start = self.pieces.text.len();
            resolved.format_into(cell, &mut self.pieces.text);
            if room.overflow == Overflow::Whole {
                style.direction = BaseDirection::LeftToRight;
            }
            if self.pieces.text.len() > start && !is_rule {
                let characters = || {
                    own_extent(resolved, cell, resolved.grid)
                        .map(|own| (own.end - own.start).characters())
                };
                self.pieces.place(index, start, &room, characters, style, metrics);
            }
        }
    }

    /// Free text has what the line's other cells leave of its box.
    fn free_span(
        &self,
        line: &PaperLine<'_>,
        index: usize,
        outer: Range<Length>,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) -> Range<Length> {
        let (cells, gap, width) = (line.resolved.cells(), line.scale.character(), line.scale.width);
        let (cell, mut end) = (&cells[index], outer.end);
        let is_free = |next: &Cell| matches!(next.place, Place::Center | Place::Right);
        let later = &cells[index + 1..];
        for next in later.iter().rev().filter(|_| later.iter().all(is_free)) {
            let next_width = line.natural_width(next, metrics);
            let next_start = if next.place == Place::Center {
                (width - next_width) / 2
            } else {
                end - next_width
            };
            // Long neighbours share the line, and each wraps in its part.
            let own_end = line.label_start() + line.natural_width(cell, metrics) + gap * 2;
            end = next_start.max(own_end.min(end / 2)) - gap * 2;
        }
        if cell.place == Place::Left {
            return outer.start..end;
        }
        // Rows below the first may reach further than it does.
        let reached = self.pieces.beside.iter().map(|piece| piece.x + piece.width() + gap).max();
        let start = reached.unwrap_or_default().max(self.pieces.free_from(style));
        let margin = start.max(width - end);
        let is_centered =
            cell.place == Place::Center && line.natural_width(cell, metrics) <= width - margin * 2;
        if is_centered { margin..width - margin } else { start..end }
    }
}

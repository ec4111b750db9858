//! Giving each cell of a line its type and its room.

use super::{
    PageGeometry,
    columns::PaperScale,
    pieces::{Piece, Pieces},
    runs::StyledText,
};
use crate::{
    band::{Cell, ImageId, LineKind, Place},
    layout::{
        Area, BaseDirection, Decipoints, Length, Metrics, Tag, TextStyle, cell_box,
        cell_box::{Overflow, Scale, own_extent},
    },
    resolve::{ResolvedLine, is_drawn_rule},
    style::{Align, Style},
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
    /// Where the line's image stands, and which it is.
    pub image: Option<(Area, ImageId)>,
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
        if let Some(image) = resolved.image() {
            line.image = Some((line.image_area(image.width, image.height), image.id));
        }
        line
    }

    pub fn label_start(&self) -> Length {
        self.scale.label_start(self.resolved.label_indent())
    }

    /// Type shrinks with the report's, and is never too tall for a page.
    fn fitted(&self, size: u16) -> Decipoints {
        let scaled = self.scale.positions.size * size.into() / self.theme_size.0;
        scaled.min(self.page.largest_type).max(Decipoints(1))
    }

    /// An image is made smaller if it would not leave room for the rest of the page.
    fn image_area(&self, width: f32, height: f32) -> Area {
        let x = self.label_start().decipoints();
        let room = (self.scale.width.decipoints() - x, self.page.tallest_image);
        let scale = (room.0.points() / width).min(room.1.points() / height).min(1.0);
        let [width, height] =
            [width, height].map(|side| Decipoints::from_points(side * scale).max(Decipoints(1)));
        let x = match self.resolved.stored.look.align {
            None | Some(Align::Left) => x,
            Some(Align::Center) => x + (room.0 - width) / 2,
            Some(Align::Right) => x + room.0 - width,
        };
        Area { x, y: Decipoints::ZERO, width, height }
    }

    /// Whether the line's text stands below its image, which leaves too little room beside it.
    pub fn is_stacked(&self) -> bool {
        self.image.is_some_and(|(area, _)| {
            Length::from(area.x + area.width + self.size) >= self.scale.width * 3 / 4
        })
    }

    /// The text of a cell that has several styles.
    fn styled_text(&self, cell: &Cell) -> StyledText {
        let (band, base) = (self.resolved.band, self.text_style(cell).size);
        let cell_style = Style { fill: None, ..self.resolved.cell_style(cell) };
        let runs = band.runs(cell).iter().map(|run| {
            let size = if run.style.size == 0 { base } else { self.fitted(run.style.size) };
            (band.str(run.text), TextStyle::new(run.style.over(cell_style), size), run.style.fill)
        });
        StyledText::new(runs)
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
    pub fn natural_width(&self, cell: &Cell, metrics: &mut impl Metrics) -> Length {
        let indent = self.scale.character() * self.resolved.band.style(cell).indent.into();
        if !self.resolved.band.runs(cell).is_empty() {
            return self.styled_text(cell).width(metrics) + indent;
        }
        let (style, shown) = (self.text_style(cell), self.resolved.format(cell));
        let shown = text::printable(&shown);
        let widest = shown.split('\n').map(|row| metrics.width(row, style.variant)).max();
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
    /// The data under a barcode.
    pub caption: Option<Piece>,
    /// That of the line's figure, if the line is tagged.
    pub tag: Option<Tag>,
}

impl Arrangement {
    #[inline(always)]
    pub fn arrange(&mut self, line: &PaperLine<'_>, metrics: &mut impl Metrics) {
        let (resolved, width) = (&line.resolved, line.scale.width);
        let (caption, cells) = resolved.caption_and_cells();
        let beside = line.image.filter(|_| !line.is_stacked());
        let after_image = beside.map(|(area, _)| Length::from(area.x + area.width + line.size));
        let left = after_image.unwrap_or_default();
        self.pieces.start(left..width);
        self.caption = caption.zip(line.image).map(|(caption, (area, _))| {
            let span = area.x.into()..(area.x + area.width).into();
            self.pieces.caption(&resolved.format(caption), &span, line.text_style(caption), metrics)
        });
        self.decorations.clear();
        for (index, cell) in cells.iter().enumerate() {
            let mut style = line.text_style(cell);
            let mut room = cell_box(resolved, cell, cells.get(index + 1), &line.scale);
            let indent = room.span.start - room.outer.start;
            if matches!(cell.place, Place::Left | Place::Center | Place::Right) {
                room.span = self.free_span(line, cells, index, room.outer.clone(), style, metrics);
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
            if !resolved.band.runs(cell).is_empty() {
                self.pieces.place_styled(index, &line.styled_text(cell), &room, metrics);
                continue;
            }
            let start = self.pieces.text.len();
            resolved.format_into(cell, &mut self.pieces.text);
            if room.overflow == Overflow::Whole {
                style.direction = BaseDirection::LeftToRight;
            }
            if self.pieces.text.len() > start && !is_rule {
                let characters = || {
                    own_extent(resolved, cell, resolved.grid)
                        .filter(|_| resolved.kind() != LineKind::Pair)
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
        cells: &[Cell],
        index: usize,
        outer: Range<Length>,
        style: TextStyle,
        metrics: &mut impl Metrics,
    ) -> Range<Length> {
        let (gap, width) = (line.scale.character(), line.scale.width);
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

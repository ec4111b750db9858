//! From an arranged line to strips: a strip for each row, with its share of the fills and rules.

use super::{
    boxes::{HAIRLINE, RowBox, fill, rule},
    cells::{Arrangement, PaperLine},
    pieces::Piece,
};
use crate::{
    band::{Grid, LineKind, Place},
    layout::{
        Area, Decipoints, Item, Length, OpenSides, Strips, TextItem, cell_box, cell_box::Scale,
    },
    style::ThemeRole,
};
use std::ops::Range;

const CORNER: Decipoints = Decipoints(30);
const ZERO: Decipoints = Decipoints::ZERO;

/// The heights of a line, from the top: a margin, padding, the rows, padding and a margin.
/// Fills and rules take in the padding but not the margins.
struct Heights {
    margins: (Decipoints, Decipoints),
    padding: (Decipoints, Decipoints),
    row: Decipoints,
}

impl Heights {
    /// `size` is that of the line's largest type.
    #[inline(always)]
    fn new(line: &PaperLine<'_>, size: Decipoints) -> Self {
        let (leading, resolved) = (line.page.leading, &line.resolved);
        let has_whole_lines = line.page.lines.is_some();
        let (row, mut spare, mut margins) = if has_whole_lines {
            let row = if size <= leading { leading } else { (size * 6 / 5).rounded_up_to(leading) };
            let share = leading * 2 / 5;
            match resolved.stored.look.is_underlined {
                true => (row, share, (share, leading - share * 2)),
                false => (row, ZERO, (ZERO, ZERO)),
            }
        } else {
            let row = size * 5 / 4;
            let spare = (leading - row).max(size / 5);
            match resolved.role() {
                ThemeRole::Captions => (row, size * 9 / 10, (ZERO, leading / 4)),
                ThemeRole::Heading(1) => (row, size * 6 / 10, (ZERO, leading / 8)),
                ThemeRole::SubTotal(1) => (row, spare + size / 4, (ZERO, ZERO)),
                ThemeRole::Total => (row, size * 9 / 10, (leading / 2, ZERO)),
                ThemeRole::Plain
                    if resolved.kind() == LineKind::Text && resolved.cells().is_empty() =>
                {
                    (leading, ZERO, (ZERO, ZERO))
                }
                _ => (row, spare, (ZERO, ZERO)),
            }
        };
        let look = &resolved.stored.look;
        if look.grid_lines.is_some() && !has_whole_lines {
            (spare, margins) = (spare.max(size * 3 / 5), (ZERO, ZERO));
        }
        let mut padding = (spare / 2, spare - spare / 2);
        if look.joins_previous && !has_whole_lines {
            padding.0 = ZERO;
        }
        if look.joins_next && !has_whole_lines {
            (padding.1, margins.1) =
                (if resolved.kind().is_captions() { size / 3 } else { ZERO }, ZERO);
        }
        Self { margins, padding, row }
    }

    /// Makes room for a drawing of this height, beside so many rows of text or above them.
    fn hold_drawing(&mut self, line: &PaperLine<'_>, drawing: Decipoints, rows: usize) {
        let text = self.row * rows as i64;
        let spare = (drawing - text).max(self.padding.0 + self.padding.1);
        let is_stacked = line.is_stacked() && !line.resolved.caption_and_cells().1.is_empty();
        self.padding = if is_stacked {
            (drawing + self.padding.0, self.padding.1)
        } else {
            (spare / 2, spare - spare / 2)
        };
        let (height, leading) = (self.padding.0 + text + self.padding.1, line.page.leading);
        self.margins = (
            ZERO,
            if line.page.lines.is_some() {
                height.rounded_up_to(leading) - height
            } else {
                leading / 3
            },
        );
    }
}

/// Draws the fill and rules of a table's line that has one row in one size of type. Returns its
/// baseline and its height.
#[inline(always)]
pub(super) fn start_single_row(
    line: &PaperLine<'_>,
    strips: &mut Strips,
) -> (Decipoints, Decipoints) {
    let Heights { margins, padding, row } = Heights::new(line, line.size);
    let (text_top, style) = (margins.0 + padding.0, line.resolved.style());
    let row_box =
        RowBox { down: margins.0..text_top + row + padding.1, open: OpenSides::default() };
    row_box.decorate(style, &across(line), &mut strips.items);
    (baseline(text_top + row / 2, line.size), row_box.down.end + margins.1)
}

/// Capitals and digits are about 0.72 of the size tall, and stand in the middle of their row.
#[inline(always)]
fn baseline(middle: Decipoints, size: Decipoints) -> Decipoints {
    middle + size * 35 / 100
}

#[inline(always)]
pub(super) fn strips(line: &PaperLine<'_>, arrangement: &mut Arrangement, strips: &mut Strips) {
    let (resolved, rows) = (&line.resolved, arrangement.pieces.finish());
    let (look, mut later) = (&resolved.stored.look, arrangement.pieces.beside.as_slice());
    let size = later.iter().map(|piece| piece.style.size).fold(line.size, Ord::max);
    let mut heights = Heights::new(line, size);
    // The height of the image with its caption. The rows beside it share its strip.
    let mut drawing = ZERO;
    if let Some((image, _)) = line.image {
        drawing = image.height
            + arrangement.caption.as_ref().map_or(ZERO, |caption| caption.style.size * 5 / 4);
        heights.hold_drawing(line, drawing, rows);
    }
    let (Heights { margins, padding, row: pitch }, across) = (heights, across(line));
    let mut top = margins.0;
    for row in 0..rows {
        let (is_first, is_last) = (row == 0, row + 1 == rows);
        let text_top = top + if is_first { padding.0 } else { ZERO };
        let bottom = text_top + pitch + if is_last { padding.1 } else { ZERO };
        let open = OpenSides {
            top: !is_first || look.joins_previous,
            bottom: !is_last || look.joins_next,
        };
        let (row_box, middle) = (RowBox { down: top..bottom, open }, text_top + pitch / 2);
        let mut style = look.style;
        if let Some(color) = style.fill.take_if(|_| look.role == ThemeRole::Captions) {
            row_box.fill(
                &across,
                color,
                if look.grid_lines.is_some() { ZERO } else { CORNER },
                &mut strips.items,
            );
        }
        row_box.decorate(style, &across, &mut strips.items);
        if matches!(resolved.kind(), LineKind::Rule | LineKind::Underline) {
            strips.items.push(rule(&across, middle, style));
        }
        if let Some((area, id)) = line.image.filter(|_| is_first) {
            strips.items.extend(arrangement.tag.map(|tag| Item::Tag { tag, length: 0 }));
            strips.items.push(Item::Image { area, id });
            if let Some(caption) = &arrangement.caption {
                show(caption, area.height + caption.style.size, arrangement, strips);
            }
        }
        let pieces;
        (pieces, later) = later.split_at(later.iter().take_while(|piece| piece.row == row).count());
        if !arrangement.decorations.is_empty() || look.joins_next {
            decorate_cells(line, arrangement, pieces, &row_box, text_top..text_top + pitch, strips);
        }
        if let Some(color) = look.grid_lines {
            row_box.grid_lines(line, &across, color, &mut strips.items);
        }
        let mut baseline = baseline(middle, size);
        if look.role == ThemeRole::Title && line.page.lines.is_some() {
            // A title fills its line, and must stand clear of the next.
            baseline -= size / 5;
        }
        for piece in pieces {
            tag(piece, line, arrangement, strips);
            show(piece, baseline, arrangement, strips);
        }
        if is_last || bottom >= drawing {
            strips.end_strip(bottom + if is_last { margins.1 } else { ZERO });
            (top, drawing) = (ZERO, ZERO);
        } else {
            top = bottom;
        }
    }
}

/// `pieces` are those of one row, which has this extent.
#[inline(never)]
fn decorate_cells(
    line: &PaperLine<'_>,
    arrangement: &Arrangement,
    pieces: &[Piece],
    row_box: &RowBox,
    row: Range<Decipoints>,
    strips: &mut Strips,
) {
    let (resolved, cells) = (&line.resolved, line.resolved.caption_and_cells().1);
    for decoration in &arrangement.decorations {
        let cell = &cells[decoration.cell];
        let span = decoration.span.start.decipoints()..decoration.span.end.decipoints();
        let reach = line.scale.reach.min(line.scale.character().decipoints());
        row_box.decorate(
            resolved.band.style(cell),
            &(span.start - reach..span.end + reach),
            &mut strips.items,
        );
        if decoration.is_rule && !row_box.open.top {
            strips.items.push(rule(&span, (row.start + row.end) / 2, resolved.cell_style(cell)));
        }
        if let (Some(bar), Place::Columns { first, .. }) =
            (resolved.bar(cell).filter(|_| !row_box.open.top), cell.place)
        {
            let figure =
                resolved.grid.columns[usize::from(first)].width.saturating_sub(Grid::BAR) + 1;
            let full =
                (span.end - span.start - (line.scale.character() * figure as i64).decipoints())
                    .max(ZERO);
            let (length, margin) = (
                Decipoints::from_points(full.points() * bar.share.abs()),
                (row.end - row.start) / 6,
            );
            strips.items.push(fill(
                &(span.start..span.start + length),
                row.start + margin..row.end - margin,
                bar.color,
                ZERO,
            ));
        }
        if let Some(address) = resolved.band.link(cell) {
            for piece in pieces.iter().filter(|piece| piece.cell == decoration.cell) {
                let area = Area {
                    x: piece.x.decipoints(),
                    y: row.start,
                    width: piece.width().decipoints(),
                    height: row.end - row.start,
                };
                tag(piece, line, arrangement, strips);
                strips.items.push(Item::Link { area, length: address.len() as u32 });
                strips.text.extend_from_slice(address.as_bytes());
            }
        }
    }
    // A rule shows which columns share a caption.
    for cell in cells
        .iter()
        .filter(|_| resolved.kind() == LineKind::SharedCaptions && row_box.down.end > row.end)
    {
        let span = cell_box(resolved, cell, None, &line.scale).outer;
        strips.items.push(rule(
            &(span.start.decipoints()..span.end.decipoints()),
            row.end + HAIRLINE * 2,
            resolved.style(),
        ));
    }
}

#[inline(always)]
fn tag(piece: &Piece, line: &PaperLine<'_>, arrangement: &Arrangement, strips: &mut Strips) {
    if let Some(tag) = arrangement.tag {
        let cell = &line.resolved.caption_and_cells().1[piece.cell];
        strips
            .items
            .push(Item::Tag { tag: tag.of_cell(&line.resolved, cell, piece.cell), length: 0 });
    }
}

#[inline(always)]
fn show(piece: &Piece, baseline: Decipoints, arrangement: &Arrangement, strips: &mut Strips) {
    let (x, style, measure, length) =
        (piece.x, piece.style, piece.measure, piece.text.len() as u32);
    if style.is_underlined || piece.fill.is_some() {
        let (across, size) = (x.decipoints()..(x + piece.width()).decipoints(), style.size);
        strips.items.extend(piece.fill.map(|color| {
            fill(&across, baseline - size * 9 / 10..baseline + size / 4, color, ZERO)
        }));
        let line = baseline + size / 9..baseline + size / 9 + (size / 16).max(Decipoints(1));
        strips.items.extend(style.is_underlined.then(|| fill(&across, line, style.color, ZERO)));
    }
    strips.items.push(Item::Text(TextItem { x, baseline, style, measure, length }));
    strips.text.extend_from_slice(&arrangement.pieces.text[piece.text.clone()]);
}

/// How far a line's fill and rules reach. Those of an inner group start with its text.
#[inline(always)]
fn across(line: &PaperLine<'_>) -> Range<Decipoints> {
    let positions = line.scale.positions;
    let start = match line.resolved.role() {
        _ if line.resolved.stored.look.grid_lines.is_some() => line.scale.inset,
        ThemeRole::Detail if matches!(line.resolved.kind(), LineKind::Detail | LineKind::Below) => {
            positions.columns.first().map_or(Length::ZERO, |column| column.start)
        }
        ThemeRole::Heading(_) | ThemeRole::SubTotal(_) => line.label_start(),
        _ => line.scale.inset,
    };
    start.decipoints() - line.scale.reach..line.scale.width.decipoints() + line.scale.reach
}

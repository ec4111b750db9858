//! From an arranged line to strips: a strip for each row, with its share of the fills and rules.

use super::{
    cells::{Arrangement, PaperLine},
    page::PADDING,
};
use crate::{
    band::LineKind,
    layout::{Area, Decipoints, Item, Length, Strips, TextItem, cell_box::Scale},
    style::{Color, Style, Theme, ThemeRole},
};
use std::ops::Range;

const HAIRLINE: Decipoints = Decipoints(4);
const STRONG_RULE: Decipoints = Decipoints(7);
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
        if let Some((image, _)) = line.image {
            spare = spare.max(image.height - row);
            let height = row + spare;
            margins = (
                ZERO,
                if has_whole_lines { height.rounded_up_to(leading) - height } else { leading / 3 },
            );
        }
        Self { margins, padding: (spare / 2, spare - spare / 2), row }
    }
}

/// One row's share of a line's box.
struct RowBox {
    down: Range<Decipoints>,
    is_first: bool,
    is_last: bool,
}

impl RowBox {
    #[inline(always)]
    fn decorate(&self, style: Style, across: &Range<Decipoints>, items: &mut Vec<Item>) {
        if let Some(color) = style.fill {
            items.push(fill(across, self.down.clone(), color, ZERO));
        }
        let (color, weight) = style.color.map_or((Theme::RULE, HAIRLINE), |own| (own, STRONG_RULE));
        if style.rule_above && self.is_first {
            items.push(fill(across, self.down.start..self.down.start + weight, color, ZERO));
        }
        if style.rule_below && self.is_last {
            items.push(fill(across, self.down.end - weight..self.down.end, color, ZERO));
        }
    }

    /// Each row of a wrapped bar is rounded, and then squared off where it meets another.
    fn caption_bar(&self, across: &Range<Decipoints>, color: Color, items: &mut Vec<Item>) {
        let middle = (self.down.start + self.down.end) / 2;
        items.push(fill(across, self.down.clone(), color, CORNER));
        if !self.is_first {
            // The overlap hides the seam that smoothing would leave.
            items.push(fill(across, self.down.start - HAIRLINE..middle, color, ZERO));
        }
        if !self.is_last {
            items.push(fill(across, middle..self.down.end, color, ZERO));
        }
    }
}

#[inline(always)]
pub(super) fn strips(line: &PaperLine<'_>, arrangement: &mut Arrangement, strips: &mut Strips) {
    let (resolved, rows) = (&line.resolved, arrangement.pieces.finish());
    let mut later = arrangement.pieces.beside.as_slice();
    let size = later.iter().map(|piece| piece.style.size).fold(line.size, Ord::max);
    let Heights { margins, padding, row: pitch } = Heights::new(line, size);
    let across = across(line);
    for row in 0..rows {
        let (is_first, is_last) = (row == 0, row + 1 == rows);
        let (top, text_top) =
            if is_first { (margins.0, margins.0 + padding.0) } else { (ZERO, ZERO) };
        let bottom = text_top + pitch + if is_last { padding.1 } else { ZERO };
        let row_box = RowBox { down: top..bottom, is_first, is_last };
        let (items, middle) = (&mut strips.items, text_top + pitch / 2);
        let mut style = resolved.style();
        if let Some(color) = style.fill.take_if(|_| resolved.role() == ThemeRole::Captions) {
            row_box.caption_bar(&across, color, items);
        }
        row_box.decorate(style, &across, items);
        if matches!(resolved.kind(), LineKind::Rule | LineKind::Underline) {
            items.push(rule(&across, middle, style));
        }
        if let Some((area, number)) = line.image.filter(|_| is_first) {
            items.push(Item::Image { area, number });
        }
        let pieces;
        (pieces, later) = later.split_at(later.iter().take_while(|piece| piece.row == row).count());
        for decoration in &arrangement.decorations {
            let cell = &resolved.cells()[decoration.cell];
            let span = decoration.span.start.decipoints()..decoration.span.end.decipoints();
            let reach = PADDING.min(line.scale.character().decipoints());
            row_box.decorate(
                resolved.band.style(cell),
                &(span.start - reach..span.end + reach),
                items,
            );
            if decoration.is_rule && is_first {
                items.push(rule(&span, middle, resolved.cell_style(cell)));
            }
            if let Some(address) = resolved.band.link(cell)
                && let Some(piece) = pieces.iter().find(|piece| piece.cell == decoration.cell)
            {
                let (x, width) = (piece.x.decipoints(), piece.width().decipoints());
                let area = Area { x, y: text_top, width, height: pitch };
                items.push(Item::Link { area, length: address.len() as u32 });
                strips.text.extend_from_slice(address.as_bytes());
            }
        }
        // Capitals and digits are about 0.72 of the size tall, and stand in the middle.
        let mut baseline = middle + size * 35 / 100;
        if resolved.role() == ThemeRole::Title && line.page.lines.is_some() {
            // A title fills its line, and must stand clear of the next.
            baseline -= size / 5;
        }
        for piece in pieces {
            let (x, style, measure, length) =
                (piece.x, piece.style, piece.measure, piece.text.len() as u32);
            items.push(Item::Text(TextItem { x, baseline, style, measure, length }));
            strips.text.extend_from_slice(&arrangement.pieces.text[piece.text.clone()]);
        }
        strips.end_strip(bottom + if is_last { margins.1 } else { ZERO });
    }
}

/// How far a line's fill and rules reach. Those of an inner group start with its text.
#[inline(always)]
fn across(line: &PaperLine<'_>) -> Range<Decipoints> {
    let positions = line.scale.positions;
    let start = match line.resolved.role() {
        ThemeRole::Detail if line.resolved.kind() == LineKind::Detail => {
            positions.columns.first().map_or(Length::ZERO, |column| column.start)
        }
        ThemeRole::Heading(_) | ThemeRole::SubTotal(_) => line.label_start(),
        _ => positions.inset,
    };
    start.decipoints() - PADDING..line.scale.width.decipoints() + PADDING
}

#[inline(always)]
fn fill(
    across: &Range<Decipoints>,
    down: Range<Decipoints>,
    color: Color,
    radius: Decipoints,
) -> Item {
    let (width, height) = (across.end - across.start, down.end - down.start);
    Item::Fill { area: Area { x: across.start, y: down.start, width, height }, color, radius }
}

fn rule(across: &Range<Decipoints>, y: Decipoints, style: Style) -> Item {
    fill(across, y..y + HAIRLINE, style.color.unwrap_or(Theme::RULE), ZERO)
}

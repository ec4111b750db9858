//! From an arranged line to strips: heights, fills, rules and text.

use super::{
    geometry::{FINE, Length},
    marks::{Area, Mark, Pen},
    typeset::{Line, Typesetter},
};
use crate::{
    band::LineKind,
    pages::Strips,
    style::{Color, Style, Theme, ThemeRole},
};
use std::ops::Range;

const HAIRLINE: i32 = 4;
const STRONG_RULE: i32 = 7;
const CORNER: i32 = 30;

/// The heights of a line, from the top: a margin, padding, the rows, padding and a margin.
/// Fills and rules take in the padding but not the margins.
struct Heights {
    margins: (i32, i32),
    padding: (i32, i32),
    row: i32,
}

impl Heights {
    /// `size` is that of the line's largest type.
    #[inline]
    fn new(line: &Line<'_>, size: i32, image: Option<Area>) -> Self {
        let leading = line.sheet.leading;
        let is_fixed = line.sheet.lines.is_some();
        let (row, mut spare, mut margins) = if is_fixed {
            let row = if size <= leading { leading } else { whole_lines(size * 6 / 5, leading) };
            match line.part {
                ThemeRole::Captions | ThemeRole::ChildCaptions if line.is_underlined => {
                    (row, leading * 2 / 5, (leading * 2 / 5, leading - leading * 2 / 5 * 2))
                }
                _ => (row, 0, (0, 0)),
            }
        } else {
            let row = size * 5 / 4;
            let spare = (leading - row).max(size / 5);
            match line.part {
                ThemeRole::Captions => (row, size * 9 / 10, (0, leading / 4)),
                ThemeRole::Heading(1) => (row, size * 6 / 10, (0, leading / 8)),
                ThemeRole::SubTotal(1) => (row, spare + size / 4, (0, 0)),
                ThemeRole::Total => (row, size * 9 / 10, (leading / 2, 0)),
                ThemeRole::Plain
                    if line.data.kind == LineKind::Text && line.data.cells.is_empty() =>
                {
                    (leading, 0, (0, 0))
                }
                _ => (row, spare, (0, 0)),
            }
        };
        if let Some(image) = image {
            spare = spare.max(image.height - row);
            let height = row + spare;
            margins =
                (0, if is_fixed { whole_lines(height, leading) - height } else { leading / 3 });
        }
        Self { margins, padding: (spare / 2, spare - spare / 2), row }
    }
}

fn whole_lines(height: i32, leading: i32) -> i32 {
    (height + leading - 1) / leading * leading
}

/// The line's image and its number. It is made smaller if it would not leave room for the rest.
#[inline]
pub(super) fn image_area(line: &Line<'_>) -> Option<(Area, u32)> {
    let LineKind::Image(number) = line.data.kind else { return None };
    let (width, height) = line.catalog.images.get(number as usize)?.points();
    let x = tenths(line.label_start());
    let room = ((line.sheet.width - x) as f32, (line.sheet.page_height() * 2 / 3) as f32);
    let scale = (room.0 / width).min(room.1 / height).min(10.0);
    let [width, height] = [width, height].map(|side| ((side * scale) as i32).max(1));
    Some((Area { x, y: 0, width, height }, number))
}

/// One row's share of a line's box.
struct Strip {
    top: i32,
    bottom: i32,
    is_first: bool,
    is_last: bool,
}

impl Strip {
    #[inline]
    fn decorate(&self, style: Style, across: Range<i32>, out: &mut Vec<u8>) {
        let mut bar = |y, height, color| {
            let area = Area { x: across.start, y, width: across.end - across.start, height };
            Mark::Fill { area, color, radius: 0 }.write(out);
        };
        if let Some(color) = style.fill {
            bar(self.top, self.bottom - self.top, color);
        }
        let (color, weight) = style.color.map_or((Theme::RULE, HAIRLINE), |own| (own, STRONG_RULE));
        if style.rule_above && self.is_first {
            bar(self.top, weight, color);
        }
        if style.rule_below && self.is_last {
            bar(self.bottom - weight, weight, color);
        }
    }
}

impl Typesetter {
    #[inline]
    pub fn draw(&mut self, line: &Line<'_>, image: Option<(Area, u32)>, strips: &mut Strips) {
        let rows = self.arrangement.finish();
        let mut pieces = self.arrangement.pieces.as_slice();
        let size = pieces.iter().map(|piece| piece.kind.size).fold(line.size, i32::max);
        let Heights { margins, padding, row: pitch } =
            Heights::new(line, size, image.map(|(area, _)| area));
        let across = across(line);
        for row in 0..rows {
            let (is_first, is_last) = (row == 0, row + 1 == rows);
            let (top, text_top) =
                if is_first { (margins.0, margins.0 + padding.0) } else { (0, 0) };
            let bottom = text_top + pitch + if is_last { padding.1 } else { 0 };
            let strip = Strip { top, bottom, is_first, is_last };
            let out = &mut strips.bytes;
            let mut style = line.style;
            if line.part == ThemeRole::Captions
                && let Some(color) = style.fill.take()
            {
                caption_bar(&strip, &across, color, out);
            }
            strip.decorate(style, across.clone(), out);
            let middle = text_top + pitch / 2;
            if matches!(line.data.kind, LineKind::Rule | LineKind::Underline) {
                rule(across.clone(), middle, line.style, out);
            }
            if let Some((area, number)) = image.filter(|_| is_first) {
                Mark::Image { area, number }.write(out);
            }
            let own;
            (own, pieces) =
                pieces.split_at(pieces.iter().take_while(|piece| piece.row == row).count());
            for ornament in &self.ornaments {
                let span = tenths(ornament.span.start)..tenths(ornament.span.end);
                let reach = line.sheet.padding.min(tenths(line.ruler.character));
                strip.decorate(ornament.style, span.start - reach..span.end + reach, out);
                if ornament.is_rule && is_first {
                    rule(span, middle, ornament.style.over(line.style), out);
                }
                if let Some(address) = &ornament.link
                    && let Some(piece) = own.iter().find(|piece| piece.cell == ornament.cell)
                {
                    let (x, width) = (tenths(piece.x), tenths(piece.width()));
                    let area = Area { x, y: text_top, width, height: pitch };
                    Mark::Link { area, address: address.as_bytes() }.write(out);
                }
            }
            // Capitals and figures are about 0.72 of the size tall, and stand in the middle.
            let mut baseline = middle + size * 35 / 100;
            if line.part == ThemeRole::Title && line.sheet.lines.is_some() {
                // A title fills its line, and must stand clear of the next.
                baseline -= size / 5;
            }
            let mut pen = Pen::new(out, baseline);
            for piece in own {
                let text = &self.arrangement.text[piece.text.clone()];
                pen.show(text, piece.measure, piece.x, piece.kind, &mut self.fonts);
            }
            pen.lift();
            strips.end_strip((bottom + if is_last { margins.1 } else { 0 }) as u64);
        }
    }
}

/// How far a line's fill and rules reach. Those of an inner group start with its text.
#[inline]
fn across(line: &Line<'_>) -> Range<i32> {
    let start = match line.part {
        ThemeRole::Detail if line.data.kind == LineKind::Detail => {
            line.ruler.columns.first().map_or(0, |column| column.start)
        }
        ThemeRole::Heading(_) | ThemeRole::SubTotal(_) => line.label_start(),
        _ => line.ruler.inset,
    };
    tenths(start) - line.sheet.padding..line.sheet.width + line.sheet.padding
}

/// Each row of a wrapped bar is rounded, and then squared off where it meets another.
fn caption_bar(strip: &Strip, across: &Range<i32>, color: Color, out: &mut Vec<u8>) {
    let mut bar = |top: i32, bottom: i32, radius| {
        let area = Area {
            x: across.start,
            y: top,
            width: across.end - across.start,
            height: bottom - top,
        };
        Mark::Fill { area, color, radius }.write(out);
    };
    let middle = (strip.top + strip.bottom) / 2;
    bar(strip.top, strip.bottom, CORNER);
    if !strip.is_first {
        // The overlap hides the seam that smoothing would leave.
        bar(strip.top - HAIRLINE, middle, 0);
    }
    if !strip.is_last {
        bar(middle, strip.bottom, 0);
    }
}

fn rule(across: Range<i32>, y: i32, style: Style, out: &mut Vec<u8>) {
    let area = Area { x: across.start, y, width: across.end - across.start, height: HAIRLINE };
    Mark::Fill { area, color: style.color.unwrap_or(Theme::RULE), radius: 0 }.write(out);
}

#[inline]
fn tenths(length: Length) -> i32 {
    (length / FINE) as i32
}

//! A line of a table whose values each fit their box on one row, which is most lines of most reports.
//!
//! Each value is written straight into the strip. The items are those that the general way gives.

use super::{cells::PaperLine, draw, pieces::aligned};
use crate::{
    band::{LineKind, Place},
    layout::{
        BaseDirection, Item, Metrics, Strips, TextItem, TextStyle, cell_box, cell_box::Overflow,
    },
    text,
};
use std::borrow::Cow;

/// `false`, and no change, if the line needs the general way.
#[inline(always)]
pub(super) fn lay_out(
    line: &PaperLine<'_>,
    metrics: &mut impl Metrics,
    strips: &mut Strips,
) -> bool {
    let (resolved, look) = (&line.resolved, &line.resolved.stored.look);
    let is_plain = matches!(resolved.kind(), LineKind::Detail | LineKind::Totals)
        && resolved.band.extras.is_empty()
        && look.grid_lines.is_none()
        && !(look.joins_previous || look.joins_next || look.style.underline);
    let (items, text) = (strips.items.len(), strips.text.len());
    let is_done = is_plain && fill(line, metrics, strips).is_some();
    if !is_done {
        strips.items.truncate(items);
        strips.text.truncate(text);
    }
    is_done
}

#[inline(always)]
fn fill(line: &PaperLine<'_>, metrics: &mut impl Metrics, strips: &mut Strips) -> Option<()> {
    let (resolved, cells) = (&line.resolved, line.resolved.cells());
    let (baseline, height) = draw::start_single_row(line, strips);
    let mut style = TextStyle::new(resolved.style(), line.size);
    for (index, cell) in cells.iter().enumerate() {
        matches!(cell.place, Place::Columns { .. } | Place::Left).then_some(())?;
        let (start, room) =
            (strips.text.len(), cell_box(resolved, cell, cells.get(index + 1), &line.scale));
        resolved.format_into(cell, &mut strips.text);
        let shown = &strips.text[start..];
        if shown.is_empty() {
            continue;
        }
        style.direction = if room.overflow == Overflow::Whole {
            BaseDirection::LeftToRight
        } else {
            BaseDirection::OfText
        };
        let measure = match metrics.measure_plain(shown, style.variant) {
            Some(measure) => measure,
            None => metrics.measure(as_one_row(shown)?, style.variant, style.direction),
        };
        let width = measure.width.at(style.size);
        (width <= room.width()).then_some(())?;
        let (x, length) = (aligned(width, &room.span, room.align), shown.len() as u32);
        strips.items.push(Item::Text(TextItem { x, baseline, style, measure, length }));
    }
    strips.end_strip(height);
    Some(())
}

/// `None` for text that would be changed before it is measured.
#[inline(never)]
fn as_one_row(shown: &[u8]) -> Option<&str> {
    let shown = str::from_utf8(shown).ok().filter(|shown| !shown.ends_with(' '))?;
    matches!(text::printable(shown), Cow::Borrowed(_)).then_some(shown)
}

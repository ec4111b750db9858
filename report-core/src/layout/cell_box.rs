//! Where a cell stands on its line. This is the one rule, and every format follows it.
//!
//! A cell in columns has their box, and a picture's window its own. A label runs from its indent
//! to the next such box. Other free text may use the whole line. A [`Scale`] turns the characters
//! in which these are declared into the format's lengths.

use super::Length;
use crate::{
    band::{Cell, Content, Grid, Place},
    resolve::ResolvedLine,
    style::Align,
};
use std::ops::Range;

/// Where a grid's characters and columns lie.
pub(crate) trait Scale {
    /// The width of the line.
    fn width(&self) -> Length;

    /// The width of a character of indent, or of a gap.
    fn character(&self) -> Length;

    fn column(&self, column: usize) -> Range<Length>;

    /// Where this character of a picture starts.
    fn in_picture(&self, character: usize) -> Length;

    /// Where a label with this indent starts.
    fn label_start(&self, indent: usize) -> Length;

    /// Where the value of a pair starts.
    fn value_start(&self) -> Length;
}

/// A grid is its own scale in text output.
impl Scale for Grid {
    fn width(&self) -> Length {
        Length::of_characters(self.width)
    }

    fn character(&self) -> Length {
        Length::CHARACTER
    }

    #[inline(always)]
    fn column(&self, column: usize) -> Range<Length> {
        let column = &self.columns[column];
        Length::of_characters(column.start)..Length::of_characters(column.start + column.width)
    }

    fn in_picture(&self, character: usize) -> Length {
        Length::of_characters(character)
    }

    fn label_start(&self, indent: usize) -> Length {
        Length::of_characters(indent)
    }

    fn value_start(&self) -> Length {
        Length::of_characters(self.value_start)
    }
}

/// What happens to a value that is wider than its box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overflow {
    Wrap,
    /// It ends with `…`.
    Clip,
    /// A number or a date stays whole on one line.
    Whole,
}

#[derive(Clone, Debug)]
pub(crate) struct CellBox {
    /// Without the cell's own indent. The cell's fill and rules have this extent.
    pub outer: Range<Length>,
    /// Where its text may stand.
    pub span: Range<Length>,
    /// `false` for free text that only the end of the line bounds.
    pub is_bounded: bool,
    pub align: Align,
    pub overflow: Overflow,
}

impl CellBox {
    #[inline(always)]
    pub fn width(&self) -> Length {
        self.span.end - self.span.start
    }
}

/// `next` is the cell after this one on its line.
#[inline(always)]
pub(crate) fn cell_box(
    line: &ResolvedLine<'_>,
    cell: &Cell,
    next: Option<&Cell>,
    scale: &impl Scale,
) -> CellBox {
    let (outer, is_bounded) = match own_extent(line, cell, scale) {
        Some(extent) => (extent, true),
        None if cell.place == Place::Left => {
            let end = next
                .and_then(|next| own_extent(line, next, scale))
                .map(|next| next.start - scale.character());
            (scale.label_start(line.label_indent())..end.unwrap_or(scale.width()), end.is_some())
        }
        None => (Length::ZERO..scale.width(), false),
    };
    let indent = line.band.extra(cell).map_or(0, |extra| extra.style.indent.into());
    let clips = |column: u16| {
        line.grid.columns[usize::from(column)].declared.clip && !line.kind().is_captions()
    };
    let overflow = match (cell.content, cell.place) {
        (Content::Text(_) | Content::Bool(_), Place::Columns { first, .. }) if clips(first) => {
            Overflow::Clip
        }
        (Content::Text(_) | Content::Bool(_), _) => Overflow::Wrap,
        _ => Overflow::Whole,
    };
    let span = outer.start + scale.character() * indent..outer.end;
    CellBox { outer, span, is_bounded, align: line.align(cell), overflow }
}

/// `None` for free text.
#[inline(always)]
pub(super) fn own_extent(
    line: &ResolvedLine<'_>,
    cell: &Cell,
    scale: &impl Scale,
) -> Option<Range<Length>> {
    match cell.place {
        Place::Columns { first, last } => {
            Some(scale.column(first.into()).start..scale.column(last.into()).end)
        }
        Place::Window { start, width, .. } => {
            let start = usize::from(start) + usize::from(line.stored.style.indent);
            Some(scale.in_picture(start)..scale.in_picture(start + usize::from(width)))
        }
        Place::Value(_) => Some(scale.value_start()..scale.width()),
        Place::Left | Place::Center | Place::Right => None,
    }
}

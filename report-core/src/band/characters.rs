//! A row of text output whose values are ASCII and each fit their column, as most do.
//!
//! The row starts as blanks, and each value is written into its place. A plain row's values come
//! straight from the report, so that it needs no band.

use super::{Grid, LineKind};
use crate::{
    style::Align,
    text,
    value::{Locale, Mask, Value, iso_date, write_number},
};
use std::ops::Range;

/// A grid's columns, with all that a value needs at hand.
pub(crate) struct CharacterColumns {
    columns: Vec<CharacterColumn>,
    width: usize,
}

struct CharacterColumn {
    room: Range<usize>,
    align: Align,
    mask: Option<Mask>,
}

impl CharacterColumns {
    /// The grid has been measured.
    pub fn new(grid: &Grid, kind: LineKind) -> Self {
        let columns = grid.columns.iter().map(|column| CharacterColumn {
            room: column.start..column.start + column.width,
            align: column.align,
            mask: column.mask(kind).cloned(),
        });
        let columns: Vec<_> = columns.collect();
        Self { width: columns.last().map_or(0, |last| last.room.end), columns }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// `row` is as many blanks as the columns are wide.
    #[inline(always)]
    pub fn row<'a>(
        &'a self,
        locale: &'a Locale,
        scratch: &'a mut Vec<u8>,
        row: &'a mut [u8],
    ) -> CharacterRow<'a> {
        CharacterRow { columns: &self.columns, row, locale, scratch }
    }
}

/// Each method gives `None` for what needs the general layout, and may then have written a part.
pub(crate) struct CharacterRow<'a> {
    columns: &'a [CharacterColumn],
    row: &'a mut [u8],
    locale: &'a Locale,
    scratch: &'a mut Vec<u8>,
}

impl CharacterRow<'_> {
    #[inline(always)]
    pub fn put_label(&mut self, room: Range<usize>, label: &str) -> Option<()> {
        copy_text(label.as_bytes(), self.row.get_mut(room)?, Align::Left)
    }

    /// Where the value's kind is known, one arm is left. A debug build would keep them all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put(&mut self, column: usize, value: &Value<'_>) -> Option<()> {
        let CharacterColumn { room, align, mask } = self.columns.get(column)?;
        let room = self.row.get_mut(room.clone())?;
        match value {
            Value::Null => return Some(()),
            Value::Text(text) => return copy_text(text.as_bytes(), room, *align),
            Value::Date(date) if mask.is_none() && date.year() >= 0 => {
                let date = iso_date(*date);
                return place(date.len(), room, *align).map(|place| place.copy_from_slice(&date));
            }
            Value::Number(number)
                if *align == Align::Right
                    && write_number(*number, mask.as_ref(), self.locale, room).is_some() =>
            {
                return Some(());
            }
            _ => {}
        }
        put_any(value.clone(), mask.as_ref(), self.locale, self.scratch, room, *align)
    }
}

#[inline(never)]
fn put_any(
    value: Value<'_>,
    mask: Option<&Mask>,
    locale: &Locale,
    scratch: &mut Vec<u8>,
    room: &mut [u8],
    align: Align,
) -> Option<()> {
    room.fill(b' ');
    scratch.clear();
    value.format_into(mask, locale, scratch);
    copy_text(scratch, room, align)
}

#[inline(always)]
fn copy_text(text: &[u8], room: &mut [u8], align: Align) -> Option<()> {
    text::is_plain(text).then_some(())?;
    place(text.len(), room, align).map(|place| text::copy(text, place))
}

/// The part of the room that a text of this length takes.
#[inline(always)]
fn place(length: usize, room: &mut [u8], align: Align) -> Option<&mut [u8]> {
    let spare = room.len().checked_sub(length)?;
    let start = match align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    };
    room.get_mut(start..start + length)
}

/// Neighbouring plain rows, or lines of a summary, as characters, each up to its line feed. Among
/// rows may be subtotals of one line, after each of which the next group opens without a header.
#[derive(Default)]
pub(crate) struct CharacterRows {
    /// All blanks from `used` on, so that a row need not be cleared by itself.
    text: Vec<u8>,
    used: usize,
    lengths: Vec<u32>,
    subtotals: SubtotalMarks,
}

/// What a row of characters does to the open groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CharacterLine {
    /// Nothing: it is a plain row, or a whole group of a summary.
    Row,
    /// It closes the innermost.
    Subtotal,
}

/// Which of some rows of characters are subtotals: a bit for each, the last row's lowest. Bits
/// beyond the rows mean nothing.
#[derive(Clone, Copy, Default)]
pub(crate) struct SubtotalMarks(u64);

impl SubtotalMarks {
    pub const MAX_ROWS: usize = u64::BITS as usize;

    /// Whether the last row is one.
    pub fn has_last(self) -> bool {
        self.0 & 1 == 1
    }

    /// `count` is below [`MAX_ROWS`](Self::MAX_ROWS).
    pub fn without_last(self, count: usize) -> Self {
        Self(self.0 >> count)
    }
}

/// What an output can take as characters before its next band.
#[derive(Clone, Copy)]
pub(crate) struct CharacterRoom {
    /// The most rows that it takes at once. The last of so many may complete a page.
    pub rows: usize,
    /// Whether the innermost open group printed no header, and asks nothing of the page.
    pub takes_subtotals: bool,
}

impl CharacterRows {
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.text[..self.used]
    }

    #[inline(always)]
    pub fn lengths(&self) -> &[u32] {
        &self.lengths
    }

    #[inline(always)]
    pub fn subtotals(&self) -> SubtotalMarks {
        self.subtotals
    }

    /// Blanks to write a row into. It must then be ended or dropped.
    #[inline(always)]
    pub fn next_row(&mut self, width: usize) -> &mut [u8] {
        if self.text.len() <= self.used + width {
            self.text.resize(self.used + width + 1, b' ');
        }
        &mut self.text[self.used..][..width]
    }

    #[inline(always)]
    pub fn end_row(&mut self, width: usize, kind: CharacterLine) {
        let row = &mut self.text[self.used..][..=width];
        let length = trimmed_length(&row[..width]);
        row[length] = b'\n';
        self.used += length + 1;
        self.lengths.push(length as u32 + 1);
        self.subtotals.0 = self.subtotals.0 << 1 | u64::from(kind == CharacterLine::Subtotal);
    }

    pub fn drop_row(&mut self, width: usize) {
        self.text[self.used..][..width].fill(b' ');
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.text[..std::mem::take(&mut self.used)].fill(b' ');
        self.lengths.clear();
    }
}

/// Without trailing blanks.
#[inline(always)]
pub(crate) fn trimmed_length(row: &[u8]) -> usize {
    row.iter().rposition(|byte| *byte != b' ').map_or(0, |last| last + 1)
}

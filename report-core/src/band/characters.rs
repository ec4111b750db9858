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

    /// Appends a row of blanks.
    #[inline(always)]
    pub fn start_row<'a>(
        &'a self,
        locale: &'a Locale,
        scratch: &'a mut Vec<u8>,
        text: &'a mut Vec<u8>,
    ) -> CharacterRow<'a> {
        let start = text.len();
        text.resize(start + self.width, b' ');
        CharacterRow { columns: &self.columns, row: &mut text[start..], locale, scratch }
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
                return copy(&iso_date(*date), room, *align);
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
    copy(text, room, align)
}

#[inline(always)]
fn copy(text: &[u8], room: &mut [u8], align: Align) -> Option<()> {
    let spare = room.len().checked_sub(text.len())?;
    let start = match align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    };
    room[start..start + text.len()].copy_from_slice(text);
    Some(())
}

/// Neighbouring plain rows as characters, each up to its line feed.
#[derive(Default)]
pub(crate) struct CharacterRows {
    pub text: Vec<u8>,
    pub lengths: Vec<u32>,
}

/// Ends the row that starts here, without trailing blanks. Returns its length.
#[inline(always)]
pub(crate) fn end_row(text: &mut Vec<u8>, start: usize) -> u32 {
    while text.len() > start && text.last() == Some(&b' ') {
        text.pop();
    }
    text.push(b'\n');
    (text.len() - start) as u32
}

//! Rows of characters that are written in any order: blocks side by side, or a page of regions.

use crate::{
    layout::{Decipoints, Item, Length, Origin, Strip},
    text,
};

#[derive(Default)]
pub(crate) struct Canvas<'a> {
    /// Each row's texts, with the column at which each should start.
    rows: Vec<Vec<(usize, &'a str)>>,
}

impl<'a> Canvas<'a> {
    pub fn put(&mut self, row: usize, column: usize, text: &'a str) {
        self.grow_to(row + 1);
        let trimmed = text.trim_start_matches(' ');
        if !trimmed.is_empty() {
            self.rows[row].push((column + text.len() - trimmed.len(), trimmed));
        }
    }

    pub fn grow_to(&mut self, rows: usize) {
        self.rows.resize_with(rows.max(self.rows.len()), Vec::new);
    }

    /// Puts the rows of a strip, or of several that have been joined.
    pub fn put_strip(&mut self, left: Length, top: Decipoints, strip: Strip<'a>) {
        let place = |left: Length, top: Decipoints| {
            ((top / Decipoints::TEXT_LINE).max(0) as usize, left.characters())
        };
        // The place of the next row, and the same with a count for the rows of a placed block.
        let (mut own, mut placed) = (place(left, top), ((0, 0), 0));
        for (item, text) in strip.items() {
            if let Item::Group { origin: Origin::OnPaper { left, top }, items } = *item {
                placed = (
                    place(
                        Length::from(left) + Length::CHARACTER / 2,
                        top + Decipoints::TEXT_LINE / 2,
                    ),
                    items,
                );
                continue;
            }
            let (row, column) = if placed.1 > 0 { &mut placed.0 } else { &mut own };
            self.put(
                *row,
                *column,
                str::from_utf8(text).unwrap_or_default().trim_end_matches('\n'),
            );
            *row += 1;
            placed.1 = placed.1.saturating_sub(1);
        }
    }

    /// Each row, without a line feed. Text that would cover other text moves to the right of it.
    pub fn rows(self) -> impl Iterator<Item = String> {
        self.rows.into_iter().map(|mut texts| {
            texts.sort_by_key(|(column, _)| *column);
            let (mut row, mut reached) = (String::new(), 0);
            for (column, text) in texts {
                let blanks = column.checked_sub(reached).unwrap_or(1);
                row.extend(std::iter::repeat_n(' ', blanks));
                row.push_str(text);
                reached += blanks + text::columns(text);
            }
            row
        })
    }
}

//! Rows of characters that are written in any order: blocks side by side, or a page of regions.

use crate::{
    layout::{Decipoints, Item, Length, Origin, Strip},
    text,
};

#[derive(Default)]
pub(crate) struct Canvas<'a> {
    /// Each row's texts, with the column at which each should start.
    rows: Vec<Vec<(usize, &'a str)>>,
    /// The placed blocks, each with the row and the column of its corner.
    placed: Vec<((usize, usize), Vec<&'a str>)>,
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
        let ((mut row, column), mut items) = (place(left, top), strip.items());
        let row_of =
            |text: &'a [u8]| str::from_utf8(text).unwrap_or_default().trim_end_matches('\n');
        while let Some((item, text)) = items.next() {
            if let Item::Group { origin: Origin::OnPaper { left, top }, items: count } = *item {
                let corner = place(
                    Length::from(left) + Length::CHARACTER / 2,
                    top + Decipoints::TEXT_LINE / 2,
                );
                self.placed.push((
                    corner,
                    items.by_ref().take(count as usize).map(|(_, text)| row_of(text)).collect(),
                ));
            } else {
                self.put(row, column, row_of(text));
                row += 1;
            }
        }
    }

    /// Text has no images and its lines are of one height, so the room that was left for a placed
    /// block may be a few lines off. The block goes to the nearest place where it covers nothing.
    fn put_placed(&mut self, (row, column): (usize, usize), lines: &[&'a str]) {
        let is_clear = |row: usize, line: &str| {
            let (start, end) = (
                column + line.len() - line.trim_start_matches(' ').len(),
                column + text::columns(line),
            );
            let others = self.rows.get(row).map_or(&[][..], Vec::as_slice);
            line.is_empty()
                || others
                    .iter()
                    .all(|(other, text)| end <= *other || other + text::columns(text) <= start)
        };
        // There is always room below the last row.
        let mut nearest_first =
            (0..).flat_map(|distance| [row.checked_sub(distance), Some(row + distance)]).flatten();
        let top = nearest_first
            .find(|top| (*top..).zip(lines).all(|(row, line)| is_clear(row, line)))
            .unwrap_or(row);
        (top..).zip(lines).for_each(|(row, line)| self.put(row, column, line));
    }

    /// Each row, without a line feed. Text that would cover other text moves to the right of it.
    pub fn rows(mut self) -> impl Iterator<Item = String> {
        for (corner, lines) in std::mem::take(&mut self.placed) {
            self.put_placed(corner, &lines);
        }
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

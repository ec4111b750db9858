//! Noticing an unquoted `1,234.50` whose second half a header's trailing comma makes room for.

use super::{Table, convention::Family, has_only};
use crate::{
    source::file::{
        grid::{Cell, Grid},
        spelling::number::Written,
    },
    value::Kind,
};

impl<G: Grid> Table<G> {
    /// Whether commas part the fields, and the last columns have no names.
    pub(super) fn has_room_for_split(&self) -> bool {
        G::IS_FREE_FORM && self.favours_point && self.named_width < self.width
    }

    pub(super) fn split_problem(&self) -> Option<String> {
        if !self.has_room_for_split() || has_only(&self.grid, self.named_width) {
            return None;
        }
        let mut numbers = self.columns.iter().filter(|column| {
            Family::of(column.kind) == Some(Family::Number) && column.place < self.named_width
        });
        numbers.find_map(|column| {
            let (Cell::Text(head), Cell::Text(tail)) =
                (self.grid.cell(column.place), self.grid.cell(column.place + 1))
            else {
                return None;
            };
            // Two named columns may well hold `1` and `50`, so there the likeness must be closer.
            let digits = tail.bytes().take_while(u8::is_ascii_digit).count();
            let is_rest = match column.place + 1 == self.named_width {
                true => digits > 0,
                false => digits == 3 && column.kind != Kind::Integer && !head.contains('.'),
            };
            let joined = format!("{head},{tail}");
            (is_rest && Written::parse(&joined)?.is_number()).then(|| {
                format!(
                    "`{joined:.80}` looks like one number, split by its comma so that the row runs \
                     into a column with no name; put it in quotes, or if these are two values, \
                     name that column in the header or with `.column_names(...)` or `--column-names`"
                )
            })
        })
    }
}

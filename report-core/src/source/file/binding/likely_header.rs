//! Which of a file's first rows is its header, where no field's name can tell.

use itertools::Itertools;
use std::cmp::Reverse;

/// A row that the search for the header has passed.
pub(super) struct PassedRow {
    /// The number of the reader that split it.
    pub reader: usize,
    pub place: u64,
    pub cells: Vec<String>,
}

/// Each reader tries one delimiter, and the right one is that whose rows most agree in their width.
pub(super) fn likely_header(rows: &[PassedRow]) -> Option<&[String]> {
    let shape = |row: &PassedRow| (row.reader, row.cells.len());
    let counts = rows.iter().map(shape).counts();
    let rank = |&((reader, width), count): &((usize, usize), usize)| {
        (width > 1 && count > 1, count, width, Reverse(reader))
    };
    let ((reader, width), _) = counts.into_iter().max_by_key(rank)?;

    let filled = |cells: &[String]| cells.iter().filter(|cell| !cell.is_empty()).count();
    let words =
        |cells: &[String]| cells.iter().filter(|cell| cell.contains(char::is_alphabetic)).count();
    let mut rows = rows.iter().filter(|row| row.reader == reader).map(|row| &row.cells[..]);
    let most = rows.clone().filter(|cells| cells.len() == width).map(filled).max()?;
    // A header may leave one column unnamed. A title has fewer cells, or a number among them.
    rows.find(|cells| {
        words(cells) > 0 && filled(cells) >= most || words(cells) > 1 && words(cells) + 1 == most
    })
}

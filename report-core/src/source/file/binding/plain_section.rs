//! A section of ASCII with no quotes, whose every cell has its field's plainest spelling, as most that
//! programs write are.
//!
//! Such cells mean the same whatever is known of the file, so they are read with none of its state.
//! At the first that is otherwise, the whole section is left to the general way.

use super::{
    BoundRows,
    convention::Choices,
    totals::{SectionSum, may_be_label},
};
use crate::{
    error::{Error, Result},
    record::{Cells, Record},
    source::file::{
        batch::RecordBatch,
        formats::Delimited,
        raw::RawRows,
        spelling::{self, date, number},
    },
    value::{Kind, Value},
};
use std::ops::Range;

/// What is kept from one section to the next, for its allocations.
#[derive(Default)]
pub(super) struct PlainReader {
    /// Where each cell starts, and where another would after the last.
    starts: Vec<u32>,
    columns: Vec<PlainColumn>,
}

struct PlainColumn {
    place: usize,
    allows_point: bool,
    sum: SectionSum,
}

struct PlainCells<'a> {
    text: &'a str,
    /// One more than its cells.
    starts: &'a [u32],
    columns: &'a mut [PlainColumn],
}

impl PlainReader {
    /// Reads all the section's rows, of which there may be `most`. The sums are as `rows.figures`.
    pub fn read<R: Record>(
        &mut self,
        rows: &BoundRows<Delimited>,
        most: usize,
        batch: &mut RecordBatch<R>,
    ) -> Option<impl Iterator<Item = SectionSum>> {
        let (text, width) = (rows.raw.text().buffer(), rows.width);
        (rows.raw.is_ascii() && width > 0).then_some(())?;
        let starts = rows.raw.after_marks(&mut self.starts);
        self.columns.clear();
        self.columns.extend(rows.columns.iter().map(|column| PlainColumn {
            place: column.place.min(width),
            allows_point: column.convention.open == Choices::POINT,
            sum: SectionSum::default(),
        }));
        let line_end = if text.ends_with("\r\n") { "\r\n" } else { "\n" };
        let marks = width - 1 + line_end.len();
        let (count, delimiter) = ((starts.len() - 1) / marks, rows.raw.delimiter());
        (count <= most && count * marks + 1 == starts.len()).then_some(())?;
        for line in 0..count {
            let (starts, next) = (&starts[line * marks..][..=width], starts[(line + 1) * marks]);
            let (bytes, end) = (text.as_bytes(), starts[width] as usize - 1);
            let is_parted = |start: &u32| bytes[*start as usize - 1] == delimiter;
            let is_ended = match bytes[end..next as usize] {
                [b'\n'] | [b'\r', b'\n'] => starts[1..width].iter().all(is_parted),
                _ => false,
            };
            let mut row = PlainCells { text, starts, columns: &mut self.columns };
            let first = &bytes[row.cell(0)];
            let is_ordinary =
                first.first().is_some_and(u8::is_ascii_graphic) && !may_be_label(first);
            (is_ended && is_ordinary).then_some(())?;
            batch.read_row(&mut row, line as u64, end - starts[0] as usize).ok()?;
        }
        Some(rows.figures.iter().map(|field| self.columns[*field].sum))
    }
}

impl PlainCells<'_> {
    /// Its place in the text. It is empty past the row's end.
    #[inline(always)]
    fn cell(&self, place: usize) -> Range<usize> {
        match self.starts.get(place..place + 2) {
            Some(&[start, next]) => start as usize..next as usize - 1,
            _ => 0..0,
        }
    }
}

/// A record asks for each field once, so each figure is added to its sum once.
impl Cells for PlainCells<'_> {
    #[inline(always)]
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        let cell = self.cell(self.columns[field].place);
        let (bytes, column) = (&self.text.as_bytes()[cell.clone()], &mut self.columns[field]);
        match kind {
            Kind::Text
                if let Some(text) = self.text.get(cell).filter(|text| spelling::is_trim(text)) =>
            {
                Ok(Value::Text(text.into()))
            }
            Kind::Integer | Kind::Decimal
                if let Some(number) = number::plain(bytes, column.allows_point) =>
            {
                column.sum.add_short(number);
                Ok(Value::Number(number.into()))
            }
            Kind::Date if let Some(date) = date::iso(bytes) => Ok(Value::Date(date)),
            _ if bytes.is_empty() => Ok(Value::Null),
            _ => Err(not_plain()),
        }
    }

    fn refusal(&mut self, _: usize, _: &str) -> Error {
        not_plain()
    }
}

/// No user sees it, since the general way then finds what is wrong.
#[cold]
fn not_plain() -> Error {
    Error::other("a cell is not plain")
}

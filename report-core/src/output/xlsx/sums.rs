//! Knowing when a `SUBTOTAL` formula gives the report's own total.
//!
//! Handlers, summaries, hidden repeats and child reports can all make a column's cells differ
//! from what the report added up. So the cells are added here as a spreadsheet would add them.

use rust_decimal::Decimal;

/// A row of one of the workbook's sheets, both from 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RowAddress {
    pub sheet: usize,
    pub row: u32,
}

#[derive(Clone, Copy, Default)]
struct ColumnSum {
    value: Decimal,
    cells: u64,
    /// The cells that a spreadsheet would add and that are not in `value`, such as dates.
    strays: u64,
}

/// The cells that `SUBTOTAL` counts: all numbers, but not its own results.
#[derive(Default)]
pub(super) struct Sums {
    columns: Vec<ColumnSum>,
    /// For the report and each open group and child report: where its rows start, and the sums
    /// before that.
    open: Vec<(RowAddress, Vec<ColumnSum>)>,
}

impl Sums {
    pub fn open(&mut self, start: RowAddress) {
        self.open.push((start, self.columns.clone()));
    }

    /// Leaves the innermost group's header out of its range.
    pub fn restart(&mut self, start: RowAddress) {
        if let Some((old, sums)) = self.open.last_mut() {
            *old = start;
            sums.clone_from(&self.columns);
        }
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn add(&mut self, column: usize, number: Option<Decimal>) {
        if self.columns.len() <= column {
            self.columns.resize(column + 1, ColumnSum::default());
        }
        let sum = &mut self.columns[column];
        sum.cells += 1;
        match number.and_then(|number| sum.value.checked_add(number)) {
            Some(value) => sum.value = value,
            None => sum.strays += 1,
        }
    }

    /// Where the innermost group starts whose cells in this column add up to `total`. A line such as
    /// a gross profit is the sum so far of an outer one.
    pub fn start_of(&self, column: usize, total: Decimal) -> Option<RowAddress> {
        let now = self.columns.get(column)?;
        self.open.iter().rev().find_map(|(start, before)| {
            let before = before.get(column).copied().unwrap_or_default();
            let is_clean = now.cells > before.cells && now.strays == before.strays;
            (is_clean && now.value.checked_sub(before.value)? == total).then_some(*start)
        })
    }
}

//! Whether a row's figures are the sums of rows above it.
//!
//! Each column has a running sum of its rows of data. A row of totals leaves a mark, which is the
//! running sum at that row, so the sum since any mark is a subtraction. A total over several groups
//! replaces those groups' marks. So the marks that are left are the rows where a group may start.

use super::Verdict;
use crate::value::decimal::ShortDecimal;
use rust_decimal::Decimal;

/// Figures are added as whole numbers of this many decimal places, which is quicker than decimals.
const PLACES: u32 = 9;
const ONE: u128 = 10u128.pow(PLACES);
/// The last digit of a figure with each count of places.
const LAST_DIGIT: [u32; PLACES as usize + 1] =
    [1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
const MARK_LIMIT: usize = 32;

#[derive(Clone, Copy, Default)]
struct RunningSum {
    units: i128,
    /// The count of figures that were not 0.
    rows: u64,
}

impl RunningSum {
    #[inline]
    fn of(figure: Decimal) -> Self {
        let units = match LAST_DIGIT.get(figure.scale() as usize) {
            Some(digit) => figure.mantissa() * i128::from(*digit),
            None => figure.mantissa() / 10i128.pow(figure.scale() - PLACES),
        };
        Self { units, rows: u64::from(units != 0) }
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        Self { units: self.units.wrapping_add(other.units), rows: self.rows + other.rows }
    }

    fn since(self, mark: Self) -> Self {
        Self { units: self.units.wrapping_sub(mark.units), rows: self.rows - mark.rows }
    }

    #[inline]
    fn distance(self, figure: Self) -> u128 {
        self.units.wrapping_sub(figure.units).unsigned_abs()
    }

    /// Whether it has rows, and is within a 64th of `figure`, as three times 33% is of 100%.
    #[inline]
    fn is_near(self, figure: Self) -> bool {
        self.distance(figure) <= figure.units.unsigned_abs() >> 6 && self.rows > 0
    }
}

/// The rows that a sum may be of.
#[derive(Clone, Copy)]
enum SumRange {
    /// Those after this many of the marks.
    After(usize),
    /// All, with the doubtful rows, which may have been data after all.
    WithDoubtful,
}

#[derive(Clone, Default)]
struct ColumnSums {
    /// The current row's figure, which joins `above` when the next row comes, and its places.
    row: RunningSum,
    places: Option<u32>,
    above: RunningSum,
    doubtful: RunningSum,
    marks: Vec<RunningSum>,
    /// The figures of the first rows of data.
    samples: Vec<i128>,
}

impl ColumnSums {
    fn sum(&self, range: SumRange) -> RunningSum {
        match range {
            SumRange::After(0) => self.above,
            SumRange::After(count) => self.above.since(self.marks[count - 1]),
            SumRange::WithDoubtful => self.above.plus(self.doubtful),
        }
    }

    #[inline(never)]
    fn is_near_any(&self) -> bool {
        ranges(self.marks.len()).any(|range| self.sum(range).is_near(self.row))
    }
}

/// From the shortest to the longest.
fn ranges(marks: usize) -> impl Iterator<Item = SumRange> {
    (0..=marks).rev().map(SumRange::After).chain([SumRange::WithDoubtful])
}

#[derive(Clone, Default)]
pub(super) struct Sums {
    columns: Vec<ColumnSums>,
    /// For each mark, how many levels of totals lie under its row.
    levels: Vec<u32>,
}

/// One column's figures in some rows that were not compared with the sums one by one.
#[derive(Clone, Copy, Default)]
pub(in crate::source::file::binding) struct SectionSum {
    /// Of the magnitudes of the positive figures, and of the negative ones.
    sums: [u128; 2],
    rows: u64,
}

impl SectionSum {
    #[inline(always)]
    pub fn add_short(&mut self, figure: ShortDecimal) {
        match LAST_DIGIT.get(figure.scale as usize) {
            Some(digit) => {
                self.include(u128::from(figure.digits) * u128::from(*digit), figure.is_negative)
            }
            None => self.add(figure.into()),
        }
    }

    #[inline(never)]
    pub fn add(&mut self, figure: Decimal) {
        self.include(RunningSum::of(figure).units.unsigned_abs(), figure.is_sign_negative());
    }

    #[inline(always)]
    fn include(&mut self, size: u128, is_negative: bool) {
        let sum = &mut self.sums[usize::from(is_negative)];
        (*sum, self.rows) = (sum.saturating_add(size), self.rows + u64::from(size != 0));
    }
}

/// How a row agrees with the sums of one range.
pub(super) struct Match {
    range: SumRange,
    /// The most figures that went into one of the sums that agree.
    pub rows: u64,
    /// The counts of the row's figures, other than 0, that agree and that do not.
    pub hits: usize,
    pub misses: usize,
    /// Whether any agrees with no allowance for rounding.
    pub is_exact: bool,
    /// Whether all that agree are whole and below 100.
    pub is_small: bool,
    /// Whether any that agrees has four significant digits.
    is_long: bool,
    /// Whether all that agree are also the figures of single rows, as when the rest cancel out.
    pub is_repeat: bool,
}

impl Match {
    /// Whether it is as common in data as 10, 20, 30.
    pub fn is_trivial(&self) -> bool {
        self.is_small && (self.rows <= 2 || self.misses > 0)
    }

    /// Whether chance is a poor explanation.
    pub fn is_beyond_chance(&self) -> bool {
        self.is_exact && (self.rows > 1 && self.is_long || self.rows > 2 && self.hits > 1)
    }

    /// Whether the rows above cancel out, and that is all.
    pub fn is_zero(&self) -> bool {
        self.hits == 0
    }
}

impl Sums {
    pub fn new(columns: usize) -> Self {
        Self { columns: vec![ColumnSums::default(); columns], levels: Vec::new() }
    }

    /// Takes one figure of a new row. `true` if it is near a sum.
    #[inline(always)]
    pub fn enter(&mut self, slot: usize, figure: Option<Decimal>) -> bool {
        let column = &mut self.columns[slot];
        column.above = column.above.plus(column.row);
        column.row = figure.map_or(RunningSum::default(), RunningSum::of);
        column.places = figure.map(|figure| figure.scale());
        figure.is_some()
            && (column.above.is_near(column.row)
                || !column.marks.is_empty() && column.is_near_any())
    }

    /// Whether none of the section's figures can be near a sum, since all of them together are
    /// smaller than each sum above it.
    pub fn rule_out(&mut self, section: &[SectionSum]) -> bool {
        self.columns.iter_mut().zip(section).all(|(column, section)| {
            let size = section.sums[0].saturating_add(section.sums[1]);
            column.above = column.above.plus(std::mem::take(&mut column.row));
            ranges(column.marks.len()).map(|range| column.sum(range)).all(|sum| {
                sum.units.unsigned_abs() > size.saturating_add(size >> 6)
                    || sum.rows == 0 && size == 0
            })
        })
    }

    pub fn add_section(&mut self, section: &[SectionSum]) {
        for (column, section) in self.columns.iter_mut().zip(section) {
            let units = section.sums[0].wrapping_sub(section.sums[1]) as i128;
            column.above = column.above.plus(RunningSum { units, rows: section.rows });
        }
    }

    /// Keeps the current row's figures, as ones that records have.
    pub fn sample(&mut self) {
        self.columns.iter_mut().for_each(|column| column.samples.push(column.row.units));
    }

    pub fn has_figures(&self) -> bool {
        self.columns.iter().any(|column| column.places.is_some())
    }

    /// The shortest of the ranges that the most of the row's figures agree with.
    pub fn find(&self) -> Option<Match> {
        let matches = ranges(self.levels.len()).filter_map(|range| self.compare(range));
        matches.min_by_key(|found| (found.misses, !found.is_exact))
    }

    fn compare(&self, range: SumRange) -> Option<Match> {
        let (is_exact, is_small, is_long, is_repeat) = (false, true, false, true);
        let mut found =
            Match { range, rows: 0, hits: 0, misses: 0, is_exact, is_small, is_long, is_repeat };
        let mut cancelled_rows = 0;
        for column in &self.columns {
            let Some(places) = column.places else { continue };
            let (sum, size) = (column.sum(range), column.row.units.unsigned_abs());
            let (distance, rows) = (sum.distance(column.row), u128::from(sum.rows));
            // Each figure may have lost its last places here, and a spreadsheet keeps 15 digits.
            let noise = rows + size / 10u128.pow(14);
            // The rows may be shown rounded, under totals that were not.
            let last_digit = LAST_DIGIT.get(places as usize).map_or(1, |digit| u128::from(*digit));
            let rounding = last_digit * (rows + 1) / 2;
            if !sum.is_near(column.row) || distance > noise.max(rounding) {
                found.misses += usize::from(size != 0);
            } else if size == 0 {
                cancelled_rows = sum.rows;
            } else {
                found.hits += 1;
                found.rows = found.rows.max(sum.rows);
                found.is_repeat = found.is_repeat && column.samples.contains(&column.row.units);
                found.is_exact |= distance <= noise;
                found.is_small &= size < 100 * ONE && size.is_multiple_of(ONE);
                found.is_long |= !size.is_multiple_of(10u128.pow(size.ilog10().saturating_sub(2)));
            }
        }
        if found.is_zero() && found.misses == 0 {
            found.rows = cancelled_rows;
        }
        (found.rows > 0).then_some(found)
    }

    /// Keeps the row out of the sums, and leaves a mark in place of those that it covers.
    pub fn close(&mut self, found: Option<&Match>, verdict: Verdict) {
        let kept = match found.map(|found| found.range) {
            Some(SumRange::After(count)) => count,
            Some(SumRange::WithDoubtful) => 0,
            None => self.levels.len(),
        };
        let level = self.levels.drain(kept..).max().map_or(0, |level| level.saturating_add(1));
        self.levels.push(level);
        // Past the limit, an old mark of the lowest level goes. A later total is least likely to
        // start there.
        let old = if self.levels.len() > MARK_LIMIT { MARK_LIMIT / 2 } else { 0 };
        let dropped = (0..old).min_by_key(|at| self.levels[*at]);
        if let Some(at) = dropped {
            self.levels.remove(at);
        }
        for column in &mut self.columns {
            let row = std::mem::take(&mut column.row);
            column.places = None;
            if verdict == Verdict::Doubtful {
                column.doubtful = column.doubtful.plus(row);
            }
            column.marks.truncate(kept);
            column.marks.push(column.above);
            if let Some(at) = dropped {
                column.marks.remove(at);
            }
        }
    }
}

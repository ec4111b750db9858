//! The two ways in which a workbook counts its days.

use jiff::{
    SignedDuration,
    civil::{DateTime, date},
};
use std::ops::Range;

/// A number that falls outside these years is hardly meant as a date.
const LIKELY_YEARS: Range<i16> = 1950..2100;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Epoch {
    #[default]
    Year1900,
    #[cfg_attr(not(feature = "spreadsheet"), allow(dead_code, reason = "only workbooks have it"))]
    Year1904,
}

impl Epoch {
    /// Reads a count of days from a cell with no date format.
    pub fn likely_moment(self, days: f64) -> Option<DateTime> {
        let zero = match self {
            Self::Year1900 => date(1899, 12, 30),
            Self::Year1904 => date(1904, 1, 1),
        };
        let since_zero = SignedDuration::from_millis((days * 86_400_000.0).round() as i64);
        let moment = DateTime::from(zero).checked_add(since_zero).ok()?;
        LIKELY_YEARS.contains(&moment.year()).then_some(moment)
    }
}

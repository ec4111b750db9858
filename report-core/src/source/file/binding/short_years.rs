//! Telling whether a column of dates such as `24/01/05` may have its year first.

use super::BoundRows;
use crate::{
    error::Result,
    source::file::{
        options::DateOrder,
        raw::{RawCell, RawRows},
        spelling::{date::Written, trim},
    },
};

/// After this many dates, a first number that has varied more than the last is the day.
const ENOUGH: usize = 1000;

impl<R: RawRows> BoundRows<R> {
    /// Looks down the column once, from its first such date. Days range more widely than years.
    pub(super) fn may_be_year_first(&mut self, field: usize, text: &str) -> Result<bool> {
        let column = &mut self.columns[field];
        if column.is_year_placed
            || text.split([' ', 'T']).next().is_some_and(|date| date.len() > "24/01/05".len())
            || Written::parse(text).and_then(|date| date.short_ends()).is_none()
        {
            return Ok(false);
        }
        column.is_year_placed = true;
        let mut ahead = self.raw.fork()?;
        let (mut ranges, mut count) = ([(i16::MAX, 0); 2], 0);
        loop {
            if let RawCell::Text(text) = ahead.cell(column.place)
                && let Some(date) = Written::parse(trim(text))
                && let Some(ends) = date.short_ends()
            {
                let fits = |order| date.read(order, true, 2000).is_some();
                if fits(DateOrder::YearFirst) {
                    for ((low, high), end) in ranges.iter_mut().zip(ends) {
                        (*low, *high) = (end.min(*low), end.max(*high));
                    }
                    count += 1;
                } else if fits(DateOrder::DayFirst) || fits(DateOrder::MonthFirst) {
                    return Ok(false);
                }
            }
            let [first, last] = ranges.map(|(low, high)| high - low);
            // A fault further on is reported when its row is reached.
            if count >= ENOUGH && first > last || !ahead.advance().unwrap_or(false) {
                return Ok(last > 0 && last >= first);
            }
        }
    }
}

//! The little that the paginator must know of a band, or of some rows of characters.

use super::keep::{KeepStrength, OpenGroups};
use crate::band::{Band, GridId, Paging, Role, SubtotalMarks};
use std::ops::Range;

pub(super) struct Entry {
    /// Its strips in the queue.
    pub start: usize,
    pub end: usize,
    /// Of the place before it.
    pub keep: KeepStrength,
    pub starts_page: bool,
    pub restarts_numbers: bool,
    pub starts_foot: bool,
    pub needed_lines: usize,
    /// Whether its first strip is a gap, which is dropped at the top of a page.
    pub has_space: bool,
    pub role: Role,
    pub grid: GridId,
    pub opens: Option<Paging>,
    pub closes: bool,
    pub row: u64,
    pub rows_placed: u64,
    pub before: OpenGroups,
    pub after: OpenGroups,
    pub has_detail: bool,
    /// Kept only if it may be laid out again: a header, or a row with repeated values.
    pub band: Option<Box<Band>>,
    /// For rows of characters, between any two of which a page may end.
    pub characters: Option<SubtotalMarks>,
}

impl Entry {
    /// An entry that asks nothing of the page.
    #[inline(always)]
    pub fn of(band: &Band, strips: Range<usize>, groups: OpenGroups) -> Self {
        Self {
            role: band.role,
            grid: band.grid,
            row: band.row,
            ..Self::free(strips, groups, band.rows_placed)
        }
    }

    /// The same, for rows of characters within these groups. They are not counted as placed, since a
    /// report whose pages read rows or totals never gathers characters.
    #[inline(always)]
    pub fn of_characters(
        strips: Range<usize>,
        subtotals: SubtotalMarks,
        groups: OpenGroups,
        rows_placed: u64,
    ) -> Self {
        Self {
            characters: Some(subtotals),
            after: groups_after(subtotals, groups),
            ..Self::free(strips, groups, rows_placed)
        }
    }

    #[inline(always)]
    fn free(strips: Range<usize>, groups: OpenGroups, rows_placed: u64) -> Self {
        Self {
            start: strips.start,
            end: strips.end,
            keep: KeepStrength::Free,
            starts_page: false,
            restarts_numbers: false,
            starts_foot: false,
            needed_lines: 0,
            has_space: false,
            role: Role::Body,
            grid: GridId::MAIN,
            opens: None,
            closes: false,
            row: rows_placed,
            rows_placed,
            before: groups,
            after: groups,
            has_detail: false,
            band: None,
            characters: None,
        }
    }

    pub fn prints(&self) -> bool {
        self.end > self.start
    }

    /// Of the places between its strips.
    pub fn keep_within(&self) -> KeepStrength {
        match self.role {
            _ if self.characters.is_some() => KeepStrength::Free,
            Role::Header => KeepStrength::Header,
            _ => KeepStrength::Lines,
        }
    }

    /// The groups before one of its later strips, and the rows placed by then. A row counts on the
    /// page where it starts.
    pub fn state_within(&self, strip: usize) -> (OpenGroups, u64) {
        let groups = match self.characters {
            Some(subtotals) => groups_after(subtotals.without_last(self.end - strip), self.before),
            None if self.opens.is_some() || self.closes => self.before,
            None => self.after,
        };
        (groups, self.rows_placed)
    }

    /// Leaves the part that goes on on the next page.
    pub fn remove_before(&mut self, strip: usize) {
        (self.start, self.has_space, self.has_detail) = (strip, false, false);
        (self.starts_page, self.restarts_numbers, self.needed_lines) = (false, false, 0);
    }
}

#[inline(always)]
fn groups_after(subtotals: SubtotalMarks, within: OpenGroups) -> OpenGroups {
    OpenGroups { levels: within.levels - usize::from(subtotals.has_last()), ..within }
}

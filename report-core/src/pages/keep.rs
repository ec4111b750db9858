//! How strongly each place between two bands resists a page's ending there.
//!
//! The bands' brackets are followed as they come, which tells for each band the groups that are
//! open around it, whether totals are carried there, and what it is kept with.

use crate::band::{Band, Role};

/// Weaker keeps are given up first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum KeepStrength {
    Free,
    /// Between a total and the last row that it is kept with.
    Total,
    /// Between the lines of one band.
    Lines,
    /// In or after a header.
    Header,
    /// Never given up: an opening that prints nothing belongs to what follows it, and such a
    /// closing to what precedes it.
    Bracket,
}

/// The state of the outermost report's groups at some place.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OpenGroups {
    pub levels: usize,
    /// Whether a page that ends here carries totals forward.
    pub carries: bool,
}

/// A group or a child report that is open.
struct Bracket {
    keeps_total: bool,
    levels_outside: usize,
    /// Whether it printed no header and asks nothing of the page, so that it may stand for the next
    /// such groups of its level too.
    is_bare: bool,
}

pub(super) struct Brackets {
    /// After the last band.
    pub groups: OpenGroups,
    open: Vec<Bracket>,
    /// The level whose totals are carried; 0 is the report.
    carried_level: Option<usize>,
    /// The rows that were placed before the carried scope began.
    carry_start: u64,
    /// What the last band asks of the place after it.
    keep_next: Option<KeepStrength>,
}

/// What a band is kept with.
pub(super) struct Keep {
    /// Of the place before the band.
    pub strength: KeepStrength,
    /// Whether it is a total that stays with the last row, and so with any totals between them.
    pub reaches_last_row: bool,
}

impl Brackets {
    pub fn new(carried_level: Option<usize>, rows_before: u64) -> Self {
        let (groups, open) = Default::default();
        Self { groups, open, carried_level, carry_start: rows_before, keep_next: None }
    }

    /// Whether a row would change nothing here, and be kept with nothing.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.keep_next.is_none() && (self.carried_level.is_none() || self.groups.carries)
    }

    /// Moves past a band. `prints` says whether it has any strips.
    #[inline]
    pub fn pass(&mut self, band: &Band, prints: bool) -> Keep {
        let reaches_last_row = self.follow(band, prints);
        let asked = self.keep_next.take().unwrap_or(KeepStrength::Free);
        if !prints && band.closes {
            return Keep { strength: KeepStrength::Bracket, reaches_last_row: false };
        }
        self.keep_next = match prints {
            true => band.keep_with_next.then_some(KeepStrength::Header),
            false => Some(KeepStrength::Bracket),
        };
        let own = match (band.keep_with_previous, reaches_last_row) {
            (true, _) => KeepStrength::Header,
            (_, true) => KeepStrength::Total,
            _ => KeepStrength::Free,
        };
        Keep { strength: asked.max(own), reaches_last_row }
    }

    /// As `pass`, for a row of characters. A report that carries totals never gathers those.
    #[inline(always)]
    pub fn pass_characters(&mut self) -> KeepStrength {
        self.keep_next.take().unwrap_or(KeepStrength::Free)
    }

    #[inline(always)]
    pub fn is_in_bare_group(&self) -> bool {
        self.open.last().is_some_and(|innermost| innermost.is_bare)
    }

    /// Returns whether the band is a total that stays with the last row.
    #[inline]
    fn follow(&mut self, band: &Band, prints: bool) -> bool {
        let mut keeps_total = band.keep_with_last_row;
        if let Some(opening) = &band.opens {
            self.open.push(Bracket {
                keeps_total: opening.paging.keep_total,
                levels_outside: self.groups.levels,
                is_bare: !prints
                    && opening.paging.is_free()
                    && band.level == self.groups.levels + 1,
            });
            if band.grid.is_main() {
                self.groups.levels = band.level;
                if self.carried_level == Some(band.level) {
                    self.carry_start = band.rows_placed;
                }
            }
        } else if band.role == Role::SubTotal || band.closes {
            keeps_total = self.open.last().is_some_and(|open| open.keeps_total);
            if let Some(open) = self.open.pop_if(|_| band.closes) {
                self.groups.levels = open.levels_outside;
                // The node around this one is still open, but its rows are not being carried.
                if band.grid.is_main() && self.carried_level == Some(band.level) {
                    self.carry_start = band.rows_placed;
                }
            }
        }
        if let Some(level) = self.carried_level {
            self.groups.carries =
                band.rows_placed > self.carry_start && self.groups.levels >= level;
        }
        keeps_total
    }
}

//! Whether a summary may add its rows into groups as they come, and sort only the groups.
//!
//! It may where nothing that is left out of the summary needs each row. The groups are then those
//! of the deepest level that prints, or that does something besides.

use crate::{
    report::{Layout, LevelOps, Report},
    totals::Totals,
};

#[derive(Clone, Copy)]
pub(super) struct Grouping {
    /// The innermost level that has groups; 0 makes one of all the rows.
    pub depth: usize,
    /// Whether a handler may read the first or the last row of a group.
    pub reads_rows: bool,
}

impl Grouping {
    /// `None` if the run is no summary. The error says what needs each row.
    pub fn of<R: Report>(
        layout: &Layout,
        levels: &[LevelOps<R>],
    ) -> Option<Result<Self, &'static str>> {
        let printed = layout.summary?.min(levels.len());
        let matters = |level: &LevelOps<R>| {
            level.group.handlers.have_effects
                || level.group.has_having
                || level.group.order_by.is_some()
        };
        let depth = levels
            .iter()
            .rposition(|level| layout.pages_read_groups || matters(level))
            .map_or(0, |index| index + 1)
            .max(printed);
        let reads_rows = levels[..depth].iter().any(|level| level.group.handlers.read_row);
        Some(match R::reason_for_rows() {
            Some(reason) => Err(reason),
            None if !R::Totals::MERGES => Err("a total of your own may depend on their order"),
            None if !layout.sorted && !levels.is_empty() => {
                Err("`index = []` keeps the source's order")
            }
            None => Ok(Self { depth, reads_rows }),
        })
    }
}

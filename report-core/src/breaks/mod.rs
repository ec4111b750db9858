//! Breaks and totals: from rows in order to the handlers' bands. Pages are unknown here.
//!
//! Level 0 is the whole report, and each break adds a level within the last. A row that differs from
//! the one before at some level closes the groups from the innermost out to that level, and opens
//! them again inwards. The `engine` does that, and `look_ahead` tells it a group's totals early.

mod columns;
mod cross_tab;
mod engine;
mod groups;
mod inputs;
mod look_ahead;
mod near_keys;
mod partial;
mod plain_rows;
mod row_cells;
mod tree;

pub(crate) use columns::ScopeTotalsView;
pub(crate) use cross_tab::CrossTab;
pub(crate) use engine::{BreakEngine, Change, Prepared};
pub(crate) use look_ahead::LookAhead;
pub(crate) use partial::Weight;

//! Breaks and totals: from rows in order to the handlers' bands. Pages are unknown here.

mod columns;
mod engine;
mod look_ahead;
mod near_keys;
mod row_cells;

pub(crate) use columns::ScopeTotalsView;
pub(crate) use engine::{BreakEngine, Change, Prepared};
pub(crate) use look_ahead::LookAhead;

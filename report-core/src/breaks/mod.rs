//! Breaks and totals: from rows in order to the handlers' bands. Pages are unknown here.

mod columns;
mod look_ahead;
mod machine;
mod near_keys;

pub(crate) use columns::ScopeFigures;
pub(crate) use look_ahead::Recording;
pub(crate) use machine::{Change, Machine, Prepared};

//! Where rows come from.

pub(crate) mod file;
mod for_each;
mod kinds;
mod residue;
mod rows;
mod sql;
mod store;
mod stream;
pub(crate) mod table;

pub use for_each::{ForEach, ForEachError};
pub use kinds::{Array, Range, StringChar};
pub(crate) use rows::Rows;
pub use rows::{Source, marker};
pub use stream::{Request, SourceCache, Stream};

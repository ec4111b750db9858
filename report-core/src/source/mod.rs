//! Where rows come from.

pub(crate) mod file;
mod float_noise;
mod for_each;
mod in_memory;
mod rows;
mod sql;
mod store;
mod stream;
pub(crate) mod table;

pub use for_each::{ForEach, ForEachError};
pub use in_memory::{Array, Range, StringChar};
pub(crate) use rows::Rows;
pub use rows::{Source, marker};
pub use stream::{Request, SourceCache, Stream};

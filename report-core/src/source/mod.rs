//! Where rows come from.

#[cfg(feature = "arrow")]
mod arrow;
mod convert;
pub(crate) mod file;
mod float_noise;
mod for_each;
mod in_memory;
mod rows;
mod sql;
mod store;
mod stream;
pub(crate) mod table;

#[cfg(feature = "arrow")]
pub use arrow::ArrowTable;
pub use for_each::{ForEach, ForEachError};
pub use in_memory::{Array, Range, StringChar};
pub(crate) use rows::Rows;
pub use rows::{Source, marker};
pub use stream::{Partials, Request, SourceCache, Stream};

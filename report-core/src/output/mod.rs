//! The five formats, and the places that they are written to.

mod background;
mod burst_names;
#[cfg(any(feature = "pdf", feature = "xlsx"))]
mod compress;
#[cfg(feature = "csv")]
mod csv;
mod format;
#[cfg(feature = "html")]
mod html;
#[cfg(feature = "pdf")]
mod pdf;
mod target;
mod text;
mod writer;
#[cfg(feature = "xlsx")]
mod xlsx;

pub use format::Format;
pub(crate) use format::Writer;
pub(crate) use target::OpenOutput;
pub use target::Output;
pub(crate) use writer::{FlowWriter, WriterConfig, write_failure};

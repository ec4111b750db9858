//! The five formats.

#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "html")]
mod html;
#[cfg(feature = "pdf")]
mod pdf;
mod writer;
#[cfg(feature = "xlsx")]
mod xlsx;

pub(crate) use writer::{Document, FlowWriter, write_failure};

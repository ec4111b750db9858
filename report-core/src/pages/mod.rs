//! Placing bands on pages, for text and PDF.
//!
//! Bands queue up until more than two pages of them wait. The paginator then looks for the last
//! place where a page may end, trying each with the page sections that it would give. Rows are
//! added to the page totals only once that place is settled, so nothing is ever rolled back.

mod count;
mod emit;
mod paginator;
mod queue;
mod repeat;
mod sections;
mod strips;

pub(crate) use count::Counted;
pub use count::PageCount;
pub(crate) use paginator::Paginator;
pub(crate) use sections::{PageContext, PageFacts, Sections, TOP};
#[cfg_attr(not(feature = "pdf"), allow(unused_imports))]
pub(crate) use strips::{Bookmark, Height, Page, PagedWriter, StripRange, Strips};

//! Placing bands on pages, for text and PDF.
//!
//! Each band is laid out as it comes, and its strips wait in a `queue` until more than two pages of
//! them are there. The `paginator` then looks for the last place where the page may end, trying
//! each with the page `sections` and the repeated headers that it would give. Rows are added to the
//! page totals only once that place is settled, so nothing is ever rolled back. The page is then
//! `emit`ted to the format as regions of strips, or held until its page `count` is known.
//! A sheet of `labels` needs none of that, and has a pager of its own.

mod count;
mod emit;
mod entry;
mod keep;
mod labels;
mod paginator;
mod queue;
mod repeat;
mod sections;
mod writer;

pub(crate) use labels::{LabelBounds, LabelPager};
pub(crate) use paginator::Paginator;
pub(crate) use sections::{PageContext, PageFacts, Sections, TOP};
#[cfg_attr(not(feature = "pdf"), allow(unused_imports))]
pub(crate) use writer::{Bookmark, Ending, Page, PagedWriter, Region, WriteEnd};

//! Placing bands on pages, for text and PDF.

mod slugs;

pub(crate) use slugs::{Bookmark, Height, Page, PagedWriter, SlugRun, Slugs};

//! What a format with pages is given: a page is regions of strips, each at its place.

use crate::{
    band::{Attachment, Catalog},
    error::Result,
    layout::{Decipoints, Length, StripRange, Typesetter},
    warnings::Warning,
};
use std::io::Write;

/// A format with pages. One value writes the documents of a run, one after another.
pub(crate) trait PagedWriter: Send {
    /// The layout that suits the format's metrics.
    fn typesetter(&mut self) -> &mut dyn Typesetter;

    fn write_page(&mut self, page: &Page<'_>, catalog: &Catalog, out: &mut dyn Write)
    -> Result<()>;

    fn has_bookmarks(&self) -> bool {
        false
    }

    /// Returns whether the format can hold it.
    fn attach(&mut self, _: &Attachment, _out: &mut dyn Write) -> Result<bool> {
        Ok(false)
    }

    /// Called after a document's last page, of which there is at least one.
    fn end_document(&mut self, catalog: &Catalog) -> Result<Ending>;
}

/// What is left to do for a document whose pages have all been written.
pub(crate) struct Ending {
    pub warnings: Vec<Warning>,
    /// Writes the rest of the file. It needs nothing of the run, so any thread may call it.
    pub write: WriteEnd,
}

pub(crate) type WriteEnd = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + Send>;

impl Ending {
    /// For a file that is whole.
    pub fn with_warnings(warnings: Vec<Warning>) -> Self {
        Self { warnings, write: Box::new(|_| Ok(())) }
    }
}

pub(crate) struct Page<'a> {
    /// In the order of painting: the layer under the page, its content as it is read, the layer over it.
    pub regions: &'a [Region<'a>],
    #[cfg_attr(not(feature = "pdf"), allow(dead_code))]
    pub bookmarks: &'a [Bookmark],
}

/// Strips, one below another. Places count from the top left corner of the page's text.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a> {
    pub left: Length,
    pub top: Decipoints,
    pub strips: StripRange<'a>,
}

impl<'a> Region<'a> {
    pub fn at(top: Decipoints, strips: StripRange<'a>) -> Self {
        Self { left: Length::ZERO, top, strips }
    }
}

/// A group of the outermost report that starts on a page.
#[derive(Clone, Debug)]
pub(crate) struct Bookmark {
    /// The break level, from 1. Levels that print no header have no bookmarks, so a level may
    /// come without the one above it.
    pub level: usize,
    pub label: String,
    /// From the top of the page's text.
    pub top: Decipoints,
}

//! What the paginator and a paged format say to each other.

use crate::{
    band::{Band, Catalog},
    error::Result,
};
use std::{io::Write, ops::Range};

/// A height in the format's own unit.
pub(crate) type Height = u64;

/// Printed lines, set in type but not yet on a page. A wrapped line gives several.
///
/// A strip's bytes mean something to the format alone. They must not depend on where the strip
/// lands: it may be moved to any page, spooled, repeated, or thrown away.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strips {
    /// The format appends a strip's bytes here, and then calls [`end_strip`](Self::end_strip).
    pub bytes: Vec<u8>,
    /// The bytes and the height up to the end of each strip.
    ends: Vec<(usize, Height)>,
}

impl Strips {
    /// The height is at least 1.
    #[inline]
    pub fn end_strip(&mut self, height: Height) {
        self.ends.push((self.bytes.len(), self.before(self.ends.len()).1 + height.max(1)));
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    fn before(&self, strip: usize) -> (usize, Height) {
        strip.checked_sub(1).map_or((0, 0), |last| self.ends[last])
    }

    #[inline]
    pub fn height(&self, strips: Range<usize>) -> Height {
        self.before(strips.end).1 - self.before(strips.start).1
    }

    /// The end of the longest run from `start` that is at most this tall.
    pub fn end_within(&self, start: usize, height: Height) -> usize {
        let most = self.before(start).1.saturating_add(height);
        self.ends.partition_point(|end| end.1 <= most)
    }

    /// Puts `run` in the place of some strips.
    pub fn replace(&mut self, strips: Range<usize>, run: &StripRange<'_>) {
        let mut joined = Self::default();
        for part in [&self.run(0..strips.start), run, &self.run(strips.end..self.len())] {
            joined.extend(part);
        }
        *self = joined;
    }

    pub fn run(&self, strips: Range<usize>) -> StripRange<'_> {
        StripRange { all: self, strips }
    }

    pub fn all(&self) -> StripRange<'_> {
        self.run(0..self.len())
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    pub fn extend(&mut self, run: &StripRange<'_>) {
        for (bytes, height) in run.iter() {
            self.bytes.extend_from_slice(bytes);
            self.end_strip(height);
        }
    }

    /// Drops the first `count` strips.
    pub fn remove_first(&mut self, count: usize) {
        let (bytes, height) = self.before(count);
        self.bytes.drain(..bytes);
        self.ends.drain(..count);
        for end in &mut self.ends {
            *end = (end.0 - bytes, end.1 - height);
        }
    }
}

/// Some neighbouring strips.
#[derive(Clone)]
pub(crate) struct StripRange<'a> {
    all: &'a Strips,
    strips: Range<usize>,
}

impl<'a> StripRange<'a> {
    /// The strips' bytes, end to end.
    pub fn bytes(&self) -> &'a [u8] {
        &self.all.bytes[self.all.before(self.strips.start).0..self.all.before(self.strips.end).0]
    }

    pub fn height(&self) -> Height {
        self.all.height(self.strips.clone())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'a [u8], Height)> + use<'a> {
        let all = self.all;
        self.strips.clone().map(move |strip| {
            let one = all.run(strip..strip + 1);
            (one.bytes(), one.height())
        })
    }
}

/// A group of the outermost report that starts on a page.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "pdf"), allow(dead_code))]
pub(crate) struct Bookmark {
    /// The break level, from 1. Levels that print no header have no bookmarks, so a level may
    /// come without the one above it.
    pub level: usize,
    pub label: String,
    /// From the top of the page's body.
    pub offset: Height,
}

/// A page, from top to bottom. Its parts together are no taller than the page.
pub(crate) struct Page<'a> {
    /// The top sections and the repeated headers.
    pub top: StripRange<'a>,
    pub body: StripRange<'a>,
    /// The filler lines that the report asked for, if any.
    pub filler: StripRange<'a>,
    /// The height that is still empty above the bottom sections.
    pub gap: Height,
    pub bottom: StripRange<'a>,
    #[cfg_attr(not(feature = "pdf"), allow(dead_code))]
    pub bookmarks: &'a [Bookmark],
}

/// A format with pages. One value writes one document.
pub(crate) trait PagedWriter: Send {
    /// Called before anything else, and again whenever more grids have been measured. `sample`
    /// holds the bands that they were measured from, which will be typeset later.
    fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) -> Result<()>;

    /// The height that a page has for strips. It does not change after the first `prepare`.
    fn page_height(&self) -> Height;

    /// The height of an ordinary line.
    fn line_height(&self) -> Height;

    /// Appends the band's strips. A `Space` line gives exactly one.
    fn typeset(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) -> Result<()>;

    fn write_page(&mut self, page: &Page<'_>, catalog: &Catalog, out: &mut dyn Write)
    -> Result<()>;

    /// Called after the last page, of which there is at least one. Returns warnings for the user.
    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<String>>;
}

//! Marking a page's content as it is painted, so that elements can point to it.
//!
//! In a tagged file, all content is marked: with a number if it is read, and else as an artifact.
//! Graphics and text are painted into separate buffers, so each has its own open mark.

use crate::{
    band::ImageId,
    layout::{Tag, TagRole},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Artifact,
    Numbered(u32),
}

/// Which buffer is painted into.
#[derive(Clone, Copy)]
pub(super) enum Ink {
    /// A fill or a rule, which is never read.
    Decoration,
    Drawing,
    Text,
}

/// Something that an element holds.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Numbered(u32),
    /// Indexes the page's links.
    Link(u32),
}

pub(super) struct Tagged {
    /// Counts the bands on the page.
    pub band: u32,
    pub tag: Tag,
    pub content: Content,
    /// For a figure, indexes [`Marks::descriptions`].
    pub description: u32,
}

pub(super) enum Description {
    Text(String),
    OfImage(ImageId),
}

/// What one page has.
#[derive(Default)]
pub(super) struct Marks {
    pub tagged: Vec<Tagged>,
    pub descriptions: Vec<Description>,
    /// The links within artifacts, which still need an element.
    pub stray_links: Vec<u32>,
    /// How many numbers have been given.
    pub count: u32,
    band: u32,
    tag: Option<Tag>,
    /// The marks that are open in the graphics and in the text, each with the band and tag that it is for.
    open: [Option<Option<(u32, Tag)>>; 2],
}

impl Marks {
    pub fn start_page(&mut self) {
        self.tagged.clear();
        self.descriptions.clear();
        self.stray_links.clear();
        (self.count, self.band) = (0, 0);
    }

    /// An equal tag is then that of another element.
    pub fn start_band(&mut self) {
        self.band += 1;
    }

    #[inline]
    pub fn set_tag(&mut self, tag: Option<Tag>, description: &[u8]) {
        self.tag = tag;
        if tag.is_some_and(|tag| tag.role == TagRole::Figure) {
            self.descriptions.push(Description::Text(String::from_utf8_lossy(description).into()));
        }
    }

    pub fn note_image(&mut self, id: ImageId) {
        if let Some(description) = self.descriptions.last_mut().filter(|_| self.tag.is_some()) {
            *description = Description::OfImage(id);
        }
    }

    pub fn note_link(&mut self, link: u32) {
        match self.tag {
            Some(tag) => self.push(tag, Content::Link(link)),
            None => self.stray_links.push(link),
        }
    }

    fn push(&mut self, tag: Tag, content: Content) {
        let description = self.descriptions.len().saturating_sub(1) as u32;
        self.tagged.push(Tagged { band: self.band, tag, content, description });
    }

    /// The operators that must come before something is painted: whether a mark is to be ended, and
    /// the one to start. `None` if the open one serves.
    #[inline]
    pub fn before(&mut self, ink: Ink) -> Option<(bool, Mark)> {
        let tag = self.tag.filter(|_| !matches!(ink, Ink::Decoration));
        let open = &mut self.open[usize::from(matches!(ink, Ink::Text))];
        let wanted = tag.map(|tag| (self.band, tag));
        if *open == Some(wanted) {
            return None;
        }
        let was_open = open.replace(wanted).is_some();
        let Some(tag) = tag else { return Some((was_open, Mark::Artifact)) };
        self.push(tag, Content::Numbered(self.count));
        self.count += 1;
        Some((was_open, Mark::Numbered(self.count - 1)))
    }

    /// Whether a mark was open in the graphics, and in the text. Both are ended.
    pub fn end_all(&mut self) -> [bool; 2] {
        std::mem::take(&mut self.open).map(|open| open.is_some())
    }
}

/// Spells what [`Marks::before`] asks for.
#[inline]
pub(super) fn switch((ends, mark): (bool, Mark), out: &mut Vec<u8>) {
    if ends {
        out.extend_from_slice(b" EMC");
    }
    match mark {
        Mark::Artifact => out.extend_from_slice(b"/Artifact BMC "),
        Mark::Numbered(number) => {
            out.extend_from_slice(b"/P<</MCID ");
            super::operators::push_number(number.into(), out);
            out.extend_from_slice(b">>BDC ");
        }
    }
}

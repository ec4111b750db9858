//! PDF output.
//!
//! Layout places every item, measuring text with this module's `fonts`. Each page is then painted
//! as a `content` stream and written at once, with any `image` that is new. The fonts' `used` glyphs
//! and the bookmarks follow the last page. Nothing in the file depends on the clock.
//!
//! For PDF/UA, painting also `marks` the content, and each page is followed by its part of the
//! `structure`. A standard is claimed only in the `metadata`, which is written last, so a file that
//! fails on the way has claimed nothing.

mod attachments;
mod content;
mod document;
mod elements;
mod embed;
mod face;
mod file;
mod fonts;
mod image;
mod installed;
mod marks;
mod metadata;
mod operators;
mod outline;
mod shape;
mod structure;
#[cfg(feature = "svg")]
mod svg;
mod text;
mod tree;
mod used;
mod words;

use super::WriterConfig;
use crate::{
    band::{Attachment, Catalog},
    error::Result,
    layout::{Proportional, Typesetter},
    pages::{Ending, Page, PagedWriter},
};
use document::Document;
use fonts::Fonts;
use std::io::Write;

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn PagedWriter>> {
    config.page.paper.check()?;
    let fonts = Fonts::new(&config.theme, &config.language)?;
    Ok(Box::new(Pdf {
        layout: Proportional::new(fonts, config.page.clone(), config.letterhead, &config.theme),
        document: Document::new(config)?,
        config: config.clone(),
    }))
}

struct Pdf {
    config: WriterConfig,
    layout: Proportional<Fonts>,
    document: Document,
}

impl PagedWriter for Pdf {
    fn has_bookmarks(&self) -> bool {
        true
    }

    fn typesetter(&mut self) -> &mut dyn Typesetter {
        &mut self.layout
    }

    fn write_page(
        &mut self,
        page: &Page<'_>,
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        (0..=self.layout.measures().further_panels).try_for_each(|panel| {
            self.document.write_panel(page, panel, &mut self.layout, catalog, out)
        })
    }

    fn attach(&mut self, attachment: &Attachment, out: &mut dyn Write) -> Result<bool> {
        self.document.attach(attachment, out).map(|()| true)
    }

    fn end_document(&mut self, catalog: &Catalog) -> Result<Ending> {
        let document = std::mem::replace(&mut self.document, Document::new(&self.config)?);
        let warnings = document.warning().into_iter().chain(self.layout.warnings()).collect();
        self.layout.metrics.end_document();
        let (points, language) = (self.layout.page.points, catalog.locale.tag().map(String::from));
        Ok(Ending {
            warnings,
            write: Box::new(move |out| document.finish(points, language.as_deref(), out)),
        })
    }
}

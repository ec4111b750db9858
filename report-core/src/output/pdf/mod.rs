//! PDF output.
//!
//! Layout places every item, measuring text with this module's `fonts`. Each page is then painted
//! as a `content` stream and written at once. The fonts' `used` glyphs, the images and the
//! bookmarks follow the last page. Nothing in the file depends on the clock.

mod compress;
mod content;
mod embed;
mod face;
mod file;
mod fonts;
mod image;
mod installed;
mod operators;
mod outline;
mod shape;
mod text;
mod tree;
mod used;

use super::WriterConfig;
use crate::{
    band::Catalog,
    error::Result,
    layout::{Decipoints, Proportional, Typesetter},
    pages::{Page, PagedWriter},
    text::printable,
};
use content::Painter;
use file::{File, Root};
use fonts::Fonts;
use outline::Outline;
use pdf_writer::{Name, Rect, TextStr, types::PageMode, writers};
use std::io::Write;
use tree::PageTree;

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn PagedWriter>> {
    config.paper.check()?;
    let (fonts, size) =
        (Fonts::new(&config.theme, &config.language)?, Decipoints(config.theme.size.into()));
    Ok(Box::new(Pdf {
        title: config.title.clone(),
        layout: Proportional::new(fonts, config.paper, config.page_end, size),
        painter: Painter::default(),
        pages: PageTree::default(),
        outline: Outline::default(),
        file: File::default(),
    }))
}

struct Pdf {
    title: String,
    layout: Proportional<Fonts>,
    painter: Painter,
    pages: PageTree,
    outline: Outline,
    file: File,
}

impl Pdf {
    fn write_resources(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        let mut fonts = Vec::new();
        for (number, used) in self.painter.text.used.faces.iter_mut().enumerate() {
            fonts.extend(embed::embed(number, used, &mut self.file, out)?);
        }
        let mut images = Vec::new();
        for &number in &self.painter.images {
            images.push((
                number,
                image::embed(&catalog.images[number as usize], &mut self.file, out)?,
            ));
        }
        self.file.put(Root::Resources.id(), out, |chunk, id| {
            let mut resources = chunk.indirect(id).start::<writers::Resources<'_>>();
            let mut names = resources.fonts();
            for (font, id) in fonts {
                names.pair(Name(format!("F{}", font.0).as_bytes()), id);
            }
            drop(names);
            let mut names = resources.x_objects();
            for (number, id) in images {
                names.pair(Name(format!("I{number}").as_bytes()), id);
            }
        })
    }
}

impl PagedWriter for Pdf {
    fn typesetter(&mut self) -> &mut dyn Typesetter {
        &mut self.layout
    }

    fn write_page(&mut self, page: &Page<'_>, out: &mut dyn Write) -> Result<()> {
        let Proportional { page: geometry, metrics: fonts, .. } = &mut self.layout;
        self.painter.paint(page, geometry, fonts, self.pages.content());
        let id = self.pages.add(&self.painter.links, &mut self.file, out)?;
        for bookmark in page.bookmarks {
            let top = (geometry.top - bookmark.top).points().ceil();
            self.outline.add(bookmark.level, &bookmark.label, id, top as usize)?;
        }
        Ok(())
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<String>> {
        let (width, height) = self.layout.page.points;
        self.pages.finish(Rect::new(0.0, 0.0, width, height), &mut self.file, out)?;
        self.write_resources(catalog, out)?;
        let outline = self.outline.write(&mut self.file, out)?;
        let info = self.file.add(out, |chunk, id| {
            let mut info = chunk.indirect(id).start::<writers::DocumentInfo<'_>>();
            info.title(TextStr(&printable(&self.title))).producer(TextStr("report-core"));
        })?;
        let root = self.file.add(out, |chunk, id| {
            let mut root = chunk.indirect(id).start::<writers::Catalog<'_>>();
            root.pages(Root::Pages.id()).viewer_preferences().display_doc_title(true);
            if let Some(tag) = catalog.locale.tag() {
                root.lang(TextStr(tag));
            }
            if let Some(outline) = outline {
                root.outlines(outline).page_mode(PageMode::UseOutlines);
            }
        })?;
        self.file.finish(root, info, out)?;
        Ok(self.painter.text.used.warning().into_iter().chain(self.layout.warnings()).collect())
    }
}

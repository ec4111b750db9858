//! PDF output.
//!
//! Layout places every item, measuring text with this module's `fonts`. Each page is then painted
//! as a `content` stream and written at once, with any `image` that is new. The fonts' `used` glyphs
//! and the bookmarks follow the last page. Nothing in the file depends on the clock.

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
#[cfg(feature = "svg")]
mod svg;
mod text;
mod tree;
mod used;

use super::WriterConfig;
use crate::{
    band::Catalog,
    error::Result,
    layout::{Proportional, Typesetter},
    pages::{Page, PagedWriter},
    text::printable,
};
use content::Painter;
use file::{File, Root};
use fonts::Fonts;
use image::EmbeddedImages;
use outline::Outline;
use pdf_writer::{Name, Rect, TextStr, types::PageMode, writers};
use std::io::Write;
use tree::{PageExtras, PageTree};

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn PagedWriter>> {
    config.page.paper.check()?;
    let fonts = Fonts::new(&config.theme, &config.language)?;
    Ok(Box::new(Pdf {
        title: config.title.clone(),
        layout: Proportional::new(fonts, config.page.clone(), config.letterhead, &config.theme),
        images: EmbeddedImages::default(),
        painter: Painter::default(),
        pages: PageTree::default(),
        outline: Outline::default(),
        file: File::default(),
    }))
}

struct Pdf {
    title: String,
    layout: Proportional<Fonts>,
    images: EmbeddedImages,
    painter: Painter,
    pages: PageTree,
    outline: Outline,
    file: File,
}

impl Pdf {
    fn write_panel(
        &mut self,
        page: &Page<'_>,
        panel: u32,
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.painter.panel = panel;
        let content = page.regions.iter().map(|region| region.top + region.strips.height()).max();
        let geometry = self.layout.page.cut_to(content.unwrap_or_default());
        self.painter.paint(page, &geometry, &mut self.layout.metrics, self.pages.content());
        let Painter { links, images, has_watermark, .. } = &self.painter;
        let images = images
            .iter()
            .map(|id| Ok((*id, self.images.reference(*id, catalog, &mut self.file, out)?)));
        let images: Vec<_> = images.collect::<Result<_>>()?;
        let size =
            geometry.roll_margin.map(|_| Rect::new(0.0, 0.0, geometry.points.0, geometry.points.1));
        let id = self.pages.add(
            &PageExtras { links, images: &images, has_watermark: *has_watermark, size },
            &mut self.file,
            out,
        )?;
        for bookmark in page.bookmarks.iter().filter(|_| panel == 0) {
            let top = (geometry.top - bookmark.top).points().ceil();
            self.outline.add(bookmark.level, &bookmark.label, id, top as usize)?;
        }
        Ok(())
    }

    fn write_fonts(&mut self, out: &mut dyn Write) -> Result<()> {
        let mut fonts = Vec::new();
        for (number, used) in self.painter.text.used.faces.iter_mut().enumerate() {
            fonts.extend(embed::embed(number, used, &mut self.file, out)?);
        }
        self.file.put(Root::Fonts.id(), out, |chunk, id| {
            let mut names = chunk.indirect(id).dict();
            for (font, id) in fonts {
                names.pair(Name(format!("F{}", font.0).as_bytes()), id);
            }
        })
    }
}

impl PagedWriter for Pdf {
    fn typesetter(&mut self) -> &mut dyn Typesetter {
        &mut self.layout
    }

    fn write_page(
        &mut self,
        page: &Page<'_>,
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        (0..=self.layout.measures().further_panels)
            .try_for_each(|panel| self.write_panel(page, panel, catalog, out))
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<String>> {
        let (width, height) = self.layout.page.points;
        self.pages.finish(Rect::new(0.0, 0.0, width, height), &mut self.file, out)?;
        self.write_fonts(out)?;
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

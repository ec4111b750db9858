//! One PDF file, from its first page to its table of objects.

use super::{
    attachments::Attachments,
    content::Painter,
    embed::{self, Subsets},
    file::{File, Root},
    fonts::Fonts,
    image::EmbeddedImages,
    metadata::{self, Metadata},
    outline::Outline,
    structure::{Structure, TaggedPage},
    tree::{PageExtras, PageTree},
};
use crate::{
    band::{Attachment, Catalog},
    error::{Error, ErrorKind, Result},
    layout::Proportional,
    output::WriterConfig,
    pages::Page,
    warnings::Warning,
};
use pdf_writer::{Name, Rect, TextStr, types::PageMode, writers};
use std::io::Write;

/// What PDF/A allows.
const MAX_ARCHIVED_OBJECTS: usize = (1 << 23) - 1;

pub(super) struct Document {
    metadata: Metadata,
    attachments: Attachments,
    structure: Option<Structure>,
    images: EmbeddedImages,
    painter: Painter,
    pages: PageTree,
    outline: Outline,
    subsets: Subsets,
    file: File,
}

impl Document {
    pub fn new(config: &WriterConfig) -> Result<Self> {
        Ok(Self {
            metadata: Metadata::new(&config.title, &config.properties)?,
            attachments: Attachments::default(),
            structure: config.page.is_tagged.then(Structure::default),
            images: EmbeddedImages::default(),
            painter: Painter::new(config.page.is_tagged),
            pages: PageTree::new(),
            outline: Outline::default(),
            subsets: if config.is_burst { Subsets::Shared } else { Subsets::Own },
            file: File::default(),
        })
    }

    pub fn write_panel(
        &mut self,
        page: &Page<'_>,
        panel: u32,
        layout: &mut Proportional<Fonts>,
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.painter.panel = panel;
        let content = page.regions.iter().map(|region| region.top + region.strips.height()).max();
        let geometry = layout.page.cut_to(content.unwrap_or_default());
        self.painter.paint(page, &geometry, &mut layout.metrics, self.pages.content());
        let Painter { links, images, has_watermark, .. } = &self.painter;
        let images = images
            .iter()
            .map(|id| Ok((*id, self.images.reference(*id, catalog, &mut self.file, out)?)));
        let images: Vec<_> = images.collect::<Result<_>>()?;
        let size =
            geometry.roll_margin.map(|_| Rect::new(0.0, 0.0, geometry.points.0, geometry.points.1));
        let parent_key = self.structure.as_ref().map(Structure::next_key);
        let extras =
            PageExtras { links, images: &images, has_watermark: *has_watermark, size, parent_key };
        let (id, links) = self.pages.add(&extras, &mut self.file, out)?;
        if let Some((structure, marks)) = self.structure.as_mut().zip(self.painter.marks.as_mut()) {
            structure.add_page(
                TaggedPage { id, panel, marks, links: &links, catalog },
                &mut self.pages,
                &mut self.file,
                out,
            )?;
        }
        self.check_claims(catalog.locale.tag())?;
        for bookmark in page.bookmarks.iter().filter(|_| panel == 0) {
            let top = (geometry.top - bookmark.top).points().ceil();
            self.outline.add(bookmark.level, &bookmark.label, id, top as usize)?;
        }
        Ok(())
    }

    /// Fails if anything so far breaks a standard that the file is to claim.
    fn check_claims(&self, language: Option<&str>) -> Result<()> {
        let (pdf_a, pdf_ua) = (self.metadata.properties.pdf_a, self.metadata.properties.pdf_ua);
        let (standard, fault) =
            match (pdf_a || pdf_ua).then(|| self.painter.text.used.fault()).flatten() {
                Some(fault) => (if pdf_a { "PDF/A" } else { "PDF/UA" }, fault),
                None if pdf_a && self.images.has_cmyk => {
                    ("PDF/A", "an image is a CMYK JPEG; convert it to RGB".into())
                }
                None if pdf_a && self.file.next_number() >= MAX_ARCHIVED_OBJECTS => (
                    "PDF/A",
                    "it has more than 8,388,607 objects; burst the report, or leave out PDF/UA"
                        .into(),
                ),
                None if pdf_ua && !self.metadata.has_title() => {
                    ("PDF/UA", "its title is empty; give the report a `title`".into())
                }
                None if pdf_ua && language.is_none() => {
                    ("PDF/UA", "the locale's `language` is no tag such as `en-GB`; set it".into())
                }
                None => return Ok(()),
            };
        Err(Error::new(ErrorKind::Output, format!("the PDF cannot be {standard}: {fault}")))
    }

    fn write_fonts(&mut self, out: &mut dyn Write) -> Result<()> {
        let mut fonts = Vec::new();
        for (number, used) in self.painter.text.used.faces.iter_mut().enumerate() {
            fonts.extend(embed::embed(number, used, self.subsets, &mut self.file, out)?);
        }
        self.file.put(Root::Fonts.id(), out, |chunk, id| {
            let mut names = chunk.indirect(id).dict();
            for (font, id) in fonts {
                names.pair(Name(format!("F{}", font.0).as_bytes()), id);
            }
        })
    }

    pub fn attach(&mut self, attachment: &Attachment, out: &mut dyn Write) -> Result<()> {
        self.metadata.properties.pdf_a |= attachment.profile.is_some();
        self.attachments.add(attachment, self.metadata.properties.date, &mut self.file, out)
    }

    pub fn warning(&self) -> Option<Warning> {
        self.painter.text.used.warning()
    }

    /// The paper's size is in points.
    pub fn finish(
        mut self,
        (width, height): (f32, f32),
        language: Option<&str>,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.pages.finish(Rect::new(0.0, 0.0, width, height), &mut self.file, out)?;
        self.write_fonts(out)?;
        let outline = self.outline.write(&mut self.file, out)?;
        let structure = self
            .structure
            .as_mut()
            .map(|structure| structure.finish(&mut self.file, out))
            .transpose()?;
        let (info, is_archived) =
            (self.metadata.write_info(&mut self.file, out)?, self.metadata.properties.pdf_a);
        let intent =
            is_archived.then(|| metadata::write_output_intent(&mut self.file, out)).transpose()?;
        self.check_claims(language)?;
        let xmp = (is_archived || structure.is_some())
            .then(|| {
                self.metadata.write_xmp(self.attachments.invoice.as_ref(), &mut self.file, out)
            })
            .transpose()?;
        let root = self.file.add(out, |chunk, id| {
            let mut root = chunk.indirect(id).start::<writers::Catalog<'_>>();
            root.pages(Root::Pages.id()).viewer_preferences().display_doc_title(true);
            if let Some(tag) = language {
                root.lang(TextStr(tag));
            }
            if let Some(structure) = structure {
                root.pair(Name(b"StructTreeRoot"), structure);
                root.mark_info().marked(true);
            }
            intent
                .into_iter()
                .for_each(|intent| _ = root.insert(Name(b"OutputIntents")).array().item(intent));
            xmp.into_iter().for_each(|xmp| _ = root.metadata(xmp));
            self.attachments.list(&mut root);
            if let Some(outline) = outline {
                root.outlines(outline).page_mode(PageMode::UseOutlines);
            }
        })?;
        self.file.finish(root, info, out)
    }
}

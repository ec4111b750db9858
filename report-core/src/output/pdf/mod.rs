//! PDF output.
//!
//! A band's lines are fitted to the paper (`geometry`), placed (`typeset`, `arrange`) and drawn as
//! strips of `marks`. Each page of strips becomes a `content` stream and is written at once. Fonts,
//! images and bookmarks follow the last page. Nothing in the file depends on the clock.

mod arrange;
mod compress;
mod content;
mod draw;
mod embed;
mod face;
mod file;
mod fonts;
mod geometry;
mod image;
mod installed;
mod marks;
mod outline;
mod shape;
mod tree;
mod typeset;

use super::WriterConfig;
use crate::{
    band::{Band, Catalog, GridId},
    error::Result,
    pages::{Height, Page, PagedWriter, Strips},
    text::printable,
};
use content::Painter;
use file::{File, Root};
use fonts::Fonts;
use geometry::{LEAST_SIZE, Needs, Ruler, Sheet};
use outline::Outline;
use pdf_writer::{Name, Rect, TextStr, types::PageMode, writers};
use std::io::Write;
use tree::PageTree;
use typeset::Typesetter;

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn PagedWriter>> {
    config.paper.check()?;
    Ok(Box::new(Pdf {
        typesetter: Typesetter::new(config.theme.clone(), Fonts::new(&config.theme)?),
        config: config.clone(),
        sheet: Sheet::default(),
        rulers: Vec::new(),
        picture: 0,
        painter: Painter::default(),
        pages: PageTree::default(),
        outline: Outline::default(),
        file: File::default(),
    }))
}

struct Pdf {
    config: WriterConfig,
    typesetter: Typesetter,
    sheet: Sheet,
    /// For each grid that has been measured.
    rulers: Vec<Option<Ruler>>,
    /// The characters of the widest picture so far.
    picture: usize,
    painter: Painter,
    pages: PageTree,
    outline: Outline,
    file: File,
}

impl Pdf {
    fn needs(&mut self, grid: GridId, sample: &[Box<Band>], catalog: &Catalog) -> Needs {
        let size = self.config.theme.size.into();
        let mut needs = Needs::measure(grid, sample, catalog, size, &mut self.typesetter.fonts);
        self.picture = self.picture.max(needs.picture);
        needs.picture = self.picture;
        needs
    }

    fn write_resources(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        let mut fonts = Vec::new();
        for (number, used) in self.typesetter.fonts.faces.iter_mut().enumerate() {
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

    fn warnings(&self) -> Vec<String> {
        let smallest = self.rulers.iter().flatten().map(|ruler| ruler.size).min();
        let tiny = smallest.filter(|size| *size < LEAST_SIZE).map(|size| {
            let points = size as f32 / 10.0;
            format!("the report fits the paper only in {points}-point type; choose larger paper")
        });
        let lines = self.config.page_end.filter(|lines| *lines > 0 && self.sheet.lines.is_none());
        let lines = lines.map(|lines| {
            format!("{lines} lines cannot be read on this paper, so each PDF page holds what fits")
        });
        let Typesetter { fonts, .. } = &self.typesetter;
        [fonts.warning(), tiny, lines].into_iter().flatten().collect()
    }
}

impl PagedWriter for Pdf {
    fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog) -> Result<()> {
        if self.rulers.is_empty() {
            self.typesetter.fonts.language.clone_from(&catalog.locale.language);
            let needs = self.needs(GridId::MAIN, sample, catalog);
            self.sheet = Sheet::new(&self.config, &needs);
            self.rulers.push(Some(Ruler::new(&needs, &self.sheet)));
        }
        self.rulers.resize(catalog.grids.len().max(1), None);
        for (number, grid) in catalog.grids.iter().enumerate() {
            if grid.measured && self.rulers[number].is_none() {
                let needs = self.needs(GridId(number as u32), sample, catalog);
                self.rulers[number] = Some(Ruler::new(&needs, &self.sheet));
            }
        }
        Ok(())
    }

    fn page_height(&self) -> Height {
        self.sheet.page_height() as Height
    }

    fn line_height(&self) -> Height {
        self.sheet.leading as Height
    }

    fn typeset(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) -> Result<()> {
        let unprepared;
        let ruler = match self.rulers.get(band.grid.0 as usize) {
            Some(Some(ruler)) => ruler,
            _ => {
                unprepared = Ruler::new(&self.needs(band.grid, &[], catalog), &self.sheet);
                &unprepared
            }
        };
        self.typesetter.typeset(band, catalog, &self.sheet, ruler, strips);
        Ok(())
    }

    fn write_page(&mut self, page: &Page<'_>, _: &Catalog, out: &mut dyn Write) -> Result<()> {
        self.painter.paint(page, &self.sheet, self.pages.content());
        let id = self.pages.add(&self.painter.links, &mut self.file, out)?;
        for bookmark in page.bookmarks {
            let top = (self.sheet.top as u64).saturating_sub(page.top.height() + bookmark.offset);
            self.outline.add(bookmark.level, &bookmark.label, id, top.div_ceil(10) as usize)?;
        }
        Ok(())
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<String>> {
        let (width, height) = self.sheet.points;
        self.pages.finish(Rect::new(0.0, 0.0, width, height), &mut self.file, out)?;
        self.write_resources(catalog, out)?;
        let outline = self.outline.write(&mut self.file, out)?;
        let info = self.file.add(out, |chunk, id| {
            let mut info = chunk.indirect(id).start::<writers::DocumentInfo<'_>>();
            info.title(TextStr(&printable(&self.config.title))).producer(TextStr("report-core"));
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
        Ok(self.warnings())
    }
}

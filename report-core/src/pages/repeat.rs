//! The headers of open groups, as they stand again at the top of a page.

use crate::{
    band::{Band, Catalog, Content, LineKind, Place, StoredLine},
    layout::{Decipoints, Strips, Typesetter},
    text,
    value::Words,
};

/// The header of an open group or child report. It is laid out once, however many pages repeat it.
pub(super) struct OpenHeader {
    pub band: Box<Band>,
    again: Option<Box<Strips>>,
}

impl OpenHeader {
    pub fn new(band: Box<Band>) -> Self {
        Self { band, again: None }
    }

    fn strips(&mut self, typesetter: &mut dyn Typesetter, catalog: &Catalog) -> &Strips {
        self.again.get_or_insert_with(|| Box::new(lay_out_again(&self.band, typesetter, catalog)))
    }
}

/// The repeated headers of one page. The figures that are brought forward are the outermost
/// report's, so they go between the two parts, and never under a child's captions.
#[derive(Default)]
pub(super) struct Repeats {
    pub main: Strips,
    pub children: Strips,
}

impl Repeats {
    pub fn clear(&mut self) {
        self.main.clear();
        self.children.clear();
    }

    fn height(&self) -> Decipoints {
        self.main.all().height() + self.children.all().height()
    }

    /// Takes the headers, outermost first. If they alone are taller than a page, it takes none.
    pub fn fill<'a>(
        &mut self,
        headers: impl Iterator<Item = &'a mut OpenHeader>,
        typesetter: &mut dyn Typesetter,
        catalog: &Catalog,
    ) {
        self.clear();
        for header in headers {
            let is_main = header.band.grid.is_main();
            let strips = header.strips(typesetter, catalog).all();
            if self.height() + strips.height() > typesetter.measures().page {
                self.clear();
                break;
            }
            if is_main { &mut self.main } else { &mut self.children }.extend(strips);
        }
    }
}

fn lay_out_again(header: &Band, typesetter: &mut dyn Typesetter, catalog: &Catalog) -> Strips {
    let paging = header.opens.map(|opening| opening.paging).unwrap_or_default();
    let mut strips = Strips::default();
    if paging.repeat_header {
        let mut again = Band { is_artifact: true, ..header.clone() };
        again.lines.retain(|line| line.kind != LineKind::Space && !line.is_once);
        if paging.continued
            && (!again.lines.is_empty() || header.lines.iter().all(|line| !line.is_once))
        {
            say_continued(&mut again, &catalog.locale.words);
        }
        typesetter.lay_out(&again, catalog, &mut strips);
    }
    strips
}

/// Adds the word to the first text that has words and room for it, or else on a line of its own.
fn say_continued(header: &mut Band, words: &Words) {
    let is_prose =
        |line: &&StoredLine| !matches!(line.kind, LineKind::Pair | LineKind::Barcode { .. });
    let cells = header.lines.iter().filter(is_prose).flat_map(|line| line.cells.range());
    let mut cells = cells.filter(|cell| header.runs(&header.cells[*cell]).is_empty());
    let found = cells.find_map(|cell| {
        let Content::Text(span) = header.cells[cell].content else { return None };
        let continued = Words::fill(&words.continued, &[header.str(span)]);
        let has_room = match header.cells[cell].place {
            Place::Window { width, .. } => text::columns(&continued) <= width.into(),
            place => place == Place::Left || place == Place::Center,
        };
        (has_room && header.str(span).contains(char::is_alphanumeric)).then_some((cell, continued))
    });
    match found {
        Some((cell, text)) => header.cells[cell].content = Content::Text(header.store_text(&text)),
        None => header.push_line(Words::fill(&words.continued, &[""]).trim()),
    }
}

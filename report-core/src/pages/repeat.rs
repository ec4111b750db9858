//! Setting a stored header again, for the top of a page.

use super::{PagedWriter, Slugs};
use crate::{
    band::{Band, Catalog, Content, LineKind, Place, text},
    error::Result,
    value::Words,
};

pub(super) fn repeat(
    header: &Band,
    writer: &mut dyn PagedWriter,
    catalog: &Catalog,
    slugs: &mut Slugs,
) -> Result<()> {
    let paging = header.opens.map(|opening| opening.paging).unwrap_or_default();
    if !paging.repeat_header {
        return Ok(());
    }
    if !paging.continued && header.lines.iter().all(|line| line.kind != LineKind::Space) {
        return writer.typeset(header, catalog, slugs);
    }
    let mut again = header.clone();
    again.lines.retain(|line| line.kind != LineKind::Space);
    if paging.continued {
        say_continued(&mut again, &catalog.locale.words);
    }
    writer.typeset(&again, catalog, slugs)
}

/// Adds the word to the first text that has words and room for it, or else on a line of its own.
fn say_continued(header: &mut Band, words: &Words) {
    let mut cells = header.lines.iter().flat_map(|line| line.cells.range());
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

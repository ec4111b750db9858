//! Bookmarks. They wait in a spool, since each must name the ones after it.

use super::file::{File, reference};
use crate::{
    error::Result,
    spool::{Cursor, Decoder, Spool},
    text::printable,
};
use pdf_writer::{Ref, TextStr};
use std::io::Write;

#[derive(Default)]
pub(super) struct Outline {
    entries: Spool,
    /// The break levels of the last entry and its ancestors.
    levels: Vec<usize>,
}

/// The entries below one, by their distance from it.
#[derive(Default)]
struct Subtree {
    descendants: usize,
    children: usize,
    last_child: usize,
    has_next: bool,
}

impl Outline {
    /// `top` is in whole points from the foot of the page.
    pub fn add(&mut self, level: usize, label: &str, page: Ref, top: usize) -> Result<()> {
        self.levels.retain(|outer| *outer < level);
        self.levels.push(level);
        self.entries.push_with(|entry| {
            entry.size(self.levels.len());
            entry.size(page.get() as usize);
            entry.size(top);
            entry.bytes(printable(label).replace('\n', " ").as_bytes());
        })
    }

    /// Entries are numbered in reading order after the root, so a count gives each relative.
    pub fn write(&self, file: &mut File, out: &mut dyn Write) -> Result<Option<Ref>> {
        let end = self.entries.end();
        if end == 0 {
            return Ok(None);
        }
        let (mut cursor, mut ahead) = (Cursor::new(0..end), Cursor::new(0..end));
        let (root, all) = (file.next_number(), self.subtree(0, &mut ahead)?);
        let (first, last) = (reference(root + 1)?, reference(root + all.last_child)?);
        let root = file.add(out, |chunk, id| {
            chunk.outline(id).first(first).last(last).count(all.children as i32);
        })?;
        // The last entry at each depth, from the root down.
        let mut path = vec![root];
        while let Some(entry) = cursor.next(&self.entries)? {
            let mut entry = Decoder(entry);
            let (depth, page, top): (usize, _, u16) = (entry.size()?, entry.size()?, entry.size()?);
            let (label, page) = (entry.text()?.to_owned(), reference(page)?);
            ahead.seek(cursor.offset()..end);
            let subtree = self.subtree(depth, &mut ahead)?;
            let after = |distance| reference(file.next_number() + distance);
            let (first, last) = (after(1)?, after(subtree.last_child)?);
            let next = after(subtree.descendants + 1)?;
            let id = file.add(out, |chunk, id| {
                let mut item = chunk.outline_item(id);
                item.title(TextStr(&label)).parent(path[depth - 1]);
                if let Some(previous) = path.get(depth) {
                    item.prev(*previous);
                }
                if subtree.has_next {
                    item.next(next);
                }
                if subtree.children > 0 {
                    // A negative count shows the entry closed.
                    item.first(first).last(last).count(-(subtree.children as i32));
                }
                item.dest().page(page).xyz(0.0, top.into(), None);
            })?;
            path.truncate(depth);
            path.push(id);
        }
        Ok(Some(root))
    }

    /// Reads on from just after an entry of this depth.
    fn subtree(&self, depth: usize, ahead: &mut Cursor) -> Result<Subtree> {
        let mut subtree = Subtree::default();
        while let Some(entry) = ahead.next(&self.entries)? {
            let found: usize = Decoder(entry).size()?;
            if found <= depth {
                subtree.has_next = found == depth;
                break;
            }
            subtree.descendants += 1;
            if found == depth + 1 {
                (subtree.children, subtree.last_child) =
                    (subtree.children + 1, subtree.descendants);
            }
        }
        Ok(subtree)
    }
}

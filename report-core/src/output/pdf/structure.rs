//! The tree of elements that a screen reader follows.
//!
//! A page's tagged content is sorted into reading order, and becomes elements that are written with
//! the page. Only two kinds outlast it: the document, and a table that goes on, which gets a body
//! for each page. Both keep no more than the numbers of their kids.

use super::{
    elements::{Elements, Kid, Node, Scope},
    file::{File, Root, reference},
    marks::{Content, Description, Marks, Tagged},
    tree::PageTree,
};
use crate::{
    band::{Catalog, GridId},
    error::{Error, ErrorKind, Result},
    layout::{Tag, TagRole},
    text::printable,
};
use pdf_writer::{Name, Ref};
use std::io::Write;

const HEADINGS: [&str; 6] = ["H1", "H2", "H3", "H4", "H5", "H6"];

#[derive(Default)]
pub(super) struct Structure {
    document: Vec<Ref>,
    /// For each page and then each of its links, what holds the elements of its content.
    parents: Vec<Ref>,
    /// The ranks of the last heading and of those that it is under.
    ranks: Vec<u16>,
    open: Option<Table>,

    /// Of the page in hand: its elements, those that the document holds, and the tables that end.
    elements: Elements,
    outermost: Vec<Node>,
    ended: Vec<Table>,
    link_owners: Vec<usize>,
}

struct Table {
    id: Ref,
    of: TableOf,
    columns: u16,
    bodies: Vec<Ref>,
    /// That of the page in hand.
    body: Option<usize>,
    /// Whether anything but captions is in it.
    has_rows: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TableOf {
    /// A report's rows, on one panel of its pages.
    Grid(GridId, u32),
    /// Pairs, with the band that they are in and the line that would go on with them.
    Pairs(u32, u32),
}

/// A page that has been painted and added.
pub(super) struct TaggedPage<'a> {
    pub id: Ref,
    pub panel: u32,
    pub marks: &'a mut Marks,
    pub links: &'a [Ref],
    pub catalog: &'a Catalog,
}

impl Structure {
    /// The key of the next page in the table of parents.
    pub fn next_key(&self) -> i32 {
        self.parents.len() as i32
    }

    pub fn add_page(
        &mut self,
        page: TaggedPage<'_>,
        pages: &mut PageTree,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.elements.clear();
        self.link_owners = vec![0; page.links.len()];
        page.marks.tagged.sort_by_key(|it| (it.band, it.tag.line, it.tag.cell));
        for line in page.marks.tagged.chunk_by(|a, b| (a.band, a.tag.line) == (b.band, b.tag.line))
        {
            self.add_line(line, &page, file)?;
        }
        for &link in &page.marks.stray_links {
            let paragraph = self.add_outermost("P");
            let element = self.elements.add("Link", Node::Local(paragraph));
            self.add_content(element, Content::Link(link), &page);
        }

        let first = file.next_number();
        let stream = file.reserve_packed(self.elements.len() + 1)?;
        let packing = self.elements.pack(first, page.id, page.marks.count, pages.content());
        pages.end_stream(stream, Some(packing), file, out)?;
        for owner in [self.elements.len()].into_iter().chain(self.link_owners.drain(..)) {
            self.parents.push(reference(first + owner)?);
        }
        for node in self.outermost.drain(..) {
            self.document.push(match node {
                Node::Local(element) => reference(first + element)?,
                Node::Object(id) => id,
            });
        }
        for table in self.ended.iter_mut().chain(&mut self.open) {
            table.bodies.extend(table.body.take().map(|body| reference(first + body)).transpose()?);
        }
        self.write_ended(file, out)
    }

    fn write_ended(&mut self, file: &mut File, out: &mut dyn Write) -> Result<()> {
        self.ended.drain(..).try_for_each(|table| {
            write_element(table.id, b"Table", Root::Document.id(), &table.bodies, file, out)
        })
    }

    fn add_outermost(&mut self, kind: &'static str) -> usize {
        let element = self.elements.add(kind, Node::Object(Root::Document.id()));
        self.outermost.push(Node::Local(element));
        element
    }

    fn end_table(&mut self) {
        self.ended.extend(self.open.take());
    }

    fn add_line(&mut self, line: &[Tagged], page: &TaggedPage<'_>, file: &mut File) -> Result<()> {
        let (Tagged { band, tag, .. }, rows) =
            (&line[0], TableOf::Grid(line[0].tag.grid, page.panel));
        let open = self.open.as_ref().map(|table| (table.of, table.has_rows));
        let has_columns = line.iter().any(|it| it.tag.columns > 0);
        let (of, goes_on) = match tag.role {
            TagRole::Pair => (
                TableOf::Pairs(*band, tag.line),
                open.is_some_and(|open| open.0 == TableOf::Pairs(*band, tag.line)),
            ),
            TagRole::Captions => (rows, open == Some((rows, false))),
            _ if has_columns || tag.is_among_rows && open.is_some_and(|open| open.0 == rows) => {
                (rows, open.is_some_and(|open| open.0 == rows))
            }
            _ => {
                self.end_table();
                return self.add_text(None, line, page);
            }
        };
        if !goes_on {
            self.start_table(of, tag.role, page, file)?;
        }
        self.add_row(line, page)?;
        match (tag.role, &mut self.open) {
            (TagRole::Total, _) => self.end_table(),
            (TagRole::Pair, Some(table)) => {
                table.of = TableOf::Pairs(*band, tag.line + Tag::NUMBERS_PER_LINE)
            }
            (role, Some(table)) => table.has_rows |= role != TagRole::Captions,
            (_, None) => {}
        }
        Ok(())
    }

    /// A table whose captions are not printed at its start, as after a child report, is given them.
    fn start_table(
        &mut self,
        of: TableOf,
        first: TagRole,
        page: &TaggedPage<'_>,
        file: &mut File,
    ) -> Result<()> {
        self.end_table();
        let grid =
            if let TableOf::Grid(grid, _) = of { Some(page.catalog.grid(grid)) } else { None };
        let (id, columns) = (file.reserve()?, grid.map_or(2, |grid| grid.columns.len() as u16));
        self.outermost.push(Node::Object(id));
        self.open =
            Some(Table { id, of, columns, bodies: Vec::new(), body: None, has_rows: false });
        if let Some(grid) = grid.filter(|_| first != TagRole::Captions) {
            let (row, _) = self.start_row();
            for column in &grid.columns {
                self.elements.add_cell(row, Some(Scope::Column), 1);
                let caption = column
                    .declared
                    .under
                    .iter()
                    .chain([&column.declared.title])
                    .map(|part| printable(part))
                    .collect::<Vec<_>>();
                self.elements.describe_last("ActualText", &caption.join(" "));
            }
        }
        Ok(())
    }

    /// Returns the row, and the table's count of columns.
    fn start_row(&mut self) -> (usize, u16) {
        let Some(table) = &mut self.open else { return (self.add_outermost("P"), 0) };
        let body =
            *table.body.get_or_insert_with(|| self.elements.add("TBody", Node::Object(table.id)));
        (self.elements.add("TR", Node::Local(body)), table.columns)
    }

    /// Every row takes all the columns. Free text has those that are free beside it, or else joins
    /// the nearest cell.
    fn add_row(&mut self, line: &[Tagged], page: &TaggedPage<'_>) -> Result<()> {
        let (role, (row, count)) = (line[0].tag.role, self.start_row());
        let in_columns = |it: &Tagged| it.tag.columns > 0;
        let (start, end) = (
            line.iter().position(in_columns).unwrap_or(line.len()),
            line.iter().rposition(in_columns).map_or(line.len(), |last| last + 1),
        );
        let (mut before, mut free, mut last) = (&line[..start], 0, row);
        let first_column = line.get(start).map_or(count, |first| first.tag.column);
        if !before.is_empty() && first_column > 0 {
            let is_label =
                start < line.len() || matches!(role, TagRole::Heading(_) | TagRole::Pair);
            (last, free) = (
                self.elements.add_cell(row, is_label.then_some(Scope::Row), first_column),
                first_column,
            );
            self.add_text(Some(last), std::mem::take(&mut before), page)?;
        }
        for cell in line[start..end].chunk_by(|a, b| a.tag.cell == b.tag.cell) {
            let tag = cell[0].tag;
            if tag.column > free {
                self.elements.add_cell(row, None, tag.column - free);
            }
            (last, free) = (
                self.elements.add_cell(
                    row,
                    (role == TagRole::Captions).then_some(Scope::Column),
                    tag.columns,
                ),
                tag.column + tag.columns,
            );
            self.add_cells(last, std::mem::take(&mut before), page);
            self.add_cells(last, cell, page);
        }
        if free < count {
            last = self.elements.add_cell(row, None, count - free);
        }
        self.add_cells(last, &line[end..], page);
        Ok(())
    }

    /// A heading, a figure or plain text, in a table's cell or in the document.
    fn add_text(
        &mut self,
        cell: Option<usize>,
        line: &[Tagged],
        page: &TaggedPage<'_>,
    ) -> Result<()> {
        let kind = match line[0].tag.role {
            TagRole::Heading(rank) => {
                // No level may be skipped, also where a break prints no header.
                self.ranks.retain(|outer| *outer < rank);
                self.ranks.push(rank);
                Some(HEADINGS[self.ranks.len().min(HEADINGS.len()) - 1])
            }
            TagRole::Figure => Some("Figure"),
            _ => None,
        };
        let element = match (cell, kind) {
            (Some(cell), None) => cell,
            (Some(cell), Some(kind)) => self.elements.add(kind, Node::Local(cell)),
            (None, kind) => self.add_outermost(kind.unwrap_or("P")),
        };
        if line[0].tag.role == TagRole::Figure {
            self.elements.describe_last("Alt", &description(&line[0], page)?);
        }
        self.add_cells(element, line, page);
        Ok(())
    }

    #[inline]
    fn add_cells(&mut self, element: usize, cells: &[Tagged], page: &TaggedPage<'_>) {
        for cell in cells.chunk_by(|a, b| a.tag.cell == b.tag.cell) {
            let owner = if cell[0].tag.is_link {
                self.elements.add("Link", Node::Local(element))
            } else {
                element
            };
            cell.iter().for_each(|it| self.add_content(owner, it.content, page));
        }
    }

    #[inline]
    fn add_content(&mut self, element: usize, content: Content, page: &TaggedPage<'_>) {
        let kid = match content {
            Content::Numbered(mark) => Kid::Content(mark),
            Content::Link(link) => {
                self.link_owners[link as usize] = element;
                Kid::Link(page.links[link as usize])
            }
        };
        self.elements.add_kid(element, kid);
    }

    /// Returns the tree's root.
    pub fn finish(&mut self, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
        self.end_table();
        self.write_ended(file, out)?;
        let root = file.add(out, |chunk, id| {
            let mut root = chunk.indirect(id).dict();
            root.pair(Name(b"Type"), Name(b"StructTreeRoot")).pair(Name(b"K"), Root::Document.id());
            root.pair(Name(b"ParentTreeNextKey"), self.next_key());
            let mut parents = root.insert(Name(b"ParentTree")).dict();
            let mut pairs = parents.insert(Name(b"Nums")).array();
            (0..)
                .zip(&self.parents)
                .for_each(|(key, parent): (i32, _)| _ = pairs.item(key).item(parent));
        })?;
        write_element(Root::Document.id(), b"Document", root, &self.document, file, out)
            .map(|()| root)
    }
}

fn write_element(
    id: Ref,
    kind: &[u8],
    parent: Ref,
    kids: &[Ref],
    file: &mut File,
    out: &mut dyn Write,
) -> Result<()> {
    file.put(id, out, |chunk, id| {
        let mut element = chunk.indirect(id).dict();
        element
            .pair(Name(b"Type"), Name(b"StructElem"))
            .pair(Name(b"S"), Name(kind))
            .pair(Name(b"P"), parent);
        element.insert(Name(b"K")).array().items(kids);
    })
}

fn description(figure: &Tagged, page: &TaggedPage<'_>) -> Result<String> {
    match page.marks.descriptions.get(figure.description as usize) {
        Some(Description::OfImage(id)) => {
            let text =
                printable(page.catalog.images.get(*id)?.alternative_text()).trim().to_owned();
            let fault = "the PDF cannot be PDF/UA: an image has no description; give it one with `Image::description`";
            if text.is_empty() { Err(Error::new(ErrorKind::Output, fault)) } else { Ok(text) }
        }
        Some(Description::Text(text)) if !text.is_empty() => Ok(text.clone()),
        _ => Ok(page.catalog.locale.words.no_data.clone()),
    }
}

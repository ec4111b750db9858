//! Pages as objects: their content, their links, and the tree that lists them.

use super::file::{File, Root};
use crate::{
    band::ImageId,
    error::Result,
    output::compress::{Batch, Compressor, Framing},
};
use pdf_writer::{
    Filter, Name, Rect, Ref, Str,
    types::{ActionType, AnnotationFlags, AnnotationType},
};
use std::{collections::VecDeque, io::Write, mem};

/// The pages under one node of the tree. Only the nodes are remembered until the end.
const PAGES_IN_NODE: usize = 512;

pub(super) struct Link {
    pub area: Rect,
    pub address: Vec<u8>,
}

/// What a page has besides its content.
pub(super) struct PageExtras<'a> {
    pub links: &'a [Link],
    pub images: &'a [(ImageId, Ref)],
    pub has_watermark: bool,
    /// Where it is not that of all the pages.
    pub size: Option<Rect>,
    /// In a tagged file, the page's key in the table of parents. Its links have those after it.
    pub parent_key: Option<i32>,
}

/// What an object stream says of its content.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    pub count: usize,
    /// Where the first object starts, after the list of their numbers.
    pub first: usize,
}

/// How much of a watermark's colour shows.
const WATERMARK_OPACITY: f32 = 0.1;

pub(super) struct PageTree {
    batch: Batch,
    compressor: Compressor,
    /// The streams that are not yet compressed.
    awaited: VecDeque<(Ref, Option<Packing>)>,
    nodes: Vec<Ref>,
    /// The last node's pages, until it is written.
    pages: Vec<Ref>,
    count: usize,
}

impl PageTree {
    pub fn new() -> Self {
        let (batch, awaited, nodes, pages) = Default::default();
        Self { batch, compressor: Compressor::new(Framing::Zlib), awaited, nodes, pages, count: 0 }
    }

    /// Where the next stream goes, before [`add`](Self::add) or [`end_stream`](Self::end_stream).
    pub fn content(&mut self) -> &mut Vec<u8> {
        &mut self.batch.bytes
    }

    /// Returns the page, and its links.
    pub fn add(
        &mut self,
        extras: &PageExtras<'_>,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<(Ref, Vec<Ref>)> {
        if self.pages.is_empty() {
            self.nodes.push(file.reserve()?);
        }
        let key_of = |link: i32| extras.parent_key.map(|page| page + 1 + link);
        let links =
            (0..).zip(extras.links).map(|(number, link)| annotate(link, key_of(number), file, out));
        let links: Vec<Ref> = links.collect::<Result<_>>()?;
        let (parent, content) = (self.nodes[self.nodes.len() - 1], file.reserve()?);
        let page = file.add(out, |chunk, id| {
            let mut page = chunk.page(id);
            page.parent(parent).contents(content);
            let mut resources = page.resources();
            resources.pair(Name(b"Font"), Root::Fonts.id());
            if !extras.images.is_empty() {
                let mut names = resources.x_objects();
                for (image, id) in extras.images {
                    names.pair(Name(format!("I{}", image.0).as_bytes()), id);
                }
            }
            if extras.has_watermark {
                resources
                    .ext_g_states()
                    .insert(Name(b"Faint"))
                    .dict()
                    .pair(Name(b"ca"), WATERMARK_OPACITY);
            }
            drop(resources);
            if let Some(size) = extras.size {
                page.media_box(size);
            }
            if !links.is_empty() {
                page.annotations(links.iter().copied());
            }
            if let Some(key) = extras.parent_key {
                page.struct_parents(key).pair(Name(b"Tabs"), Name(b"S"));
            }
        })?;
        self.pages.push(page);
        self.count += 1;
        if self.pages.len() == PAGES_IN_NODE {
            self.write_node(file, out)?;
        }
        self.end_stream(content, None, file, out)?;
        Ok((page, links))
    }

    /// Has the stream in hand compressed, and then written as this object.
    pub fn end_stream(
        &mut self,
        id: Ref,
        packing: Option<Packing>,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.awaited.push_back((id, packing));
        self.batch.end_stream();
        if self.batch.is_full() {
            let capacity = self.batch.bytes.capacity();
            self.hand_over(file, out)?;
            self.batch.bytes.reserve(capacity);
        }
        Ok(())
    }

    fn hand_over(&mut self, file: &mut File, out: &mut dyn Write) -> Result<()> {
        match self.compressor.exchange(mem::take(&mut self.batch))? {
            Some(packed) => self.write_contents(&packed, file, out),
            None => Ok(()),
        }
    }

    fn write_contents(
        &mut self,
        packed: &Batch,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<()> {
        for (bytes, (id, packing)) in
            packed.streams().zip(std::iter::from_fn(|| self.awaited.pop_front()))
        {
            file.put(id, out, |chunk, id| {
                let mut stream = chunk.stream(id, bytes);
                stream.filter(Filter::FlateDecode);
                if let Some(Packing { count, first }) = packing {
                    stream
                        .pair(Name(b"Type"), Name(b"ObjStm"))
                        .pair(Name(b"N"), count as i32)
                        .pair(Name(b"First"), first as i32);
                }
            })?;
        }
        Ok(())
    }

    fn write_node(&mut self, file: &mut File, out: &mut dyn Write) -> Result<()> {
        let Some(node) = self.nodes.last().filter(|_| !self.pages.is_empty()) else {
            return Ok(());
        };
        file.put(*node, out, |chunk, id| {
            let count = self.pages.len() as i32;
            chunk.pages(id).parent(Root::Pages.id()).count(count).kids(self.pages.drain(..));
        })
    }

    pub fn finish(&mut self, sheet: Rect, file: &mut File, out: &mut dyn Write) -> Result<()> {
        self.hand_over(file, out)?;
        while let Some(packed) = self.compressor.oldest()? {
            self.write_contents(&packed, file, out)?;
        }
        self.write_node(file, out)?;
        file.put(Root::Pages.id(), out, |chunk, id| {
            chunk.pages(id).media_box(sheet).count(self.count as i32).kids(self.nodes.drain(..));
        })
    }
}

fn annotate(
    link: &Link,
    parent_key: Option<i32>,
    file: &mut File,
    out: &mut dyn Write,
) -> Result<Ref> {
    file.add(out, |chunk, id| {
        let mut annotation = chunk.annotation(id);
        annotation.subtype(AnnotationType::Link).rect(link.area).border(0.0, 0.0, 0.0, None);
        annotation.flags(AnnotationFlags::PRINT);
        if let Some(key) = parent_key {
            annotation.struct_parent(key).pair(Name(b"Contents"), Str(&link.address));
        }
        annotation.action().action_type(ActionType::Uri).uri(Str(&link.address));
    })
}

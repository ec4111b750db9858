//! Writing blocks.
//!
//! A band's lines are a tree, stored in the order in which they were written: a row or a block is a
//! line too, and holds those after it that are deeper. Each guard here is an [`Out`] that writes one
//! level deeper. It borrows the one that made it, which keeps that order without any closing.

use super::{Cell, Line, LineKind, Out, Place, Text};
use crate::{
    error::{Error, ErrorKind},
    style::{
        Align, Style,
        size::{Distance, VerticalAlign, Width},
    },
    value::ToValue,
};
use std::ops::{Deref, DerefMut};

/// A block in a row is two levels. Layout recurses once for each.
const MAX_DEPTH: u8 = 128;

/// A block's settings. Its style is its line's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredBlock {
    pub width: Width,
    pub padding: Option<Distance>,
    pub height: Distance,
    pub align: Option<Align>,
    pub vertical_align: VerticalAlign,
    pub is_turned: bool,
}

/// Blocks side by side, from [`Out::row`]. They are as tall as the tallest of them.
///
/// The [module](crate::blocks) has an example.
pub struct Row<'a>(Out<'a>);

/// A part of a row, which is written to as `out` is.
///
/// ```
/// use report_core::{blocks::*, prelude::*};
///
/// report!(
///     struct Stamp {},
///     main_file = u32,
///     on_body = |out, at| {
///         let mut block = out.block(Fit).style(Style::new().border());
///         block.pair("Paid", at.row);
///     },
/// );
///
/// assert_eq!(Stamp.to_text([25])?, "\
/// ┌──────────┐
/// │ Paid  25 │
/// └──────────┘
/// ");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/documents.md`.
pub struct Block<'a> {
    out: Out<'a>,
    /// Its indexes in the band's lines and blocks.
    line: usize,
    block: usize,
}

impl Out<'_> {
    /// Starts a row of blocks that stand side by side.
    pub fn row(&mut self) -> Row<'_> {
        self.line_of(LineKind::Row(None), |_, _| {});
        Row(self.deeper())
    }

    /// Starts a block that has a row to itself.
    pub fn block(&mut self, width: impl Into<Width>) -> Block<'_> {
        Block::start(self.row().0, width.into())
    }

    /// Starts a block at a place on the paper, measured from its top left corner, as for the window
    /// of an envelope. It takes no room, so leave some with [`space`](Self::space).
    pub fn place(&mut self, left: Distance, top: Distance, width: Distance) -> Block<'_> {
        self.line_of(LineKind::OnPaper { left, top }, |_, _| {});
        Block::start(self.deeper(), width.into())
    }

    /// Leaves this much room.
    pub fn space(&mut self, height: Distance) {
        self.line_of(LineKind::Gap(height), |_, _| {});
    }

    /// Writes a label and its value, which stays typed. Neighbouring pairs line up, and their values
    /// stand at the right if they are all numbers.
    pub fn pair<How>(&mut self, label: impl Text<How>, value: impl ToValue) -> Line<'_> {
        self.line_of(LineKind::Pair, |band, _| {
            let label = band.write_text(|to| label.append_to(to));
            let value = band.store(&value.to_value());
            band.cells.extend([
                Cell::new(label, Place::Left),
                Cell::new(value, Place::Value(Align::Left)),
            ]);
        })
    }

    /// Draws a barcode. Text and CSV print its data. Needs the feature `barcodes`.
    #[cfg(feature = "barcodes")]
    pub fn barcode(&mut self, barcode: &crate::style::barcode::Barcode) -> Line<'_> {
        // The row of a page section is long past, so its error can name none.
        let row = (!self.is_page_section()).then_some(self.context.row);
        let position = crate::Position { row, ..Default::default() };
        let refusal = |fault| match row {
            Some(_) => Error::new(ErrorKind::Input, fault).at(position),
            None => Error::new(ErrorKind::Input, fault),
        };
        let code = match barcode.encode() {
            Ok(code) => code,
            Err(fault) => return self.image_line(Err(refusal(fault)), LineKind::Image),
        };
        let (image, has_caption) = (self.context.catalog.images.add(&code.image), code.has_caption);
        self.image_line(image, |image| LineKind::Barcode { image, has_caption })
            .free_text(Place::Left, &code.data)
    }

    fn deeper(&mut self) -> Out<'_> {
        if self.depth >= MAX_DEPTH {
            let message = format!("blocks are nested more than {} deep", MAX_DEPTH / 2);
            self.context.defer_error(Error::new(ErrorKind::Usage, message));
        }
        let depth = self.depth.saturating_add(1);
        Out { depth, ..self.reborrow() }
    }
}

impl Row<'_> {
    /// The room between its blocks, which is about 4 mm unless set. With none, their borders meet.
    pub fn gap(self, gap: Distance) -> Self {
        let depth = self.0.depth;
        if let Some(row) = self.0.band.lines.iter_mut().rfind(|line| line.depth < depth) {
            row.kind = LineKind::Row(Some(gap));
        }
        self
    }

    /// Adds a block at the right of those before: [`Fill`](Width::Fill), [`Fit`](Width::Fit), a
    /// distance or a [`percent`](crate::blocks::percent) wide.
    pub fn block(&mut self, width: impl Into<Width>) -> Block<'_> {
        Block::start(self.0.reborrow(), width.into())
    }
}

impl<'a> Block<'a> {
    fn start(mut row: Out<'a>, width: Width) -> Self {
        let (padding, height, align, vertical_align) = Default::default();
        row.band.blocks.push(StoredBlock {
            width,
            padding,
            height,
            align,
            vertical_align,
            is_turned: false,
        });
        let block = row.band.blocks.len() - 1;
        row.line_of(LineKind::Block(block as u32), |_, _| {});
        let (line, depth) = (row.band.lines.len() - 1, row.depth.saturating_add(1));
        Self { out: Out { depth, ..row }, line, block }
    }

    /// Its fill and its border. What it holds takes its type and its colour.
    pub fn style(self, style: Style) -> Self {
        let line = &mut self.out.band.lines[self.line];
        line.style = style.over(line.style);
        self
    }

    /// The room inside its edges. Left out, it has a little if it has a fill or a border.
    pub fn padding(self, padding: Distance) -> Self {
        self.with(|block| block.padding = Some(padding))
    }

    /// Its least height, with its padding. More content makes it taller.
    pub fn height(self, height: Distance) -> Self {
        self.with(|block| block.height = height)
    }

    /// Where its text, pairs, images and barcodes stand.
    pub fn align(self, align: Align) -> Self {
        self.with(|block| block.align = Some(align))
    }

    /// Where its content stands, if the row is taller.
    pub fn vertical_align(self, align: VerticalAlign) -> Self {
        self.with(|block| block.vertical_align = align)
    }

    /// Turns its content by a quarter, to read upwards. Its lines are as long as its `height`, or
    /// as they need.
    pub fn turned(self) -> Self {
        self.with(|block| block.is_turned = true)
    }

    fn with(self, change: impl FnOnce(&mut StoredBlock)) -> Self {
        change(&mut self.out.band.blocks[self.block]);
        self
    }
}

impl<'a> Deref for Block<'a> {
    type Target = Out<'a>;

    fn deref(&self) -> &Out<'a> {
        &self.out
    }
}

impl DerefMut for Block<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.out
    }
}

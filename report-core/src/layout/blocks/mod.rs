//! Laying out a tree of blocks, in any [`Medium`].
//!
//! Lines stand one below another in a [`Frame`]. A row shares its frame's width among its blocks
//! (`widths`), lays each out in a frame of its own, and cuts the results, side by side, into strips
//! again (`slices`). So a row is to the block around it what a wrapped line is, and blocks nest
//! without the pages knowing. The `medium` lays out single lines and draws the boxes. `turning`
//! and `placing` take a block out of that flow.

mod medium;
mod placing;
mod slices;
mod turning;
mod widths;

pub(super) use medium::{BoxSlice, Frame, FrameKind, Insets, Measures, Medium, PlacedStrip};
pub(super) use placing::Placing;

use super::{Decipoints, Length, Strips};
use crate::{
    band::{Band, Catalog, LineKind, Place, StoredBlock},
    resolve::ResolvedLine,
    style::{Align, Style, size::Distance},
};
use slices::LaidBlock;
use std::ops::Range;

/// Appends the band's strips.
pub(super) fn lay_out(
    band: &Band,
    catalog: &Catalog,
    frame: Frame,
    medium: &mut dyn Medium,
    placing: &mut Placing,
    strips: &mut Strips,
) {
    let measures = medium.measures();
    let mut tree =
        Tree { medium, measures, catalog, on_paper: Strips::default(), is_turned: false, placing };
    for part in band.parts(0..band.lines.len()) {
        let start = strips.len();
        tree.part(band, part, frame, strips);
        let height = strips.height(start..strips.len());
        strips.add_height(height.rounded_up_to(measures.outer_step) - height);
        strips.extend(tree.on_paper.all());
        tree.on_paper.clear();
    }
}

struct Tree<'a> {
    medium: &'a mut dyn Medium,
    measures: Measures,
    catalog: &'a Catalog,
    /// The placed blocks within the outermost part in hand. They follow its strips.
    on_paper: Strips,
    /// Whether a block around this place is turned. Those in it are not turned again.
    is_turned: bool,
    placing: &'a mut Placing,
}

/// A block's line in its band, with all that it holds.
#[derive(Clone)]
struct BlockAt<'a> {
    band: &'a Band,
    settings: StoredBlock,
    style: Style,
    content: Range<usize>,
}

impl<'a> BlockAt<'a> {
    /// The blocks of a row, or the one that is placed.
    fn all_in(band: &'a Band, row: &Range<usize>) -> Vec<Self> {
        let blocks = band.outermost(row.start + 1..row.end).filter_map(|lines| {
            let line = &band.lines[lines.start];
            let LineKind::Block(block) = line.kind else { return None };
            Some(Self {
                band,
                settings: band.blocks[block as usize],
                style: line.style,
                content: lines.start + 1..lines.end,
            })
        });
        blocks.collect()
    }

    fn has_box(&self) -> bool {
        self.style.fill.is_some() || self.style.has_rules()
    }
}

impl Tree<'_> {
    fn lines(&mut self, band: &Band, lines: Range<usize>, frame: Frame, strips: &mut Strips) {
        band.parts(lines).for_each(|part| self.part(band, part, frame, strips));
    }

    fn part(&mut self, band: &Band, lines: Range<usize>, frame: Frame, strips: &mut Strips) {
        match band.lines[lines.start].kind {
            LineKind::Pair => self.pairs(band, lines, frame, strips),
            LineKind::Gap(height) => self.gap(height, strips),
            LineKind::Row(gap) => self.row(&BlockAt::all_in(band, &lines), gap, frame, strips),
            LineKind::OnPaper { left, top } => {
                self.place(&BlockAt::all_in(band, &lines), (left.into(), top.into()), frame, strips)
            }
            LineKind::Nested(nested) => {
                let nested = &band.nested[nested as usize];
                self.lines(nested, 0..nested.lines.len(), frame, strips);
            }
            _ => {
                self.medium.line(&ResolvedLine::at(band, lines.start, self.catalog), frame, strips)
            }
        }
    }

    fn height_of(&self, distance: Distance) -> Decipoints {
        let step = self.measures.steps.1;
        step * ((Decipoints::from(distance) + step / 2) / step)
    }

    /// A page may end within a gap.
    fn gap(&mut self, height: Distance, strips: &mut Strips) {
        let mut left = self.height_of(height);
        while left > Decipoints::ZERO {
            self.medium.compose(&[], &[], left.min(self.measures.line), strips);
            left -= self.measures.line;
        }
    }

    fn pairs(&mut self, band: &Band, lines: Range<usize>, frame: Frame, strips: &mut Strips) {
        let first = ResolvedLine::at(band, lines.start, self.catalog);
        let (labels, values) = self.pair_widths(band, lines.clone());
        // Figures in a block stand at its edge, as in a box of totals.
        let are_figures = first.cells().iter().any(|cell| cell.place == Place::Value(Align::Right));
        let align = first.stored.look.align;
        let fills = match align {
            None if are_figures => frame.kind != FrameKind::Report && first.stored.depth > 0,
            None | Some(Align::Left) => !are_figures,
            Some(_) => false,
        };
        let natural = (labels + values).min(frame.most_width);
        let width = if fills { frame.width.max(natural) } else { natural };
        let after_values = width - values;
        let value_start = if are_figures {
            after_values.max(labels.min(width / 2))
        } else {
            labels.min(after_values.max(width / 2))
        };
        let kind = FrameKind::Part;
        let own = Frame { width, value_start: self.whole(value_start), kind, ..frame };
        let mut laid = Strips::default();
        lines.for_each(|line| {
            self.medium.line(&ResolvedLine::at(band, line, self.catalog), own, &mut laid)
        });
        let left = self.offset(align, frame.width - width);
        for strip in laid.all().iter() {
            self.medium.compose(
                &[],
                &[PlacedStrip { left, top: Decipoints::ZERO, strip }],
                strip.height,
                strips,
            );
        }
    }

    /// Where something starts that leaves this much of its frame.
    fn offset(&self, align: Option<Align>, spare: Length) -> Length {
        match align {
            None | Some(Align::Left) => Length::ZERO,
            Some(Align::Center) => self.whole(spare / 2),
            Some(Align::Right) => self.whole(spare),
        }
    }

    /// Rounds a width down to what the medium can have.
    fn whole(&self, width: Length) -> Length {
        self.measures.steps.0 * (width.max(Length::ZERO) / self.measures.steps.0)
    }

    /// Blocks that find no room beside the others go on in a row below.
    fn row(
        &mut self,
        blocks: &[BlockAt<'_>],
        gap: Option<Distance>,
        frame: Frame,
        strips: &mut Strips,
    ) {
        let gap = self.gap_width(gap).min(self.whole(frame.width / 4));
        let width = match frame.most_width > frame.width {
            true => self.row_width(blocks, gap).clamp(frame.width, frame.most_width),
            false => frame.width,
        };
        for blocks in blocks.chunks(self.most_in_row(blocks, width, gap)) {
            // A box at the edge lines up with the fills of lines, and so its text with theirs.
            let overhang = |block: Option<&BlockAt<'_>>| match block.is_some_and(BlockAt::has_box)
                && frame.kind != FrameKind::Padded
            {
                true => frame.reach,
                false => Length::ZERO,
            };
            let mut left = -overhang(blocks.first());
            let widths = self.share(blocks, width + overhang(blocks.last()) - left, gap);
            let reach = if blocks.len() > 1 { frame.reach.min(gap / 2) } else { frame.reach };
            let mut laid = Vec::with_capacity(blocks.len());
            for (block, width) in blocks.iter().zip(widths) {
                laid.push(self.block(block, left..left + width, Frame { reach, ..frame }));
                left += width + gap;
            }
            slices::cut(&laid, self.medium, strips);
        }
    }

    /// The insets of a block this wide, which leave its content some room.
    fn insets_within(&self, block: &BlockAt<'_>, width: Length) -> Insets {
        let insets = self.medium.insets(block.settings.padding, block.style);
        let most = self.whole((width - self.measures.character).max(width / 2) / 2);
        Insets { left: insets.left.min(most), right: insets.right.min(most), ..insets }
    }

    fn block(&mut self, block: &BlockAt<'_>, across: Range<Length>, outer: Frame) -> LaidBlock {
        let insets = self.insets_within(block, across.end - across.start);
        let width = across.end - across.start - insets.left - insets.right;
        let frame = match outer.kind {
            _ if block.has_box() || block.settings.padding.is_some() => {
                Frame::new(width, insets.left.min(insets.right), FrameKind::Padded)
            }
            FrameKind::Padded => Frame::new(width, outer.reach, FrameKind::Padded),
            _ => Frame::new(width, outer.reach, FrameKind::Part),
        };
        let mut content = Strips::default();
        if !self.turn(block, width, &mut content) {
            self.lines(block.band, block.content.clone(), frame, &mut content);
        }
        let (least_height, vertical_align) =
            (self.height_of(block.settings.height), block.settings.vertical_align);
        LaidBlock { across, style: block.style, insets, least_height, vertical_align, content }
    }
}

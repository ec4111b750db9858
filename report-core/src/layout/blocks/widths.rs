//! How wide content wants to be, and how a row's width is shared among its blocks.

use super::{BlockAt, Tree};
use crate::{
    band::{Band, Grid, LineKind, Place},
    layout::Length,
    resolve::ResolvedLine,
    style::size::{Distance, Width, pt},
};
use std::ops::Range;

/// In characters. A block that gets less than this cannot be read.
const NARROWEST: i64 = 7;
/// The share of a block that has the whole row.
const ALL: i64 = 10_000;

fn share_of(percent: f32) -> i64 {
    (percent.clamp(0.0, 100.0) * 100.0) as i64
}

impl Tree<'_> {
    pub(super) fn gap_width(&self, gap: Option<Distance>) -> Length {
        gap.map_or(self.measures.character * Grid::GAP as i64, |gap| self.width_of(gap))
    }

    fn width_of(&self, distance: Distance) -> Length {
        self.whole(Length::from(distance) + self.measures.steps.0 / 2)
    }

    /// The width at which none of these lines wraps.
    pub(super) fn content_width(&mut self, band: &Band, lines: Range<usize>) -> Length {
        let widths = band.parts(lines).map(|part| match band.lines[part.start].kind {
            LineKind::Pair => {
                let (labels, values) = self.pair_widths(band, part);
                labels + values
            }
            LineKind::Row(gap) => {
                self.row_width(&BlockAt::all_in(band, &part), self.gap_width(gap))
            }
            LineKind::OnPaper { .. } if self.measures.paper.is_none() => {
                self.row_width(&BlockAt::all_in(band, &part), Length::ZERO)
            }
            LineKind::Gap(_) | LineKind::OnPaper { .. } => Length::ZERO,
            LineKind::Nested(nested) => {
                let nested = &band.nested[nested as usize];
                self.content_width(nested, 0..nested.lines.len())
            }
            _ => self.medium.line_width(&ResolvedLine::at(band, part.start, self.catalog)),
        });
        widths.max().unwrap_or_default()
    }

    /// The widest label with the gap after it, and the widest value.
    pub(super) fn pair_widths(&mut self, band: &Band, lines: Range<usize>) -> (Length, Length) {
        let (mut labels, mut values) = (Length::ZERO, Length::ZERO);
        let gap = self.gap_width(None);
        for line in lines.map(|line| ResolvedLine::at(band, line, self.catalog)) {
            let (mut label, mut value) =
                (self.measures.character * line.label_indent() as i64, Length::ZERO);
            for cell in line.cells() {
                *if cell.place == Place::Left { &mut label } else { &mut value } +=
                    self.medium.cell_width(&line, cell) + gap;
            }
            (labels, values) = (labels.max(label), values.max(value - gap));
        }
        (labels, values)
    }

    /// The width that [`share`](Self::share) needs to give each block all that it wants.
    pub(super) fn row_width(&mut self, blocks: &[BlockAt<'_>], gap: Length) -> Length {
        let (mut set, mut widest_fill, mut fills) = (Length::ZERO, Length::ZERO, 0);
        // The blocks that take a share: their shares, their widths, and the room that gives them those.
        let (mut shares, mut shared, mut for_shares) = (0, Length::ZERO, Length::ZERO);
        for block in blocks {
            match block.settings.width {
                Width::Exactly(width) => set += self.width_of(width),
                Width::Fit => set += self.block_width(block),
                Width::Fill => {
                    let wanted = self.block_width(block).max(self.narrowest(block));
                    (widest_fill, fills) = (widest_fill.max(wanted), fills + 1);
                }
                Width::Percent(percent) => {
                    let (share, wanted) = (share_of(percent), self.block_width(block));
                    for_shares = for_shares.max(self.whole_of(wanted, share));
                    (shares, shared) = (shares + share, shared + wanted);
                }
            }
        }
        let others = set + widest_fill * fills;
        let room = (others + shared).max(for_shares).max(self.whole_of(others, ALL - shares));
        room + gap * blocks.len().saturating_sub(1) as i64
    }

    /// The width of which `part` is this share. No row is wider than the largest paper.
    fn whole_of(&self, part: Length, share: i64) -> Length {
        if !(1..ALL).contains(&share) {
            return part;
        }
        let whole = (part * ALL / share).min(pt(f32::MAX).into());
        self.whole(whole + self.measures.steps.0)
    }

    fn block_width(&mut self, block: &BlockAt<'_>) -> Length {
        let insets = self.medium.insets(block.settings.padding, block.style);
        let content = match self.level_content(block) {
            Some((content, _)) => content.all().height().into(),
            None => self.content_width(block.band, block.content.clone()),
        };
        insets.left + content + insets.right
    }

    /// The least width that a block is given, when a row has too little for all.
    fn narrowest(&self, block: &BlockAt<'_>) -> Length {
        let usual = self.measures.character * NARROWEST;
        match block.settings.width {
            Width::Exactly(width) if block.content.is_empty() => self.width_of(width).min(usual),
            Width::Exactly(width) => self.width_of(width).clamp(self.measures.character, usual),
            _ if block.content.is_empty() && !block.has_box() => Length::ZERO,
            _ if block.settings.is_turned => self.measures.character * 2,
            _ => usual,
        }
    }

    /// At least one.
    pub(super) fn most_in_row(&self, blocks: &[BlockAt<'_>], width: Length, gap: Length) -> usize {
        let needed: Length = blocks.iter().map(|block| self.narrowest(block) + gap).sum();
        let most = if needed <= width + gap {
            blocks.len()
        } else {
            ((width + gap) / (self.measures.character * NARROWEST + gap)) as usize
        };
        most.max(1)
    }

    /// The blocks' widths, which with the gaps are no more than `width`.
    ///
    /// Each block asks for a width, and those that fill share what is left. If there is too little,
    /// the widest give way first: those that fit their content, and only then those of a set width.
    pub(super) fn share(
        &mut self,
        blocks: &[BlockAt<'_>],
        width: Length,
        gap: Length,
    ) -> Vec<Length> {
        let room = width - gap * blocks.len().saturating_sub(1) as i64;
        let is = |kind| move |block: &&BlockAt<'_>| block.settings.width == kind;
        let (fills, has_fit) = (
            blocks.iter().filter(is(Width::Fill)).count() as i64,
            blocks.iter().any(|block| is(Width::Fit)(&block)),
        );
        let mut widths: Vec<_> = blocks
            .iter()
            .map(|block| match block.settings.width {
                Width::Exactly(_) | Width::Percent(_) if block.content.is_empty() => {
                    self.set_width(block, room)
                }
                Width::Exactly(_) | Width::Percent(_) => {
                    self.set_width(block, room).max(self.measures.character)
                }
                Width::Fit => self.block_width(block),
                // Beside content that might take all, it keeps a part of the row.
                Width::Fill if has_fit => self
                    .block_width(block)
                    .min(self.whole(room / 4 / fills))
                    .max(self.narrowest(block)),
                Width::Fill => self.narrowest(block),
            })
            .collect();
        let is_flexible =
            |block: &BlockAt<'_>| matches!(block.settings.width, Width::Fit | Width::Fill);
        let flexible: Vec<_> =
            blocks.iter().map(|block| is_flexible(block).then(|| self.narrowest(block))).collect();
        let all: Vec<_> = blocks.iter().map(|block| Some(self.narrowest(block))).collect();
        for floors in [flexible, all, vec![Some(Length::ZERO); blocks.len()]] {
            self.lower_widest(&mut widths, &floors, room);
        }
        let mut spare = room - widths.iter().copied().sum();
        let filling =
            || (0..blocks.len()).filter(|index| blocks[*index].settings.width == Width::Fill);
        spare += filling().map(|index| widths[index]).sum();
        for (done, index) in (0..).zip(filling()) {
            widths[index] = self.whole(spare / (fills - done));
            spare -= widths[index];
        }
        widths
    }

    fn set_width(&self, block: &BlockAt<'_>, room: Length) -> Length {
        match block.settings.width {
            Width::Exactly(width) => self.width_of(width),
            Width::Percent(percent) => self.whole(room * share_of(percent) / ALL),
            Width::Fill | Width::Fit => Length::ZERO,
        }
    }

    /// Caps the widths that have a floor, as little as makes them all fit, and never below it.
    fn lower_widest(&self, widths: &mut [Length], floors: &[Option<Length>], room: Length) {
        let capped = |cap: Length, width: Length, floor: Option<Length>| {
            floor.map_or(width, |floor| width.min(cap.max(floor)))
        };
        let fits = |cap| {
            widths
                .iter()
                .zip(floors)
                .map(|(width, floor)| capped(cap, *width, *floor))
                .sum::<Length>()
                <= room
        };
        let (mut low, mut high) = (Length::ZERO, room + Length(1));
        if fits(high) && widths.iter().all(|width| *width <= room) {
            return;
        }
        while high - low > Length(1) {
            let middle = (low + high) / 2;
            *if fits(middle) { &mut low } else { &mut high } = middle;
        }
        widths
            .iter_mut()
            .zip(floors)
            .for_each(|(width, floor)| *width = capped(self.whole(low), *width, *floor));
    }
}

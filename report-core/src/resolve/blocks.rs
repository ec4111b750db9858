//! What lines take from the blocks that they are in, and pairs from their neighbours.

use crate::{
    band::{Band, Content, LineKind, Place},
    style::{Align, Color, Style},
};

/// What a block hands down.
#[derive(Clone, Copy, Default)]
struct Inherited {
    style: Style,
    align: Option<Align>,
    /// The fill of the nearest block that has one.
    ground: Option<Color>,
}

impl Inherited {
    /// A colour that was chosen for a block's fill may not be readable on the theme's stripes and
    /// headings, so those take that fill too. Without one, captions keep the theme's look.
    fn style_for(self, kind: LineKind, is_in_child: bool) -> Style {
        use LineKind::*;
        let may_be_filled = kind.is_captions()
            || matches!(kind, Title | Heading | Detail | Below | Totals)
            || is_in_child && kind == Text;
        match self.style.color.and(self.ground) {
            Some(ground) if may_be_filled => self.style.fill(ground),
            None if kind.is_captions() => Style::new(),
            _ => self.style,
        }
    }
}

/// Gives each line the type and the alignment of the blocks around it, as if they were its own.
pub(super) fn inherit(band: &mut Band) {
    hand_down(band, Inherited::default());
}

fn hand_down(band: &mut Band, outer: Inherited) {
    // What the lines at each depth take.
    let mut by_depth = vec![outer];
    for index in 0..band.lines.len() {
        by_depth.truncate(usize::from(band.lines[index].depth) + 1);
        let mut inherited = by_depth.last().copied().unwrap_or_default();
        let line = &mut band.lines[index];
        line.style = line.style.over(inherited.style_for(line.kind, line.depth == 0));
        let is_alone = match (line.kind, &band.cells[line.cells.range()]) {
            (LineKind::Pair, _) | (LineKind::Image(_), []) => true,
            (
                LineKind::Text | LineKind::Title | LineKind::Heading | LineKind::Barcode { .. },
                [only],
            ) => only.place == Place::Left,
            _ => false,
        };
        line.look.align = inherited.align.filter(|_| is_alone);
        match line.kind {
            LineKind::Block(block) => {
                inherited = Inherited {
                    style: line.style.of_type(),
                    align: band.blocks[block as usize].align.or(inherited.align),
                    ground: line.style.fill.or(inherited.ground),
                };
            }
            LineKind::Nested(nested) => {
                hand_down(&mut band.nested[nested as usize], Inherited { align: None, ..inherited })
            }
            _ => {}
        }
        by_depth.push(inherited);
    }
}

/// Neighbouring values stand at the right if all are numbers. A label in plain type is grey.
pub(super) fn settle_pairs(band: &mut Band) {
    let runs = band.lines.chunk_by(|a, b| (a.kind, a.depth) == (b.kind, b.depth));
    let mut labels = Vec::new();
    for pairs in runs.filter(|run| run[0].kind == LineKind::Pair) {
        let values = || pairs.iter().flat_map(|pair| pair.cells.range());
        let values: Vec<_> =
            values().filter(|cell| matches!(band.cells[*cell].place, Place::Value(_))).collect();
        let is_figure = |cell: &usize| {
            matches!(
                band.cells[*cell].content,
                Content::Number(_) | Content::Float(_) | Content::Null
            )
        };
        if values.iter().all(is_figure) {
            values.iter().for_each(|cell| band.cells[*cell].place = Place::Value(Align::Right));
        }
        let plain = pairs.iter().filter(|pair| {
            !pair.style.bold && pair.style.color.is_none() && !pair.cells.is_empty()
        });
        labels.extend(plain.map(|pair| pair.cells.start as usize));
    }
    for label in labels {
        let extra = band.own_extra(label);
        extra.style = extra.style.over(Style::new().color(Color::GRAY));
    }
}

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
}

/// Gives each line the type and the alignment of the blocks around it, as if they were its own.
pub(super) fn inherit(band: &mut Band) {
    // What the lines at each depth take.
    let mut by_depth = vec![Inherited::default()];
    for index in 0..band.lines.len() {
        by_depth.truncate(usize::from(band.lines[index].depth) + 1);
        let mut inherited = by_depth.last().copied().unwrap_or_default();
        let line = &mut band.lines[index];
        // Captions have their own fill, which the block's colour might not be read on.
        if !line.kind.is_captions() {
            line.style = line.style.over(inherited.style);
        }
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
                };
            }
            LineKind::Nested(nested) => {
                let lines = band.nested[nested as usize].lines.iter_mut();
                lines
                    .filter(|line| !line.kind.is_captions())
                    .for_each(|line| line.style = line.style.over(inherited.style));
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

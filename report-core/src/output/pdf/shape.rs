//! Text beyond Windows-1252: direction, fallback fonts, joining and marks.

use super::{
    face::{Face, Variant},
    fonts::{Fonts, is_invisible},
};
use harfrust::Direction;
use std::sync::Arc;
use unicode_bidi::ParagraphBidiInfo;
use unicode_segmentation::UnicodeSegmentation;

/// One line as glyphs, from left to right. Lengths are in thousandths of the type size.
#[derive(Default)]
pub(super) struct Shaped {
    pub width: i64,
    pub clusters: Vec<Cluster>,
}

/// Glyphs that together stand for some characters.
pub(super) struct Cluster {
    pub face: usize,
    pub glyphs: Vec<Glyph>,
    /// The characters, where the font's own table of meanings would not give them.
    pub actual_text: Option<String>,
}

pub(super) struct Glyph {
    /// The glyph's number in the subset.
    pub code: u16,
    pub x: i64,
    pub rise: i32,
    pub width: u16,
}

/// The cache starts afresh at this many texts, so that memory does not grow with the rows.
const CACHED: usize = 1024;
const LONGEST_CACHED: usize = 200;

impl Fonts {
    pub fn shape(&mut self, text: &str, variant: Variant) -> Arc<Shaped> {
        if let Some(known) = self.shaped[variant.index()].get(text) {
            return known.clone();
        }
        let mut shaped = Shaped::default();
        if !text.is_empty() {
            let (levels, runs) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
            for run in runs {
                let is_rtl = levels[run.start].is_rtl();
                let direction =
                    if is_rtl { Direction::RightToLeft } else { Direction::LeftToRight };
                self.shape_run(&text[run], variant, direction, &mut shaped);
            }
        }
        let (shaped, cache) = (Arc::new(shaped), &mut self.shaped[variant.index()]);
        if cache.len() >= CACHED {
            cache.clear();
        }
        if text.len() <= LONGEST_CACHED {
            cache.insert(text.into(), shaped.clone());
        }
        shaped
    }

    fn shape_run(&mut self, text: &str, variant: Variant, direction: Direction, out: &mut Shaped) {
        let mut stretches: Vec<(Option<usize>, std::ops::Range<usize>)> = Vec::new();
        for (at, grapheme) in text.grapheme_indices(true) {
            let face = self.face_for(grapheme, variant);
            match stretches.last_mut() {
                Some((last, range)) if *last == face && face.is_some() => {
                    range.end += grapheme.len()
                }
                _ => stretches.push((face, at..at + grapheme.len())),
            }
        }
        if direction == Direction::RightToLeft {
            stretches.reverse();
        }
        for (face, range) in stretches {
            let text = &text[range];
            if face.and_then(|face| self.shape_stretch(text, face, direction, out)).is_none() {
                self.mark_missing(text, None, out);
            }
        }
    }

    fn shape_stretch(
        &mut self,
        text: &str,
        number: usize,
        direction: Direction,
        out: &mut Shaped,
    ) -> Option<()> {
        let face = self.faces[number].face.clone();
        let buffer = face.shape(text, direction)?;
        let mut starts: Vec<_> = buffer.glyph_infos().iter().map(|g| g.cluster as usize).collect();
        starts.sort_unstable();
        let mut positions = buffer.glyph_positions().iter();
        for infos in buffer.glyph_infos().chunk_by(|a, b| a.cluster == b.cluster) {
            let start = infos[0].cluster as usize;
            let end = starts.get(starts.partition_point(|other| *other <= start));
            let characters = text.get(start..end.copied().unwrap_or(text.len()))?;
            let mut glyphs = Vec::new();
            let mut is_whole = true;
            for (info, position) in infos.iter().zip(positions.by_ref()) {
                if info.glyph_id == 0 {
                    is_whole = false;
                    continue;
                }
                glyphs.push(Glyph {
                    code: self.faces[number].subset.remap(info.glyph_id as u16),
                    x: out.width + i64::from(face.thousandths(position.x_offset as f32)),
                    rise: face.thousandths(position.y_offset as f32),
                    width: face.width(info.glyph_id as u16),
                });
                out.width += i64::from(face.thousandths(position.x_advance as f32));
            }
            let is_told = match glyphs.as_slice() {
                [only] if !characters.chars().all(is_invisible) => {
                    let meaning = self.faces[number].meanings.entry(only.code);
                    meaning.or_insert_with(|| characters.chars().take(64).collect()) == characters
                }
                _ => false,
            };
            let actual_text = (!is_told).then(|| characters.into());
            out.clusters.push(Cluster { face: number, glyphs, actual_text });
            if !is_whole {
                self.mark_missing(characters, Some(&face), out);
            }
        }
        Some(())
    }

    /// Draws a replacement mark. `tried` is the face that drew the rest of `text`, if any did.
    fn mark_missing(&mut self, text: &str, tried: Option<&Face>, out: &mut Shaped) {
        let lacks = |c: &char| !is_invisible(*c) && !tried.is_some_and(|face| face.has(*c));
        self.missing.extend(text.chars().filter(lacks));
        let Ok(face) = Face::built_in(Variant::REGULAR) else { return };
        let number = self.add(face, Variant::REGULAR);
        self.shape_stretch("\u{fffd}", number, Direction::LeftToRight, out);
        if let Some(mark) = out.clusters.last_mut().filter(|_| tried.is_none()) {
            mark.actual_text = Some(text.into());
        }
    }
}

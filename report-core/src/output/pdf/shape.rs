//! Shaping one word: fallback fonts, joining and marks.

use super::{
    face::Face,
    fonts::{Fonts, is_invisible},
};
use crate::layout::{EmWidth, Variant};
use harfrust::Direction;
use std::ops::Range;
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

/// A word as glyphs, from left to right.
#[derive(Default)]
pub(super) struct Word {
    pub width: EmWidth,
    glyphs: Vec<Glyph>,
    clusters: Vec<StoredCluster>,
    /// Those of each cluster in turn.
    characters: String,
    /// The characters that no font has.
    pub missing: Vec<char>,
}

/// Glyphs that together stand for some characters.
pub(super) struct Cluster<'a> {
    pub face: usize,
    pub glyphs: &'a [Glyph],
    pub characters: &'a str,
    /// `false` where they are invisible, or a replacement mark stands for them.
    pub draws_its_characters: bool,
}

struct StoredCluster {
    face: u16,
    /// Where its glyphs and its characters end.
    ends: (u32, u32),
    draws_its_characters: bool,
}

/// Its lengths are in thousandths of the type size.
pub(super) struct Glyph {
    /// Its number in the face.
    pub id: u16,
    pub width: u16,
    /// From the start of its word.
    pub x: i32,
    pub rise: i32,
}

impl Word {
    #[inline]
    pub fn clusters(&self) -> impl Iterator<Item = Cluster<'_>> {
        let mut starts = (0, 0);
        self.clusters.iter().map(move |stored| {
            let ends = (stored.ends.0 as usize, stored.ends.1 as usize);
            let starts = std::mem::replace(&mut starts, ends);
            Cluster {
                face: stored.face.into(),
                glyphs: &self.glyphs[starts.0..ends.0],
                characters: &self.characters[starts.1..ends.1],
                draws_its_characters: stored.draws_its_characters,
            }
        })
    }

    /// Roughly the bytes that it takes in a cache.
    pub fn size(&self) -> usize {
        let parts = self.glyphs.capacity() * size_of::<Glyph>()
            + self.clusters.capacity() * size_of::<StoredCluster>();
        2 * size_of::<Self>() + parts + self.characters.capacity()
    }

    /// Makes a cluster of the glyphs after the last one's.
    fn end_cluster(&mut self, face: usize, characters: &str, draws_its_characters: bool) {
        self.characters.push_str(characters);
        let ends = (self.glyphs.len() as u32, self.characters.len() as u32);
        self.clusters.push(StoredCluster { face: face as u16, ends, draws_its_characters });
    }
}

impl Fonts {
    pub fn shape(&mut self, text: &str, variant: Variant, direction: Direction) -> Word {
        let mut word = Word::default();
        // The shaper takes one face and one script at a time. Blanks and signs go with any script.
        let mut stretches: Vec<(Option<usize>, Range<usize>)> = Vec::new();
        let mut script = None;
        for (at, grapheme) in text.grapheme_indices(true) {
            let face = self.face_for(grapheme, variant);
            let mut scripts = grapheme.chars().map(|c| c.script());
            let own = scripts.find(|script| !matches!(script, Script::Common | Script::Inherited));
            let is_same_script = own.is_none() || script.is_none() || own == script;
            script = own.or(script);
            match stretches.last_mut() {
                Some((last, range)) if *last == face && face.is_some() && is_same_script => {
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
            if face.and_then(|face| self.shape_stretch(text, face, direction, &mut word)).is_none()
            {
                self.mark_missing(text, None, &mut word);
            }
        }
        word
    }

    fn shape_stretch(
        &mut self,
        text: &str,
        number: usize,
        direction: Direction,
        out: &mut Word,
    ) -> Option<()> {
        let face = self.faces[number].clone();
        let buffer = face.shape(text, direction)?;
        let mut starts: Vec<_> = buffer.glyph_infos().iter().map(|g| g.cluster as usize).collect();
        starts.sort_unstable();
        let mut positions = buffer.glyph_positions().iter();
        for infos in buffer.glyph_infos().chunk_by(|a, b| a.cluster == b.cluster) {
            let start = infos[0].cluster as usize;
            let end = starts.get(starts.partition_point(|other| *other <= start));
            let characters = text.get(start..end.copied().unwrap_or(text.len()))?;
            let mut is_whole = true;
            for (info, position) in infos.iter().zip(positions.by_ref()) {
                if info.glyph_id == 0 {
                    is_whole = false;
                    continue;
                }
                let em = |units: i32| face.thousandths(units as f32);
                let id = info.glyph_id as u16;
                let (x, rise) = (
                    (out.width.0 as i32).saturating_add(em(position.x_offset)),
                    em(position.y_offset),
                );
                out.glyphs.push(Glyph { id, x, rise, width: face.width(id) });
                out.width += EmWidth(em(position.x_advance).into());
            }
            out.end_cluster(number, characters, !characters.chars().all(is_invisible));
            if !is_whole {
                self.mark_missing(characters, Some(&face), out);
            }
        }
        Some(())
    }

    /// Draws a replacement mark. `tried` is the face that drew the rest of `text`, if any did.
    fn mark_missing(&mut self, text: &str, tried: Option<&Face>, out: &mut Word) {
        let lacks = |c: &char| !is_invisible(*c) && !tried.is_some_and(|face| face.has(*c));
        out.missing.extend(text.chars().filter(lacks));
        let Ok(face) = Face::built_in(Variant::REGULAR) else { return };
        let number = self.add(face, Variant::REGULAR);
        self.shape_stretch("\u{fffd}", number, Direction::LeftToRight, out);
        if tried.is_none() && out.characters.pop().and(out.clusters.pop()).is_some() {
            out.end_cluster(number, text, false);
        }
    }
}

//! Text beyond Windows-1252: direction, fallback fonts, joining and marks.

use super::{
    face::Face,
    fonts::{Fonts, is_invisible},
};
use crate::{
    layout::{BaseDirection, EmWidth, Variant},
    text,
};
use harfrust::Direction;
use std::{borrow::Cow, ops::Range, sync::Arc};
use unicode_bidi::{Level, ParagraphBidiInfo};
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

/// One line as glyphs, from left to right.
#[derive(Default)]
pub(super) struct Shaped {
    pub width: EmWidth,
    pub clusters: Vec<Cluster>,
    /// The characters that no font has.
    pub missing: Vec<char>,
}

/// Glyphs that together stand for some characters.
pub(super) struct Cluster {
    pub face: usize,
    pub glyphs: Vec<Glyph>,
    pub characters: String,
    /// `false` where they are invisible, or a replacement mark stands for them.
    pub draws_its_characters: bool,
}

pub(super) struct Glyph {
    /// Its number in the face.
    pub id: u16,
    pub x: EmWidth,
    pub rise: EmWidth,
    pub width: EmWidth,
}

/// The cache starts afresh at this many texts, so that memory does not grow with the rows.
const CACHED: usize = 1024;
const LONGEST_CACHED: usize = 200;

impl Fonts {
    pub fn shape(&mut self, text: &str, variant: Variant, base: BaseDirection) -> Arc<Shaped> {
        if let Some(known) = self.shaped[variant.index()][base as usize].get(text) {
            return known.clone();
        }
        let mut shaped = Shaped::default();
        if !text.is_empty() {
            let level = (base == BaseDirection::LeftToRight).then(Level::ltr);
            let ordered_as = with_whole_figures(text);
            let (levels, runs) =
                ParagraphBidiInfo::new(&ordered_as, level).visual_runs(0..text.len());
            for run in runs {
                let is_rtl = levels[run.start].is_rtl();
                let direction =
                    if is_rtl { Direction::RightToLeft } else { Direction::LeftToRight };
                self.shape_run(&text[run], variant, direction, &mut shaped);
            }
        }
        let (shaped, cache) = (Arc::new(shaped), &mut self.shaped[variant.index()][base as usize]);
        if cache.len() >= CACHED {
            cache.clear();
        }
        if text.len() <= LONGEST_CACHED {
            cache.insert(text.into(), shaped.clone());
        }
        shaped
    }

    fn shape_run(&mut self, text: &str, variant: Variant, direction: Direction, out: &mut Shaped) {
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
        let face = self.faces[number].clone();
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
                let em = |units: i32| EmWidth(face.thousandths(units as f32).into());
                let id = info.glyph_id as u16;
                let (x, rise) = (out.width + em(position.x_offset), em(position.y_offset));
                glyphs.push(Glyph { id, x, rise, width: EmWidth(face.width(id).into()) });
                out.width += em(position.x_advance);
            }
            let draws_its_characters = !characters.chars().all(is_invisible);
            out.clusters.push(Cluster {
                face: number,
                glyphs,
                characters: characters.into(),
                draws_its_characters,
            });
            if !is_whole {
                self.mark_missing(characters, Some(&face), out);
            }
        }
        Some(())
    }

    /// Draws a replacement mark. `tried` is the face that drew the rest of `text`, if any did.
    fn mark_missing(&mut self, text: &str, tried: Option<&Face>, out: &mut Shaped) {
        let lacks = |c: &char| !is_invisible(*c) && !tried.is_some_and(|face| face.has(*c));
        out.missing.extend(text.chars().filter(lacks));
        let Ok(face) = Face::built_in(Variant::REGULAR) else { return };
        let number = self.add(face, Variant::REGULAR);
        self.shape_stretch("\u{fffd}", number, Direction::LeftToRight, out);
        if let Some(mark) = out.clusters.last_mut().filter(|_| tried.is_none()) {
            (mark.characters, mark.draws_its_characters) = (text.into(), false);
        }
    }
}

/// The text with digits for the signs and marks of its figures, so that ordering it keeps each
/// figure whole. Each digit has as many bytes as what it replaces, so offsets stay the same.
fn with_whole_figures(text: &str) -> Cow<'_, str> {
    if !text::has_right_to_left(text) {
        return text.into();
    }
    let (mut replaced, digits) = (String::with_capacity(text.len()), ['0', '²', '０']);
    for figure in text::figures(text) {
        replaced.push_str(&text[replaced.len()..figure.start]);
        replaced.extend(
            text[figure].chars().map(|c| digits.get(c.len_utf8() - 1).copied().unwrap_or(c)),
        );
    }
    replaced.push_str(&text[replaced.len()..]);
    replaced.into()
}

//! The fonts of one run: which face draws each character, and how wide text is.

use super::{
    face::{Face, NOT_VERBATIM, plain_code},
    installed::Installed,
    words::WordCache,
};
use crate::{
    error::Result,
    layout::{BaseDirection, EmWidth, Measure, Metrics, Shaping, Variant},
    style::{Font, FontSource, Theme},
};
use itertools::Itertools;
use std::sync::Arc;

pub(super) struct Fonts {
    pub faces: Vec<Arc<Face>>,
    /// For each variant, the faces to try in turn.
    chains: [Vec<usize>; 4],
    /// The length of each chain without the installed fonts that a document has needed.
    stated: [usize; 4],
    system_fonts: bool,
    language: String,
    pub words: WordCache,
}

impl Fonts {
    pub fn new(theme: &Theme, language: &str) -> Result<Self> {
        let mut fonts = Self {
            faces: Vec::new(),
            chains: Default::default(),
            stated: [0; 4],
            system_fonts: theme.system_fonts,
            language: language.into(),
            words: WordCache::default(),
        };
        for variant in Variant::ALL {
            // The built-in font is the first choice unless the user has one, and then the last.
            if theme.font.is_none() {
                fonts.add(Face::built_in(variant)?, variant);
            }
            for font in theme.font.iter().chain(&theme.fallbacks) {
                fonts.add(load(font, variant)?, variant);
            }
            fonts.add(Face::built_in(variant)?, variant);
        }
        fonts.stated = fonts.chains.each_ref().map(Vec::len);
        Ok(fonts)
    }

    /// The next file of a burst finds its own installed fonts, as it would alone.
    pub fn end_document(&mut self) {
        for (chain, stated) in self.chains.iter_mut().zip(self.stated) {
            if chain.drain(stated..).len() > 0 {
                self.words = WordCache::default();
            }
        }
    }

    pub fn add(&mut self, face: Arc<Face>, variant: Variant) -> usize {
        let is_same = |known: &Arc<Face>| {
            std::ptr::eq(known.data.as_ref(), face.data.as_ref()) && known.index == face.index
        };
        let number = self.faces.iter().position(is_same).unwrap_or(self.faces.len());
        if number == self.faces.len() {
            self.faces.push(face);
        }
        let chain = &mut self.chains[variant.index()];
        if !chain.contains(&number) {
            chain.push(number);
        }
        number
    }

    #[inline]
    pub fn first(&self, variant: Variant) -> usize {
        self.chains[variant.index()][0]
    }

    /// The first face with all of a grapheme, or else with its base.
    pub fn face_for(&mut self, grapheme: &str, variant: Variant) -> Option<usize> {
        let visible = || grapheme.chars().filter(|c| !is_invisible(*c));
        let having_all = |fonts: &Self| {
            let mut chain = fonts.chains[variant.index()].iter().copied();
            chain.find(|face| visible().all(|c| fonts.faces[*face].has(c)))
        };
        if let Some(face) = having_all(self) {
            return Some(face);
        }
        for character in visible().filter(|_| self.system_fonts).collect_vec() {
            if self.having(character, variant).is_none()
                && let Some(face) = Installed::lock().having(character, variant, &self.language)
            {
                self.add(face, variant);
            }
        }
        having_all(self).or_else(|| self.having(visible().next()?, variant))
    }

    fn having(&self, character: char, variant: Variant) -> Option<usize> {
        // An upright face serves where the slanted one lacks a script.
        let chains = self.chains[variant.index()].iter().chain(&self.chains[0][..1]);
        chains.copied().find(|face| self.faces[*face].has(character))
    }
}

impl Metrics for Fonts {
    #[inline(always)]
    fn measure_plain(&self, text: &[u8], variant: Variant) -> Option<Measure> {
        let face = &self.faces[self.first(variant)];
        let width = text
            .iter()
            .fold(0, |sum: u64, byte| sum.wrapping_add(face.verbatim_widths[usize::from(*byte)]));
        if width < NOT_VERBATIM && text.len() <= u16::MAX.into() {
            return Some(Measure { width: EmWidth(width as i64), shaping: Shaping::Verbatim });
        }
        measure_by_character(text, face)
    }

    fn measure(&mut self, text: &str, variant: Variant, direction: BaseDirection) -> Measure {
        self.measure_plain(text.as_bytes(), variant).unwrap_or_else(|| {
            let mut width = EmWidth::default();
            self.each_word(text, variant, direction, |_, word| width += word.width);
            Measure { width, shaping: Shaping::Shaped }
        })
    }
}

#[inline(never)]
fn measure_by_character(text: &[u8], face: &Face) -> Option<Measure> {
    // No character of Windows-1252 starts with one of these bytes.
    if text.iter().any(|byte| *byte >= 0xcc && *byte != 0xe2) {
        return None;
    }
    let steps =
        str::from_utf8(text).ok()?.chars().map(|c| face.plain_widths[usize::from(plain_code(c))]);
    let width = steps.map(|step| (step != 0).then_some(i64::from(step))).sum::<Option<_>>()?;
    Some(Measure { width: EmWidth(width), shaping: Shaping::Plain })
}

/// Joiners, direction marks, variation selectors and tags, which need no glyph.
pub(super) fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180e}' | '\u{200b}'..='\u{200f}'
        | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e0fff}')
}

fn load(font: &Font, variant: Variant) -> Result<Arc<Face>> {
    match font.face(variant.bold, variant.italic) {
        Some(FontSource::Installed(family)) => Installed::lock().named(family, variant),
        Some(FontSource::File(bytes)) => {
            let bytes: Arc<dyn AsRef<[u8]> + Send + Sync> = bytes.0.clone();
            Face::new(bytes.into(), 0).map(Arc::new)
        }
        None => Face::built_in(variant),
    }
}

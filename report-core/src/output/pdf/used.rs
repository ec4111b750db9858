//! The glyphs that a document has painted, which are all that it embeds.
//!
//! Measuring marks nothing as used. So a file of a burst, whose columns were measured from other
//! files' rows too, holds none of their characters.

use super::{face::Face, fonts::Fonts, shape::Cluster};
use crate::warnings::{Warning, WarningKind};
use itertools::Itertools;
use std::{collections::BTreeSet, sync::Arc};
use subsetter::GlyphRemapper;

/// A face is two fonts in the file, which share one subset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FontId(pub u32);

impl FontId {
    /// One byte for each character, in Windows-1252: half the content to compress.
    #[inline]
    pub fn plain(face: usize) -> Self {
        Self(face as u32 * 2)
    }

    /// Two bytes for each glyph.
    pub fn shaped(face: usize) -> Self {
        Self(face as u32 * 2 + 1)
    }
}

#[derive(Default)]
pub(super) struct UsedGlyphs {
    /// By the face's number among the document's fonts.
    pub faces: Vec<UsedFace>,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
}

pub(super) struct UsedFace {
    pub face: Arc<Face>,
    pub plain_codes: [bool; 256],
    /// Numbers the shaped glyphs as they are met, so that pages can be written before the subset.
    pub subset: GlyphRemapper,
    /// The same numbers by the glyph's own, which is quicker. 0 is none.
    codes: Vec<u16>,
    /// What each number stands for when text is copied.
    pub meanings: Vec<Meaning>,
}

#[derive(Clone, Default)]
pub(super) enum Meaning {
    #[default]
    Unknown,
    /// The first character of the first cluster that the glyph was a part of.
    Part(Box<str>),
    /// The characters of the first cluster that it made alone.
    Whole(Box<str>),
}

impl UsedGlyphs {
    #[inline(always)]
    pub fn of(&mut self, face: usize, fonts: &Fonts) -> &mut UsedFace {
        while self.faces.len() <= face {
            let face = fonts.faces[self.faces.len()].clone();
            let (subset, codes, meanings) = (GlyphRemapper::new(), Vec::new(), Vec::new());
            self.faces.push(UsedFace { face, plain_codes: [false; 256], subset, codes, meanings });
        }
        &mut self.faces[face]
    }

    /// What keeps the file from meeting a standard.
    pub fn fault(&self) -> Option<String> {
        if let Some(list) = self.list_missing() {
            return Some(format!(
                "no font has {list}; install a font that does, or give one to `Theme::fallback_font`"
            ));
        }
        let is_used =
            |used: &&UsedFace| used.subset.num_gids() > 1 || used.plain_codes.contains(&true);
        let restricted =
            self.faces.iter().filter(is_used).find(|used| !used.face.allows_subsets())?;
        Some(format!(
            "the licence of the font {} forbids embedding a subset of its outlines; choose another font",
            restricted.face.name()
        ))
    }

    pub fn warning(&self) -> Option<Warning> {
        Some(WarningKind::MissingCharacter.saying(format_args!(
            "no font has {}, so the PDF shows \u{fffd} there; install a font that does, or give one to \
             `Theme::fallback_font`",
            self.list_missing()?
        )))
    }

    fn list_missing(&self) -> Option<String> {
        const LISTED: usize = 8;
        self.missing.first()?;
        let named = |c: &char| format!("U+{:04X} ({})", u32::from(*c), c.escape_debug());
        let mut list = self.missing.iter().take(LISTED).map(named).join(", ");
        if self.missing.len() > LISTED {
            list += &format!(" and {} more", self.missing.len() - LISTED);
        }
        Some(list)
    }
}

impl UsedFace {
    /// The glyph's number in the subset.
    #[inline]
    pub fn code_of(&mut self, glyph: u16) -> u16 {
        match self.codes.get(usize::from(glyph)) {
            Some(code @ 1..) => *code,
            _ => self.add(glyph),
        }
    }

    #[cold]
    fn add(&mut self, glyph: u16) -> u16 {
        let code = self.subset.remap(glyph);
        self.codes.resize(self.codes.len().max(usize::from(glyph) + 1), 0);
        self.codes[usize::from(glyph)] = code;
        self.meanings.resize(self.meanings.len().max(usize::from(code) + 1), Meaning::Unknown);
        code
    }

    /// Whether the font's table of meanings gives the cluster's characters.
    #[inline]
    pub fn tells(&mut self, cluster: &Cluster<'_>) -> bool {
        let is_whole = cluster.glyphs.len() == 1 && cluster.draws_its_characters;
        let start = |count| cluster.characters.chars().take(count).collect();
        for glyph in cluster.glyphs {
            let code = usize::from(self.code_of(glyph.id));
            match &mut self.meanings[code] {
                Meaning::Whole(characters) if is_whole => {
                    return **characters == *cluster.characters;
                }
                meaning if is_whole => {
                    *meaning = Meaning::Whole(start(64));
                    return cluster.characters.chars().count() <= 64;
                }
                meaning @ Meaning::Unknown => *meaning = Meaning::Part(start(1)),
                _ => {}
            }
        }
        false
    }
}

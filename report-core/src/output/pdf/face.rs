//! One face of a font, parsed once and shared by every document that uses it.

use crate::{
    error::{Error, ErrorKind, Result},
    layout::Variant,
};
use harfrust::{Buffer, Direction, Feature, ShapeOptions, ShapePlan, ShaperFont, font::Blob};
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag, raw::TableProvider, string::StringId};
use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outlines {
    TrueType,
    Cff,
}

impl Outlines {
    /// `None` for a font of bitmaps, or one whose licence forbids embedding.
    pub fn embeddable(font: &FontRef<'_>) -> Option<Self> {
        let has = |tag| font.table_data(Tag::new(tag)).is_some();
        if font.os2().is_ok_and(|os2| os2.fs_type() & 0x000f == 2) {
            None
        } else if has(b"glyf") {
            Some(Self::TrueType)
        } else {
            has(b"CFF ").then_some(Self::Cff)
        }
    }
}

pub(super) const NOT_VERBATIM: u64 = 1 << 32;

/// A subset of a face, as a file embeds it.
pub(super) struct Program {
    pub name: String,
    pub length: usize,
    pub compressed: Vec<u8>,
}

/// Every length here is in thousandths of the type size.
pub(super) struct Face {
    pub data: Blob,
    pub index: u32,
    pub outlines: Outlines,
    /// By Windows-1252 code, for text that needs no shaping. A width of 0 means no such glyph.
    pub plain_widths: [u16; 256],
    pub plain_glyphs: [u16; 256],
    /// The same widths for the bytes that are visible ASCII and need no escape, and otherwise
    /// [`NOT_VERBATIM`]. So one sum both measures a text and tells whether it can be copied.
    pub verbatim_widths: [u64; 256],
    /// The subsets that have been made for the files of bursts, by their codes.
    pub programs: Mutex<HashMap<Vec<u8>, Arc<Program>>>,
    plans: Mutex<Vec<Arc<ShapePlan>>>,
    shaper: harfrust::Font,
    units_per_em: f32,
}

impl Face {
    pub fn new(data: Blob, index: u32) -> Result<Self> {
        let fault = |message| Error::new(ErrorKind::Usage, message);
        let damaged = || fault("the font is damaged");
        let font = FontRef::from_index(data.as_ref(), index).map_err(|_| damaged())?;
        let units = font.head().map(|head| head.units_per_em()).ok().filter(|units| *units > 0);
        let mut face = Self {
            data: data.clone(),
            index,
            units_per_em: units.ok_or_else(damaged)?.into(),
            outlines: Outlines::embeddable(&font).ok_or_else(|| {
                fault("the font has no TrueType or CFF outlines that may be embedded; choose another font")
            })?,
            plain_widths: [0; 256],
            plain_glyphs: [0; 256],
            verbatim_widths: [NOT_VERBATIM; 256],
            programs: Mutex::default(),
            plans: Mutex::default(),
            shaper: harfrust::Font::new(data.clone(), index).ok_or_else(damaged)?,
        };
        // The subsets of CFF fonts take two-byte codes only.
        if face.outlines == Outlines::TrueType {
            face.list_plain_glyphs(&font);
        }
        Ok(face)
    }

    /// DejaVu Sans Condensed.
    pub fn built_in(variant: Variant) -> Result<Arc<Self>> {
        use dejavu::sans_condensed::{bold, bold_oblique, oblique, regular};
        static FACES: [OnceLock<Arc<Face>>; 4] = [const { OnceLock::new() }; 4];
        let slot = &FACES[variant.index()];
        if let Some(face) = slot.get() {
            return Ok(face.clone());
        }
        let bytes = [regular, bold, oblique, bold_oblique][variant.index()]();
        let face = Arc::new(Self::new(bytes.into(), 0)?);
        Ok(slot.get_or_init(|| face).clone())
    }

    fn list_plain_glyphs(&mut self, font: &FontRef<'_>) {
        let characters = font.charmap();
        // Shaping finds the figures of equal width, which not every font has by default.
        let figures = self.shape("0123456789", Direction::LeftToRight);
        let figures = figures.as_ref().map(Buffer::glyph_infos).filter(|all| all.len() == 10);
        for code in 0..=u8::MAX {
            let Some(glyph) = plain_character(code).and_then(|c| characters.map(c)) else {
                continue;
            };
            let glyph = match figures {
                Some(figures) if code.is_ascii_digit() => {
                    figures[usize::from(code - b'0')].glyph_id
                }
                _ => glyph.to_u32(),
            } as u16;
            if glyph != 0 {
                self.plain_glyphs[usize::from(code)] = glyph;
                let width = self.width(glyph);
                self.plain_widths[usize::from(code)] = width;
                if width != 0 && code.is_ascii() && !b"()\\".contains(&code) {
                    self.verbatim_widths[usize::from(code)] = width.into();
                }
            }
        }
    }

    pub fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.data.as_ref(), self.index).ok()
    }

    pub fn name(&self) -> String {
        let name = self.font().and_then(|font| {
            Some(font.localized_strings(StringId::POSTSCRIPT_NAME).english_or_first()?.to_string())
        });
        name.unwrap_or_else(|| "Font".into())
    }

    pub fn allows_subsets(&self) -> bool {
        const NO_SUBSETS_OR_BITMAPS_ONLY: u16 = 0x0300;
        self.font()
            .and_then(|font| font.os2().ok())
            .is_none_or(|os2| os2.fs_type() & NO_SUBSETS_OR_BITMAPS_ONLY == 0)
    }

    pub fn has(&self, character: char) -> bool {
        ShaperFont::new(&self.shaper)
            .nominal_glyph(character.into())
            .is_some_and(|glyph| glyph.to_u32() != 0)
    }

    pub fn width(&self, glyph: u16) -> u16 {
        let units = ShaperFont::new(&self.shaper).glyph_h_advance(glyph.into());
        self.thousandths(units as f32) as u16
    }

    pub fn thousandths(&self, units: f32) -> i32 {
        (units * 1000.0 / self.units_per_em).round() as i32
    }

    /// Kerning and optional ligatures are off, so that shaped text matches the plain.
    pub fn shape(&self, text: &str, direction: Direction) -> Option<Buffer> {
        let features = [(b"kern", 0), (b"liga", 0), (b"tnum", 1), (b"lnum", 1)]
            .map(|(tag, value)| Feature::new(Tag::new(tag), value, ..));
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        let known = plans
            .iter()
            .find(|plan| (plan.direction(), plan.script()) == (direction, buffer.script()));
        let plan = known.cloned().unwrap_or_else(|| {
            plans
                .push_mut(Arc::new(ShapePlan::new(
                    &self.shaper,
                    direction,
                    buffer.script(),
                    None,
                    &features,
                )))
                .clone()
        });
        drop(plans);
        let options = ShapeOptions::new().features(&features).plan(Some(&plan));
        harfrust::shape(&ShaperFont::new(&self.shaper), &mut buffer, options).ok()?;
        Some(buffer)
    }
}

pub(super) fn has(font: &FontRef<'_>, character: char) -> bool {
    font.charmap().map(character).is_some_and(|glyph| glyph != GlyphId::NOTDEF)
}

/// Windows-1252 from 0x80, with a blank for each code that it leaves out.
const WINDOWS: [char; 32] = [
    '€', ' ', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', ' ', 'Ž', ' ', ' ', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', ' ', 'ž', 'Ÿ',
];

/// The soft hyphen is left to the shaper, which hides it.
pub(super) fn plain_character(code: u8) -> Option<char> {
    match code {
        0..0x20 | 0x7f | 0xad => None,
        0x80..0xa0 => Some(WINDOWS[usize::from(code - 0x80)]).filter(|c| *c != ' '),
        _ => Some(code.into()),
    }
}

/// 0, which has no glyph, for a character outside Windows-1252.
#[inline]
pub(super) fn plain_code(character: char) -> u8 {
    match u8::try_from(character) {
        Ok(0x80..0xa0) => 0,
        Ok(code) => code,
        Err(_) => WINDOWS.iter().position(|c| *c == character).map_or(0, |at| 0x80 + at as u8),
    }
}

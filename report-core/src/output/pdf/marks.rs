//! What a strip's bytes hold: marks, placed from the strip's top left corner.

use super::{
    face::{Variant, plain_code},
    fonts::{FontId, Fonts, Measure, Setting},
    geometry::{FINE, Length},
};
use crate::style::Color;
use std::io::Write;

/// In tenths of a point, with `y` downwards.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

pub(super) enum Mark<'a> {
    Fill {
        area: Area,
        color: Color,
        radius: i32,
    },
    /// `shown` goes between the brackets of a `TJ`.
    Text {
        x: i32,
        baseline: i32,
        ink: Ink,
        shown: &'a [u8],
    },
    Link {
        area: Area,
        address: &'a [u8],
    },
    Image {
        area: Area,
        number: u32,
    },
}

/// What must be set before text is shown. The size is in tenths of a point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ink {
    pub font: FontId,
    pub size: i32,
    pub color: Color,
}

/// A mark is this many words, the last of them the length of the bytes that follow.
const WORDS: usize = 7;

impl<'a> Mark<'a> {
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        let (kind, color, area, more, bytes): (u8, _, _, _, &[u8]) = match *self {
            Self::Fill { area, color, radius } => (0, color, area, radius, &[]),
            Self::Text { x, baseline: y, ink, shown } => {
                (1, ink.color, Area { x, y, width: 0, height: ink.size }, ink.font.0 as i32, shown)
            }
            Self::Link { area, address } => (2, Color::BLACK, area, 0, address),
            Self::Image { area, number } => (3, Color::BLACK, area, number as i32, &[]),
        };
        let first = i32::from_le_bytes([kind, color.0[0], color.0[1], color.0[2]]);
        let words = [first, area.x, area.y, area.width, area.height, more, bytes.len() as i32];
        out.extend_from_slice(words.map(i32::to_le_bytes).as_flattened());
        out.extend_from_slice(bytes);
    }

    #[inline]
    pub fn read(strip: &mut &'a [u8]) -> Option<Self> {
        let (words, rest) = strip.split_first_chunk::<{ 4 * WORDS }>()?;
        let words: [i32; WORDS] =
            std::array::from_fn(|at| i32::from_le_bytes(words.as_chunks().0[at]));
        let [first, x, y, width, height, more, length] = words;
        let bytes;
        (bytes, *strip) = rest.split_at_checked(length as usize)?;
        let [kind, red, green, blue] = first.to_le_bytes();
        let (area, color) = (Area { x, y, width, height }, Color::rgb(red, green, blue));
        Some(match kind {
            0 => Self::Fill { area, color, radius: more },
            1 => {
                let ink = Ink { font: FontId(more as u32), size: height, color };
                Self::Text { x, baseline: y, ink, shown: bytes }
            }
            2 => Self::Link { area, address: bytes },
            _ => Self::Image { area, number: more as u32 },
        })
    }
}

/// How a cell's text is set. The size is in tenths of a point.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub variant: Variant,
    pub size: i32,
    pub color: Color,
}

/// Writes the text of one row. Neighbours in the same ink share a mark, which keeps pages small.
pub(super) struct Pen<'a> {
    out: &'a mut Vec<u8>,
    baseline: i32,
    /// The open mark's ink, and where its bytes start.
    open: Option<(Ink, usize)>,
    x: Length,
}

/// Some readers take no longer step within a `TJ`, in thousandths of the type size.
const LONGEST_STEP: Length = 32_000;

impl<'a> Pen<'a> {
    pub fn new(out: &'a mut Vec<u8>, baseline: i32) -> Self {
        Self { out, baseline, open: None, x: 0 }
    }

    /// `measure` is that of `text` in this type.
    #[inline]
    pub fn show(
        &mut self,
        text: &[u8],
        measure: Measure,
        x: Length,
        kind: Type,
        fonts: &mut Fonts,
    ) {
        if measure.setting == Setting::Shaped {
            return self.show_shaped(&String::from_utf8_lossy(text), x, kind, fonts);
        }
        let face = fonts.first(kind.variant);
        self.take(Ink { font: FontId::plain(face), size: kind.size, color: kind.color }, x);
        self.step_to(x, kind.size);
        let used = &mut fonts.faces[face].plain_codes;
        self.out.push(b'(');
        if measure.setting == Setting::Verbatim {
            text.iter().for_each(|code| used[usize::from(*code)] = true);
            self.out.extend_from_slice(text);
        } else {
            for code in String::from_utf8_lossy(text).chars().map(plain_code) {
                used[usize::from(code)] = true;
                self.push_escaped(code);
            }
        }
        self.out.push(b')');
        self.x += measure.width * Length::from(kind.size);
    }

    fn show_shaped(&mut self, text: &str, x: Length, kind: Type, fonts: &mut Fonts) {
        let size = Length::from(kind.size);
        for cluster in &fonts.shape(text, kind.variant).clusters {
            let Some(first) = cluster.glyphs.first() else { continue };
            let ink =
                Ink { font: FontId::shaped(cluster.face), size: kind.size, color: kind.color };
            self.take(ink, x + first.x * size);
            if let Some(actual) = &cluster.actual_text {
                self.step_to(x + first.x * size, kind.size);
                self.out.extend_from_slice(b"]TJ/Span<</ActualText<FEFF");
                for unit in actual.encode_utf16() {
                    let _ = write!(self.out, "{unit:04X}");
                }
                self.out.extend_from_slice(b">>>BDC[");
            }
            for glyph in &cluster.glyphs {
                self.step_to(x + glyph.x * size, kind.size);
                if glyph.rise != 0 {
                    let _ = write!(self.out, "]TJ {} Ts[", Length::from(glyph.rise) * size / FINE);
                }
                if self.out.last() == Some(&b')') && self.has_shown() {
                    self.out.pop();
                } else {
                    self.out.push(b'(');
                }
                glyph.code.to_be_bytes().into_iter().for_each(|byte| self.push_escaped(byte));
                self.out.push(b')');
                if glyph.rise != 0 {
                    self.out.extend_from_slice(b"]TJ 0 Ts[");
                }
                self.x += Length::from(glyph.width) * size;
            }
            if cluster.actual_text.is_some() {
                self.out.extend_from_slice(b"]TJ EMC[");
            }
        }
    }

    fn has_shown(&self) -> bool {
        self.open.is_some_and(|(_, start)| self.out.len() > start)
    }

    /// Makes sure of an open mark in this ink, within a step of `x`.
    #[inline]
    fn take(&mut self, ink: Ink, x: Length) {
        let is_near = |from: Length| (x - from).abs() < LONGEST_STEP * Length::from(ink.size);
        if self.open.is_some_and(|(open, _)| open == ink) && is_near(self.x) {
            return;
        }
        self.lift();
        // Marks that start at the margin follow one another by the shortest operator.
        let start = if is_near(0) { 0 } else { x / FINE };
        Mark::Text { x: start as i32, baseline: self.baseline, ink, shown: &[] }.write(self.out);
        (self.open, self.x) = (Some((ink, self.out.len())), start * FINE);
    }

    #[inline]
    fn step_to(&mut self, x: Length, size: i32) {
        // The paper is small enough for 32 bits, which divide faster.
        let step = (self.x - x) as i32 / size;
        if step != 0 {
            push_number(step, self.out);
            self.x -= Length::from(step * size);
        }
    }

    fn push_escaped(&mut self, byte: u8) {
        match byte {
            b'(' | b')' | b'\\' => self.out.extend_from_slice(&[b'\\', byte]),
            b'\r' => self.out.extend_from_slice(b"\\r"),
            _ => self.out.push(byte),
        }
    }

    /// Closes the open mark.
    #[inline]
    pub fn lift(&mut self) {
        if let Some((_, start)) = self.open.take() {
            let length = (self.out.len() - start) as i32;
            self.out[start - 4..start].copy_from_slice(&length.to_le_bytes());
        }
    }
}

#[inline]
pub(super) fn push_number(number: i32, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

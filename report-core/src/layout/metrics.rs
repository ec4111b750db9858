//! What layout asks of a format's fonts.

use super::{Decipoints, EmWidth};
use crate::style::{Color, Style, Theme};

pub(crate) trait Metrics {
    /// The quick way, for UTF-8 that may hold anything. `None` if it needs shaping, or has a
    /// control character.
    fn measure_plain(&self, text: &[u8], variant: Variant) -> Option<Measure>;

    /// `text` is one printable line.
    fn measure(&mut self, text: &str, variant: Variant, direction: BaseDirection) -> Measure;

    fn width(&mut self, text: &str, variant: Variant) -> EmWidth {
        self.measure(text, variant, BaseDirection::OfText).width
    }
}

/// Bold or not, and italic or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub bold: bool,
    pub italic: bool,
}

impl Variant {
    pub const REGULAR: Self = Self { bold: false, italic: false };
    pub const BOLD: Self = Self { bold: true, italic: false };
    pub const ALL: [Self; 4] = [
        Self::REGULAR,
        Self::BOLD,
        Self { bold: false, italic: true },
        Self { bold: true, italic: true },
    ];

    /// Its place in [`ALL`](Self::ALL).
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.bold) + 2 * usize::from(self.italic)
    }
}

/// Which way the parts of a text follow one another, where its scripts run both ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum BaseDirection {
    /// That of its first letter.
    #[default]
    OfText,
    /// For a number or a date, whose parts stand as its mask has them.
    LeftToRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextStyle {
    pub variant: Variant,
    pub size: Decipoints,
    pub color: Color,
    pub direction: BaseDirection,
    pub is_underlined: bool,
}

impl TextStyle {
    #[inline(always)]
    pub fn new(style: Style, size: Decipoints) -> Self {
        Self {
            variant: Variant { bold: style.bold, italic: style.italic },
            size,
            color: style.color.unwrap_or(Theme::INK),
            direction: BaseDirection::OfText,
            is_underlined: style.underline,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub width: EmWidth,
    pub shaping: Shaping,
}

/// How much work a text takes to draw. Measuring finds that out, so painting need not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shaping {
    /// Its bytes can be copied.
    Verbatim,
    /// Each character is one glyph of the first font.
    Plain,
    Shaped,
}

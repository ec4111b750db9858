//! The style of a line or a cell.

/// Where a value stands in its column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// The default for text and dates.
    Left,
    /// In the middle.
    Center,
    /// The default for numbers.
    Right,
}

/// An sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub(crate) [u8; 3]);

impl Color {
    /// Black.
    pub const BLACK: Self = Self::hex(0x000000);
    /// White.
    pub const WHITE: Self = Self::hex(0xffffff);
    /// A grey that reads well on white.
    pub const GRAY: Self = Self::hex(0x5f6b7a);
    /// A red that reads well on white.
    pub const RED: Self = Self::hex(0xb42318);
    /// A green that reads well on white.
    pub const GREEN: Self = Self::hex(0x067647);
    /// A blue that reads well on white.
    pub const BLUE: Self = Self::hex(0x175cd3);

    /// From red, green and blue.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// From `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue])
    }
}

/// How a line or a cell differs from the theme. Text output shows only the indent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Style {
    pub(crate) bold: bool,
    pub(crate) italic: bool,
    pub(crate) rule_above: bool,
    pub(crate) rule_below: bool,
    /// In characters.
    pub(crate) indent: u8,
    /// In tenths of a point; 0 leaves the size alone.
    pub(crate) size: u16,
    pub(crate) color: Option<Color>,
    pub(crate) fill: Option<Color>,
}

impl Style {
    /// A note beside the title, such as the page number.
    pub(crate) const ASIDE: Self = Self::new().color(Color::GRAY);

    /// A style that changes nothing.
    pub const fn new() -> Self {
        Self {
            bold: false,
            italic: false,
            rule_above: false,
            rule_below: false,
            indent: 0,
            size: 0,
            color: None,
            fill: None,
        }
    }

    /// Bold type.
    pub const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    /// Italic type.
    pub const fn italic(self) -> Self {
        Self { italic: true, ..self }
    }

    /// The type size in points, from 1 to 400.
    pub const fn size(self, points: f32) -> Self {
        Self { size: (points.clamp(1.0, 400.0) * 10.0).round() as u16, ..self }
    }

    /// The colour of the type.
    pub const fn color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// The colour behind the type.
    pub const fn fill(self, color: Color) -> Self {
        Self { fill: Some(color), ..self }
    }

    /// A rule along the top.
    pub const fn rule_above(self) -> Self {
        Self { rule_above: true, ..self }
    }

    /// A rule along the bottom.
    pub const fn rule_below(self) -> Self {
        Self { rule_below: true, ..self }
    }

    /// Moves a cell's text, or the text at a line's left, in by this many characters.
    pub const fn indent(self, characters: u8) -> Self {
        Self { indent: characters, ..self }
    }

    /// This style if `condition` holds, and otherwise one that changes nothing.
    pub const fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::new() }
    }

    /// This style, with `base` for whatever it leaves unset.
    pub(crate) fn over(self, base: Self) -> Self {
        Self {
            bold: self.bold || base.bold,
            italic: self.italic || base.italic,
            rule_above: self.rule_above || base.rule_above,
            rule_below: self.rule_below || base.rule_below,
            indent: if self.indent == 0 { base.indent } else { self.indent },
            size: if self.size == 0 { base.size } else { self.size },
            color: self.color.or(base.color),
            fill: self.fill.or(base.fill),
        }
    }
}

//! The style of a line, a cell or a block.

use super::{Theme, size::Distance};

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

/// How a line, a cell or a block differs from the theme. Text output shows only the indent, and a
/// block's border.
///
/// ```
/// # use report_core::prelude::*;
/// const LOSS: Style = Style::new().bold().color(Color::hex(0xc00000));
///
/// report!(
///     struct Results {},
///     main_file = i32,
///     columns = [profit { value: |n| n, style: |n| LOSS.when(*n < 0) }],
/// );
///
/// # #[cfg(feature = "html")] {
/// let mut html = Vec::new();
/// Results.run([5, -2], Output::writer(&mut html, Format::Html), Options::new())?;
/// assert!(String::from_utf8_lossy(&html).contains("#c00000"));
/// # }
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/outputs.md`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Style {
    pub(crate) bold: bool,
    pub(crate) italic: bool,
    pub(crate) underline: bool,
    pub(crate) rule_above: bool,
    pub(crate) rule_below: bool,
    pub(crate) rule_left: bool,
    pub(crate) rule_right: bool,
    /// Of a block's corners, in whole points.
    pub(crate) radius: u8,
    /// In characters.
    pub(crate) indent: u8,
    /// In tenths of a point; 0 leaves the size alone.
    pub(crate) size: u16,
    pub(crate) color: Option<Color>,
    pub(crate) fill: Option<Color>,
    pub(crate) rule_color: Option<Color>,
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
            rule_left: false,
            rule_right: false,
            underline: false,
            radius: 0,
            rule_color: None,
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

    /// Underlined type.
    pub const fn underline(self) -> Self {
        Self { underline: true, ..self }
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

    /// A rule down the left side.
    pub const fn rule_left(self) -> Self {
        Self { rule_left: true, ..self }
    }

    /// A rule down the right side.
    pub const fn rule_right(self) -> Self {
        Self { rule_right: true, ..self }
    }

    /// Rules on all four sides.
    pub const fn border(self) -> Self {
        self.rule_above().rule_below().rule_left().rule_right()
    }

    /// The colour of the rules. Left out, it is the type's, or else grey.
    pub const fn rule_color(self, color: Color) -> Self {
        Self { rule_color: Some(color), ..self }
    }

    /// Rounds a block's corners, with this radius.
    pub const fn rounded(self, radius: Distance) -> Self {
        Self { radius: radius.0.round() as u8, ..self }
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
            rule_left: self.rule_left || base.rule_left,
            rule_right: self.rule_right || base.rule_right,
            underline: self.underline || base.underline,
            radius: if self.radius == 0 { base.radius } else { self.radius },
            rule_color: self.rule_color.or(base.rule_color),
            indent: if self.indent == 0 { base.indent } else { self.indent },
            size: if self.size == 0 { base.size } else { self.size },
            color: self.color.or(base.color),
            fill: self.fill.or(base.fill),
        }
    }

    /// The part that a block hands down to what it holds.
    pub(crate) fn of_type(self) -> Self {
        let Self { bold, italic, underline, size, color, .. } = self;
        Self { bold, italic, underline, size, color, ..Self::new() }
    }

    #[inline(always)]
    pub(crate) fn has_rules(self) -> bool {
        self.rule_above | self.rule_below | self.rule_left | self.rule_right
    }

    pub(crate) fn color_of_rules(self) -> Color {
        self.rule_color.or(self.color).unwrap_or(Theme::RULE)
    }
}

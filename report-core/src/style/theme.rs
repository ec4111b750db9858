//! The look of each kind of line.

use super::{Color, Font, Style, size::Width};
use std::collections::BTreeMap;

/// A kind of line, as the theme sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ThemeRole {
    #[default]
    Plain,
    Title,
    /// What stands at the right of the title, and the words for no data.
    Aside,
    Captions,
    ChildCaptions,
    Heading(u16),
    Detail,
    SubTotal(u16),
    /// A page's total, an amount carried forward, or a child report's total.
    OtherTotal,
    Total,
}

impl ThemeRole {
    /// Whether such a line belongs to the report's table, and has its width.
    #[inline(always)]
    pub fn is_of_table(self) -> bool {
        !matches!(self, Self::Plain | Self::Title | Self::Aside)
    }

    /// A break level, as a role holds it.
    #[inline]
    pub fn level(level: usize) -> u16 {
        u16::try_from(level).unwrap_or(u16::MAX)
    }
}

/// The fonts, and the styles of captions, break levels, stripes and totals.
///
/// A style given here takes the place of the built-in one. Handlers' styles go over it.
///
/// ```
/// # use report_core::{Theme, prelude::*};
/// # report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
/// let theme = Theme::new().accent(Color::hex(0x0b6b53)).heading(2, Style::new().italic());
///
/// # #[cfg(feature = "html")] {
/// let mut html = Vec::new();
/// Numbers.run([1], Output::writer(&mut html, Format::Html), Options::new().theme(theme))?;
/// assert!(String::from_utf8_lossy(&html).contains("#0b6b53"));
/// # }
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/outputs.md`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Theme {
    pub(crate) font: Option<Font>,
    pub(crate) fallbacks: Vec<Font>,
    pub(crate) system_fonts: bool,
    /// In tenths of a point.
    pub(crate) size: u16,
    pub(crate) accent: Color,
    pub(crate) stripe: Option<Color>,
    pub(crate) grid_lines: Option<Color>,
    pub(crate) table_width: Width,
    styles: BTreeMap<ThemeRole, Style>,
}

impl Theme {
    /// Text that has no colour of its own.
    pub(crate) const INK: Color = Color::hex(0x1c2530);
    /// Rules on lines that have no colour of their own.
    pub(crate) const RULE: Color = Color::hex(0xaab4c0);

    /// The built-in theme: dark blue, with 9-point type and faint stripes.
    pub fn new() -> Self {
        Self {
            font: None,
            fallbacks: Vec::new(),
            system_fonts: true,
            size: 90,
            accent: Color::hex(0x1f4b7a),
            stripe: Some(Color::hex(0xf5f7fa)),
            grid_lines: None,
            table_width: Width::Fill,
            styles: BTreeMap::new(),
        }
    }

    /// The colour of the title, the caption bar, and the outermost headers and totals.
    pub fn accent(self, color: Color) -> Self {
        Self { accent: color, ..self }
    }

    /// The size of ordinary type in points, from 4 to 72. Built-in styles grow with it.
    pub fn size(self, points: f32) -> Self {
        Self { size: ((points * 10.0).round() as u16).clamp(40, 720), ..self }
    }

    /// The typeface.
    pub fn font(self, font: Font) -> Self {
        Self { font: Some(font), ..self }
    }

    /// Adds a typeface for the characters that those before it lack.
    pub fn fallback_font(mut self, font: Font) -> Self {
        self.fallbacks.push(font);
        self
    }

    /// Whether PDF looks among the installed fonts for a character that no other font has, as it
    /// does by default. Without them, the file does not depend on the machine.
    pub fn system_fonts(self, allowed: bool) -> Self {
        Self { system_fonts: allowed, ..self }
    }

    /// The colour behind every second row, or `None` for no stripes.
    pub fn stripes(self, color: impl Into<Option<Color>>) -> Self {
        Self { stripe: color.into(), ..self }
    }

    /// The colour of lines around every cell of the table, or `None` for none, as by default.
    pub fn grid_lines(self, color: impl Into<Option<Color>>) -> Self {
        Self { grid_lines: color.into(), ..self }
    }

    /// How wide the table is. The default is [`Fill`](Width::Fill), which spreads its columns over
    /// the line; with [`Fit`](Width::Fit) it is no wider than they need.
    pub fn table_width(self, width: impl Into<Width>) -> Self {
        Self { table_width: width.into(), ..self }
    }

    /// The style of the report's title.
    pub fn title(self, style: Style) -> Self {
        self.with(ThemeRole::Title, style)
    }

    /// The style of the columns' captions.
    pub fn captions(self, style: Style) -> Self {
        self.with(ThemeRole::Captions, style)
    }

    /// The style of the headers of a break level, from 1.
    pub fn heading(self, level: usize, style: Style) -> Self {
        self.with(ThemeRole::Heading(ThemeRole::level(level)), style)
    }

    /// The style of the rows.
    pub fn detail(self, style: Style) -> Self {
        self.with(ThemeRole::Detail, style)
    }

    /// The style of the subtotals of a break level, from 1.
    pub fn subtotal(self, level: usize, style: Style) -> Self {
        self.with(ThemeRole::SubTotal(ThemeRole::level(level)), style)
    }

    /// The style of the grand total.
    pub fn total(self, style: Style) -> Self {
        self.with(ThemeRole::Total, style)
    }

    fn with(mut self, role: ThemeRole, style: Style) -> Self {
        self.styles.insert(role, style);
        self
    }

    #[inline]
    pub(crate) fn style(&self, role: ThemeRole) -> Style {
        if let Some(own) = self.styles.get(&role) {
            return *own;
        }
        let (plain, bold) = (Style::new(), Style::new().bold());
        let strong = bold.color(self.accent);
        let sized = |style, percent: u32| Style {
            size: (u32::from(self.size) * percent / 100) as u16,
            ..style
        };
        match role {
            ThemeRole::Plain | ThemeRole::Detail => plain,
            ThemeRole::Title => sized(strong, 180),
            ThemeRole::Aside => Style::ASIDE,
            ThemeRole::Captions => bold.fill(self.accent).color(self.accent.contrast()),
            ThemeRole::ChildCaptions => bold.color(Color::GRAY).rule_below(),
            ThemeRole::Heading(1) => sized(strong.fill(self.accent.tint(11)), 112),
            ThemeRole::Heading(2) => bold,
            ThemeRole::Heading(_) => bold.color(Color::GRAY),
            ThemeRole::SubTotal(1) => strong.rule_above(),
            ThemeRole::SubTotal(2) | ThemeRole::OtherTotal => bold.rule_above(),
            ThemeRole::SubTotal(_) => plain.rule_above(),
            ThemeRole::Total => strong.fill(self.accent.tint(11)).rule_above().rule_below(),
        }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::new()
    }
}

impl Color {
    /// This many percent of the colour, on white.
    pub(crate) fn tint(self, percent: u16) -> Self {
        Self(self.0.map(|channel| 255 - (u16::from(255 - channel) * percent / 100) as u8))
    }

    pub(crate) fn is_light(self) -> bool {
        let [red, green, blue] = self.0.map(u32::from);
        299 * red + 587 * green + 114 * blue > 150_000
    }

    /// A colour for type on this one.
    fn contrast(self) -> Self {
        if self.is_light() { Theme::INK } else { Self::WHITE }
    }

    pub(crate) fn to_hex(self) -> u32 {
        let [red, green, blue] = self.0;
        u32::from_be_bytes([0, red, green, blue])
    }
}

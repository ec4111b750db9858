//! Escaping, and styles as CSS.

use crate::{
    style::{Color, Encoding, Image, Style, Theme},
    text,
    text::printable,
    value::{Locale, Mask, Value},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use std::{fmt, io::Write};

/// HTML in the making. Users' text gets in through [`text`](Self::text) alone.
#[derive(Default)]
pub(super) struct Markup(pub Vec<u8>);

/// What a style is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CssScope {
    /// A row, whose cells draw its fill and rules.
    Line,
    Cell,
}

impl Markup {
    #[inline(always)]
    pub fn raw(&mut self, html: &'static str) {
        self.0.extend_from_slice(html.as_bytes());
    }

    #[inline(always)]
    pub fn raw_if(&mut self, is_wanted: bool, html: &'static str) {
        if is_wanted {
            self.raw(html);
        }
    }

    #[inline]
    pub fn number(&mut self, number: usize) {
        self.0.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }

    /// For markup around numbers and other values that need no escaping.
    pub fn format(&mut self, html: fmt::Arguments<'_>) {
        // Writing to a vector cannot fail.
        let _ = self.0.write_fmt(html);
    }

    /// Safe between tags and in a quoted attribute.
    pub fn text(&mut self, text: &str) {
        for byte in printable(text).bytes() {
            match byte {
                b'&' => self.raw("&amp;"),
                b'<' => self.raw("&lt;"),
                b'>' => self.raw("&gt;"),
                b'"' => self.raw("&quot;"),
                _ => self.0.push(byte),
            }
        }
    }

    /// A value as it prints, between tags.
    #[inline(always)]
    pub fn value(&mut self, value: &Value<'_>, mask: Option<&Mask>, locale: &Locale) {
        if let Value::Text(text) = value
            && !needs_escaping(text.as_bytes())
        {
            return self.0.extend_from_slice(text.as_bytes());
        }
        let start = self.0.len();
        value.format_into(mask, locale, &mut self.0);
        let is_digits_and_marks = match value {
            Value::Number(_) => {
                let is_usual = |mark| matches!(mark, '.' | ',');
                mask.is_none_or(|mask| mask.bare_digits().is_some())
                    && is_usual(locale.decimal_mark)
                    && is_usual(locale.group_mark)
            }
            Value::Date(_) => mask.is_none(),
            _ => false,
        };
        if !is_digits_and_marks {
            self.escape_from(start);
        }
    }

    #[inline(never)]
    fn escape_from(&mut self, start: usize) {
        if needs_escaping(&self.0[start..]) {
            let raw = self.0.split_off(start);
            self.prose(&String::from_utf8_lossy(&raw));
        }
    }

    /// Text between tags. Beside a script that runs from the right, each figure is kept in order.
    pub fn prose(&mut self, prose: &str) {
        let mut written = 0;
        for figure in
            text::has_right_to_left(prose).then(|| text::figures(prose)).into_iter().flatten()
        {
            self.text(&prose[written..figure.start]);
            self.raw("<bdi dir=\"ltr\">");
            written = figure.end;
            self.text(&prose[figure]);
            self.raw("</bdi>");
        }
        self.text(&prose[written..]);
    }

    /// Declarations for all but the indent.
    pub fn css(&mut self, style: Style, target: CssScope, theme: &Theme) {
        let fill = if target == CssScope::Line { "--fill" } else { "background" };
        if style.bold {
            self.raw("font-weight:600;");
        }
        if style.italic {
            self.raw("font-style:italic;");
        }
        if style.underline {
            self.raw("text-decoration:underline;");
        }
        if style.size != 0 {
            let ratio = f32::from(style.size) / f32::from(theme.size);
            self.format(format_args!("font-size:{ratio:.2}rem;"));
        }
        if let Some(color) = style.color {
            self.format(format_args!("color:{};", Hex(color)));
        }
        if let Some(color) = style.fill {
            self.format(format_args!("{fill}:{};", Hex(color)));
        }
        self.rules(style, target);
    }

    pub fn rules(&mut self, style: Style, target: CssScope) {
        let sides = match target {
            CssScope::Line => ["--above", "--below", "--left", "--right"],
            CssScope::Cell => ["border-top", "border-bottom", "border-left", "border-right"],
        };
        let drawn = [style.rule_above, style.rule_below, style.rule_left, style.rule_right];
        for (side, _) in sides.into_iter().zip(drawn).filter(|side| side.1) {
            self.format(format_args!("{side}:1px solid {};", Hex(style.color_of_rules())));
        }
    }

    /// An image's bytes as an address. In an `img` or a background, an SVG can run no script.
    pub fn data_address(&mut self, image: &Image) {
        let kind = match image.encoding() {
            Encoding::Jpeg => "jpeg",
            Encoding::Svg => "svg+xml",
            Encoding::Png | Encoding::Modules(_) => "png",
        };
        self.format(format_args!("data:image/{kind};base64,{}", STANDARD.encode(image.bytes())));
    }
}

#[inline(always)]
fn needs_escaping(text: &[u8]) -> bool {
    text::finds(text, |word| word.not_plain() | word.among(b"&<>\""))
}

pub(super) struct Hex(pub Color);

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0.to_hex())
    }
}

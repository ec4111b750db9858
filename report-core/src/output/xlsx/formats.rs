//! Cell formats, each made once.

use crate::style::{Align, Font, Style, Theme};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, FormatUnderline};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CellFormat {
    pub style: Style,
    pub align: Align,
    pub wraps: bool,
}

pub(super) struct Formats {
    font: String,
    theme_size: u16,
    /// By look, and then by number format.
    known: HashMap<CellFormat, HashMap<String, Format>>,
    count: usize,
    pub has_dropped_styles: bool,
}

/// Half of what a workbook holds, which leaves room for the plain formats after it.
const MOST: usize = 32_000;

impl Formats {
    pub fn new(theme: &Theme) -> Self {
        let font = theme.font.as_ref().and_then(Font::family).unwrap_or("Calibri").into();
        Self {
            font,
            theme_size: theme.size,
            known: HashMap::new(),
            count: 0,
            has_dropped_styles: false,
        }
    }

    /// Spreadsheets are read on a screen, so the theme's 9 points become their usual 11.
    pub fn points(&self, style: Style) -> f64 {
        let size = if style.size == 0 { self.theme_size } else { style.size };
        ((f64::from(size) * 11.0 / 45.0).round() / 2.0).clamp(1.0, 409.0)
    }

    pub fn get(&mut self, mut look: CellFormat, number_format: &str) -> &Format {
        let is_known =
            |look| self.known.get(&look).is_some_and(|all| all.contains_key(number_format));
        if !is_known(look) {
            if self.count >= MOST {
                self.has_dropped_styles = true;
                look.style = Style { bold: look.style.bold, ..Style::new() };
            }
            let format = self.make(look, number_format);
            self.known.entry(look).or_default().insert(number_format.into(), format);
            self.count += 1;
        }
        &self.known[&look][number_format]
    }

    fn make(&self, CellFormat { style, align, wraps }: CellFormat, number_format: &str) -> Format {
        let mut format = Format::new()
            .set_font_name(&self.font)
            .set_font_size(self.points(style))
            .set_font_color(style.color.unwrap_or(Theme::INK).to_hex())
            .set_align(FormatAlign::VerticalCenter)
            .set_align(match align {
                Align::Left => FormatAlign::Left,
                Align::Center => FormatAlign::Center,
                Align::Right => FormatAlign::Right,
            });
        if !number_format.is_empty() {
            format = format.set_num_format(number_format);
        }
        // A step of indent is about two characters.
        if style.indent > 0 && align == Align::Left {
            format = format.set_indent(style.indent.div_ceil(2));
        }
        if wraps {
            format = format.set_text_wrap();
        }
        if style.bold {
            format = format.set_bold();
        }
        if style.italic {
            format = format.set_italic();
        }
        if let Some(fill) = style.fill {
            format = format.set_background_color(fill.to_hex());
        }
        if style.underline {
            format = format.set_underline(FormatUnderline::Single);
        }
        let rule = style.color_of_rules().to_hex();
        if style.rule_left {
            format = format.set_border_left(FormatBorder::Thin).set_border_left_color(rule);
        }
        if style.rule_right {
            format = format.set_border_right(FormatBorder::Thin).set_border_right_color(rule);
        }
        if style.rule_above {
            format = format.set_border_top(FormatBorder::Thin).set_border_top_color(rule);
        }
        if style.rule_below {
            format = format.set_border_bottom(FormatBorder::Thin).set_border_bottom_color(rule);
        }
        format
    }
}

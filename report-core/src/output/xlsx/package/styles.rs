//! Cell formats, each listed once.

use super::xml::{DECLARATION, Escaped, Hex, SCHEMAS, put};
use crate::style::{Align, Font, Style, Theme};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::output::xlsx) struct CellFormat {
    pub style: Style,
    pub align: Align,
    pub wraps: bool,
}

/// A format's place in the workbook's list.
#[derive(Clone, Copy)]
pub(in crate::output::xlsx) struct FormatId(pub(super) usize);

pub(in crate::output::xlsx) struct Formats {
    font: String,
    theme_size: u16,
    /// By look, and then by number format.
    known: HashMap<CellFormat, HashMap<String, FormatId>>,
    /// For each column, the last few that it has had. Comparing is quicker than hashing.
    recent: Vec<Vec<(CellFormat, String, FormatId)>>,
    number_formats: List,
    fonts: List,
    fills: List,
    borders: List,
    formats: List,
    pub has_dropped_styles: bool,
}

/// Half of what a workbook holds, which leaves room for the plain formats after it.
const MOST: usize = 32_000;
const MOST_RECENT: usize = 8;
/// The numbers below this are those of the built-in number formats.
const FIRST_OWN_NUMBER_FORMAT: usize = 164;
/// The number format of text.
pub(in crate::output::xlsx) const TEXT: &str = "@";

/// Different texts, numbered as they come.
#[derive(Default)]
struct List(HashMap<String, usize>);

impl List {
    fn of(first: &[&str]) -> Self {
        Self(first.iter().map(|text| text.to_string()).zip(0..).collect())
    }

    fn number(&mut self, text: String) -> usize {
        let next = self.0.len();
        *self.0.entry(text).or_insert(next)
    }

    fn in_order(&self) -> Vec<&str> {
        let mut texts = vec![""; self.0.len()];
        self.0.iter().for_each(|(text, number)| texts[*number] = text);
        texts
    }

    fn element(&self, name: &str) -> String {
        format!(r#"<{name} count="{}">{}</{name}>"#, self.0.len(), self.in_order().concat())
    }
}

impl Formats {
    pub fn new(theme: &Theme) -> Self {
        Self {
            font: theme
                .font
                .as_ref()
                .and_then(Font::family)
                .unwrap_or("Calibri")
                .chars()
                .take(31)
                .collect(),
            theme_size: theme.size,
            known: HashMap::new(),
            recent: Vec::new(),
            number_formats: List::default(),
            // Spreadsheets take the first of each list as the default, and expect these two fills.
            fonts: List::of(&[r#"<font><sz val="11"/><name val="Calibri"/></font>"#]),
            fills: List::of(&[
                r#"<fill><patternFill patternType="none"/></fill>"#,
                r#"<fill><patternFill patternType="gray125"/></fill>"#,
            ]),
            borders: List::of(&["<border><left/><right/><top/><bottom/></border>"]),
            formats: List::of(&[
                r#"<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>"#,
            ]),
            has_dropped_styles: false,
        }
    }

    /// Spreadsheets are read on a screen, so the theme's 9 points become their usual 11.
    #[inline]
    pub fn points(&self, style: Style) -> f64 {
        let size = if style.size == 0 { self.theme_size } else { style.size };
        f64::from(((u32::from(size) * 22 + 45) / 90).clamp(2, 818)) / 2.0
    }

    #[inline]
    pub fn get(&mut self, column: u16, look: CellFormat, number_format: &str) -> FormatId {
        for (known, known_format, id) in
            self.recent.get(usize::from(column)).map_or(&[][..], Vec::as_slice)
        {
            if known.style.fill == look.style.fill
                && *known == look
                && known_format == number_format
            {
                return *id;
            }
        }
        self.look_up(column.into(), look, number_format)
    }

    fn look_up(&mut self, column: usize, look: CellFormat, number_format: &str) -> FormatId {
        let known = self.known.get(&look).and_then(|all| all.get(number_format)).copied();
        let id = known.unwrap_or_else(|| self.add(look, number_format));
        self.recent.resize_with(self.recent.len().max(column + 1), Vec::new);
        self.recent[column].truncate(MOST_RECENT - 1);
        self.recent[column].insert(0, (look, number_format.into(), id));
        id
    }

    fn add(&mut self, mut look: CellFormat, number_format: &str) -> FormatId {
        if self.formats.0.len() > MOST {
            self.has_dropped_styles = true;
            look.style = Style { bold: look.style.bold, ..Style::new() };
        }
        let CellFormat { style, align, wraps } = look;
        let number = match number_format {
            "" => 0,
            TEXT => 49,
            own => FIRST_OWN_NUMBER_FORMAT + self.number_formats.number(own.into()),
        };
        let font =
            format!(r#"<font>{}<name val="{}"/></font>"#, self.type_of(style), Escaped(&self.font));
        let font = self.fonts.number(font);
        let fill = style.fill.map_or(0, |fill| {
            let fill = Hex(fill);
            self.fills.number(format!(r#"<fill><patternFill patternType="solid"><fgColor rgb="FF{fill}"/></patternFill></fill>"#))
        });
        let border = self.borders.number(border(style));
        let mut format = format!(
            r#"<xf numFmtId="{number}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" "#
        );
        format += r#"applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">"#;
        format += match align {
            Align::Left => r#"<alignment horizontal="left" vertical="center""#,
            Align::Center => r#"<alignment horizontal="center" vertical="center""#,
            Align::Right => r#"<alignment horizontal="right" vertical="center""#,
        };
        format += if wraps { r#" wrapText="1""# } else { "" };
        // A step of indent is about two characters.
        if style.indent > 0 && align == Align::Left {
            format += &format!(r#" indent="{}""#, style.indent.div_ceil(2));
        }
        let id = FormatId(self.formats.number(format + "/></xf>"));
        self.known.entry(look).or_default().insert(number_format.into(), id);
        id
    }

    /// All of a font but its name.
    fn type_of(&self, style: Style) -> String {
        let flags = [(style.bold, "<b/>"), (style.italic, "<i/>"), (style.underline, "<u/>")];
        let flags: String = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        let (points, color) = (self.points(style), Hex(style.color.unwrap_or(Theme::INK)));
        format!(r#"{flags}<sz val="{points}"/><color rgb="FF{color}"/>"#)
    }

    /// The font of a part of a cell's text.
    pub(super) fn of_run(&self, style: Style) -> String {
        format!(r#"<rPr>{}<rFont val="{}"/></rPr>"#, self.type_of(style), Escaped(&self.font))
    }

    pub(super) fn xml(&self) -> Vec<u8> {
        let mut xml = Vec::new();
        put!(xml, r#"{DECLARATION}<styleSheet xmlns="{SCHEMAS}/spreadsheetml/2006/main">"#);
        put!(xml, r#"<numFmts count="{}">"#, self.number_formats.0.len() + 1);
        let own = self.number_formats.in_order().into_iter().zip(FIRST_OWN_NUMBER_FORMAT..);
        for (code, id) in [(TEXT, 49)].into_iter().chain(own) {
            put!(xml, r#"<numFmt numFmtId="{id}" formatCode="{}"/>"#, Escaped(code));
        }
        put!(xml, "</numFmts>{}", self.fonts.element("fonts"));
        put!(xml, "{}{}", self.fills.element("fills"), self.borders.element("borders"));
        put!(
            xml,
            r#"<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>"#
        );
        put!(xml, "{}", self.formats.element("cellXfs"));
        put!(
            xml,
            r#"<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"#
        );
        xml
    }
}

fn border(style: Style) -> String {
    let color = Hex(style.color_of_rules());
    let sides = [
        ("left", style.rule_left),
        ("right", style.rule_right),
        ("top", style.rule_above),
        ("bottom", style.rule_below),
    ];
    let sides = sides.map(|(side, is_ruled)| match is_ruled {
        true => format!(r#"<{side} style="thin"><color rgb="FF{color}"/></{side}>"#),
        false => format!("<{side}/>"),
    });
    format!("<border>{}</border>", sides.concat())
}

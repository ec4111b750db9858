//! The workbook as one run of rows, which goes on in a new sheet when one is full.

use super::{
    columns::Columns,
    package::{ColumnName, Formats, Package, Printing, Sheet, sheet_prefix},
    sums::RowAddress,
};
use crate::{
    error::Result,
    output::WriterConfig,
    text::printable,
    value::{Locale, Words},
};
use itertools::Itertools;
use std::{io::Write, mem};

const ROWS_IN_SHEET: u32 = 1 << 20;
/// A function takes 255 arguments, and a formula 8,192 characters.
const MAX_SHEETS_IN_FORMULA: usize = 100;

pub(super) struct SheetChain {
    pub package: Package,
    name: String,
    full: Vec<Sheet>,
    /// The one in hand.
    pub sheet: Sheet,
}

impl SheetChain {
    pub fn new(title: &str) -> Self {
        let name = sheet_name(title);
        Self { package: Package::new(), sheet: Sheet::new(name.clone()), name, full: Vec::new() }
    }

    /// The row in hand.
    #[inline]
    pub fn at(&self) -> RowAddress {
        RowAddress { sheet: self.full.len(), row: self.sheet.rows.number }
    }

    #[inline]
    pub fn end_row(&mut self) -> Result<()> {
        self.package.end_row(&mut self.sheet)
    }

    pub fn name_of_chart_data(&self) -> String {
        if self.name.eq_ignore_ascii_case("Chart data") { "Chart data 2" } else { "Chart data" }
            .into()
    }

    pub fn is_full(&self) -> bool {
        self.sheet.rows.number >= ROWS_IN_SHEET
    }

    /// Starts a new sheet if this one is full, and says whether it did.
    #[inline]
    pub fn turn_if_full(&mut self) -> Result<bool> {
        if !self.is_full() {
            return Ok(false);
        }
        self.package.set_aside(&mut self.sheet)?;
        let name = format!(
            "{} ({})",
            self.name[..fitting(&self.name, 24)].trim_end(),
            self.full.len() + 2
        );
        self.full.push(mem::replace(&mut self.sheet, Sheet::new(name)));
        Ok(true)
    }

    /// The formula for a column's rows from `start` up to this one, if there are any.
    pub fn subtotal(&self, column: u16, start: RowAddress) -> Option<String> {
        if self.full.len() - start.sheet >= MAX_SHEETS_IN_FORMULA {
            return None;
        }
        let (mut formula, mut first) = (Vec::with_capacity(40), start.row + 1);
        formula.extend_from_slice(b"SUBTOTAL(9");
        for (sheet, prefix) in self.full[start.sheet..]
            .iter()
            .map(|full| (full, sheet_prefix(&full.name)))
            .chain([(&self.sheet, String::new())])
        {
            if first <= sheet.rows.number {
                for (before, row) in [([",", &prefix], first), ([":", ""], sheet.rows.number)] {
                    before.iter().for_each(|text| formula.extend_from_slice(text.as_bytes()));
                    ColumnName(column).push(&mut formula);
                    formula.extend_from_slice(itoa::Buffer::new().format(row).as_bytes());
                }
            }
            first = 1;
        }
        formula.push(b')');
        String::from_utf8(formula).ok().filter(|formula| formula != "SUBTOTAL(9)")
    }

    pub fn save(
        &mut self,
        config: &WriterConfig,
        locale: &Locale,
        columns: &Columns,
        formats: &Formats,
        chart_data: Option<Sheet>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let (scale, paper) = (f64::from(config.theme.size) / 90.0, &config.page.paper);
        let characters = columns.width(&(0..columns.count()));
        let printing = Printing {
            paper_code: paper.spreadsheet_code(),
            orientation: paper.orientation_for(characters as f32 * 5.0 * scale as f32),
            margins: paper.margins.map(|points| f64::from(points) / 72.0),
            footer: footer(&config.title, &locale.words),
        };
        let mut sheets = mem::take(&mut self.full);
        sheets.push(mem::take(&mut self.sheet));
        for sheet in &mut sheets {
            sheet.widths = columns.widths.iter().map(|width| *width as f64 * scale).collect();
            sheet.printing = Some(printing.clone());
        }
        sheets.extend(chart_data);
        self.package.write(&config.title, sheets, formats, out)
    }
}

/// At most 31 UTF-16 units, and none that a name cannot have.
fn sheet_name(title: &str) -> String {
    let spaced = printable(title).replace(['[', ']', ':', '*', '?', '/', '\\'], " ");
    let mut name = spaced.split_whitespace().join(" ");
    name.truncate(fitting(&name, 31));
    match name.trim_matches(['\'', ' ']) {
        "" => "Report".into(),
        // Excel keeps this name for itself.
        name if name.eq_ignore_ascii_case("history") => format!("{name}_"),
        name => name.into(),
    }
}

/// `&` starts a code, and a footer holds 255 characters.
fn footer(title: &str, words: &Words) -> String {
    let plain = |text: &str, units| {
        let mut text = printable(text).replace('\n', " ").replace('&', "&&").replace("&[", "& [");
        text.truncate(fitting(&text, units));
        let ampersands = text.len() - text.trim_end_matches('&').len();
        text.truncate(text.len() - ampersands % 2);
        text
    };
    let page = Words::fill(&plain(&words.page_of, 60), &["&P", "&N"]);
    format!("&L{}&R{page}", plain(title, 150))
}

/// The bytes of as much of `text` as fits in this many UTF-16 units.
pub(super) fn fitting(text: &str, mut units: usize) -> usize {
    for (at, c) in text.char_indices() {
        let Some(left) = units.checked_sub(c.len_utf16()) else { return at };
        units = left;
    }
    text.len()
}

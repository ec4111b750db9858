//! The workbook as one run of rows, which goes on in a new sheet when one is full.

use super::{columns::Columns, sums::RowAddress};
use crate::{
    error::{Error, ErrorKind, Result},
    output::{WriterConfig, write_failure},
    style::Orientation,
    text::printable,
    value::{Locale, Words},
};
use itertools::Itertools;
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError, utility::column_number_to_name,
};
use std::io::{self, Seek, Write};

const ROWS_IN_SHEET: u32 = 1 << 20;
/// Outlines, heights and merged cells stay in memory, so only this many rows have them.
const MAX_FORMATTED_ROWS: u32 = 50_000;
const MAX_PAGE_BREAKS: usize = 1023;

pub(super) struct SheetChain {
    workbook: Workbook,
    name: String,
    /// The next row to write.
    pub at: RowAddress,
    page_breaks: Vec<u32>,
}

impl SheetChain {
    pub fn new(title: &str) -> Result<Self> {
        let name = sheet_name(title);
        let mut book = Self {
            workbook: Workbook::new(),
            name,
            at: RowAddress::default(),
            page_breaks: Vec::new(),
        };
        book.add_sheet()?;
        Ok(book)
    }

    fn add_sheet(&mut self) -> Result<()> {
        let name = self.name_of(self.at.sheet);
        self.workbook
            .add_worksheet_with_constant_memory()
            .or_failure()?
            .set_name(name)
            .or_failure()?;
        Ok(())
    }

    fn name_of(&self, sheet: usize) -> String {
        match sheet {
            0 => self.name.clone(),
            _ => format!("{} ({})", &self.name[..fitting(&self.name, 24)].trim_end(), sheet + 1),
        }
    }

    pub fn name_of_chart_data(&self) -> String {
        if self.name.eq_ignore_ascii_case("Chart data") { "Chart data 2" } else { "Chart data" }
            .into()
    }

    pub fn first_sheet(&mut self) -> Result<&mut Worksheet> {
        self.workbook.worksheet_from_index(0).or_failure()
    }

    pub fn sheet(&mut self) -> Result<&mut Worksheet> {
        self.workbook.worksheet_from_index(self.at.sheet).or_failure()
    }

    pub fn allows_row_formatting(&self) -> bool {
        self.at < RowAddress { sheet: 0, row: MAX_FORMATTED_ROWS }
    }

    /// Starts a new sheet if this one is full, and says whether it did.
    pub fn turn_if_full(&mut self) -> Result<bool> {
        if self.at.row < ROWS_IN_SHEET {
            return Ok(false);
        }
        self.set_page_breaks()?;
        self.at = RowAddress { sheet: self.at.sheet + 1, row: 0 };
        self.add_sheet().map(|()| true)
    }

    pub fn break_page(&mut self) {
        let row = self.at.row;
        let is_new = (1..ROWS_IN_SHEET).contains(&row) && self.page_breaks.last() != Some(&row);
        if is_new && self.page_breaks.len() < MAX_PAGE_BREAKS {
            self.page_breaks.push(row);
        }
    }

    fn set_page_breaks(&mut self) -> Result<()> {
        let breaks = std::mem::take(&mut self.page_breaks);
        self.sheet()?.set_page_breaks(&breaks).or_failure()?;
        Ok(())
    }

    /// The formula for a column's rows from `start` up to this one, if there are any.
    pub fn subtotal(&self, column: u16, start: RowAddress) -> Option<String> {
        let letters = column_number_to_name(column);
        let ranges = (start.sheet..=self.at.sheet).filter_map(|sheet| {
            let first = if sheet == start.sheet { start.row + 1 } else { 1 };
            let (name, last) = match sheet == self.at.sheet {
                true => (String::new(), self.at.row),
                false => (format!("'{}'!", self.name_of(sheet).replace('\'', "''")), ROWS_IN_SHEET),
            };
            (first <= last).then(|| format!("{name}{letters}{first}:{letters}{last}"))
        });
        let ranges = ranges.collect_vec();
        // A function takes 255 arguments, and a formula 8,192 characters.
        (1..=100).contains(&ranges.len()).then(|| format!("=SUBTOTAL(9,{})", ranges.join(",")))
    }

    pub fn save(
        &mut self,
        config: &WriterConfig,
        locale: &Locale,
        columns: &Columns,
        chart_data: Option<Worksheet>,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.set_page_breaks()?;
        let scale = f64::from(config.theme.size) / 90.0;
        let characters = columns.width(&(0..columns.count()));
        let orientation = config.page.paper.orientation_for(characters as f32 * 5.0 * scale as f32);
        let [top, right, bottom, left] =
            config.page.paper.margins.map(|points| f64::from(points) / 72.0);
        let footer = footer(&config.title, &locale.words);
        for sheet in self.workbook.worksheets_mut() {
            for (column, width) in (0..).zip(&columns.widths) {
                sheet.set_column_width(column, (*width as f64 * scale).min(255.0)).or_failure()?;
            }
            if let Some(code) = config.page.paper.spreadsheet_code() {
                sheet.set_paper_size(code);
            }
            if orientation == Orientation::Landscape {
                sheet.set_landscape();
            }
            sheet.set_margins(left, right, top, bottom + 0.25, top / 2.0, bottom * 0.75);
            sheet.set_footer(&footer).set_print_fit_to_pages(1, 0).set_screen_gridlines(false);
        }
        if let Some(mut sheet) = chart_data {
            sheet.set_name(self.name_of_chart_data()).or_failure()?;
            self.workbook.push_worksheet(sheet);
        }
        // With a fixed date, the same rows give the same bytes.
        let properties = DocProperties::new()
            .set_title(printable(&config.title).chars().take(255).collect::<String>())
            .set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1).or_failure()?);
        self.workbook.set_properties(&properties);
        // The library wants a writer that can go to another thread, which `out` cannot.
        let spooling = |error| Error::io("write a temporary file for the workbook", error);
        let mut file = tempfile::tempfile().map_err(spooling)?;
        self.workbook.save_to_writer(&mut file).or_failure()?;
        file.rewind().map_err(spooling)?;
        io::copy(&mut file, out).map(drop).map_err(write_failure)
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

/// Kept apart from `From`, which would put the library's type in the public API.
pub(super) trait OrFailure<T> {
    fn or_failure(self) -> Result<T>;
}

impl<T> OrFailure<T> for Result<T, XlsxError> {
    fn or_failure(self) -> Result<T> {
        self.map_err(|error| match error {
            XlsxError::IoError(error) => Error::io("write the workbook", error),
            error => Error::new(ErrorKind::Output, format!("cannot write the workbook: {error}")),
        })
    }
}

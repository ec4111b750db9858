//! The options that settle what a file's content leaves open.

use super::text::TextEncoding;
use crate::DataFile;
use std::path::PathBuf;

/// The format of a file, for [`DataFile::input_format`].
///
/// Needs the feature `csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    /// Text with a comma, semicolon, tab or bar between the fields.
    Csv,
    /// An xlsx, xlsb, xls or ods workbook. Needs the `spreadsheet` feature.
    Spreadsheet,
    /// A JSON array of objects, or JSON Lines. Needs the `json` feature.
    Json,
    /// Text in columns of fixed widths. Needs the `fixed-width` feature.
    FixedWidth,
    /// A dBase or FoxPro table. Needs the `dbase` feature.
    Dbase,
    /// A Parquet file, or a folder of them. Needs the `parquet` feature.
    Parquet,
}

/// The mark before a number's fraction, for [`DataFile::decimal_mark`].
///
/// Needs the feature `csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.50`
    Point,
    /// `1.234,50`
    Comma,
}

/// The order of a date's numbers, for [`DataFile::date_order`].
///
/// A date that starts with a year of four digits is year, month, day in any order.
///
/// Needs the feature `csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// `31/01/2024`
    DayFirst,
    /// `01/31/2024`
    MonthFirst,
    /// `24/01/31`
    YearFirst,
}

/// Where the columns get their names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Header {
    #[default]
    InFile,
    /// The columns are the record's fields, in order.
    Absent,
    Given(Vec<String>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum BadRows {
    #[default]
    Refuse,
    Skip,
    SkipInto(PathBuf),
}

/// How to read a file, where its content does not settle that.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FileOptions {
    pub(super) format: Option<FileFormat>,
    pub(super) encoding: Option<TextEncoding>,
    pub(super) delimiter: Option<char>,
    pub(super) header: Header,
    pub(super) skip_rows: u64,
    pub(super) skip_footer: Option<u64>,
    pub(super) skip_totals: bool,
    pub(super) mixed_currencies: bool,
    pub(super) round_long_numbers: bool,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) two_digit_years_from: Option<i16>,
    pub(super) verbatim_text: bool,
    pub(super) sheet: Option<String>,
    pub(super) widths: Option<Vec<usize>>,
    pub(super) bad_rows: BadRows,
}

impl FileOptions {
    /// The options that also hold for the other files of the same folder, such as a parent table.
    pub(crate) fn for_neighbours(&self) -> Self {
        Self {
            encoding: self.encoding,
            // A footer is one file's, but 0 says that every row is data.
            skip_footer: self.skip_footer.filter(|count| *count == 0),
            skip_totals: self.skip_totals,
            mixed_currencies: self.mixed_currencies,
            round_long_numbers: self.round_long_numbers,
            decimal_mark: self.decimal_mark,
            date_order: self.date_order,
            two_digit_years_from: self.two_digit_years_from,
            verbatim_text: self.verbatim_text,
            ..Self::default()
        }
    }

    /// A child's bad rows are skipped too, unless every skipped row must be in the rejects file,
    /// which is the main file's alone.
    pub(crate) fn for_children(&self) -> Self {
        let bad_rows = if self.bad_rows == BadRows::Skip { BadRows::Skip } else { BadRows::Refuse };
        Self { bad_rows, ..self.for_neighbours() }
    }
}

/// How to read the file. An ordinary file needs none of these, and an ambiguous one gives an error
/// that names the one to set.
impl<R> DataFile<R> {
    /// The file's format, where its name and first bytes do not tell.
    #[must_use]
    pub fn input_format(mut self, format: FileFormat) -> Self {
        self.file_options.format = Some(format);
        self
    }

    /// The encoding of text that has no byte-order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: TextEncoding) -> Self {
        self.file_options.encoding = Some(encoding);
        self
    }

    /// The ASCII character between fields. A comma, semicolon, tab or bar is found without this.
    #[must_use]
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.file_options.delimiter = Some(delimiter);
        self
    }

    /// The file has no header row, and its columns are the record's fields, in order.
    #[must_use]
    pub fn no_header(mut self) -> Self {
        if self.file_options.header == Header::InFile {
            self.file_options.header = Header::Absent;
        }
        self
    }

    /// Names the columns of a file that has no header row.
    ///
    /// To replace a header that the file does have, add [`skip_rows(1)`](Self::skip_rows).
    #[must_use]
    pub fn column_names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.file_options.header = Header::Given(names.into_iter().map(Into::into).collect());
        self
    }

    /// Passes over this many lines, or rows of a sheet, at the top.
    ///
    /// A header within the first 100 rows is found without this.
    #[must_use]
    pub fn skip_rows(mut self, count: u64) -> Self {
        self.file_options.skip_rows = count;
        self
    }

    /// Leaves out this many rows at the end, such as a row of totals. Blank rows do not count.
    ///
    /// A row that looks like totals and is not left out is refused. With 0, every row is data.
    #[must_use]
    pub fn skip_footer(mut self, count: u64) -> Self {
        self.file_options.skip_footer = Some(count);
        self
    }

    /// Leaves out the rows of totals and subtotals, wherever they are.
    ///
    /// Those are the rows that would otherwise be refused as totals, or be read with a warning that
    /// they may be. One that might be a record is still named in a warning.
    #[must_use]
    pub fn skip_totals(mut self) -> Self {
        self.file_options.skip_totals = true;
        self
    }

    /// Reads a column whose amounts have several currency signs, and drops the signs.
    ///
    /// Nothing is converted, so the report must keep the currencies apart by another column.
    #[must_use]
    pub fn mixed_currencies(mut self) -> Self {
        self.file_options.mixed_currencies = true;
        self
    }

    /// Rounds a fraction that is too long for the 28 digits of a `Decimal`, with ties away from
    /// zero. Otherwise a number is exact or refused.
    #[must_use]
    pub fn round_long_numbers(mut self) -> Self {
        self.file_options.round_long_numbers = true;
        self
    }

    /// The decimal mark of every number that is stored as text.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.file_options.decimal_mark = Some(mark);
        self
    }

    /// The order of every date that is stored as text, such as `03/04/2024`.
    #[must_use]
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.file_options.date_order = Some(order);
        self
    }

    /// The first of the hundred years that two digits stand for. Unless set, it is 1969.
    #[must_use]
    pub fn two_digit_years_from(mut self, year: i16) -> Self {
        self.file_options.two_digit_years_from = Some(year);
        self
    }

    /// Keeps text exactly as the file has it.
    ///
    /// Otherwise text that looks the same is made the same, so that it falls in one group: blanks
    /// around it are dropped, a no-break space is a space, accents are composed (NFC), and
    /// the `="00123"` of delimited text is `00123`.
    #[must_use]
    pub fn verbatim_text(mut self) -> Self {
        self.file_options.verbatim_text = true;
        self
    }

    /// The sheet of a workbook, the table of an HTML file, or the array of a JSON wrapper.
    ///
    /// Unless set, it is the one that has the columns. A hidden sheet must be named.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.file_options.sheet = Some(name.into());
        self
    }

    /// Reads fixed-width text whose columns have these widths, in characters.
    ///
    /// Needs the feature `fixed-width`.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&folder)?;
    /// # #[cfg(feature = "fixed-width")] {
    /// # #[derive(Record)]
    /// # struct Sale { city: String, units: u32 }
    /// std::fs::write("sales.txt", "Troy  012\nReno  003\n")?;
    ///
    /// let file = DataFile::<Sale>::new("sales.txt").widths([6, 3]).no_header();
    /// let sales = for_each!(sale in file).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!((sales[0].city.as_str(), sales[0].units), ("Troy", 12));
    /// # }
    /// # Ok::<(), report_core::Error>(())
    /// ```
    #[must_use]
    pub fn widths(mut self, widths: impl IntoIterator<Item = usize>) -> Self {
        self.file_options.widths = Some(widths.into_iter().collect());
        self
    }

    /// Skips each row that cannot be read, and counts it in the run's summary.
    ///
    /// A fault that puts other rows in doubt, such as an unclosed quote, still stops the run.
    #[must_use]
    pub fn skip_bad_rows(mut self) -> Self {
        if self.file_options.bad_rows == BadRows::Refuse {
            self.file_options.bad_rows = BadRows::Skip;
        }
        self
    }

    /// Skips bad rows, and writes each to this CSV file with its place and its fault.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&folder)?;
    /// # #[derive(Record)]
    /// # struct Sale { city: String, units: u32 }
    /// # report!(struct Sales {}, main_file = Sale, columns = [city, units]);
    /// std::fs::write("sales.csv", "city,units\nTroy,2\nReno,many\n")?;
    ///
    /// let file = DataFile::new("sales.csv").rejects("rejects.csv");
    /// let summary = Sales.run(file, Output::null(), Options::new())?;
    /// assert_eq!((summary.rows, summary.rejected), (1, 1));
    /// assert!(std::fs::read_to_string("rejects.csv")?.contains("many"));
    /// # Ok::<(), report_core::Error>(())
    /// ```
    #[must_use]
    pub fn rejects(mut self, path: impl Into<PathBuf>) -> Self {
        self.file_options.bad_rows = BadRows::SkipInto(path.into());
        self
    }
}

//! The formats, and how a file's is told.

#[cfg(feature = "dbase")]
mod dbase;
mod delimited;
#[cfg(feature = "fixed-width")]
mod fixed_width;
#[cfg(feature = "json")]
mod json;
mod markup;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "spreadsheet")]
mod spreadsheet;

use super::{
    FileOptions, Location,
    binding::{BoundRows, header::HeaderMapping},
    bytes::Bytes,
    input_error,
    options::FileFormat,
    raw::{RawCell, RawRows, Unit},
    read_ahead::Batched,
    text::DecodedText,
    watch::Watch,
};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    record::FieldInfo,
    warnings::Warnings,
};
pub(super) use delimited::Delimited;
use markup::{FileStart, Markup};

/// What is to be read, and how.
#[derive(Clone)]
pub(super) struct Job<'a> {
    pub location: &'a Location,
    /// What messages call the input.
    pub name: String,
    pub options: &'a FileOptions,
    pub fields: &'a [FieldInfo],
    pub watch: &'a Watch,
    pub cancel: &'a CancelToken,
    pub warnings: &'a Warnings,
}

impl Job<'_> {
    /// Says that the error is in this input.
    pub fn place(&self, error: Error) -> Error {
        error.at(Unit::Row.position(&self.name, 0))
    }

    /// The count of columns that the fields take up in a file with no header.
    pub fn positional_width(&self) -> usize {
        self.fields.iter().map(|field| field.number + 1).max().unwrap_or(0)
    }

    /// The end of the file's name, in lower case and without `.gz`.
    fn extension(&self) -> String {
        let name = self.name.to_lowercase();
        let ending = name.trim_end_matches(".gz").rsplit_once('.');
        ending.map_or("", |(_, ending)| ending).into()
    }
}

pub(super) enum Opened {
    Delimited(Box<BoundRows<Delimited>>),
    Other(Box<dyn Batched>),
}

pub(super) fn open_table(
    location: &Location,
    options: &FileOptions,
    fields: &[FieldInfo],
    watch: &Watch,
    cancel: &CancelToken,
    warnings: &Warnings,
) -> Result<Opened> {
    let job = Job { location, name: location.name(), options, fields, watch, cancel, warnings };
    match open_format(&job) {
        // A cancel breaks off the wait for the header. That ends the rows, and is no fault.
        Err(_) if cancel.is_cancelled() => {
            let job = Job { options: &FileOptions::default(), ..job };
            let table =
                BoundRows::new(NoRows, HeaderMapping::by_field(fields), &job, "nothing".into())?;
            Ok(Opened::Other(Box::new(table)))
        }
        opened => opened.map_err(|error| watch.cause_of(error)),
    }
}

fn open_format(job: &Job<'_>) -> Result<Opened> {
    if let Location::Path(path) = job.location
        && path.is_dir()
    {
        #[cfg(feature = "parquet")]
        return parquet::open_folder(path, job).map(Opened::Other);
        #[cfg(not(feature = "parquet"))]
        return Err(super::needs_feature(&format!("the folder {}", job.name), "parquet"));
    }
    let bytes = Bytes::open(job.location, job.watch, job.cancel)?;
    let stated = job.options.format.or(job.options.widths.as_ref().map(|_| FileFormat::FixedWidth));
    let format = match stated {
        Some(format) => Some(format),
        None => binary_format(&bytes, job)?,
    };
    if let Some(_start) = table_markup(&bytes, format, job)? {
        let rows = when_built!("spreadsheet", job, spreadsheet::open_markup(bytes, &_start, job));
        return rows.map(Opened::Other);
    }
    if let Some(format) = format {
        check_has_sheets(format, job)?;
    }
    let rows = match format {
        Some(FileFormat::Spreadsheet) => {
            when_built!("spreadsheet", job, spreadsheet::open(bytes, job))
        }
        Some(FileFormat::Dbase) => when_built!("dbase", job, dbase::open(bytes, job)),
        Some(FileFormat::Parquet) => when_built!("parquet", job, parquet::open_file(bytes, job)),
        format => return open_text(bytes, format, job),
    };
    rows.map(Opened::Other)
}

/// The start of a file that is HTML or XML Spreadsheet 2003, unless the options say otherwise.
fn table_markup(
    bytes: &Bytes,
    format: Option<FileFormat>,
    job: &Job<'_>,
) -> Result<Option<FileStart>> {
    let extension = match format {
        None if job.options.delimiter.is_none() => job.extension(),
        Some(FileFormat::Spreadsheet) if job.options.format.is_some() => "xls".into(),
        _ => return Ok(None),
    };
    let start = FileStart::read(bytes, &extension)?;
    match start.as_ref().and_then(FileStart::markup) {
        None => Ok(None),
        Some(Markup::Html | Markup::XmlSpreadsheet) => Ok(start),
        Some(Markup::OtherXml) => {
            let message = "this is XML, but no XML Spreadsheet 2003; export it as xlsx or CSV";
            Err(input_error(&job.name, None, message))
        }
    }
}

fn check_has_sheets(format: FileFormat, job: &Job<'_>) -> Result<()> {
    match (&job.options.sheet, format) {
        (None, _) | (_, FileFormat::Spreadsheet | FileFormat::Json) => Ok(()),
        _ => Err(input_error(&job.name, None, "a sheet was named, but this is no workbook")),
    }
}

fn open_text(bytes: Bytes, format: Option<FileFormat>, job: &Job<'_>) -> Result<Opened> {
    let mut text = DecodedText::new(bytes, job.options.encoding, job.warnings)?;
    text.skip_lines(job.options.skip_rows)?;
    let format = format.unwrap_or_else(|| text_format(&text, job));
    check_has_sheets(format, job)?;
    let rows = match format {
        FileFormat::Json => when_built!("json", job, json::open(text, job)),
        FileFormat::FixedWidth => when_built!("fixed-width", job, fixed_width::open(text, job)),
        _ => return delimited::open(text, job).map(|rows| Opened::Delimited(Box::new(rows))),
    };
    rows.map(Opened::Other)
}

/// The first bytes outrank the name: many an `.xls` export is text.
fn binary_format(bytes: &Bytes, job: &Job<'_>) -> Result<Option<FileFormat>> {
    let start = bytes.peek(4)?;
    let refuse = |what| Err(input_error(&job.name, None, format!("this is {what}")));
    match start[..] {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => Ok(Some(FileFormat::Spreadsheet)),
        [b'P', b'A', b'R', b'1', next, ..] if next < b' ' && !next.is_ascii_whitespace() => {
            Ok(Some(FileFormat::Parquet))
        }
        [b'%', b'P', b'D', b'F', ..] => refuse("a PDF document, not a table"),
        [0x28, 0xB5, 0x2F, 0xFD, ..]
        | [0xFD, b'7', b'z', b'X', ..]
        | [b'7', b'z', 0xBC, 0xAF, ..] => {
            refuse("packed in a format other than gzip; unpack it first")
        }
        _ if start.starts_with(b"SQLite format 3\0") => refuse("an SQLite database, not one table"),
        [] if matches!(&*job.extension(), "xlsx" | "xls" | "ods" | "dbf" | "parquet") => {
            refuse("an empty file")
        }
        _ => Ok(match job.extension().as_str() {
            "dbf" => Some(FileFormat::Dbase),
            "parquet" => Some(FileFormat::Parquet),
            _ => None,
        }),
    }
}

fn text_format(text: &DecodedText, job: &Job<'_>) -> FileFormat {
    let mut signs = text.unread().chars().filter(|c| !c.is_whitespace());
    let opens_json = matches!(
        (signs.next(), signs.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']'))
    );
    match job.extension().as_str() {
        _ if job.options.delimiter.is_some() => FileFormat::Csv,
        "json" | "jsonl" | "ndjson" => FileFormat::Json,
        "prn" | "fwf" => FileFormat::FixedWidth,
        _ if opens_json => FileFormat::Json,
        _ => FileFormat::Csv,
    }
}

/// `$open` in a build with the feature, and otherwise an error that names the feature.
macro_rules! when_built {
    ($feature:literal, $job:ident, $open:expr) => {{
        #[cfg(feature = $feature)]
        let rows = $open;
        #[cfg(not(feature = $feature))]
        let rows = Err(super::needs_feature(&$job.name, $feature));
        rows
    }};
}
use when_built;

#[cfg(any(feature = "spreadsheet", feature = "json"))]
const HOW_TO_CHOOSE: &str = "choose one with `.sheet(...)` or `--sheet`";

/// Names for a message, which stays short however many there are.
#[cfg(any(feature = "spreadsheet", feature = "json"))]
fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter().map(|name| format!("`{name:.80}`"));
    let shown = names.by_ref().take(40).collect::<Vec<_>>().join(", ");
    if names.next().is_some() { shown + " and more" } else { shown }
}

/// Whether the `sheet` option may mean this name, where no name is exactly the same.
#[cfg(any(feature = "spreadsheet", feature = "json"))]
fn is_alike(name: &str, wanted: &str) -> bool {
    name.trim().to_lowercase() == wanted.trim().to_lowercase()
}

/// Runs a library's decoder, some of which panic on a damaged file.
#[cfg(any(feature = "spreadsheet", feature = "parquet"))]
fn guarded<T>(source: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(input_error(source, None, "the file is damaged")))
}

/// The rows of a run that was cancelled before its first row.
struct NoRows;

impl RawRows for NoRows {
    const UNIT: Unit = Unit::Row;
    const IS_FREE_FORM: bool = false;

    fn advance(&mut self) -> Result<bool> {
        Ok(false)
    }

    fn fork(&self) -> Result<Self> {
        Ok(Self)
    }

    fn width(&self) -> usize {
        0
    }

    fn cell(&self, _: usize) -> RawCell<'_> {
        RawCell::EMPTY
    }

    fn place(&self) -> u64 {
        0
    }

    fn progress(&self) -> Option<f64> {
        None
    }
}

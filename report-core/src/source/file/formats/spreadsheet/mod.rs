//! Workbooks, and the HTML and XML that are exported in their place.
//!
//! Each kind is a [`Workbook`] whose reader hands its filled cells to `spooling`, so that
//! memory and time follow those cells and not the area that they span. `choice` picks the sheet.

mod choice;
mod html;
mod limits;
mod number_format;
mod ods;
mod parts;
mod sheet;
mod spooling;
mod utf8_reader;
mod values;
mod xls;
mod xlsx;
mod xml;
mod xml_2003;

use super::{
    Job, guarded,
    markup::{FileStart, Markup},
};
use crate::{
    error::{Error, ErrorKind, Result},
    source::file::{
        binding::{BoundRows, header::HeaderMapping},
        bytes::Bytes,
        read_ahead::Batched,
    },
};
use choice::Workbook;
use limits::InputSize;
use std::{
    fs::File,
    io::{self, BufReader},
};
use utf8_reader::Utf8Reader;
use zip::ZipArchive;

type Archive = ZipArchive<BufReader<File>>;

pub(super) fn open(bytes: Bytes, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let is_zip = bytes.peek(2)?.starts_with(b"PK");
    let file = bytes.into_file()?;
    let rows = guarded(&job.name, || {
        let size = InputSize::new(file.metadata().map_err(read_failure)?.len());
        let mut book = match is_zip {
            true => open_archive(file, size, job)?,
            false => Box::new(xls::Xls::open(file, size, job)?),
        };
        let at = choice::choose(&mut *book, job)?;
        table(&mut *book, at, "a spreadsheet", job)
    });
    rows.map_err(|error| job.place(error))
}

pub(super) fn open_markup(
    bytes: Bytes,
    start: &FileStart,
    job: &Job<'_>,
) -> Result<Box<dyn Batched>> {
    let read = || {
        let text = Utf8Reader::new(bytes, start, job)?;
        if start.markup() == Some(Markup::XmlSpreadsheet) {
            let mut book = xml_2003::read(text, job)?;
            let at = choice::choose(&mut book, job)?;
            return table(&mut book, at, "an XML spreadsheet", job);
        }
        let mut book = html::read(text, job)?;
        let at = choice::choose(&mut book, job)?;
        html::warn_of_continuation(&mut book, at, job)?;
        table(&mut book, at, "HTML", job)
    };
    guarded(&job.name, read).map_err(|error| job.place(error))
}

fn open_archive(file: File, size: InputSize, job: &Job<'_>) -> Result<Box<dyn Workbook>> {
    let reader = BufReader::new(file.try_clone().map_err(read_failure)?);
    let mut archive = ZipArchive::new(reader).map_err(unreadable)?;
    if (0..archive.len()).any(|at| archive.by_index_raw(at).is_ok_and(|part| part.encrypted())) {
        return Err(has_password());
    }
    let has = |name| archive.index_for_name(name).is_some();
    match has("mimetype") && !has("_rels/.rels") {
        true => Ok(Box::new(ods::read(archive, size, job)?)),
        false => Ok(Box::new(xlsx::Xlsx::open(file, archive, size)?)),
    }
}

fn table(
    book: &mut dyn Workbook,
    at: usize,
    description: &str,
    job: &Job<'_>,
) -> Result<Box<dyn Batched>> {
    let job = choice::in_sheet(book, at, job);
    let sheet = book.load(at, None, &job).map_err(|error| job.place(error))?;
    let (mut sheet, mut mapping) = HeaderMapping::find(vec![sheet], &job)?;
    sheet.pass_rest_of_header(&mapping)?;
    // A note beside the table is no surplus field: cells cannot shift as delimited text can.
    (mapping.width, mapping.least_width) = (sheet.full_width(), 0);
    Ok(Box::new(
        BoundRows::new(sheet, mapping, &job, description.into())?.counting_from(book.epoch()),
    ))
}

/// The readers' errors get the file's name from the functions above.
#[cold]
fn refusal(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Input, message)
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    refusal(format!("it cannot be read as a workbook: {:.300}", cause.to_string()))
}

fn has_password() -> Error {
    refusal("the workbook has a password; open it in a spreadsheet program and save it without one")
}

/// Gives back an error of our own that had to pass through a library as an I/O error.
fn read_failure(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(unreadable)
}

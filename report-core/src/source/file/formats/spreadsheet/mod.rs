//! Workbooks: opening one, and choosing its sheet.

mod sheet;
mod values;

use super::{Job, guarded};
use crate::{
    error::{Error, Result},
    source::file::{
        bytes::Bytes,
        grid::{Grid, OwnedCell, UNCALCULATED},
        input_error,
        options::Header,
        records::Batched,
        table::{
            Table,
            layout::{HEADER_SEARCH, Layout},
        },
    },
};
use calamine::{DataRef, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use itertools::Itertools;
use sheet::{Sheet, SheetCopy};
use std::{
    fs::File,
    io::{BufReader, Seek},
};
use values::convert;

type Workbook = Sheets<BufReader<File>>;

const HOW_TO_CHOOSE: &str = "choose one with `.sheet(...)` or `--sheet`";

pub(super) fn open(bytes: Bytes, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let is_zip = bytes.peek(2)?.starts_with(b"PK");
    let file = bytes.into_file()?;
    let (sheet, job) = guarded(&job.name, || {
        let mut book = open_workbook(&file, is_zip, job)?;
        let name = choose_sheet(&mut book, job)?;
        let job = in_sheet(job, &name);
        Ok((load(&mut book, &name, None, &job)?, job))
    })?;
    let (sheet, mut layout) = Layout::find(vec![sheet], &job)?;
    // A note beside the table is no surplus field: cells cannot shift as delimited text can.
    (layout.width, layout.least_width) = (sheet.width(), 0);
    Ok(Box::new(Table::new(sheet, layout, &job, "a spreadsheet".into())?))
}

fn in_sheet<'a>(job: &Job<'a>, sheet: &str) -> Job<'a> {
    Job { name: format!("{}, sheet `{sheet}`", job.name), ..job.clone() }
}

fn open_workbook(file: &File, is_zip: bool, job: &Job<'_>) -> Result<Workbook> {
    let reader = || {
        let copy = file.try_clone().and_then(|mut file| file.rewind().map(|()| file));
        copy.map(BufReader::new).map_err(|e| Error::io(format_args!("read {}", job.name), e))
    };
    if !is_zip {
        return Xls::new(reader()?).map(Sheets::Xls).map_err(|error| unreadable(job, error));
    }
    let failure = match Xlsx::new(reader()?) {
        Ok(book) if !book.sheets_metadata().is_empty() => return Ok(Sheets::Xlsx(book)),
        Ok(_) => unreadable(job, "it has no sheets"),
        Err(error) => unreadable(job, error),
    };
    match Ods::new(reader()?) {
        Ok(book) => Ok(Sheets::Ods(book)),
        Err(_) => Xlsb::new(reader()?).map(Sheets::Xlsb).map_err(|_| failure),
    }
}

fn unreadable(job: &Job<'_>, error: impl std::fmt::Display) -> Error {
    input_error(&job.name, None, format!("it cannot be read as a workbook: {error}"))
}

/// Taking the first of several sheets that fit, such as one for each month, would lose rows.
fn choose_sheet(book: &mut Workbook, job: &Job<'_>) -> Result<String> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let listed = |names: &[String]| names.iter().map(|name| format!("`{name}`")).join(", ");
    let refuse = |message: String| Err(input_error(&job.name, None, message));
    if let Some(wanted) = &job.options.sheet {
        let names = sheets.map(|sheet| sheet.name.clone()).collect_vec();
        let is_alike = |name: &&String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
        return match names.iter().find(|name| *name == wanted).or(names.iter().find(is_alike)) {
            Some(name) => Ok(name.clone()),
            None => refuse(format!("no sheet is named `{wanted}`; there are {}", listed(&names))),
        };
    }
    let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
    let (mut filled, mut fitting) = (Vec::new(), Vec::new());
    let names = visible.map(|sheet| sheet.name.clone()).collect_vec();
    if let [only] = &names[..] {
        return Ok(only.clone());
    }
    let mut failures = Vec::new();
    for name in &names {
        let job = in_sheet(job, name);
        let top = load(book, name, Some(HEADER_SEARCH), &job)?;
        if !top.is_empty() {
            filled.push(name.clone());
            match Layout::find(vec![top], &job) {
                Err(error) if job.options.header == Header::InFile => failures.push(error),
                _ => fitting.push(name.clone()),
            }
        }
    }
    match (&fitting[..], &filled[..]) {
        ([only], _) | ([], [only]) => Ok(only.clone()),
        ([], []) => refuse("every visible sheet is empty".into()),
        ([], _) => {
            let reasons = failures.iter().take(5).join("\n");
            refuse(format!("no sheet has the columns:\n{reasons}"))
        }
        _ => refuse(format!("the sheets {} all fit; {HOW_TO_CHOOSE}", listed(&fitting))),
    }
}

/// Copies the sheet, or as many rows as `limit` allows.
fn load(book: &mut Workbook, name: &str, limit: Option<usize>, job: &Job<'_>) -> Result<Sheet> {
    let merged = match book {
        _ if limit.is_some() => Vec::new(),
        Sheets::Xlsx(book) => {
            book.merge_cells_by_sheet_name(name).map_err(|e| unreadable(job, e))?
        }
        Sheets::Xls(book) => {
            book.merge_cells_by_sheet_name(name).map_err(|e| unreadable(job, e))?
        }
        _ => Vec::new(),
    };
    let mut copy = SheetCopy::new(&merged, limit.unwrap_or(usize::MAX), job);
    if let Sheets::Xlsx(book) = book {
        let mut cells = book.worksheet_cells_reader(name).map_err(|e| unreadable(job, e))?;
        while let Some(cell) =
            cells.next_cell_with_formula_metadata().map_err(|e| unreadable(job, e))?
        {
            let content = match cell.value {
                DataRef::Empty if cell.formula.is_some() => {
                    OwnedCell::Unusable(UNCALCULATED.into())
                }
                value => convert(&value.into()),
            };
            if !copy.add(cell.pos, content)? {
                break;
            }
        }
    } else {
        let range = book.worksheet_range(name).map_err(|e| unreadable(job, e))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            if !copy.add((top + row as u32, left + column as u32), convert(data))? {
                break;
            }
        }
    }
    copy.finish()
}

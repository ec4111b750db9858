//! Excel's xlsx and xlsb files, whose cells a library streams.

use super::{
    Archive, Job,
    choice::{SheetEntry, Workbook},
    limits::InputSize,
    parts::{CheckingReader, PartFault, Syntax},
    sheet::Sheet,
    spooling::{MergedRegion, spool_sheet},
    unreadable,
    values::convert,
};
use crate::{
    error::Result,
    source::file::{
        epoch::Epoch,
        raw::{OwnedCell, UNCALCULATED},
    },
};
use calamine::{DataRef, Reader, SheetType, SheetVisible};
use itertools::Itertools;
use std::{fs::File, iter};

pub(super) struct Xlsx {
    book: LibraryReader,
    entries: Vec<SheetEntry>,
    size: InputSize,
    fault: PartFault,
}

enum LibraryReader {
    Xml(Box<calamine::Xlsx<CheckingReader>>),
    Binary(Box<calamine::Xlsb<CheckingReader>>),
}

impl Xlsx {
    pub fn open(file: File, archive: Archive, size: InputSize) -> Result<Self> {
        let is_binary = |name: &[u8]| name.to_ascii_lowercase().ends_with(b"workbook.bin");
        let syntax = match archive.file_names_raw().any(is_binary) {
            true => Syntax::Binary,
            false => Syntax::Xml,
        };
        let fault = PartFault::default();
        let reader = CheckingReader::new(file, archive, syntax, &size, fault.clone())?;
        let book = match syntax {
            Syntax::Xml => {
                LibraryReader::Xml(Box::new(Reader::new(reader).map_err(|e| fault.or(e))?))
            }
            Syntax::Binary => {
                LibraryReader::Binary(Box::new(Reader::new(reader).map_err(|e| fault.or(e))?))
            }
        };
        let sheets = match &book {
            LibraryReader::Xml(book) => book.sheets_metadata(),
            LibraryReader::Binary(book) => book.sheets_metadata(),
        };
        if sheets.is_empty() {
            return Err(unreadable("it has no sheets"));
        }
        let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let entries =
            sheets.map(|s| SheetEntry::new(s.name.clone(), s.visible == SheetVisible::Visible));
        Ok(Self { entries: entries.collect(), book, size, fault })
    }
}

impl Workbook for Xlsx {
    fn entries(&self) -> &[SheetEntry] {
        &self.entries
    }

    fn epoch(&self) -> Epoch {
        let is_1904 = match &self.book {
            LibraryReader::Xml(book) => book.has_1904_epoch(),
            LibraryReader::Binary(book) => book.has_1904_epoch(),
        };
        if is_1904 { Epoch::Year1904 } else { Epoch::Year1900 }
    }

    fn load(&mut self, at: usize, top: Option<usize>, job: &Job<'_>) -> Result<Sheet> {
        let (name, fault) = (&self.entries[at].name, &self.fault);
        match &mut self.book {
            LibraryReader::Xml(book) => {
                let merged = match top {
                    Some(_) => Vec::new(),
                    None => book.merge_cells_by_sheet_name(name).map_err(|e| fault.or(e))?,
                };
                let merged =
                    merged.iter().map(|m| MergedRegion { first: m.start, last_row: m.end.0 });
                let mut reader = book.worksheet_cells_reader(name).map_err(|e| fault.or(e))?;
                let cells = iter::from_fn(|| reader.next_cell_with_formula_metadata().transpose());
                let cells = cells.map(|cell| {
                    let cell = cell.map_err(|error| fault.or(error))?;
                    Ok(match cell.value {
                        DataRef::Empty if cell.formula.is_some() => {
                            (cell.pos, OwnedCell::Unusable(UNCALCULATED.into()))
                        }
                        value => (cell.pos, convert(value.into())),
                    })
                });
                spool_sheet(cells, &merged.collect_vec(), top, &self.size, job)
            }
            LibraryReader::Binary(book) => {
                let mut reader = book.worksheet_cells_reader(name).map_err(|e| fault.or(e))?;
                let cells = iter::from_fn(|| reader.next_cell().transpose()).map(|cell| {
                    let cell = cell.map_err(|error| fault.or(error))?;
                    Ok((cell.get_position(), convert(cell.get_value().clone().into())))
                });
                spool_sheet(cells, &[], top, &self.size, job)
            }
        }
    }
}

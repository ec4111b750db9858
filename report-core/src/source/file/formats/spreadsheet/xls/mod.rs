//! The xls files of Excel 5 to 2003.
//!
//! One stream of a compound file holds the records: first those of the whole workbook, such as its
//! formats and shared strings, and then those of each sheet.

mod cells;
mod records;

use super::{
    Job,
    choice::{SheetEntry, Workbook},
    has_password,
    limits::InputSize,
    number_format::NumberStyle,
    read_failure,
    sheet::Sheet,
    spooling::spool_sheet,
    unreadable,
};
use crate::{
    error::Result,
    source::file::{
        epoch::Epoch,
        text::{TextEncoding, detect::HOW_TO_STATE},
    },
};
use cells::SheetCells;
use cfb::CompoundFile;
use records::{BEGIN, Fields, TextStorage, XlsRecords};
use std::{
    collections::HashMap,
    fs::File,
    io::{BufReader, Read},
};

const DATE_SYSTEM: u16 = 0x0022;
const PASSWORD: u16 = 0x002F;
const CODE_PAGE: u16 = 0x0042;
const SHEET: u16 = 0x0085;
const STYLE: u16 = 0x00E0;
const SHARED_STRINGS: u16 = 0x00FC;
const FORMAT: u16 = 0x041E;

pub(super) struct Xls {
    stream: Vec<u8>,
    size: InputSize,
    globals: Globals,
}

/// What holds for all sheets.
struct Globals {
    text_storage: TextStorage,
    epoch: Epoch,
    /// How each style shows a number.
    styles: Vec<NumberStyle>,
    strings: Vec<String>,
    entries: Vec<SheetEntry>,
    /// Where each entry's records start.
    starts: Vec<usize>,
}

impl Xls {
    pub fn open(file: File, size: InputSize, job: &Job<'_>) -> Result<Self> {
        let mut compound = CompoundFile::open(BufReader::new(file)).map_err(read_failure)?;
        // An xlsx or xlsb file with a password is wrapped in a compound file.
        if compound.is_stream("EncryptedPackage") {
            return Err(has_password());
        }
        let name = ["Workbook", "Book"].into_iter().find(|name| compound.is_stream(name));
        let name = name.ok_or_else(|| unreadable("it is a document of another kind"))?;
        let mut stream = Vec::new();
        let content = compound.open_stream(name).map_err(read_failure)?;
        content.take(size.get()).read_to_end(&mut stream).map_err(read_failure)?;
        Ok(Self { globals: Globals::read(&stream, job.options.encoding)?, stream, size })
    }
}

impl Workbook for Xls {
    fn entries(&self) -> &[SheetEntry] {
        &self.globals.entries
    }

    fn epoch(&self) -> Epoch {
        self.globals.epoch
    }

    fn load(&mut self, at: usize, top: Option<usize>, job: &Job<'_>) -> Result<Sheet> {
        let records = XlsRecords::new(&self.stream, self.globals.starts[at]);
        let SheetCells { filled, merged } = SheetCells::read(records, &self.globals)?;
        let cells = filled.into_iter().map(|(place, content)| Ok((place, content.into_cell())));
        spool_sheet(cells, &merged, top, &self.size, job)
    }
}

impl Globals {
    fn read(stream: &[u8], stated: Option<TextEncoding>) -> Result<Self> {
        let mut globals = Self {
            text_storage: TextStorage::Unicode,
            epoch: Epoch::Year1900,
            styles: Vec::new(),
            strings: Vec::new(),
            entries: Vec::new(),
            starts: Vec::new(),
        };
        let (mut formats, mut styles) = (HashMap::new(), Vec::new());
        let mut records = XlsRecords::new(stream, 0);
        while let Some((kind, mut fields)) = records.next()? {
            match (kind, globals.text_storage) {
                (BEGIN, _) if is_before_unicode(&mut fields)? => {
                    globals.text_storage =
                        TextStorage::CodePage(stated.unwrap_or(TextEncoding::Windows1252));
                }
                (PASSWORD, _) => return Err(has_password()),
                (CODE_PAGE, TextStorage::CodePage(_)) => {
                    globals.text_storage = TextStorage::CodePage(code_page(fields.u16()?, stated)?);
                }
                (DATE_SYSTEM, _) if fields.u16()? == 1 => globals.epoch = Epoch::Year1904,
                // A damaged format is as good as none.
                (FORMAT, text_storage) => formats.extend(format(&mut fields, text_storage).ok()),
                (STYLE, _) => styles.push(fields.bytes::<2>().and_then(|_font| fields.u16())?),
                (SHEET, _) => globals.add_sheet(&mut fields)?,
                (SHARED_STRINGS, _) => {
                    let _counts = fields.bytes::<8>()?;
                    while fields.has_more() {
                        let count = fields.u16()?;
                        globals.strings.push(fields.text(count.into(), TextStorage::Unicode)?);
                    }
                }
                _ => {}
            }
        }
        let shown =
            |number| formats.get(number).copied().unwrap_or(NumberStyle::by_built_in(*number));
        globals.styles = styles.iter().map(shown).collect();
        Ok(globals)
    }

    fn add_sheet(&mut self, fields: &mut Fields<'_>) -> Result<()> {
        const WORKSHEET: u8 = 0;
        const HIDDEN: u8 = 3;
        let start = fields.u32()?;
        let [state, kind, count] = fields.bytes()?;
        if kind == WORKSHEET {
            let name = fields.text(count.into(), self.text_storage)?.replace('\0', "");
            self.entries.push(SheetEntry::new(name, state & HIDDEN == 0));
            self.starts.push(start as usize);
        }
        Ok(())
    }
}

fn is_before_unicode(begin: &mut Fields<'_>) -> Result<bool> {
    Ok(match begin.u16()? {
        0 => begin.u16().is_ok_and(|kind| kind == 0x1000),
        version => version < 0x0600,
    })
}

fn code_page(number: u16, stated: Option<TextEncoding>) -> Result<TextEncoding> {
    let known = match number {
        367 | 1200 | 28591 | 32769 => Some(TextEncoding::Windows1252),
        32768 => Some(TextEncoding::MacRoman),
        number => number.to_string().parse().ok(),
    };
    let unknown = || unreadable(format!("its code page {number} is unknown; {HOW_TO_STATE}"));
    known.or(stated).ok_or_else(unknown)
}

fn format(fields: &mut Fields<'_>, text_storage: TextStorage) -> Result<(u16, NumberStyle)> {
    let number = fields.u16()?;
    let count = match text_storage {
        TextStorage::Unicode => fields.u16()?,
        TextStorage::CodePage(_) => fields.u8()?.into(),
    };
    Ok((number, NumberStyle::by_format(&fields.text(count.into(), text_storage)?)))
}

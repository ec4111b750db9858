//! The file beside a table that holds its long texts.

use super::{header::Dialect, snapshot::Snapshot};
use crate::{
    error::{Error, Result},
    source::file::{Location, input_error, outputs::check_not_written},
};
use std::io::{self, BufRead, Read};

/// The longest memo, in bytes.
const MEMO_LIMIT: u64 = 16 << 20;
const DBASE_BLOCK: u64 = 512;
const DBASE4_MARK: [u8; 4] = [0xFF, 0xFF, 0x08, 0x00];
const END_OF_TEXT: u8 = 0x1A;

/// Why a memo was not read.
pub(super) enum Fault {
    /// This memo alone is damaged. The text follows "found".
    Damaged(String),
    /// No other memo can be trusted either.
    File(Error),
}

pub(super) struct Memos {
    file: Snapshot,
    is_foxpro: bool,
    block_size: u64,
}

impl Memos {
    pub fn open(table: &Location, dialect: Dialect) -> Result<Self> {
        let is_foxpro = matches!(dialect, Dialect::FoxPro | Dialect::VisualFoxPro);
        let endings = if is_foxpro { ["fpt", "FPT", "Fpt"] } else { ["dbt", "DBT", "Dbt"] };
        let found = match table {
            Location::Path(path) => {
                endings.iter().map(|ending| path.with_extension(ending)).find(|memo| memo.is_file())
            }
            Location::StandardInput => None,
        };
        let Some(path) = found else {
            let message =
                format!("its memos are in a .{} file, which is not beside it", endings[0]);
            return Err(input_error(&table.name(), None, message));
        };
        check_not_written(&Location::Path(path.clone()))?;
        let (file, mut header) = (Snapshot::open(&path)?, [0; 22]);
        let read = file.reader(0).read_exact(&mut header);
        read.map_err(|error| Error::io(format_args!("read {}", path.display()), error))?;
        let stated = match dialect {
            Dialect::Dbase3 => 0,
            Dialect::Dbase4 => u16::from_le_bytes([header[20], header[21]]),
            Dialect::FoxPro | Dialect::VisualFoxPro => u16::from_be_bytes([header[6], header[7]]),
        };
        let block_size = if stated == 0 { DBASE_BLOCK } else { stated.into() };
        Ok(Self { file, is_foxpro, block_size })
    }

    pub fn read(&self, block: u32) -> Result<Vec<u8>, Fault> {
        self.text(u64::from(block) * self.block_size).map_err(|error| match error.downcast() {
            Ok(error) => Fault::File(error),
            Err(error) => Fault::Damaged(format!("a memo that cannot be read ({error})")),
        })
    }

    fn text(&self, offset: u64) -> io::Result<Vec<u8>> {
        let (mut reader, mut start) = (self.file.reader(offset), Vec::new());
        reader.by_ref().take(8).read_to_end(&mut start)?;
        let length = match start.first_chunk::<8>() {
            Some(&[0, 0, 0, 1, a, b, c, d]) if self.is_foxpro => u32::from_be_bytes([a, b, c, d]),
            _ if self.is_foxpro => return Err(io::Error::other("its block holds no text")),
            Some(&[m, n, o, p, a, b, c, d]) if [m, n, o, p] == DBASE4_MARK => {
                u32::from_le_bytes([a, b, c, d]).saturating_sub(8)
            }
            _ => return until_end_mark(start.chain(reader)),
        };
        if u64::from(length) > MEMO_LIMIT {
            return Err(io::Error::other("it is longer than the limit of 16 MiB"));
        }
        let mut text = Vec::new();
        reader.take(length.into()).read_to_end(&mut text)?;
        if text.len() < length as usize {
            return Err(io::Error::other("the memo file is cut short"));
        }
        Ok(text)
    }
}

fn until_end_mark(reader: impl BufRead) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    reader.take(MEMO_LIMIT).read_until(END_OF_TEXT, &mut text)?;
    match text.pop() {
        Some(END_OF_TEXT) => Ok(text),
        _ => Err(io::Error::other("it has no end in the memo file, or within 16 MiB")),
    }
}

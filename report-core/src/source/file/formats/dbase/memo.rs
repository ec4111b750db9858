//! The file beside a table that holds its long texts.

use super::{Job, header::DbaseDialect};
use crate::{
    error::{Error, Result},
    plain_file,
    source::file::{
        Location, input_error,
        overwrite_guard::check_not_written,
        snapshot::{OpenFile, Snapshot},
    },
};
use std::{io, ops::Range, sync::Arc};

/// The number of the next free block, which changes as the file grows.
const COUNTER: Range<u64> = 0..4;
const HEADER_LENGTH: usize = 22;
/// The longest memo, in bytes.
const MEMO_LIMIT: usize = 16 << 20;
const DBASE_BLOCK: u64 = 512;
const DBASE4_MARK: [u8; 4] = [0xFF, 0xFF, 0x08, 0x00];
const END_OF_TEXT: u8 = 0x1A;

/// Why a memo was not read.
pub(super) enum MemoFault {
    /// This memo alone is damaged. The text follows "found".
    Damaged(String),
    /// No other memo can be trusted either.
    File(Error),
}

pub(super) struct Memos {
    name: String,
    file: Arc<Snapshot>,
    is_foxpro: bool,
    block_size: u64,
}

impl Memos {
    pub fn open(job: &Job<'_>, dialect: DbaseDialect) -> Result<Self> {
        let is_foxpro = matches!(dialect, DbaseDialect::FoxPro | DbaseDialect::VisualFoxPro);
        let endings = if is_foxpro { ["fpt", "FPT", "Fpt"] } else { ["dbt", "DBT", "Dbt"] };
        let found = match job.location {
            Location::Path(path) => {
                endings.iter().map(|ending| path.with_extension(ending)).find(|memo| memo.is_file())
            }
            Location::StandardInput => None,
        };
        let Some(path) = found else {
            let message =
                format!("its memos are in a .{} file, which is not beside it", endings[0]);
            return Err(input_error(&job.name, None, message));
        };
        check_not_written(&Location::Path(path.clone()))?;
        let name = path.display().to_string();
        let open = || match job.watch.add(&name, plain_file::open(&path)?)? {
            OpenFile::Snapshot(file) if file.length() >= HEADER_LENGTH as u64 => {
                let mut header = [0; HEADER_LENGTH];
                file.read_at(0, file.length(), &mut header)?;
                file.pin(COUNTER)?;
                file.digest_all().map(|()| (file, header))
            }
            _ => Err(io::Error::other("it is cut short within its header")),
        };
        let (file, header) = open().map_err(|e| Error::io(format_args!("read {name}"), e))?;
        let stated = match dialect {
            DbaseDialect::Dbase3 => 0,
            DbaseDialect::Dbase4 => u16::from_le_bytes([header[20], header[21]]),
            DbaseDialect::FoxPro | DbaseDialect::VisualFoxPro => {
                u16::from_be_bytes([header[6], header[7]])
            }
        };
        let block_size = if stated == 0 { DBASE_BLOCK } else { stated.into() };
        Ok(Self { name, file, is_foxpro, block_size })
    }

    pub fn read(&self, block: u32) -> Result<Vec<u8>, MemoFault> {
        let offset = u64::from(block) * self.block_size;
        let length = match self.bytes(offset, 8)?[..] {
            [0, 0, 0, 1, a, b, c, d] if self.is_foxpro => u32::from_be_bytes([a, b, c, d]),
            _ if self.is_foxpro => return Err(damaged("its block holds no text")),
            [m, n, o, p, a, b, c, d] if [m, n, o, p] == DBASE4_MARK => {
                u32::from_le_bytes([a, b, c, d]).saturating_sub(8)
            }
            _ => return self.until_end_mark(offset),
        } as usize;
        if length > MEMO_LIMIT {
            return Err(damaged("it is longer than the limit of 16 MiB"));
        }
        let text = self.bytes(offset + 8, length)?;
        if text.len() < length { Err(damaged("the memo file is cut short")) } else { Ok(text) }
    }

    fn until_end_mark(&self, offset: u64) -> Result<Vec<u8>, MemoFault> {
        let mut text = Vec::new();
        while text.len() < MEMO_LIMIT {
            let more = self.bytes(offset + text.len() as u64, DBASE_BLOCK as usize)?;
            match memchr::memchr(END_OF_TEXT, &more) {
                Some(end) => return Ok([&text, &more[..end]].concat()),
                None if more.is_empty() => break,
                None => text.extend(more),
            }
        }
        Err(damaged("it has no end in the memo file, or within 16 MiB"))
    }

    /// `count` bytes, unless the file ends first.
    fn bytes(&self, offset: u64, count: usize) -> Result<Vec<u8>, MemoFault> {
        let end = self.file.length();
        let mut bytes = vec![0; end.saturating_sub(offset).min(count as u64) as usize];
        let mut filled = 0;
        while filled < bytes.len() {
            let read = self.file.read_at(offset + filled as u64, end, &mut bytes[filled..]);
            filled += read
                .map_err(|e| MemoFault::File(Error::io(format_args!("read {}", self.name), e)))?;
        }
        Ok(bytes)
    }
}

fn damaged(reason: &str) -> MemoFault {
    MemoFault::Damaged(format!("a memo that cannot be read ({reason})"))
}

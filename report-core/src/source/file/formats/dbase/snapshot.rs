//! Reading a memo file as it was when the run began.
//!
//! Each page is hashed at the start and compared whenever it is read. So a file that has only grown
//! still works, as it must while a program adds records, and any other change is an error.

use crate::{
    error::{Error, Result},
    source::file::{formats::CHANGED, input_error},
};
use std::{
    fs::File,
    hash::{DefaultHasher, Hasher},
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom},
    path::Path,
    sync::{Mutex, PoisonError},
};

const PAGE: u64 = 1024;
/// The file starts with the number of its next free block, which changes as it grows.
const COUNTER: usize = 4;

pub(super) struct Snapshot {
    name: String,
    file: Mutex<File>,
    length: u64,
    hashes: Vec<u64>,
}

impl Snapshot {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let read = || {
            let file = crate::plain_file::open(path)?;
            let mut input = BufReader::new((&file).take(file.metadata()?.len()));
            let (mut length, mut hashes, mut page) = (0, Vec::new(), Vec::new());
            while input.by_ref().take(PAGE).read_to_end(&mut page)? > 0 {
                hashes.push(hash(length, &page));
                length += page.len() as u64;
                page.clear();
            }
            Ok((file, length, hashes))
        };
        let (file, length, hashes) =
            read().map_err(|e| Error::io(format_args!("read {name}"), e))?;
        Ok(Self { name, file: Mutex::new(file), length, hashes })
    }

    /// Its errors hold an [`Error`].
    pub fn reader(&self, offset: u64) -> impl BufRead {
        BufReader::with_capacity(PAGE as usize, Reader { snapshot: self, offset })
    }

    /// The page that starts here, or nothing past the end.
    fn page(&self, start: u64) -> Result<Vec<u8>> {
        let Some(expected) = self.hashes.get((start / PAGE) as usize) else {
            return Ok(Vec::new());
        };
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut page = vec![0; PAGE.min(self.length - start) as usize];
        match file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut page)) {
            Ok(()) if hash(start, &page) == *expected => Ok(page),
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                Err(Error::io(format_args!("read {}", self.name), error))
            }
            _ => Err(input_error(&self.name, None, CHANGED)),
        }
    }
}

fn hash(start: u64, page: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(page.get(if start == 0 { COUNTER } else { 0 }..).unwrap_or_default());
    hasher.finish()
}

struct Reader<'a> {
    snapshot: &'a Snapshot,
    offset: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let within = self.offset % PAGE;
        let page = self.snapshot.page(self.offset - within).map_err(io::Error::other)?;
        let count = page.get(within as usize..).unwrap_or_default().read(buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}

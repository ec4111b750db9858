//! What is left without the `csv` feature: no tables, and lines of UTF-8 text.

use super::{
    FileRows, Location, input_error, needs_feature,
    snapshot::{OpenFile, Snapshot},
};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    record::{FieldInfo, Record},
    source::Stream,
    warnings::Warnings,
};
use std::{
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

/// The longest line, in bytes.
const LINE_LIMIT: usize = 32 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FileOptions {}

impl FileOptions {
    pub(crate) fn for_neighbours(&self) -> Self {
        Self {}
    }

    pub(crate) fn for_children(&self) -> Self {
        Self {}
    }
}

pub(crate) fn open(
    location: &Location,
    _: &FileOptions,
    _: &[FieldInfo],
    _: &CancelToken,
    _: &Warnings,
) -> Result<Box<dyn FileRows>> {
    Err(no_reader(location))
}

pub(crate) fn records<R: Record>(
    location: &Location,
    _: &FileOptions,
    _: &CancelToken,
    _: &Warnings,
) -> Result<Box<dyn Stream<R> + Send>> {
    Err(no_reader(location))
}

fn no_reader(location: &Location) -> Error {
    let name = location.name();
    let lower = name.to_lowercase();
    let feature = match lower.trim_end_matches(".gz").rsplit('.').next() {
        Some("xlsx" | "xlsm" | "xlsb" | "xls" | "ods") => "spreadsheet",
        Some("json" | "jsonl" | "ndjson") => "json",
        Some("prn" | "fwf") => "fixed-width",
        Some("dbf") => "dbase",
        Some("parquet") => "parquet",
        _ => "csv",
    };
    needs_feature(&name, feature)
}

/// A file, and a place in it.
struct SnapshotReader {
    file: OpenFile,
    offset: u64,
    /// Where reading ends, once the file has grown to complete its last line.
    grown_length: Option<u64>,
}

impl Read for SnapshotReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let snapshot = match &mut self.file {
            OpenFile::Snapshot(snapshot) => snapshot,
            OpenFile::Unsized(file) => return file.read(buffer),
        };
        let end = self.grown_length.unwrap_or(snapshot.length());
        let count = snapshot.read_at(self.offset, end, buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}

pub(super) struct Lines {
    name: String,
    reader: BufReader<SnapshotReader>,
    count: u64,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let name = Location::Path(path.into()).name();
        let file = crate::plain_file::open(path).and_then(Snapshot::take);
        let file = file.map_err(|e| Error::io(format_args!("open {name}"), e))?;
        let reader = BufReader::new(SnapshotReader { file, offset: 0, grown_length: None });
        Ok(Self { name, reader, count: 0 })
    }

    pub fn next_line(&mut self) -> Result<Option<String>> {
        self.count += 1;
        let read = self.bytes().map_err(|e| Error::io(format_args!("read {}", self.name), e));
        let Some(mut bytes) = read? else { return Ok(None) };
        let refuse = |message| input_error(&self.name, Some(self.count), message);
        if bytes.len() > LINE_LIMIT {
            return Err(refuse("the line is longer than the limit of 32 MiB"));
        }
        if self.count == 1 && bytes.starts_with(b"\xEF\xBB\xBF") {
            bytes.drain(..3);
        }
        let other = "the text is not UTF-8, and other encodings need the `csv` feature";
        String::from_utf8(bytes).map(Some).map_err(|_| refuse(other))
    }

    fn bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        while line.len() <= LINE_LIMIT {
            let buffer = self.reader.fill_buf()?;
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let (length, ending) = (end.unwrap_or(buffer.len()), end.map(|end| buffer[end]));
            line.extend_from_slice(&buffer[..length]);
            self.reader.consume(length + usize::from(end.is_some()));
            if ending == Some(b'\r') && self.reader.fill_buf()?.first() == Some(&b'\n') {
                self.reader.consume(1);
            }
            if ending.is_some() {
                return Ok(Some(line));
            }
            if length == 0 {
                let source = self.reader.get_mut();
                let OpenFile::Snapshot(snapshot) = &source.file else { break };
                if line.is_empty() || source.grown_length.is_some() {
                    // What is left of a file that is growing is half a line.
                    return snapshot.verify().map(|()| None);
                }
                source.grown_length = snapshot.grown_length()?;
                if source.grown_length.is_none() {
                    break;
                }
            }
        }
        Ok((!line.is_empty()).then_some(line))
    }
}

//! A file's bytes, unpacked, with a way to look ahead even in a pipe.

pub(super) use super::snapshot::BLOCK;

use super::{
    Location,
    snapshot::{OpenFile, Snapshot, changed},
    watch::Watch,
};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    plain_file,
};
use flate2::read::MultiGzDecoder;
use std::{
    fs::{self, File},
    io::{self, Cursor, Read, Seek, SeekFrom, Write},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    thread,
    time::Duration,
};
use tempfile::SpooledTempFile;

/// What was read ahead in a stream stays in memory up to this size.
const SPOOL_IN_MEMORY: usize = 1 << 20;
const CANCEL_POLL: Duration = Duration::from_millis(25);

/// A place in a file. A clone reads on from the same place, and does not move the original.
#[derive(Clone)]
pub(super) struct Bytes {
    name: Arc<str>,
    backing: Backing,
    offset: u64,
    medium: Medium,
    cancel: CancelToken,
}

#[derive(Clone)]
enum Backing {
    /// With the offset at which this reader ends.
    File(Arc<Snapshot>, u64),
    Stream(Arc<Mutex<ReplayBuffer>>),
}

impl Backing {
    fn stream(stream: impl Read + Send + 'static) -> Self {
        Self::Stream(Arc::new(Mutex::new(ReplayBuffer::new(stream))))
    }
}

/// Where the bytes come from, which tells how far reading has got.
#[derive(Clone)]
enum Medium {
    Plain,
    Compressed {
        file: Arc<Snapshot>,
        read: Arc<AtomicU64>,
    },
    /// A pipe, whose next byte may be long in coming.
    Live,
}

impl Bytes {
    pub fn open(location: &Location, watch: &Watch, cancel: &CancelToken) -> Result<Self> {
        super::overwrite_guard::check_not_written(location)?;
        let name = location.name();
        let opened = Self::backing(location, watch, cancel);
        let backing = opened.map_err(|e| Error::io(format_args!("open {name}"), e))?;
        let medium = match &backing {
            Backing::File(..) => Medium::Plain,
            Backing::Stream(_) => Medium::Live,
        };
        let bytes = Self { name: name.into(), backing, offset: 0, medium, cancel: cancel.clone() };
        Ok(if bytes.peek(2)?.starts_with(b"\x1F\x8B") { bytes.unpacked() } else { bytes })
    }

    fn backing(location: &Location, watch: &Watch, cancel: &CancelToken) -> io::Result<Backing> {
        let file = match location {
            Location::StandardInput => match redirected_file() {
                Some(file) => file,
                None => return Pipe::start(|| Ok(io::stdin()), cancel).map(Backing::stream),
            },
            Location::Path(path) if fs::metadata(path)?.is_file() => plain_file::open(path)?,
            Location::Path(path) => {
                // Even opening a named pipe waits for its writer.
                let path = path.clone();
                return Pipe::start(move || File::open(path), cancel).map(Backing::stream);
            }
        };
        Ok(match watch.add(&location.name(), file)? {
            OpenFile::Snapshot(snapshot) => {
                let end = snapshot.length();
                Backing::File(snapshot, end)
            }
            OpenFile::Unsized(file) => Backing::stream(file),
        })
    }

    fn unpacked(self) -> Self {
        let read = Arc::new(AtomicU64::new(0));
        let medium = match &self.backing {
            Backing::File(file, _) => Medium::Compressed { file: file.clone(), read: read.clone() },
            Backing::Stream(_) => Medium::Live,
        };
        let (name, cancel) = (self.name.clone(), self.cancel.clone());
        let backing = Backing::stream(MultiGzDecoder::new(CountingReader { bytes: self, read }));
        Self { name, backing, offset: 0, medium, cancel }
    }

    /// The file behind these bytes, unless they are packed or come from a pipe.
    #[cfg(feature = "dbase")]
    pub fn snapshot(&self) -> Option<&Snapshot> {
        match &self.backing {
            Backing::File(snapshot, _) => Some(snapshot),
            Backing::Stream(_) => None,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_live(&self) -> bool {
        matches!(self.medium, Medium::Live)
    }

    /// How many bytes follow, if that is known.
    #[inline]
    pub fn remaining(&self) -> Option<u64> {
        match self.backing {
            Backing::File(_, end) => Some(end.saturating_sub(self.offset)),
            Backing::Stream(_) => None,
        }
    }

    pub fn progress(&self) -> Option<f64> {
        let (read, length) = match (&self.backing, &self.medium) {
            (Backing::File(_, end), _) => (self.offset, *end),
            (_, Medium::Compressed { file, read }) => (read.load(Ordering::Relaxed), file.length()),
            _ => return None,
        };
        Some((read as f64 / length.max(1) as f64).min(1.0))
    }

    /// Reads what is at hand, and waits only if nothing is. 0 at the end.
    pub fn read_some(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.read(buffer).map_err(|error| self.failure(error))
    }

    /// Moves this reader's end to where the file ends now. `false` if it has not grown.
    pub fn take_in_growth(&mut self) -> Result<bool> {
        let grown = match (&mut self.backing, &self.medium) {
            (Backing::File(file, end), _) => {
                file.grown_length().map(|grown| grown.inspect(|length| *end = *length).is_some())
            }
            (_, Medium::Compressed { file, .. }) => match file.grown_length() {
                Ok(Some(_)) => Err(changed("extended in the middle of a row")),
                unchanged => unchanged.map(|_| false),
            },
            _ => Ok(false),
        };
        grown.map_err(|error| self.failure(error))
    }

    /// The next `least` bytes, unless the file ends first, and some more if they are at hand.
    pub fn peek(&self, least: usize) -> Result<Vec<u8>> {
        let (mut ahead, mut start, mut length) = (self.clone(), vec![0; least.max(1024)], 0);
        while length < least {
            match ahead.read_some(&mut start[length..])? {
                0 => break,
                count => length += count,
            }
        }
        start.truncate(length);
        Ok(start)
    }

    /// The whole input as a file, for the formats that are not read from front to back.
    #[cfg(any(feature = "spreadsheet", feature = "parquet"))]
    pub fn into_file(mut self) -> Result<File> {
        let plain = match &self.backing {
            Backing::File(snapshot, _) => Some(snapshot.file().try_clone()),
            Backing::Stream(_) => None,
        };
        let file = plain.unwrap_or_else(|| {
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut self, &mut copy).map(|_| copy)
        });
        file.and_then(|mut file| file.rewind().map(|()| file)).map_err(|error| self.failure(error))
    }

    pub fn failure(&self, error: io::Error) -> Error {
        let is_damaged = matches!(
            error.kind(),
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData
        );
        let cause = if is_damaged { ", which is cut short or damaged" } else { "" };
        Error::io(format_args!("read {}{cause}", self.name), error)
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.cancel.is_cancelled() {
            return Err(cancelled());
        }
        let count = match &self.backing {
            Backing::File(file, end) => file.read_at(self.offset, *end, buffer)?,
            Backing::Stream(replay) => {
                let is_alone = Arc::strong_count(replay) == 1;
                let mut replay = replay.lock().unwrap_or_else(PoisonError::into_inner);
                replay.read_at(self.offset, buffer, is_alone)?
            }
        };
        self.offset += count as u64;
        Ok(count)
    }
}

/// Standard input, if it is an ordinary file of which nothing has been read.
#[cfg(unix)]
fn redirected_file() -> Option<File> {
    let mut file = File::from(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok()?);
    let is_whole = file.metadata().ok()?.is_file() && file.stream_position().ok()? == 0;
    is_whole.then_some(file)
}

#[cfg(not(unix))]
fn redirected_file() -> Option<File> {
    None
}

/// A stream that keeps what one reader has read for as long as another may still want it.
struct ReplayBuffer {
    stream: Box<dyn Read + Send>,
    /// The bytes from `start` to `end`, which is as far as the stream has been read.
    kept: SpooledTempFile,
    start: u64,
    end: u64,
    /// A stream reports a fault once, but every reader that gets this far must meet it.
    fault: Option<(io::ErrorKind, String)>,
}

impl ReplayBuffer {
    fn new(stream: impl Read + Send + 'static) -> Self {
        let kept = SpooledTempFile::new(SPOOL_IN_MEMORY);
        Self { stream: Box::new(stream), kept, start: 0, end: 0, fault: None }
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8], is_alone: bool) -> io::Result<usize> {
        if offset < self.end {
            let wanted = (self.end - offset).min(buffer.len() as u64) as usize;
            self.kept.seek(SeekFrom::Start(offset - self.start))?;
            return self.kept.read_exact(&mut buffer[..wanted]).map(|()| wanted);
        }
        if let Some((kind, message)) = &self.fault {
            return Err(io::Error::new(*kind, message.as_str()));
        }
        self.extend(buffer, is_alone).inspect_err(|e| self.fault = Some((e.kind(), e.to_string())))
    }

    fn extend(&mut self, buffer: &mut [u8], is_alone: bool) -> io::Result<usize> {
        let count = read_through_signals(&mut self.stream, buffer)?;
        if is_alone {
            self.kept = SpooledTempFile::new(SPOOL_IN_MEMORY);
            self.start = self.end + count as u64;
        } else {
            let kept = self.kept.seek(SeekFrom::End(0));
            kept.and_then(|_| self.kept.write_all(&buffer[..count])).map_err(|error| {
                io::Error::other(format!("cannot write a temporary file to look ahead: {error}"))
            })?;
        }
        self.end += count as u64;
        Ok(count)
    }
}

/// Tells how much of a compressed file has been read.
struct CountingReader {
    bytes: Bytes,
    read: Arc<AtomicU64>,
}

impl Read for CountingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.read.store(self.bytes.offset, Ordering::Relaxed);
        Ok(count)
    }
}

/// A pipe that another thread waits on, because a blocked read cannot be cancelled.
struct Pipe {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
    cancel: CancelToken,
}

impl Pipe {
    fn start<R: Read>(
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
        cancel: &CancelToken,
    ) -> io::Result<Self> {
        let (sender, blocks) = mpsc::sync_channel(4);
        thread::Builder::new().name("report-pipe".into()).spawn(move || {
            let pumped = open().and_then(|mut pipe| {
                let mut buffer = vec![0; BLOCK];
                loop {
                    let count = read_through_signals(&mut pipe, &mut buffer)?;
                    if count == 0 || sender.send(Ok(buffer[..count].to_vec())).is_err() {
                        return Ok(());
                    }
                }
            });
            if let Err(error) = pumped {
                // The send fails only if nobody is left to tell.
                sender.send(Err(error)).ok();
            }
        })?;
        Ok(Self { blocks, block: Cursor::default(), cancel: cancel.clone() })
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.position() == self.block.get_ref().len() as u64 {
            match self.blocks.recv_timeout(CANCEL_POLL) {
                Ok(block) => self.block = Cursor::new(block?),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(_) if self.cancel.is_cancelled() => return Err(cancelled()),
                Err(_) => {}
            }
        }
        self.block.read(buffer)
    }
}

fn read_through_signals(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Not an end of file, which would pass half a row off as a whole one.
fn cancelled() -> io::Error {
    io::Error::other("the run was cancelled")
}

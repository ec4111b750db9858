//! Where a report's bytes go.

use super::{Format, background::BackgroundFile, burst_names::BurstNames, write_failure};
use crate::{
    error::{Error, Result},
    pending_file::PendingFile,
};
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

const BUFFER: usize = 1 << 18;

/// Where a report goes, and in which format.
#[derive(Debug)]
#[must_use]
pub struct Output<W = io::Sink> {
    destination: Destination<W>,
    format: Option<Format>,
}

#[derive(Debug)]
enum Destination<W> {
    Writer(W),
    File(PathBuf),
    Burst(PathBuf),
}

impl Output {
    /// A file, whose extension tells the format.
    ///
    /// It is written under a temporary name, and renamed at the end. After an error, a cancel or
    /// a full disk, an old file is intact and no part of the new one is left.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self { destination: Destination::File(path.as_ref().into()), format: None }
    }

    /// A file for each group of the break that is marked `burst`, or else of the first.
    ///
    /// The `{}` in the pattern's file name stands for the group's key, as in `out/{}.pdf`. Keys
    /// are made safe as names, and those that would collide are numbered. The folder is made if
    /// it is missing, and the files take their names only when the whole run has succeeded.
    pub fn burst(pattern: impl AsRef<Path>) -> Self {
        Self { destination: Destination::Burst(pattern.as_ref().into()), format: None }
    }

    /// Nowhere, for a run's totals, counts and side effects alone. Pages are counted as in text.
    pub fn null() -> Self {
        Self::writer(io::sink(), Format::Text)
    }
}

impl<W: Write> Output<W> {
    /// Any writer, or a `&mut` to one. It need not be buffered.
    pub fn writer(writer: W, format: Format) -> Self {
        Self { destination: Destination::Writer(writer), format: Some(format) }
    }

    /// Sets the format, whatever the file's name says.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    pub(crate) fn open(self) -> Result<(OpenOutput<W>, Format)> {
        let format = match (&self.destination, self.format) {
            (Destination::File(path) | Destination::Burst(path), None) => Format::of_path(path)?,
            (_, format) => format.unwrap_or(Format::Text),
        };
        let mut target = OpenOutput {
            buffer: Vec::new(),
            writer: None,
            file: None,
            files: Vec::new(),
            burst: None,
        };
        match self.destination {
            Destination::Writer(writer) => target.writer = Some(writer),
            Destination::File(path) => target.start_file(&path)?,
            Destination::Burst(pattern) => target.burst = Some(BurstNames::new(&pattern)?),
        }
        Ok((target, format))
    }
}

/// An open output, buffered. Dropping it writes nothing more, and removes unfinished files.
pub(crate) struct OpenOutput<W> {
    buffer: Vec<u8>,
    writer: Option<W>,
    /// The last of `files`, while it is being written.
    file: Option<BackgroundFile>,
    files: Vec<PendingFile>,
    burst: Option<BurstNames>,
}

impl<W: Write> OpenOutput<W> {
    pub fn is_burst(&self) -> bool {
        self.burst.is_some()
    }

    /// Whether what is written can be taken back.
    pub fn is_file(&self) -> bool {
        self.writer.is_none()
    }

    pub fn start_burst_file(&mut self, key: &str) -> Result<()> {
        let Some(names) = &mut self.burst else { return Ok(()) };
        let path = names.next(key);
        fs::create_dir_all(&names.folder).map_err(|error| cannot_write(&path, error))?;
        self.start_file(&path)
    }

    fn start_file(&mut self, path: &Path) -> Result<()> {
        self.flush().map_err(write_failure)?;
        let (pending, file) =
            PendingFile::create(path).map_err(|error| cannot_write(path, error))?;
        self.files.push(pending);
        self.file = Some(BackgroundFile::new(file));
        Ok(())
    }

    /// Gives the files their names, and returns these.
    pub fn keep(mut self) -> Result<Vec<PathBuf>> {
        self.flush().map_err(write_failure)?;
        self.file = None;
        let names = self.files.iter().map(|file| file.name.clone()).collect();
        PendingFile::keep_all(self.files).map_err(|(name, error)| cannot_write(&name, error))?;
        Ok(names)
    }

    fn drain(&mut self) -> io::Result<()> {
        let written = match (&mut self.writer, &mut self.file) {
            (Some(writer), _) => writer.write_all(&self.buffer),
            (_, Some(file)) => file.write(&mut self.buffer),
            _ => Ok(()),
        };
        self.buffer.clear();
        written.map_err(|error| self.named(error))
    }

    fn named(&self, error: io::Error) -> io::Error {
        match self.files.last() {
            Some(file) => io::Error::new(error.kind(), format!("{}: {error}", file.name.display())),
            None => error,
        }
    }
}

impl<W: Write> Write for OpenOutput<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER { self.drain() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        self.file
            .as_mut()
            .map_or(Ok(()), BackgroundFile::wait)
            .map_err(|error| self.named(error))?;
        self.writer.as_mut().map_or(Ok(()), Write::flush)
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::io(format_args!("write {}", path.display()), error)
}

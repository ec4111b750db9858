//! Where a report's bytes go.

use super::{Format, background::BackgroundFile, burst_names::BurstNames, write_failure};
use crate::{
    error::{Error, Result},
    pages::WriteEnd,
    pending_file::PendingFile,
    workers::Workers,
};
use std::{
    fs,
    io::{self, Write},
    mem,
    path::{Path, PathBuf},
};

const BUFFER: usize = 1 << 18;
/// How many threads end the files of a burst, and how many files may wait for them.
const MAX_ENDING_THREADS: usize = 4;
const MAX_ENDING_FILES: usize = 16;

/// Where a report goes, and in which format.
///
/// ```
/// # use report_core::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// # report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
/// Numbers.run([1, 2], Output::file("numbers.txt"), Options::new())?;
///
/// let mut bytes = Vec::new();
/// Numbers.run([1, 2], Output::writer(&mut bytes, Format::Text), Options::new())?;
/// assert_eq!(bytes, std::fs::read("numbers.txt")?);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`, `docs/reference/outputs.md`.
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
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&folder)?;
    /// # #[derive(Record)]
    /// # struct Sale { city: String, units: u32 }
    /// # let sales = [("Troy", 2), ("Reno", 3)].map(|(city, units)| Sale { city: city.into(), units });
    /// report!(struct Sales {}, main_file = Sale, breaks = [city], columns = [units]);
    ///
    /// let files = Sales.run(sales, Output::burst("out/{}.txt"), Options::new())?.files;
    /// assert!(files[0].ends_with("Reno.txt") && files[1].ends_with("Troy.txt"));
    /// # Ok::<(), report_core::Error>(())
    /// ```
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
        let end = |(mut file, write_end): (FileOutput, WriteEnd)| file.end(write_end);
        let mut target = OpenOutput {
            sink: Buffered::new(Sink::Closed),
            ending: Workers::new("report-files", MAX_ENDING_THREADS, end),
            files: Vec::new(),
            burst: None,
        };
        match self.destination {
            Destination::Writer(writer) => target.sink.to = Sink::Writer(writer),
            Destination::File(path) => target.start_file(&path)?,
            Destination::Burst(pattern) => target.burst = Some(BurstNames::new(&pattern)?),
        }
        Ok((target, format))
    }
}

/// An open output, buffered. Dropping it writes nothing more, and removes unfinished files.
pub(crate) struct OpenOutput<W> {
    sink: Buffered<W>,
    ending: Workers<(FileOutput, WriteEnd), Result<()>>,
    files: Vec<PendingFile>,
    burst: Option<BurstNames>,
}

struct Buffered<W> {
    buffer: Vec<u8>,
    to: Sink<W>,
}

enum Sink<W> {
    Writer(W),
    /// With its name.
    File(BackgroundFile, PathBuf),
    /// Between the files of a burst.
    Closed,
}

type FileOutput = Buffered<io::Sink>;

impl<W: Write> OpenOutput<W> {
    pub fn is_burst(&self) -> bool {
        self.burst.is_some()
    }

    /// Whether what is written can be taken back.
    pub fn is_file(&self) -> bool {
        !matches!(self.sink.to, Sink::Writer(_))
    }

    pub fn start_burst_file(&mut self, key: &str) -> Result<()> {
        let Some(names) = &mut self.burst else { return Ok(()) };
        let path = names.next(key);
        if self.files.is_empty() {
            fs::create_dir_all(&names.folder).map_err(|error| cannot_write(&path, error))?;
        }
        self.start_file(&path)
    }

    fn start_file(&mut self, path: &Path) -> Result<()> {
        let (pending, file) =
            PendingFile::create(path).map_err(|error| cannot_write(path, error))?;
        self.files.push(pending);
        self.sink = Buffered::new(Sink::File(BackgroundFile::new(file), path.into()));
        Ok(())
    }

    /// Has the rest of the document written, in a burst on another thread.
    pub fn end_document(&mut self, write_end: WriteEnd) -> Result<()> {
        if self.is_burst()
            && let Sink::File(file, name) = mem::replace(&mut self.sink.to, Sink::Closed)
        {
            let file =
                Buffered { buffer: mem::take(&mut self.sink.buffer), to: Sink::File(file, name) };
            self.ending.give((file, write_end));
            return self.wait_for_files(MAX_ENDING_FILES);
        }
        self.sink.end(write_end)
    }

    fn wait_for_files(&mut self, but_for: usize) -> Result<()> {
        (but_for..self.ending.pending()).try_for_each(|_| self.ending.take().unwrap_or(Ok(())))
    }

    /// Gives the files their names, and returns these.
    pub fn keep(mut self) -> Result<Vec<PathBuf>> {
        self.flush().map_err(write_failure)?;
        self.wait_for_files(0)?;
        self.sink.to = Sink::Closed;
        let names = self.files.iter().map(|file| file.name.clone()).collect();
        PendingFile::keep_all(self.files).map_err(|(name, error)| cannot_write(&name, error))?;
        Ok(names)
    }
}

impl<W: Write> Write for OpenOutput<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

impl<W: Write> Buffered<W> {
    fn new(to: Sink<W>) -> Self {
        Self { buffer: Vec::new(), to }
    }

    fn end(&mut self, write_end: WriteEnd) -> Result<()> {
        write_end(self)?;
        self.flush().map_err(write_failure)
    }

    fn drain(&mut self) -> io::Result<()> {
        let written = match &mut self.to {
            Sink::Writer(writer) => writer.write_all(&self.buffer),
            Sink::File(file, name) => {
                file.write(&mut self.buffer).map_err(|error| named(name, &error))
            }
            Sink::Closed => Ok(()),
        };
        self.buffer.clear();
        written
    }
}

impl<W: Write> Write for Buffered<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER { self.drain() } else { Ok(()) }.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        match &mut self.to {
            Sink::Writer(writer) => writer.flush(),
            Sink::File(file, name) => file.wait().map_err(|error| named(name, &error)),
            Sink::Closed => Ok(()),
        }
    }
}

fn named(name: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", name.display()))
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::io(format_args!("write {}", path.display()), error)
}

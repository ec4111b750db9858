//! The file of the rows that were skipped.

use crate::{
    error::{Error, Result},
    pending_file::PendingFile,
    record::binding::folded,
    source::file::{Location, raw::Unit},
};
use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Written under a temporary name, so that a run that fails leaves the old file as it was.
pub(super) struct Rejects {
    writer: csv::Writer<fs::File>,
    pending: PendingFile,
}

impl Rejects {
    pub fn create(path: &Path, input: &Location, unit: Unit) -> Result<Self> {
        let target = resolved(path).map_err(|error| failure(path, error))?;
        let refuse = |reason| {
            let message = format!("cannot write the rejects to {}: {reason}", path.display());
            Err(Error::usage(message))
        };
        if is_part_of(&target, input) {
            return refuse("that would change the input");
        }
        if target.exists() && !target.is_file() {
            return refuse("it is not an ordinary file");
        }
        // A child's table may be opened only after this file is in place, too late to object.
        if !is_replaceable(&target).map_err(|error| failure(path, error))? {
            return refuse(
                "that would replace a file which holds no rejects, and may be a table that is \
                 read; give another name",
            );
        }
        let (pending, file) = PendingFile::create(&target).map_err(|error| failure(path, error))?;
        let mut rejects = Self { writer: csv::Writer::from_writer(file), pending };
        rejects.record([unit.name(), "column", "problem", "content"])?;
        Ok(rejects)
    }

    pub fn add(&mut self, place: u64, error: &Error, content: &str) -> Result<()> {
        let (message, position) = (error.to_string(), error.position());
        let prefix = position.map(|position| format!("{position}: ")).unwrap_or_default();
        let problem = message.strip_prefix(&prefix).unwrap_or(&message);
        let column = position.and_then(|position| position.column.as_deref()).unwrap_or("");
        self.record([&place.to_string(), column, problem, content])
    }

    fn record(&mut self, cells: [&str; 4]) -> Result<()> {
        self.writer.write_record(cells).map_err(|error| failure(&self.pending.name, error.into()))
    }

    pub fn complete(self) -> Result<()> {
        let closed = self.writer.into_inner().map(drop).map_err(|error| error.into_error());
        let path = self.pending.name.clone();
        closed.and_then(|()| self.pending.keep()).map_err(|error| failure(&path, error))
    }
}

/// The path with its links followed, though the file need not exist.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok(folder.unwrap_or(Path::new(".")).canonicalize()?.join(path.file_name().ok_or(error)?))
    })
}

/// Whether `target` is the input, a part in its folder, or its memo file.
fn is_part_of(target: &Path, input: &Location) -> bool {
    let input = match input {
        Location::Path(path) => path,
        // Where there is such a link, it leads to the file that the shell redirected.
        Location::StandardInput => Path::new("/dev/stdin"),
    };
    let Ok(input) = input.canonicalize() else { return false };
    let ending = target.extension().unwrap_or_default();
    let is_memo = ["dbt", "fpt"].iter().any(|memo| ending.eq_ignore_ascii_case(memo));
    target.starts_with(&input) || is_memo && target.with_extension("") == input.with_extension("")
}

/// Whether there is no such file, or it is empty or starts with the header of a rejects file.
fn is_replaceable(target: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    if target.exists() {
        crate::plain_file::open(target)?.take(64).read_to_end(&mut start)?;
    }
    Ok(start.is_empty()
        || folded(&String::from_utf8_lossy(&start)).contains("columnproblemcontent"))
}

fn failure(path: &Path, error: io::Error) -> Error {
    Error::io(format_args!("write the rejects to {}", path.display()), error)
}

//! A file's lines.

use crate::{
    error::{Error, Result},
    source::ForEach,
};
use std::{
    fs::File,
    io::{BufRead, BufReader, Lines},
    path::{Path, PathBuf},
};

/// Walks a file's lines, without their ends.
pub struct TextFile {
    path: PathBuf,
    lines: Option<Lines<BufReader<File>>>,
}

impl TextFile {
    /// Nothing is opened until the first line is wanted.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into(), lines: None }
    }
}

impl ForEach for TextFile {
    type Item = String;
    type Error = Error;

    fn next_item(&mut self) -> Result<Option<String>> {
        let failed = |error| Error::io(format_args!("read {}", self.path.display()), error);
        let lines = match &mut self.lines {
            Some(lines) => lines,
            none => none.insert(BufReader::new(File::open(&self.path).map_err(failed)?).lines()),
        };
        lines.next().transpose().map_err(failed)
    }
}

//! A file's lines.

#[cfg(not(feature = "csv"))]
use super::without_csv::Lines;
#[cfg(feature = "csv")]
use super::{
    Location,
    bytes::Bytes,
    text::{DecodedText, TextEncoding},
    watch::Watch,
};
use crate::{
    error::{Error, Result},
    source::ForEach,
};
use std::{
    fmt,
    path::{Path, PathBuf},
};

/// Walks a file's lines, without their ends.
///
/// A line ends with LF, CRLF or CR. With the `csv` feature, the encoding is detected and gzip is
/// unpacked as for a [`DataFile`](crate::DataFile). Without it, the file must be UTF-8. A file that
/// is rewritten or cut while it is read is an error.
///
/// ```
/// # use report_core::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// std::fs::write("notes.txt", "# Fruit\r\npear\r\nfig\r\n")?;
///
/// let lines = for_each!(TextFile line in "notes.txt", constrain = !line.starts_with('#'));
/// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["pear", "fig"]);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/for-each.md`.
pub struct TextFile {
    path: PathBuf,
    #[cfg(feature = "csv")]
    encoding: Option<TextEncoding>,
    lines: Option<Lines>,
}

impl TextFile {
    /// Nothing is opened until the first line is wanted.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self {
            path: path.as_ref().into(),
            #[cfg(feature = "csv")]
            encoding: None,
            lines: None,
        }
    }

    /// The encoding of a file that has no byte-order mark. Needs the feature `csv`.
    #[cfg(feature = "csv")]
    #[must_use]
    pub fn encoding(mut self, encoding: TextEncoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    #[cfg(feature = "csv")]
    fn open(&self) -> Result<Lines> {
        let (location, watch) = (Location::Path(self.path.clone()), Watch::default());
        let warnings = crate::warnings::Warnings::for_standard_error();
        let text = Bytes::open(&location, &watch, &crate::CancelToken::new())
            .and_then(|bytes| DecodedText::new(bytes, self.encoding, &warnings))
            .map_err(|error| watch.cause_of(error))?;
        Ok(Lines { text, watch })
    }

    #[cfg(not(feature = "csv"))]
    fn open(&self) -> Result<Lines> {
        Lines::open(&self.path)
    }
}

#[cfg(feature = "csv")]
struct Lines {
    text: DecodedText,
    watch: Watch,
}

#[cfg(feature = "csv")]
impl Lines {
    fn next_line(&mut self) -> Result<Option<String>> {
        match self.text.next_line() {
            Ok(Some(line)) => Ok(Some(line.into())),
            Ok(None) => self.watch.verify().map(|()| None),
            Err(error) => Err(self.watch.cause_of(error)),
        }
    }
}

impl ForEach for TextFile {
    type Item = String;
    type Error = Error;

    fn next_item(&mut self) -> Result<Option<String>> {
        let lines = match &mut self.lines {
            Some(lines) => lines,
            None => self.lines.insert(self.open()?),
        };
        lines.next_line()
    }
}

impl fmt::Debug for TextFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TextFile").field("path", &self.path).finish_non_exhaustive()
    }
}

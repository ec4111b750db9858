//! The one place that opens a user's file for reading.

use std::{fs::File, io, path::Path};

pub(crate) fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

//! Telling an open page that its program has restarted, or that its input has changed.

use crate::source::file::EXTENSIONS;
use std::{
    fs,
    hash::{BuildHasher, RandomState},
    path::{Path, PathBuf},
    time::SystemTime,
};

/// How many levels of a folder of Parquet parts are looked into.
const MAX_DEPTH: usize = 4;

pub(super) struct Watched {
    input: PathBuf,
    /// Each process has keys of its own, so a restart is a new version too.
    hasher: RandomState,
}

/// A file's name, length and time of change.
type FileState = (PathBuf, u64, Option<SystemTime>);

impl Watched {
    pub fn new(input: PathBuf) -> Self {
        Self { input, hasher: RandomState::new() }
    }

    /// No file is opened for it, since closing an SQLite file would drop the process's locks.
    pub fn version(&self) -> String {
        let mut files = Vec::new();
        if self.input.is_dir() {
            add_tables(&self.input, MAX_DEPTH, &mut files);
        } else if let Some(own) = state(self.input.clone()) {
            let mut log = self.input.clone().into_os_string();
            log.push("-wal");
            // Parents and children come from the file's folder. A reader leaves the log empty.
            files.extend([own].into_iter().chain(state(log.into()).filter(|log| log.1 > 0)));
            add_tables(&self.input.with_file_name("."), 0, &mut files);
        }
        files.sort();
        format!("{:016x}", self.hasher.hash_one(files))
    }
}

fn state(path: PathBuf) -> Option<FileState> {
    let metadata = path.metadata().ok()?;
    Some((path, metadata.len(), metadata.modified().ok()))
}

fn add_tables(folder: &Path, depth: usize, files: &mut Vec<FileState>) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.starts_with(['.', '~']) {
            continue;
        } else if !path.is_dir()
            && EXTENSIONS.iter().any(|ending| name.ends_with(&format!(".{ending}")))
        {
            files.extend(state(path));
        } else if path.is_dir() && depth > 0 {
            add_tables(&path, depth - 1, files);
        }
    }
}

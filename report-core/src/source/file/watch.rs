//! The files behind one table, which must not change while it is read.
//!
//! Every format opens its files through the table's watch, which keeps a snapshot of each. Some hand
//! the file to a library and never see its bytes again, so all are checked when the rows end, and
//! before any fault is blamed on their content.

use super::snapshot::{OpenFile, Snapshot, Stamp, changed};
use crate::error::{Error, Result};
use std::{
    fs::{self, File},
    io,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// Clones share the list.
#[derive(Clone, Default)]
pub(super) struct Watch(Arc<Mutex<Vec<(String, Watched)>>>);

enum Watched {
    Open(Arc<Snapshot>),
    /// A folder may have more parts than can be held open.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code, reason = "only Parquet has parts"))]
    Closed(PathBuf, Stamp),
}

impl Watch {
    /// `name` is what messages call the file.
    pub fn add(&self, name: &str, file: File) -> io::Result<OpenFile> {
        let taken = Snapshot::take(file)?;
        if let OpenFile::Snapshot(snapshot) = &taken {
            self.files().push((name.into(), Watched::Open(snapshot.clone())));
        }
        Ok(taken)
    }

    /// Adds a file that is opened only when its turn comes. It may not even grow.
    #[cfg(feature = "parquet")]
    pub fn add_closed(&self, name: &str, path: PathBuf) -> io::Result<()> {
        let stamp = Stamp::new(&fs::metadata(&path)?);
        self.files().push((name.into(), Watched::Closed(path, stamp)));
        Ok(())
    }

    pub fn verify(&self) -> Result<()> {
        self.files().iter().try_for_each(|(name, file)| {
            file.verify().map_err(|error| Error::io(format_args!("read {name}"), error))
        })
    }

    /// A fault in a file that has changed is most likely due to the change.
    #[cold]
    pub fn cause_of(&self, fault: Error) -> Error {
        self.verify().err().unwrap_or(fault)
    }

    fn files(&self) -> MutexGuard<'_, Vec<(String, Watched)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Watched {
    fn verify(&self) -> io::Result<()> {
        match self {
            Self::Open(snapshot) => snapshot.verify(),
            Self::Closed(path, stamp) => match fs::metadata(path) {
                Ok(now) if Stamp::new(&now).has_content_of(stamp) => Ok(()),
                _ => Err(changed("rewritten or removed")),
            },
        }
    }
}

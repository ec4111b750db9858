//! The files behind one table, which must not change while it is read.
//!
//! Some formats hand their file to a library and never see its bytes again. So the files are
//! noted as they are opened, whatever the format, and are checked when the table's rows end.

use super::{
    Location,
    snapshot::{Snapshot, Stamp, changed},
};
use crate::error::{Error, Result};
use std::{
    cell::RefCell,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

/// Deeper than this, a folder can only be a loop of links.
const DEPTH_LIMIT: usize = 32;

thread_local! {
    /// The watch of the table that this thread is opening.
    static OPENING: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub(crate) struct Watch {
    files: Vec<(String, Arc<Snapshot>)>,
    /// A folder may have more parts than can be held open, so these are known by their paths.
    parts: Vec<(PathBuf, Stamp)>,
}

impl Watch {
    /// Opens a table, and watches the files that this opens.
    pub(super) fn over<T>(
        location: &Location,
        open: impl FnOnce() -> Result<T>,
    ) -> Result<(T, Self)> {
        let outer = OPENING.replace(Some(Self::default()));
        let opened = open();
        let mut watch = OPENING.replace(outer).unwrap_or_default();
        let table = opened.map_err(|error| watch.cause_of(error))?;
        if let Location::Path(path) = location {
            watch.add_parts(path, 0);
        }
        Ok((table, watch))
    }

    /// Adds a file to the watch of the table that is being opened, if one is.
    pub(super) fn note(name: &str, snapshot: &Arc<Snapshot>) {
        OPENING.with_borrow_mut(|watch| {
            if let Some(watch) = watch {
                watch.files.push((name.into(), snapshot.clone()));
            }
        });
    }

    /// What cannot be listed is no folder, or is the reader's to report.
    fn add_parts(&mut self, folder: &Path, depth: usize) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            match fs::metadata(&path) {
                _ if name.starts_with(['_', '.']) && !name.contains('=') => {}
                Ok(part) if part.is_file() => self.parts.push((path, Stamp::new(&part))),
                Ok(_) if depth < DEPTH_LIMIT => self.add_parts(&path, depth + 1),
                _ => {}
            }
        }
    }

    pub(super) fn verify(&self) -> Result<()> {
        for (name, snapshot) in &self.files {
            snapshot.verify().map_err(|error| Error::io(format_args!("read {name}"), error))?;
        }
        for (path, stamp) in &self.parts {
            if !fs::metadata(path).is_ok_and(|now| Stamp::new(&now).has_content_of(stamp)) {
                let error = changed("rewritten or removed");
                return Err(Error::io(format_args!("read {}", path.display()), error));
            }
        }
        Ok(())
    }

    /// A fault in a file that has changed is most likely due to the change.
    #[cold]
    pub(super) fn cause_of(&self, fault: Error) -> Error {
        self.verify().err().unwrap_or(fault)
    }
}

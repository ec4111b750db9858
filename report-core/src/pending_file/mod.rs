//! A file that takes its name only when it is whole.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};
use tempfile::TempPath;

/// Dropping it removes what was written, and leaves any old file as it was.
pub(crate) struct PendingFile {
    /// The name that the user gave.
    pub name: PathBuf,
    /// The temporary file and its final place. A device or a pipe is written directly.
    rename: Option<(TempPath, PathBuf)>,
}

impl PendingFile {
    pub fn create(name: &Path) -> io::Result<(Self, File)> {
        let old = fs::metadata(name).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            let device = File::options().write(true).open(name)?;
            return Ok((Self { name: name.into(), rename: None }, device));
        }
        // A link keeps pointing at the file that it names.
        let place = fs::canonicalize(name).unwrap_or_else(|_| name.into());
        let folder = place.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        // Opened as any new file is, so that it gets the usual permissions.
        let open = |path: &Path| File::options().write(true).create_new(true).open(path);
        let made =
            tempfile::Builder::new().prefix(".report-").suffix(".part").make_in(folder, open)?;
        let (file, temporary) = made.into_parts();
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok((Self { name: name.into(), rename: Some((temporary, place)) }, file))
    }

    pub fn keep(self) -> io::Result<()> {
        self.rename.map_or(Ok(()), |(temporary, place)| Ok(temporary.persist(place)?))
    }
}

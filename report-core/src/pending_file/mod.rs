//! A file that takes its name only when it is whole.
//!
//! It is written under a temporary name beside its place, synced, and renamed, so after a crash
//! the name holds the old file or the new one. What is no file in a folder (a device, a pipe, or
//! one of the process's own descriptors) has nothing to rename, and is written directly.

mod descriptor;

use std::{
    fs::{self, File, Metadata},
    io,
    path::{Path, PathBuf},
};
use tempfile::TempPath;

/// Linux follows no more links than this in one path.
const MAX_LINKS: usize = 40;

/// Dropping it removes what was written, and leaves any old file as it was.
pub(crate) struct PendingFile {
    /// The name that the user gave.
    pub name: PathBuf,
    rename: Option<Rename>,
}

struct Rename {
    temporary: TempPath,
    place: PathBuf,
}

impl PendingFile {
    pub fn create(name: &Path) -> io::Result<(Self, File)> {
        let direct = |file| (Self { name: name.into(), rename: None }, file);
        let place = end_of_links(name)?;
        if let Some(number) = descriptor::number_of(&place) {
            return descriptor::duplicate(number, &place).map(direct);
        }
        let old = fs::metadata(&place).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return File::options().write(true).open(&place).map(direct);
        }
        // A rename would replace it all the same.
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        fs::metadata(folder_of(&place))?;
        // Opened as any new file is, so that it gets the usual permissions.
        let open = |path: &Path| File::options().write(true).create_new(true).open(path);
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(".report-").suffix(".part").make_in(folder_of(&place), open)?;
        let (file, temporary) = made.into_parts();
        if let Some(old) = old {
            copy_access(&old, &file)?;
        }
        Ok((Self { name: name.into(), rename: Some(Rename { temporary, place }) }, file))
    }

    /// Gives one finished file its name.
    #[cfg(feature = "csv")]
    pub fn keep(self) -> io::Result<()> {
        Self::keep_all(vec![self]).map_err(|(_, error)| error)
    }

    /// Gives finished files their names. An error comes with the name of its file.
    pub fn keep_all(files: Vec<Self>) -> Result<(), (PathBuf, io::Error)> {
        let mut renames = Vec::new();
        let mut synced = Synced::default();
        let is_alone = files.len() == 1;
        for Self { name, rename } in files {
            let Some(rename) = rename else { continue };
            // Windows syncs only what is open for writing, which the copied mode may forbid.
            let file = File::options().write(true).open(&rename.temporary);
            let file = file.or_else(|_| File::open(&rename.temporary));
            let sync = |file: File| if is_alone { file.sync_all() } else { synced.include(&file) };
            match file.and_then(sync) {
                Ok(()) => renames.push((name, rename)),
                Err(error) => return Err((name, error)),
            }
        }
        let mut last_place = None;
        for (name, Rename { temporary, place }) in renames {
            temporary.persist(&place).map_err(|refusal| (name, refusal.error))?;
            last_place = Some(place);
        }
        // This only makes the new names last through a crash, and not every system offers it.
        if let Some(place) = last_place {
            File::open(folder_of(&place)).and_then(|folder| folder.sync_all()).ok();
        }
        Ok(())
    }
}

/// The file systems that have been synced whole, which costs one wait for any number of files.
#[derive(Default)]
struct Synced {
    #[cfg(target_os = "linux")]
    devices: Vec<u64>,
}

impl Synced {
    #[cfg(target_os = "linux")]
    fn include(&mut self, file: &File) -> io::Result<()> {
        let device = std::os::unix::fs::MetadataExt::dev(&file.metadata()?);
        if !self.devices.contains(&device) {
            rustix::fs::syncfs(file)?;
            self.devices.push(device);
        }
        Ok(())
    }

    #[cfg(not(target_os = "linux"))]
    fn include(&mut self, file: &File) -> io::Result<()> {
        file.sync_all()
    }
}

/// Where a name leads, even if nothing is there yet, so that a link stays a link.
fn end_of_links(name: &Path) -> io::Result<PathBuf> {
    let mut place = name.to_path_buf();
    for _ in 0..MAX_LINKS {
        // A descriptor's link names the file behind it, which must not be replaced.
        if !place.is_symlink() || descriptor::number_of(&place).is_some() {
            return Ok(place);
        }
        place = folder_of(&place).join(fs::read_link(&place)?);
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Only root may give a file away, and others may give it only to a group that they are in.
#[cfg(unix)]
fn copy_access(old: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let keeps_group = fchown(new, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(new, None, Some(old.gid())))
        .is_ok();
    // Another group must not gain what was the old group's alone.
    let others_as_group = (old.mode() & 0o007) << 3;
    let mode = if keeps_group { old.mode() } else { old.mode() & (!0o070 | others_as_group) };
    new.set_permissions(fs::Permissions::from_mode(mode))
}

#[cfg(not(unix))]
fn copy_access(old: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(old.permissions())
}

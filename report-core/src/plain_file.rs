//! The one place that opens a user's file for reading, which it does unless the file is SQLite's.
//!
//! Closing any descriptor of a file drops every POSIX lock that the process holds on that file.
//! The program's own connection to a database would then no longer keep other writers out. So
//! SQLite is asked what a file is, since it knows when closing is safe. Where it is not built in,
//! or cannot tell, the file's first bytes are read, and a database's descriptor is never closed.

use std::{
    fs::{self, File, Metadata},
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

const MAGIC: &[u8] = b"SQLite format 3\0";
/// A database's length is a multiple of this.
const SMALLEST_PAGE: u64 = 512;
/// What SQLite adds to a database's name, for the files that it keeps beside it.
const SIDE_ENDINGS: [&str; 3] = ["-journal", "-wal", "-shm"];

/// The descriptors that must stay open, one for each database.
static KEPT: Mutex<Vec<File>> = Mutex::new(Vec::new());

enum Found {
    Plain(File),
    Database,
    /// A journal or shared memory of this database.
    SideFile(PathBuf),
}

pub(crate) fn open(path: &Path) -> io::Result<File> {
    let reason = match examine(path)? {
        Found::Plain(file) => return Ok(file),
        Found::Database => "it is an SQLite database, which can be read only as a source of \
                            tables, by its own path"
            .into(),
        Found::SideFile(database) => {
            format!("it is a part of the SQLite database {}", database.display())
        }
    };
    Err(io::Error::new(io::ErrorKind::InvalidInput, reason))
}

pub(crate) fn is_sqlite(path: &Path) -> bool {
    // A pipe is not looked into, since that would take its first bytes.
    path.is_file() && matches!(examine(path), Ok(Found::Database))
}

fn examine(path: &Path) -> io::Result<Found> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return File::open(path).map(Found::Plain);
    }
    // SQLite names the side files after the file that a link leads to.
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    // This comes first, because SQLite would not know its own locks on a side file.
    if let Some(database) = owner(&real).filter(|database| is_sqlite(database)) {
        return Ok(Found::SideFile(database));
    }
    // SQLite takes a shorter file for an empty database.
    #[cfg(feature = "sqlite")]
    if metadata.len() >= MAGIC.len() as u64 && is_known_to_sqlite(&real) {
        return Ok(Found::Database);
    }
    let file = take_kept(&metadata).map_or_else(|| File::open(path), Ok)?;
    if !first_bytes(&file).is_ok_and(|start| is_database(&start, &metadata, &real)) {
        return Ok(Found::Plain(file));
    }
    if cfg!(unix) {
        KEPT.lock().unwrap_or_else(PoisonError::into_inner).push(file);
    }
    Ok(Found::Database)
}

/// The database that a side file of this name would belong to.
fn owner(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    let stem = SIDE_ENDINGS.iter().find_map(|ending| name.strip_suffix(ending))?;
    let database = path.with_file_name(stem);
    // SQLite never names a side file after a link, and a link could lead back to `path`.
    (!database.is_symlink()).then_some(database)
}

#[cfg(feature = "sqlite")]
fn is_known_to_sqlite(path: &Path) -> bool {
    use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
    use rusqlite::{Connection, ErrorCode, OpenFlags};

    // As `immutable`, the file is read without a lock, and nothing is made beside it.
    let name = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let read = Connection::open_with_flags(format!("file:{name}?immutable=1"), flags)
        .and_then(|connection| connection.query_row("PRAGMA schema_version", [], |_| Ok(())));
    // Without a lock, a database that is being written can look damaged.
    read.err().is_none_or(|error| error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt))
}

/// Leaves the file where it was.
fn first_bytes(mut file: &File) -> io::Result<Vec<u8>> {
    let (place, mut start) = (file.stream_position()?, Vec::new());
    let read = file.take(MAGIC.len() as u64).read_to_end(&mut start);
    file.seek(SeekFrom::Start(place))?;
    read.map(|_| start)
}

/// One that is encrypted, or in its first transaction, has no header. Its side files give it away.
fn is_database(start: &[u8], metadata: &Metadata, path: &Path) -> bool {
    let is_text = start.is_ascii() && start.iter().any(|byte| *byte != 0);
    let has_side_file = |ending| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        Path::new(&name).is_file()
    };
    let may_lack_header = !is_text && metadata.len().is_multiple_of(SMALLEST_PAGE);
    start == MAGIC || (may_lack_header && SIDE_ENDINGS.iter().any(has_side_file))
}

/// The descriptor that was kept for this file.
#[cfg(unix)]
fn take_kept(wanted: &Metadata) -> Option<File> {
    use std::os::unix::fs::MetadataExt;

    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    // Nobody else can open a deleted file, so its locks no longer matter.
    kept.retain(|file| !file.metadata().is_ok_and(|found| found.nlink() == 0));
    let is_wanted = |found: Metadata| (found.dev(), found.ino()) == (wanted.dev(), wanted.ino());
    let at = kept.iter().position(|file| file.metadata().is_ok_and(is_wanted))?;
    Some(kept.swap_remove(at))
}

/// Elsewhere a lock belongs to one descriptor, so none is kept.
#[cfg(not(unix))]
fn take_kept(_: &Metadata) -> Option<File> {
    None
}

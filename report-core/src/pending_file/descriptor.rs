//! Names such as `/dev/stdout` and `/dev/fd/3`, which stand for a descriptor of this process.
//!
//! Opening such a name would start again at the file's first byte. A duplicate of the descriptor
//! shares its position and its appending with whoever opened it.

use std::{fs::File, io, path::Path};

/// The descriptor that the path itself names, without following it as a link.
pub(super) fn number_of(path: &Path) -> Option<i32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = super::folder_of(path).canonicalize().ok()?;
    let is_folder = |own: &str| Path::new(own).canonicalize().is_ok_and(|own| own == folder);
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .into_iter()
        .any(is_folder)
        .then_some(number)
}

pub(super) fn duplicate(number: i32, path: &Path) -> io::Result<File> {
    // Where the system gives no duplicate, appending at least destroys nothing.
    exact_duplicate(number).map_or_else(|| File::options().append(true).open(path), Ok)
}

#[cfg(unix)]
fn exact_duplicate(number: i32) -> Option<File> {
    use std::{io::Write, os::fd::AsFd};
    let duplicate = match number {
        // What the program has printed so far comes first.
        1 => io::stdout().flush().and_then(|()| io::stdout().as_fd().try_clone_to_owned()).ok(),
        2 => io::stderr().as_fd().try_clone_to_owned().ok(),
        #[cfg(target_os = "linux")]
        _ => {
            use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
            let process = pidfd_open(getpid(), PidfdFlags::empty()).ok()?;
            pidfd_getfd(process, number, PidfdGetfdFlags::empty()).ok()
        }
        #[cfg(not(target_os = "linux"))]
        _ => None,
    };
    duplicate.map(File::from)
}

#[cfg(not(unix))]
fn exact_duplicate(_: i32) -> Option<File> {
    None
}

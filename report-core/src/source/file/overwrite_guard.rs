//! Keeping a program from reading a file that its output will replace.
//!
//! Which files a report reads shows only as it runs, so each is checked as it is opened. The error
//! ends the run, and the output of a run that fails replaces nothing.

use super::Location;
use crate::error::{Error, Result};
use std::{cell::RefCell, path::Path};

type PathTest = Box<dyn Fn(&Path) -> bool>;

thread_local! {
    /// A run opens all its sources on the thread that it was called on.
    static IS_WRITTEN: RefCell<Option<PathTest>> = const { RefCell::new(None) };
}

/// While `run` lasts, refuses to open a file whose canonical path `is_written`.
#[cfg(feature = "cli")]
pub(crate) fn sparing_inputs<T>(is_written: PathTest, run: impl FnOnce() -> T) -> T {
    let before = IS_WRITTEN.replace(Some(is_written));
    let result = run();
    IS_WRITTEN.set(before);
    result
}

pub(crate) fn check_not_written(location: &Location) -> Result<()> {
    let path = match location {
        Location::Path(path) => path,
        // Where there is such a link, it leads to the file that the shell redirected.
        Location::StandardInput => Path::new("/dev/stdin"),
    };
    let clashes =
        |test: &PathTest| path.is_file() && path.canonicalize().is_ok_and(|path| test(&path));
    if IS_WRITTEN.with_borrow(|test| test.as_ref().is_some_and(clashes)) {
        let name = location.name();
        let message = format!("the output would replace the input {name}; give it another name");
        return Err(Error::usage(message));
    }
    Ok(())
}

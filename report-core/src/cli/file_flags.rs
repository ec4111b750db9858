//! The flags that say how to read a file.

use crate::{DataFile, Record, error::Result};
use clap::{Arg, ArgMatches};

pub(super) fn flags() -> Vec<Arg> {
    Vec::new()
}

pub(super) fn apply<R: Record>(_matches: &ArgMatches, input: DataFile<R>) -> Result<DataFile<R>> {
    Ok(input)
}

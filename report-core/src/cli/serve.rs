//! The `--serve` flag.

use crate::{DataFile, Record, Report, error::Result};
use clap::{Arg, ArgMatches};

pub(super) fn flags() -> Vec<Arg> {
    Vec::new()
}

pub(super) fn is_asked(_matches: &ArgMatches) -> bool {
    false
}

pub(super) fn run<R: Report<Row: Record> + 'static>(
    _matches: &ArgMatches,
    _factory: impl Fn() -> R + Send + Sync + 'static,
    _input: DataFile<R::Row>,
) -> Result<()> {
    Ok(())
}

//! Noticing that a Parquet file has changed. It ends with its index, so cannot merely grow.

use crate::{
    error::{Error, Result},
    source::file::{formats::CHANGED, input_error},
};
use std::{
    fs::{File, Metadata},
    io,
    time::SystemTime,
};

#[derive(PartialEq, Eq)]
pub(super) struct Version {
    length: u64,
    modified: Option<SystemTime>,
    /// Tells another file that was moved into its place.
    #[cfg(unix)]
    inode: u64,
}

impl Version {
    pub fn of(metadata: io::Result<Metadata>, name: &str) -> Result<Self> {
        let metadata = metadata.map_err(|error| Error::io(format_args!("open {name}"), error))?;
        Ok(Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(&metadata),
        })
    }

    pub fn check(&self, file: &File, name: &str) -> Result<()> {
        match Self::of(file.metadata(), name)? == *self {
            true => Ok(()),
            false => Err(input_error(name, None, CHANGED)),
        }
    }
}

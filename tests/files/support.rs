//! Small files, and what is read from them.

use itertools::Itertools;
use report_core::{Error, Options, Output, prelude::*};
use std::{io::Write, path::PathBuf};
use tempfile::TempDir;

#[derive(Record)]
pub struct Sale {
    pub name: String,
    pub amount: Decimal,
}

report!(struct Listing {}, main_file = Sale, columns = [name, amount { total: Sum }]);

/// The sum of the amounts, and the run's warnings.
#[track_caller]
pub fn total(input: DataFile<Sale>) -> (String, Vec<String>) {
    let summary = Listing.run(input, Output::null(), Options::new()).unwrap();
    (summary.totals.amount().to_string(), summary.warnings)
}

/// A file that lasts as long as this does.
pub struct Sample {
    pub folder: TempDir,
    pub path: PathBuf,
}

pub fn file(name: &str, content: impl AsRef<[u8]>) -> Sample {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    Sample { folder, path }
}

pub fn csv(content: impl AsRef<[u8]>) -> Sample {
    file("data.csv", content)
}

impl Sample {
    pub fn of<R: Record>(&self) -> DataFile<R> {
        DataFile::new(&self.path)
    }

    pub fn sales(&self) -> DataFile<Sale> {
        self.of()
    }
}

pub fn collect<K: ForEach<Error = Error>>(mut kind: K) -> Result<Vec<K::Item>, Error> {
    std::iter::from_fn(|| kind.next_item().transpose()).collect()
}

pub fn cells<R: Record>(row: &R) -> Vec<String> {
    (0..R::FIELDS.len()).map(|number| row.value(number).to_string()).collect()
}

/// Each row's fields, joined by bars.
#[track_caller]
pub fn rows<R: Record>(input: DataFile<R>) -> Vec<String> {
    collect(input).unwrap().iter().map(|row| cells(row).join("|")).collect_vec()
}

/// Asserts that reading fails with a message that has each of `parts`.
#[track_caller]
pub fn refused<K: ForEach<Error = Error>>(input: K, parts: &[&str]) {
    let Err(error) = collect(input) else { panic!("read without the error {parts:?}") };
    for part in parts {
        assert!(error.to_string().contains(part), "no {part:?} in: {error}");
    }
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content.as_ref()).unwrap();
    packer.finish().unwrap()
}

/// Declares a record of text fields, each read from the column of its name.
macro_rules! text_record {
    ($name:ident: $($field:ident)+) => {
        #[derive(report_core::Record)]
        struct $name { $($field: String),+ }
    };
}
pub(crate) use text_record;

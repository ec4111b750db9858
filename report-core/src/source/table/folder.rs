//! Finding a table in a folder.

use crate::{
    error::{Error, ErrorKind, Result},
    record::binding::folded,
    source::{file::EXTENSIONS, sql::find_table},
};
use itertools::Itertools;
use std::{
    fs,
    path::{Path, PathBuf},
};

/// The tables of one folder: files, and subfolders of Parquet parts.
pub(super) struct Folder<'a> {
    path: &'a Path,
    tables: Vec<(String, PathBuf)>,
}

impl<'a> Folder<'a> {
    pub fn list(path: &'a Path) -> Result<Self> {
        let tables = entries(path)?.into_iter().filter_map(|entry| {
            let name = entry.file_name()?.to_str()?;
            let table = table_name(name).or_else(|| holds_parts(&entry).then_some(name))?;
            Some((table.to_owned(), entry))
        });
        Ok(Self { path, tables: tables.collect() })
    }

    /// Whether it is itself one table in Parquet parts, as far as the search for `table` goes.
    pub fn is_in_parts(&self, table: &str) -> bool {
        !self.tables.iter().any(|(name, _)| folded(name) == folded(table)) && holds_parts(self.path)
    }

    pub fn find(&self, table: &str) -> Result<PathBuf> {
        // A name with its ending settles which of two files is meant.
        let is_spelled =
            |path: &Path| path.is_file() && path.file_name().is_some_and(|n| n == table);
        if let Some((_, path)) = self.tables.iter().find(|(_, path)| is_spelled(path)) {
            return Ok(path.clone());
        }
        let names = self.tables.iter().map(|(name, _)| name).collect_vec();
        let found =
            names[find_table(table, &names, &format!("the folder {}", self.path.display()))?];
        let files = self.tables.iter().filter(|(name, _)| name == found).map(|(_, path)| path);
        files.exactly_one().cloned().map_err(|files| {
            let files = files.map(|path| path.display()).join(" and ");
            let message =
                format!("{files} could each be the table `{table}`; name it with its ending");
            Error::new(ErrorKind::Input, message)
        })
    }
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).and_then(|list| list.map_ok(|e| e.path()).try_collect());
    let mut paths: Vec<PathBuf> =
        listed.map_err(|error| Error::io(format_args!("list {}", folder.display()), error))?;
    // Hidden files, and the lock files of spreadsheet programs.
    paths.retain(|path| {
        !path.file_name().is_some_and(|n| n.to_string_lossy().starts_with(['.', '~']))
    });
    paths.sort();
    Ok(paths)
}

/// `orders` for `orders.csv` or `orders.csv.gz`.
fn table_name(file: &str) -> Option<&str> {
    let (stem, ending) = file.strip_suffix(".gz").unwrap_or(file).rsplit_once('.')?;
    EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(ending)).then_some(stem)
}

/// Whether the folder has Parquet files, or subfolders such as `year=2024` that partition them.
fn holds_parts(folder: &Path) -> bool {
    let is_part = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.is_dir() { name.contains('=') } else { name.ends_with(".parquet") }
    };
    folder.is_dir() && entries(folder).is_ok_and(|paths| paths.iter().any(is_part))
}

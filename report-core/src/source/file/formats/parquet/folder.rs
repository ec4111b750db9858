//! The parts of a folder, as Spark and Hive write them.

use crate::{
    error::{Error, Result},
    source::file::input_error,
};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// Deeper than this, a folder can only be a loop of links.
const DEPTH_LIMIT: usize = 32;
const NULL_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

/// A column that a folder's name gives, as in `year=2024`.
#[derive(Clone)]
pub(super) struct Partition {
    pub column: String,
    pub value: String,
}

/// Every part under `folder`, in the order of their names.
pub(super) fn parts(folder: &Path) -> Result<Vec<(PathBuf, Vec<Partition>)>> {
    let mut parts = Vec::new();
    walk(folder, &[], 0, &mut parts)?;
    Ok(parts)
}

fn walk(
    folder: &Path,
    partitions: &[Partition],
    depth: usize,
    parts: &mut Vec<(PathBuf, Vec<Partition>)>,
) -> Result<()> {
    let refuse = |message: &str| Err(input_error(&folder.display().to_string(), None, message));
    if depth > DEPTH_LIMIT {
        return refuse("the folders are nested too deeply");
    }
    let entries = fs::read_dir(folder).and_then(|list| list.map(|e| Ok(e?.path())).collect());
    let mut paths: Vec<PathBuf> =
        entries.map_err(|error| Error::io(format_args!("list {}", folder.display()), error))?;
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match name.as_str() {
            "_temporary" => return refuse("it holds `_temporary`, so its writer has not finished"),
            "_delta_log" | ".hoodie" => {
                return refuse("it is a versioned table, whose parts include rows since replaced");
            }
            _ if name.starts_with(['_', '.']) && !name.contains('=') => {}
            _ if path.is_dir() => {
                let inner = partitions.iter().cloned().chain(partition(&name)).collect::<Vec<_>>();
                walk(&path, &inner, depth + 1, parts)?;
            }
            // Hive's parts have no ending, so any other file is one, or else an error.
            _ => parts.push((path, partitions.into())),
        }
    }
    Ok(())
}

fn partition(name: &str) -> Option<Partition> {
    let (column, value) = name.split_once('=')?;
    let value = if value == NULL_PARTITION { String::new() } else { unescaped(value) };
    Some(Partition { column: unescaped(column), value })
}

/// Undoes `%2F` and the like.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        let code = piece.get(..2).filter(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match code.and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(byte) => bytes.extend(std::iter::once(byte).chain(piece[2..].bytes())),
            None => bytes.extend(b"%".iter().copied().chain(piece.bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.into())
}

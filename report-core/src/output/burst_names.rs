//! The names of a burst's files: safe on any system, and never the same twice.

use crate::error::{Error, ErrorKind, Result};
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

pub(super) struct BurstNames {
    pub folder: PathBuf,
    before: String,
    after: String,
    /// Each name that is taken, with the last number that was tried after it. The names are in
    /// lower case, since some file systems ignore case.
    taken: HashMap<String, u64>,
}

impl BurstNames {
    /// Leaves room within the usual 255 bytes for the rest of the pattern.
    const LONGEST_KEY: usize = 120;

    pub fn new(pattern: &Path) -> Result<Self> {
        let name = pattern.file_name().and_then(|name| name.to_str());
        let Some((before, after)) = name.and_then(|name| name.split_once("{}")) else {
            let message = format!(
                "the file name in {} needs a `{{}}` for each group's key, as in out/{{}}.pdf",
                pattern.display()
            );
            return Err(Error::new(ErrorKind::Usage, message));
        };
        let folder = pattern.parent().unwrap_or(Path::new("")).into();
        Ok(Self { folder, before: before.into(), after: after.into(), taken: HashMap::new() })
    }

    pub fn next(&mut self, key: &str) -> PathBuf {
        let safe = |c: char| if c.is_alphanumeric() || " -_.,&'()+".contains(c) { c } else { '_' };
        let key: String = key.chars().map(safe).collect();
        let key = key[..key.floor_char_boundary(Self::LONGEST_KEY)].trim_matches([' ', '.']);
        // A leading dash reads as a flag, and Windows has names that stand for devices.
        let stem = key.split('.').next().unwrap_or(key).trim_end().to_ascii_uppercase();
        let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str())
            || (stem.len() == 4
                && ["COM", "LPT"].contains(&stem.trim_end_matches(char::is_numeric)));
        let guard = if key.is_empty() || key.starts_with('-') || is_device { "_" } else { "" };
        let (before, after) = (&self.before, &self.after);
        let mut name = format!("{before}{guard}{key}{after}");
        let first = name.to_lowercase();
        let mut copy = self.taken.get(&first).copied().unwrap_or(1);
        while self.taken.contains_key(&name.to_lowercase()) {
            copy += 1;
            name = format!("{before}{guard}{key} ({copy}){after}");
        }
        self.taken.extend([(name.to_lowercase(), 1), (first, copy)]);
        self.folder.join(name)
    }
}

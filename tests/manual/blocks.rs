//! The fenced blocks of the guides.
//!
//! - `rust` is a whole program.
//! - `text file=NAME` is a file that the page's later programs find in their folder.
//! - `console` has commands, each as `$ cargo run -- ...`, `$ report-record ...` or `$ cat NAME`,
//!   with what they print. `cargo run` runs the page's last program.
//! - `rust from=PATH` is a part of that file.

#![allow(dead_code, reason = "the build script uses a part")]

use std::{
    fs,
    ops::Range,
    path::{Path, PathBuf},
};

pub struct Block {
    /// What follows the opening fence.
    pub label: String,
    pub text: String,
    /// Where the text is in its page.
    pub bytes: Range<usize>,
}

pub fn guides() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/guides");
    let mut pages: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.sort();
    pages
}

pub fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut open, mut offset) = (Vec::new(), None, 0);
    for line in page.split_inclusive('\n') {
        if let Some(label) = line.strip_prefix("```") {
            match open.take() {
                None => open = Some((label.trim().to_owned(), offset + line.len())),
                Some((label, start)) => blocks.push(Block {
                    label,
                    text: page[start..offset].into(),
                    bytes: start..offset,
                }),
            }
        }
        offset += line.len();
    }
    blocks
}

/// The name of the program that is this block of the page.
pub fn program_name(page: &Path, block: usize) -> String {
    format!("{}_{block}", page.file_stem().unwrap().display()).replace('-', "_")
}

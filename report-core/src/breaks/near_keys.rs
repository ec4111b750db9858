//! Noticing groups that a reader would take for one: `Germany` and `GERMANY.`, or two moments of
//! one day under a mask that shows only the date.

use crate::text;
use foldhash::HashMap;
use std::{collections::hash_map::Entry, hash::BuildHasher, ops::Range};

/// Later groups are compared with these, but not with one another, so that memory stays flat.
const MAX_BYTES: usize = 1 << 18;

/// The labels of one level's groups within their parent.
#[derive(Default)]
pub(super) struct NearKeys {
    labels: String,
    /// By the hash of the label's plain form.
    seen: HashMap<u64, Range<usize>>,
    /// The plain form of the label in hand.
    plain: Vec<u8>,
}

impl NearKeys {
    pub fn clear(&mut self) {
        if !self.seen.is_empty() {
            self.labels.clear();
            self.seen.clear();
        }
    }

    /// An earlier label that is the same as this one, or differs only in how it was typed.
    pub fn twin_of(&mut self, label: &str) -> Option<&str> {
        self.plain.clear();
        push_plain(label, &mut self.plain);
        match self.seen.entry(self.seen.hasher().hash_one(&self.plain)) {
            Entry::Occupied(earlier) => {
                let (earlier, mut plain) = (&self.labels[earlier.get().clone()], Vec::new());
                push_plain(earlier, &mut plain);
                (plain == self.plain).then_some(earlier)
            }
            Entry::Vacant(slot) => {
                if self.labels.len() < MAX_BYTES {
                    slot.insert(self.labels.len()..self.labels.len() + label.len());
                    self.labels.push_str(label);
                }
                None
            }
        }
    }
}

/// Without case, blanks, a final full stop, or the full width of East Asian typing.
fn push_plain(key: &str, plain: &mut Vec<u8>) {
    let key = key.trim_end().trim_end_matches('.');
    if text::is_plain(key.as_bytes()) {
        return plain.extend(
            key.bytes().filter(|byte| *byte != b' ').map(|byte| byte.to_ascii_lowercase()),
        );
    }
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    for c in key.chars().filter(|c| !c.is_whitespace()).map(narrow).flat_map(char::to_lowercase) {
        plain.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
}

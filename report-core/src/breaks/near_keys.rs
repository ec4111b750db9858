//! Noticing groups that a reader would take for one: `Germany` and `GERMANY.`, or two moments of
//! one day under a mask that shows only the date.

use std::{
    collections::{HashMap, hash_map::Entry},
    hash::{DefaultHasher, Hasher},
    ops::Range,
};

/// Later groups are compared with these, but not with one another, so that memory stays flat.
const MAX_BYTES: usize = 1 << 18;

/// The labels of one level's groups within their parent.
#[derive(Default)]
pub(super) struct NearKeys {
    labels: String,
    /// By the hash of the label's plain form.
    seen: HashMap<u64, Range<usize>>,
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
        let mut hasher = DefaultHasher::new();
        plain(label).for_each(|c| hasher.write_u32(c.into()));
        match self.seen.entry(hasher.finish()) {
            Entry::Occupied(earlier) => {
                let earlier = &self.labels[earlier.get().clone()];
                plain(earlier).eq(plain(label)).then_some(earlier)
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
fn plain(key: &str) -> impl Iterator<Item = char> {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    let letters = key.trim_end().trim_end_matches('.').chars().filter(|c| !c.is_whitespace());
    letters.map(narrow).flat_map(char::to_lowercase)
}

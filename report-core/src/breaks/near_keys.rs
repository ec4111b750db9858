//! Noticing groups that are probably one, such as `Germany` and `GERMANY.`.

use std::{
    collections::{HashMap, hash_map::Entry},
    hash::{DefaultHasher, Hasher},
    ops::Range,
};

/// Later groups are compared with these, but not with one another, so that memory stays flat.
const MOST_BYTES: usize = 1 << 18;

/// The text keys of one level's groups within their parent.
#[derive(Default)]
pub(super) struct NearKeys {
    keys: String,
    /// By the hash of the key's plain form.
    seen: HashMap<u64, Range<usize>>,
}

impl NearKeys {
    pub fn clear(&mut self) {
        if !self.seen.is_empty() {
            self.keys.clear();
            self.seen.clear();
        }
    }

    /// An earlier key that differs from this one only in how it was typed.
    pub fn twin_of(&mut self, key: &str) -> Option<&str> {
        let mut hasher = DefaultHasher::new();
        plain(key).for_each(|c| hasher.write_u32(c.into()));
        match self.seen.entry(hasher.finish()) {
            Entry::Occupied(earlier) => {
                let earlier = &self.keys[earlier.get().clone()];
                (earlier != key && plain(earlier).eq(plain(key))).then_some(earlier)
            }
            Entry::Vacant(slot) => {
                if self.keys.len() < MOST_BYTES {
                    slot.insert(self.keys.len()..self.keys.len() + key.len());
                    self.keys.push_str(key);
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

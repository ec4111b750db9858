//! Noticing groups that a reader would take for one: `Germany` and `GERMANY.`, or two moments of
//! one day under a mask that shows only the date.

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
    plain: String,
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
                let (earlier, mut plain) = (&self.labels[earlier.get().clone()], String::new());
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
fn push_plain(key: &str, plain: &mut String) {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    for c in key.trim_end().trim_end_matches('.').chars() {
        match c {
            '!'..='~' => plain.push(c.to_ascii_lowercase()),
            _ if c.is_whitespace() => {}
            _ => plain.extend(narrow(c).to_lowercase()),
        }
    }
}

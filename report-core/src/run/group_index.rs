//! Finding a group by the bytes of its keys.
//!
//! A large table does not fit the processor's caches, and a row would wait for memory three times in
//! turn. So the keys of several rows are made first, and their waits then overlap.

use crate::{
    band::{Band, Values},
    report::{LevelOps, Report},
    spool::Encoder,
};
use foldhash::HashMap;
use std::{hash::BuildHasher, ops::Range};

/// A row's keys, until the next [`forget_keys`](GroupIndex::forget_keys).
#[derive(Clone)]
pub(super) struct GroupKey {
    hash: u64,
    bytes: Range<usize>,
    /// The index's entry for the hash, if that has been prefetched.
    entry: Option<(u32, u32)>,
}

pub(super) enum Found {
    Group(usize),
    Nothing,
    /// Other keys have the same hash, so these can have no group.
    Taken,
}

#[derive(Default)]
pub(super) struct GroupIndex {
    /// By the hash of a group's keys: its number, and where they start in `stored`.
    groups: HashMap<u64, (u32, u32)>,
    stored: Vec<u8>,
    pending: Vec<u8>,
    cells: Band,
}

impl GroupIndex {
    /// Roughly the bytes that it takes. Near the limit of its 32-bit offsets, more than any budget.
    #[inline]
    pub fn size(&self) -> usize {
        let size = self.stored.len() + self.groups.len() * 32;
        if size < i32::MAX as usize { size } else { usize::MAX }
    }

    pub fn forget_keys(&mut self) {
        self.pending.clear();
    }

    /// No keys start with the bytes of others, since each value tells its own length.
    #[inline(always)]
    pub fn key_of<R: Report>(
        &mut self,
        report: &R,
        levels: &[LevelOps<R>],
        row: &R::Row,
    ) -> GroupKey {
        let (start, cells) = (self.pending.len(), &mut self.cells);
        let encoder = &mut Encoder(&mut self.pending);
        for level in levels {
            cells.clear_cells();
            (level.key)(report, row, &mut Values::new(cells));
            encoder.size(cells.cells.len());
            cells.cells.iter().for_each(|cell| encoder.value(&cells.value(cell.content)));
        }
        GroupKey {
            hash: self.groups.hasher().hash_one(&self.pending[start..]),
            bytes: start..self.pending.len(),
            entry: None,
        }
    }

    /// Draws into the cache what these keys will need. `fetch_group` reads some of a group's own.
    #[inline]
    pub fn fetch(&self, keys: &mut [Option<GroupKey>], fetch_group: impl Fn(usize) -> u64) {
        keys.iter_mut().flatten().for_each(|key| key.entry = self.groups.get(&key.hash).copied());
        let mut all = 0;
        for key in keys.iter().flatten() {
            let (group, start) = key.entry.unwrap_or_default();
            let byte = |at: usize| self.stored.get(start as usize + at).copied().unwrap_or(0);
            all ^= u64::from(byte(0) ^ byte(key.bytes.len())) ^ fetch_group(group as usize);
        }
        std::hint::black_box(all);
    }

    #[inline(always)]
    pub fn find(&self, key: &GroupKey) -> Found {
        let Some((group, start)) = key.entry.or_else(|| self.groups.get(&key.hash).copied()) else {
            return Found::Nothing;
        };
        match self.stored[start as usize..].starts_with(&self.pending[key.bytes.clone()]) {
            true => Found::Group(group as usize),
            false => Found::Taken,
        }
    }

    /// Gives the key the next number.
    pub fn insert(&mut self, key: &GroupKey) {
        self.groups.insert(key.hash, (self.groups.len() as u32, self.stored.len() as u32));
        self.stored.extend_from_slice(&self.pending[key.bytes.clone()]);
    }
}

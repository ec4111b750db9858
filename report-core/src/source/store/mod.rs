//! Rows that are found by a key, in memory that does not grow with them.
//!
//! The rows lie in a heap as they came. A second heap holds an entry for each, sorted by the
//! hash of its key and then by its place, so one key's rows keep their order. Past the budget
//! both move to temporary files, and memory holds only the first hash of each block of entries.

mod heap;

use crate::{
    error::Result,
    spool::{Decoder, Encoder, damaged},
};
use heap::Heap;
use itertools::Itertools;
use std::{
    hash::{BuildHasher, RandomState},
    ops::Range,
};

/// For each of the rows, their entries, and the entries that wait to be sorted.
const BUDGET: usize = 4 << 20;
const BLOCK_ENTRIES: usize = 128;
const ENTRY_BYTES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct IndexEntry {
    hash: u64,
    offset: u64,
    length: u64,
}

impl IndexEntry {
    #[inline]
    fn from_bytes(bytes: &[u8; ENTRY_BYTES]) -> Self {
        let word = |at: usize| u64::from_ne_bytes(bytes.as_chunks().0[at]);
        Self { hash: word(0), offset: word(1), length: word(2) }
    }
}

/// Appends sorted entries, a block to a piece. Returns their bytes' place and each block's first.
fn write_blocks(
    heap: &mut Heap,
    entries: impl Iterator<Item = IndexEntry>,
) -> Result<(Range<u64>, Vec<u64>)> {
    let (start, mut firsts, mut bytes) = (heap.len(), Vec::new(), Vec::new());
    for block in &entries.chunks(BLOCK_ENTRIES) {
        bytes.clear();
        for IndexEntry { hash, offset, length } in block {
            firsts.extend(bytes.is_empty().then_some(hash));
            bytes.extend_from_slice([hash, offset, length].map(u64::to_ne_bytes).as_flattened());
        }
        heap.push(&bytes)?;
    }
    Ok((start..heap.len(), firsts))
}

/// The block with this number, of those that were written at `blocks`. Empty past the last.
#[inline]
fn read_block<'a>(
    heap: &'a Heap,
    blocks: &Range<u64>,
    number: usize,
    buffer: &'a mut Vec<u8>,
) -> Result<&'a [[u8; ENTRY_BYTES]]> {
    let size = (BLOCK_ENTRIES * ENTRY_BYTES) as u64;
    let start = blocks.end.min(blocks.start + number as u64 * size);
    Ok(heap.read(start, size.min(blocks.end - start) as usize, buffer)?.as_chunks().0)
}

/// Each entry that was written at `blocks`.
fn entries(heap: &Heap, blocks: Range<u64>) -> impl Iterator<Item = Result<IndexEntry>> {
    let read = move |number| {
        let block = read_block(heap, &blocks, number, &mut Vec::new())?.to_vec();
        Ok(block.iter().map(IndexEntry::from_bytes).collect_vec())
    };
    let is_more = |block: &Result<Vec<IndexEntry>>| !block.as_ref().is_ok_and(Vec::is_empty);
    (0..).map(read).take_while(is_more).flatten_ok()
}

pub(super) struct Builder {
    budget: usize,
    hasher: RandomState,
    rows: Heap,
    waiting: Vec<IndexEntry>,
    sorted: Heap,
    runs: Vec<Range<u64>>,
    row: Vec<u8>,
}

impl Builder {
    pub fn new() -> Self {
        Self::within(BUDGET)
    }

    fn within(budget: usize) -> Self {
        let (hasher, waiting, runs, row) = Default::default();
        Self { budget, hasher, rows: Heap::new(budget), waiting, sorted: Heap::new(0), runs, row }
    }

    pub fn push(&mut self, key: &[u8], content: &[u8]) -> Result<()> {
        self.row.clear();
        Encoder(&mut self.row).bytes(key);
        self.row.extend_from_slice(content);
        let (offset, length) = (self.rows.len(), self.row.len() as u64);
        self.waiting.push(IndexEntry { hash: self.hasher.hash_one(key), offset, length });
        if self.waiting.len() * ENTRY_BYTES >= self.budget {
            self.waiting.sort_unstable();
            self.runs.push(write_blocks(&mut self.sorted, self.waiting.drain(..))?.0);
        }
        self.rows.push(&self.row)
    }

    pub fn finish(mut self) -> Result<Store> {
        self.waiting.sort_unstable();
        let runs = self.runs.iter().map(|run| entries(&self.sorted, run.clone()));
        let is_before =
            |a: &Result<IndexEntry>, b: &Result<IndexEntry>| a.as_ref().ok() < b.as_ref().ok();
        let mut index = Heap::new(self.budget);
        let (blocks, firsts) = (runs.kmerge_by(is_before))
            .process_results(|spilled| write_blocks(&mut index, spilled.merge(self.waiting)))??;
        Ok(Store { hasher: self.hasher, rows: self.rows, index, blocks, firsts })
    }
}

pub(super) struct Store {
    hasher: RandomState,
    rows: Heap,
    index: Heap,
    blocks: Range<u64>,
    /// The first hash of each block.
    firsts: Vec<u64>,
}

impl Store {
    /// The content of the earliest row that repeats another's key.
    pub fn first_repeat(&self) -> Result<Option<Vec<u8>>> {
        let (mut alike, mut buffer) = (Vec::<IndexEntry>::new(), Vec::new());
        let mut earliest: Option<IndexEntry> = None;
        let key_of = |entry: &IndexEntry| {
            let mut buffer = Vec::new();
            self.row(entry, &mut buffer).map(|(key, _)| key.to_vec())
        };
        for entry in entries(&self.index, self.blocks.clone()) {
            let entry = entry?;
            alike.retain(|other| other.hash == entry.hash);
            if earliest.is_some_and(|found| found.offset < entry.offset) {
                continue;
            }
            for other in &alike {
                if key_of(other)? == key_of(&entry)? {
                    earliest = Some(entry);
                }
            }
            alike.push(entry);
        }
        earliest.map(|entry| Ok(self.row(&entry, &mut buffer)?.1.to_vec())).transpose()
    }

    /// A row's key and content.
    #[inline]
    fn row<'a>(
        &'a self,
        entry: &IndexEntry,
        buffer: &'a mut Vec<u8>,
    ) -> Result<(&'a [u8], &'a [u8])> {
        let length = entry.length.try_into().map_err(|_| damaged())?;
        let mut decoder = Decoder(self.rows.read(entry.offset, length, buffer)?);
        Ok((decoder.bytes()?, decoder.0))
    }
}

/// Walks the rows of one key. It holds no borrow, so several can share a store.
#[derive(Default)]
pub(super) struct KeySearch {
    key: Vec<u8>,
    hash: u64,
    /// The block to look in when `found` runs out, if it may hold more.
    next_block: Option<usize>,
    /// The entries with the key's hash in one block, last first.
    found: Vec<IndexEntry>,
    buffer: Vec<u8>,
}

impl KeySearch {
    #[inline]
    pub fn start(&mut self, store: &Store, key: &[u8]) {
        key.clone_into(&mut self.key);
        self.hash = store.hasher.hash_one(key);
        self.found.clear();
        let later = store.firsts.partition_point(|first| *first < self.hash);
        self.next_block = Some(later.saturating_sub(1));
    }

    /// Puts the next row's content in `content`. `false` if there is none.
    #[inline]
    pub fn next(&mut self, store: &Store, content: &mut Vec<u8>) -> Result<bool> {
        loop {
            while let Some(entry) = self.found.pop() {
                let (key, found) = store.row(&entry, &mut self.buffer)?;
                if key == self.key {
                    found.clone_into(content);
                    return Ok(true);
                }
            }
            let Some(number) = self.next_block else { return Ok(false) };
            let block = read_block(&store.index, &store.blocks, number, &mut self.buffer)?;
            let start =
                block.partition_point(|bytes| IndexEntry::from_bytes(bytes).hash < self.hash);
            let entries = block[start..].iter().map(IndexEntry::from_bytes);
            self.found.extend(entries.take_while(|entry| entry.hash == self.hash));
            self.found.reverse();
            let goes_on = store.firsts.get(number + 1) == Some(&self.hash);
            self.next_block = goes_on.then_some(number + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(budget: usize, key_of: impl Fn(u32) -> u32) -> Store {
        let mut builder = Builder::within(budget);
        for row in 0..5000u32 {
            builder.push(&key_of(row).to_be_bytes(), &row.to_be_bytes()).unwrap();
        }
        builder.finish().unwrap()
    }

    #[test]
    fn a_keys_rows_come_in_order_from_memory_and_from_files() {
        // Key 0 has enough rows to span several blocks.
        let key_of = |row: u32| if row.is_multiple_of(7) { 0 } else { row % 900 };
        for budget in [BUDGET, 10_000, 100] {
            let store = filled(budget, key_of);
            let (mut search, mut content) = (KeySearch::default(), Vec::new());
            for key in 0..910u32 {
                search.start(&store, &key.to_be_bytes());
                for row in (0..5000).filter(|row| key_of(*row) == key) {
                    assert!(search.next(&store, &mut content).unwrap());
                    assert_eq!(content, row.to_be_bytes());
                }
                assert!(!search.next(&store, &mut content).unwrap());
            }
        }
    }

    #[test]
    fn the_earliest_repeat_is_found() {
        for budget in [BUDGET, 1000] {
            assert_eq!(filled(budget, |row| row).first_repeat().unwrap(), None);
            let repeat = filled(budget, |row| row % 4000).first_repeat().unwrap();
            assert_eq!(repeat, Some(4000u32.to_be_bytes().into()));
        }
    }
}

//! A file as it was when it was opened.
//!
//! The file is read in blocks, up to the length that it had then, and each block's digest is kept.
//! A block that later has another digest was rewritten. Times and lengths alone could not tell that
//! from a file that has only grown, so they serve just to spare the comparison.
//!
//! A format that rewrites a few bytes as it grows, such as a count of records, pins those bytes.

use std::{
    collections::BTreeMap,
    fs::{File, Metadata},
    io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, SystemTime},
};

/// How much is read at once.
pub(super) const BLOCK: usize = 1 << 16;
/// So many blocks at the start, and the last, get their digests before they are wanted.
const DIGESTED_AT_ONCE: u64 = 64;

pub(super) struct Snapshot {
    file: File,
    stamp: Stamp,
    /// Written so lately that another write may get the same time.
    is_recent: bool,
    blocks: Mutex<Blocks>,
}

#[derive(Default)]
struct Blocks {
    digests: BTreeMap<u64, u64>,
    /// The number of the block that is in `bytes`.
    loaded: Option<u64>,
    bytes: Vec<u8>,
    /// Offsets, with the bytes that are read there whatever the file now holds.
    pinned: Vec<(u64, u8)>,
}

/// What the file system tells of a file's state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Unlike `modified`, no program can set this back. A rename or a new link moves it too.
    #[cfg(unix)]
    status_changed: (i64, i64),
    /// Tells another file that was moved into its place.
    #[cfg(unix)]
    inode: u64,
}

impl Stamp {
    pub fn new(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            status_changed: (metadata.ctime(), metadata.ctime_nsec()),
            #[cfg(unix)]
            inode: metadata.ino(),
        }
    }

    /// Whether nothing was written between the two.
    pub fn has_content_of(&self, other: &Self) -> bool {
        #[cfg(unix)]
        if self.inode != other.inode {
            return false;
        }
        (self.length, self.modified) == (other.length, other.modified)
    }

    fn is_recent(&self) -> bool {
        let Some(modified) = self.modified else { return true };
        let since_epoch = modified.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        // Some file systems count in whole seconds, and FAT in twos.
        let tick = Duration::from_millis(if since_epoch.subsec_nanos() == 0 { 2000 } else { 50 });
        !modified.elapsed().is_ok_and(|age| age > tick)
    }
}

/// An ordinary file, once it is open.
pub(super) enum OpenFile {
    Snapshot(Arc<Snapshot>),
    /// Its length says nothing, as in `/proc`, so it can only be read to its end.
    Unsized(File),
}

impl Snapshot {
    pub fn take(file: File) -> io::Result<OpenFile> {
        let stamp = Stamp::new(&file.metadata()?);
        let Some(last) = stamp.length.div_ceil(BLOCK as u64).checked_sub(1) else {
            return Ok(OpenFile::Unsized(file));
        };
        let is_recent = stamp.is_recent();
        let snapshot = Self { file, stamp, is_recent, blocks: Mutex::default() };
        // Backwards, so that the block in hand is the first.
        let mut numbers = (0..last.min(DIGESTED_AT_ONCE)).chain([last]).rev();
        match numbers.try_for_each(|number| snapshot.load(number, &mut snapshot.blocks())) {
            Ok(()) => Ok(OpenFile::Snapshot(Arc::new(snapshot))),
            Err(_) if last == 0 && snapshot.stamp_now()? == stamp => {
                Ok(OpenFile::Unsized(snapshot.file))
            }
            Err(error) => Err(error),
        }
    }

    pub fn length(&self) -> u64 {
        self.stamp.length
    }

    /// Lets the file's writer alter these bytes, which go on reading as they did.
    #[cfg(feature = "dbase")]
    pub fn pin(&self, range: std::ops::Range<u64>) -> io::Result<()> {
        for offset in range.start..range.end.min(self.length()) {
            let mut byte = [0];
            self.read_at(offset, self.length(), &mut byte)?;
            self.blocks().pinned.push((offset, byte[0]));
        }
        Ok(())
    }

    /// Gives every block its digest now, for a file whose writer alters single places in it.
    #[cfg(feature = "dbase")]
    pub fn digest_all(&self) -> io::Result<()> {
        let mut numbers = DIGESTED_AT_ONCE..self.length().div_ceil(BLOCK as u64);
        numbers.try_for_each(|number| self.load(number, &mut self.blocks()))
    }

    /// The present length, if the file has grown.
    pub fn grown_length(&self) -> io::Result<Option<u64>> {
        Ok(Some(self.stamp_now()?.length).filter(|length| *length > self.length()))
    }

    #[cfg(any(feature = "spreadsheet", feature = "parquet"))]
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Reads what lies between `offset` and `end`, which is the length or a grown length.
    pub fn read_at(&self, offset: u64, end: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if offset >= self.length() {
            let count = end.saturating_sub(offset).min(buffer.len() as u64) as usize;
            return read_exactly(&self.file, offset, &mut buffer[..count]).map(|()| count);
        }
        let (number, mut blocks) = (offset / BLOCK as u64, self.blocks());
        if blocks.loaded != Some(number) {
            // Nearly any rewrite alters the last block, and so shows before rows of both versions
            // are handed out.
            if self.stamp_now()? != self.stamp {
                self.load((self.length() - 1) / BLOCK as u64, &mut blocks)?;
            }
            self.load(number, &mut blocks)?;
        }
        io::Read::read(&mut &blocks.bytes[(offset % BLOCK as u64) as usize..], buffer)
    }

    /// Fails if the file has changed in any way but by growing at its end.
    pub fn verify(&self) -> io::Result<()> {
        if !self.is_recent && self.stamp_now()? == self.stamp {
            return Ok(());
        }
        let mut blocks = self.blocks();
        let numbers: Vec<u64> = blocks.digests.keys().copied().collect();
        numbers.into_iter().try_for_each(|number| self.load(number, &mut blocks))?;
        // A long file has blocks that may have been altered before they got their digests.
        let is_long = self.length() > (DIGESTED_AT_ONCE + 1) * BLOCK as u64;
        let now = self.stamp_now()?;
        match is_long && now.length <= self.length() && !now.has_content_of(&self.stamp) {
            true => Err(changed("rewritten")),
            false => Ok(()),
        }
    }

    fn load(&self, number: u64, blocks: &mut Blocks) -> io::Result<()> {
        let offset = number * BLOCK as u64;
        blocks.loaded = None;
        blocks.bytes.resize((self.length() - offset).min(BLOCK as u64) as usize, 0);
        read_exactly(&self.file, offset, &mut blocks.bytes)?;
        for (at, byte) in blocks.pinned.iter().filter(|(at, _)| at / BLOCK as u64 == number) {
            blocks.bytes[(at - offset) as usize] = *byte;
        }
        let found = digest(&blocks.bytes);
        if *blocks.digests.entry(number).or_insert(found) != found {
            return Err(changed("rewritten"));
        }
        blocks.loaded = Some(number);
        Ok(())
    }

    fn stamp_now(&self) -> io::Result<Stamp> {
        self.file.metadata().map(|metadata| Stamp::new(&metadata))
    }

    fn blocks(&self) -> MutexGuard<'_, Blocks> {
        self.blocks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// `how` completes "it was ...".
pub(super) fn changed(how: &str) -> io::Error {
    io::Error::other(format!(
        "it changed during the run (it was {how}); run again once it is complete, or have its \
         writer replace it by renaming a new file"
    ))
}

fn read_exactly(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    // A workbook's decoder shares the file's position, so that is left alone where it can be.
    #[cfg(unix)]
    let read = std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset);
    #[cfg(not(unix))]
    let read = io::Seek::seek(&mut &*file, io::SeekFrom::Start(offset))
        .and_then(|_| io::Read::read_exact(&mut &*file, buffer));
    read.map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => changed("cut short"),
        _ => error,
    })
}

/// A quick hash, which guards against accidents only. Each step is invertible, so a change to one
/// word always shows. Four independent lanes let the processor overlap the multiplications.
fn digest(bytes: &[u8]) -> u64 {
    #[inline(always)]
    fn mixed(state: u64, word: u64) -> u64 {
        (state ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
    }
    let (words, _) = bytes.as_chunks::<8>();
    let (fours, _) = words.as_chunks::<4>();
    let mut lanes = [1, 2, 3, 4];
    for [a, b, c, d] in fours {
        lanes = [
            mixed(lanes[0], u64::from_le_bytes(*a)),
            mixed(lanes[1], u64::from_le_bytes(*b)),
            mixed(lanes[2], u64::from_le_bytes(*c)),
            mixed(lanes[3], u64::from_le_bytes(*d)),
        ];
    }
    let rest = bytes[fours.len() * 32..].iter().map(|byte| u64::from(*byte));
    lanes.into_iter().chain(rest).fold(0, mixed)
}

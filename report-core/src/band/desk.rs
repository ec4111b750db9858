//! Where handlers leave their bands for the pages.

use super::{Band, Catalog, GridId, LineKind, Role};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Result},
    source::Shared,
    spool::{Cursor, Decoder, Spool},
    warnings::Warnings,
};
use std::collections::VecDeque;

/// A child report runs inside its parent's handler, where page sections cannot be called, so its
/// bands wait. Beyond this many they wait in a spool.
const QUEUED_IN_MEMORY: usize = 2048;

/// Which bands the format needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keeping {
    /// Those that print, and the brackets of the groups around them.
    Printed,
    /// Every group, row and total, with its data, whatever was printed.
    Data,
}

/// What a report and all its children share.
pub(crate) struct Desk {
    pub catalog: Catalog,
    pub shared: Shared,
    pub cancel: CancelToken,
    pub sort_memory: usize,
    pub keeping: Keeping,
    /// The outermost report's groups down to this level make files, even if they print nothing.
    pub burst_level: usize,
    /// See [`Band::row`].
    pub row: u64,
    /// See [`Band::rows_placed`].
    pub rows_placed: u64,
    /// The bands that have been queued.
    pub queued: u64,
    /// The bad rows that sources have skipped.
    pub rejected: u64,
    /// Doubts about the data.
    pub warnings: Warnings,
    /// How many of them are about groups that look like one.
    pub group_warnings: usize,
    /// The child reports that are running, one inside another.
    pub child_depth: usize,
    /// Whether they went past their limit, which fails each of them in turn.
    pub is_too_deep: bool,
    /// Whether a report has cancelled itself, which cancels those around it too.
    pub cancelled: bool,
    /// Whether the last lines were a header's, or there were none, so that no gap is needed.
    after_header: bool,
    /// The first failure where none could be returned, or where a handler might ignore it.
    fault: Option<Error>,
    /// The openings of groups that have printed nothing so far.
    silent: Vec<Box<Band>>,
    queue: VecDeque<Box<Band>>,
    overflow: Option<(Spool, Cursor)>,
    pool: Vec<Box<Band>>,
}

impl Desk {
    pub fn new(
        catalog: Catalog,
        cancel: CancelToken,
        sort_memory: usize,
        keeping: Keeping,
    ) -> Self {
        Self {
            catalog,
            shared: Shared::default(),
            cancel,
            sort_memory,
            keeping,
            burst_level: 0,
            row: 0,
            rows_placed: 0,
            queued: 0,
            rejected: 0,
            warnings: Warnings::for_summary(),
            group_warnings: 0,
            child_depth: 0,
            is_too_deep: false,
            cancelled: false,
            after_header: true,
            fault: None,
            silent: Vec::new(),
            queue: VecDeque::new(),
            overflow: None,
            pool: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn blank(&mut self, role: Role, grid: GridId, level: usize) -> Box<Band> {
        let mut band = self.pool.pop().unwrap_or_default();
        band.reset(role, grid, level);
        band
    }

    #[inline(always)]
    pub fn recycle(&mut self, band: Box<Band>) {
        self.pool.push(band);
    }

    #[inline(always)]
    pub fn is_cancelled(&self) -> bool {
        self.cancelled || self.cancel.is_cancelled()
    }

    #[cold]
    pub fn fail(&mut self, error: Error) {
        self.fault.get_or_insert(error);
    }

    #[inline(always)]
    pub fn check(&mut self) -> Result<()> {
        if self.fault.is_none() { Ok(()) } else { self.fault.take().map_or(Ok(()), Err) }
    }

    /// Submits an opening that is dropped, with its closing, if nothing comes between the two.
    #[inline(always)]
    pub fn submit_if_followed(&mut self, mut band: Box<Band>) {
        (band.row, band.rows_placed) = (self.row, self.rows_placed);
        self.silent.push(band);
    }

    #[inline(always)]
    pub fn submit(&mut self, mut band: Box<Band>) {
        (band.row, band.rows_placed) = (self.row, self.rows_placed);
        let is_data =
            self.keeping == Keeping::Data && (band.opens.is_some() || !band.data.is_empty());
        if band.is_silent() && !is_data {
            if band.opens.is_some() {
                if band.level > self.burst_level || band.grid != GridId::default() {
                    return self.silent.push(band);
                }
            } else if !band.closes {
                return self.recycle(band);
            } else if let Some(opening) = self.silent.pop() {
                return self.pool.extend([opening, band]);
            }
        }
        if !self.silent.is_empty() {
            let mut silent = std::mem::take(&mut self.silent);
            silent.drain(..).for_each(|opening| self.enqueue(opening));
            self.silent = silent;
        }
        self.enqueue(band);
    }

    /// Ends a group, or a child report, without printing anything.
    pub fn close(&mut self, role: Role, grid: GridId, level: usize) {
        let mut band = self.blank(role, grid, level);
        band.closes = true;
        self.submit(band);
    }

    #[inline(always)]
    fn enqueue(&mut self, mut band: Box<Band>) {
        self.queued += 1;
        if let Some(first) = band.lines.first() {
            if self.after_header && first.kind == LineKind::Space {
                band.lines.remove(0);
            }
            self.after_header = matches!(band.role, Role::Header | Role::ChildStart);
        }
        if u32::try_from(band.text.len()).is_err() {
            self.fail(Error::new(ErrorKind::Output, "a handler wrote more than 4 GiB of text"));
        } else if self.overflow.is_none() && self.queue.len() < QUEUED_IN_MEMORY {
            self.queue.push_back(band);
        } else {
            self.spool(band);
        }
    }

    #[cold]
    fn spool(&mut self, band: Box<Band>) {
        let (spool, cursor) = self.overflow.get_or_insert_default();
        let pushed = spool.push_with(|encoder| band.encode(encoder));
        cursor.seek(cursor.offset()..spool.end());
        self.recycle(band);
        if let Err(error) = pushed {
            self.fail(error);
        }
    }

    #[inline(always)]
    pub fn next_band(&mut self) -> Result<Option<Box<Band>>> {
        match self.queue.pop_front() {
            None if self.overflow.is_some() => self.unspool(),
            band => Ok(band),
        }
    }

    #[cold]
    fn unspool(&mut self) -> Result<Option<Box<Band>>> {
        if let Some((spool, cursor)) = &mut self.overflow
            && let Some(record) = cursor.next(spool)?
        {
            let mut band = self.pool.pop().unwrap_or_default();
            band.decode(&mut Decoder(record))?;
            return Ok(Some(band));
        }
        self.overflow = None;
        Ok(None)
    }
}

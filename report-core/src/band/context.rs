//! What a report and all its children share for one run.

use super::{Band, BandPool, BandQueue, Catalog, GridId, Role};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    source::SourceCache,
    warnings::Warnings,
};

pub(crate) struct RunContext {
    pub catalog: Catalog,
    pub queue: BandQueue,
    pub pool: BandPool,
    pub cache: SourceCache,
    pub cancel: CancelToken,
    pub sort_memory: usize,
    /// See [`Band::row`].
    pub row: u64,
    /// See [`Band::rows_placed`].
    pub rows_placed: u64,
    /// The bad rows that sources have skipped.
    pub rejected: u64,
    pub warnings: Warnings,
    /// How many of them are about groups that look like one.
    pub group_warnings: usize,
    /// The child reports that are running, one inside another.
    pub child_depth: usize,
    /// Whether they went past their limit, which fails each of them in turn.
    pub is_too_deep: bool,
    /// Whether a report has cancelled itself, which cancels those around it too.
    pub cancelled: bool,
    /// The first error where none could be returned, or where a handler might ignore it.
    deferred: Option<Error>,
}

impl RunContext {
    pub fn new(
        catalog: Catalog,
        queue: BandQueue,
        cancel: CancelToken,
        sort_memory: usize,
    ) -> Self {
        Self {
            catalog,
            queue,
            pool: BandPool::default(),
            cache: SourceCache::default(),
            cancel,
            sort_memory,
            row: 0,
            rows_placed: 0,
            rejected: 0,
            warnings: Warnings::for_summary(),
            group_warnings: 0,
            child_depth: 0,
            is_too_deep: false,
            cancelled: false,
            deferred: None,
        }
    }

    #[inline(always)]
    pub fn is_cancelled(&self) -> bool {
        self.cancelled || self.cancel.is_cancelled()
    }

    /// Keeps an error until the handler that is running has returned.
    #[cold]
    pub fn defer_error(&mut self, error: Error) {
        self.deferred.get_or_insert(error);
    }

    #[inline(always)]
    pub fn take_error(&mut self) -> Result<()> {
        if self.deferred.is_none() { Ok(()) } else { self.deferred.take().map_or(Ok(()), Err) }
    }

    /// Queues a band, marked with how far the outermost report has come.
    #[inline(always)]
    pub fn submit(&mut self, mut band: Box<Band>) {
        (band.row, band.rows_placed) = (self.row, self.rows_placed);
        if let Err(error) = self.queue.push(band, &mut self.pool) {
            self.defer_error(error);
        }
    }

    /// As `submit`, for an opening that is dropped, with its closing, if nothing comes between them.
    pub fn submit_if_followed(&mut self, mut band: Box<Band>) {
        (band.row, band.rows_placed) = (self.row, self.rows_placed);
        self.queue.push_if_followed(band);
    }

    /// Ends a group, or a child report, without printing anything.
    pub fn close(&mut self, role: Role, grid: GridId, level: usize) {
        let mut band = self.pool.take(role, grid, level);
        band.closes = true;
        self.submit(band);
    }
}

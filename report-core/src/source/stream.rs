//! What a table offers beyond its rows: filtering, sorting, positions and reuse.

use crate::{
    cancel::CancelToken,
    error::{Position, Result},
    query::{Condition, Partial, Segment, TotalsRequest},
    spool::Codec,
    warnings::Warnings,
};
use std::{
    any::{Any, TypeId},
    collections::HashMap,
};

/// What a report or a loop will do with the rows. A source may use any part of it, or none.
pub struct Request<'a> {
    /// Every row that is wanted meets all of these. The caller tests each row again, so a source
    /// may return too many rows, but never too few.
    pub(crate) conditions: &'a [Condition],
    /// The stable order that the caller will sort into, unless [`Stream::is_sorted`].
    pub(crate) order: &'a [Segment],
    /// For a summary: the totals that would serve in place of the rows, or why none would.
    pub(crate) totals: Option<Result<&'a TotalsRequest, &'a str>>,
    /// Whether this is a child report's source, which is opened again for each parent.
    pub(crate) nested: bool,
    pub(crate) cache: &'a mut SourceCache,
    /// A source that waits watches this, and ends its rows early once it is set.
    pub(crate) cancel: &'a CancelToken,
    pub(crate) warnings: &'a Warnings,
}

/// State that the sources of one outermost run and all its children share, one value to a type.
#[derive(Default)]
pub struct SourceCache(HashMap<TypeId, Box<dyn Any + Send>>);

impl SourceCache {
    pub(crate) fn with<T: Any + Send + Default, U>(&mut self, act: impl FnOnce(&mut T) -> U) -> U {
        let slot = self.0.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        match slot.downcast_mut() {
            Some(value) => act(value),
            None => act(&mut T::default()),
        }
    }
}

/// A source's rows in sets, each with its totals. The rows themselves can still be read.
pub trait Partials<Item> {
    /// For each of the request's tests, whether the source makes it.
    fn given_tests(&self) -> &[bool];

    /// Gives a set's record, and its totals in `found`. `spare` may be filled again. After an error
    /// no total counts, and the rows must be read.
    fn next(&mut self, spare: Option<Item>, found: &mut Partial) -> Result<Option<Item>>;

    /// Stops the query, if it has not ended.
    fn close(&mut self);
}

/// A source's richer side, which [`ForEach::as_stream`](super::ForEach::as_stream) exposes.
pub trait Stream<Item> {
    /// Called once, before the first row. Checks the source against the record.
    fn open(&mut self, request: &mut Request<'_>) -> Result<()>;

    /// `spares` holds a few rows that the caller is done with, to take and fill again.
    fn next(&mut self, spares: &mut Vec<Item>) -> Result<Option<Item>>;

    /// The next rows, if some are ready and can be read where they lie. The caller may take or
    /// swap any, and must then [`pass_over`](Self::pass_over) those that it has read.
    fn ready(&mut self) -> &mut [Option<Item>] {
        &mut []
    }

    fn pass_over(&mut self, _count: usize) {}

    /// The totals that were requested, if the source gives them. It then sorts nothing.
    fn partials(&mut self) -> Option<&mut dyn Partials<Item>> {
        None
    }

    /// Whether the rows come in all of the requested order, with ties in the source's own order.
    fn is_sorted(&self) -> bool {
        false
    }

    /// How the rows are written out in a large sort.
    fn codec(&self) -> Option<Codec<Item>>;

    /// Where the last row came from.
    fn position(&self) -> Position;

    /// The share of the source that has been read, from 0 to 1, where that is known.
    fn progress(&self) -> Option<f64> {
        None
    }

    /// For `--explain`, after `open`: what is read and how, with any SQL, and which parts of the
    /// request stayed behind.
    fn explain(&self) -> String;

    /// Called once when the caller wants no more rows, unless it failed or was cancelled.
    /// Completes side files, and returns the count of bad rows that were skipped.
    fn finish(&mut self) -> Result<u64> {
        Ok(0)
    }
}

//! What the expansion of `for_each!` calls.

use super::layout::{StaticKey, segments};
use crate::{
    cancel::CancelToken,
    error::Error,
    query::{Condition, Segment, Term},
    row::RowRef,
    sort::{self, Sorted, Sorter},
    source::{ForEach, ForEachError, Request, SourceCache},
    warnings::Warnings,
};
use std::{cmp::Ordering, convert::Infallible};

/// Anything that `for_each!` walks without a kind. The compiler infers `How`.
#[diagnostic::on_unimplemented(
    message = "`for_each!` cannot walk `{Self}`",
    label = "is neither `IntoIterator` nor `ForEach`"
)]
pub trait Walkable<How> {
    type Kind: ForEach;

    fn into_kind(self) -> Self::Kind;
}

pub struct Itself;
pub struct Iterated<I>(I);

#[diagnostic::do_not_recommend]
impl<K: ForEach> Walkable<Itself> for K {
    type Kind = K;

    fn into_kind(self) -> K {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<I: IntoIterator> Walkable<Iterated<()>> for I {
    type Kind = Iterated<I::IntoIter>;

    fn into_kind(self) -> Self::Kind {
        Iterated(self.into_iter())
    }
}

impl<I: Iterator> ForEach for Iterated<I> {
    type Item = I::Item;
    type Error = Infallible;

    #[inline]
    fn next_item(&mut self) -> Result<Option<I::Item>, Infallible> {
        Ok(self.0.next())
    }
}

type Step<K> = Result<Option<<K as ForEach>::Item>, <K as ForEach>::Error>;

/// A walk of a kind, which is dropped as soon as it ends or fails.
pub struct Walk<K: ForEach> {
    kind: Option<K>,
    has_started: bool,
    conditions: Vec<Condition>,
    order: Vec<Segment>,
    failure: Option<K::Error>,
}

pub fn walk<W: Walkable<How>, How>(source: W) -> Walk<W::Kind> {
    walk_kind(source.into_kind())
}

pub fn walk_kind<K: ForEach>(kind: K) -> Walk<K> {
    Walk {
        kind: Some(kind),
        has_started: false,
        conditions: Vec::new(),
        order: Vec::new(),
        failure: None,
    }
}

/// Only a kind that can fail has a stream or writes a temporary file.
fn failure<K: ForEach, T: Default>(result: Result<T, Error>) -> Result<T, K::Error> {
    result.or_else(|error| {
        K::Error::FROM_ERROR.map_or(Ok(T::default()), |convert| Err(convert(error)))
    })
}

impl<K: ForEach> Walk<K> {
    /// Tells a table what the constraints and the index will ask.
    pub fn hint(mut self, constraints: impl FnOnce() -> Term, order: &[StaticKey]) -> Self {
        if self.kind.as_mut().is_some_and(|kind| kind.as_stream().is_some()) {
            (self.conditions, self.order) = (constraints().conditions(), segments(order));
        }
        self
    }

    #[inline]
    fn step(&mut self) -> Step<K> {
        let Some(kind) = &mut self.kind else { return Ok(None) };
        let is_first = !std::mem::replace(&mut self.has_started, true);
        let step = match kind.as_stream() {
            Some(stream) => failure::<K, _>((|| {
                if is_first {
                    let (cache, cancel) = (&mut SourceCache::default(), &CancelToken::new());
                    let (conditions, order) = (&self.conditions[..], &self.order[..]);
                    stream.open(&mut Request {
                        totals: None,
                        conditions,
                        order,
                        nested: false,
                        cache,
                        cancel,
                        warnings: &Warnings::for_standard_error(),
                    })?;
                }
                match stream.next(&mut Vec::new())? {
                    None => stream.finish().map(|_| None),
                    item => Ok(item),
                }
            })()),
            None if is_first => kind.first_item(),
            None => kind.next_item(),
        };
        if !matches!(step, Ok(Some(_))) {
            self.kind = None;
        }
        step
    }

    /// For the loop form. A failure ends the loop, and comes out of [`end`](Self::end).
    #[inline]
    pub fn item(&mut self) -> Option<K::Item> {
        self.step().unwrap_or_else(|error| {
            self.failure = Some(error);
            None
        })
    }

    pub fn end(mut self) -> <K::Error as ForEachError>::Outcome<()> {
        let unfinished = self.kind.as_mut().filter(|_| self.has_started).and_then(K::as_stream);
        let finished = failure::<K, _>(unfinished.map_or(Ok(0), |stream| stream.finish()));
        K::Error::outcome(self.failure.map_or(finished.map(drop), Err))
    }

    /// `keep` hands back the items that meet the constraints.
    pub fn constrained<F: FnMut(K::Item) -> Option<K::Item>>(
        self,
        keep: F,
    ) -> Walk<Constrained<K, F>> {
        walk_kind(Constrained { walk: self, keep })
    }

    pub fn sorted<'a, F, C>(self, keep: F, compare: C) -> Walk<Ordered<'a, K, F, C>>
    where
        F: FnMut(K::Item) -> Option<K::Item>,
        C: Fn(&K::Item, &K::Item) -> Ordering,
        K::Item: 'a,
    {
        walk_kind(Ordered { source: Constrained { walk: self, keep }, compare, sorted: None })
    }

    pub fn items(mut self) -> impl Iterator<Item = <K::Error as ForEachError>::Outcome<K::Item>> {
        std::iter::from_fn(move || self.step().transpose().map(K::Error::outcome)).fuse()
    }
}

pub struct Constrained<K: ForEach, F> {
    walk: Walk<K>,
    keep: F,
}

impl<K: ForEach, F: FnMut(K::Item) -> Option<K::Item>> ForEach for Constrained<K, F> {
    type Item = K::Item;
    type Error = K::Error;

    #[inline]
    fn next_item(&mut self) -> Step<K> {
        while let Some(item) = self.walk.step()? {
            if let Some(kept) = (self.keep)(item) {
                return Ok(Some(kept));
            }
        }
        Ok(None)
    }
}

/// Reads every item before it yields the first, unless the source has sorted them.
pub struct Ordered<'a, K: ForEach, F, C> {
    source: Constrained<K, F>,
    compare: C,
    sorted: Option<Sorted<'a, K::Item>>,
}

impl<'a, K, F, C> ForEach for Ordered<'a, K, F, C>
where
    K: ForEach<Item: 'a>,
    F: FnMut(K::Item) -> Option<K::Item>,
    C: Fn(&K::Item, &K::Item) -> Ordering,
{
    type Item = K::Item;
    type Error = K::Error;

    fn first_item(&mut self) -> Step<K> {
        let mut next = self.source.next_item()?;
        let stream = self.source.walk.kind.as_mut().and_then(K::as_stream);
        if stream.as_ref().is_some_and(|stream| stream.is_sorted()) {
            return Ok(next);
        }
        let mut sorter =
            Sorter::new(stream.and_then(|stream| stream.codec()), sort::DEFAULT_BUDGET);
        while let Some(item) = next {
            failure::<K, _>(sorter.push(RowRef::Owned(item), &self.compare))?;
            next = self.source.next_item()?;
        }
        self.sorted = failure::<K, _>(sorter.finish(&self.compare).map(Some))?;
        self.next_item()
    }

    fn next_item(&mut self) -> Step<K> {
        let Some(sorted) = &mut self.sorted else { return self.source.next_item() };
        Ok(match failure::<K, _>(sorted.next(None, &self.compare))? {
            Some(RowRef::Owned(item)) => Some(item),
            _ => None,
        })
    }
}

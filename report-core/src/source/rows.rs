//! One way to read rows from anything that a report accepts.

use super::{ForEach, Stream};
use crate::{
    error::{Error, Result},
    row::RowRef,
};
use std::error::Error as StdError;

/// Anything that a report can read rows of type `Row` from.
///
/// That is any `IntoIterator` or [`ForEach`] of `Row`s or `&Row`s, and any `IntoIterator` of
/// `Result<Row, E>`s. The compiler infers `Marker`, which tells them apart. To make a source of
/// your own, implement one of those two traits.
#[diagnostic::on_unimplemented(
    message = "a report of `{Row}` cannot read `{Self}`",
    label = "does not yield `{Row}`",
    note = "give an iterator or a `ForEach` of the `main_file` type, of references to it, \
            or of `Result`s of it"
)]
pub trait Source<Row, Marker> {
    #[doc(hidden)]
    fn into_rows<'a>(self) -> Rows<'a, Row>
    where
        Self: 'a,
        Row: 'a,
        Marker: 'a;
}

/// The markers of [`Source`].
pub mod marker {
    use std::marker::PhantomData;

    pub struct Items<How>(PhantomData<How>);
    pub struct Owned;
    pub struct Borrowed;
    pub struct BorrowedTwice;
    pub struct Fallible;
    pub struct Kind;
    pub struct Dictionary;
    pub struct KindOfReferences<'r>(PhantomData<&'r ()>);
}

/// A source with its type erased, so that the engine is compiled once for each report.
pub struct Rows<'a, Row>(Box<dyn Pull<'a, Row> + 'a>);

impl<'a, Row: 'a> Rows<'a, Row> {
    #[inline]
    pub(crate) fn next(&mut self, spares: &mut Vec<Row>) -> Result<Option<RowRef<'a, Row>>> {
        self.0.next(spares)
    }

    pub(crate) fn stream(&mut self) -> Option<&mut dyn Stream<Row>> {
        self.0.stream()
    }

    pub(crate) fn of_kind(kind: impl ForEach<Item = Row> + 'a) -> Self {
        Self(Box::new(Walked { kind, started: false }))
    }

    fn of_iterator(rows: impl Iterator<Item = Result<RowRef<'a, Row>>> + 'a) -> Self {
        Self(Box::new(Iterated(rows)))
    }
}

trait Pull<'a, Row> {
    fn next(&mut self, spares: &mut Vec<Row>) -> Result<Option<RowRef<'a, Row>>>;

    fn stream(&mut self) -> Option<&mut dyn Stream<Row>> {
        None
    }
}

struct Iterated<I>(I);

impl<'a, Row: 'a, I: Iterator<Item = Result<RowRef<'a, Row>>>> Pull<'a, Row> for Iterated<I> {
    fn next(&mut self, _: &mut Vec<Row>) -> Result<Option<RowRef<'a, Row>>> {
        self.0.next().transpose()
    }
}

struct Walked<K> {
    kind: K,
    started: bool,
}

impl<K: ForEach> Walked<K> {
    #[inline]
    fn item(&mut self) -> Result<Option<K::Item>> {
        let started = std::mem::replace(&mut self.started, true);
        if started { self.kind.next_item() } else { self.kind.first_item() }.map_err(Into::into)
    }
}

impl<'a, Row: 'a, K: ForEach<Item = Row>> Pull<'a, Row> for Walked<K> {
    fn next(&mut self, spares: &mut Vec<Row>) -> Result<Option<RowRef<'a, Row>>> {
        let row = match self.kind.as_stream() {
            Some(stream) => stream.next(spares),
            None => self.item(),
        };
        Ok(row?.map(RowRef::Owned))
    }

    fn stream(&mut self) -> Option<&mut dyn Stream<Row>> {
        self.kind.as_stream()
    }
}

/// An iterator's item. Choosing on the item, not the iterator, lets the compiler settle an
/// error type that it is still inferring.
pub trait Item<Row, Marker> {
    fn into_row<'a>(self) -> Result<RowRef<'a, Row>>
    where
        Self: 'a;
}

impl<Row> Item<Row, marker::Owned> for Row {
    fn into_row<'a>(self) -> Result<RowRef<'a, Row>> {
        Ok(RowRef::Owned(self))
    }
}

impl<Row> Item<Row, marker::Borrowed> for &Row {
    fn into_row<'a>(self) -> Result<RowRef<'a, Row>>
    where
        Self: 'a,
    {
        Ok(RowRef::Borrowed(self))
    }
}

impl<Row> Item<Row, marker::BorrowedTwice> for &&Row {
    fn into_row<'a>(self) -> Result<RowRef<'a, Row>>
    where
        Self: 'a,
    {
        Ok(RowRef::Borrowed(self))
    }
}

impl<Row, E: Into<Box<dyn StdError + Send + Sync>>> Item<Row, marker::Fallible> for Result<Row, E> {
    fn into_row<'a>(self) -> Result<RowRef<'a, Row>>
    where
        Self: 'a,
    {
        self.map(RowRef::Owned).map_err(Error::other)
    }
}

#[diagnostic::do_not_recommend]
impl<Row, I: IntoIterator<Item: Item<Row, How>>, How> Source<Row, marker::Items<How>> for I {
    fn into_rows<'a>(self) -> Rows<'a, Row>
    where
        Self: 'a,
        Row: 'a,
        marker::Items<How>: 'a,
    {
        Rows::of_iterator(self.into_iter().map(Item::into_row))
    }
}

#[diagnostic::do_not_recommend]
impl<Row, K: ForEach<Item = Row>> Source<Row, marker::Kind> for K {
    fn into_rows<'a>(self) -> Rows<'a, Row>
    where
        Self: 'a,
        Row: 'a,
    {
        Rows::of_kind(self)
    }
}

#[diagnostic::do_not_recommend]
impl<'r, Row: 'r, K: ForEach<Item = &'r Row>> Source<Row, marker::KindOfReferences<'r>> for K {
    fn into_rows<'a>(self) -> Rows<'a, Row>
    where
        Self: 'a,
        marker::KindOfReferences<'r>: 'a,
    {
        let mut walked = Walked { kind: self, started: false };
        let rows = std::iter::from_fn(move || walked.item().transpose());
        Rows::of_iterator(rows.map(|row| row.map(RowRef::Borrowed)))
    }
}

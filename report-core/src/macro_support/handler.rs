//! Running the users' closures.

use crate::{
    error::{Error, ErrorKind},
    report::{Remembered, Selection},
};
use std::{any::Any, cmp::Ordering, error::Error as StdError, fmt::Display, io};

/// Gives a closure its argument's type.
#[inline(always)]
pub fn call<A, T>(argument: A, closure: impl FnOnce(A) -> T) -> T {
    closure(argument)
}

/// What `?` in a handler converts any error to.
pub struct Failure(Error);

impl<E: Display + 'static> From<E> for Failure {
    /// `Display` is the one bound that `Box<dyn Error>`, `anyhow::Error` and `String` all meet.
    #[cold]
    fn from(error: E) -> Self {
        fn take<T: 'static>(slot: &mut dyn Any) -> Option<T> {
            slot.downcast_mut::<Option<T>>()?.take()
        }
        let message = format!("{error:#}");
        let slot = &mut Some(error);
        let whole = take::<Error>(slot)
            .or_else(|| take::<io::Error>(slot).map(Error::from))
            .or_else(|| take::<Box<dyn StdError + Send + Sync>>(slot).map(Error::other));
        Self(whole.unwrap_or_else(|| Error::new(ErrorKind::Other, message)))
    }
}

#[inline(always)]
pub fn handle<T>(body: impl FnOnce() -> Result<T, Failure>) -> Result<T, Error> {
    body().map_err(|failure| failure.0)
}

/// The value at a handler's end. An inherent method wins over a trait's.
pub struct Ending<T>(pub T);

impl<T, E> Ending<Result<T, E>> {
    #[inline(always)]
    pub fn finish(self) -> Result<(), Failure>
    where
        Failure: From<E>,
    {
        self.0.map(drop).map_err(Failure::from)
    }
}

#[diagnostic::on_unimplemented(
    message = "`on_selection` must give a `Selection`, not `{Self}`",
    label = "expected `Selection::Keep`, `Skip`, `End` or `Cancel`",
    note = "a plain condition on the rows goes in `constrain = |row| ...`"
)]
pub trait Selected {
    fn selection(self) -> Result<Selection, Failure>;
}

#[diagnostic::do_not_recommend]
impl Selected for Selection {
    fn selection(self) -> Result<Selection, Failure> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<E: Display + 'static> Selected for Result<Selection, E> {
    fn selection(self) -> Result<Selection, Failure> {
        Ok(self?)
    }
}

#[inline]
pub fn selected(value: impl Selected) -> Result<Selection, Failure> {
    value.selection()
}

/// The value of a bare `return`.
pub trait Done {
    fn done() -> Self;
}

impl Done for () {
    fn done() {}
}

impl<E> Done for Result<(), E> {
    fn done() -> Self {
        Ok(())
    }
}

/// A key that is to outlive its row.
pub struct Owning<T>(pub T);

impl<T: ToOwned + ?Sized> Owning<&T> {
    pub fn owned(self) -> T::Owned {
        self.0.to_owned()
    }
}

impl<T: ToOwned + ?Sized> Owning<Option<&T>> {
    pub fn owned(self) -> Option<T::Owned> {
        self.0.map(T::to_owned)
    }
}

/// The key, and whether it differs from that of the open group.
pub fn remember<K: Send + 'static>(
    key: K,
    open: Option<&Remembered>,
    order: impl FnOnce(&K, &K) -> Ordering,
) -> (Remembered, bool) {
    let differs =
        open.and_then(|open| open.downcast_ref()).is_none_or(|open| order(open, &key).is_ne());
    (Box::new(key), differs)
}

pub trait Dropped: Sized {
    #[inline(always)]
    fn finish(self) -> Result<(), Failure> {
        Ok(())
    }
}

impl<T> Dropped for Ending<T> {}

pub trait AlreadyOwned<T> {
    fn owned(self) -> T;
}

impl<T> AlreadyOwned<T> for Owning<T> {
    fn owned(self) -> T {
        self.0
    }
}

pub mod tiers {
    pub use super::{AlreadyOwned as _, Dropped as _};
}

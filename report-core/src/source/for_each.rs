//! The trait of everything that `for_each!` can walk.

use super::Stream;
use crate::error::Error;
use std::convert::Infallible;

/// A kind of thing that [`for_each!`](crate::for_each) can walk and a report can read.
///
/// `for_each!(Kind item in a, b, { ... })` calls the type's own `Kind::new(a, b)` to set it up.
/// It is dropped when the walk ends, also after a `break` or an error.
///
/// ```
/// # use report_core::prelude::*;
/// # use std::convert::Infallible;
/// struct Halves(u32);
///
/// impl Halves {
///     fn new(start: u32) -> Self {
///         Self(start)
///     }
/// }
///
/// impl ForEach for Halves {
///     type Item = u32;
///     type Error = Infallible;
///
///     fn next_item(&mut self) -> Result<Option<u32>, Infallible> {
///         self.0 /= 2;
///         Ok((self.0 > 0).then_some(self.0))
///     }
/// }
///
/// assert_eq!(for_each!(Halves n in 20).collect::<Vec<_>>(), [10, 5, 2, 1]);
/// ```
///
/// Manual: `docs/reference/for-each.md`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a kind that `for_each!` can walk",
    note = "implement `ForEach` for it; an iterator needs no kind: `for_each!(item in iterator, ...)`"
)]
pub trait ForEach {
    /// What the walk yields.
    type Item;

    /// [`Infallible`], or [`Error`], which can wrap any other error with [`Error::other`].
    type Error: ForEachError;

    /// The first item, or `None` if there is none.
    fn first_item(&mut self) -> Result<Option<Self::Item>, Self::Error> {
        self.next_item()
    }

    /// The next item. It is not called again after `None` or an error.
    fn next_item(&mut self) -> Result<Option<Self::Item>, Self::Error>;

    /// The library's tables are driven through this instead of the two methods above.
    #[doc(hidden)]
    #[inline]
    fn as_stream(&mut self) -> Option<&mut dyn Stream<Self::Item>> {
        None
    }
}

/// The two error types that a [`ForEach`] can have: [`Infallible`] and [`Error`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the error of a `ForEach`",
    note = "use `Infallible`, or `report_core::Error`, and wrap your error with `Error::other`"
)]
pub trait ForEachError: Into<Error> + sealed::Sealed {
    /// `T` where the walk cannot fail, and `Result<T, Error>` where it can.
    type Outcome<T>;

    #[doc(hidden)]
    fn outcome<T>(result: Result<T, Self>) -> Self::Outcome<T>;

    /// `None` for a walk that cannot fail, which therefore never writes a temporary file.
    #[doc(hidden)]
    const FROM_ERROR: Option<fn(Error) -> Self>;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Infallible {}
    impl Sealed for super::Error {}
}

impl ForEachError for Infallible {
    type Outcome<T> = T;

    #[inline]
    fn outcome<T>(result: Result<T, Self>) -> T {
        let Ok(value) = result;
        value
    }

    const FROM_ERROR: Option<fn(Error) -> Self> = None;
}

impl ForEachError for Error {
    type Outcome<T> = Result<T, Self>;

    #[inline]
    fn outcome<T>(result: Result<T, Self>) -> Result<T, Self> {
        result
    }

    const FROM_ERROR: Option<fn(Error) -> Self> = Some(|error| error);
}

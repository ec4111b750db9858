//! The sources that walk values in memory.

use super::ForEach;
use std::{convert::Infallible, ops::RangeInclusive};

/// Walks from the first bound to the second, both included. Empty if the first is the greater.
#[derive(Clone, Debug)]
pub struct Range<T>(RangeInclusive<T>);

impl<T> Range<T> {
    /// The bounds are integers or characters.
    pub fn new(first: T, last: T) -> Self {
        Self(first..=last)
    }
}

impl<T> ForEach for Range<T>
where
    RangeInclusive<T>: Iterator<Item = T>,
{
    type Item = T;
    type Error = Infallible;

    #[inline]
    fn next_item(&mut self) -> Result<Option<T>, Infallible> {
        Ok(self.0.next())
    }
}

/// Walks a string's characters.
#[derive(Clone, Debug)]
pub struct StringChar<S> {
    text: S,
    offset: usize,
}

impl<S: AsRef<str>> StringChar<S> {
    /// The string may be borrowed or owned.
    pub fn new(text: S) -> Self {
        Self { text, offset: 0 }
    }
}

impl<S: AsRef<str>> ForEach for StringChar<S> {
    type Item = char;
    type Error = Infallible;

    #[inline]
    fn next_item(&mut self) -> Result<Option<char>, Infallible> {
        let next = self.text.as_ref().get(self.offset..).and_then(|rest| rest.chars().next());
        self.offset += next.map_or(0, char::len_utf8);
        Ok(next)
    }
}

/// Walks a slice's items, by reference.
#[derive(Clone, Debug)]
pub struct Array<'a, T>(std::slice::Iter<'a, T>);

impl<'a, T> Array<'a, T> {
    /// Takes a slice, or a reference to an array or a `Vec`.
    pub fn new(items: &'a [T]) -> Self {
        Self(items.iter())
    }
}

impl<'a, T> ForEach for Array<'a, T> {
    type Item = &'a T;
    type Error = Infallible;

    #[inline]
    fn next_item(&mut self) -> Result<Option<&'a T>, Infallible> {
        Ok(self.0.next())
    }
}

//! Filters and orders chosen at run time.

use super::{Condition, Segment};
use crate::{Record, error::Result};
use std::{cmp::Ordering, convert::Infallible, marker::PhantomData};

/// A condition on the rows, chosen at run time.
pub struct Filter<R>(Infallible, PhantomData<fn(&R)>);

/// A segment of an order, chosen at run time.
pub struct Order<R>(Infallible, PhantomData<fn(&R)>);

impl<R: Record> Filter<R> {
    /// Reads a filter such as `balance >= 100`.
    pub fn parse(text: &str) -> Result<Self> {
        Err(crate::Error::other(text))
    }
}

impl<R: Record> Order<R> {
    /// Reads a segment such as `balance` or `balance down`.
    pub fn parse(text: &str) -> Result<Self> {
        Err(crate::Error::other(text))
    }
}

impl<R> Filter<R> {
    pub(crate) fn accepts(&self, _: &R) -> bool {
        match self.0 {}
    }

    /// Conditions that every accepted row meets, or none where a database can be told nothing.
    pub(crate) fn conditions(&self) -> Vec<Condition> {
        match self.0 {}
    }
}

impl<R> std::fmt::Display for Filter<R> {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {}
    }
}

impl<R> Order<R> {
    pub(crate) fn compare(&self, _: &R, _: &R) -> Ordering {
        match self.0 {}
    }

    pub(crate) fn segment(&self) -> Segment {
        match self.0 {}
    }
}

//! Orders chosen at run time.

use super::{Direction, Segment, filter::rank};
use crate::{
    error::{Error, Result},
    record::{Record, Relation, shape::Reached},
};
use std::{cmp::Ordering, fmt, marker::PhantomData, str::FromStr};

/// A segment of an order, chosen at run time: `Customer::BALANCE.down()`, or by name.
///
/// `None` comes first going up. An enum's choices come in the order of their declaration.
///
/// ```
/// # use report_core::{Order, prelude::*};
/// # #[derive(Record)]
/// # struct Sale { city: String, units: u32 }
/// # let mut sales = [("Troy", 2), ("Reno", 3)].map(|(city, units)| Sale { city: city.into(), units });
/// let order = Order::<Sale>::parse("units down")?;
/// sales.sort_by(|a, b| order.compare(a, b));
/// assert_eq!(sales.map(|sale| sale.units), [3, 2]);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/records.md`.
pub struct Order<R> {
    field: Reached,
    direction: Direction,
    record: PhantomData<fn(&R)>,
}

impl<R: Record> Order<R> {
    /// Lowest first, by the field with this name or path.
    pub fn up(field: &str) -> Result<Self> {
        Ok(Self::of(R::SHAPE.find(field)?, Direction::Up))
    }

    /// Highest first, by the field with this name or path.
    pub fn down(field: &str) -> Result<Self> {
        Ok(Self::of(R::SHAPE.find(field)?, Direction::Down))
    }

    /// Reads a segment such as `balance` or `balance down`. `asc` and `desc` are understood too.
    pub fn parse(text: &str) -> Result<Self> {
        let (field, word) = text.trim().rsplit_once(char::is_whitespace).unwrap_or((text, ""));
        let read = match word.to_ascii_lowercase().as_str() {
            "" | "up" | "asc" | "ascending" => Self::up(field),
            "down" | "desc" | "descending" => Self::down(field),
            _ => Self::up(text).map_err(|error| match Self::up(field) {
                Ok(_) => Error::usage(format!("expected `up` or `down`, not `{word:.80}`")),
                Err(_) => error,
            }),
        };
        read.map_err(|error| error.about(format_args!("in the order `{text:.200}`")))
    }

    /// Which of two rows comes first, as for `sort_by`.
    pub fn compare(&self, left: &R, right: &R) -> Ordering {
        let (left, right) = (self.field.value(left), self.field.value(right));
        let ordering = match (rank(&self.field, &left), rank(&self.field, &right)) {
            (Some(left), Some(right)) => left.compare(&right),
            _ => left.compare(&right),
        };
        match self.direction {
            Direction::Up => ordering,
            Direction::Down => ordering.reverse(),
        }
    }
}

impl<R> Order<R> {
    pub(super) fn of(field: Reached, direction: Direction) -> Self {
        Self { field, direction, record: PhantomData }
    }

    pub(crate) fn segment(&self) -> Segment {
        Segment::Field(self.field.path.clone(), self.direction)
    }
}

impl<R: Record, P> Relation<R, P> {
    /// Orders the rows as `order` does their parents.
    pub fn order(self, order: Order<P>) -> Order<R> {
        Order::of(self.reach(order.field), order.direction)
    }
}

impl<R: Record> FromStr for Order<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl<R> Clone for Order<R> {
    fn clone(&self) -> Self {
        Self::of(self.field.clone(), self.direction)
    }
}

/// In the spelling that [`Order::parse`] reads.
impl<R> fmt::Display for Order<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.direction {
            Direction::Up => write!(f, "{}", self.field),
            Direction::Down => write!(f, "{} down", self.field),
        }
    }
}

impl<R> fmt::Debug for Order<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Order({self})")
    }
}

//! The rows of one table as cells, wherever they come from.

use super::indexed::IndexedRows;
use crate::{
    error::{Error, Position, Result},
    record::Cells,
    source::{
        file::FileRows,
        sql::{QueryRows, Session},
    },
    value::{Kind, Value},
};

pub(super) enum Scan<S: Session> {
    /// With the count of rows so far, which serves as their id.
    File(Box<dyn FileRows>, i64),
    Query(Box<QueryRows<S>>),
    Indexed(Box<IndexedRows>),
}

impl<S: Session> Scan<S> {
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        match self {
            Self::File(rows, count) => {
                *count += 1;
                rows.advance()
            }
            Self::Query(rows) => rows.advance(),
            Self::Indexed(rows) => rows.advance(),
        }
    }

    /// Where the fields of the parent that these relations lead to begin, if the scan has them.
    pub fn first_field(&self, relations: &[usize]) -> Option<usize> {
        match self {
            Self::Query(rows) => rows.plan.first_field(relations),
            _ => None,
        }
    }

    pub fn row_id(&self) -> Option<i64> {
        match self {
            Self::File(_, count) => Some(*count),
            Self::Query(rows) => rows.row_id(),
            Self::Indexed(rows) => rows.row_id,
        }
    }

    pub fn position(&self) -> Position {
        match self {
            Self::File(rows, _) => rows.position(),
            Self::Query(rows) => rows.position(),
            Self::Indexed(rows) => rows.position(),
        }
    }

    pub fn progress(&self) -> Option<f64> {
        match self {
            Self::File(rows, _) => rows.progress(),
            _ => None,
        }
    }

    pub fn is_sorted(&self) -> bool {
        matches!(self, Self::Query(rows) if rows.plan.is_sorted)
    }

    /// Skips the current row if it is bad and the options allow that, or else returns the error.
    pub fn reject(&mut self, error: Error) -> Result<()> {
        match self {
            Self::File(rows, _) if error.kind() == crate::ErrorKind::Input => rows.reject(error),
            _ => Err(error),
        }
    }

    pub fn explain(&self) -> String {
        match self {
            Self::File(rows, _) => rows.explain(),
            Self::Query(rows) => rows.plan.explain(),
            Self::Indexed(rows) => {
                format!("{}\nRead once, and then searched for each parent.", rows.table.explanation)
            }
        }
    }

    /// The count of rows that were skipped.
    pub fn finish(&mut self) -> Result<u64> {
        match self {
            Self::File(rows, _) => rows.finish(),
            _ => Ok(0),
        }
    }
}

impl<S: Session> Cells for Scan<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        match self {
            Self::File(rows, _) => rows.value(field, kind),
            Self::Query(rows) => rows.value(field, kind),
            Self::Indexed(rows) => rows.value(field, kind),
        }
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        match self {
            Self::File(rows, _) => rows.refusal(field, expected),
            Self::Query(rows) => rows.refusal(field, expected),
            Self::Indexed(rows) => rows.refusal(field, expected),
        }
    }
}

//! A row that a source gave or lent.

use std::ops::Deref;

pub enum RowRef<'a, Row> {
    Owned(Row),
    Borrowed(&'a Row),
}

impl<Row> Deref for RowRef<'_, Row> {
    type Target = Row;

    #[inline]
    fn deref(&self) -> &Row {
        match self {
            Self::Owned(row) => row,
            Self::Borrowed(row) => row,
        }
    }
}

impl<Row> RowRef<'_, Row> {
    #[inline]
    pub(crate) fn into_owned(self) -> Option<Row> {
        if let Self::Owned(row) = self { Some(row) } else { None }
    }
}

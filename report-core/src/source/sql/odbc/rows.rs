//! Reading a cursor. Each cell comes as text, which every driver gives whole, and is then typed.

use crate::{
    source::sql::{Batch, schema::Digits},
    value::{Value, decimal},
};
use odbc_api::{Cursor, CursorImpl, DataType, Error, ResultSetMetadata, handles::Statement};

const BATCH_BYTES: usize = 1 << 18;

/// The databases that are told apart, each for what its driver reports wrongly or leaves out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    Postgres,
    MySql,
    Oracle,
    Other,
}

/// What a column's text stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Whole,
    Exact(Option<Digits>),
    Double,
    Single,
    Flag,
    Date,
    Moment,
    /// Text that is filled up with blanks.
    Padded,
    /// Text with a length of its own.
    Varying,
    Other,
}

pub(super) fn meanings(
    columns: &mut impl ResultSetMetadata,
    product: Product,
) -> Result<Vec<Meaning>, Error> {
    let count = columns.num_result_cols()?.unsigned_abs();
    let meaning = |column| {
        Ok(match columns.col_data_type(column)? {
            DataType::BigInt if columns.column_is_unsigned(column)? => {
                Meaning::Exact(Digits::new(20, 0))
            }
            DataType::TinyInt | DataType::SmallInt | DataType::Integer | DataType::BigInt => {
                Meaning::Whole
            }
            // These are what the two drivers make of a number that declares no digits.
            DataType::Numeric { precision: 28, .. } if product == Product::Postgres => {
                Meaning::Exact(None)
            }
            DataType::Float { .. } | DataType::Double if product == Product::Oracle => {
                Meaning::Exact(None)
            }
            DataType::Numeric { precision, scale } | DataType::Decimal { precision, scale } => {
                Meaning::Exact(Digits::new(precision, scale))
            }
            // It is PostgreSQL's `money`, which compares with no number.
            DataType::Float { precision: 10 } if product == Product::Postgres => Meaning::Other,
            DataType::Float { precision: ..=24 } if product == Product::MySql => Meaning::Single,
            DataType::Float { .. } | DataType::Double => Meaning::Double,
            DataType::Real => Meaning::Single,
            DataType::Bit => Meaning::Flag,
            DataType::Date => Meaning::Date,
            DataType::Timestamp { .. } => Meaning::Moment,
            DataType::Char { .. } | DataType::WChar { .. } => Meaning::Padded,
            DataType::Varchar { .. }
            | DataType::WVarchar { .. }
            | DataType::LongVarchar { .. }
            | DataType::WLongVarchar { .. } => Meaning::Varying,
            _ => Meaning::Other,
        })
    };
    (1..=count).map(meaning).collect()
}

impl Meaning {
    /// Text that does not spell such a value stays text, for the field to refuse.
    fn read(self, text: &str) -> Value<'_> {
        // Some drivers write the decimal mark of the user's language.
        let number = || text.trim().replace(',', ".");
        let typed = match self {
            Self::Whole | Self::Flag | Self::Exact(None) => {
                decimal::parse(&number()).map(Value::Number)
            }
            Self::Exact(Some(Digits { places, .. })) => {
                decimal::parse(&number()).map(|mut number| {
                    // Oracle leaves out the zeros at the end.
                    number.rescale(number.scale().max(places.min(28)));
                    Value::Number(number)
                })
            }
            Self::Double | Self::Single => number().parse().ok().map(Value::Float),
            Self::Date => text.parse().ok().map(Value::Date),
            Self::Moment => text.parse().ok().map(Value::DateTime),
            Self::Padded => Some(Value::Text(text.trim_end_matches(' ').into())),
            Self::Varying | Self::Other => None,
        };
        typed.unwrap_or(Value::Text(text.into()))
    }
}

/// The next rows, and whether more may follow.
pub(super) fn read(cursor: &mut impl Cursor, meanings: &[Meaning]) -> Result<(Batch, bool), Error> {
    let (mut batch, mut units) = (Batch::new(meanings.len()), Vec::with_capacity(256));
    while batch.size() < BATCH_BYTES {
        let Some(mut row) = cursor.next_row()? else { return Ok((batch, false)) };
        for (column, meaning) in (1..).zip(meanings) {
            match row.get_wide_text(column, &mut units)?.then(|| String::from_utf16(&units)) {
                None => batch.push(Value::Null),
                Some(Ok(text)) => batch.push_cell(Ok(meaning.read(&text))),
                Some(Err(_)) => batch.push_unreadable("text that is not Unicode"),
            }
        }
    }
    Ok((batch, true))
}

/// Dropping a cursor panics if the connection is lost. Freeing its statement closes it too, and does not.
pub(super) fn with<S: Statement, T>(
    mut cursor: CursorImpl<S>,
    work: impl FnOnce(&mut CursorImpl<S>) -> T,
) -> T {
    let result = work(&mut cursor);
    drop(cursor.into_stmt());
    result
}

/// All the rows of one of the catalog's lists.
pub(super) fn list(
    cursor: CursorImpl<impl Statement>,
    width: usize,
) -> Result<Vec<Vec<String>>, Error> {
    with(cursor, |cursor| all_texts(cursor, width))
}

fn all_texts(cursor: &mut impl Cursor, width: usize) -> Result<Vec<Vec<String>>, Error> {
    let (mut rows, meanings) = (Vec::new(), vec![Meaning::Varying; width]);
    loop {
        let (batch, has_more) = read(cursor, &meanings)?;
        rows.extend(
            (0..batch.rows()).map(|row| batch.row(row).iter().map(Value::to_string).collect()),
        );
        if !has_more {
            return Ok(rows);
        }
    }
}

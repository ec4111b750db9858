//! Records: row types that describe their fields, so that tables can fill them.

pub(crate) mod binding;
mod field_type;
pub(crate) mod instant;
pub(crate) mod related;
pub(crate) mod shape;
mod spooled;
#[doc(hidden)]
pub mod support;

pub use field_type::{FieldType, Foreign, NumberType};
pub use related::Tables;
pub use shape::Relation;

use crate::{
    error::{Error, Result},
    spool::Codec,
    value::{Kind, Value},
};
use shape::Shape;
use std::marker::PhantomData;

/// Reads a record, into the spare one if there is one.
#[inline]
pub(crate) fn read_reusing<R: Record>(
    spare: Option<R>,
    cells: &mut (impl Cells + ?Sized),
) -> Result<R> {
    match spare {
        Some(mut spare) => spare.read_into(cells).map(|()| spare),
        None => R::read(cells),
    }
}

/// A row type that can be read from a table. Always derived.
///
/// ```
/// use report_core::prelude::*;
///
/// #[derive(Record)]
/// #[record(table = "customers")]
/// struct Customer {
///     customer_id: u32,
///     #[record(rename = "Company", label = "Customer")]
///     name: String,
/// }
///
/// #[derive(Record)]
/// #[record(table = "orders")]
/// struct Order {
///     customer_id: u32,
///     #[record(default)]
///     freight: Decimal,
///     #[record(relate = customer_id)]
///     customer: Customer,
/// }
///
/// assert_eq!(Order::FREIGHT.info().label, "Freight");
/// ```
///
/// | Option | Meaning |
/// |---|---|
/// | `table = "orders"` | On the struct: its table in a database or folder. Left out, its name. |
/// | `rename = "Company"` | The column. Names match without regard to case, spaces or underscores. |
/// | `label = "Customer"` | The field's name for people. |
/// | `default`, `default = value` | Stands in for an empty cell or a missing column. |
/// | `skip` | The field is not read, and holds its default. |
/// | `relate = key` | The field is the parent record that has the same `key`. An `Option` may be missing. |
/// | `relate(key = id, ...)` | The same, where the parent's field has another name or the key has several parts. |
/// | `relate_with = function` | The field is found by a function: see [`Tables`]. |
///
/// Manual: `docs/reference/records.md`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a record",
    label = "files, databases and the command line need a record",
    note = "put `#[derive(Record)]` on `{Self}`"
)]
pub trait Record: Sized + Send + 'static {
    /// The fields that are read from the table, in order.
    const FIELDS: &'static [FieldInfo];

    /// The value of the field with this [`FieldInfo::number`], or `Null` if there is none.
    fn value(&self, number: usize) -> Value<'_>;

    #[doc(hidden)]
    const SHAPE: &'static Shape;

    /// As `value`, in the ancestor that these relations lead to. `Null` if it is missing.
    #[doc(hidden)]
    #[inline]
    fn value_at(&self, _relations: &[usize], number: usize) -> Value<'_> {
        self.value(number)
    }

    /// Fills the `relate_with` fields, the parents' first.
    #[doc(hidden)]
    #[inline]
    fn run_hooks(&mut self, _tables: &mut Tables<'_>) -> Result<()> {
        Ok(())
    }

    #[doc(hidden)]
    fn read(cells: &mut (impl Cells + ?Sized)) -> Result<Self>;

    /// As `read`, reusing this record's allocations. After an error the record is half-filled.
    #[doc(hidden)]
    fn read_into(&mut self, cells: &mut (impl Cells + ?Sized)) -> Result<()>;

    /// `None` where a skipped field has a type that cannot be written out.
    #[doc(hidden)]
    fn codec() -> Option<Codec<Self>>;
}

/// What a record knows of one of its fields at run time.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FieldInfo {
    /// The field's name in Rust.
    pub name: &'static str,
    /// Its place in [`Record::FIELDS`], from 0.
    pub number: usize,
    /// The column that it is read from: its name, unless renamed.
    pub column: &'static str,
    /// For people: `Unit price` for `unit_price`, unless the field has a `label`.
    pub label: &'static str,
    /// Its doc comment.
    pub help: &'static str,
    /// The sort of value that it holds.
    pub kind: Kind,
    /// Whether it is an `Option`.
    pub optional: bool,
    /// Whether a default stands in for an empty cell or a missing column.
    pub has_default: bool,
    /// Every value that it can hold, if it is an enum.
    pub choices: &'static [&'static str],
    /// See [`FieldType::BUILT_IN`].
    pub(crate) built_in: bool,
    pub(crate) number_type: Option<NumberType>,
    pub(crate) foreign: Option<Foreign>,
    /// Passes a value through the field's type. The error completes "expected ...".
    pub(crate) normalize: fn(Value<'_>) -> Result<Value<'static>, String>,
}

/// A field of type `T` in the record `R`, as in `Customer::BALANCE`.
#[derive(Debug)]
pub struct Field<R, T> {
    number: usize,
    types: PhantomData<fn(&R) -> &T>,
}

impl<R: Record, T> Field<R, T> {
    /// The field's description.
    pub fn info(self) -> &'static FieldInfo {
        &R::FIELDS[self.number]
    }
}

impl<R, T> Clone for Field<R, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, T> Copy for Field<R, T> {}

/// One row of a table, whose columns were matched to a record's fields beforehand.
pub trait Cells {
    /// The cell of the field with this number, as a value of that field's `kind`.
    ///
    /// An empty cell and a missing column are `Null`. The kind is a constant at each call, so an
    /// inlined implementation keeps one branch.
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>>;

    /// The error for a value that the field's type refused: the place, what was found, and
    /// `expected`, which completes "expected ...".
    fn refusal(&mut self, field: usize, expected: &str) -> Error;

    /// Turns to the cells of the parent with this number, until `leave_parent`. `false`, with no
    /// turn, if it is missing and may be.
    fn enter_parent(&mut self, _relation: usize) -> Result<bool> {
        Err(Error::usage("this source cannot supply a record's parents"))
    }

    /// Turns back to the child's cells.
    fn leave_parent(&mut self) {}
}

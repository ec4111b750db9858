//! What the expansion of `derive(Record)` calls.

pub use super::{
    shape::{Link, Shape, key_fault, link, relation, shape},
    spooled::{Spooled, SpooledParent, Unspoolable, codec},
};

use super::{Cells, Field, FieldInfo, FieldType, Record, Tables, instant::value_of};
use crate::{
    error::{Error, Result},
    value::Value,
};
use std::marker::PhantomData;

pub const fn field<R, T>(number: usize) -> Field<R, T> {
    Field { number, types: PhantomData }
}

/// `texts` are the name, the column, the label and the help.
pub const fn field_info<T: FieldType>(
    number: usize,
    texts: [&'static str; 4],
    has_default: bool,
) -> FieldInfo {
    let [name, column, label, help] = texts;
    let (kind, optional, choices) = (T::KIND, T::OPTIONAL, T::CHOICES);
    let built_in = T::BUILT_IN;
    FieldInfo {
        name,
        number,
        column,
        label,
        help,
        kind,
        optional,
        has_default,
        choices,
        built_in,
        number_type: T::NUMBER,
        foreign: T::FOREIGN,
        normalize: |value| T::from_value(value).map(|held| held.to_value().into_owned()),
    }
}

/// A [`FieldType`], as the expansion reaches it.
///
/// Every use is spelled `<T as Column>::...`, so a wrong type gives identical errors, of which
/// the compiler prints one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a record",
    label = "no table can supply this type",
    note = "use text, a number, `bool`, a date or a time, or an `Option` of one; \
            or derive or implement `FieldType`",
    note = "mark a parent record `#[record(relate = key)]`, and anything else `#[record(skip)]`",
    note = "a type of chrono, time or uuid needs report-core's feature of that name"
)]
pub trait Column: Sized {
    const INFO: FieldInfo;

    fn value(&self) -> Value<'_>;

    fn read(
        cells: &mut (impl Cells + ?Sized),
        field: usize,
        default: Option<fn() -> Self>,
    ) -> Result<Self>;

    fn read_into(
        &mut self,
        cells: &mut (impl Cells + ?Sized),
        field: usize,
        default: Option<fn() -> Self>,
    ) -> Result<()>;
}

/// Completes [`Column::INFO`]. `texts` are as for [`field_info`].
pub const fn named(
    info: FieldInfo,
    number: usize,
    texts: [&'static str; 4],
    has_default: bool,
) -> FieldInfo {
    let [name, column, label, help] = texts;
    FieldInfo { name, number, column, label, help, has_default, ..info }
}

#[diagnostic::do_not_recommend]
impl<T: FieldType> Column for T {
    const INFO: FieldInfo = field_info::<T>(0, [""; 4], false);

    #[inline(always)]
    fn value(&self) -> Value<'_> {
        self.to_compared()
    }

    #[inline(always)]
    fn read(
        cells: &mut (impl Cells + ?Sized),
        field: usize,
        default: Option<fn() -> T>,
    ) -> Result<T> {
        let read = match (value_of(cells, field, T::KIND, T::FOREIGN)?, default) {
            (Value::Null, Some(default)) => Ok(default()),
            (value, _) => T::from_value(value),
        };
        read.map_err(|expected| cells.refusal(field, &expected))
    }

    #[inline(always)]
    fn read_into(
        &mut self,
        cells: &mut (impl Cells + ?Sized),
        field: usize,
        default: Option<fn() -> T>,
    ) -> Result<()> {
        let read = match (value_of(cells, field, T::KIND, T::FOREIGN)?, default) {
            (Value::Null, Some(default)) => {
                *self = default();
                Ok(())
            }
            (value, _) => self.assign(value),
        };
        read.map_err(|expected| cells.refusal(field, &expected))
    }
}

/// The type of a `relate` field: a record, or an `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a parent",
    label = "not a record, nor an `Option` of one",
    note = "put `#[derive(Record)]` on the parent's struct, and hold it as it is or in an `Option`",
    note = "records cannot be each other's parents: end the chain with a second record on the \
            same table, without the relation"
)]
pub trait Parent: Sized {
    type Record: Record;
    const OPTIONAL: bool;
    const SHAPE: &'static Shape = <Self::Record as Record>::SHAPE;

    fn get(&self) -> Option<&Self::Record>;
    fn get_mut(&mut self) -> Option<&mut Self::Record>;

    /// `None` if the parent is missing and must not be.
    fn hold(parent: Option<Self::Record>) -> Option<Self>;

    fn shape() -> &'static Shape {
        Self::SHAPE
    }

    #[inline]
    fn read(cells: &mut (impl Cells + ?Sized), relation: usize) -> Result<Self> {
        let mut parent = None;
        if cells.enter_parent(relation)? {
            parent = Some(Record::read(cells)?);
            cells.leave_parent();
        }
        Self::hold(parent).ok_or_else(|| Error::other("a parent is missing"))
    }

    #[inline]
    fn read_into(&mut self, cells: &mut (impl Cells + ?Sized), relation: usize) -> Result<()> {
        match self.get_mut() {
            None => *self = Self::read(cells, relation)?,
            Some(parent) if cells.enter_parent(relation)? => {
                Record::read_into(parent, cells)?;
                cells.leave_parent();
            }
            Some(_) => {
                *self = Self::hold(None).ok_or_else(|| Error::other("a parent is missing"))?;
            }
        }
        Ok(())
    }

    fn value_at(&self, relations: &[usize], number: usize) -> Value<'_> {
        self.get().map_or(Value::Null, |parent| Record::value_at(parent, relations, number))
    }

    fn run_hooks(&mut self, tables: &mut Tables<'_>) -> Result<()> {
        self.get_mut().map_or(Ok(()), |parent| Record::run_hooks(parent, tables))
    }
}

#[diagnostic::do_not_recommend]
impl<P: Record> Parent for P {
    type Record = P;
    const OPTIONAL: bool = false;

    fn get(&self) -> Option<&P> {
        Some(self)
    }

    fn get_mut(&mut self) -> Option<&mut P> {
        Some(self)
    }

    fn hold(parent: Option<P>) -> Option<Self> {
        parent
    }
}

#[diagnostic::do_not_recommend]
impl<P: Record> Parent for Option<P> {
    type Record = P;
    const OPTIONAL: bool = true;

    fn get(&self) -> Option<&P> {
        self.as_ref()
    }

    fn get_mut(&mut self) -> Option<&mut P> {
        self.as_mut()
    }

    fn hold(parent: Option<P>) -> Option<Self> {
        Some(parent)
    }
}

/// The type of a field that is not read, and has no `default = ...`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no default, and this field is not read from the table",
    label = "needs a value to start with",
    note = "derive `Default` for it, make it an `Option`, or add `default = value` to its options"
)]
pub trait Unread {
    fn initial() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Unread for T {
    #[inline]
    fn initial() -> Self {
        T::default()
    }
}

/// What a `relate_with` function is.
pub type Hook<R, T> = fn(&R, &mut Tables<'_>) -> Result<T>;

/// The body of a method whose declaration had a mistake, and so never runs.
pub fn unsound<T>() -> Result<T> {
    Err(Error::other("the record's declaration has a mistake"))
}

/// The place of `value` among an enum's `choices`: spelled exactly, or else in another case or
/// with other spacing.
pub fn choice(choices: &[&str], value: &Value<'_>) -> Result<usize, String> {
    let spelled = |text: &str| {
        choices.iter().position(|choice| *choice == text).or_else(|| {
            let text = loosely(text);
            let mut alike = (0..choices.len()).filter(|at| loosely(choices[*at]) == text);
            alike.next().filter(|_| alike.next().is_none())
        })
    };
    let found = match value {
        Value::Text(text) => spelled(text),
        Value::Null => spelled(""),
        _ => None,
    };
    found.ok_or_else(|| format!("one of `{}`", choices.join("`, `")))
}

/// Other marks are kept, because `A+` and `A-` are different grades.
fn loosely(text: &str) -> String {
    let kept = text.chars().filter(|c| !c.is_whitespace() && *c != '_');
    kept.flat_map(char::to_lowercase).collect()
}

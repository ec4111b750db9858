//! The keys by which rows are related.

use crate::{
    error::{Error, ErrorKind, Result},
    query::literal,
    record::{Cells, FieldInfo, instant::value_of, shape::Shape},
    spool::Encoder,
    value::Value,
};
use itertools::Itertools;

/// Appends one part of a key, so that equal values give equal bytes. `false` if it is blank.
#[inline]
pub(super) fn push_value(key: &mut Vec<u8>, value: &Value<'_>) -> bool {
    let mut encoder = Encoder(key);
    match value {
        Value::Null => {}
        Value::Text(text) if text.is_empty() => {}
        Value::Number(number) => encoder.value(&Value::Number(number.normalize())),
        // Adding zero turns a negative zero into the positive one.
        Value::Float(number) => encoder.value(&Value::Float(number + 0.0)),
        other => encoder.value(other),
    }
    let is_blank = matches!(value, Value::Null) || matches!(value, Value::Text(t) if t.is_empty());
    encoder.byte(u8::MAX);
    !is_blank
}

/// As [`push_value`], for the value that `field` will hold.
#[inline]
pub(super) fn push_cell(
    key: &mut Vec<u8>,
    cells: &mut impl Cells,
    field: &FieldInfo,
) -> Result<bool> {
    let value = value_of(cells, field.number, field.kind, field.foreign)?;
    if field.built_in {
        return Ok(push_value(key, &value));
    }
    match (field.normalize)(value) {
        Ok(value) => Ok(push_value(key, &value)),
        Err(expected) => Err(cells.refusal(field.number, &expected)),
    }
}

/// The current row's values of these fields.
pub(super) fn values(
    cells: &mut impl Cells,
    shape: &Shape,
    key: &[usize],
) -> Result<Vec<Value<'static>>> {
    key.iter().map(|at| Ok(cells.value(*at, shape.fields[*at].kind)?.into_owned())).collect()
}

/// As in `order_id = 7 and line = 2`.
pub(super) fn described(shape: &Shape, key: &[usize], values: &[Value<'_>]) -> String {
    let parts = key.iter().zip(values);
    parts
        .map(|(at, value)| format!("{} = {:.80}", shape.fields[*at].column, literal(value)))
        .join(" and ")
}

pub(crate) fn duplicate_key(shape: &Shape, key: &[usize], values: &[Value<'_>]) -> Error {
    let (name, key) = (shape.name, described(shape, key, values));
    let message = format!("more than one `{name}` has {key}, and a parent's key must be unique");
    Error::new(ErrorKind::Input, message)
}

//! A UUID, as text in lower case, whose order is that of its bytes.

use super::plain;
use crate::{FieldType, Kind, ToValue, Value, record::Foreign};
use uuid::Uuid;

#[diagnostic::do_not_recommend]
impl ToValue for Uuid {
    fn to_value(&self) -> Value<'_> {
        Value::Text(self.to_string().into())
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for Uuid {
    const KIND: Kind = Kind::Text;
    const FOREIGN: Option<Foreign> = Some(Foreign::Uuid);

    fn from_value(value: Value<'_>) -> Result<Self, String> {
        let read = if let Value::Text(text) = value { text.parse().ok() } else { None };
        read.ok_or_else(|| "a UUID".into())
    }
}

plain!(Uuid);

//! What the expansion of `derive(Record)` calls.

use super::{Cells, Field, FieldInfo, FieldType};
use crate::{
    error::Result,
    spool::{Codec, Decoder, Encoder, damaged},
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
    FieldInfo { name, number, column, label, help, kind, optional, has_default, choices, built_in }
}

#[inline(always)]
pub fn read<T: FieldType>(
    cells: &mut (impl Cells + ?Sized),
    field: usize,
    default: Option<fn() -> T>,
) -> Result<T> {
    let read = match (cells.value(field, T::KIND)?, default) {
        (Value::Null, Some(default)) => Ok(default()),
        (value, _) => T::from_value(value),
    };
    read.map_err(|expected| cells.refusal(field, &expected))
}

#[inline(always)]
pub fn read_into<T: FieldType>(
    slot: &mut T,
    cells: &mut (impl Cells + ?Sized),
    field: usize,
    default: Option<fn() -> T>,
) -> Result<()> {
    let read = match (cells.value(field, T::KIND)?, default) {
        (Value::Null, Some(default)) => {
            *slot = default();
            Ok(())
        }
        (value, _) => slot.assign(value),
    };
    read.map_err(|expected| cells.refusal(field, &expected))
}

pub fn codec<T>(
    encode: fn(&T, &mut Encoder<'_>),
    decode: fn(&mut Decoder<'_>, Option<T>) -> Result<T>,
) -> Codec<T> {
    Codec { encode, decode }
}

/// Spools one field. Inherent methods win over a trait's, so a type that is no [`FieldType`]
/// falls back on [`Unspoolable`].
pub struct Spooled<T>(pub PhantomData<T>);

impl<T: FieldType> Spooled<T> {
    pub fn is_possible(self) -> bool {
        true
    }

    #[inline(always)]
    pub fn encode(self, field: &T, encoder: &mut Encoder<'_>) {
        encoder.value(&field.to_value());
    }

    #[inline(always)]
    pub fn decode(self, decoder: &mut Decoder<'_>) -> Result<T> {
        T::from_value(decoder.value()?).map_err(|expected| no_round_trip::<T>(&expected))
    }

    #[inline(always)]
    pub fn decode_into(self, field: &mut T, decoder: &mut Decoder<'_>) -> Result<()> {
        field.assign(decoder.value()?).map_err(|expected| no_round_trip::<T>(&expected))
    }
}

#[cold]
fn no_round_trip<T>(expected: &str) -> crate::Error {
    let name = std::any::type_name::<T>();
    crate::Error::other(format!("`{name}::from_value` refuses its own value: expected {expected}"))
}

pub trait Unspoolable<T>: Sized {
    fn is_possible(self) -> bool {
        false
    }

    fn encode(self, _: &T, _: &mut Encoder<'_>) {}

    fn decode(self, _: &mut Decoder<'_>) -> Result<T> {
        Err(damaged())
    }

    fn decode_into(self, _: &mut T, _: &mut Decoder<'_>) -> Result<()> {
        Err(damaged())
    }
}

impl<T> Unspoolable<T> for Spooled<T> {}

//! Writing a record's fields to a spool, whatever their types.

#![allow(missing_docs, reason = "only the expansions can reach what lacks them")]

use super::{FieldType, Record, support::Parent};
use crate::{
    error::Result,
    spool::{Codec, Decoder, Encoder, damaged},
    value::Value,
};
use std::marker::PhantomData;

pub fn codec<T>(
    encode: fn(&T, &mut Encoder<'_>),
    decode: fn(&mut Decoder<'_>, Option<T>) -> Result<T>,
) -> Codec<T> {
    Codec { encode, decode }
}

/// Spools one field. Method lookup tries a [`FieldType`] first, then [`SpooledParent`], and
/// falls back on [`Unspoolable`].
pub struct Spooled<T>(pub PhantomData<T>);

impl<T: FieldType> Spooled<T> {
    pub fn can_spool(self) -> bool {
        true
    }

    #[inline(always)]
    pub fn encode(self, field: &T, encoder: &mut Encoder<'_>) {
        encoder.value(&field.to_spooled());
    }

    #[inline(always)]
    pub fn decode(self, decoder: &mut Decoder<'_>) -> Result<T> {
        T::from_value(decoder.value()?).map_err(|expected| no_round_trip::<T>(&expected))
    }

    #[inline(always)]
    pub fn decode_into(self, field: &mut T, decoder: &mut Decoder<'_>) -> Result<()> {
        // Sorted rows repeat their keys, and comparing a text costs less than checking its UTF-8.
        if T::BUILT_IN
            && let Value::Text(held) = field.to_spooled()
            && decoder.skip_text(&held)
        {
            return Ok(());
        }
        field.assign(decoder.value()?).map_err(|expected| no_round_trip::<T>(&expected))
    }
}

#[cold]
fn no_round_trip<T>(expected: &str) -> crate::Error {
    let name = std::any::type_name::<T>();
    crate::Error::other(format!("`{name}::from_value` refuses its own value: expected {expected}"))
}

pub trait Unspoolable<T>: Sized {
    fn can_spool(self) -> bool {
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

impl<T> Unspoolable<T> for &Spooled<T> {}

pub trait SpooledParent<T> {
    fn can_spool(self) -> bool;
    fn encode(self, field: &T, encoder: &mut Encoder<'_>);
    fn decode(self, decoder: &mut Decoder<'_>) -> Result<T>;
    fn decode_into(self, field: &mut T, decoder: &mut Decoder<'_>) -> Result<()>;
}

impl<T: Parent> SpooledParent<T> for Spooled<T> {
    fn can_spool(self) -> bool {
        T::Record::codec().is_some()
    }

    #[inline]
    fn encode(self, field: &T, encoder: &mut Encoder<'_>) {
        encoder.byte(field.get().is_some().into());
        if let (Some(parent), Some(codec)) = (field.get(), T::Record::codec()) {
            (codec.encode)(parent, encoder);
        }
    }

    #[inline]
    fn decode(self, decoder: &mut Decoder<'_>) -> Result<T> {
        let parent = match (decoder.byte()?, T::Record::codec()) {
            (1, Some(codec)) => Some((codec.decode)(decoder, None)?),
            _ => None,
        };
        T::hold(parent).ok_or_else(damaged)
    }

    #[inline]
    fn decode_into(self, field: &mut T, decoder: &mut Decoder<'_>) -> Result<()> {
        self.decode(decoder).map(|parent| *field = parent)
    }
}

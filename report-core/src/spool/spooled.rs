//! Writing plain data to a spool and reading it back, field by field.

use super::{Decoder, Encoder, damaged};
use crate::error::Result;
use std::num::NonZeroU32;

pub(crate) trait Spooled: Sized {
    fn put(&self, encoder: &mut Encoder<'_>);
    fn get(decoder: &mut Decoder<'_>) -> Result<Self>;
}

macro_rules! spooled {
    ($($type:ty: |$it:ident, $encoder:ident| $put:expr, |$decoder:ident| $get:expr;)+) => {$(
        impl Spooled for $type {
            fn put(&self, $encoder: &mut Encoder<'_>) {
                let $it = self;
                $put
            }

            fn get($decoder: &mut Decoder<'_>) -> Result<Self> {
                Ok($get)
            }
        }
    )+};
}

spooled! {
    bool: |flag, to| to.byte((*flag).into()), |from| from.byte()? != 0;
    u8: |n, to| to.byte(*n), |from| from.byte()?;
    u16: |n, to| to.number((*n).into()), |from| from.size()?;
    u32: |n, to| to.number((*n).into()), |from| from.size()?;
    NonZeroU32: |n, to| n.get().put(to), |from| Self::new(from.size()?).ok_or_else(damaged)?;
    f32: |n, to| n.to_bits().put(to), |from| Self::from_bits(from.size()?);
    u64: |n, to| to.number(*n), |from| from.number()?;
    usize: |n, to| to.size(*n), |from| from.size()?;
    String: |text, to| to.bytes(text.as_bytes()), |from| from.text()?.into();
    // The sign goes in the lowest bit, so that a small negative number is short too.
    i64: |n, to| to.number((n << 1 ^ n >> 63) as u64), |from| from.number().map(|n| (n >> 1) as i64 ^ -((n & 1) as i64))?;
}

impl<T: Spooled> Spooled for Option<T> {
    fn put(&self, encoder: &mut Encoder<'_>) {
        self.is_some().put(encoder);
        self.iter().for_each(|some| some.put(encoder));
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        bool::get(decoder)?.then(|| T::get(decoder)).transpose()
    }
}

impl<T: Spooled> Spooled for Box<T> {
    fn put(&self, encoder: &mut Encoder<'_>) {
        T::put(self, encoder);
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        T::get(decoder).map(Self::new)
    }
}

impl Spooled for [u8; 3] {
    fn put(&self, encoder: &mut Encoder<'_>) {
        encoder.raw(self);
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        Ok([decoder.byte()?, decoder.byte()?, decoder.byte()?])
    }
}

impl<T: Spooled> Spooled for Vec<T> {
    fn put(&self, encoder: &mut Encoder<'_>) {
        encoder.size(self.len());
        self.iter().for_each(|item| item.put(encoder));
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        (0..decoder.number()?).map(|_| T::get(decoder)).collect()
    }
}

/// The patterns and constructors name every field, so a new one cannot be forgotten.
macro_rules! spooled_structs {
    ($($type:ident { $($field:tt),+ })+) => {$(
        impl $crate::spool::Spooled for $type {
            fn put(&self, encoder: &mut $crate::spool::Encoder<'_>) {
                $(self.$field.put(encoder);)+
            }

            fn get(decoder: &mut $crate::spool::Decoder<'_>) -> $crate::error::Result<Self> {
                Ok(Self { $($field: $crate::spool::Spooled::get(decoder)?),+ })
            }
        }
    )+};
}

macro_rules! spooled_enums {
    ($($type:ident { $($tag:literal $variant:ident $(($inner:ident))? $({ $($field:ident),+ })?),+ })+) => {$(
        impl $crate::spool::Spooled for $type {
            fn put(&self, encoder: &mut $crate::spool::Encoder<'_>) {
                match self {$(
                    Self::$variant $(($inner))? $({ $($field),+ })? => {
                        encoder.byte($tag);
                        $($inner.put(encoder);)?
                        $($($field.put(encoder);)+)?
                    }
                )+}
            }

            fn get(decoder: &mut $crate::spool::Decoder<'_>) -> $crate::error::Result<Self> {
                match decoder.byte()? {
                    $($tag => {
                        $(let $inner = $crate::spool::Spooled::get(decoder)?;)?
                        $($(let $field = $crate::spool::Spooled::get(decoder)?;)+)?
                        Ok(Self::$variant $(($inner))? $({ $($field),+ })?)
                    })+
                    _ => Err($crate::spool::damaged()),
                }
            }
        }
    )+};
}

pub(crate) use spooled_enums;
pub(crate) use spooled_structs;

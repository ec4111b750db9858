//! A record together with the number by which its table knows it.

use crate::{
    record::Record,
    spool::{Codec, damaged},
};
use std::ops::{Deref, DerefMut};

/// A record with its row id. It dereferences to the record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identified<R> {
    record: R,
    number: i64,
}

/// A record with its record number. It dereferences to the record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbered<R> {
    record: R,
    number: i64,
}

impl<R> Identified<R> {
    /// SQLite's `rowid`, or the table's integer primary key. In a file, the row's place from 1.
    pub fn row_id(&self) -> i64 {
        self.number
    }
}

impl<R> Numbered<R> {
    /// The record's place in the whole table's own order, from 1, whatever the constraints.
    pub fn recnum(&self) -> u64 {
        self.number.cast_unsigned()
    }
}

pub(super) trait Item<R>: Sized {
    fn new(record: R, number: i64) -> Self;

    fn codec() -> Option<Codec<Self>>;
}

macro_rules! items {
    ($($item:ident),+) => {$(
        impl<R> $item<R> {
            /// The record alone.
            pub fn into_record(self) -> R {
                self.record
            }
        }

        impl<R> Deref for $item<R> {
            type Target = R;

            fn deref(&self) -> &R {
                &self.record
            }
        }

        impl<R> DerefMut for $item<R> {
            fn deref_mut(&mut self) -> &mut R {
                &mut self.record
            }
        }

        impl<R: Record> Item<R> for $item<R> {
            fn new(record: R, number: i64) -> Self {
                Self { record, number }
            }

            fn codec() -> Option<Codec<Self>> {
                R::codec().map(|_| Codec::<Self> {
                    encode: |item, encoder| {
                        encoder.number(item.number.cast_unsigned());
                        if let Some(codec) = R::codec() {
                            (codec.encode)(&item.record, encoder);
                        }
                    },
                    decode: |decoder, spare| {
                        let number = decoder.number()?.cast_signed();
                        let decode = R::codec().ok_or_else(damaged)?.decode;
                        Ok(Self { record: decode(decoder, spare.map(|item| item.record))?, number })
                    },
                })
            }
        }
    )+};
}

items!(Identified, Numbered);

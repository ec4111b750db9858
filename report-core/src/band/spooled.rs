//! Writing a band to a spool and reading it back.

use super::{
    Band, Cell, Content, Extra, GridId, LineKind, Look, Opening, Paging, Place, Range32, Role,
    Section, StoredLine,
};
use crate::{
    error::Result,
    spool::{Decoder, Encoder, damaged},
    style::{Align, Color, Style, ThemeRole},
    value::Value,
};
use std::num::NonZeroU32;

trait Spooled: Sized {
    fn put(&self, encoder: &mut Encoder<'_>);
    fn get(decoder: &mut Decoder<'_>) -> Result<Self>;
}

impl Band {
    pub fn encode(&self, encoder: &mut Encoder<'_>) {
        self.put(encoder);
    }

    pub fn decode(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        *self = Self::get(decoder)?;
        Ok(())
    }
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
    u64: |n, to| to.number(*n), |from| from.number()?;
    usize: |n, to| to.size(*n), |from| from.size()?;
    String: |text, to| to.bytes(text.as_bytes()), |from| from.text()?.into();
    GridId: |id, to| id.0.put(to), |from| Self(from.size()?);
    Color: |color, to| to.raw(&color.0), |from| Self([from.byte()?, from.byte()?, from.byte()?]);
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

impl<T: Spooled> Spooled for Vec<T> {
    fn put(&self, encoder: &mut Encoder<'_>) {
        encoder.size(self.len());
        self.iter().for_each(|item| item.put(encoder));
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        (0..decoder.number()?).map(|_| T::get(decoder)).collect()
    }
}

impl Spooled for Content {
    fn put(&self, encoder: &mut Encoder<'_>) {
        let span = if let Self::Text(span) = self { Some(*span) } else { None };
        span.put(encoder);
        if span.is_none() {
            encoder.value(&Band::default().value(*self));
        }
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        match Option::get(decoder)? {
            Some(span) => Ok(Self::Text(span)),
            None => decoder.value().map(|value: Value<'_>| Band::default().store(&value)),
        }
    }
}

/// The patterns and constructors name every field, so a new one cannot be forgotten.
macro_rules! structs {
    ($($type:ident { $($field:ident),+ })+) => {$(
        impl Spooled for $type {
            fn put(&self, encoder: &mut Encoder<'_>) {
                $(self.$field.put(encoder);)+
            }

            fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
                Ok(Self { $($field: Spooled::get(decoder)?),+ })
            }
        }
    )+};
}

structs! {
    Range32 { start, end }
    Style { bold, italic, rule_above, rule_below, indent, size, color, fill }
    Extra { style, link, mask }
    Cell { content, place, extra, repeated }
    StoredLine { kind, cells, style, look }
    Look { role, style, is_striped, is_underlined }
    Paging { new_page, keep_together, keep_total, restart_pages, repeat_header, continued }
    Opening { paging, key, label }
    Band {
        role, grid, level, opens, closes, new_page, needed_lines, keep_with_next, keep_with_previous,
        row, rows_placed, data, lines, cells, extras, text
    }
}

macro_rules! enums {
    ($($type:ident { $($tag:literal $variant:ident $(($inner:ident))? $({ $($field:ident),+ })?),+ })+) => {$(
        impl Spooled for $type {
            fn put(&self, encoder: &mut Encoder<'_>) {
                match self {$(
                    Self::$variant $(($inner))? $({ $($field),+ })? => {
                        encoder.byte($tag);
                        $($inner.put(encoder);)?
                        $($($field.put(encoder);)+)?
                    }
                )+}
            }

            fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
                match decoder.byte()? {
                    $($tag => {
                        $(let $inner = Spooled::get(decoder)?;)?
                        $($(let $field = Spooled::get(decoder)?;)+)?
                        Ok(Self::$variant $(($inner))? $({ $($field),+ })?)
                    })+
                    _ => Err(damaged()),
                }
            }
        }
    )+};
}

enums! {
    Align { 0 Left, 1 Center, 2 Right }
    Place { 0 Left, 1 Columns { first, last }, 2 Window { start, width, align }, 3 Center, 4 Right }
    LineKind {
        0 Text, 1 Space, 2 Title, 3 Heading, 4 Captions, 5 Underline, 6 Detail, 7 Totals, 8 Rule,
        9 Picture, 10 Image(image)
    }
    ThemeRole {
        0 Plain, 1 Title, 2 Aside, 3 Captions, 4 ChildCaptions, 5 Heading(level), 6 Detail,
        7 SubTotal(level), 8 OtherTotal, 9 Total
    }
    Section {
        0 PageTop, 1 ReportHeader, 2 PageHeader, 3 PageTitle, 4 BroughtForward, 5 CarriedForward,
        6 PageTotal, 7 PageFooter, 8 ReportFooter, 9 PageBottom
    }
    Role {
        0 Header, 1 Body, 2 SubTotal, 3 Total, 4 NoData, 5 ChildStart, 6 ChildEnd, 7 Section(section)
    }
}

//! The encoding of numbers, text and values in a spool's records.

use super::damaged;
use crate::{error::Result, value::Value};
use jiff::civil::{Date, Time};
use rust_decimal::Decimal;

/// Appends to a record.
pub struct Encoder<'a>(pub(crate) &'a mut Vec<u8>);

/// Reads back what an [`Encoder`] wrote, in the same order.
pub struct Decoder<'a>(pub(crate) &'a [u8]);

impl Encoder<'_> {
    #[inline]
    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    #[inline]
    pub(crate) fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }

    /// Seven bits to a byte, low bits first.
    #[inline]
    pub(crate) fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8);
    }

    #[inline]
    pub(crate) fn size(&mut self, size: usize) {
        self.number(size as u64);
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.size(bytes.len());
        self.raw(bytes);
    }

    /// Keeps a decimal's scale, so equal numbers may differ in their bytes.
    #[inline(always)]
    pub fn value(&mut self, value: &Value<'_>) {
        self.byte(value.tag());
        match value {
            Value::Null => {}
            Value::Bool(flag) => self.byte(u8::from(*flag)),
            Value::Number(number) => {
                let parts = number.unpack();
                self.byte(parts.scale as u8 | u8::from(parts.negative) << 7);
                self.number(u64::from(parts.mid) << 32 | u64::from(parts.lo));
                self.number(parts.hi.into());
            }
            Value::Float(number) => self.raw(&number.to_le_bytes()),
            Value::Text(text) => self.bytes(text.as_bytes()),
            Value::Date(date) => self.date(*date),
            Value::Time(time) => self.time(*time),
            Value::DateTime(moment) => {
                self.date(moment.date());
                self.time(moment.time());
            }
        }
    }

    fn date(&mut self, date: Date) {
        let [low, high] = date.year().to_le_bytes();
        self.raw(&[low, high, date.month() as u8, date.day() as u8]);
    }

    fn time(&mut self, time: Time) {
        self.raw(&[time.hour() as u8, time.minute() as u8, time.second() as u8]);
        self.raw(&time.subsec_nanosecond().to_le_bytes());
    }
}

impl<'a> Decoder<'a> {
    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (array, rest) = self.0.split_first_chunk().ok_or_else(damaged)?;
        self.0 = rest;
        Ok(*array)
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        self.array().map(|[byte]| byte)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn number(&mut self) -> Result<u64> {
        let [small @ 0..0x80, rest @ ..] = self.0 else { return self.long_number() };
        self.0 = rest;
        Ok((*small).into())
    }

    #[inline(never)]
    fn long_number(&mut self) -> Result<u64> {
        let mut number = 0;
        for (index, byte) in self.0.iter().take(10).enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * index);
            if *byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return Ok(number);
            }
        }
        Err(damaged())
    }

    /// A number that was written from a narrower type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn size<T: TryFrom<u64>>(&mut self) -> Result<T> {
        self.number()?.try_into().map_err(|_| damaged())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.size()?;
        let (bytes, rest) = self.0.split_at_checked(length).ok_or_else(damaged)?;
        self.0 = rest;
        Ok(bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| damaged())
    }

    #[inline(always)]
    pub fn value(&mut self) -> Result<Value<'a>> {
        Ok(match self.byte()? {
            0 => Value::Null,
            1 => Value::Bool(self.byte()? != 0),
            2 => {
                let (flags, low, high) = (self.byte()?, self.number()?, self.size()?);
                let (negative, scale) = (flags >= 0x80, u32::from(flags & 0x7f).min(28));
                let (lo, mid) = (low as u32, (low >> 32) as u32);
                Value::Number(Decimal::from_parts(lo, mid, high, negative, scale))
            }
            3 => Value::Float(f64::from_le_bytes(self.array()?)),
            4 => Value::Text(self.text()?.into()),
            5 => Value::Date(self.date()?),
            6 => Value::Time(self.time()?),
            7 => Value::DateTime(self.date()?.to_datetime(self.time()?)),
            _ => return Err(damaged()),
        })
    }

    /// Moves past the next value if it is this text.
    #[inline]
    pub(crate) fn skip_text(&mut self, text: &str) -> bool {
        let mut ahead = Decoder(self.0);
        let is_next = ahead.byte().is_ok_and(|tag| tag == Value::Text(text.into()).tag())
            && ahead.bytes().is_ok_and(|bytes| bytes == text.as_bytes());
        if is_next {
            self.0 = ahead.0;
        }
        is_next
    }

    #[inline]
    fn date(&mut self) -> Result<Date> {
        let [low, high, month, day] = self.array()?;
        Date::new(i16::from_le_bytes([low, high]), month as i8, day as i8).map_err(|_| damaged())
    }

    fn time(&mut self) -> Result<Time> {
        let [hour, minute, second] = self.array()?.map(|byte| byte as i8);
        Time::new(hour, minute, second, i32::from_le_bytes(self.array()?)).map_err(|_| damaged())
    }
}

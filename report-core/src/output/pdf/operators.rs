//! Spelling a content stream's operators. Pages are most of a file, so these are short and quick.

use crate::{layout::Decipoints, style::Color};

#[inline(always)]
pub(super) fn push_number(number: i64, out: &mut Vec<u8>) {
    // The paper is small enough for 32 bits, which print faster.
    out.extend_from_slice(itoa::Buffer::new().format(number as i32).as_bytes());
}

#[inline]
pub(super) fn operator(operands: &[Decipoints], name: &[u8], out: &mut Vec<u8>) {
    for operand in operands {
        push_number(operand.0, out);
        out.push(b' ');
    }
    out.extend_from_slice(name);
}

#[inline]
pub(super) fn set_color(color: Color, out: &mut Vec<u8>) {
    push_color(color, out);
    out.extend_from_slice(b"rg ");
}

#[inline]
pub(super) fn push_color(color: Color, out: &mut Vec<u8>) {
    for channel in color.0 {
        let share = (u32::from(channel) * 1000 + 127) / 255;
        let digit = |unit: u32| b'0' + (share / unit % 10) as u8;
        match share {
            1000 => out.extend_from_slice(b"1 "),
            _ => out.extend_from_slice(&[b'.', digit(100), digit(10), digit(1), b' ']),
        }
    }
}

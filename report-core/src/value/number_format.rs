//! Printing numbers.

use super::{Locale, Mask, date_format, decimal, write_number};
use report_grammar::mask::{Digits, Mask as Parsed, Section};
use rust_decimal::Decimal;

/// A section, and the number's magnitude as that section rounds it: `mantissa / 10^scale`.
pub(crate) struct RoundedNumber<'a> {
    pub section: &'a Section,
    pub mantissa: u128,
    pub scale: i32,
    pub minus: bool,
}

/// The sign is judged after rounding, so that there is no negative zero.
#[inline]
pub(crate) fn choose(number: Decimal, sections: &[Section]) -> Option<RoundedNumber<'_>> {
    let positive = sections.first()?;
    let negative = number.is_sign_negative();
    let section = sections.get(1).filter(|_| negative).unwrap_or(positive);
    // A section with no digits rounds as the first does, to tell a negative number from zero.
    let digits = section.digits.as_ref().or(positive.digits.as_ref());
    let shift = if section.digits.is_some() { section.shift } else { positive.shift };
    let mut mantissa = number.mantissa().unsigned_abs();
    let mut scale = number.scale() as i32 - shift;
    let places = digits.map_or(0, |digits| digits.places_for(mantissa, scale));
    let places = places as i32;
    if scale > places {
        mantissa = match 10u128.checked_pow((scale - places).unsigned_abs()) {
            Some(unit) => (mantissa + unit / 2) / unit,
            None => 0,
        };
        scale = places;
    }
    Some(if mantissa == 0 {
        RoundedNumber {
            section: sections.get(2).unwrap_or(positive),
            mantissa,
            scale: 0,
            minus: false,
        }
    } else {
        RoundedNumber { section, mantissa, scale, minus: negative && sections.len() == 1 }
    })
}

pub(super) fn decimal(number: Decimal, mask: Option<&Mask>, locale: &Locale, out: &mut Vec<u8>) {
    let mut room = [0; 32];
    match write_number(number, mask, locale, &mut room) {
        Some(start) => out.extend_from_slice(&room[start..]),
        None => any_decimal(number, mask, locale, out),
    }
}

#[inline(never)]
fn any_decimal(number: Decimal, mask: Option<&Mask>, locale: &Locale, out: &mut Vec<u8>) {
    if let Some(Parsed::Number(sections)) = mask.map(Mask::parsed)
        && let Some(RoundedNumber { section, mantissa, scale, minus }) = choose(number, sections)
    {
        if minus {
            out.push(b'-');
        }
        push_affix(&section.prefix, out);
        if let Some(digits) = &section.digits {
            magnitude(mantissa, scale, digits, locale, out);
        }
        push_affix(&section.suffix, out);
        return;
    }
    if mask.and_then(|mask| date_format::elapsed(number, mask, locale, out)).is_some() {
        return;
    }
    if number.is_sign_negative() && !number.is_zero() {
        out.push(b'-');
    }
    let places = number.scale() as usize;
    let digits =
        Digits { least_whole: 1, least_places: places, most_places: places, ..Digits::default() };
    magnitude(number.mantissa().unsigned_abs(), places as i32, &digits, locale, out);
}

pub(super) fn float(number: f64, mask: Option<&Mask>, locale: &Locale, out: &mut Vec<u8>) {
    // A mask rounds away the digits of a tiny float that a decimal cannot hold.
    let masked = || decimal::parse(&format!("{number:.28}")).filter(|_| mask.is_some());
    match decimal::from_float(number).or_else(masked) {
        Some(exact) => decimal(exact, mask, locale, out),
        None => {
            let text = format!("{number:e}").replace('.', &locale.decimal_mark.to_string());
            out.extend_from_slice(text.as_bytes());
        }
    }
}

#[inline]
fn push_affix(text: &str, out: &mut Vec<u8>) {
    if !text.is_empty() {
        out.extend_from_slice(text.as_bytes());
    }
}

#[inline]
fn push_mark(mark: char, out: &mut Vec<u8>) {
    if mark.is_ascii() {
        out.push(mark as u8);
    } else {
        out.extend_from_slice(mark.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

#[inline]
fn magnitude(mantissa: u128, scale: i32, mask: &Digits, locale: &Locale, out: &mut Vec<u8>) {
    let mut buffer = itoa::Buffer::new();
    let significant = match u64::try_from(mantissa) {
        Ok(0) => "",
        Ok(small) => buffer.format(small),
        Err(_) => buffer.format(mantissa),
    }
    .as_bytes();
    // The digit worth 10^power; zero beyond either end.
    let digit = |power: i32| {
        let index = significant.len() as i32 - 1 - scale - power;
        significant.get(index as usize).copied().unwrap_or(b'0')
    };
    let whole = (significant.len() as i32 - scale).max(mask.least_whole as i32);
    for power in (0..whole).rev() {
        out.push(digit(power));
        if mask.grouping.has_mark_after(power as usize) {
            push_mark(locale.group_mark, out);
        }
        for (_, text) in mask.inserts.iter().filter(|(right, _)| *right == power as usize) {
            out.extend_from_slice(text.as_bytes());
        }
    }
    let mut places = scale.max(mask.least_places as i32);
    while places > mask.least_places as i32 && digit(-places) == b'0' {
        places -= 1;
    }
    if places > 0 {
        push_mark(locale.decimal_mark, out);
        out.extend((1..=places).map(|place| digit(-place)));
    }
}

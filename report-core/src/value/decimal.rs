//! Conversions to `Decimal` that are exact or refuse.

use rust_decimal::{Decimal, RoundingStrategy};

/// A decimal whose digits fit 64 bits, as nearly all do. Its parts stay in registers, where a
/// `Decimal` would be put together in memory and taken apart again.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ShortDecimal {
    pub digits: u64,
    pub scale: u32,
    pub is_negative: bool,
}

impl ShortDecimal {
    #[inline(always)]
    pub fn of(number: Decimal) -> Option<Self> {
        let parts = number.unpack();
        let digits = u64::from(parts.mid) << 32 | u64::from(parts.lo);
        (parts.hi == 0).then_some(Self { digits, scale: parts.scale, is_negative: parts.negative })
    }
}

impl From<ShortDecimal> for Decimal {
    #[inline(always)]
    fn from(ShortDecimal { digits, scale, is_negative }: ShortDecimal) -> Self {
        Self::from_parts(digits as u32, (digits >> 32) as u32, 0, is_negative, scale)
    }
}

/// Reads `-12.50` or `1.25e3`. `None` also where a digit would be lost.
pub(crate) fn parse(text: &str) -> Option<Decimal> {
    let (number, exponent) = match text.split_once(['e', 'E']) {
        Some((number, exponent)) => (number, exponent.parse::<i16>().ok()?),
        None => (text, 0),
    };
    let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
    let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.is_empty() && places.is_empty() {
        return None;
    }
    let read = |places: &str| {
        let mantissa = whole.bytes().chain(places.bytes()).try_fold(0i128, |sum, byte| {
            byte.is_ascii_digit().then_some(())?;
            sum.checked_mul(10)?.checked_add(i128::from(byte - b'0'))
        })?;
        let scale = i32::try_from(places.len()).ok()?.checked_sub(exponent.into())?;
        from_parts(if number.starts_with('-') { -mantissa } else { mantissa }, scale)
    };
    read(places).or_else(|| read(places.trim_end_matches('0')))
}

/// `mantissa / 10^scale`, giving up trailing zeros only where it must.
pub(crate) fn from_parts(mut mantissa: i128, mut scale: i32) -> Option<Decimal> {
    if mantissa == 0 {
        return Decimal::try_new(0, scale.clamp(0, 28).unsigned_abs()).ok();
    }
    if scale < 0 {
        mantissa = mantissa.checked_mul(10i128.checked_pow(scale.unsigned_abs())?)?;
        scale = 0;
    }
    loop {
        if let Ok(number) = Decimal::try_from_i128_with_scale(mantissa, scale.unsigned_abs()) {
            return Some(number);
        }
        if scale == 0 || mantissa % 10 != 0 {
            return None;
        }
        (mantissa, scale) = (mantissa / 10, scale - 1);
    }
}

/// The shortest decimal that reads back as `number`: 0.1, not 0.1000000000000000055.
pub(crate) fn from_float(number: f64) -> Option<Decimal> {
    parse(&format!("{number:e}"))
}

/// Rounds ties away from zero, and pads to `places` where the digits allow.
pub(crate) fn round(number: Decimal, places: u32) -> Decimal {
    let mut rounded = number.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero);
    rounded.rescale(places.min(Decimal::MAX_SCALE));
    if rounded.is_zero() {
        rounded.set_sign_positive(true);
    }
    rounded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parsing_is_exact_or_refused() {
        let shown = |text| parse(text).map(|number| number.to_string());
        assert_eq!(shown("-12.50").as_deref(), Some("-12.50"));
        assert_eq!(shown("1.25e3").as_deref(), Some("1250"));
        assert_eq!(shown("5e-3").as_deref(), Some("0.005"));
        assert_eq!(shown("-0.00").as_deref(), Some("0.00"));
        assert_eq!(shown("1.50000000000000000000000000000000000000000").as_deref(), Some("1.5"));
        for refused in ["", ".", "-", "1e29", "1e-29", "1_0", "--1", "1e", "NaN", "inf"] {
            assert_eq!(parse(refused), None, "{refused}");
        }
    }
}

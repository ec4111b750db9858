//! Floats of 16, 32 and 64 bits.
//!
//! A narrow one is widened as it is written, so that 0.1 does not become 0.10000000149. For an
//! exact field, the noise of arithmetic is dropped too, as it is from a database's floats.

use crate::{
    source::{file::raw::OwnedCell, float_noise::meant},
    value::{Kind, Value},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Floats {
    AsStored,
    AsMeant,
}

impl Floats {
    pub fn for_kind(kind: Kind) -> Self {
        if matches!(kind, Kind::Decimal | Kind::Integer) { Self::AsMeant } else { Self::AsStored }
    }

    pub fn double(self, number: f64) -> OwnedCell {
        let exact = if self == Self::AsMeant { meant(number) } else { None };
        OwnedCell::Value(exact.map_or(Value::Float(number), Value::Number))
    }

    pub fn single(self, number: f32) -> OwnedCell {
        let number = if self == Self::AsMeant { without_noise(number) } else { number };
        self.double(number.to_string().parse().unwrap_or(f64::NAN))
    }

    pub fn half(self, bits: u16) -> OwnedCell {
        const LEAST_NORMAL: u16 = 1 << 10;
        let (exponent, fraction) = (i32::from(bits >> 10 & 0x1F), bits % LEAST_NORMAL);
        let step = 2f64.powi(exponent.max(1) - 25);
        let size = match (exponent, fraction) {
            (0x1F, 0) => f64::INFINITY,
            (0x1F, _) => f64::NAN,
            (0, _) => shortest(f64::from(fraction) * step, step),
            // The float below a power of two is only half a step away.
            (_, 0) => shortest(f64::from(LEAST_NORMAL) * step, step / 2.0),
            _ => shortest(f64::from(LEAST_NORMAL + fraction) * step, step),
        };
        self.double(if bits >> 15 == 1 { -size } else { size })
    }
}

fn to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The shortest decimal that is nearer to this half float than to the next, `step` away. One that
/// is short already, such as 65504 or 256.25, stays exact.
fn shortest(number: f64, step: f64) -> f64 {
    const ENOUGH_DIGITS: usize = 5;
    if to_digits(number, ENOUGH_DIGITS) == number {
        return number;
    }
    let mut rounded = (1..=ENOUGH_DIGITS).map(|digits| to_digits(number, digits));
    rounded.find(|rounded| (rounded - number).abs() < step / 2.0).unwrap_or(number)
}

/// 32 bits hold only seven digits, so rounding would cost cents. A number is moved only if it needs
/// more digits than that, and is within two steps of one with six: 59.969997 is 59.97.
fn without_noise(number: f32) -> f32 {
    /// Below this, six digits reach the second place.
    const TIDY_LIMIT: f32 = 1e4;
    /// What is left where two floats cancel is smaller than this, and has at most four bits.
    const RESIDUE_LIMIT: f32 = 1e-5;
    const UNUSED_BITS: u32 = (1 << 20) - 1;
    if number.abs() < RESIDUE_LIMIT && number.to_bits() & UNUSED_BITS == 0 {
        return 0.0;
    }
    let rounded = |digits| to_digits(number.into(), digits) as f32;
    let is_noisy = number.abs() < TIDY_LIMIT
        && rounded(7) != number
        && rounded(6).to_bits().abs_diff(number.to_bits()) <= 2;
    if is_noisy { rounded(6) } else { number }
}

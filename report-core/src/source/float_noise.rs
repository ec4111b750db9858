//! Telling the noise that float arithmetic leaves from the number that was meant.

use crate::value::decimal;
use rust_decimal::Decimal;

/// No residue is this large.
pub(super) const RESIDUE_LIMIT: f64 = 1e-9;
/// Below this, 15 digits reach the sixth place, so what lies past them is the noise of arithmetic.
pub(super) const TIDY_LIMIT: f64 = 1e9;

/// Whether the number is like the 5.55e-17 of 0.1 + 0.2 - 0.3.
///
/// Where two floats cancel, only their last few bits are left: a small multiple of a power of two.
/// A small number that was meant, such as 1e-12, fills all its bits.
pub(super) fn is_residue(number: f64) -> bool {
    const UNUSED_BITS: u64 = (1 << 40) - 1;
    // A file may have kept only 15 digits, which moves the last bits this far.
    const BLUR: u64 = 64;
    let size = number.abs();
    size != 0.0 && size < RESIDUE_LIMIT && (size.to_bits() + BLUR) & UNUSED_BITS <= 2 * BLUR
}

/// The decimal that a float was meant to be: 59.97 for the 59.96999999999999 of 3 × 19.99.
///
/// Residue apart, it never reverses the order of two floats, which SQL conditions rely on.
pub(super) fn meant(number: f64) -> Option<Decimal> {
    if is_residue(number) {
        return Some(Decimal::ZERO);
    }
    if number.abs() >= TIDY_LIMIT {
        return decimal::from_float(number);
    }
    let units = (number * 1e4).round();
    let read = if units / 1e4 == number {
        Decimal::new(units as i64, 4)
    } else {
        let to_last_place = || decimal::parse(&format!("{number:.28}"));
        decimal::parse(&format!("{number:.14e}")).or_else(to_last_place)?
    };
    Some(read.normalize())
}

//! Telling what float arithmetic leaves in place of zero from a number that is truly small.

/// No residue is this large.
pub(super) const RESIDUE_LIMIT: f64 = 1e-9;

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

//! Up to eight digits, read at once as the bytes of a word.

const ONES: u64 = u64::MAX / 0xff;

/// Each byte is a character less `0`, the first character lowest. Zeros fill it from the front.
#[derive(Clone, Copy)]
pub(super) struct DigitWord(u64);

impl DigitWord {
    /// `None` unless the text has 4 to 8 bytes.
    #[inline(always)]
    pub fn of(text: &[u8]) -> Option<Self> {
        let unused = 8usize.checked_sub(text.len())?;
        let [first, last] = [text.first_chunk()?, text.last_chunk()?]
            .map(|four| u64::from(u32::from_le_bytes(*four) ^ u32::from_le_bytes(*b"0000")));
        Some(Self(first << (8 * unused) | last << 32))
    }

    /// The high bit of the first byte that is no digit, and perhaps of later ones.
    #[inline(always)]
    fn others(self) -> u64 {
        (self.0.wrapping_add((0x80 - 10) * ONES) | self.0) & (0x80 * ONES)
    }

    /// `None` unless all are digits.
    #[inline(always)]
    pub fn number(self) -> Option<u64> {
        // Each step joins neighbours: digits into pairs, those into fours, and those into one.
        let pairs = (self.0.wrapping_mul(10).wrapping_add(self.0 >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
        (self.others() == 0).then_some((fours & 0xffff) * 10_000 + (fours >> 32))
    }

    /// Without its point, and how many bytes follow that. `None` unless a point is the first byte
    /// that is no digit.
    #[inline(always)]
    pub fn without_point(self) -> Option<(Self, u32)> {
        let before = self.others().trailing_zeros() & !7;
        let from_point = self.0.checked_shr(before)?;
        let whole = self.0 ^ from_point << before;
        (from_point as u8 == b'.' ^ b'0')
            .then_some((Self((from_point & !0xff) << before | whole << 8), 7 - before / 8))
    }
}

//! The common case of printing a number, from right to left in its place.

use super::{Locale, Mask, decimal::ShortDecimal};
use report_grammar::mask::{Digits, Grouping, Mask as Parsed, Section};
use rust_decimal::Decimal;

/// A mask that is digits alone, such as `#,##0.00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bare {
    pub places: u32,
    pub grouped: bool,
}

impl Bare {
    pub fn of(mask: &Parsed) -> Option<Self> {
        let Parsed::Number(sections) = mask else { return None };
        let [Section { prefix, digits: Some(digits), suffix, shift: 0, .. }] = &sections[..] else {
            return None;
        };
        let Digits { least_whole, grouping, least_places, most_places, ref inserts, .. } = *digits;
        let is_bare = prefix.is_empty()
            && suffix.is_empty()
            && inserts.is_empty()
            && grouping != Grouping::Indian;
        (is_bare && least_whole == 1 && least_places == most_places).then_some(Self {
            places: most_places as u32,
            grouped: grouping == Grouping::Thousands,
        })
    }
}

const POWERS: [u64; 20] = {
    let (mut powers, mut power) = ([1; 20], 1);
    while power < powers.len() {
        powers[power] = powers[power - 1] * 10;
        power += 1;
    }
    powers
};

/// `000` to `999`.
static TRIPLES: [[u8; 3]; 1000] = {
    let (mut triples, mut n) = ([[0; 3]; 1000], 0);
    while n < triples.len() {
        triples[n] = [b'0' + (n / 100) as u8, b'0' + (n / 10 % 10) as u8, b'0' + (n % 10) as u8];
        n += 1;
    }
    triples
};

/// Writes the number at the end of `room`, and returns where it starts.
///
/// `None` where it does not fit, or where the number, the mask or the locale needs more than this
/// can do. `room` may then be partly written.
#[inline(always)]
pub(crate) fn write_number(
    number: Decimal,
    mask: Option<&Mask>,
    locale: &Locale,
    room: &mut [u8],
) -> Option<usize> {
    let ShortDecimal { digits: mut rest, scale, is_negative } = ShortDecimal::of(number)?;
    let Bare { places, grouped } = match mask {
        Some(mask) => mask.bare?,
        None => Bare { places: scale, grouped: false },
    };
    if scale != places {
        rest = rescaled(rest, scale, places)?;
    }
    let is_negative = is_negative && rest != 0;
    let ascii = |mark: char| mark.is_ascii().then_some(mark as u8);

    let mut room = Backwards(room);
    if places > 0 {
        for _ in 0..places / 2 {
            room.put(two_digits((rest % 100) as usize))?;
            rest /= 100;
        }
        if places % 2 == 1 {
            room.put([b'0' + (rest % 10) as u8])?;
            rest /= 10;
        }
        room.put([ascii(locale.decimal_mark)?])?;
    }
    while rest >= 1000 {
        room.put(TRIPLES[(rest % 1000) as usize])?;
        rest /= 1000;
        if grouped {
            room.put([ascii(locale.group_mark)?])?;
        }
    }
    match TRIPLES[rest as usize] {
        [b'0', b'0', ones] => room.put([ones]),
        [b'0', tens, ones] => room.put([tens, ones]),
        all => room.put(all),
    }?;
    if is_negative {
        room.put([b'-'])?;
    }
    Some(room.0.len())
}

/// For a number below 100.
#[inline(always)]
pub(super) fn two_digits(number: usize) -> [u8; 2] {
    let [_, tens, ones] = TRIPLES[number & 0x7f];
    [tens, ones]
}

/// Ties round away from zero.
fn rescaled(units: u64, scale: u32, places: u32) -> Option<u64> {
    let unit = *POWERS.get(scale.abs_diff(places) as usize)?;
    if scale < places { units.checked_mul(unit) } else { Some(units.checked_add(unit / 2)? / unit) }
}

/// The room that is still free, to the left of what has been written.
struct Backwards<'a>(&'a mut [u8]);

impl Backwards<'_> {
    #[inline(always)]
    fn put<const N: usize>(&mut self, bytes: [u8; N]) -> Option<()> {
        let (free, last) = std::mem::take(&mut self.0).split_last_chunk_mut()?;
        (self.0, *last) = (free, bytes);
        Some(())
    }
}

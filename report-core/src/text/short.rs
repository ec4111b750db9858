//! Searching and copying the short texts that cells hold, eight bytes at a time.
//!
//! A loop over such a text mostly pays for guessing its end wrongly. So a text of 8 to 32 bytes is
//! taken as four words that overlap, and no branch depends on its length.

const ONES: u64 = u64::MAX / 0xff;

/// Eight bytes. Each search sets the high bit of some byte if it finds one, and of none otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Word(u64);

impl Word {
    /// Finds a byte that is neither visible ASCII nor a blank.
    #[inline(always)]
    pub fn not_plain(self) -> u64 {
        // A byte below the blank borrows its high bit, and one from DEL up has or gains it.
        self.0.wrapping_sub(0x20 * ONES) | self.0.wrapping_add(ONES) | self.0
    }

    /// Finds any of these ASCII bytes.
    #[cfg(any(feature = "csv", feature = "html"))]
    #[inline(always)]
    pub fn among<const N: usize>(self, bytes: &[u8; N]) -> u64 {
        // A match becomes zero, which borrows a high bit that it did not have.
        let borrows = |byte: &u8| (self.0 ^ (u64::from(*byte) * ONES)).wrapping_sub(ONES);
        bytes.iter().fold(0, |all, byte| all | borrows(byte)) & !self.0
    }
}

/// Where the four words start.
#[inline(always)]
fn word_starts(text: &[u8]) -> Option<[usize; 4]> {
    let last = text.len().checked_sub(8).filter(|last| *last <= 24)?;
    Some([0, last.min(8), last.min(16), last])
}

#[inline(always)]
fn word(text: &[u8], start: usize) -> [u8; 8] {
    text[start..].first_chunk().copied().unwrap_or_default()
}

/// Whether the search finds anything in the text. It must not look for the digit zero.
#[inline(always)]
pub(crate) fn finds(text: &[u8], search: impl Fn(Word) -> u64) -> bool {
    let search_word = |word: [u8; 8]| search(Word(u64::from_le_bytes(word)));
    let found = match word_starts(text) {
        Some([a, b, c, d]) => {
            search_word(word(text, a))
                | search_word(word(text, b))
                | search_word(word(text, c))
                | search_word(word(text, d))
        }
        None => {
            let (words, rest) = text.as_chunks();
            let padded = rest.iter().fold(0x30 * ONES, |word, byte| word << 8 | u64::from(*byte));
            words.iter().fold(search(Word(padded)), |all, word| all | search_word(*word))
        }
    };
    found & (0x80 * ONES) != 0
}

/// `to` has the text's length.
#[inline(always)]
pub(crate) fn copy(text: &[u8], to: &mut [u8]) {
    let Some(starts) = word_starts(text) else { return to.copy_from_slice(text) };
    for start in starts {
        to[start..start + 8].copy_from_slice(&word(text, start));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_byte_in_any_place_is_found_and_copied() {
        for (length, byte, filler) in itertools::iproduct!(1..42, 0..=u8::MAX, [b' ', b'~', 0xac]) {
            for place in 0..length {
                let (mut text, mut to) = (vec![filler; length], vec![b'x'; length]);
                text[place] = byte;
                let is_not_plain = |byte: &u8| *byte != b' ' && !byte.is_ascii_graphic();
                assert_eq!(finds(&text, Word::not_plain), text.iter().any(is_not_plain));
                #[cfg(any(feature = "csv", feature = "html"))]
                assert_eq!(finds(&text, |word| word.among(b",\n")), matches!(byte, b',' | b'\n'));
                copy(&text, &mut to);
                assert_eq!(to, text);
            }
        }
    }
}

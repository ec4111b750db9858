//! Telling an encoding from the bytes.

use super::TextEncoding;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use std::collections::BTreeSet;

/// This many bytes of distinct words are all that a guess can use.
const SAMPLE_SIZE: usize = 1 << 14;
/// With fewer bytes beyond ASCII, a guess at anything but Western European is not trusted.
const ENOUGH_TO_TRUST: usize = 16;

pub(in crate::source::file) const HOW_TO_STATE: &str =
    "set `.encoding(...)` or `--encoding`, for example to windows-1252, windows-1250 or cp850";

/// The encoding that a byte-order mark declares, and the mark's length.
pub(super) fn by_mark(start: &[u8]) -> Option<(TextEncoding, usize)> {
    let (standard, length) = encoding_rs::Encoding::for_bom(start)?;
    Some((TextEncoding::from_standard(standard)?, length))
}

/// In UTF-16, every digit, separator and Latin letter has a zero on the same side.
pub(super) fn unmarked_utf16(start: &[u8]) -> Option<TextEncoding> {
    let (pairs, _) = start.as_chunks::<2>();
    let little = pairs.iter().filter(|pair| pair[0] != 0 && pair[1] == 0).count();
    let big = pairs.iter().filter(|pair| pair[0] == 0 && pair[1] != 0).count();
    let has_padding = pairs.contains(&[0, 0]);
    let prevails = |ours, theirs| !has_padding && ours * 8 > pairs.len() && ours > theirs * 4;
    match (prevails(little, big), prevails(big, little)) {
        (true, _) => Some(TextEncoding::Utf16Le),
        (_, true) => Some(TextEncoding::Utf16Be),
        _ => None,
    }
}

/// The distinct words that are not ASCII. A name on every row is evidence only once.
#[derive(Default)]
pub(in crate::source::file) struct Sample {
    words: BTreeSet<Vec<u8>>,
    size: usize,
}

impl Sample {
    pub fn add(&mut self, bytes: &[u8]) {
        if bytes.is_ascii() {
            return;
        }
        let is_gap = |byte: &u8| *byte < b'0' || matches!(byte, b';' | b'|');
        for word in bytes.split(is_gap).filter(|word| !word.is_ascii()) {
            if !self.is_full() && self.words.insert(word.to_vec()) {
                self.size += word.len();
            }
        }
    }

    pub fn is_full(&self) -> bool {
        self.size >= SAMPLE_SIZE
    }

    /// The encoding, or a message that shows the doubt.
    pub fn encoding(&self) -> Result<TextEncoding, String> {
        let text = joined(self.words.iter());
        let (mut sound, mut stray) = (0, 0);
        for chunk in text.utf8_chunks() {
            sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        // UTF-8 with stray bytes is refused at their line. As a code page it would all be garbled.
        if sound * 2 >= stray {
            return Ok(TextEncoding::Utf8);
        }
        // The detector knows only letters, and would take the `£` of `£5` for a Polish `Ł`.
        let words: Vec<&Vec<u8>> = self.words.iter().filter(|word| !has_only_signs(word)).collect();
        if words.is_empty() {
            return Ok(TextEncoding::Windows1252);
        }
        let text = joined(words.iter().copied());
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&text, true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        let reading = |encoding: &'static encoding_rs::Encoding, bytes| {
            encoding.decode_without_bom_handling(bytes).0
        };
        let western = encoding_rs::WINDOWS_1252;
        let is_western = reading(guess, &text) == reading(western, &text);
        let evidence = text.iter().filter(|byte| !byte.is_ascii()).count();
        let dos_words = words.iter().filter(|word| looks_like_dos(word)).count();
        let may_be_dos = guess.is_single_byte() && dos_words * 8 >= words.len();
        let price = self.words.iter().find(|word| {
            guess.is_single_byte()
                && is_price(word)
                && reading(guess, word) != reading(western, word)
        });
        match TextEncoding::from_standard(guess) {
            _ if may_be_dos => {}
            _ if is_western => return Ok(TextEncoding::Windows1252),
            _ if price.is_some() && evidence < ENOUGH_TO_TRUST => {
                return Ok(TextEncoding::Windows1252);
            }
            Some(encoding) if price.is_none() && evidence >= ENOUGH_TO_TRUST => {
                return Ok(encoding);
            }
            _ => {}
        }
        let word = words.into_iter().find(|word| !may_be_dos || looks_like_dos(word));
        let word = word.map_or(&[][..], Vec::as_slice);
        let (other, name) = match may_be_dos {
            true => (yore::code_pages::CP850.decode(word), "cp850".into()),
            false => (reading(guess, word), guess.name().to_lowercase()),
        };
        Err(format!(
            "the text is not UTF-8, and its encoding is in doubt: one word is `{:.40}` in \
             windows-1252 and `{other:.40}` in {name}; {HOW_TO_STATE}",
            reading(western, word),
        ))
    }
}

fn joined<'a>(words: impl Iterator<Item = &'a Vec<u8>>) -> Vec<u8> {
    words.flat_map(|word| word.iter().chain(b" ")).copied().collect()
}

/// Whether all that is not ASCII in the word is signs of Windows-1252, as in `£5`, `£m` or `20°`.
fn has_only_signs(word: &[u8]) -> bool {
    // € and the no-break space, then ¢ £ ¥ § © ® ° ± ² ³ · ¼ ½ ¾.
    const SIGNS: &[u8] = b"\x80\xA0\xA2\xA3\xA5\xA7\xA9\xAE\xB0\xB1\xB2\xB3\xB7\xBC\xBD\xBE";
    let is_figure =
        word.iter().any(u8::is_ascii_digit) && !word.iter().any(u8::is_ascii_alphabetic);
    let is_heading = match word {
        [_] | [0x80 | 0xA3 | 0xA5, b'k' | b'K' | b'm' | b'M'] => true,
        [.., before, 0x80 | 0xA3 | 0xA5] => before.is_ascii_lowercase(),
        _ => false,
    };
    (is_figure || is_heading || is_price(word))
        && word.iter().all(|byte| byte.is_ascii() || SIGNS.contains(byte))
}

/// Whether `£` or `¥` comes before a digit, and not at the end of a word in capitals.
fn is_price(word: &[u8]) -> bool {
    let sign = word.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    matches!(word[sign..], [0xA3 | 0xA5, b'0'..=b'9', ..])
        && !word[..sign].last().is_some_and(u8::is_ascii_uppercase)
}

/// DOS and the classic Mac OS have accented letters where Windows has rare punctuation or nothing.
fn looks_like_dos(word: &[u8]) -> bool {
    let is_dos_price = matches!(word, [0x9C, b'0'..=b'9', ..]);
    is_dos_price
        || word.windows(3).any(|around| {
            matches!(around[1], 0x81..=0x84 | 0x86..=0x89 | 0x8B | 0x90 | 0x93 | 0x94 | 0xA1 | 0xA2)
                && around[0].is_ascii_alphabetic()
                && around[2].is_ascii_lowercase()
        })
}

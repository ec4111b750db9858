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
        let is_gap = |byte: &u8| *byte < b'0' || *byte == b';';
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
        let text: Vec<u8> =
            self.words.iter().flat_map(|word| word.iter().chain(b" ")).copied().collect();
        let (mut sound, mut stray) = (0, 0);
        for chunk in text.utf8_chunks() {
            sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        // UTF-8 with stray bytes is refused at their line. As a code page it would all be garbled.
        if sound * 2 >= stray {
            return Ok(TextEncoding::Utf8);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&text, true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        let reading = |encoding: &'static encoding_rs::Encoding, bytes| {
            encoding.decode_without_bom_handling(bytes).0
        };
        let western = encoding_rs::WINDOWS_1252;
        let is_western = reading(guess, &text) == reading(western, &text);
        let evidence = text.iter().filter(|byte| !byte.is_ascii()).count();
        let dos_words = self.words.iter().filter(|word| looks_like_dos(word)).count();
        let may_be_dos = guess.is_single_byte() && dos_words * 8 >= self.words.len();
        match TextEncoding::from_standard(guess) {
            _ if may_be_dos => {}
            _ if is_western => return Ok(TextEncoding::Windows1252),
            Some(encoding) if evidence >= ENOUGH_TO_TRUST => return Ok(encoding),
            _ => {}
        }
        let word = self.words.iter().find(|word| !may_be_dos || looks_like_dos(word));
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

/// DOS and the classic Mac OS have accented letters where Windows has rare punctuation or nothing.
fn looks_like_dos(word: &[u8]) -> bool {
    word.windows(3).any(|around| {
        matches!(around[1], 0x81..=0x84 | 0x86..=0x89 | 0x8B | 0x90 | 0x93 | 0x94 | 0xA1 | 0xA2)
            && around[0].is_ascii_alphabetic()
            && around[2].is_ascii_lowercase()
    })
}

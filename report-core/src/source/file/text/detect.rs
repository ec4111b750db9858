//! Telling an encoding from the bytes.

use super::{TextEncoding, western};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};
use std::{borrow::Cow, collections::BTreeSet};

/// This many bytes of distinct words are all that a guess can use.
const SAMPLE_SIZE: usize = 1 << 14;
/// With fewer bytes beyond ASCII, a guess at anything but Western European is not trusted.
const ENOUGH_TO_TRUST: usize = 16;
/// With fewer, it is taken with a warning.
const ENOUGH_TO_BE_SURE: usize = 32;

pub(in crate::source::file) const HOW_TO_STATE: &str =
    "set `.encoding(...)` or `--encoding`, for example to windows-1252, windows-1250 or cp850";

/// The encoding that a byte-order mark declares, and the mark's length.
pub(super) fn by_mark(start: &[u8]) -> Option<(TextEncoding, usize)> {
    let (standard, length) = Encoding::for_bom(start)?;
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
        // In Shift-JIS, Big5 and GBK, a bar after such a byte may be half of a character.
        let mut before = 0;
        let is_gap = |byte: &u8| {
            let follows_ascii = std::mem::replace(&mut before, *byte).is_ascii();
            *byte < b'0' || *byte == b';' || *byte == b'|' && follows_ascii
        };
        for word in bytes.split(is_gap).filter(|word| !word.is_ascii()) {
            if !self.is_full() && self.words.insert(word.to_vec()) {
                self.size += word.len();
            }
        }
    }

    pub fn is_full(&self) -> bool {
        self.size >= SAMPLE_SIZE
    }

    /// The words with every bar taken for a delimiter.
    fn parted(&self) -> BTreeSet<&[u8]> {
        let parts = self.words.iter().flat_map(|word| word.split(|byte| *byte == b'|'));
        parts.filter(|part| !part.is_ascii()).collect()
    }

    /// The words that tell the encoding, and the one that they suggest.
    fn guess(&self) -> (Vec<&[u8]>, &'static Encoding) {
        // The detector knows only letters, and would take the `£` of `£5` for a Polish `Ł`.
        let parted: Vec<&[u8]> = self.parted().into_iter().filter(|w| !has_only_signs(w)).collect();
        if self.words.iter().any(|word| word.contains(&b'|')) && !self.is_western() {
            let whole: Vec<&[u8]> = self.words.iter().map(Vec::as_slice).collect();
            let guess = likeliest(&whole);
            if !guess.is_single_byte() {
                return (whole, guess);
            }
        }
        let guess = likeliest(&parted);
        (parted, guess)
    }

    /// The words that no Western European language would spell so.
    fn unlike_western(&self) -> impl Iterator<Item = &[u8]> {
        let is_plausible = |word| western::is_plausible(&reading(WINDOWS_1252, word));
        self.parted().into_iter().filter(move |word| !has_only_signs(word) && !is_plausible(word))
    }

    /// A few foreign names among many words do not count.
    fn is_western(&self) -> bool {
        let words = self.parted().into_iter().filter(|word| !has_only_signs(word)).count();
        self.unlike_western().count() * 5 <= words
    }

    /// A warning, if the [`encoding`](Self::encoding) that was `chosen` is a weak guess.
    pub fn doubt(&self, chosen: TextEncoding) -> Option<String> {
        let word = match chosen {
            TextEncoding::Utf8 => None,
            TextEncoding::Windows1252 if self.is_western() => {
                self.words.iter().map(Vec::as_slice).find(|word| looks_like_shift_jis(word))
            }
            TextEncoding::Windows1252 => self.unlike_western().next(),
            _ => {
                let (words, _) = self.guess();
                let is_weak = evidence(&words) < ENOUGH_TO_BE_SURE || self.is_western();
                words.first().copied().filter(|_| is_weak)
            }
        };
        let mut text = String::new();
        chosen.decode(word?, &mut text).ok();
        Some(format!(
            "the text is not UTF-8, and {chosen} is only a guess at its encoding; if `{text:.40}` \
             is misspelled, {HOW_TO_STATE}"
        ))
    }

    /// The encoding, or a message that shows the doubt.
    pub fn encoding(&self) -> Result<TextEncoding, String> {
        let text = joined(self.words.iter().map(Vec::as_slice));
        let (mut sound, mut stray) = (0, 0);
        for chunk in text.utf8_chunks() {
            sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        // UTF-8 with stray bytes is refused at their line. As a code page it would all be garbled.
        if sound * 2 >= stray {
            return Ok(TextEncoding::Utf8);
        }
        let (words, guess) = self.guess();
        if words.is_empty() {
            return Ok(TextEncoding::Windows1252);
        }
        let (text, western) = (joined(words.iter().copied()), WINDOWS_1252);
        let is_western = reading(guess, &text) == reading(western, &text);
        let evidence = evidence(&words);
        let dos_words = words.iter().filter(|word| looks_like_dos(word)).count();
        let may_be_dos = guess.is_single_byte() && dos_words * 8 >= words.len();
        let price = self.parted().into_iter().find(|word| {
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
        let word = word.unwrap_or_default();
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

fn likeliest(words: &[&[u8]]) -> &'static Encoding {
    let text = joined(words.iter().copied());
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&text, true);
    match detector.guess(None, Utf8Detection::Deny) {
        guess if guess.is_single_byte() && has_run_of_kana(&text) => SHIFT_JIS,
        guess => guess,
    }
}

/// The detector may take a short Japanese text for Cyrillic, in which no word has such bytes.
fn has_run_of_kana(text: &[u8]) -> bool {
    let decoded = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(text);
    let is_kana = |c| ('ぁ'..='ー').contains(&c);
    decoded.is_some_and(|text| text.split(|c| !is_kana(c)).any(|run| run.chars().count() >= 3))
}

fn reading<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    encoding.decode_without_bom_handling(bytes).0
}

/// The count of bytes beyond ASCII.
fn evidence(words: &[&[u8]]) -> usize {
    words.iter().copied().flatten().filter(|byte| !byte.is_ascii()).count()
}

fn joined<'a>(words: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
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

/// Many Japanese characters start with a byte that is punctuation in Windows-1252.
fn looks_like_shift_jis(word: &[u8]) -> bool {
    matches!(word, [0x81..=0x9F, 0x40..=0xFC, 0x81..=0x9F, 0x40..=0xFC, ..])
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

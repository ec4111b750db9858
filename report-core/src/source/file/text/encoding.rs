//! The encodings, and how each is decoded.

use crate::error::Error;
use encoding_rs::DecoderResult;
use itertools::Itertools;
use std::{fmt, str::FromStr};
use yore::code_pages::{CP437, CP850, CP852, CP865};

/// The encoding of a text file, for [`DataFile::encoding`](crate::DataFile::encoding).
///
/// It parses from the usual names, such as `utf-8`, `latin1`, `windows-1250` and `cp850`.
///
/// Needs the feature `csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextEncoding {
    /// UTF-8.
    Utf8,
    /// UTF-16, little-endian, as Windows writes it.
    Utf16Le,
    /// UTF-16, big-endian.
    Utf16Be,
    /// Thai.
    Windows874,
    /// Central European.
    Windows1250,
    /// Cyrillic.
    Windows1251,
    /// Western European. It also reads ISO 8859-1.
    Windows1252,
    /// Greek.
    Windows1253,
    /// Turkish.
    Windows1254,
    /// Hebrew.
    Windows1255,
    /// Arabic.
    Windows1256,
    /// Baltic.
    Windows1257,
    /// Vietnamese.
    Windows1258,
    /// Japanese: Windows code page 932.
    ShiftJis,
    /// Simplified Chinese: Windows code page 936, and GB 18030.
    Gbk,
    /// Korean: Windows code page 949.
    EucKr,
    /// Traditional Chinese: Windows code page 950.
    Big5,
    /// Central European, as on Unix.
    Iso8859_2,
    /// Western European with the euro sign, as on Unix.
    Iso8859_15,
    /// Western European, on the classic Mac OS.
    MacRoman,
    /// DOS, United States.
    Dos437,
    /// DOS, Western European.
    Dos850,
    /// DOS, Central European.
    Dos852,
    /// DOS, Nordic.
    Dos865,
    /// DOS, Cyrillic.
    Dos866,
}

/// Each encoding, its name, and its number as a code page.
const KNOWN: &[(TextEncoding, &str, u16)] = &[
    (TextEncoding::Utf8, "utf-8", 65001),
    (TextEncoding::Utf16Le, "utf-16le", 1200),
    (TextEncoding::Utf16Be, "utf-16be", 1201),
    (TextEncoding::Windows874, "windows-874", 874),
    (TextEncoding::Windows1250, "windows-1250", 1250),
    (TextEncoding::Windows1251, "windows-1251", 1251),
    (TextEncoding::Windows1252, "windows-1252", 1252),
    (TextEncoding::Windows1253, "windows-1253", 1253),
    (TextEncoding::Windows1254, "windows-1254", 1254),
    (TextEncoding::Windows1255, "windows-1255", 1255),
    (TextEncoding::Windows1256, "windows-1256", 1256),
    (TextEncoding::Windows1257, "windows-1257", 1257),
    (TextEncoding::Windows1258, "windows-1258", 1258),
    (TextEncoding::ShiftJis, "shift_jis", 932),
    (TextEncoding::Gbk, "gbk", 936),
    (TextEncoding::EucKr, "euc-kr", 949),
    (TextEncoding::Big5, "big5", 950),
    (TextEncoding::Iso8859_2, "iso-8859-2", 28592),
    (TextEncoding::Iso8859_15, "iso-8859-15", 28605),
    (TextEncoding::MacRoman, "macintosh", 10000),
    (TextEncoding::Dos437, "cp437", 437),
    (TextEncoding::Dos850, "cp850", 850),
    (TextEncoding::Dos852, "cp852", 852),
    (TextEncoding::Dos865, "cp865", 865),
    (TextEncoding::Dos866, "cp866", 866),
];

/// The bytes at which decoding stopped are no character in the encoding.
pub(in crate::source::file) struct Malformed;

impl TextEncoding {
    fn name(self) -> &'static str {
        KNOWN.iter().find(|known| known.0 == self).map_or("", |known| known.1)
    }

    pub(super) fn from_standard(standard: &'static encoding_rs::Encoding) -> Option<Self> {
        KNOWN.iter().map(|known| known.0).find(|known| known.standard() == Some(standard))
    }

    fn standard(self) -> Option<&'static encoding_rs::Encoding> {
        encoding_rs::Encoding::for_label(self.name().as_bytes())
    }

    /// The length of the part of `bytes` that surely ends with a whole character. Decoding only
    /// such parts needs no state, so a reader can be cloned.
    pub(super) fn whole_length(self, bytes: &[u8]) -> usize {
        match self {
            Self::Utf8 => {
                let mut tail = bytes.iter().rev().take(3).zip(1..);
                let lead = tail.find(|(byte, _)| **byte & 0xC0 != 0x80);
                let cut = lead.filter(|(byte, held)| byte.leading_ones() as usize > *held);
                bytes.len() - cut.map_or(0, |(_, held)| held)
            }
            Self::Utf16Le | Self::Utf16Be => {
                let even = bytes.len() & !1;
                let high_byte = even.checked_sub(if self == Self::Utf16Le { 1 } else { 2 });
                even - if high_byte.is_some_and(|at| bytes[at] & 0xFC == 0xD8) { 2 } else { 0 }
            }
            // None of these uses a byte below `0` inside a character.
            Self::ShiftJis | Self::Gbk | Self::EucKr | Self::Big5 => {
                bytes.iter().rposition(|byte| *byte < b'0').map_or(0, |at| at + 1)
            }
            _ => bytes.len(),
        }
    }

    /// Appends the text, or as much as comes before a fault.
    pub(in crate::source::file) fn decode(
        self,
        bytes: &[u8],
        text: &mut String,
    ) -> Result<(), Malformed> {
        match self {
            Self::Utf8 => match std::str::from_utf8(bytes) {
                Ok(valid) => text.push_str(valid),
                Err(_) => {
                    text.extend(bytes.utf8_chunks().next().map(|chunk| chunk.valid()));
                    return Err(Malformed);
                }
            },
            Self::Dos437 => text.push_str(&CP437.decode(bytes)),
            Self::Dos850 => text.push_str(&CP850.decode(bytes)),
            Self::Dos852 => text.push_str(&CP852.decode(bytes)),
            Self::Dos865 => text.push_str(&CP865.decode(bytes)),
            _ => {
                let standard = self.standard().ok_or(Malformed)?;
                let mut decoder = standard.new_decoder_without_bom_handling();
                let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                text.reserve(room.ok_or(Malformed)?);
                let (result, _) = decoder.decode_to_string_without_replacement(bytes, text, true);
                if result != DecoderResult::InputEmpty {
                    return Err(Malformed);
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for TextEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for TextEncoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.trim().to_ascii_lowercase();
        let bare = ["cp", "dos", "ibm", "windows"].iter().find_map(|p| lower.strip_prefix(p));
        let number = bare.unwrap_or(&lower).trim_start_matches('-').parse::<u16>().ok();
        let by_number = KNOWN.iter().find(|known| Some(known.2) == number).map(|known| known.0);
        let label = match lower.as_str() {
            "latin-1" => "latin1",
            "utf16" => "utf-16",
            "gb18030" => "gbk",
            "macroman" | "mac-roman" => "macintosh",
            label => label,
        };
        let by_label = || Self::from_standard(encoding_rs::Encoding::for_label(label.as_bytes())?);
        by_number.or_else(by_label).ok_or_else(|| {
            let names = KNOWN.iter().map(|known| known.1).join(", ");
            Error::usage(format!("unknown encoding `{name}`; use one of {names}"))
        })
    }
}

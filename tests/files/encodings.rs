//! Encodings, for tables and for lines.

use crate::support::*;
use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use report_core::{TextEncoding, prelude::*};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn unicode_is_read_with_or_without_a_mark() {
    for mark in ["", "\u{FEFF}"] {
        let text = format!("{mark}name\tamount\r\n{}", "Zoë 😀\t1\r\n".repeat(9000));
        for bytes in
            [text.clone().into(), utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]
        {
            assert_eq!(rows(csv(&bytes).sales()), vec!["Zoë 😀|1"; 9000]);
        }
    }
}

#[test]
fn code_pages_are_detected() {
    for (encoding, name) in [
        (WINDOWS_1252, "Müller"),
        (WINDOWS_1252, "Crème brûlée – 5 €"),
        (WINDOWS_1252, "Århus Smørrebrød"),
        (WINDOWS_1251, "Общество с ограниченной ответственностью"),
        (WINDOWS_1250, "Zażółć gęślą jaźń Łódź Kraków Gdańsk Białystok Wrocław Częstochowa"),
        (SHIFT_JIS, "株式会社さくら商事の東京営業所"),
        (GBK, "北京市海淀区中关村科技有限公司"),
        (EUC_KR, "서울특별시 강남구 주식회사"),
    ] {
        let text = format!("name,amount\n{}", format!("{name},1\n").repeat(4000));
        assert_eq!(rows(csv(encoding.encode(&text).0).sales()), vec![format!("{name}|1"); 4000]);
    }
}

#[test]
fn the_first_byte_beyond_ascii_may_come_late() {
    let text = format!("name,amount\n{}Müller,2\n", "Ada,1\n".repeat(40_000));
    for bytes in [text.as_bytes().into(), WINDOWS_1252.encode(&text).0] {
        assert_eq!(rows(csv(&bytes).sales()).last().unwrap(), "Müller|2");
        assert_eq!(rows(csv(gzip(&bytes)).sales()).last().unwrap(), "Müller|2");
    }
}

#[test]
fn dos_code_pages_need_the_option() {
    let sample = csv(b"name,amount\nM\x81ller S\x9Bren,1\n");
    refused(sample.sales(), &["line 2", "cp850", ".encoding(", "--encoding"]);
    assert_eq!(rows(sample.sales().encoding(TextEncoding::Dos850)), ["Müller Søren|1"]);
    assert_eq!(rows(sample.sales().encoding(TextEncoding::Dos437)), ["Müller S¢ren|1"]);
}

#[test]
fn a_stray_byte_does_not_garble_the_rest() {
    refused(csv(b"name,amount\nZo\xC3\xAB,1\nRen\xE9e,2\n").sales(), &["line 3", "not utf-8"]);
    refused(csv(b"name,amount\nRen\xE9e,2\nZo\xC3\xAB,1\n").sales(), &["line 2", "not utf-8"]);
}

#[test]
fn encodings_parse_from_their_usual_names() {
    use TextEncoding::*;
    for (name, encoding) in [
        ("UTF8", Utf8),
        ("latin-1", Windows1252),
        ("cp1250", Windows1250),
        ("850", Dos850),
        ("sjis", ShiftJis),
    ] {
        assert_eq!(name.parse::<TextEncoding>().unwrap(), encoding);
        assert_eq!(encoding.to_string().parse::<TextEncoding>().unwrap(), encoding);
    }
    assert!("ebcdic".parse::<TextEncoding>().unwrap_err().to_string().contains("windows-1252"));
}

#[test]
fn a_text_file_gives_its_lines() {
    let text = "één\r\n\r\n two \rthree\nfour";
    for bytes in
        [text.into(), gzip(text), utf16(text, u16::to_be_bytes), WINDOWS_1252.encode(text).0.into()]
    {
        let lines = collect(TextFile::new(&file("notes.txt", bytes).path)).unwrap();
        assert_eq!(lines, ["één", "", " two ", "three", "four"]);
    }
    let dos = file("notes.txt", b"\x81\n");
    assert_eq!(collect(TextFile::new(&dos.path).encoding(TextEncoding::Dos437)).unwrap(), ["ü"]);
    refused(TextFile::new("absent.txt"), &["absent.txt"]);
}

#[test]
fn a_line_end_that_spans_two_blocks_is_one() {
    for length in 65_533..65_538 {
        let sample = file("notes.txt", format!("{}\r\nb\r\n", "a".repeat(length)));
        assert_eq!(collect(TextFile::new(&sample.path)).unwrap()[1..], ["b"]);
    }
}

#[test]
fn a_currency_sign_is_not_taken_for_a_letter() {
    for pattern in ["Card £#", "¥#", "€#", "#\u{A0}€", "Crème £#", "£m #", "Net£ #", "#°"]
    {
        for count in [1, 40] {
            let names: Vec<_> = (0..count).map(|n| pattern.replace('#', &n.to_string())).collect();
            let text = format!("name,amount\n{},£5.00\n", names.join(",£5.00\n"));
            let read = rows(csv(WINDOWS_1252.encode(&text).0).sales());
            assert_eq!(read[0], format!("{}|5.00", names[0].replace('\u{A0}', " ")));
        }
    }
    refused(csv(b"name,amount\nCard \x9C5,1\n").sales(), &["`£5` in cp850", "--encoding"]);
}

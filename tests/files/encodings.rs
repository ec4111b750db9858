//! Encodings, for tables and for lines.

use crate::support::*;
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257,
};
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

fn encoded(encoding: &'static Encoding, names: &[&str], delimiter: char) -> Sample {
    let lines: String = names.iter().map(|name| format!("{name}{delimiter}0\n")).collect();
    let text = format!("name{delimiter}amount\n{lines}");
    let (bytes, _, has_lost) = encoding.encode(&text);
    assert!(!has_lost, "{text}");
    csv(bytes)
}

#[test]
fn half_of_a_character_is_no_delimiter() {
    for (encoding, names) in [
        (SHIFT_JIS, ["事務用品の購入代金を支払いました", "売掛金の回収", "旅費交通費"]),
        (SHIFT_JIS, ["ポイント還元の売掛", "竹田商事ソフト表示", "ポンプの修理代金"]),
        (SHIFT_JIS, ["PL/pgSQL 内ではサポートされない", "A", "B"]),
        (BIG5, ["台灣會計師公會年會", "第四季醫院辦公用品", "許功蓋的應收帳款"]),
        (GBK, ["北京市海淀区中关村科技有限公司", "三億元的应收账款", "广東办公用品"]),
        (WINDOWS_1252, ["Café", "José Müller", "Perú"]),
    ] {
        for delimiter in [',', ';', '\t', '|'] {
            let expected = names.map(|name| format!("{name}|0"));
            assert_eq!(rows(encoded(encoding, &names, delimiter).sales()), expected);
        }
    }
}

#[test]
fn a_word_in_another_code_page_is_never_garbled_silently() {
    for (encoding, names) in [
        (WINDOWS_1250, "Plzeň,Dvořák,Přerov,Česká,Město,Kočka,Łódź,Gdańsk,Michał,Wrocław,Dąbrowa"),
        (
            WINDOWS_1250,
            "Częstochowa,Petrović,Győr,Timișoara,Bacău,Košice,Břeclav,Poznań,Jiří,Děčín",
        ),
        (WINDOWS_1254, "Yılmaz,Şahin,Eskişehir,Doğan,İzmir"),
        (WINDOWS_1257, "Šiauliai,Klaipėda,Liepāja,Panevėžys"),
        (WINDOWS_1251, "Иван,Москва,ООО"),
        (SHIFT_JIS, "売掛金,ポンプ,竹田"),
        (BIG5, "會計,醫院,四季"),
    ] {
        for name in names.replace('ș', "ş").split(',') {
            let sample = encoded(encoding, &[name], ';');
            match collect(sample.sales()) {
                Ok(read) if read[0].name == name => {}
                Ok(read) => {
                    let warnings = total(sample.sales()).1.concat();
                    let is_named = warnings.contains(read[0].name.split('|').next().unwrap());
                    assert!(is_named && warnings.contains("--encoding"), "{name}: {warnings}");
                }
                Err(error) => assert!(error.to_string().contains("--encoding"), "{error}"),
            }
            let stated = sample.sales().encoding(encoding.name().parse().unwrap());
            assert_eq!(rows(stated.clone()), [format!("{name}|0")]);
            assert!(total(stated).1.is_empty());
        }
    }
}

#[test]
fn an_ordinary_western_file_gets_no_warning() {
    let names = "Müller,Straße,Crème brûlée – 5 €,Genève,Fête à Noël,Cœur,São João,Ações,Você,Muñoz,\
        Cefalù,Niccolò,Århus Smørrebrød,Bjørn,Næstved,Jyväskylä,Göteborg,België,L’été,\
        Nº 5,12 m²,£5,Acme®,20°C,¿Qué?";
    let names: Vec<&str> = names.split(',').collect();
    for names in names.chunks(1).chain([&names[..]]) {
        let sample = encoded(WINDOWS_1252, names, ';');
        assert_eq!(rows(sample.sales())[0], format!("{}|0", names[0]));
        assert_eq!(total(sample.sales()).1, [""; 0]);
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

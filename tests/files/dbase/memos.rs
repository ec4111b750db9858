//! The memo files of each dialect.

use super::table;
use crate::{common::seeded, damaged, support::*};
use proptest::prelude::*;
use report_core::{TextEncoding, prelude::*};
use std::{fs, path::PathBuf};

text_record!(Note: note);

const DBASE_3: u8 = 0x83;
const DBASE_4: u8 = 0x8B;
const FOXPRO: u8 = 0xF5;
const VISUAL: u8 = 0x30;

/// Block 0 is the header, and each text has a block.
fn memo_file(version: u8, texts: &[&[u8]]) -> Vec<u8> {
    let mut bytes = vec![0; 512];
    (bytes[0], bytes[6], bytes[21]) = (texts.len() as u8 + 1, 2, 2);
    for text in texts {
        bytes.resize(bytes.len().next_multiple_of(512), 0);
        let length = text.len() as u32;
        bytes.extend(match version {
            DBASE_3 => [text, &b"\x1A\x1A"[..]].concat(),
            DBASE_4 => [&b"\xFF\xFF\x08\0"[..], &(length + 8).to_le_bytes(), text].concat(),
            _ => [&[0, 0, 0, 1][..], &length.to_be_bytes(), text].concat(),
        });
    }
    bytes
}

fn beside(sample: &Sample, version: u8) -> PathBuf {
    sample.path.with_extension(if matches!(version, DBASE_3 | DBASE_4) { "dbt" } else { "fpt" })
}

fn notes(version: u8, language: u8, texts: &[&[u8]]) -> Sample {
    let records: Vec<String> = (1..=texts.len()).map(|block| format!(" {block:10}")).collect();
    let records: Vec<&[u8]> = records.iter().map(String::as_bytes).collect();
    let sample = file("data.dbf", table(version, language, &[("NOTE", b'M', 10, 0)], &records));
    fs::write(beside(&sample, version), memo_file(version, texts)).unwrap();
    sample
}

#[test]
fn a_soft_return_is_no_character() {
    for version in [DBASE_3, DBASE_4, FOXPRO] {
        // No encoding, code pages 437 and 866, Windows-1252 and Shift-JIS.
        for language in [0x00, 0x01, 0x26, 0x03, 0x13] {
            let sample = notes(version, language, &[b"Call before \x8D\ndelivery\r\nat 9"]);
            assert_eq!(rows(sample.of::<Note>()), ["Call before delivery\r\nat 9"]);
        }
    }
    assert_eq!(rows(notes(DBASE_3, 0x02, &[b"caf\x82\x8D\n-bar"]).of::<Note>()), ["café-bar"]);
}

#[test]
fn its_byte_stays_a_letter_where_it_is_one() {
    for (version, language, memo, expected) in [
        (DBASE_3, 0x02, &b"cos\x8D \x8D\nluned\x8D\r\ns\x8D"[..], "così lunedì\r\nsì"),
        (DBASE_3, 0x02, b"cos\x8D\na\nb", "così\na\nb"),
        (FOXPRO, 0x02, b"cos\x8D\na", "così\na"),
        (DBASE_3, 0x13, b"\x83\x8D\n\x83\x8D\x8D\na", "ロ\nロa"),
        (DBASE_3, 0x00, "č\nč".as_bytes(), "č\nč"),
    ] {
        assert_eq!(rows(notes(version, language, &[memo]).of::<Note>()), [expected]);
    }
    let sample = notes(DBASE_4, 0, &[b"\xC4\x8D\x8D\na"]);
    assert_eq!(rows(sample.of::<Note>().encoding(TextEncoding::Utf8)), ["ča"]);
}

#[test]
fn a_memo_file_may_grow_during_the_run_but_not_change() {
    for version in [DBASE_3, DBASE_4, FOXPRO] {
        let after = |texts: &[&[u8]]| {
            let sample = notes(version, 0, &[b"one", b"two"]);
            let mut input = sample.of::<Note>().skip_bad_rows();
            assert_eq!(input.next_item().unwrap().unwrap().note, "one");
            fs::write(beside(&sample, version), memo_file(version, texts)).unwrap();
            input
        };
        assert_eq!(rows(after(&[b"one", b"two", b"three"])), ["two"]);
        for texts in [&[&b"one"[..], b"six"][..], &[b"one", b"six", b"three"], &[b"one"]] {
            refused(after(texts), &["t: it changed during the run"]);
        }
    }
}

#[test]
fn records_may_be_added_during_the_run_but_not_altered() {
    // One block, and more than get their digests at once.
    for length in [3, 5 << 20] {
        let long = vec![b'x'; length];
        let after = |texts: &[&[u8]], blocks: &[u32]| {
            let write = |sample: &Sample, texts: &[&[u8]], blocks: &[u32]| {
                let records: Vec<_> = blocks.iter().map(|block| format!(" {block:10}")).collect();
                let records: Vec<_> = records.iter().map(String::as_bytes).collect();
                let columns = [("NOTE", b'M', 10, 0)];
                fs::write(&sample.path, table(DBASE_4, 0, &columns, &records)).unwrap();
                fs::write(beside(sample, DBASE_4), memo_file(DBASE_4, texts)).unwrap();
            };
            let sample = file("data.dbf", "");
            write(&sample, &[b"one", &long], &[1, 2]);
            let mut input = sample.of::<Note>();
            input.next_item().unwrap();
            write(&sample, texts, blocks);
            collect(input).map(|read| read[0].note.len()).map_err(|error| error.to_string())
        };
        assert_eq!(after(&[b"one", &long, b"new"], &[1, 2, 1]), Ok(length));
        let error = after(&[b"one", &long], &[1, 1, 1]).unwrap_err();
        assert!(error.contains("data.dbf: it changed"), "{error}");
        let mut altered = long.clone();
        altered[length * 9 / 10] = b'y';
        let error = after(&[b"one", &altered, b"new"], &[1, 2, 1]).unwrap_err();
        assert!(error.contains("data.dbt: it changed"), "{error}");
    }
}

/// A table with a column of each type, whose memos are in the first two blocks.
fn every_type(version: u8) -> Vec<u8> {
    let (amount, day) = match version {
        VISUAL => ((b'Y', 15_000i64.to_le_bytes()), (b'T', [0x85, 0x8A, 0x25, 0, 0, 0, 0, 0])),
        _ => ((b'N', *b"    1.50"), (b'D', *b"20240131")),
    };
    let pointer = |block: u32| match version {
        VISUAL => block.to_le_bytes().to_vec(),
        _ => format!("{block:10}").into_bytes(),
    };
    let columns = [
        ("NAME", if version == VISUAL { b'V' } else { b'C' }, 4, 2),
        ("AMOUNT", amount.0, 8, 2),
        ("DAY", day.0, 8, 0),
        ("NOTE", b'M', pointer(0).len() as u8, 0),
        ("_NullFlags", b'0', 1, 5),
    ];
    let record = |block| [&b" Zo\xEB\x03"[..], &amount.1, &day.1, &pointer(block), &[1]].concat();
    table(version, if version == DBASE_3 { 0 } else { 3 }, &columns, &[&record(1), &record(2)])
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_mutated_dialect_is_survived(changes in damaged::damage()) {
        for version in [DBASE_3, DBASE_4, FOXPRO, VISUAL] {
            let (table, memos) = (every_type(version), memo_file(version, &[b"a \x8D\nb", b"c"]));
            // Most of a memo file is padding, so the changes go to its header and to a memo.
            let within = |start: usize| {
                let mut memos = memos.clone();
                memos.splice(start..start + 24, damaged::altered(&memos.clone()[start..][..24], &changes));
                (table.clone(), memos)
            };
            let altered = (damaged::altered(&table, &changes), memos.clone());
            for (table, memos) in [altered, within(0), within(512)] {
                let sample = file("data.dbf", table);
                fs::write(beside(&sample, version), memos).unwrap();
                damaged::survives(&sample);
            }
        }
    }
}

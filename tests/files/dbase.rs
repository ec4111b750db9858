//! dBase and FoxPro tables.

mod memos;

use crate::{
    common::{real_data, seeded},
    damaged,
    support::*,
};
use proptest::prelude::*;
use report_core::{Options, Output, TextEncoding, prelude::*};
use std::fs;

/// `columns` are names, types, lengths and flags. Each record starts with its mark of deletion.
fn table(version: u8, language: u8, columns: &[(&str, u8, u8, u8)], records: &[&[u8]]) -> Vec<u8> {
    let mut bytes = vec![version, 124, 1, 31];
    bytes.extend((records.len() as u32).to_le_bytes());
    bytes.extend((33 + 32 * columns.len() as u16).to_le_bytes());
    bytes.extend((records[0].len() as u16).to_le_bytes());
    bytes.resize(32, 0);
    bytes[29] = language;
    for (name, code, length, flags) in columns {
        let mut block = [0; 32];
        block[..name.len()].copy_from_slice(name.as_bytes());
        (block[11], block[16], block[18]) = (*code, *length, *flags);
        bytes.extend(block);
    }
    [&bytes[..], b"\r", &records.concat(), b"\x1A"].concat()
}

fn with_memos() -> (Vec<u8>, Vec<u8>) {
    let columns =
        [("NAME", b'C', 4, 0), ("AMOUNT", b'N', 6, 0), ("DAY", b'D', 8, 0), ("NOTE", b'M', 10, 0)];
    let records: [&[u8]; 3] = [
        b" Zo\x89   1.5020240131         1",
        b"*Gone  9.0020240131          ",
        b" Bo                          ",
    ];
    let mut memos = vec![0; 1024];
    memos[21] = 4;
    memos.extend(b"\xFF\xFF\x08\x00\x0C\0\0\0Paid...");
    (table(0x8B, 0x02, &columns, &records), memos)
}

#[test]
fn a_weak_guess_at_the_encoding_gets_a_warning() {
    let columns = [("NAME", b'C', 5, 0), ("AMOUNT", b'N', 1, 0)];
    let warnings = |language, record: &[u8]| {
        total(file("data.dbf", table(3, language, &columns, &[record])).sales()).1.concat()
    };
    assert!(warnings(0, b" Plze\xF21").contains("only a guess"));
    assert_eq!(warnings(0, b" Caf\xE9 1"), "");
    assert_eq!(warnings(0xC8, b" Plze\xF21"), "");
}

#[test]
fn deleted_rows_are_left_out_and_memos_are_read() {
    let (table, memos) = with_memos();
    let sample = file("data.DBF", &table);
    refused(sample.of::<damaged::Mixed>(), &["data.DBF", ".dbt"]);
    fs::write(sample.path.with_extension("DBT"), memos).unwrap();
    assert_eq!(rows(sample.of::<damaged::Mixed>()), ["Zoë|1.50|2024-01-31|Paid", "Bo|||"]);
    refused(sample.sales(), &["row 3", "an empty cell"]);
    assert_eq!(
        rows(sample.sales().encoding(TextEncoding::Windows1252).skip_bad_rows()),
        ["Zo‰|1.50"]
    );
    refused(file("cut.dbf", &table[..table.len() - 9]).sales(), &["should have 3 records"]);
}

#[test]
fn currency_is_exact_and_null_flags_are_heeded() {
    #[derive(Record)]
    struct Row {
        name: String,
        amount: Option<Decimal>,
    }
    let columns = [("NAME", b'V', 4, 0), ("AMOUNT", b'Y', 8, 2), ("_NullFlags", b'0', 1, 5)];
    let record = |name: &[u8], flags: u8| [name, &i64::MAX.to_le_bytes(), &[flags]].concat();
    let bytes = table(0x32, 0x03, &columns, &[&record(b" Box\x02", 1), &record(b" Adam", 2)]);
    assert_eq!(rows(file("data.dbf", bytes).of::<Row>()), ["Bo|922337203685477.5807", "Adam|"]);
}

#[derive(Record)]
struct Starred {
    amount: Option<Decimal>,
    day: Option<Date>,
}

report!(struct Amounts {}, main_file = Starred, columns = [day, amount { total: Sum }],);

#[test]
fn stars_are_no_value_with_a_warning() {
    let columns = [("NAME", b'C', 3, 0), ("AMOUNT", b'N', 6, 0), ("DAY", b'D', 8, 0)];
    let records: [&[u8]; 3] = [b" Ada  1.5020240131", b" *********20240131", b" Cy ***.**********"];
    let sample = file("data.dbf", table(0x03, 0, &columns, &records));
    assert_eq!(
        rows(sample.of::<damaged::Mixed>()),
        ["Ada|1.50|2024-01-31|", "***||2024-01-31|", "Cy|||"]
    );
    let summary = Amounts.run(sample.of::<Starred>(), Output::null(), Options::new()).unwrap();
    let [amount, day] = &summary.warnings[..] else { panic!("{:?}", summary.warnings) };
    assert!(amount.contains("data.dbf, row 2, column `AMOUNT`") && amount.contains("too wide"));
    assert!(day.contains("row 3, column `DAY`"));
    refused(sample.sales(), &["row 2", "stars", "`Option`"]);
}

#[test]
fn every_cell_of_the_real_tables() {
    text_record!(One: value);
    let Some(folder) = real_data("dbf") else { return };
    for name in ["dbase_03", "cp1251", "dbase_31", "dbase_83", "dbase_30"] {
        let mut reader =
            ::csv::Reader::from_path(folder.join(format!("expected/{name}.csv"))).unwrap();
        let expected: Vec<_> = reader.records().map(Result::unwrap).collect();
        for column in 0..expected[0].len() {
            let names = (0..expected[0].len()).map(|at| if at == column { "value" } else { "" });
            let input = DataFile::<One>::new(folder.join(format!("{name}.dbf")));
            let found = rows(input.column_names(names).verbatim_text());
            assert_eq!(found.len(), expected.len());
            for (found, row) in found.iter().zip(&expected) {
                assert!(
                    is_same(found, &row[column]),
                    "{name}, {column}: {found:?} {:?}",
                    &row[column]
                );
            }
        }
    }
}

/// The expected values are in Python's spelling, and keep FoxPro's stray millisecond.
fn is_same(found: &str, expected: &str) -> bool {
    if let (Ok(found), Ok(expected)) = (found.parse::<Decimal>(), expected.parse::<Decimal>()) {
        return found == expected;
    }
    if let (Ok(found), Ok(expected)) = (found.parse::<DateTime>(), expected.parse()) {
        return found.duration_since(expected).as_millis().abs() <= 1;
    }
    found == expected || matches!((found, expected), ("Yes", "true") | ("No", "false"))
}

#[test]
fn real_tables_as_records() {
    #[derive(Record)]
    struct Product {
        productid: u32,
        productnam: String,
        unitprice: Decimal,
        discontinu: bool,
    }
    text_record!(Twice: point_id);
    let Some(folder) = real_data("dbf") else { return };
    assert_eq!(rows(DataFile::<Product>::new(folder.join("dbase_31.dbf")))[0], "1|Chai|18.0000|No");
    refused(DataFile::<Twice>::new(folder.join("dbase_03.dbf")), &["columns 1 and 31"]);
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_damaged_table_or_memo_file_is_survived(changes in damaged::damage()) {
        let (table, memos) = with_memos();
        let altered = |bytes| damaged::altered(bytes, &changes);
        for (table, memos) in [(altered(&table), memos.clone()), (table.clone(), altered(&memos))] {
            let sample = file("data.dbf", table);
            fs::write(sample.path.with_extension("dbt"), memos).unwrap();
            damaged::survives(&sample);
        }
    }
}

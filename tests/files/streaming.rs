//! Long files, which another thread reads, and pipes.

use crate::support::*;
use itertools::Itertools;
use report_core::{FieldType, Kind, ToValue, Value, prelude::*};

fn numbered(count: usize) -> String {
    (0..count).fold("name,amount\n".into(), |text, n| text + &format!("n{n},{n}\n"))
}

#[test]
fn every_row_arrives_once_and_in_order() {
    for count in [2047, 2048, 2049, 3072, 30_000] {
        let expected: Vec<String> = (0..count).map(|n| format!("n{n}|{n}")).collect();
        assert_eq!(rows(csv(numbered(count)).sales()), expected);
    }
}

#[test]
fn an_error_comes_after_the_rows_before_it() {
    for bad in [&b"x,y\n"[..], b"\"open", b"\xC3\xA9,1\xFF\n"] {
        let sample = csv([numbered(9000).as_bytes(), bad, b"z,1\n"].concat());
        let mut input = sample.sales();
        for n in 0..9000 {
            assert_eq!(input.next_item().unwrap().unwrap().amount, n.into());
        }
        assert_eq!(input.next_item().err().unwrap().position().unwrap().line, Some(9002));
    }
}

#[test]
fn a_cut_gzip_file_is_not_a_short_table() {
    let packed = gzip(numbered(9000));
    for length in [packed.len() / 2, packed.len() - 4] {
        refused(csv(&packed[..length]).sales(), &["data.csv", "cut short"]);
    }
}

#[test]
#[should_panic(expected = "a fault in the field's type")]
fn a_panic_on_the_reading_thread_is_not_the_end_of_the_file() {
    struct Fragile;
    impl ToValue for Fragile {
        fn to_value(&self) -> Value<'_> {
            Value::Null
        }
    }
    impl FieldType for Fragile {
        const KIND: Kind = Kind::Text;

        fn from_value(value: Value<'_>) -> Result<Self, String> {
            assert!(value.to_string() != "n5000", "a fault in the field's type");
            Ok(Self)
        }
    }
    #[derive(Record)]
    struct Row {
        name: Fragile,
    }
    rows(csv(numbered(9000)).of::<Row>());
}

#[cfg(unix)]
pub mod pipes {
    use super::*;
    use std::{fs::File, io::Write, sync::mpsc, thread};

    /// A named pipe that gives `content`, and stays open until the sender is dropped.
    pub fn open_pipe(content: String) -> Option<(Sample, mpsc::Sender<()>)> {
        let sample = csv("");
        std::fs::remove_file(&sample.path).unwrap();
        assert!(crate::common::tool("mkfifo")?.arg(&sample.path).status().unwrap().success());
        let ((hold, held), path) = (mpsc::channel(), sample.path.clone());
        thread::spawn(move || {
            let mut pipe = File::options().write(true).open(path).unwrap();
            pipe.write_all(content.as_bytes()).unwrap();
            held.recv().ok();
        });
        Some((sample, hold))
    }

    #[test]
    fn rows_do_not_wait_for_more_and_a_drop_does_not_hang() {
        for count in [1, 2500] {
            let Some((sample, _hold)) = open_pipe(numbered(count) + "\n") else { return };
            let mut input = sample.sales();
            for n in 0..count {
                assert_eq!(input.next_item().unwrap().unwrap().amount, n.into());
            }
        }
    }

    #[test]
    fn late_evidence_is_found_in_a_pipe() {
        let text = format!("name;amount\n{}Bo;0,5\n", "Ada;1.234\n".repeat(150_000));
        let Some((sample, hold)) = open_pipe(text) else { return };
        drop(hold);
        let total: Decimal = collect(sample.sales()).unwrap().iter().map(|row| row.amount).sum();
        assert_eq!(total.to_string(), "185100000.5");
    }
}

#[derive(Record)]
struct Noted {
    name: String,
    amount: Decimal,
    day: Option<Date>,
}

/// What a run makes of a file: its rows up to any error, that error, and the warnings.
fn outcome(input: DataFile<Noted>) -> (Vec<String>, Result<Vec<String>, String>) {
    report!(
        struct Collecting {
            rows: Vec<String>,
        },
        main_file = Noted,
        on_body = |_, at| self.rows.push(cells(at.row).join("|")),
    );
    let mut report = Collecting { rows: Vec::new() };
    let summary = report.run(input, Output::null(), Options::new());
    // Each file has a folder of its own.
    let unplaced =
        |text: String| text.split_once("data.csv").map_or(text.clone(), |(_, rest)| rest.into());
    let warnings = summary.map(|summary| summary.warnings.into_iter().map(unplaced).collect());
    (report.rows, warnings.map_err(|error| unplaced(error.to_string())))
}

/// A packed file is never cut into sections.
#[test]
fn sections_that_are_read_at_once_give_what_one_reader_does() {
    const ROWS: usize = 24_000;
    let amount = |n: usize| Decimal::new((n * 7919 % 10_007) as i64, 2);
    let line = |n| format!("Customer number {n},{},2024-03-{:02}\r\n", amount(n), n % 28 + 1);
    let sum: Decimal = (0..14_000).map(amount).sum();
    let long = format!("\"{}\",1.00,\r\n", "Customer,2.00,2024-03-01\r\n".repeat(6000));
    let oddities: [&[u8]; 20] = [
        b"",
        b"\r\n\r\n",
        b"\"Two\r\nlines\",1.00,\r\n",
        long.as_bytes(),
        b"Caf\xE9 cr\xE8me,1.00,\r\n",
        b"Euros,\xE2\x82\xAC1.00,\r\n",
        b"Late,1.00,13/02/2024\r\n",
        b"Bad,one,\r\n",
        b"Short\r\n",
        b"\"Open,1.00,\r\n",
        b"Unix,1.00,\n",
        b"Mac,1.00,\rMac,2.00,\r\n",
        b"Long,1.00,,\r\nShort,1.00\r\n",
        b"Inch\"1.00,\r\n",
        b" Padded ,1.00,\r\n",
        b"Empty,,\r\n",
        b"Negative,-1234567890.123456,\r\n",
        b"Leap,1.00,2023-02-29\r\n",
        b"Grand total,1.00,\r\n",
        &format!(",{sum},\r\n").into_bytes(),
    ];
    let [before, after] = [0..14_000, 14_000..ROWS].map(|rows| rows.map(line).collect::<String>());
    // Each of these is read or refused by what the first has shown.
    let later = b"Dollars,$1.00,01/02/2024\r\n";
    for (oddity, has_returns) in oddities.into_iter().cartesian_product([true, false]) {
        let (middle, end) = after.split_at(after.find("Customer number 19000").unwrap());
        let mut text = [
            b"name,amount,day\r\n",
            before.as_bytes(),
            oddity,
            middle.as_bytes(),
            later,
            end.as_bytes(),
        ]
        .concat();
        text.retain(|byte| has_returns || *byte != b'\r');
        let (plain, packed) = (csv(&text), csv(gzip(&text)));
        let (in_sections, alone) = (outcome(plain.of()), outcome(packed.of()));
        assert!(in_sections.0.len() >= 14_000);
        assert_eq!((in_sections.0.len(), &in_sections.1), (alone.0.len(), &alone.1));
        assert!(in_sections.0 == alone.0, "{:.40}", String::from_utf8_lossy(oddity));
    }
}

/// The reader goes from its first batch to sections after row 3,072, and reads in blocks of 64 KiB.
#[test]
fn a_line_end_that_two_blocks_share_counts_once() {
    let line = "Customer number,1.00,2024-03-01\r\n";
    for rows in 3071..=3073 {
        let start = format!("name,amount,day\r\n{}", line.repeat(rows - 1));
        let padding = "x".repeat((2 << 16) + 1 - start.len() - line.len());
        let text = format!("{start}{padding}{}Bad,one,\r\n", line.repeat(9001));
        let error = outcome(csv(&text).of()).1.unwrap_err();
        assert!(error.contains(&format!("line {}", rows + 9002)), "{error}");
    }
}

#[test]
fn a_long_file_is_read_on_several_threads() {
    struct Reader(std::thread::ThreadId);
    impl ToValue for Reader {
        fn to_value(&self) -> Value<'_> {
            Value::Null
        }
    }
    impl FieldType for Reader {
        const KIND: Kind = Kind::Text;

        fn from_value(_: Value<'_>) -> Result<Self, String> {
            Ok(Self(std::thread::current().id()))
        }
    }
    #[derive(Record)]
    struct Row {
        name: Reader,
    }
    let rows = collect(csv(numbered(60_000)).of::<Row>()).unwrap();
    let threads: std::collections::HashSet<_> = rows.iter().map(|row| row.name.0).collect();
    let has_one_core = std::thread::available_parallelism().unwrap().get() == 1;
    assert!(if has_one_core { threads.len() == 1 } else { threads.len() >= 3 }, "{threads:?}");
}

//! Long files, which another thread reads, and pipes.

use crate::support::*;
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

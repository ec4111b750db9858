//! A date that is stored as a number is refused, with a query that reads it.

use crate::fixtures::*;
use report_core::prelude::*;
use std::path::Path;

#[derive(Record)]
struct Moment {
    name: String,
    at: DateTime,
}

#[derive(Record)]
struct Day {
    at: Date,
}

fn by_the_advice<R: Record>(path: &Path, table: &str, meaning: &str) -> R {
    let Err(error) = all(DataFile::<R>::new(path).table(table)) else {
        panic!("{meaning} was read")
    };
    let message = error.to_string();
    assert_holds(&message, &["column `at`", meaning, "--query"]);
    all(DataFile::new(path).query(message.rsplit('`').nth(1).unwrap())).unwrap().remove(0)
}

#[test]
fn the_advice_reads_the_date() {
    let cases = [
        ("bigint", "1700000000", "Unix time in seconds", "2023-11-14T22:13:20"),
        ("text", "1700000000", "Unix time in seconds", "2023-11-14T22:13:20"),
        ("bigint", "-86400", "Unix time in seconds", "1969-12-31T00:00:00"),
        ("bigint", "1700000000250", "milliseconds", "2023-11-14T22:13:20.25"),
        ("bigint", "1700000000250000", "microseconds", "2023-11-14T22:13:20.25"),
        ("bigint", "1700000000250000000", "nanoseconds", "2023-11-14T22:13:20.25"),
        ("float8", "2460263.25", "Julian day", "2023-11-14T18:00:00"),
        ("float8", "45244.75", "spreadsheet", "2023-11-14T18:00:00"),
        ("integer", "20231114", "year, month and day", "2023-11-14T00:00:00"),
    ];
    let texts = cases.iter().enumerate().map(|(at, (column, number, ..))| {
        [format!("t{at}"), format!("name text, at {column}"), format!("unix,{number}")]
    });
    let texts: Vec<_> = texts.collect();
    let tables: Vec<_> = texts.iter().map(|[a, b, c]| (&a[..], &b[..], &c[..])).collect();
    for place in everywhere(&tables).iter().filter(|place| !place.path.is_dir()) {
        for ((table, ..), (.., meaning, expected)) in tables.iter().zip(cases) {
            let Moment { name, at } = by_the_advice(&place.path, table, meaning);
            assert_eq!((&name[..], &at.to_string()[..]), ("unix", expected));
            assert_eq!(by_the_advice::<Day>(&place.path, table, meaning).at, at.date());
        }
    }
}

#[cfg(feature = "sqlite")]
#[test]
fn a_column_that_is_declared_a_datetime_may_hold_unix_time() {
    let place =
        sqlite("CREATE TABLE ev (name, at datetime); INSERT INTO ev VALUES ('unix', 1700000000)");
    let read: Moment = by_the_advice(&place.path, "ev", "'unixepoch'");
    assert_eq!(read.at, DateTime::constant(2023, 11, 14, 22, 13, 20, 0));
}

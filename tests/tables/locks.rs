//! Whatever is done with an SQLite file's path, the program's own connection keeps its locks.

use crate::{fixtures::*, second_process};
use report_core::{Error, Font, Image, prelude::*, rusqlite::Connection};
use std::{
    path::{Path, PathBuf},
    time::Duration,
};

#[derive(Record)]
#[record(table = "amounts")]
struct Amount {
    amount: u32,
}

#[derive(Record)]
#[record(table = "notes")]
struct Note {
    note: String,
}

report!(struct Amounts {}, main_file = Amount, on_body = |out, at| out.text(at.row.amount));

report!(
    struct WithChild {},
    main_file = Amount,
    on_body = |out, _| {
        out.child(&mut Amounts {}, Sibling::new())?;
    },
);

report!(
    struct Notes {},
    main_file = Note,
    on_body = |out, at| {
        out.text(&at.row.note);
        out.child(&mut Amounts {}, Sibling::new())?;
    },
);

/// Runs the SQL on the first line against the database on the second, without waiting for a lock.
fn run_sql(task: &str) -> String {
    let (sql, path) = task.split_once('\n').unwrap();
    let connection = Connection::open(path).unwrap();
    connection.busy_timeout(Duration::ZERO).unwrap();
    let answer = connection.query_row(sql, [], |row| row.get::<_, i64>(0));
    answer.map_or_else(|error| error.to_string(), |number| number.to_string())
}

fn elsewhere(sql: &str, path: &Path) -> String {
    second_process::ask(&format!("{sql}\n{}", path.display()), &[]).0
}

fn beside(path: &Path, ending: &str) -> PathBuf {
    format!("{}{ending}", path.display()).into()
}

fn refused<T>(result: Result<T, Error>) {
    assert_says(result, &["SQLite database"]);
}

/// It is given a database named `amounts.csv`, with one row, beside `notes.csv`.
type Use = fn(&Path);

const USES: &[(&str, Use)] = &[
    ("its path", |path| assert_eq!(all(DataFile::<Amount>::new(path)).unwrap().len(), 1)),
    ("a child", |path| assert_holds(&WithChild.to_text(DataFile::new(path)).unwrap(), &["1"])),
    ("a borrowed connection's child", |path| {
        let connection = Connection::open(path).unwrap();
        assert_holds(&WithChild.to_text(Table::new(&connection)).unwrap(), &["1"]);
    }),
    ("a hard link", |path| {
        let link = path.with_file_name("a link?#%.txt");
        std::fs::hard_link(path, &link).unwrap();
        refused(all(TextFile::new(link)));
    }),
    ("its folder", |path| refused(all(DataFile::<Amount>::new(path.parent().unwrap())))),
    ("a file's child", |path| {
        refused(Notes.to_text(DataFile::new(path.with_file_name("notes.csv"))))
    }),
    ("text", |path| refused(all(TextFile::new(path)))),
    ("a font", |path| refused(Font::open(path))),
    ("an image", |path| refused(Image::open(path))),
    ("rejects", |path| {
        refused(all(DataFile::<Note>::new(path.with_file_name("notes.csv")).rejects(path)));
    }),
    ("its side files", |path| {
        let files = ["-journal", "-wal", "-shm"].map(|ending| beside(path, ending));
        for file in files.iter().filter(|file| file.exists()) {
            refused(all(DataFile::<Amount>::new(file)));
            refused(all(TextFile::new(file)));
            refused(all(DataFile::<Note>::new(path.with_file_name("notes.csv")).rejects(file)));
        }
    }),
];

#[test]
fn no_use_of_a_path_lets_another_writer_in_or_loses_its_row() {
    second_process::serve(run_sql);
    for mode in ["DELETE", "WAL"] {
        for (name, use_path) in USES {
            let place = folder(&[("notes.csv", "note\nhello\n")]);
            let path = &place.path.join("amounts.csv");
            let own = Connection::open(path).unwrap();
            own.execute_batch(&format!(
                "PRAGMA synchronous = OFF; PRAGMA journal_mode = {mode};
                 CREATE TABLE amounts (amount); INSERT INTO amounts VALUES (1);
                 BEGIN IMMEDIATE; INSERT INTO amounts VALUES (10)"
            ))
            .unwrap();
            use_path(path);

            let insert = "INSERT INTO amounts VALUES (100) RETURNING amount";
            assert_eq!(elsewhere(insert, path), "database is locked", "{name}, {mode}");
            own.execute_batch("COMMIT").unwrap();
            assert_eq!(elsewhere(insert, path), "100");
            own.execute_batch("INSERT INTO amounts VALUES (1000)").unwrap();
            assert_eq!(
                elsewhere("SELECT sum(amount) FROM amounts", path),
                "1111",
                "{name}, {mode}"
            );
        }
    }
}

#[test]
fn a_database_that_has_no_header_yet_keeps_its_locks() {
    second_process::serve(run_sql);
    // The larger one overflows the cache, so that all but its first page is in the file.
    for size in [1, 1_000_000] {
        let place = folder(&[]);
        let path = &place.path.join("new.db");
        let own = Connection::open(path).unwrap();
        own.execute_batch(&format!(
            "PRAGMA cache_size = 10; BEGIN EXCLUSIVE;
             CREATE TABLE amounts AS SELECT zeroblob({size}) AS amount"
        ))
        .unwrap();
        for _ in 0..2 {
            refused(all(TextFile::new(path)));
        }
        assert_eq!(elsewhere("SELECT count(*) FROM sqlite_schema", path), "database is locked");
    }
}

#[test]
fn a_run_blocks_writers_unless_the_file_is_in_wal_mode() {
    second_process::serve(run_sql);
    for (mode, answer) in [("DELETE", "database is locked"), ("WAL", "")] {
        let place = sqlite(&format!(
            "PRAGMA journal_mode = {mode};
             CREATE TABLE amounts (amount); INSERT INTO amounts VALUES (1), (2)"
        ));
        let mut first = DataFile::<Amount>::new(&place.path);
        assert!(first.next_item().unwrap().is_some());
        // Another run's end must not release this one's lock.
        assert_eq!(all(DataFile::<Amount>::new(&place.path)).unwrap().len(), 2);
        let written = elsewhere("DELETE FROM amounts", &place.path);
        assert_eq!(written.trim_start_matches("Query returned no rows"), answer);
        assert_eq!(all(first).unwrap().len(), 1);
    }
}

#[test]
fn a_text_file_with_a_side_files_name_is_read() {
    let padded = format!("note\n{}\n", "a".repeat(506));
    let place =
        folder(&[("sales", &padded), ("sales-journal", "note\nb\n"), ("x-wal", "note\nc\n")]);
    for name in ["sales", "sales-journal", "x-wal"] {
        assert_eq!(all(DataFile::<Note>::new(place.path.join(name))).unwrap().len(), 1);
    }
    assert_eq!(std::fs::read_dir(&place.path).unwrap().count(), 3);
}

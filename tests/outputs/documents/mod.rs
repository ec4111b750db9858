//! What documents need, and the helpers that its tests share.

mod blocks;
mod images;
mod paper;

use crate::readers::Word;
use report_core::{Out, Output, Report, Source, Summary, prelude::*};
use std::{fs, path::PathBuf};
use tempfile::TempDir;

const POINTS_PER_MM: f64 = 72.0 / 25.4;

struct Written<T> {
    path: PathBuf,
    summary: Summary<T>,
    _folder: TempDir,
}

fn write<R: Report, M>(
    mut report: R,
    rows: impl Source<R::Row, M>,
    extension: &str,
) -> Written<R::Totals> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("document").with_extension(extension);
    Written {
        summary: report.run(rows, Output::file(&path), report_core::Options::new()).unwrap(),
        path,
        _folder: folder,
    }
}

fn text_pages<R: Report, M>(report: R, rows: impl Source<R::Row, M>) -> Vec<String> {
    let text = fs::read_to_string(&write(report, rows, "txt").path).unwrap();
    text.split('\x0c').map(String::from).collect()
}

/// The word's left, top, right and bottom in millimetres.
fn edges(page: &[Word], text: &str) -> [f64; 4] {
    page.iter()
        .find(|word| word.text == text)
        .unwrap_or_else(|| panic!("no {text}"))
        .edges
        .map(|points| points / POINTS_PER_MM)
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 0.2, "{found} is not {wanted}");
}

report!(
    struct One {
        write: fn(&mut Out<'_>),
    },
    main_file = u32,
    page_width = 30,
    page_end = 8,
    on_body = |out, _| (self.write)(out),
);

#[derive(Clone, Copy)]
struct Entry {
    account: u32,
    amount: u32,
}

fn entries(accounts: u32, each: u32) -> Vec<Entry> {
    (1..=accounts)
        .flat_map(|account| (1..=each).map(move |amount| Entry { account, amount }))
        .collect()
}

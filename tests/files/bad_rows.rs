//! Skipping bad rows, and the rejects file.

use crate::support::*;
use std::fs;

const MIXED: &str = "name,amount\nAda,1\nBo,two\nCy,3,4\nDi,5\n";

#[test]
fn bad_rows_are_written_with_their_faults() {
    let sample = csv(MIXED);
    let rejects = sample.folder.path().join("rejects.csv");
    assert_eq!(rows(sample.sales().rejects(&rejects)), ["Ada|1", "Di|5"]);
    let written = fs::read_to_string(rejects).unwrap();
    let lines: Vec<&str> = written.lines().collect();
    assert_eq!(
        lines[..2],
        ["line,column,problem,content", "3,amount,\"found `two`, expected a number\",\"Bo,two\""]
    );
    assert!(lines[2].starts_with("4,,\"found 3 fields") && lines[2].ends_with("\"Cy,3,4\""));
    assert_eq!(lines.len(), 3);
}

#[test]
fn a_failed_run_leaves_the_old_rejects_alone() {
    let sample = csv(format!("{MIXED}\"open"));
    let rejects = sample.folder.path().join("rejects.csv");
    const OLD: &str = "line,column,problem,content\n9,,old,\n";
    fs::write(&rejects, OLD).unwrap();
    refused(sample.sales().rejects(&rejects), &["line 6"]);
    assert_eq!(fs::read_to_string(rejects).unwrap(), OLD);
    assert_eq!(fs::read_dir(sample.folder.path()).unwrap().count(), 2);
}

#[test]
fn the_rejects_never_replace_the_input() {
    let sample = csv(MIXED);
    let folder = sample.folder.path();
    fs::create_dir(folder.join("inner")).unwrap();
    refused(sample.sales().rejects(folder.join("inner/../data.csv")), &["change the input"]);
    refused(sample.sales().rejects(folder.join("inner")), &["not an ordinary file"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&sample.path, folder.join("link.csv")).unwrap();
        refused(sample.sales().rejects(folder.join("link.csv")), &["change the input"]);
    }
    assert_eq!(fs::read_to_string(&sample.path).unwrap(), MIXED);
}

#[test]
fn the_rejects_replace_only_earlier_rejects() {
    let sample = csv(MIXED);
    let [table, rejects] = ["orders.csv", "bad.csv"].map(|name| sample.folder.path().join(name));
    fs::write(&table, "id\n1\n").unwrap();
    refused(sample.sales().rejects(&table), &["holds no rejects"]);
    assert_eq!(fs::read_to_string(table).unwrap(), "id\n1\n");
    for _ in 0..2 {
        assert_eq!(rows(sample.sales().rejects(&rejects)).len(), 2);
    }
}

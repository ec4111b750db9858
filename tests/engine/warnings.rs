//! Warnings of figures that are right, but that a reader would misread.

use crate::{Sale, command_line::outcome, common::example, sales};
use report_core::{ErrorKind, Source, WarningKind, prelude::*};

fn warnings<R: Report, M>(mut report: R, rows: impl Source<R::Row, M>) -> Vec<String> {
    report.run(rows, Output::null(), Options::new()).unwrap().warnings
}

#[test]
fn two_groups_with_one_label() {
    report!(
        struct Daily {},
        main_file = DateTime,
        breaks = [at { key: |at| *at, mask: "d mmm" }],
        columns = [rows { value: |_| 1, total: Sum }],
    );
    let at = |year, day, hour| Date::constant(year, 3, day).at(hour, 0, 0, 0);
    assert_eq!(warnings(Daily, [at(2026, 5, 9), at(2026, 6, 9)]), [""; 0]);
    for twin in [at(2026, 5, 14), at(2027, 5, 9)] {
        let warnings = warnings(Daily, [at(2026, 5, 9), at(2026, 6, 9), twin]);
        assert!(
            warnings[0].starts_with("two groups of `at` have the label `5 Mar`"),
            "{warnings:?}"
        );
    }

    report!(
        struct Named {},
        main_file = Option::<&'static str>,
        breaks = [name { key: |name| *name }],
        columns = [rows { value: |_| 1, total: Sum }],
    );
    assert!(warnings(Named, [None, Some("")])[0].contains("have the label `(none)`"));
}

#[test]
fn a_label_may_recur_where_the_report_asks_for_that() {
    report!(
        struct Unsorted {},
        main_file = Sale,
        index = [],
        breaks = [region],
        columns = [amount]
    );
    report!(
        struct Ranked {},
        main_file = Sale,
        breaks = [region { order_by: amount { down }, top: 1 }, city],
        columns = [amount { total: Sum }],
    );
    assert_eq!(warnings(Unsorted, sales("A/a/1 B/a/1 A/a/1")), [""; 0]);
    assert_eq!(warnings(Ranked, sales("A/a/9 B/a/1 C/a/1")), [""; 0]);
}

#[test]
fn a_sum_of_values_that_are_hidden() {
    report!(
        struct Freight {},
        main_file = Sale,
        columns = [city { hide_repeats }, amount { hide_repeats, total: Sum }],
    );
    assert_eq!(warnings(Freight, sales("A/a/100 A/b/100 A/b/0 A/b/0")), [""; 0]);
    let warnings = warnings(Freight, sales("A/a/100 A/a/100 A/b/30 A/b/30"));
    assert!(matches!(&warnings[..], [one] if one.starts_with("the sum of `amount` adds values")));
}

#[test]
fn each_warning_has_a_kind_and_a_strict_run_saves_nothing() {
    report!(
        struct Doubtful {},
        main_file = Sale,
        breaks = [region],
        columns = [city { hide_repeats }, amount { hide_repeats, total: Sum }],
    );
    let rows = sales("UK/a/5 UK/a/5 uk/b/1");
    let summary = Doubtful.run(&rows, Output::null(), Options::new()).unwrap();
    assert_eq!(summary.warning_kinds, [WarningKind::HiddenValues, WarningKind::SimilarKeys]);

    let folder = tempfile::tempdir().unwrap();
    let strictly = |rows: &[Sale]| {
        Doubtful.run(rows, Output::file(folder.path().join("a.pdf")), Options::new().strict())
    };
    let error = strictly(&rows).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Warning);
    assert!(summary.warnings.iter().all(|warning| error.to_string().contains(warning)), "{error}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    assert_eq!(strictly(&rows[..1]).unwrap().files.len(), 1);
}

#[test]
fn a_strict_program_fails_for_a_warning_of_its_input_or_a_skipped_row() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ledger.csv");
    for (last, says) in
        [("east,A,2,2024-01-02,Nut,1,5", "east"), ("East,A,2,soon,Nut,1,5", "skipped: 1")]
    {
        let first =
            "region,customer,invoice,date,item,quantity,amount\nEast,A,1,2024-01-01,Pin,2,3";
        std::fs::write(&path, format!("{first}\n{last}\n")).unwrap();
        let mut ledger = example("ledger");
        assert_eq!(outcome(ledger.arg(&path).arg("--skip-bad-rows")).0, 0);
        let (code, _, errors) = outcome(ledger.arg("--strict"));
        assert!(code == 1 && errors.contains("a strict run") && errors.contains(says), "{errors}");
    }
}

//! Warnings of figures that are right, but that a reader would misread.

use crate::{Sale, sales};
use report_core::{Source, prelude::*};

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

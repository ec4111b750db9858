//! A file of a burst holds nothing that was computed from another file's rows.

use crate::{Sale, pages, sales};
use report_core::prelude::*;
use std::fs;

/// The pages of each file.
fn burst<R: Report<Row = Sale>>(report: &mut R, rows: &str) -> Vec<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let output = Output::burst(folder.path().join("{}.txt"));
    let files = report.run(sales(rows), output, Options::new()).unwrap().files;
    files.iter().map(|file| pages(&fs::read_to_string(file).unwrap())).collect()
}

const OWN: &str = "N/Beta/1 N/Beta/2 N/Beta/3 N/Beta/4 N/Beta/5 N/Beta/6 N/Beta/7";

/// Beta's file must be the same with others before it as alone. The amounts have one width.
#[track_caller]
fn assert_stands_alone<R: Report<Row = Sale>>(mut report: R) -> Vec<String> {
    let alone = burst(&mut report, OWN).remove(0);
    let among_others = burst(&mut report, &format!("M/Omega/8 N/Alpha/9 {OWN} N/Gamma/9"));
    assert_eq!(among_others[2], alone);
    alone
}

#[test]
fn carried_totals_and_running_columns_start_again() {
    report!(
        struct ByRegion {},
        main_file = Sale,
        page_end = 11,
        breaks = [region { carry_forward }, city { burst }],
        columns = [amount { total: Sum }, balance { value: |row| row.amount, running: region }],
    );
    report!(
        struct ByReport {},
        main_file = Sale,
        page_end = 11,
        carry_forward = true,
        breaks = [region, city { burst }],
        columns = [amount { total: Sum }, balance { value: |row| row.amount, running }],
    );
    for pages in [assert_stands_alone(ByRegion), assert_stands_alone(ByReport)] {
        assert!(pages[0].ends_with("|1 1|2 3|3 6|4 10|Carried forward 10"), "{pages:?}");
    }
}

#[test]
fn every_handler_sees_the_files_own_rows() {
    report!(
        struct Letters {},
        main_file = Sale,
        breaks = [region, city { burst }, amount],
        totals = [sum { value: |row| row.amount, total: Sum }],
        on_page_top = |out, at| out.text(at.first_row.map(|row| &row.city)).right(at.running.sum()),
        on_sub_header(region) = |out, at| {
            let (totals, running) = (at.totals.sum(), at.running.sum());
            out.text(format_args!("{} {} {totals} {running}", at.row.city, at.count));
        },
        on_sub_header(city) = |out, at| out.text(at.running.sum()),
        on_body = |out, at| out.text(at.running.sum()),
        on_sub_total(city) = |out, at| out.text(at.running.sum()),
    );
    assert_eq!(assert_stands_alone(Letters), ["Beta 0|Beta 7 28 0|0|1|3|6|10|15|21|28|28"]);
}

#[test]
fn wider_totals_are_there_for_a_report_that_names_them() {
    report!(
        #[derive(Default)]
        struct Shares {
            regions: u32,
        },
        main_file = Sale,
        breaks = [region, city { burst }],
        totals = [amount { total: Sum }],
        on_sub_header(region) = |out, at| {
            self.regions += 1;
            out.text(format_args!("{}. {}", self.regions, at.row.region));
        },
        on_sub_total(city) = |out, at| {
            out.text(format_args!("{} {}", at.parent.amount(), at.grand.amount()));
        },
    );
    let files = burst(&mut Shares::default(), "M/a/1 N/b/2 N/c/4");
    assert_eq!(files, [["1. M|1 7"], ["2. N|6 7"], ["2. N|6 7"]]);
}

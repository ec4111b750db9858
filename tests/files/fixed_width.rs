//! Text in columns.

use crate::support::*;

#[test]
fn widths_count_characters() {
    let sample = file("data.txt", "Zoë  0001.50\nBo   0020.00-\n");
    assert_eq!(rows(sample.sales().widths([5, 8]).no_header()), ["Zoë|1.50", "Bo|-20.00"]);
    refused(sample.sales().widths([5, 7]).no_header(), &["line 2", "past the last column"]);
    refused(sample.sales().widths([5, 8]), &["--no-header"]);
    refused(sample.sales().widths([0]), &["at least 1"]);
}

#[test]
fn columns_are_found_under_their_headings() {
    let text = "Name           Amount\n----------  ---------\nCustomer 1   1,234.50\nAda                 2\n";
    assert_eq!(rows(file("data.prn", text).sales()), ["Customer 1|1234.50", "Ada|2"]);
    let text = "Name         Amount\nAdam 1            2\n";
    assert_eq!(rows(file("data.prn", text).sales()), ["Adam 1|2"]);
}

#[test]
fn columns_that_are_in_doubt_need_their_widths() {
    let sample = file("data.prn", "Name   Amount\nAdam 1 234.50\n");
    refused(sample.sales(), &["position 6", "--widths"]);
    assert_eq!(rows(sample.sales().widths([5, 8])), ["Adam|1234.50"]);
    refused(file("data.prn", "Name Amount\nAdalbert1.5\n").sales(), &["--widths"]);
}

//! JSON and JSON Lines.

use crate::{common::seeded, damaged, support::*};
use proptest::prelude::*;
use report_core::prelude::*;

fn json(text: &str) -> Sample {
    file("data.json", text)
}

#[test]
fn every_layout_gives_the_same_rows() {
    let (a, b) =
        (r#"{"name": "Zo\u00eb", "amount": 1.50, "x": [{}]}"#, r#"{"Amount": "2", "NAME": "Bo"}"#);
    for text in [
        format!("{a}\n{b}\n"),
        format!("\u{FEFF}{a}\r\n\r\n  \r\n{b}"),
        format!("[\n{a},\n{b}\n]\n"),
        format!(r#"{{"count": 2, "errors": [], "data": [{a}, {b}], "next": null}}"#),
    ] {
        assert_eq!(rows(json(&text).sales()), ["Zoë|1.50", "Bo|2"], "{text}");
        assert_eq!(rows(file("export", gzip(&text)).sales()), ["Zoë|1.50", "Bo|2"], "{text}");
    }
    assert!(rows(json("[]").sales()).is_empty());
    assert!(rows(json(r#"{"data": []}"#).sales()).is_empty());
}

#[test]
fn money_does_not_pass_through_a_float() {
    let sample = json(r#"{"name": 7, "amount": 12345678901234567.891}"#);
    assert_eq!(rows(sample.sales()), ["7|12345678901234567.891"]);
}

#[test]
fn a_long_file_is_read_across_its_blocks() {
    let objects: Vec<String> = (0..9000)
        .map(|n| format!(r#"{{"name":"é\u00e9{n}","ok":true,"amount":-{n}.5e0}}"#))
        .collect();
    let expected: Vec<String> = (0..9000).map(|n| format!("éé{n}|-{n}.5")).collect();
    for padding in 0..50 {
        let text = format!("{}{}", " ".repeat(padding), objects[..1500].join("\n"));
        assert_eq!(rows(json(&text).sales()), expected[..1500], "{padding}");
    }
    assert_eq!(rows(json(&format!("[{}]", objects.join(","))).sales()), expected);
    assert_eq!(rows(json(&format!("{{\"rows\":[{}]}}", objects.join(","))).sales()), expected);
}

#[test]
fn only_an_optional_key_may_be_left_out() {
    #[derive(Record)]
    struct Row {
        name: String,
        due: Option<Date>,
    }
    let sample = json("{\"name\": \"a\"}\n{\"name\": \"b\", \"due\": \"2024-01-31\"}");
    assert_eq!(rows(sample.of::<Row>()), ["a|", "b|2024-01-31"]);
    refused(json("{\"name\": \"a\", \"dues\": null}").of::<Row>(), &["`due`", "mean `dues`"]);
    refused(json("{\"name\": \"a\", \"due\": null}\n{}").of::<Row>(), &["line 2", "no key `name`"]);
}

#[test]
fn faults_are_refused_at_their_line() {
    let good = r#"{"name": "a", "amount": 1}"#;
    for (bad, part) in [
        (r#"{"name": "b", "amount": 1, "amount": 2}"#, "twice"),
        (r#"{"name": "b", "amount": [1]}"#, "found an array"),
        (r#"{"name": "b", "amount": "#, "JSON object"),
        (r#"{"name": "a name that is longer than a quotation", "amount": NaN}"#, "\"amount\": NaN"),
        ("// note", "JSON object"),
    ] {
        let sample = json(&format!("{good}\n{bad}\n{good}\n"));
        refused(sample.sales(), &["line 2", part]);
        assert_eq!(rows(sample.sales().skip_bad_rows()), ["a|1"; 2]);
    }
    refused(json(&format!("[{good},\n{good}")).sales().skip_bad_rows(), &["line 2", "closed"]);
    refused(json(&format!("[{good}]\n[{good}]")).sales(), &["line 2", "after the array"]);
    refused(json("").sales(), &["empty"]);
}

const TRADES: &str = r#"[{"name": "Pens", "amount": "100.00"}]"#;

#[test]
fn of_several_arrays_the_one_with_the_columns_is_read() {
    for text in [
        format!(r#"{{"From": "2024-01-01", "Trades": {TRADES}, "Fees": [{{"Kind": "x"}}]}}"#),
        format!(r#"{{"name": "é", "Fees": [{{"name": "x"}}], "ids": [1], "Trades": {TRADES}}}"#),
        format!(r#"{{"errors": [], "result": {{"links": [{{}}], "Trades": {TRADES}}}}}"#),
        format!(r#"{{"Trades": {TRADES}, "last": {{"Trades": [{{"name": "", "amount": 1}}]}}}}"#),
    ] {
        assert_eq!(rows(json(&text).sales()), ["Pens|100.00"], "{text}");
    }
    assert!(rows(json(r#"{"Trades": [], "Fees": []}"#).sales()).is_empty());
    let neither = json(r#"{"Trades": [{"name": "a"}], "Fees": [{"Kind": "x"}], "Old": []}"#);
    refused(neither.sales(), &["no array has", "`Trades`: missing column `amount`", "is empty"]);
}

#[test]
fn the_sheet_option_names_an_array() {
    let sample = json(&format!(
        r#"{{"Buys": {TRADES}, "Sells": [{{"name": "Ink", "amount": 2}}], "old": {{"Buys": []}}}}"#
    ));
    refused(sample.sales(), &["data.json", "`Buys`, `Sells` all have the columns", "--sheet"]);
    assert_eq!(rows(sample.sales().sheet("sells")), ["Ink|2"]);
    assert!(rows(sample.sales().sheet("old.Buys")).is_empty());
    refused(sample.sales().sheet("Fees"), &["`Fees`", "`Buys`, `Sells`, `old.Buys`"]);
    let row = json(&format!(r#"{{"name": "All", "amount": 1, "lines": {TRADES}}}"#));
    assert_eq!(rows(row.sales()), ["All|1"]);
    assert_eq!(rows(row.sales().sheet("lines")), ["Pens|100.00"]);
    for text in [TRADES, "{\"a\": 1}", "{\"a\": []}\n{\"a\": []}"] {
        refused(json(text).sales().sheet("a"), &["a sheet was named"]);
    }
    refused(csv("name,amount\n").sales().sheet("a"), &["no workbook"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_mutated_wrapper_is_survived(changes in damaged::damage()) {
        let rows = r#"[{"name": "é", "amount": 1, "day": null}]"#;
        let text = format!(r#"{{"a": [{{"x": 1}}], "b": [], "é": {{"c": {rows}, "d": [{{}}]}}}}"#);
        damaged::survives(&file("data.json", damaged::altered(text.as_bytes(), &changes)));
    }
}

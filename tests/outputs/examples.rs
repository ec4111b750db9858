//! The examples in every format, through their command lines.

use crate::{
    common::{example, real_data},
    readers::*,
};
use std::{fs, path::Path};

/// The figures with decimals, in order. Amounts that only pages have are left out.
fn amounts(text: &str) -> Vec<String> {
    let is_amount = |word: &&str| {
        let digits = word.trim_matches(['(', ')', '-', '$', '€', '%']).replace(',', "");
        digits.contains('.') && digits.parse::<f64>().is_ok()
    };
    let lines = text.lines().filter(|line| !line.contains(" forward"));
    let mut amounts: Vec<_> =
        lines.flat_map(str::split_whitespace).filter(is_amount).map(String::from).collect();
    // Blocks that stand side by side are read in another order where they are stacked.
    if text.contains("Quayside") {
        amounts.sort();
    }
    amounts
}

/// Returns the amounts, on which all formats agree.
fn agree(name: &str, input: Option<&Path>, flags: &[&str]) -> Option<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let [text, pdf, html, xlsx, csv] = ["txt", "pdf", "html", "xlsx", "csv"].map(|extension| {
        let path = folder.path().join(name).with_extension(extension);
        stdout(example(name).args(input).args(flags).arg("--output").arg(&path));
        path
    });
    let expected = amounts(&fs::read_to_string(text).unwrap());
    assert_eq!(amounts(&pdf_text(&pdf)?), expected, "{name} as PDF");
    assert_eq!(amounts(&html_text(&html)?), expected, "{name} as HTML");
    assert_eq!(amounts(&recalculated(&[&xlsx])?[0]), expected, "{name} as XLSX");
    assert_eq!(records(&csv).len() > 1, !expected.is_empty(), "{name} as CSV");
    Some(expected)
}

#[test]
fn northwind_sales_agree() {
    let Some(input) = real_data("northwind/sales_lines.csv") else { return };
    let Some(amounts) = agree("sales", Some(&input), &[]) else { return };
    assert_eq!(amounts.last().unwrap(), "1,265,793.04");
}

#[test]
fn the_sample_sales_agree_also_with_no_rows() {
    assert!(agree("sales", None, &[]).is_none_or(|amounts| !amounts.is_empty()));
    assert!(agree("sales", None, &["--year", "1"]).is_none_or(|amounts| amounts.is_empty()));
}

#[test]
fn the_other_examples_agree() {
    for name in ["statement", "ranking", "invoices", "receivables", "profit", "general_ledger"] {
        assert!(agree(name, None, &[]).is_none_or(|amounts| !amounts.is_empty()), "{name}");
    }
}

fn ledger_rows(count: u32) -> tempfile::NamedTempFile {
    let row = |n: u32| {
        let (region, customer, invoice, cents) = (n / 200, n / 100, n / 7, n * 7919 % 100);
        format!("R{region},C{customer},{invoice},2024-01-31,Bolt,{n},{}.{cents:02}\n", n * 31)
    };
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    let rows: String = (0..count).map(row).collect();
    fs::write(&file, format!("region,customer,invoice,date,item,quantity,amount\n{rows}")).unwrap();
    file
}

#[test]
fn the_ledger_agrees_also_with_no_rows() {
    for count in [0, 500] {
        let amounts = agree("ledger", Some(ledger_rows(count).path()), &[]);
        assert!(amounts.is_none_or(|amounts| amounts.len() >= count as usize));
    }
}

#[test]
fn a_workbook_with_no_room_for_its_temporary_file_is_an_error() {
    let (rows, folder) = (ledger_rows(20_000), tempfile::tempdir().unwrap());
    let mut ledger = example("ledger");
    ledger.arg(rows.path()).arg("--output").arg(folder.path().join("a.xlsx"));
    let output = ledger.env("TMPDIR", folder.path().join("missing")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("temporary file"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

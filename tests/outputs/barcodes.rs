//! Barcodes, read from rendered pages by ZXing-C++.

use crate::{
    common::{example, skip, tool},
    readers::{lines, stdout},
};
use report_core::{Output, blocks::*, prelude::*};
use std::{path::Path, process::Stdio};

report!(struct Codes {}, main_file = Barcode, on_body = |out, at| out.barcode(at.row));

/// The codes on the first page, in order of their formats.
fn decoded(pdf: &Path) -> Option<Vec<String>> {
    if !tool("python3")?.args(["-c", "import zxingcpp"]).output().unwrap().status.success() {
        return skip("Python's zxing-cpp is not installed");
    }
    let mut python = tool("python3")?;
    let mut render = tool("pdftoppm")?
        .args(["-r", "300", "-gray", "-l", "1"])
        .arg(pdf)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    python.env("PYTHONUTF8", "1").args(["-c", include_str!("read_barcodes.py")]);
    let mut codes = lines(&stdout(python.stdin(render.stdout.take().unwrap())));
    assert!(render.wait().unwrap().success());
    codes.sort();
    Some(codes)
}

#[test]
fn every_code_is_read_back() {
    let cases = [
        (Barcode::qr("Grüße, 請求書 42"), "QRCode 'Grüße, 請求書 42'"),
        (Barcode::code128("Inv-2026/0042"), "Code128 'Inv-2026/0042'"),
        (Barcode::code39("PART 7-A").height(mm(8.0)), "Code39 'PART 7-A'"),
        (Barcode::ean13("400638133393"), "EAN13 '4006381333931'"),
        (Barcode::itf("1540014128876").width(mm(70.0)), "ITF '15400141288763'"),
        (Barcode::data_matrix("Lot 17, Århus"), "DataMatrix 'Lot 17, Århus'"),
        (Barcode::data_matrix("Lot 17"), "DataMatrix 'Lot 17'"),
        (Barcode::pdf417("Consignment 88 — Köln"), "PDF417 'Consignment 88 — Köln'"),
    ];
    let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
    for (code, expected) in cases {
        Codes.run([code], Output::file(file.path()), report_core::Options::new()).unwrap();
        let Some(decoded) = decoded(file.path()) else { return };
        assert_eq!(decoded, [expected]);
    }
}

#[test]
fn text_prints_the_data_with_its_check_digit() {
    assert_eq!(
        Codes.to_text([Barcode::ean13("400638133393"), Barcode::qr("a b")]).unwrap(),
        "4006381333931\na b\n"
    );
}

#[test]
fn data_that_a_code_cannot_hold_names_its_row() {
    let cases = [
        (Barcode::ean13("4006381333932"), "its check digit should be 1"),
        (Barcode::ean13("123"), "it has 3 digits"),
        (Barcode::code39("small"), "it has `s`"),
        (Barcode::code128("Köln"), "it has `ö`"),
        (Barcode::itf("12a"), "it has `a`"),
        (Barcode::qr(""), "there is no data"),
        (Barcode::qr("x".repeat(3000)), "it is too long"),
        (Barcode::data_matrix("x!".repeat(2000)), "it is too long"),
        (Barcode::pdf417("é".repeat(2000)), "it is too long"),
        (Barcode::code128("0123456789").width(mm(5.0)), "a width of at least"),
    ];
    for (code, fault) in cases {
        let error = Codes.to_text([Barcode::qr("first"), code]).unwrap_err().to_string();
        assert!(error.contains(fault) && error.contains("row 2"), "{error}");
    }
}

#[test]
fn the_examples_have_codes_that_can_be_read() {
    let file = tempfile::Builder::new().suffix(".pdf").tempfile().unwrap();
    stdout(example("labels").args(["--used", "3", "--output"]).arg(file.path()));
    let Some(labels) = decoded(file.path()) else { return };
    assert_eq!(
        labels,
        ["ARHKO", "HARLI", "MAPRO", "MERFA", "MINPA", "QUISB"].map(|id| format!("Code128 '{id}'"))
    );
    stdout(example("invoices").arg("--output").arg(file.path()));
    let payment = decoded(file.path()).unwrap().concat();
    assert!(
        payment.starts_with("QRCode 'BCD") && payment.ends_with(r"EUR1929.80\n\n\n2603-ARHKO'"),
        "{payment}"
    );
}

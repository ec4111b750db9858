//! Reading each format back with a program that shares no code with its writer.

use crate::common::tool;
use calamine::{Data, Range, Reader, Xlsx, open_workbook};
use std::{fs, path::Path, process::Command};

pub fn stdout(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {errors}");
    String::from_utf8(output.stdout).unwrap()
}

/// Each line that has anything on it, with one blank between its words.
pub fn lines(text: &str) -> Vec<String> {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let is_rule = |line: &String| line.chars().all(|c| "-= ".contains(c));
    text.lines().map(words).filter(|line| !is_rule(line)).collect()
}

/// The text of a PDF that `qpdf` finds sound and Poppler reads without complaint.
pub fn pdf_text(path: &Path) -> Option<String> {
    stdout(tool("qpdf")?.arg("--check").arg(path));
    let output = tool("pdftotext")?.args(["-layout", "-enc", "UTF-8"]).arg(path).arg("-").output();
    let output = output.unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    Some(String::from_utf8(output.stdout).unwrap())
}

#[derive(Debug)]
pub struct Word {
    pub text: String,
    /// Left, top, right and bottom, in points.
    pub edges: [f64; 4],
}

/// The words of a PDF's first page.
pub fn pdf_words(path: &Path) -> Option<Vec<Word>> {
    pdf_pages(path)?.into_iter().next()
}

/// The words of each page.
pub fn pdf_pages(path: &Path) -> Option<Vec<Vec<Word>>> {
    let boxes = stdout(tool("pdftotext")?.arg("-bbox").arg(path).arg("-"));
    let word = |line: &str| {
        let parts: Vec<_> = line.trim().strip_prefix("<word ")?.splitn(9, '"').collect();
        let text = parts[8].strip_prefix('>')?.strip_suffix("</word>")?.into();
        Some(Word { text, edges: [1, 3, 5, 7].map(|at| parts[at].parse().unwrap()) })
    };
    Some(
        boxes.split("<page ").skip(1).map(|page| page.lines().filter_map(word).collect()).collect(),
    )
}

/// The report in an HTML file, a row to a line. Every tag must be closed in order, and every row
/// of a table must have the same number of columns.
pub fn html_text(path: &Path) -> Option<String> {
    let script = include_str!("read_html.py");
    Some(stdout(tool("python3")?.env("PYTHONUTF8", "1").args(["-c", script]).arg(path)))
}

/// Each sheet's name, stored values and formulas.
pub fn sheets(path: &Path) -> Vec<(String, Range<Data>, Range<String>)> {
    let mut book: Xlsx<_> = open_workbook(path).unwrap();
    let read = |name: String| {
        let values = book.worksheet_range(&name).unwrap();
        let formulas = book.worksheet_formula(&name).unwrap();
        (name, values, formulas)
    };
    open_workbook::<Xlsx<_>, _>(path).unwrap().sheet_names().into_iter().map(read).collect()
}

/// What LibreOffice shows in each workbook's first sheet, having worked out every formula anew.
pub fn recalculated(paths: &[&Path]) -> Option<Vec<String>> {
    const ALWAYS_RECALCULATE: &str = r#"<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"#;
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("user")).unwrap();
    fs::write(folder.join("user/registrymodifications.xcu"), ALWAYS_RECALCULATE).unwrap();
    // Its stored result is wrong, which shows that the setting above took effect.
    let mut control = rust_xlsxwriter::Workbook::new();
    let formula = rust_xlsxwriter::Formula::new("=1+1").set_result("3");
    control.add_worksheet().write_formula(0, 0, formula).unwrap();
    let control_path = folder.join("control.xlsx");
    control.save(&control_path).unwrap();
    stdout(
        tool("soffice")?
            .env("LC_ALL", "C.UTF-8")
            .arg(format!("-env:UserInstallation=file://{}", folder.display()))
            .args(["--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76"])
            .arg("--outdir")
            .args([folder, &control_path])
            .args(paths),
    );
    let shown = |path: &Path| {
        let rows = records(&folder.join(path.file_name().unwrap()).with_extension("csv"));
        rows.iter().map(|row| row.join(" ") + "\n").collect::<String>()
    };
    assert_eq!(shown(&control_path), "2\n");
    Some(paths.iter().map(|path| shown(path)).collect())
}

/// With the header. Every record must have the same number of fields.
pub fn records(path: &Path) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(path).unwrap();
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

/// A PDF's first page, at a pixel to the point.
pub fn pdf_pixels(path: &Path) -> Option<Vec<[u8; 3]>> {
    let output = tool("pdftoppm")?.args(["-r", "72", "-l", "1"]).arg(path).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let pixels = output.stdout.splitn(4, |byte| *byte == b'\n').last().unwrap();
    Some(pixels.as_chunks().0.to_vec())
}

/// Asserts that the Open XML SDK finds nothing wrong with a workbook.
pub fn validate_workbook(path: &Path) {
    let Some(mut validator) = tool("ooxml-validator") else { return };
    let verdict = String::from_utf8(validator.arg(path).output().unwrap().stdout).unwrap();
    assert!(verdict.contains(r#""ok": true"#), "{verdict}");
}

//! Every format holds the words and figures of the text output.

use crate::{readers::*, reports::*};
use report_core::{Image, Options, Report, prelude::*};

/// The lines without what each page repeats.
fn body(text: &str, title: &str) -> Vec<String> {
    let repeats = |line: &String| {
        line.starts_with(title)
            || line.starts_with("Date Item")
            || !line.contains(|c: char| c.is_ascii_digit())
    };
    lines(text).into_iter().filter(|line| !repeats(line)).collect()
}

fn agree<R: Report<Row = Sale>>(
    report: impl Fn() -> R,
    rows: &[Sale],
    title: &str,
    options: impl Fn() -> Options<'static, Sale>,
) -> Option<Vec<String>> {
    let [text, pdf, html, xlsx] = ["a.txt", "a.pdf", "a.html", "a.xlsx"]
        .map(|name| save_with(report(), rows.to_vec(), name, options()));
    let expected = body(&text.text(), title);
    assert_eq!(body(&pdf_text(&pdf.path)?, title), expected, "PDF");
    assert_eq!(body(&html_text(&html.path)?, title), expected, "HTML");
    assert_eq!(body(&recalculated(&[&xlsx.path])?[0], title), expected, "XLSX");
    assert_eq!([pdf.warnings, html.warnings, xlsx.warnings].concat(), [""; 0]);
    Some(expected)
}

#[test]
fn a_report_with_breaks_agrees_line_by_line() {
    let Some(lines) = agree(|| Sales, &sales(1200), "Sales", Options::new) else { return };
    assert_eq!(lines.len(), 1200 + 15 + 3 + 1);
}

#[test]
fn a_summary_agrees() {
    let Some(lines) = agree(|| Sales, &sales(100), "Sales", || Options::new().summary(2)) else {
        return;
    };
    assert_eq!(lines.len(), 15 + 3 + 1);
}

#[test]
fn child_reports_agree() {
    let Some(lines) = agree(|| Nested, &sales(20), "Nested", Options::new) else { return };
    assert_eq!(lines.len(), 20 * 4 + 3 + 1);
}

#[test]
fn a_report_without_columns_agrees() {
    let logo = Image::from_bytes(png([200, 0, 0])).unwrap();
    let letter = || Letter { logo: Some(logo.clone()) };
    let Some(lines) = agree(letter, &sales(30), "Letter", Options::new) else { return };
    assert_eq!(lines.len(), 30);
}

#[test]
fn pictures_agree() {
    let Some(lines) = agree(|| Slip, &sales(30), "Slip", Options::new) else { return };
    assert_eq!(lines.len(), 60);
}

report!(
    struct Masks {},
    title = "Masks",
    main_file = Sale,
    columns = [
        a { value: |row| row.amount },
        b { value: |row| row.amount, mask: "$#,##0.00;[Red]($#,##0.00);-" },
        c { value: |row| row.amount, mask: "0.0%" },
        d { value: |row| row.amount, mask: "0.##" },
        e { value: |row| row.amount.abs(), mask: "0.0,\"k\"" },
        f { value: |row| row.amount.abs(), mask: "000-0000" },
        g { value: |row| row.date, mask: "ddd d/m/yy" },
        h { value: |row| row.date.at(13, 5, 9, 0), mask: "h:mm:ss AM/PM" },
        i { value: |row| row.date },
        j { value: |row| row.amount > Decimal::ZERO },
    ],
);

#[test]
fn masks_print_the_same_everywhere() {
    let rows = ["1234.50", "-7.25", "0", "12.00", "0.126"].map(|amount| sale("", "", "", amount));
    let Some(lines) = agree(|| Masks, &rows, "Masks", Options::new) else { return };
    let first =
        "1234.50 $1,234.50 123450.0% 1234.5 1.2k 000-1235 Sat 9/3/24 1:05:09 PM 2024-03-09 Yes";
    assert_eq!(lines[0], first);
}

#[test]
fn no_rows_still_make_a_sound_file() {
    let [pdf, html, xlsx, csv] =
        ["a.pdf", "a.html", "a.xlsx", "a.csv"].map(|name| save(Sales, vec![], name));
    assert_eq!(csv.text(), "region,customer,date,item,quantity,amount,mean\n");
    assert!(sheets(&xlsx.path)[0].1.cells().any(|(.., cell)| cell == "No data"));
    for text in [pdf_text(&pdf.path), html_text(&html.path)].into_iter().flatten() {
        assert_eq!(lines(&text)[1..], ["Date Item Quantity Amount Mean", "No data"]);
    }
}

#[test]
fn the_same_rows_give_the_same_bytes() {
    // Enough for the PDF's pages to be compressed on a second thread.
    let rows = [sales(5000), items(&["Привет", "שלום"])].concat();
    for name in ["a.pdf", "a.html", "a.xlsx", "a.csv"] {
        let bytes = || std::fs::read(&save(Sales, rows.clone(), name).path).unwrap();
        assert!(bytes() == bytes(), "{name}");
    }
}

#[test]
fn only_safe_links_are_kept() {
    let rows =
        items(&["https://example.com/a b?x=\"1\"&y=é", " JavaScript:alert(1)", "file:///etc"]);
    let address = "https://example.com/a%20b?x=%221%22&y=%C3%A9";
    let [pdf, html, xlsx] =
        ["a.pdf", "a.html", "a.xlsx"].map(|name| save(Linked, rows.clone(), name));
    for saved in [&pdf, &html, &xlsx] {
        assert!(matches!(&saved.warnings[..], [only] if only.contains("JavaScript:alert(1)")));
    }
    assert!(html.text().contains(&format!("href=\"{}\"", address.replace('&', "&amp;"))));
    assert_eq!(html.text().matches(" href=").count(), 1);
    let amounts = sheets(&xlsx.path)[0].1.cells().filter(|(.., cell)| **cell == 1.5).count();
    assert_eq!(amounts, 3);
    let Some(mut pdfinfo) = crate::common::tool("pdfinfo") else { return };
    assert_eq!(
        lines(&stdout(pdfinfo.arg("-url").arg(&pdf.path)))[1..],
        [format!("1 Annotation {address}")]
    );
}

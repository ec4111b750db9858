//! What is settled once for all formats: roles, stripes, styles, page numbers and direction.

use crate::{readers::*, recorded::dump, reports::*};
use report_core::{Locale, Options, prelude::*};

/// The lines of a PDF's dump that show this text.
fn showing<'a>(dump: &'a str, text: &str) -> Vec<&'a str> {
    dump.lines()
        .filter(|line| line.split_once(": ").is_some_and(|(_, shown)| shown.starts_with(text)))
        .collect()
}

#[test]
fn repeating_a_header_moves_no_stripe_and_no_role() {
    let rows =
        (0..2700).map(|n| sale("East", &format!("C{:03}", n / 3), &format!("Item{}", n % 3), "1"));
    let Some(dump) = dump(&save(Sales, rows.collect(), "a.pdf").path) else { return };
    let subtotals = showing(&dump, "Total C");
    assert_eq!(subtotals.len(), 900);
    assert!(subtotals.iter().all(|line| line.contains("-Bold")));
    // A stripe is listed just before its row, whose date comes first.
    let lines: Vec<_> = dump.lines().collect();
    let striped: Vec<_> = lines.windows(3).filter(|three| three[0].contains("#f5f7fa")).collect();
    assert_eq!(striped.len(), 900);
    assert!(striped.iter().all(|three| three[2].ends_with(": Item1")));
}

#[test]
fn a_columns_style_reaches_its_totals() {
    report!(
        struct Summed {},
        main_file = Sale,
        breaks = [region],
        summary = region,
        columns = [amount { total: Sum, style: Style::new().color(Color::hex(0x123456)) }],
    );
    let saved = |name| save(Summed, items(&["Bolt"]), name);
    assert_eq!(saved("a.html").text().matches("color:#123456;\">1.50").count(), 2);
    let Some(pdf) = dump(&saved("a.pdf").path) else { return };
    assert_eq!(pdf.matches("#123456: 1.50").count(), 2);
    assert_eq!(dump(&saved("a.xlsx").path).unwrap().matches("color:FF123456 name").count(), 2);
}

#[test]
fn a_blank_line_with_a_note_is_not_the_title() {
    report!(
        struct Noted {},
        main_file = Sale,
        columns = [item],
        on_page_title = |out, _| {
            out.blank().center("Confidential");
            out.text("Stock");
            out.captions();
        },
    );
    let html = save(Noted, items(&["Bolt"]), "a.html").text();
    assert!(html.contains("<h1>Stock</h1>") && html.matches("<h1").count() == 1, "{html}");
}

#[test]
fn html_and_xlsx_print_no_page_numbers() {
    report!(
        struct Numbered {},
        main_file = Sale,
        on_page_top = |out, at| {
            let (page, pages) = (at.page, at.pages);
            out.text("Branch 1").right(format_args!("Page {page} of {pages}"));
            out.text(format_args!("Acme Ltd · Page {page}/{pages} · Draft 1"));
            out.text(format_args!("Invoice 77 page {page}")).right(format_args!("(Seite {page})"));
            out.blank().center(format_args!("- {page} -")).right(format_args!("第{page}页"));
            picture!(out, "Stock list     Page ___ of ___", page, pages);
            if page == 1 {
                out.text("Only on sheet 1");
            }
        },
        on_page_bottom = |out, at| out.blank().right(at.report_page),
    );
    let expected =
        ["Branch 1", "Acme Ltd · Draft 1", "Invoice 77", "Stock list", "Only on sheet 1"];
    let saved = |name| save(Numbered, items(&["Bolt"]), name);
    assert!(saved("a.txt").text().contains("Page 1 of 1"));
    let cells = sheets(&saved("a.xlsx").path).remove(0).1;
    assert_eq!(cells.used_cells().map(|cell| cell.2.to_string()).collect::<Vec<_>>(), expected);
    let Some(html) = html_text(&saved("a.html").path) else { return };
    assert_eq!(lines(&html), expected);
}

#[test]
fn a_figure_keeps_its_order_beside_a_word_from_the_right() {
    report!(
        struct Paid {},
        main_file = Sale,
        columns = [
            after { value: |row| row.amount, mask: "#,##0.00 \"שח\"" },
            before { value: |row| row.amount, mask: "\"שח\" #,##0.00;\"שח\" -#,##0.00" },
            item,
        ],
    );
    let options = || Options::new().locale(Locale::named("de-CH").unwrap());
    let saved =
        |name| save_with(Paid, vec![sale("", "", "סך -1’234.50 בלבד", "-1234.5")], name, options());
    assert_eq!(saved("a.html").text().matches("<bdi dir=\"ltr\">-1’234.50</bdi>").count(), 3);
    // The dump has the glyphs as they stand, from the left.
    let Some(pdf) = dump(&saved("a.pdf").path) else { return };
    assert_eq!(pdf.matches("-1’234.50").count(), 3, "{pdf}");
    assert!(pdf.contains("-1’234.50 חש"), "{pdf}");
}

#[test]
fn each_script_is_shaped_by_its_own_rules() {
    // This font has both scripts, so the change of font cannot part them.
    let theme = report_core::Theme::new().font(report_core::Font::named("FreeSerif"));
    let glyphs = |text: &str| {
        let saved =
            save_with(Listing, items(&[text]), "a.pdf", Options::new().theme(theme.clone()));
        let trace = stdout(
            crate::common::tool("mutool")?.args(["draw", "-q", "-F", "trace"]).arg(&saved.path),
        );
        let advances = trace.split(" adv=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        Some(advances.map(|advance| format!(" {advance}")).collect::<String>())
    };
    let Some(mut fonts) = crate::common::tool("fc-list") else { return };
    if !stdout(&mut fonts).contains("FreeSerif") {
        return crate::common::skip("the font FreeSerif is not installed").unwrap_or(());
    }
    let (Some(alone), Some(mixed)) = (glyphs("दिल्ली"), glyphs("Rent दिल्ली"))
    else {
        return;
    };
    // The pages are the same but for the first word, so from the second on they have the same glyphs.
    let same = alone.bytes().zip(mixed.bytes()).take_while(|(a, b)| a == b).count();
    assert!(mixed.len() > alone.len() && mixed.ends_with(&alone[same..]), "{alone}\n{mixed}");
}

#[test]
fn the_workbook_shows_what_the_text_shows() {
    report!(
        struct Shown {},
        main_file = Sale,
        locale = "en-GB",
        columns = [
            thousands { value: |row| row.amount, mask: "#,##0,;(#,##0,);-" },
            cents { value: |row| row.amount / Decimal::from(1_000_000), mask: "0.00" },
            code { value: |_| 5_551_234, mask: "###-###-####" },
            lakhs { value: |row| row.amount * Decimal::from(4321), mask: "#,##,##0" },
            hidden { value: |row| row.amount, mask: "0%;;" },
            worked { value: |row| row.amount / Decimal::from(256), mask: "[h]:mm" },
            at { value: |row| row.date.at(23, 59, 59, 997_000_000), mask: "dd mmm yyyy hh:mm:ss" },
        ],
    );
    let rows = || vec![sale("", "", "", "-400"), sale("", "", "", "2400")];
    let text = lines(&save(Shown, rows(), "a.txt").text());
    assert_eq!(text[2], "- 0.00 555-1234 -17,28,400 -37:30 09 Mar 2024 23:59:59");
    let Some(sheet) = recalculated(&[&save(Shown, rows(), "a.xlsx").path]) else { return };
    assert_eq!(lines(&sheet[0])[2..], text[2..]);
}

#[test]
fn a_bursts_file_embeds_no_character_of_another() {
    let folder = tempfile::tempdir().unwrap();
    let rows = [sale("A", "Alder", "Жук", "1"), sale("B", "Alder", "Bolt", "1")];
    let files =
        Sales.run(rows, Output::burst(folder.path().join("{}.pdf")), Options::new()).unwrap().files;
    let has_shaped_font =
        |file| std::fs::read(file).unwrap().windows(10).any(|name| name == b"/ToUnicode");
    assert_eq!(files.iter().map(has_shaped_font).collect::<Vec<_>>(), [true, false]);
}

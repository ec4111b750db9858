use crate::{readers::*, reports::*};
use report_core::{Locale, Options, prelude::*};

fn three() -> Vec<Sale> {
    vec![
        sale("East", "Alder", "Bolt", "1234.50"),
        sale("East", "Birch", "Nut", "-2.25"),
        sale("West", "Alder", "Pin", "4"),
    ]
}

report!(
    struct Quiet {},
    main_file = Sale,
    breaks = [region, customer],
    columns = [customer, amount { mask: "#,##0", total: Sum }],
    on_sub_header(region) = |_, _| {},
    on_body = |out, _| out.text("something else"),
    on_total = |_, _| {},
);

#[test]
fn rows_are_plain_whatever_the_masks_handlers_and_locale() {
    let options = Options::new().locale(Locale::named("de").unwrap());
    let saved = save_with(Quiet, three(), "a.csv", options);
    assert_eq!(
        saved.text(),
        "region,customer,amount\nEast,Alder,1234.50\nEast,Birch,-2.25\nWest,Alder,4\n"
    );
}

#[test]
fn totals_are_marked_with_their_level() {
    let expected = "level,region,customer,amount
detail,East,Alder,1234.50
customer,East,Alder,1234.50
detail,East,Birch,-2.25
customer,East,Birch,-2.25
region,East,,1232.25
detail,West,Alder,4
customer,West,Alder,4
region,West,,4
grand_total,,,1236.25
";
    assert_eq!(save_with(Quiet, three(), "a.csv", Options::new().csv_totals()).text(), expected);
}

#[test]
fn a_summary_has_its_totals_alone() {
    let expected = "level,region,customer,amount\nregion,East,,1232.25\nregion,West,,4\ngrand_total,,,1236.25\n";
    assert_eq!(save_with(Quiet, three(), "a.csv", Options::new().summary(1)).text(), expected);
}

#[test]
fn every_figure_is_that_of_the_text() {
    let text = lines(&save(Sales, sales(300), "a.txt").text());
    let is_figures =
        |line: &&String| line.ends_with(|c: char| c.is_ascii_digit()) && line.contains('.');
    let figures = |line: &String| -> Vec<Decimal> {
        let plain = line.replace([',', ')'], "").replace('(', "-");
        plain.rsplit(' ').take(3).map(|figure| figure.parse().unwrap()).collect()
    };
    let expected: Vec<_> = text.iter().filter(is_figures).map(figures).collect();
    let saved = save_with(Sales, sales(300), "a.csv", Options::new().csv_totals());
    let mean = report_core::Mask::new("0.000").unwrap();
    let fields = |record: &Vec<String>| -> Vec<Decimal> {
        let mut found: Vec<Decimal> =
            record.iter().rev().take(3).map(|f| f.parse().unwrap()).collect();
        found[0] = mean.format(found[0]).parse().unwrap();
        found
    };
    assert_eq!(records(&saved.path)[1..].iter().map(fields).collect::<Vec<_>>(), expected);
    assert_eq!(expected.len(), 319);
}

#[test]
fn text_survives_and_formulas_are_inert() {
    let texts =
        ["a,b", "say \"hi\"", "two\nlines", "", "-5", "x;=1", "=1+2", " @SUM(A1)", "-2+3", "\tx"];
    let column = |options| -> Vec<String> {
        let saved = save_with(Listing, items(&texts), "a.csv", options);
        records(&saved.path).into_iter().skip(1).map(|mut record| record.remove(0)).collect()
    };
    assert_eq!(column(Options::new().csv_verbatim()), texts);
    let inert = column(Options::new());
    assert_eq!(inert[..6], texts[..6]);
    assert_eq!(inert[6..], ["'=1+2", "' @SUM(A1)", "'-2+3", "'\tx"]);
}

#[test]
fn a_report_without_columns_gives_its_lines() {
    let saved = save(Letter { logo: None }, items(&["Bolt"]), "a.csv");
    assert_eq!(saved.text(), "field_1,field_2,field_3\nAlder,Bolt,1.50\nThank you,,\n");
}

#[test]
fn leaving_child_reports_out_is_a_warning() {
    let saved = save(Nested, items(&["Bolt"]), "a.csv");
    assert_eq!(saved.text(), "region,customer,amount\nEast,Alder,1.50\n");
    assert!(matches!(&saved.warnings[..], [only] if only.contains("child reports")));
}

#[test]
fn a_break_keeps_its_field_unless_the_column_of_its_name_has_its_values() {
    report_core::report!(
        struct Namesakes {},
        main_file = Sale,
        breaks = [item { key: |row| &row.region }, year { key: |sale| sale.date.year() }, customer],
        columns = [
            item,
            year { value: |row| row.date.year() },
            customer { when: |row| row.quantity > 1 },
        ],
    );
    let text = save(Namesakes, items(&["Bolt"]), "a.csv").text();
    assert_eq!(text, "item_,customer_,item,year,customer\nEast,Alder,Bolt,2024,\n");
}

#[test]
fn a_spreadsheet_gets_a_byte_order_mark_and_its_locales_marks() {
    let rows = || vec![sale("Süd", "A;B", "Pin", "1234.50"), sale("Süd", "C, D", "Nut", "-2.25")];
    let written = |locale| {
        let options = Options::new().locale(Locale::named(locale).unwrap()).csv_spreadsheet();
        save_with(Quiet, rows(), "a.csv", options.csv_totals()).text()
    };
    let german = "\u{FEFF}level;region;customer;amount
detail;Süd;\"A;B\";1234,50
customer;Süd;\"A;B\";1234,50
detail;Süd;\"C, D\";-2,25
customer;Süd;\"C, D\";-2,25
region;Süd;;1232,25
grand_total;;;1232,25
";
    assert_eq!(written("de"), german);
    assert!(
        written("en").starts_with("\u{FEFF}level,") && written("en").ends_with("total,,,1232.25\n")
    );
    assert!(written("de-CH").ends_with("total;;;1232.25\n"));
}

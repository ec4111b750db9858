use crate::{readers::*, reports::*};
use calamine::{Data, DataType};
use itertools::Itertools;
use report_core::{Locale, prelude::*};
use std::io::Read;

fn formulas(saved: &Saved) -> Vec<String> {
    let sheets = sheets(&saved.path);
    sheets.iter().flat_map(|sheet| sheet.2.used_cells()).map(|(.., text)| text.clone()).collect()
}

/// The cells of a column, from below the captions.
fn column(saved: &Saved, column: usize) -> Vec<Data> {
    sheets(&saved.path)[0].1.rows().skip(3).map(|row| row[column].clone()).collect()
}

#[test]
fn sums_are_formulas_with_their_values_stored() {
    let rows = sales(90);
    let total: Decimal = rows.iter().map(|row| row.amount).sum();
    let saved = save(Sales, rows, "a.xlsx");
    let formulas = formulas(&saved);
    assert_eq!(formulas.len(), 2 * (15 + 3 + 1));
    assert!(formulas.iter().all(|formula| formula.starts_with("SUBTOTAL(9,")));
    assert_eq!(column(&saved, 3).last().unwrap().to_string(), total.normalize().to_string());
    assert_eq!(column(&saved, 0).iter().filter(|cell| cell.is_datetime()).count(), 90);
}

report!(
    struct Sparse {},
    main_file = Sale,
    breaks = [region],
    columns = [item, amount { total: Sum }],
    on_body = |out, at| {
        if at.row.item != "hidden" {
            out.detail();
        }
    },
);

#[test]
fn a_total_that_the_cells_do_not_give_is_a_plain_number() {
    let rows = vec![
        sale("East", "", "shown", "1"),
        sale("East", "", "hidden", "2"),
        sale("West", "", "shown", "4"),
    ];
    let saved = save(Sparse, rows, "a.xlsx");
    assert_eq!(formulas(&saved).len(), 1, "that of the West");
    assert_eq!(
        column(&saved, 1).iter().filter_map(Data::get_float).collect_vec(),
        [1.0, 3.0, 4.0, 4.0, 7.0]
    );
}

#[test]
fn text_stays_text() {
    let texts = ["012345", "=1+2", "1e5", "TRUE", " padded ", "_x0041_", "<&>", "two\nlines"];
    let saved = save(Listing, items(&texts), "a.xlsx");
    assert_eq!(column(&saved, 0)[..texts.len()], texts.map(|text| Data::String(text.into())));
    assert_eq!(formulas(&saved).len(), 1);
    validate_workbook(&saved.path);
}

#[test]
fn what_a_cell_cannot_hold_is_kept_as_text_with_a_warning() {
    let long = "😀abc".repeat(8000);
    let rows = vec![sale("", "", "big", "12345678901234567.89"), sale("", "", &long, "1")];
    let saved = save(Listing, rows, "a.xlsx");
    let amounts = column(&saved, 1);
    assert_eq!(amounts[0], "12345678901234567.89");
    assert_eq!(amounts[3], "12345678901234568.89");
    assert!(column(&saved, 0)[1..3].iter().join("") == long);
    assert!(
        matches!(&saved.warnings[..], [a, b] if a.contains("15 digits") && b.contains("32,767"))
    );

    let old = Sale { date: Date::constant(1899, 12, 31), ..sale("East", "Alder", "Bolt", "1") };
    let saved = save(Sales, vec![old], "a.xlsx");
    assert!(column(&saved, 0).contains(&Data::String("31 Dec 1899".into())));
    assert_eq!(saved.warnings.len(), 1);
}

report!(
    struct Odd {},
    title = "'Q1/Q2: [R&D]' &[Picture] and a title that is far too long for a sheet",
    main_file = Sale,
    columns = [item, amount { total: Sum }],
    on_body = |out, _| {
        out.detail();
        for _ in 0..400_000 {
            out.blank();
        }
    },
);

#[test]
fn a_full_sheet_goes_on_in_another() {
    let saved = save(Odd, items(&["a", "b", "c", "d"]), "a.xlsx");
    let sheets = sheets(&saved.path);
    assert_eq!(
        sheets.iter().map(|sheet| &sheet.0).collect_vec(),
        ["Q1 Q2 R&D ' & Picture and a ti", "Q1 Q2 R&D ' & Picture an (2)"]
    );
    assert_eq!(
        formulas(&saved),
        ["SUBTOTAL(9,'Q1 Q2 R&D '' & Picture and a ti'!B4:B1048576,B1:B551432)"]
    );
    let second = sheets[1].1.used_cells().map(|(.., cell)| cell.to_string()).collect_vec();
    assert_eq!(second, ["Item", "Amount", "d", "1.5", "Grand total", "6"]);
}

fn first_sheet(saved: &Saved) -> String {
    let (mut book, mut xml) =
        (zip::ZipArchive::new(std::fs::File::open(&saved.path).unwrap()).unwrap(), String::new());
    book.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut xml).unwrap();
    xml
}

#[test]
fn every_row_of_a_long_sheet_has_its_outline() {
    report!(struct Long {}, main_file = Sale, breaks = [region], columns = [item]);
    let saved = save(Long, items(&["x"; 60_000]), "a.xlsx");
    assert_eq!(first_sheet(&saved).matches(r#" outlineLevel="1""#).count(), 60_000);
}

#[test]
fn a_sum_that_is_worked_out_anew_keeps_its_tie_and_its_zero() {
    report!(
        struct Noisy {},
        main_file = Sale,
        breaks = [region],
        columns = [item, amount { mask: "0.00;(0.00);-", total: Sum }],
    );
    let groups = [
        ("A", "1000.105 -1000.1"),
        ("B", "8000.345 0.01 -8000"),
        ("C", "1000.1 0.2 -1000 -0.3"),
        ("D", "1.25 2"),
    ];
    let rows = || {
        groups
            .iter()
            .flat_map(|(region, amounts)| {
                amounts.split(' ').map(|amount| sale(region, "", "x", amount))
            })
            .collect_vec()
    };
    let (text, saved) =
        (lines(&save(Noisy, rows(), "a.txt").text()), save(Noisy, rows(), "a.xlsx"));
    assert_eq!(
        text.iter().filter(|line| line.starts_with("Total")).join("|"),
        "Total A 0.01|Total B 0.36|Total C -|Total D 3.25"
    );
    assert_eq!(
        formulas(&saved).iter().map(|formula| formula.starts_with("ROUND(")).collect_vec(),
        [true, true, true, false, false]
    );
    let Some(sheet) = recalculated(&[&saved.path]) else { return };
    assert_eq!(lines(&sheet[0])[2..], text[2..]);
}

#[test]
fn a_date_has_its_months_name_in_any_locale() {
    report!(
        struct Days {},
        main_file = Date,
        columns = [
            short { value: |day| day, mask: "dd mmm yyyy" },
            long { value: |day| day, mask: "mmmm yyyy" },
            zero { value: |_| -0.0 }
        ],
    );
    let folder = tempfile::tempdir().unwrap();
    let expected = [
        ("en-GB", "05 May 2026 May 2026 0"),
        ("en-US", "05 May 2026 May 2026 0"),
        ("de", "05 Mai 2026 Mai 2026 0"),
        ("fr", "05 mai 2026 mai 2026 0"),
        ("nl", "05 mei 2026 mei 2026 0"),
    ];
    let paths = expected.map(|(tag, _)| {
        let (path, locale) =
            (folder.path().join(format!("{tag}.xlsx")), tag.parse::<Locale>().unwrap());
        Days.run([Date::constant(2026, 5, 5)], Output::file(&path), Options::new().locale(locale))
            .unwrap();
        path
    });
    let Some(sheets) = recalculated(&paths.each_ref().map(|path| &**path)) else { return };
    assert_eq!(
        sheets.iter().map(|sheet| lines(sheet).pop().unwrap()).collect_vec(),
        expected.map(|(_, shown)| shown)
    );
}

#[test]
fn page_breaks_that_a_sheet_cannot_hold_give_a_warning() {
    report!(
        struct Paged {},
        main_file = Sale,
        breaks = [customer { restart_pages }],
        columns = [item]
    );
    let rows = |count| (0..count).map(|n| sale("", &format!("{n:04}"), "x", "1")).collect_vec();
    let saved = save(Paged, rows(1024), "a.xlsx");
    assert_eq!((first_sheet(&saved).matches("<brk ").count(), saved.warnings.len()), (1023, 0));
    assert!(save(Paged, rows(1025), "a.xlsx").warnings[0].contains("1,023 page breaks"));
}

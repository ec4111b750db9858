//! Workbooks.

mod html;
mod limits;
mod made;
mod ods;
mod xls;
mod xml_2003;

use crate::{
    common::{real_data, seeded, tool},
    damaged,
    support::*,
};
use proptest::prelude::*;
use report_core::prelude::*;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

fn sheet(name: &str, top: u32, sales: &[(&str, f64)]) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap().write_row(top, 1, ["Name", "Amount"]).unwrap();
    for (row, (name, amount)) in (top + 1..).zip(sales) {
        sheet.write(row, 1, *name).unwrap().write(row, 2, *amount).unwrap();
    }
    sheet
}

fn book(sheets: impl IntoIterator<Item = Worksheet>) -> Sample {
    let mut book = Workbook::new();
    sheets.into_iter().for_each(|sheet| book.push_worksheet(sheet));
    file("book.xlsx", book.save_to_buffer().unwrap())
}

/// The library turns a reader's panic into an error, which must not pass here.
fn survives(sample: &Sample) {
    for error in damaged::survives(sample) {
        assert!(!error.ends_with("the file is damaged"), "{error}");
    }
}

#[test]
fn the_table_is_found_lower_down_and_on_a_later_sheet() {
    let (mut notes, mut data) =
        (Worksheet::new(), sheet("Data", 4, &[("Ada", 0.1 + 0.2), ("Bo", 1.234)]));
    notes.write(0, 0, "Read me").unwrap();
    data.write(0, 0, "Sales").unwrap().write(5, 6, "a note").unwrap();
    assert_eq!(rows(book([notes, data]).sales()), ["Ada|0.3", "Bo|1.234"]);
}

#[test]
fn of_several_sheets_that_fit_one_must_be_named() {
    let sample = book([sheet("Jan", 0, &[("Ada", 1.0)]), sheet("Feb", 0, &[("Bo", 2.0)])]);
    refused(sample.sales(), &["`Jan`, `Feb`", ".sheet(", "--sheet"]);
    assert_eq!(rows(sample.sales().sheet("feb")), ["Bo|2"]);
    refused(sample.sales().sheet("Mar"), &["`Mar`", "`Jan`, `Feb`"]);
}

#[test]
fn an_error_names_the_sheet_and_its_row() {
    let mut data = sheet("Data", 2, &[("Ada", 1.0), ("Bo", 0.0)]);
    data.write(4, 2, "tbd").unwrap();
    refused(book([data]).sales(), &["sheet `Data`, row 5, column `Amount`: found `tbd`"]);
    refused(
        book([sheet("Data", 0, &[("Ada", 1.0), ("Total", 1.0)])]).sales(),
        &["row 3", "totals"],
    );
}

#[test]
fn a_merged_label_holds_for_its_rows_and_a_merged_amount_does_not() {
    let mut data = sheet("Data", 0, &[("", 1.0), ("", 2.0), ("", 3.0)]);
    data.merge_range(1, 1, 2, 1, "Ada", &Format::new()).unwrap();
    assert_eq!(rows(book([data]).sales()), ["Ada|1", "Ada|2", "|3"]);
    let mut data = sheet("Data", 0, &[("Ada", 0.0), ("Bo", 0.0)]);
    data.merge_range(1, 2, 2, 2, "5", &Format::new()).unwrap();
    refused(book([data]).sales(), &["row 3", "an empty cell"]);
}

#[test]
fn a_long_sheet_and_text_under_a_workbooks_name() {
    assert_eq!(
        rows(book([sheet("Data", 0, &[("Ada", 1.5); 20_000])]).sales()),
        ["Ada|1.5"; 20_000]
    );
    assert_eq!(rows(file("export.xls", "name\tamount\nAda\t1\n").sales()), ["Ada|1"]);
}

fn real<R: Record>(name: &str) -> Option<DataFile<R>> {
    real_data(&format!("spreadsheets/{name}")).map(DataFile::new)
}

#[test]
fn real_dates_in_both_epochs() {
    #[derive(Record)]
    struct Dated {
        day: Date,
        count: u32,
    }
    text_record!(Shown: first);
    for name in ["date.xlsx", "date.xls", "date.xlsb", "date_1904.xlsx", "date_1904.xls"] {
        let Some(input) = real::<Dated>(name) else { return };
        refused(input.clone().no_header(), &["row 3", "`255:10:10`, expected a date"]);
        assert_eq!(
            rows(input.no_header().skip_footer(1)),
            ["2021-01-01|15", "2021-01-02|16"],
            "{name}"
        );
    }
    for name in ["date.ods", "date_iso.xlsx"] {
        let Some(input) = real::<Shown>(name) else { return };
        let shown = rows(input.no_header());
        assert_eq!(shown[..3], ["2021-01-01", "2021-01-01 10:10:10", "10:10:10"], "{name}");
    }
}

#[test]
fn real_tables_in_odd_places() {
    text_record!(Reading: label value);
    text_record!(Lettered: column_a column_b column_c);
    let Some(_) = real_data("spreadsheets") else { return };
    let readings = |name| real::<Reading>(name).unwrap();
    for name in ["temperature.xlsx", "temperature-in-middle.xlsx"] {
        assert_eq!(rows(readings(name)), ["celsius|22.2222", "fahrenheit|72"]);
    }
    assert_eq!(rows(real::<Lettered>("header-row.xlsx").unwrap()), ["1|2|3"]);
    refused(readings("no-header.xlsx"), &["--no-header"]);
    assert_eq!(rows(readings("no-header.xlsx").no_header()), ["a|0", "b|1"]);
    refused(readings("empty_sheet.xlsx"), &["empty"]);
    assert_eq!(
        rows(readings("merge_cells.xlsx").no_header()),
        ["Row Merge|", "Column Merge|Chunk Merged"]
    );
    text_record!(Word: string_col);
    assert_eq!(rows(real::<Word>("multi-empty.ods").unwrap()), ["bbb", "ccc", "ddd", "eee", "zzz"]);
    text_record!(Pair: a b);
    let repeated = real::<Pair>("number_rows_repeated.ods").unwrap();
    refused(repeated.clone(), &["`Sheet1`, `Sheet2`", "--sheet"]);
    assert_eq!(rows(repeated.sheet("Sheet2")), ["C|D"; 4]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_damaged_workbook_is_survived(changes in damaged::damage()) {
        let mut data = sheet("Data", 0, &[("Ada", 1.0)]);
        data.write(0, 3, "Day").unwrap();
        let bytes = std::fs::read(&book([data]).path).unwrap();
        damaged::survives(&file("book.xlsx", damaged::altered(&bytes, &changes)));
    }
}

#[test]
fn a_formula_with_no_result_is_an_error_where_it_is_read() {
    // Its formulas have empty results, as openpyxl writes them.
    let sample = file("book.xlsx", include_bytes!("uncalculated.xlsx"));
    for name in ["Name", "Amount"] {
        refused(sample.sales().sheet(name), &["row 2", "recalculate and save"]);
    }
    assert_eq!(rows(sample.sales().sheet("Beside")), ["Ada|1"]);

    let mut data = sheet("Data", 0, &[("Ada", 1.0)]);
    data.set_formula_result_default("").write_formula(1, 1, "=\"\"").unwrap();
    assert_eq!(rows(book([data]).sales()), ["|1"]);
}

#[test]
fn the_residue_of_arithmetic_is_zero() {
    let amounts = [0.1 + 0.2 - 0.3, 5.55111512312578e-17, 1000.1 + 0.2 - 1000.3, 1e-9, 2.5e-18];
    assert_eq!(
        rows(book([sheet("Data", 0, &amounts.map(|amount| ("A", amount)))]).sales()),
        ["A|0", "A|0", "A|0", "A|0.000000001", "A|0.0000000000000000025"]
    );
}

#[test]
fn a_workbook_with_a_password_says_so() {
    use made::*;
    let xls = |method| {
        let password = record(0x002F, &[&shorts(&[method, 1, 1])]);
        compound("Workbook", &xls_stream(EXCEL_97, &[password], &[]))
    };
    let manifest = "<manifest:manifest><manifest:file-entry><manifest:encryption-data/>\
        </manifest:file-entry></manifest:manifest>";
    let ods = |part| {
        let manifest = ("META-INF/manifest.xml", &[once(manifest)][..]);
        zip(&[("mimetype", &[once(ODS_TYPE)]), (part, &[once("?")]), manifest])
    };
    let xlsx = include_bytes!("spreadsheets/password.xlsx").to_vec();
    for bytes in [xlsx, xls(0), xls(1), ods("content.xml"), ods("encrypted-package")] {
        refused(file("book.xlsx", bytes).sales(), &["book.xlsx: the workbook has a password"]);
    }
    refused(file("a.xls", compound("WordDocument", b"")).sales(), &["of another kind"]);
}

#[test]
fn what_libreoffice_saves_reads_the_same_in_every_kind() {
    let name = |n: usize| {
        format!(
            "{n} Zoë & <{}>",
            if n.is_multiple_of(3) { "漢".repeat(n % 50) } else { "x".into() }
        )
    };
    let (mut sheet, day) = (Worksheet::new(), Format::new().set_num_format("mm/dd/yy"));
    sheet.write(0, 0, "Sales").unwrap().write_row(2, 1, ["Name", "Amount", "Day"]).unwrap();
    let money = Format::new().set_num_format("#,##0");
    for n in 0..600 {
        let row = n as u32 + 3;
        sheet.write(row, 1, name(n)).unwrap();
        sheet.write_with_format(row, 2, (n as f64 - 300.0) * 12.37, &money).unwrap();
        sheet.write_with_format(row, 3, 45_000 + row, &day).unwrap();
    }
    let sample = book([sheet]);
    let (expected, folder) = (rows(sample.of::<damaged::Mixed>()), sample.folder.path());
    assert_eq!(expected[1], "1 Zoë & <x>|-3698.63|2023-03-19|");
    for kind in ["xls", "ods", "html"] {
        let Some(mut office) = tool("soffice") else { return };
        office.arg(format!("-env:UserInstallation=file://{}/profile", folder.display()));
        office.args(["--headless", "--convert-to", kind, "book.xlsx"]).current_dir(folder);
        assert!(office.output().unwrap().status.success());
        let path = sample.path.with_extension(kind);
        assert_eq!(rows(DataFile::<damaged::Mixed>::new(path)), expected, "{kind}");
    }
}

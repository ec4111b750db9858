//! Numbers, dates and flags, and how a column's convention is decided.

use crate::support::*;
use report_core::{DateOrder, DecimalMark, prelude::*};

macro_rules! records {
    ($($name:ident: $type:ty),+) => {$(
        #[derive(Record)]
        struct $name { value: $type }
    )+};
}

records!(Money: Decimal, Count: i64, Huge: u128, Real: f64, Day: Date, Moment: DateTime);
records!(Clock: Time, Flag: bool, MaybeMoney: Option<Decimal>, MaybeDay: Option<Date>);

fn column(cells: &[&str]) -> Sample {
    csv(cells.iter().fold("id;value\n".to_owned(), |text, cell| format!("{text}1;{cell}\n")))
}

#[track_caller]
fn reads<R: Record>(cases: &[(&str, &str)]) {
    for (cell, expected) in cases {
        assert_eq!(rows(column(&[cell]).of::<R>()), [*expected], "{cell}");
    }
}

#[track_caller]
fn refuses<R: Record>(cells: &[&str]) {
    for cell in cells {
        refused(column(&[cell]).of::<R>(), &["line 2", "column `value`", cell, "expected"]);
    }
}

#[test]
fn numbers() {
    for cell in [
        "1,234.50",
        "1.234,50",
        "1 234,50",
        "1\u{202F}234,50",
        "1'234.50",
        "$1,234.50",
        "1.234,50 €",
        "CHF 1’234.50",
        "+ £1,234.50",
        "kr. 1.234,50",
    ] {
        reads::<Money>(&[(cell, "1234.50")]);
    }
    for cell in ["(85.00)", "($85.00)", "$ (85.00)", "85.00-", "−85.00", "-$85.00", "$-85,00"] {
        reads::<Money>(&[(cell, "-85.00")]);
    }
    reads::<Money>(&[
        ("12.5%", "0.125"),
        ("1.25E+3", "1250"),
        ("1,234e-2", "0.01234"),
        ("$.23", "0.23"),
    ]);
    reads::<Money>(&[
        ("12,34,567.00", "1234567.00"),
        ("1.234.567", "1234567"),
        ("0,125", "0.125"),
        ("-0", "0"),
    ]);
    reads::<Money>(&[("12345678901234567890.12345678", "12345678901234567890.12345678")]);
    reads::<Count>(&[("12.0", "12"), ("1,200", "1200"), ("007", "7")]);
    reads::<Huge>(&[(&u128::MAX.to_string(), &u128::MAX.to_string())]);
    reads::<Real>(&[("1.234,5", "1234.5"), ("2e3", "2000")]);
}

#[test]
fn what_is_no_number_is_refused() {
    refuses::<Money>(&[
        "1,23,4", "1.2.3", "12 34", "--5", "(-5)", "(5", "5 CR", "5k", "$5%", "1-2", "NaN", "N/A",
        "#REF!", "1e99",
    ]);
    refuses::<Money>(&["0.12345678901234567890123456789012", "-", ".", "2024-01-31"]);
    refuses::<Count>(&["1.5", "9223372036854775808"]);
    refuses::<Real>(&["inf", "1e999"]);
}

#[test]
fn dates_and_times() {
    for cell in [
        "2024-01-31",
        "2024/1/31",
        "20240131",
        "31/01/2024",
        "1/31/2024",
        "31.01.24",
        "31-Jan-24",
        "31 January 2024",
        "Jan 31st, 2024",
        "Wed, 31 Jan 2024",
        "31. Januar 2024",
        "31JAN2024",
        "2024年1月31日",
        "2024-01-31T00:00:00.000Z",
        "1/31/2024 12:00 AM",
    ] {
        reads::<Day>(&[(cell, "2024-01-31")]);
    }
    reads::<Day>(&[
        ("05/05/2024", "2024-05-05"),
        ("31/12/69", "1969-12-31"),
        ("31/12/68", "2068-12-31"),
    ]);
    assert_eq!(rows(column(&["31/12/68"]).of::<Day>().two_digit_years_from(1930)), ["1968-12-31"]);
    refuses::<Day>(&[
        "2023-02-29",
        "31/31/2024",
        "2024-01",
        "45322",
        "2024-01-31 09:30",
        "1 Jui 2024",
        "soon",
    ]);

    let sample = column(&["31/01/2024 9:05 pm", "2024-01-31T21:05:00+01:00"]);
    let moments = collect(sample.of::<Moment>()).unwrap();
    assert_eq!(
        moments.iter().map(|row| row.value.to_string()).collect::<Vec<_>>(),
        ["2024-01-31T21:05:00"; 2]
    );
    assert_eq!(
        collect(column(&["12:05:06.25am"]).of::<Clock>()).unwrap()[0].value.to_string(),
        "00:05:06.25"
    );
    refuses::<Clock>(&["25:00", "13:00 pm", "9:5", "9"]);
}

#[test]
fn flags_and_missing_values() {
    let flags = collect(column(&["Yes", "n", "TRUE", "0", "ja", "F"]).of::<Flag>()).unwrap();
    assert_eq!(flags.iter().map(|row| row.value).collect::<Vec<_>>(), [true, false].repeat(3));
    refuses::<Flag>(&["2", "maybe"]);
    let missing = column(&["", "NULL", "n/a", "#N/A", "-", "\\N", "NaN"]);
    assert_eq!(rows(missing.of::<MaybeMoney>()), [""; 7]);
    assert_eq!(rows(missing.of::<MaybeDay>()), [""; 7]);
    refuses::<MaybeMoney>(&["#DIV/0!"]);
    assert_eq!(rows(csv("name,amount\nNA,1\n").sales()), ["NA|1"]);
}

#[test]
fn evidence_decides_the_whole_column_however_late_it_comes() {
    for (evidence, first) in [("0,5", "1234"), ("0.5", "1.234")] {
        let sample = column(&[&["1.234"; 20_000][..], &[evidence]].concat());
        assert_eq!(rows(sample.of::<Money>())[..20_000], [first; 20_000]);
        let packed = csv(gzip(std::fs::read(&sample.path).unwrap()));
        assert_eq!(rows(packed.of::<Money>()), rows(sample.of::<Money>()));
    }
    assert_eq!(rows(column(&["03/04/2024", "13/04/2024"]).of::<Day>())[0], "2024-04-03");
    assert_eq!(rows(column(&["04/13/2024", "03/04/2024"]).of::<Day>())[1], "2024-03-04");
    assert_eq!(rows(column(&["24-01-15", "99-01-15"]).of::<Day>())[0], "2024-01-15");
}

#[test]
fn other_columns_and_the_dialect_are_evidence_too() {
    #[derive(Record)]
    struct Line {
        quantity: u32,
        price: Decimal,
    }
    assert_eq!(rows(csv("quantity;price\n1.000;2,50\n").of::<Line>()), ["1000|2.50"]);
    assert_eq!(rows(csv("quantity,price\n\"1,000\",2.125\n").of::<Line>()), ["1000|2.125"]);
    refused(csv("quantity;price\n1.500;2.50\n").of::<Line>(), &["1.500", "whole number"]);
    refused(csv("quantity,price\n1,\"2,125\"\n").of::<Line>(), &["--decimal-mark"]);
}

#[test]
fn with_no_evidence_the_option_is_named() {
    let numbers = column(&["7", "1,234"]);
    refused(
        numbers.of::<Money>().skip_bad_rows(),
        &["line 3", "1234 or 1.234", ".decimal_mark(", "--decimal-mark"],
    );
    assert_eq!(rows(numbers.of::<Money>().decimal_mark(DecimalMark::Point)), ["7", "1234"]);
    assert_eq!(rows(numbers.of::<Money>().decimal_mark(DecimalMark::Comma)), ["7", "1.234"]);

    let dates = column(&["03/04/05"]);
    refused(
        dates.of::<Day>(),
        &["line 2", "2005-04-03 or 2005-03-04", ".date_order(", "--date-order"],
    );
    assert_eq!(rows(dates.of::<Day>().date_order(DateOrder::DayFirst)), ["2005-04-03"]);
    assert_eq!(rows(dates.of::<Day>().date_order(DateOrder::MonthFirst)), ["2005-03-04"]);
    assert_eq!(rows(dates.of::<Day>().date_order(DateOrder::YearFirst)), ["2003-04-05"]);
}

#[test]
fn a_column_that_contradicts_itself_is_refused() {
    let numbers = column(&["1.50", "2,50"]);
    refused(numbers.of::<Money>().skip_bad_rows(), &["line 3", "`2,50`", "`1.50` on line 2"]);
    assert_eq!(
        rows(numbers.of::<Money>().decimal_mark(DecimalMark::Comma).skip_bad_rows()),
        ["2.50"]
    );
    refused(column(&["13/01/2024", "01/13/2024"]).of::<Day>(), &["line 3", "date order"]);
    refused(column(&["$1", "€2"]).of::<Money>(), &["line 3", "`€2`", "`$`"]);
}

#[test]
fn several_currencies_are_read_on_request() {
    let sample = column(&["$100.00", "€50.00", "CHF 7.50", "$1.25"]);
    refused(sample.of::<Money>(), &["line 3", ".mixed_currencies()", "--mixed-currencies"]);
    assert_eq!(rows(sample.of::<Money>().mixed_currencies()), ["100.00", "50.00", "7.50", "1.25"]);
}

#[test]
fn a_long_fraction_is_rounded_on_request() {
    for (cell, rounded) in [
        ("1077.13070172963885744240152779334955", "1077.1307017296388574424015278"),
        ("-1.077,13070172963885744240152779334955 €", "-1077.1307017296388574424015278"),
        ("0.00000000000000000000000000005", "0.0000000000000000000000000001"),
        ("9.99999999999999999999999999999999999999999999", "10.000000000000000000000000000"),
        ("1.5e-40", "0.0000000000000000000000000000"),
    ] {
        let sample = column(&[cell]);
        refused(sample.of::<Money>(), &[".round_long_numbers()", "--round-long-numbers"]);
        assert_eq!(rows(sample.of::<Money>().round_long_numbers()), [rounded]);
    }
    for cell in ["1e29", "123456789012345678901234567890.5"] {
        refused(column(&[cell]).of::<Money>().round_long_numbers(), &["at most 28 digits"]);
    }
    let nearly_whole = column(&["1.000000000000000000000000000000001"]);
    refused(nearly_whole.of::<Count>().round_long_numbers(), &["whole number"]);
}

#[cfg(feature = "spreadsheet")]
#[test]
fn a_workbooks_bare_number_may_be_a_date() {
    report!(struct Days {}, main_file = Day, columns = [value]);
    let book = |number: f64| {
        let mut book = rust_xlsxwriter::Workbook::new();
        book.add_worksheet().write(0, 0, "value").unwrap().write(1, 0, number).unwrap();
        file("book.xlsx", book.save_to_buffer().unwrap())
    };
    for (number, warnings) in [(20_240_115.0, 0), (45_306.0, 1)] {
        let sample = book(number);
        assert_eq!(rows(sample.of::<Day>()), ["2024-01-15"]);
        let (output, options) = (report_core::Output::null(), report_core::Options::new());
        let summary = Days.run(sample.of::<Day>(), output, options).unwrap();
        assert_eq!(
            summary.warnings.iter().filter(|text| text.contains("serial")).count(),
            warnings
        );
    }
    let moments = collect(book(45_306.75).of::<Moment>()).unwrap();
    assert_eq!(moments[0].value.to_string(), "2024-01-15T18:00:00");
    refused(book(45_306.75).of::<Day>(), &["no time of day"]);
    for number in [100.0, 2024.0, 202_401.0, 20_241_315.0, 20_240_115.5, -45_306.0] {
        refused(book(number).of::<Day>(), &["row 2", "expected a date"]);
    }
}

#[test]
fn a_dash_for_the_cents_or_for_nothing_is_no_minus() {
    for cell in ["20.-", "Fr. 20.–", "kr 20,-", "20,- €", "20.--", "20,—"] {
        reads::<Money>(&[(cell, "20")]);
    }
    reads::<Money>(&[("1.200,-", "1200"), ("-20.-", "-20"), ("20-", "-20"), ("-.50", "-0.50")]);
    reads::<Money>(&[(" $-   ", "0"), ("- €", "0")]);
    reads::<MaybeMoney>(&[(" £ - ", "0")]);
    refuses::<Money>(&["Fr. -.50", "$", "$--", "12.50.-"]);
}

#[test]
fn a_default_stands_in_for_a_word_that_means_empty() {
    #[derive(Record)]
    struct Fee {
        #[record(default = 7)]
        value: Decimal,
    }
    reads::<Fee>(&[("-", "7"), ("N/A", "7")]);
}

#[test]
fn commas_between_fields_do_not_settle_a_price_or_a_count() {
    for cells in ["€1.200\n€500", "12.500 Ft", "1.200\n€500"] {
        refused(csv(format!("value\n{cells}\n")).of::<Money>(), &["--decimal-mark"]);
    }
    assert_eq!(rows(csv("value\n€1.200\n€5.25\n").of::<Money>()), ["1.200", "5.25"]);
    for cell in ["1.000", "1.200"] {
        refused(csv(format!("value\n{cell}\n")).of::<Count>(), &["--decimal-mark"]);
    }
    #[derive(Record)]
    struct Line {
        price: Decimal,
        quantity: u32,
    }
    refused(csv("price,quantity\n2.125,1.000\n").of::<Line>(), &["`quantity`", "--decimal-mark"]);
}

#[test]
fn a_steady_first_number_may_be_the_year() {
    let dates = column(&["24/01/05", "24/02/06", "24/03/28"]);
    refused(dates.of::<Day>().skip_bad_rows(), &["line 2", "year first", "--date-order"]);
    assert_eq!(rows(dates.of::<Day>().date_order(DateOrder::YearFirst))[0], "2024-01-05");
    assert_eq!(rows(dates.of::<Day>().date_order(DateOrder::DayFirst))[0], "2005-01-24");
    for (cells, first) in [
        (["05/01/24", "28/03/24"], "2024-01-05"),
        (["28/12/23", "02/01/24"], "2023-12-28"),
        (["01/05/22", "01/28/24"], "2022-01-05"),
        (["24/01/05", "24/01/99"], "2005-01-24"),
    ] {
        assert_eq!(rows(column(&cells).of::<Day>())[0], first);
    }
}

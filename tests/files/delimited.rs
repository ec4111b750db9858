//! Dialects, headers and the shape of rows.

use crate::{common::seeded, support::*};
use proptest::prelude::*;
use report_core::{ErrorKind, prelude::*};

#[test]
fn every_dialect_gives_the_same_rows() {
    for text in [
        "name,amount\nAda,1.50\nBo,2\n",
        "name;amount\r\nAda;1,50\r\nBo;2",
        "name\tamount\rAda\t1.50\rBo\t2\r",
        "name|amount\nAda|1.50\r\nBo|2\n\x1A",
        "sep=^\nname^amount\nAda^1.50\nBo^2\n",
        "\"sep=;\"\r\nname;amount\nAda;1.50\nBo;2\n",
        "\"name\",\"amount\"\n\"Ada\",\"1.50\"\n\"Bo\",\"2\"",
        "name, amount\n Ada , \"1.50\" \nBo\0\0, 2\n",
        "Sales, 2024\n\n# by name\nname,amount\n\nAda,1.50\n   \n,\nBo,2\n,\n,,,\n",
        "AMOUNT ,Note,Name\n1.50,x,Ada\n2,y,Bo\n",
        "name,amount,\nAda,1.50,\nBo,2,\n",
        "name,amount\nAda,1.50,\nBo,2,\n",
        "name,amount,note\nAda,1.50\nBo,2,paid\n",
    ] {
        assert_eq!(rows(csv(text).sales()), ["Ada|1.50", "Bo|2"], "{text:?}");
        assert_eq!(rows(file("data.gz", gzip(text)).sales()), ["Ada|1.50", "Bo|2"], "{text:?}");
    }
}

#[test]
fn headers_match_in_any_spelling() {
    text_record!(Line: unit_price);
    for header in ["Unit Price", "unitPrice", "UNIT-PRICE", "\"Unit\nprice\""] {
        assert_eq!(rows(csv(format!("id,{header}\n1,2\n")).of::<Line>()), ["2"]);
    }
}

#[test]
fn a_header_that_does_not_fit_is_explained() {
    refused(csv("Title\nname;amuont\nAda;1\n").sales(), &["line 2", "`amount`", "mean `amuont`"]);
    refused(csv("name,amount,amount\nAda,1,2\n").sales(), &["columns 2 and 3"]);
    refused(csv("Ada,1\n").sales(), &["data.csv", "no_header()", "--no-header"]);
    refused(csv("\n\n").sales(), &["data.csv", "empty"]);
    assert!(rows(csv("name,amount").sales()).is_empty());
}

#[test]
fn a_file_with_no_header_is_read_by_position_or_by_given_names() {
    assert_eq!(rows(csv("Ada;1,50\nBo;2,25\n").sales().no_header()), ["Ada|1.50", "Bo|2.25"]);
    assert_eq!(rows(csv("1,x,Ada\n").sales().column_names(["amount", "", "name"])), ["Ada|1"]);
    assert_eq!(
        rows(csv("a,b\nAda,1\n").sales().column_names(["name", "amount"]).skip_rows(1)),
        ["Ada|1"]
    );
    assert!(rows(csv("").sales().no_header()).is_empty());
    refused(csv("Ada,1,234.50\nBo,2\n").sales().no_header(), &["line 2", "expected 3"]);
}

#[test]
fn a_delimiter_can_be_stated() {
    assert_eq!(rows(csv("name:amount\nA,b:1\n").sales().delimiter(':')), ["A,b|1"]);
    refused(csv("").sales().delimiter('§'), &["ASCII"]);
}

#[test]
fn a_quote_inside_a_field_is_text() {
    let sample = csv("name,amount\n5\" pipe,1\n\"Big\" Joe,2\n\"a \"\"b\"\", c\",3\n");
    assert_eq!(rows(sample.sales()), ["5\" pipe|1", "\"Big\" Joe|2", "a \"b\", c|3"]);
}

#[test]
fn an_unclosed_quote_is_refused_at_its_line() {
    for rest in ["Cy,3\n", "\"Cy\",3\n"] {
        let sample = csv(format!("name,amount\n\"A\nda\",1\n\"Bo,2\n{rest}"));
        refused(sample.sales().skip_bad_rows(), &["line 4", "\"Bo,2", "not closed"]);
    }
    refused(csv("name,amount\n\"Bo,\"2\"\n").sales(), &["line 2", "not closed"]);
}

#[test]
fn a_row_of_another_width_is_refused() {
    refused(csv("name,amount\nAda,1,234.50\n").sales(), &["line 2", "3 fields", "expected 2"]);
    refused(csv("name,amount,note\nAda,1,\nBo,1,234.50,\n").sales(), &["line 3", "4 fields"]);
    refused(csv("name,amount,note\nBo,1,234.50,\nAda,1,\n").sales(), &["line 2", "4 fields"]);
    refused(csv("amount,name\n1,Ada\n2").sales(), &["line 3", "1 field"]);
}

#[test]
fn an_error_names_the_file_line_column_and_value() {
    let sample = csv("Name,Amount\r\n\"A\r\nda\",1\r\n\r\nBo,about 2\r\n");
    let error = collect(sample.sales()).err().unwrap();
    let place = format!("{}, line 5, column `Amount`", sample.path.display());
    assert_eq!(error.to_string(), format!("{place}: found `about 2`, expected a number"));
    assert_eq!(error.kind(), ErrorKind::Input);
    refused(csv("name,amount\nAda,\n").sales(), &["an empty cell, expected a number"]);
    refused(DataFile::<Sale>::new("absent.csv"), &["absent.csv"]);
}

#[test]
fn a_row_of_totals_is_not_added_twice() {
    let sample = csv("name,amount\nAda,1\nBo,2\nTotal:,3\n,\n");
    refused(sample.sales(), &["line 4", "totals", "--skip-footer"]);
    assert_eq!(rows(sample.sales().skip_footer(1)), ["Ada|1", "Bo|2"]);
    assert_eq!(rows(sample.sales().skip_footer(0)).len(), 3);
    assert_eq!(rows(csv("name,amount\nBP,1\nTotal,2\nShell,3\n").sales()).len(), 3);
}

#[test]
fn subtotals_are_not_added_twice() {
    #[derive(Record)]
    struct Line {
        country: String,
        city: String,
        amount: Decimal,
    }
    for label in ["France Total,", "Total France,", "Total,", ",Subtotal"] {
        let rest = "Spain,Vigo,2\n".repeat(100);
        let sample =
            csv(format!("country,city,amount\nFrance,Lyon,1\n{label},1\n{rest}Total,,201\n"));
        refused(sample.of::<Line>().skip_footer(1), &["line 3", "subtotal"]);
        assert_eq!(rows(sample.of::<Line>().skip_totals()).len(), 101);
        assert_eq!(rows(sample.of::<Line>().skip_footer(0)).len(), 103);
    }
    assert_eq!(rows(csv("name,amount\nBP,1\nTotal Wine,2\n").sales()).len(), 2);
}

#[test]
fn a_row_of_units_is_explained() {
    refused(csv("name,amount\n,EUR\nAda,1\n").sales(), &["line 2", "units", "--skip-bad-rows"]);
}

#[test]
fn text_that_looks_the_same_is_the_same() {
    let sample = csv("name,amount\n\" Jose\u{301}\u{A0}Li \",1\n");
    assert_eq!(rows(sample.sales()), ["José Li|1"]);
    assert_eq!(rows(sample.sales().verbatim_text()), [" Jose\u{301}\u{A0}Li |1"]);
}

#[test]
fn the_limits_are_stated() {
    let with = |row: String| csv(format!("name,amount\n{row}\n"));
    let long = "x".repeat(17 << 20);
    refused(with(format!("{long},1")).sales(), &["line 2", "field 1", "16 MiB"]);
    refused(with(format!("\"{long}{long}")).sales(), &["line 2", "16 MiB", "quote"]);
    refused(with([&long[..9 << 20]; 4].join(",")).sales(), &["line 2", "32 MiB"]);
    refused(with(",".repeat(70_000)).sales(), &["line 2", "65536 columns"]);
    assert_eq!(
        collect(with(format!("{},1", &long[..1 << 20])).sales()).unwrap()[0].name.len(),
        1 << 20
    );
}

#[test]
fn a_format_that_is_not_built_names_its_feature() {
    for (name, content, feature, is_built) in [
        ("a.xlsx", "PK\x03\x04", "`spreadsheet` feature", cfg!(feature = "spreadsheet")),
        ("a.jsonl", "{}", "`json` feature", cfg!(feature = "json")),
        ("a.prn", "a", "`fixed-width` feature", cfg!(feature = "fixed-width")),
        ("a.dbf", "a", "`dbase` feature", cfg!(feature = "dbase")),
        ("a.parquet", "a", "`parquet` feature", cfg!(feature = "parquet")),
    ] {
        let message = collect(file(name, content).sales()).err().unwrap().to_string();
        assert_eq!(message.contains(feature), !is_built, "{message}");
    }
}

text_record!(Three: a b c);

proptest! {
    #![proptest_config(seeded(200))]

    /// The filler puts the end of a block of the file at each place in the rows.
    #[test]
    fn fields_are_split_as_the_csv_crate_splits_them(
        table in prop::collection::vec(prop::array::uniform3("[ab,;\t|\"\r\n é漢😀]{0,9}"), 0..12),
        delimiter in prop::sample::select(&b",;\t|"[..]),
        ending in prop::sample::select(&[::csv::Terminator::CRLF, ::csv::Terminator::Any(b'\n'), ::csv::Terminator::Any(b'\r')][..]),
        filler in prop_oneof![Just(1usize), 65_300..65_536usize],
    ) {
        let mut builder = ::csv::WriterBuilder::new();
        let mut writer = builder.delimiter(delimiter).terminator(ending).from_writer(Vec::new());
        writer.write_record(["a", "b", "c"]).unwrap();
        writer.write_record([&"x".repeat(filler), "", ""]).unwrap();
        table.iter().for_each(|row| writer.write_record(row).unwrap());
        let bytes = writer.into_inner().unwrap();

        let mut reader = ::csv::ReaderBuilder::new().delimiter(delimiter).from_reader(&bytes[..]);
        let expected = reader.records().map(|row| row.unwrap().iter().map(String::from).collect());
        let mut expected: Vec<Vec<String>> = expected.collect();
        expected.retain(|row| !row.concat().trim().is_empty());
        let found = collect(csv(&bytes).of::<Three>().verbatim_text()).unwrap();
        prop_assert_eq!(found.iter().map(cells).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn data_above_the_header_is_not_taken_for_a_title() {
    let sample = csv("Sales\nAda,1\nname,amount\nBo,2\n");
    refused(sample.sales().skip_bad_rows(), &["line 2", "above the header", "--skip-rows 2"]);
    assert_eq!(rows(sample.sales().skip_rows(2)), ["Bo|2"]);
    assert_eq!(rows(csv("Sales,by name\n,2024\nname,amount\nBo,2\n").sales()), ["Bo|2"]);
}

#[test]
fn a_number_cannot_run_into_a_nameless_column() {
    let top = format!("name,amount,\n{}", "Ada,5.00,\n".repeat(300));
    for row in ["Bo,1,234.50", "Bo,$1,234", "Bo,12,5"] {
        refused(csv(format!("{top}{row}\nCy,1,\n")).sales(), &["line 302", "in quotes"]);
    }
    refused(csv("amount,name,\n1,234.50,Bo\n").sales(), &["`1,234.50`"]);
    assert_eq!(rows(csv("name,amount,\nBo,1,paid\nCy,2.50,7\n").sales()), ["Bo|1", "Cy|2.50"]);
}

#[test]
fn a_spare_delimiter_on_some_rows_is_passed_over() {
    for text in [
        "name,amount\nAda,1.50\nBo,2,\n",
        "name,amount\nAda,1.50,,\nBo,2\n",
        "name;amount\nAda;1,50;\nBo;2;;\n",
        "amount,name\n1.50,Ada,\n2,Bo\n",
        "name,amount,note\nAda,1.50,\nBo,2,paid,\n",
        "name,amount,city,code\nAda,1.50,Rome,7\nBo,2,Oslo,8,\n",
        "name,amount,city,code\nAda,1.50,Rome,,\nBo,2,Oslo,8,\n",
    ] {
        assert_eq!(rows(csv(text).sales()), ["Ada|1.50", "Bo|2"], "{text:?}");
    }
    let late = format!("name,amount\n{}Bo,2,\nCy,3\n", "Ada,1\n".repeat(3000));
    assert_eq!(total(csv(late).sales()).0, "3005");

    let footed = csv("name,amount,note\nAda,1,7,\nBo,2,,\nDownloaded 2024-02-01\n");
    assert_eq!(rows(footed.sales().skip_footer(1)), ["Ada|1", "Bo|2"]);
    assert_eq!(rows(footed.sales().skip_bad_rows()), ["Ada|1", "Bo|2"]);
    refused(footed.sales(), &["line 4", "1 field"]);
}

#[test]
fn a_split_value_is_not_taken_for_a_spare_delimiter() {
    for text in [
        "name,amount\nAda,1,\nBo,1,234.50\n",
        "name,amount\nAda,1,\nBo,1,234.50,\n",
        "name,amount,note\nAda,1,paid\nBo,1,234.50,\n",
        "name,amount,note\nAda,1,\nBo,12,5,\n",
        "name,code,amount,note\nAda,7,1,\nLi,Bo,7,2,\n",
        "amount,name,city,note\n1,Ada,Rome,\n2,Li,Bo,Oslo,\n",
        "amount,name,city,note\n1,Ada,Rome,paid\n2,Li, Bo,Oslo,\n",
    ] {
        refused(csv(text).sales(), &["line 3", "in quotes"]);
    }
    refused(csv("name,amount,note\nBo,1,234.50,\nEnd\n").sales().skip_footer(1), &["line 2"]);
}

#[test]
fn padding_around_quotes_is_no_part_of_the_field() {
    for pad in ["\t", " \t ", "\u{A0}", "\0"] {
        let text = format!("amount,name\n\"1,100.00\"{pad},Pens\n{pad}\"50.00\",\"I,nk\"{pad}\n");
        assert_eq!(rows(csv(text).sales()), ["Pens|1100.00", "I,nk|50.00"], "{pad:?}");
    }
    assert_eq!(rows(csv("name\tx\tamount\n\"Ada\"\t\t\"1\"\n").sales()), ["Ada|1"]);
}

#[test]
fn a_formula_that_keeps_a_text_is_that_text() {
    #[derive(Record)]
    struct Line {
        date: Date,
        code: String,
        amount: Decimal,
    }
    for row in
        [r#"="20240115",="00123",="1,100.00""#, r#""=""2024-01-15""","=""00123""","=""1,100.00""""#]
    {
        let sample = csv(format!("=\"date\",code,amount\n{row}"));
        assert_eq!(rows(sample.of::<Line>()), ["2024-01-15|00123|1100.00"]);
    }
    let sample = csv("name,amount\n=\"007\",1\n=\"a\"&\"b\",2\n=A1,4\n=\"\",8\n=\",16\n");
    assert_eq!(rows(sample.sales()), ["007|1", "=\"a\"&\"b\"|2", "=A1|4", "|8", "=\"|16"]);
    assert_eq!(rows(sample.sales().verbatim_text())[0], "=\"007\"|1");
}

#[test]
fn the_totals_that_spreadsheets_add_are_not_data() {
    for label in ["Total Result", "Eindtotaal", "Totale complessivo", "Total Geral"] {
        refused(csv(format!("name,amount\nUK,1\n{label},1\n")).sales(), &["--skip-footer 1"]);
    }
    for count in [1, 300] {
        let uk = "UK,1\n".repeat(count);
        let sample = csv(format!("name,amount\n{uk}UK Total,1\nUS,2\nUS Total,2\nGrand Total,3\n"));
        refused(sample.sales().skip_footer(1), &["subtotal"]);
        assert_eq!(total(sample.sales().skip_bad_rows()).0, (count + 2).to_string());
    }
    let names = csv("name,amount\nAda,1\nTotal Fitness,2\nColgate Total,3\nTotal Wine,4\n");
    assert_eq!(rows(names.sales()).len(), 4);
}

#[test]
fn of_columns_with_like_names_only_a_plain_best_is_taken() {
    assert_eq!(rows(csv("name,Amount %,Amount\nAda,5,7\n").sales()), ["Ada|7"]);
    let sample = csv("name,amount,Amount\nAda,5,7\n");
    refused(sample.sales(), &["columns 2 and 3", "rename"]);
    #[derive(report_core::Record)]
    struct Chosen {
        #[record(rename = "Amount")]
        amount: u32,
    }
    assert_eq!(rows(sample.of::<Chosen>()), ["7"]);
}

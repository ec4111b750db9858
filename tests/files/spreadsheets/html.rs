//! HTML tables that are exported as workbooks.

use super::made::wide;
use crate::{common::seeded, damaged, reports::Sales, support::*};
use proptest::prelude::*;
use report_core::{FileFormat, Options, Output, TextEncoding, prelude::*};

text_record!(Pair: name amount);

const HEADER: &str = "<tr><th>Name</th><th>Amount</th></tr>";

fn page(text: impl AsRef<[u8]>) -> Sample {
    file("export.xls", text)
}

fn table(rows: &str) -> String {
    format!("<table>{HEADER}{rows}</table>")
}

fn warnings(sample: &Sample) -> Vec<String> {
    Sales.run(sample.sales(), Output::null(), Options::new()).unwrap().warnings
}

#[test]
fn a_table_is_read_whatever_comes_before_it_and_whatever_the_file_is_called() {
    let table = table("<tr><td>Pens</td><td style='color:red;'>100.00</td></tr>");
    let style = format!("<style>{}</style>", "td { color: red }\n".repeat(20_000));
    for before in [
        "",
        "<html><body>",
        "\r\n\r\n  <!DOCTYPE html>",
        &"\n".repeat(5000),
        "<?xml version='1.0'?><html><head><title/><script src='a'/></head>",
        "<!-- a <note> --><div><H1>Sales</H1>",
        "<html><script>document.write('<table><tr><td>Name<td>Amount')</script>",
        &format!("<html>{style}"),
    ] {
        let text = format!("{before}{table}");
        assert_eq!(rows(page(&text).sales()), ["Pens|100.00"], "{before:.80}");
        assert_eq!(rows(file("data.csv.gz", gzip(&text)).sales()), ["Pens|100.00"], "{before:.80}");
    }
    let titled = format!("Sales in May<br>{table}");
    assert_eq!(rows(page(&titled).sales()), ["Pens|100.00"]);
    let stated = csv(&titled);
    assert_eq!(rows(stated.sales().input_format(FileFormat::Spreadsheet)), ["Pens|100.00"]);
    refused(page("<html><body>Please log in</body></html>").sales(), &["export.xls", "no table"]);
}

#[test]
fn delimited_text_may_look_like_markup() {
    assert_eq!(rows(csv("<NAME>,<AMOUNT>\nAda,1\n").sales()), ["Ada|1"]);
    assert_eq!(rows(csv("<title>,name,amount\nx,Ada,1\n").sales()), ["Ada|1"]);
    assert_eq!(rows(page("name\tamount\n<table><tr>\t1\n").sales()), ["<table><tr>|1"]);
}

#[test]
fn the_encoding_is_marked_stated_or_declared() {
    let text = |head: &str| format!("<html>{head}{}", table("<tr><td>Plzeň<td>1"));
    let central = |head| encoding_rs::WINDOWS_1250.encode(&text(head)).0.into_owned();
    let wrong = text("<meta charset=windows-1252>");
    for bytes in [
        central("<meta charset='windows-1250'>"),
        central("<META http-equiv=Content-Type content=\"text/html; charset=Windows-1250\">"),
        format!("\u{FEFF}{wrong}").into(),
        wide(&format!("\u{FEFF}{wrong}")),
        wide(&wrong),
        wrong.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text("<meta charset=utf-16>").into(),
    ] {
        assert_eq!(rows(page(bytes).sales()), ["Plzeň|1"]);
    }
    let sample = page(central("<meta charset=utf-8>"));
    refused(sample.sales(), &["export.xls, line 1", "--encoding"]);
    assert_eq!(rows(sample.sales().encoding(TextEncoding::Windows1250)), ["Plzeň|1"]);
    refused(page(text("<meta charset=koi8-r>")).sales(), &["`koi8-r`", "UTF-8"]);
}

#[test]
fn a_cell_is_its_text_as_shown() {
    let sample = page(table(
        "<TR><TD> A &amp;\n  <b>B</b>&eacute;&#x6F22; <TD>1&nbsp;234,50&nbsp;&euro;
         <tr><td>&nbsp;<td>&nbsp;
         <tr><td>One<br>two<p>three</p><td><span style='display: none'>0<span>1</span>0</span>2,5
         <tr><td>R&D <!-- x --><td><table><tr><td>€<td>3,00</table>",
    ));
    assert_eq!(rows(sample.sales()), ["A & Bé漢|1234.50", "One\ntwo\nthree|2.5", "R&D|3.00"]);
    refused(page(table("<tr><td>A<td>100<sup>1</sup>")).sales(), &["table `1`, row 2", "`100¹`"]);
    let nested = page(table("<tr><td>A<td><table><tr><td>1<tr><td>2</table>"));
    refused(nested.sales(), &["a table within the cell"]);
}

#[test]
fn cells_span_columns_and_rows() {
    let sample = page(
        "<table><tr><td colspan=4>Sales<thead>
         <tr><th rowspan=2>Name<th colspan='2'>Other<th rowspan=9>Amount<tr><th>A<th>B</thead>
         <tfoot><tr><td colspan=3>Last<td>9</tfoot>
         <tr><td rowspan=2>Ada<td colspan=2 rowspan=2>x<td>1<tr><td>2
         <tr><td>Bo<td><td><td rowspan=0>3<tr><td>Cy<td><td></table>",
    );
    assert_eq!(
        rows(sample.of::<Pair>().skip_rows(3).column_names(["name", "a", "b", "amount"])),
        ["Ada|1", "Ada|2", "Bo|3", "Cy|", "Last|9"]
    );
    text_record!(Lower: name b amount);
    assert_eq!(rows(sample.of::<Lower>())[..2], ["Ada||1", "Ada||2"]);
}

#[test]
fn a_header_that_spans_two_rows_is_one_header() {
    let sample = page(
        "<table><tr><th rowspan=2>Name<th colspan=2>Other<th rowspan=2>Amount<tr><th>A<th>B
         <tr><td>Ada<td>x<td>y<td>1</table>",
    );
    assert_eq!(rows(sample.sales()), ["Ada|1"]);
}

#[test]
fn the_table_is_chosen_as_a_sheet_is() {
    let (jan, feb) = (table("<tr><td>Ada<td>1"), table("<tr><td>Bo<td>2"));
    let laid_out = page(format!(
        "<table><tr><td>Account<td>7</table><table><tr><td>Menu<tr><td>{jan}<tr><td>End</table>"
    ));
    assert_eq!(rows(laid_out.sales()), ["Ada|1"]);
    assert!(warnings(&laid_out).is_empty());
    let jan = jan.replace("<table>", "<table id=first><caption> January </caption>");
    let sample = page(format!("{jan}{feb}"));
    refused(sample.sales(), &["the tables `January`, `2` all fit", "--sheet"]);
    for (name, row) in [("january", "Ada|1"), ("first", "Ada|1"), ("1", "Ada|1"), ("2", "Bo|2")] {
        assert_eq!(rows(sample.sales().sheet(name)), [row]);
    }
    refused(sample.of::<damaged::Mixed>(), &["no table has the columns", "`day`"]);
}

#[test]
fn rows_that_may_be_missing_are_not_passed_over_in_silence() {
    let split = page(table("") + "<table><tr><td>Ada<td>1</table>");
    assert!(warnings(&split)[0].contains("table `2` has as many columns"));
    let cut = format!("<table>{HEADER}<tr><td>Ada</td><td>1</td></tr>");
    assert!(warnings(&page(&cut))[0].contains("may be cut short"));
    assert!(warnings(&page(format!("{cut}</body>"))).is_empty());
    refused(page(format!("{cut}<tr><td>Bo</td><td>10")).sales(), &["export.xls", "cut short"]);
}

const FROM_EXCEL: &str = r#"<html xmlns:x="urn:schemas-microsoft-com:office:excel"><!--[if gte mso 9]>
<xml><x:ExcelWorkbook></x:ExcelWorkbook></xml><![endif]--><table x:str><col width=64>
<tr><td>Name</td><td>Amount</td><td>Day</td></tr>
<tr><td rowspan=2>Zo&euml;</td><td x:num="1234.5678">1.235</td><td x:num="45355">03/04/24</td></tr>
<tr><td x:num>1.234</td><td x:num="45306">15-Jan</td></tr>
<tr><td colspan=1>Bo</td><td x:num="45306">45306 kg</td><td></td></tr>
<tfoot><tr><td>Cy<table><tr><td>!</table></td><td x:num="-0.5">####</td></tr></tfoot>
</table></html>"#;

#[test]
fn a_stored_number_outranks_its_text() {
    assert_eq!(
        rows(page(FROM_EXCEL).of::<damaged::Mixed>()),
        ["Zoë|1234.5678|2024-03-04|", "Zoë|1.234|2024-01-15|", "Bo|45306||", "Cy !|-0.5||"]
    );
    let times = table("<tr><td x:num='43844.75'>1/15/24 6:00 PM<td x:num='0.5'>12:00");
    let sample = page(format!("<html><!-- <x:Date1904/> -->{times}"));
    assert_eq!(rows(sample.of::<Pair>()), ["2024-01-15 18:00:00|12:00:00"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_mutated_page_is_survived(
        changes in damaged::damage(),
        tags in "(</?(table|tr|td|th|tfoot|thead|caption|sup|title)( (col|row)span=[0-9]{1,11}| x:num=[0-9e]{1,4}| hidden)?>|name|amount|day|1:|é){0,40}",
    ) {
        let altered = damaged::altered(FROM_EXCEL.as_bytes(), &changes);
        super::survives(&page([altered, b"'\"--></html>".into()].concat()));
        super::survives(&page(format!("<html><table>{tags}</title></html>")));
    }
}

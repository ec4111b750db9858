//! The records of xls files.

use super::made::*;
use crate::{common::seeded, damaged, support::*};
use proptest::prelude::*;

text_record!(Pair: name amount);

fn sample(stream: &[u8]) -> Sample {
    file("book.xls", compound("Workbook", stream))
}

fn style(format: u16) -> Vec<u8> {
    record(0x00E0, &[&shorts(&[0, format])])
}

fn number(row: u16, style: u16, number: f64) -> Vec<u8> {
    record(0x0203, &[&shorts(&[row, 1, style]), &number.to_le_bytes()])
}

fn format(number: u16, text: &str) -> Vec<u8> {
    record(0x041E, &[&shorts(&[number, text.len() as u16]), &[0], text.as_bytes()])
}

fn every_kind_of_cell() -> Vec<u8> {
    let globals = [
        format(164, "[$-409]d\\-mmm;@"),
        [style(0), style(164), style(46)].concat(),
        // The second string is rich, and goes on in another record with wide characters.
        record(0x00FC, &[&[0; 8], b"\x04\0\0name", b"\x04\0\x08\x01\0Zo\xEB"]),
        record(0x003C, &[&[1], &wide("漢"), &[0; 4], b"\x06\0\0amount"]),
    ];
    let shared = |row, column, at| record(0x00FD, &[&shorts(&[row, column, 0]), &longs(&[at])]);
    let formula = |row, result: [u8; 8]| record(0x0006, &[&shorts(&[row, 1, 0]), &result, &[0; 8]]);
    let short = |bits: u32| [shorts(&[0]), longs(&[bits])].concat();
    let chart = [record(0x0809, &[&[0, 6]]), number(1, 0, 9.0), record(0x000A, &[])].concat();
    let cells = [
        number(2, 1, 45_306.0),
        [shared(0, 0, 0), shared(0, 1, 2), shared(1, 0, 1)].concat(),
        record(0x027E, &[&shorts(&[1, 1]), &short((-1250 << 2 | 3i32).cast_unsigned())]),
        chart,
        record(0x00BD, &[&shorts(&[3, 0]), &short(7 << 2 | 2), &short(0x3FF8_0000), &[1, 0]]),
        formula(4, [0, 0, 0, 0, 0, 0, 0xFF, 0xFF]),
        record(0x0207, &[b"\x02\0\0Bo"]),
        formula(5, (0.1f64 + 0.2).to_le_bytes()),
        record(0x0205, &[&shorts(&[6, 1, 0]), &[1, 0]]),
        number(7, 2, 1.5),
        record(0x00E5, &[&shorts(&[1, 1, 2, 0, 0])]),
    ];
    xls_stream(EXCEL_97, &globals, &cells)
}

#[test]
fn every_kind_of_cell_is_read_in_order() {
    assert_eq!(
        rows(sample(&every_kind_of_cell()).of::<Pair>()),
        ["Zoë漢|-12.5", "Zoë漢|2024-01-15", "7|1.5", "|Bo", "|0.3", "|Yes", "|36:00:00"]
    );
    let error = record(0x0205, &[&shorts(&[0, 1, 0]), &[7, 1]]);
    refused(sample(&xls_stream(EXCEL_97, &[], &[error])).sales().no_header(), &["#DIV/0!"]);
}

#[test]
fn a_format_tells_a_date_from_a_number() {
    for (text, expected) in [
        ("yyyy-mm-dd", "2024-01-15"),
        ("\"on \"dddd", "2024-01-15"),
        ("[$-411]ggge\\.m", "2024-01-15"),
        ("[hh]:mm", "1087344:00:00"),
        ("20yy/mm/dd", "2024-01-15"),
        ("General", "45306"),
        ("G/x", "45306"),
        ("0.0 m", "45306"),
        ("0.00E+00", "45306"),
        ("[Red]#,##0 \"days\"", "45306"),
        ("_-* #,##0\\ \\D\\M", "45306"),
        ("USD 0.00", "45306"),
    ] {
        let cells = [xls_text(0, 0, "a"), number(0, 0, 45_306.0)];
        let stream = xls_stream(EXCEL_97, &[format(164, text), style(164)], &cells);
        assert_eq!(rows(sample(&stream).of::<Pair>().no_header()), [format!("a|{expected}")]);
    }
}

#[test]
fn the_last_sheet_may_lack_its_end() {
    let mut stream = xls_stream(EXCEL_97, &[], &[xls_text(0, 0, "a"), number(0, 0, 1.5)]);
    stream.truncate(stream.len() - 4);
    // A record of no meaning, which makes the stream too long to be padded.
    stream.extend(record(0x7777, &[&[0; 4096]]));
    assert_eq!(rows(sample(&stream).of::<Pair>().no_header()), ["a|1.5"]);
    refused(sample(&stream[..stream.len() - 1]).of::<Pair>().no_header(), &["cut short"]);
}

#[test]
fn a_bare_serial_date_counts_from_its_workbooks_epoch() {
    #[derive(report_core::Record)]
    struct Entry {
        name: String,
        day: report_core::prelude::Date,
    }
    let cells = [xls_text(0, 0, "a"), number(0, 0, 43_844.0)];
    let ods = r#"<d><table:null-date table:date-value="1904-01-01"/><table:table table:name="S">
        <table:table-row><table:table-cell office:string-value="a"/>
        <table:table-cell office:value="43844"/></table:table-row></table:table></d>"#;
    let xml = r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
        <ExcelWorkbook><Date1904/></ExcelWorkbook><Worksheet><Table><Row><Cell><Data>a</Data></Cell>
        <Cell><Data Type="Number">43844</Data></Cell></Row></Table></Worksheet></Workbook>"#;
    let html = "<html><!--<x:Date1904/>--><table><tr><td>a<td x:num>43844</table></html>";
    let row = r#"<row><c t="str"><v>a</v></c><c><v>43844</v></c></row>"#;
    let xlsx = xlsx_with(r#"<workbookPr date1904="1"/>"#, &[once(row)], &[]);
    for (sample, header_rows) in [
        (sample(&xls_stream(EXCEL_97, &[record(0x0022, &[&shorts(&[1])])], &cells)), 0),
        (file("book.ods", ods_content(&[once(ods)])), 0),
        (file("book.xls", xml), 0),
        (file("book.xls", html), 0),
        (file("book.xlsx", xlsx), 1),
    ] {
        assert_eq!(rows(sample.of::<Entry>().no_header().skip_rows(header_rows)), ["a|2024-01-15"]);
    }
}

#[test]
fn excel_5_has_a_code_page() {
    let globals = [
        record(0x0042, &[&shorts(&[1250])]),
        record(0x0022, &[&shorts(&[1])]),
        record(0x041E, &[&shorts(&[164]), b"\x01d"]),
        style(164),
    ];
    let cells = [record(0x0204, &[&shorts(&[0, 0, 0, 5]), b"Plze\xF2"]), number(0, 0, 1.0)];
    let sample = file("book.xls", compound("Book", &xls_stream(EXCEL_5, &globals, &cells)));
    assert_eq!(rows(sample.of::<Pair>().no_header()), ["Plzeň|1904-01-02"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn mutated_records_and_sectors_are_survived(changes in damaged::damage()) {
        let stream = every_kind_of_cell();
        super::survives(&sample(&damaged::altered(&stream, &changes)));
        let mut whole = compound("Workbook", &stream);
        let front = damaged::altered(&whole[..1280], &changes);
        whole.splice(..front.len(), front);
        super::survives(&file("book.xls", whole));
    }
}

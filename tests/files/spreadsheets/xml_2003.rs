//! XML Spreadsheet 2003.

use super::made::wide;
use crate::{common::seeded, damaged, support::*};
use proptest::prelude::*;

text_record!(Pair: name amount);

const BOOK: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Old"><Table>
 <Row><Cell><Data ss:Type="String">Name</Data></Cell><Cell><Data ss:Type="String">Amount</Data></Cell></Row>
</Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
<Worksheet ss:Name="New"><Table><Column ss:Index="2"/>
 <Row><Cell ss:MergeAcross="3"><Data ss:Type="String">Sales</Data></Cell></Row>
 <Row ss:Index="3"><Cell ss:MergeAcross="1"><Data ss:Type="String">Name</Data></Cell>
  <Cell><Data ss:Type="String">Amount</Data></Cell><Cell><Data ss:Type="String">Day</Data></Cell></Row>
 <Row><Cell ss:MergeDown="1"><ss:Data ss:Type="String"><B>Zo</B><Font>ë</Font>&#10;A & B&nbsp;&lt;</ss:Data>
   <Comment><ss:Data>a note</ss:Data></Comment></Cell>
  <Cell ss:Index="3" ss:Formula="=1"><Data ss:Type="Number">1.234</Data></Cell></Row>
 <Row><Cell ss:Index="3"><Data ss:Type="DateTime">2024-01-15T00:00:00.000</Data></Cell></Row>
 <Row ss:Span="1"/>
 <Row><Cell><Data ss:Type="Boolean">1</Data></Cell><Cell/><Cell><Data ss:Type="DateTime">1899-12-31T10:05:00.000</Data></Cell></Row>
 <Row><Cell><Data ss:Type="String"><![CDATA[<b>]]></Data></Cell><Cell/><Cell><Data ss:Type="Number">3.0000000000000004E-1</Data></Cell></Row>
</Table><PageBreaks><RowBreak><Row>4</Row></RowBreak></PageBreaks></Worksheet></Workbook>"#;

const ROWS: [&str; 4] =
    ["Zoë\nA & B <|1.234", "Zoë\nA & B <|2024-01-15", "Yes|10:05:00", "<b>|0.3"];

#[test]
fn indexes_merges_types_and_rich_text() {
    let latin = BOOK.replace("UTF-8", "ISO-8859-1");
    let prefixed = BOOK.replace("Workbook", "ss:Workbook").replace("Cell", "ss:Cell");
    for bytes in [
        BOOK.into(),
        format!("\u{FEFF}\n{prefixed}").into(),
        BOOK.replace("UTF-8", "utf-16").into(),
        wide(&format!("\u{FEFF}{}", BOOK.replace("UTF-8", "UTF-16"))),
        encoding_rs::WINDOWS_1252.encode(&latin).0.into_owned(),
    ] {
        assert_eq!(rows(file("export.xls", bytes).of::<Pair>()), ROWS);
    }
    assert!(rows(file("export.xml", BOOK).of::<Pair>().sheet("Old")).is_empty());
}

#[test]
fn faults_are_named() {
    let changed = |from, to| file("export.xls", BOOK.replace(from, to));
    refused(changed("Hidden", "Visible").of::<Pair>(), &["`Old`, `New` all fit"]);
    refused(changed("Number\">3.0", "Error\">#REF!").of::<Pair>(), &["`New`, row 9", "#REF!"]);
    let uncalculated = changed(r#"<Data ss:Type="Number">1.234</Data>"#, "");
    refused(uncalculated.of::<Pair>(), &["row 4", "recalculate"]);
    refused(changed("\"3\" ss:F", "\"1\" ss:F").of::<Pair>(), &["export.xls", "`Index` 1"]);
    let cut = file("export.xls", &BOOK[..BOOK.find("<Row ss:Span").unwrap()]);
    refused(cut.of::<Pair>(), &["export.xls", "cut short"]);
    refused(file("a.xml", "<?xml version='1.0'?><sales/>").sales(), &["no XML Spreadsheet"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_mutated_book_is_survived(changes in damaged::damage()) {
        super::survives(&file("export.xls", damaged::altered(BOOK.as_bytes(), &changes)));
    }
}

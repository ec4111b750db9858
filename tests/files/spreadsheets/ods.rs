//! The content of ods files.

use super::made::*;
use crate::{common::seeded, damaged, support::*};
use proptest::prelude::*;

text_record!(Pair: name amount);

const CONTENT: &str = r#"<office:document-content>
<style:style style:name="off"><style:table-properties table:display="false"/></style:style>
<table:table table:name="Old" table:style-name="off"><table:table-row>
  <table:table-cell office:string-value="name"/><table:table-cell office:string-value="amount"/>
</table:table-row></table:table>
<table:table table:name="A &amp; B"><table:table-header-rows><table:table-row>
  <table:table-cell office:value-type="string"><text:p>name</text:p></table:table-cell>
  <table:table-cell office:value-type="string"><text:p>amount</text:p></table:table-cell>
</table:table-row></table:table-header-rows>
<table:table-row table:number-rows-repeated="2">
  <table:table-cell office:value-type="string">
    <office:annotation><text:p>a note</text:p></office:annotation>
    <text:p>A<text:s text:c="2"/><text:span>&lt;B</text:span></text:p><text:p>C</text:p>
  </table:table-cell>
  <table:table-cell office:value-type="float" office:value="1.5"><text:p>2</text:p></table:table-cell>
</table:table-row>
<table:table-row table:number-rows-repeated="9"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>
<table:table-row><table:table-cell table:number-columns-repeated="2" office:boolean-value="true"/></table:table-row>
<table:table-row><table:table-cell office:date-value="2024-01-15"/><table:table-cell office:time-value="PT10H5M"/></table:table-row>
<table:table-row><table:covered-table-cell/>
  <table:table-cell office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>
</table:table-row>
</table:table></office:document-content>"#;

#[test]
fn values_repeats_and_hidden_sheets() {
    let sample = file("book.ods", ods_content(&[once(CONTENT)]));
    let expected = ["A  <B\nC|1.5", "A  <B\nC|1.5", "Yes|Yes", "2024-01-15|10:05:00"];
    assert_eq!(rows(sample.of::<Pair>().skip_bad_rows()), expected);
    refused(sample.of::<Pair>(), &["sheet `A & B`, row 15", "#DIV/0!"]);
    assert_eq!(rows(sample.of::<Pair>().no_header().skip_rows(2).skip_footer(1)), expected[1..]);
    assert!(rows(sample.of::<Pair>().sheet("old")).is_empty());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn mutated_content_is_survived(changes in damaged::damage()) {
        let content = damaged::altered(CONTENT.as_bytes(), &changes);
        super::survives(&file("book.ods", ods_content(&[(&content, 1)])));
    }
}

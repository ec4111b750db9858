//! Small files that stand for a great deal, read under a cap on memory.

use super::made::*;
use crate::{
    common::{seeded, tool},
    damaged,
    support::*,
};
use proptest::prelude::*;

const TOO_LARGE: &str = "larger than the limit of 16 MiB";
const TOO_MANY: &str = "repeated cells unpack to more than the limit";

const IS_CAPPED: &str = "REPORT_TEST_IS_CAPPED";

/// Runs the tests that `filter` picks in a process that may map only 512 MiB.
fn run_capped(filter: &[&str]) {
    let Some(mut command) = tool("prlimit") else { return };
    command.arg(format!("--as={}", 512 * MIB)).arg(std::env::current_exe().unwrap()).args(filter);
    let output = command.env(IS_CAPPED, "1").env("MALLOC_ARENA_MAX", "1").output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && !said.contains(" 0 passed"), "{said}");
}

/// Runs the calling test again under the cap, and there runs `test`.
fn capped(test: impl FnOnce()) {
    match std::env::var_os(IS_CAPPED) {
        Some(_) => test(),
        None => run_capped(&["--exact", std::thread::current().name().unwrap()]),
    }
}

#[test]
fn no_mutation_leads_to_a_huge_allocation() {
    run_capped(&["mutated_", "--test-threads=2"]);
}

#[test]
fn a_huge_cell_in_xlsx_is_refused() {
    capped(|| {
        let letters = vec![b'x'; MIB];
        let run = format!("<r><t>{}</t></r>", "x".repeat(MIB));
        let in_data = "</c><c>".repeat(MIB / 7);
        for text in [
            vec![once("<t>"), (&letters[..], 2000), once("</t>")],
            vec![(run.as_bytes(), 2000)],
            vec![once("<t><![CDATA["), (in_data.as_bytes(), 2000), once("]]></t>")],
        ] {
            let start = [once(r#"<row><c t="inlineStr"><is>"#)];
            let inline = xlsx(&[&start, &text[..], &[once("</is></c></row>")]].concat(), &[]);
            let shared = xlsx(&[], &[&[once("<si>")], &text[..], &[once("</si>")]].concat());
            for bytes in [inline, shared] {
                refused(file("book.xlsx", bytes).sales(), &["book.xlsx", TOO_LARGE]);
            }
        }
    });
}

#[test]
fn shared_strings_cannot_multiply_without_bound() {
    capped(|| {
        let string = format!("<si><t>{}</t></si>", "x".repeat(MIB));
        let many = xlsx(&[], &[(string.as_bytes(), 500)]);
        refused(file("book.xlsx", many).sales(), &["book.xlsx", "strings or styles unpack"]);
        let row = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(5000);
        refused(file("book.xlsx", xlsx(&[once(&row)], &[once(&string)])).sales(), &[TOO_MANY]);
    });
}

#[test]
fn a_tightly_packed_sheet_and_a_long_cell_are_read() {
    capped(|| {
        let row = r#"<row><c t="s"><v>0</v></c><c><v>1</v></c></row>"#.repeat(1000);
        let sample = file("a.xlsx", xlsx(&[(row.as_bytes(), 30)], &[once("<si><t>A</t></si>")]));
        assert_eq!(rows(sample.sales()), ["A|1"; 30_000]);
        let string = [once("<si><t>"), (&[b'x'; 1024][..], 16 * 1024), once("</t></si>")];
        let sample = file("a.xlsx", xlsx(&[once(&row[..row.len() / 1000])], &string));
        assert_eq!(collect(sample.sales()).unwrap()[0].name.len(), 16 * MIB);
    });
}

#[test]
fn a_huge_cell_in_any_other_kind_is_refused() {
    capped(|| {
        let (letters, start) = (vec![b'x'; MIB], "<table:table-row><table:table-cell><text:p>");
        let (long, spaces) = (250 * MIB, r#"<text:s text:c="2000000000"/>"#);
        let (inline, shared) = (xlsb_head(6, long), xlsb_head(0x13, long));
        let packed = |start: &str| [gzip(start), gzip(&letters).repeat(2000)].concat();
        for bytes in [
            ods(&[once(start), (&letters, 2000)]),
            ods(&[once(start), once(spaces)]),
            xlsb(&[(&inline, 1), (&letters, 250)], &[]),
            xlsb(&[], &[(&shared, 1)]),
            packed("<html><table><td>"),
            packed("<Workbook><Worksheet><Table><Row><Cell><Data>"),
        ] {
            refused(file("book", bytes).sales(), &["book", TOO_LARGE]);
        }
        let deep = file("book", format!("<html>{}", "<table><td>".repeat(100_000)));
        refused(deep.sales(), &["nested past the limit"]);
    });
}

fn ods_row(repeats: u64, gap: u32, cells: u32) -> String {
    format!(
        r#"<table:table-row table:number-rows-repeated="{repeats}">
        {}<table:table-cell table:number-columns-repeated="{cells}" office:value="1"/>
        </table:table-row>"#,
        format!(r#"<table:table-cell table:number-columns-repeated="{gap}"/>"#)
            .repeat(gap.min(1) as _),
    )
}

#[test]
fn a_far_cell_costs_no_more_than_a_near_one() {
    capped(|| {
        let gap = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>"#;
        let ods = ods(&[once(&ods_row(1, 0, 2)), once(gap), once(&ods_row(1, 16_383, 1))]);
        let far = [xlsb_row(1, &[(0, "1"), (1, "1")]), xlsb_row(1_000_000, &[(16_383, "note")])];
        let cells =
            [(0, 0, "name"), (0, 1, "amount"), (1, 0, "1"), (1, 1, "1"), (65_535, 255, "x")];
        let cells = cells.map(|(row, column, text)| xls_text(row, column, text));
        let xls = compound("Workbook", &xls_stream(EXCEL_97, &[], &cells));
        let xlsx = xlsx(
            &[once(
                r#"<row><c><v>1</v></c><c><v>1</v></c></row><row><c r="XFD1048576"><v>1</v></c></row>"#,
            )],
            &[],
        );
        for bytes in [ods, xlsb(&[(&far.concat(), 1)], &[]), xls, xlsx] {
            assert_eq!(rows(file("book", bytes).sales().skip_footer(1)), ["1|1"]);
        }
        text_record!(Region: region);
        let saved = file("book.xls", include_bytes!("far-note.xls"));
        assert_eq!(rows(saved.of::<Region>())[0], "N");
    });
}

#[test]
fn repeats_of_filled_cells_have_a_limit() {
    capped(|| {
        for (row, part) in [
            (ods_row(1 << 20, 0, 16_384), TOO_MANY),
            (ods_row(u64::MAX, 0, 1), TOO_MANY),
            (ods_row(1, 0, u32::MAX), "65536 columns"),
            (ods_row(1, u32::MAX, 1), "65536 columns"),
        ] {
            refused(file("book.ods", ods(&[once(&row)])).sales(), &["book.ods", part]);
        }
        let label = format!("<html><table><tr><td rowspan=0>{}", "x".repeat(MIB / 10));
        refused(
            file("book.xls", label + &"<tr><td>1".repeat(9000) + "</table>").sales(),
            &[TOO_MANY],
        );
    });
}

/// The rejects file shows how wide a row is, and the time that a row takes follows that.
#[test]
fn a_note_in_the_last_column_does_not_widen_the_rows() {
    let notes = r#"<row><c><v>1</v></c><c><v>2</v></c><c r="XFD2"><v>3</v></c></row>
        <row><c><v>4</v></c><c r="XFD3"><v>5</v></c></row>"#;
    let sample = file("book.xlsx", xlsx(&[once(notes)], &[]));
    let rejects = sample.folder.path().join("rejects.csv");
    assert_eq!(rows(sample.sales().rejects(&rejects)), ["1|2"]);
    assert_eq!(std::fs::read_to_string(rejects).unwrap().matches('\t').count(), 2);
}

#[test]
fn a_column_far_to_the_right_is_read_by_name_and_by_position() {
    let mut sheet = rust_xlsxwriter::Worksheet::new();
    sheet.write_column(0, 0, ["name", "Ada"]).unwrap();
    sheet.write_column(0, 200, ["amount", "5"]).unwrap();
    let sample = super::book([sheet]);
    assert_eq!(rows(sample.sales()), ["Ada|5"]);
    let names = [&["name"][..], &[""; 199], &["amount"]].concat();
    assert_eq!(rows(sample.sales().skip_rows(1).column_names(names)), ["Ada|5"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn mutated_xlsb_records_are_survived(changes in damaged::damage()) {
        let rows = [xlsb_row(1, &[(0, "Ada"), (1, "1")]), xlsb_row(2, &[(0, "Bo"), (2, "2")])];
        let altered = damaged::altered(&rows.concat(), &changes);
        damaged::survives(&file("book.xlsb", xlsb(&[(&altered, 1)], &[])));
    }
}

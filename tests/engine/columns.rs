//! Columns and lines in text output.

use crate::{Sale, body, dec, pages, sales};
use report_core::prelude::*;

report!(
    struct Narrow {},
    main_file = (&'static str, i64),
    columns = [
        wraps { value: |row| row.0, width: 6 },
        clips { value: |row| row.0, width: 6, clip },
        n { value: |row| row.1, width: 4 },
        end { value: |_| "|" },
    ],
    on_page_title = |_, _| {},
);

#[test]
fn text_wraps_or_is_clipped_and_a_number_stays_whole() {
    let text = Narrow
        .to_text([("one two three", 1), ("ab", -123_456_789), ("abcdef", 12_345_678_901)])
        .unwrap();
    insta::assert_snapshot!(text);
}

#[test]
fn widths_count_display_columns() {
    let text = Narrow.to_text([("日本語", 1), ("e\u{301}e\u{301}", 2), ("日本語です", 3)]).unwrap();
    assert_eq!(
        text,
        "日本語  日本語     1  |\ne\u{301}e\u{301}      e\u{301}e\u{301}         2  |\n日本語  日本…      3  |\nです\n"
    );
}

#[test]
fn control_characters_never_reach_the_output() {
    let text = Narrow.to_text([("a\x0cb\x1b\t\u{9b}", 1), ("c\r\nd\u{202e}", 2)]).unwrap();
    assert_eq!(text, "a b     a b        1  |\nc       c d        2  |\nd\n");
}

report!(
    struct Bare {},
    main_file = Sale,
    breaks = [city],
    columns = [region, amount { total: Sum }]
);

#[test]
fn no_rows_still_give_a_page() {
    assert_eq!(
        pages(&Bare.to_text(sales("")).unwrap()),
        ["Bare Page 1||Region Amount|--------------- ------|No data"]
    );
}

#[test]
fn an_empty_key_has_a_label() {
    assert_eq!(
        body(&Bare.to_text(sales("A//1")).unwrap()),
        "(none)|A 1|Total (none) 1|Grand total 1"
    );
}

#[test]
fn values_after_the_sample_are_not_cut() {
    let mut rows = sales(&"A/a/1 ".repeat(3000));
    rows.push(Sale {
        region: "long ".repeat(12),
        city: "a".into(),
        amount: dec("123456789012345678.25"),
    });
    let text = Bare.to_text(rows).unwrap();
    assert_eq!(text.matches("long").count(), 12);
    assert!(text.ends_with(" 123456789012348678.25\n"));
    assert!(text.lines().all(|line| !line.ends_with(' ')));
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Grade(u8);

impl std::fmt::Display for Grade {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "grade {}", self.0)
    }
}

report!(
    struct Parts {},
    main_file = (Option<Grade>, Decimal),
    breaks = [pair { key: |row| (1, row.0.is_some()) }],
    columns = [grade { value: |row| row.0, width: 12 }, note { value: |_| "", width: 6 }, net { value: |row| row.1, width: 8, mask: "0.00", total: Sum }],
    on_page_title = |out, _| out.text("left").center("mid").right("right"),
    on_body = |out, _| {
        out.detail().cell(Self::NOTE, "new");
        out.detail();
    },
    on_total = |out, at| {
        out.rule();
        out.text("Tax").cell(Self::NET, at.totals.net() / dec("5")).bold();
        out.blank().span(Self::GRADE..=Self::NOTE, "across two columns");
        out.text("in").indent(3);
    },
);

#[test]
fn handlers_build_lines_from_parts() {
    insta::assert_snapshot!(
        Parts.to_text([(Some(Grade(2)), dec("10")), (None, dec("2.5"))]).unwrap()
    );
}

report!(
    struct Repeats {},
    main_file = Sale,
    page_end = 4,
    columns = [region { hide_repeats }, city { hide_repeats }, amount],
    on_page_title = |_, _| {},
);

#[test]
fn repeated_values_are_blank_but_for_a_pages_first_row() {
    let text = Repeats.to_text(sales("A/x/1 A/x/2 A/y/3 B/y/4 B/y/5 B/y/6")).unwrap();
    assert_eq!(pages(&text), ["A x 1|2|y 3|B y 4", "B y 5|6"]);
}

report!(
    struct Form {},
    main_file = (&'static str, Decimal),
    page_end = 4,
    on_body = |out, at| picture!(
        out,
        "
        Due __/__/____ (___)
        For: ________ $_,___.__!
        ",
        Date::constant(2024, 3, 5),
        7,
        at.row.0,
        at.row.1,
    ),
);

#[test]
fn a_pictures_text_wraps_down_its_window_and_across_pages() {
    let text = Form.to_text([("one two three four five six seven", dec("1234.5"))]).unwrap();
    let expected = "Due 05/03/2024 (  7)\nFor: one two  $1,234.50!\n     three\n     four\n\x0c     five six\n     seven\n";
    assert_eq!(text, expected);
    assert!(Form.to_text([("x", dec("-123456789"))]).unwrap().contains("$ -123,456,789.00!"));
}

//! Where pages end, and what their sections know.

use crate::{Sale, pages, sales};
use report_core::{ErrorKind, PageBreak, prelude::*};

#[derive(Default)]
struct Wishes {
    together: bool,
    total: bool,
    new_page: bool,
    no_repeat: bool,
    continued: bool,
}

report!(
    struct Grouped {
        lines: usize,
        wish: Wishes,
    },
    main_file = Sale,
    breaks = [region {
        keep_together: self.wish.together,
        keep_total: self.wish.total,
        new_page: self.wish.new_page,
        repeat_header: !self.wish.no_repeat,
        continued: self.wish.continued,
    }],
    page_end = self.lines,
    on_sub_header_1 = |out, at| out.text(at.key),
    on_body = |out, at| match at.row.city.as_str() {
        "new" => out.new_page(),
        "need" => {
            out.need(3);
            out.text("need");
        }
        lines => lines.split(',').for_each(|line| _ = out.text(line)),
    },
    on_sub_total_1 = |out, at| out.text(format_args!("={}", at.key)),
);

fn laid_out(lines: usize, wish: Wishes, rows: &str) -> Vec<String> {
    let rows = rows.split(' ').map(|row| format!("{row}/0 ")).collect::<String>();
    pages(&Grouped { lines, wish }.to_text(sales(&rows)).unwrap())
}

#[test]
fn a_band_that_fits_exactly_stays_and_no_page_is_empty() {
    assert_eq!(laid_out(4, Wishes::default(), "A/1 A/2"), ["A|1|2|=A"]);
    assert_eq!(laid_out(4, Wishes::default(), "A/1 A/2,3 A/new"), ["A|1|2|3", "A|=A"]);
    assert_eq!(laid_out(9, Wishes::default(), "A/new A/1 A/new A/new A/2"), ["A|1", "A|2|=A"]);
}

#[test]
fn a_band_moves_whole_unless_it_is_taller_than_a_page() {
    assert_eq!(laid_out(4, Wishes::default(), "A/1 A/2,3,4"), ["A|1", "A|2|3|4", "A|=A"]);
    assert_eq!(laid_out(4, Wishes::default(), "A/1 A/2,3,4,5"), ["A|1|2|3", "A|4|5|=A"]);
}

#[test]
fn a_group_is_kept_together_if_a_page_can_hold_it() {
    let together = || Wishes { together: true, ..Wishes::default() };
    assert_eq!(laid_out(5, together(), "A/1 B/2 B/3 B/4"), ["A|1|=A", "B|2|3|4|=B"]);
    assert_eq!(laid_out(5, together(), "A/1 B/2 B/3 B/4 B/5"), ["A|1|=A|B|2", "B|3|4|5|=B"]);
}

#[test]
fn the_other_wishes_of_a_break() {
    let rows = "A/1 A/2 A/3 B/4";
    assert_eq!(
        laid_out(4, Wishes { total: true, ..Wishes::default() }, rows),
        ["A|1|2", "A|3|=A", "B|4|=B"]
    );
    assert_eq!(
        laid_out(9, Wishes { new_page: true, ..Wishes::default() }, rows),
        ["A|1|2|3|=A", "B|4|=B"]
    );
    assert_eq!(
        laid_out(4, Wishes { no_repeat: true, ..Wishes::default() }, rows),
        ["A|1|2|3", "=A|B|4|=B"]
    );
    assert_eq!(
        laid_out(4, Wishes { continued: true, ..Wishes::default() }, rows)[1],
        "A (continued)|=A|B|4"
    );
}

#[test]
fn a_handler_can_ask_for_room() {
    assert_eq!(laid_out(5, Wishes::default(), "A/1 A/need"), ["A|1|need|=A"]);
    assert_eq!(laid_out(5, Wishes::default(), "A/1 A/2 A/need"), ["A|1|2", "A|need|=A"]);
}

report!(
    struct Framed {
        lines: usize,
        footer: usize,
    },
    main_file = Sale,
    breaks = [region],
    page_end = self.lines,
    on_page_top = |out, _| out.text("top"),
    on_sub_header_1 = |out, at| out.text(at.key),
    on_body = |out, at| out.text(&at.row.city),
    on_page_footer = |out, _| out.text("foot"),
    on_report_footer = |out, _| (0..self.footer).for_each(|_| _ = out.text("end")),
);

#[test]
fn a_tall_report_footer_takes_a_row_to_its_page() {
    let text = Framed { lines: 6, footer: 3 }.to_text(sales("A/1/0 A/2/0 A/3/0")).unwrap();
    assert_eq!(pages(&text), ["top|A|1|2||foot", "top|A|3|end|end|end"]);
    let text = Framed { lines: 6, footer: 5 }.to_text(sales("A/1/0")).unwrap();
    assert_eq!(pages(&text), ["top|A|1|||foot", "top|end|end|end|end|end"]);
}

#[test]
fn without_room_the_repeats_go_first_and_then_the_run_fails() {
    let rows = sales("A/1/0 A/2/0");
    let text = Framed { lines: 3, footer: 1 }.to_text(&rows).unwrap();
    assert_eq!(pages(&text), ["top|A|foot", "top|1|foot", "top|2|end"]);
    let error = Framed { lines: 2, footer: 1 }.to_text(&rows).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Output);
    assert!(error.to_string().contains("on_page_top takes 1, on_page_footer takes 1"), "{error}");
    let error = Framed { lines: 4, footer: 9 }.to_text(&rows).unwrap_err();
    assert!(error.to_string().contains("on_report_footer takes 9"), "{error}");
}

report!(
    struct Counted {},
    main_file = Sale,
    breaks = [region { restart_pages }],
    page_end = 4,
    on_page_top = |out, at| {
        let [first, last] = [at.first_row, at.last_row].map(|row| &row.unwrap().city);
        let counts = format!("{}/{} {}/{:02}", at.page, at.pages, at.report_page, at.report_pages);
        out.text(format_args!("{counts} {first}-{last} {} {}", at.continued, at.continues));
    },
    on_body = |out, at| out.text(&at.row.city),
);

#[test]
fn sections_know_their_rows_and_how_many_pages_there_are() {
    let text = Counted.to_text(sales("A/a/0 A/b/0 A/c/0 A/d/0 B/{pages}\u{f8ff}0/0")).unwrap();
    let expected = [
        "1/2 1/03 a-c false true|a|b|c",
        "2/2 2/03 d-d true false|d",
        "1/1 3/03 {pages}\u{f8ff}0-{pages}\u{f8ff}0 false false|{pages}\u{f8ff}0",
    ];
    assert_eq!(pages(&text), expected);
}

report!(
    struct Carried {},
    main_file = Sale,
    breaks = [region { carry_forward }],
    page_end = 5,
    columns = [city, amount { total: Sum }],
    on_page_title = |_, _| {},
    on_sub_header_1 = |out, at| out.text(at.key),
);

report!(
    struct CarriedWhole {},
    main_file = Sale,
    carry_forward = true,
    page_end = 4,
    columns = [city, amount { total: Sum }],
    on_page_title = |_, _| {},
    on_brought_forward = |out, at| out.totals(format_args!("{} earlier", at.count)),
);

#[test]
fn totals_are_carried_only_where_something_goes_on() {
    let rows = sales("A/a/1 A/b/2 A/c/4 B/d/8 B/e/16 B/f/32 B/g/64");
    let expected = [
        "A|a 1|b 2|c 4|Total A 7",
        "B|d 8|e 16|f 32|Carried forward 56",
        "B|Brought forward 56|g 64|Total B 120|Grand total 127",
    ];
    assert_eq!(pages(&Carried.to_text(&rows).unwrap()), expected);
    let expected = [
        "a 1|b 2|c 4|Carried forward 7",
        "3 earlier 7|d 8|e 16|Carried forward 31",
        "5 earlier 31|f 32|g 64|Grand total 127",
    ];
    assert_eq!(pages(&CarriedWhole.to_text(&rows).unwrap()), expected);
}

report!(
    struct Endings {
        ending: PageBreak,
    },
    main_file = u8,
    page_end = 2,
    page_break = self.ending,
    on_body = |out, at| out.text(at.row),
);

report!(
    struct Filled {},
    main_file = u8,
    page_end = 4,
    filler = "~",
    page_width = 9,
    on_body = |out, at| out.text(at.row),
    on_page_bottom = |out, _| out.text("long words wrap"),
);

#[test]
fn text_pages_end_in_three_ways_and_can_be_filled() {
    let text = |ending| Endings { ending }.to_text([1, 2, 3]).unwrap();
    assert_eq!(text(PageBreak::FormFeed), "1\n2\n\x0c3\n");
    assert_eq!(text(PageBreak::BlankLines), "1\n2\n3\n\n");
    assert_eq!(text(PageBreak::Never), "1\n2\n3\n");
    assert_eq!(Filled.to_text([1]).unwrap(), "1\nlong\nwords\nwrap\n");
    assert_eq!(Filled.to_text([0u8; 0]).unwrap(), "~\nlong\nwords\nwrap\n");
}

report!(
    struct Silent {},
    main_file = u32,
    breaks = [thousand { key: |n| n / 1000 }],
    totals = [sum { value: |_| 1, total: Sum }],
    page_end = 3,
    on_sub_total_1 = |out, at| out.text(at.totals.sum()),
    on_page_total = |out, at| out.text(format_args!(
        "{} {:?} {:?}",
        at.totals.sum(),
        at.first_row,
        at.last_row
    )),
);

#[test]
fn rows_that_print_nothing_count_on_their_subtotals_page() {
    let text = Silent.to_text(0..2500).unwrap();
    assert_eq!(
        pages(&text),
        ["1000|1000|2000 Some(0) Some(1999)", "500||500 Some(2000) Some(2499)"]
    );
}

report!(
    struct Covered {
        ending: PageBreak,
    },
    main_file = u32,
    page_end = 4,
    page_break = self.ending,
    columns = [n { value: |n| n, total: Sum }],
    on_report_header = |out, at| {
        out.totals_of("Cover", at.grand);
        out.new_page();
    },
    on_page_title = |out, at| {
        let (last, so_far) = (at.last_row, at.running.n());
        picture!(
            out,
            "__/__/__ __ of __ to __ __ __",
            None::<Date>,
            at.page,
            at.pages,
            last,
            at.totals.n(),
            so_far
        );
    },
    on_total = |_, _| {},
    on_report_footer = |out, at| out.totals_of("All", at.running),
);

#[test]
fn a_cover_page_and_an_endless_page_know_their_figures() {
    let text = |ending| pages(&Covered { ending }.to_text(1..=4).unwrap());
    assert_eq!(
        text(PageBreak::FormFeed),
        ["Cover 10", "2 of 3 to 3 6 0|1|2|3", "3 of 3 to 4 4 6|4||All 10"]
    );
    assert_eq!(text(PageBreak::Never), ["Cover 10|1 of 1 to 4 10 0|1|2|3|4|All 10"]);
}

report!(
    struct Headed {},
    main_file = Sale,
    breaks = [region { continued }],
    page_end = 4,
    on_sub_header_1 = |out, at| {
        out.text("---");
        out.need(2);
        match at.key.as_str() {
            "A" => picture!(out, "Account ___  Dept __", at.key, "D1"),
            other => out.text(other),
        }
    },
    on_body = |out, at| out.text(&at.row.city),
);

#[test]
fn a_header_repeats_whole_and_says_continued_where_there_is_room() {
    let text = Headed.to_text(sales("A/1/0 A/2/0 A/3/0 B/4/0 B/5/0 B/6/0")).unwrap();
    let expected = [
        "---|Account A Dept D1|1|2",
        "---|Account A Dept D1|(continued)|3",
        "---|B|4|5",
        "---|B (continued)|6",
    ];
    assert_eq!(pages(&text), expected);
}

#[test]
fn the_grand_total_can_stay_with_the_last_row() {
    report!(
        struct ByBreak {},
        main_file = u32,
        page_end = 9,
        breaks = [group { key: |_| "A", keep_total }],
        columns = [n { value: |n| n, total: Sum }],
    );
    report!(
        struct ByReport {},
        main_file = u32,
        page_end = 7,
        keep_total = true,
        columns = [n { value: |n| n, total: Sum }],
    );
    assert!(pages(&ByBreak.to_text(1..=3).unwrap())[1].ends_with("|A|3|Total A 6|Grand total 6"));
    assert!(pages(&ByReport.to_text(1..=3).unwrap())[1].ends_with("-|3|Grand total 6"));
}

//! Blocks, pairs and shared captions in every format.

use super::*;
use crate::{readers::*, recorded::dump};
use calamine::Data;
use itertools::Itertools;
use report_core::{Theme, blocks::*};

#[test]
fn text_draws_borders_and_aligns_both_ways() {
    let write = |out: &mut Out<'_>| {
        let mut row = out.row();
        let mut left = row.block(Fit).style(Style::new().border());
        left.pair("Net", 5);
        left.pair("Amount due", 1200);
        row.block(Fill).align(Align::Right).vertical_align(VerticalAlign::Bottom).text("Thanks");
    };
    let expected = "\
┌──────────────────┐
│ Net            5 │
│ Amount due  1200 │
└──────────────────┘    Thanks
";
    assert_eq!(One { write }.to_text([1]).unwrap(), expected);
}

#[test]
fn a_tall_block_splits_with_its_sides() {
    let write = |out: &mut Out<'_>| {
        let mut block = out.block(Fit).style(Style::new().border());
        (1..=9).for_each(|line| _ = block.text(line));
    };
    assert_eq!(
        text_pages(One { write }, [1]),
        ["┌───┐\n│ 1 │\n│ 2 │\n│ 3 │\n│ 4 │\n│ 5 │\n│ 6 │\n│ 7 │\n", "│ 8 │\n│ 9 │\n└───┘\n"]
    );
}

#[test]
fn nesting_without_end_is_an_error() {
    fn nest(out: &mut Out<'_>, depth: usize) {
        if depth == 0 { _ = out.text("x") } else { nest(&mut out.block(Fit), depth - 1) }
    }
    for extension in ["txt", "pdf", "html", "xlsx"] {
        write(One { write: |out| nest(out, 60) }, [1], extension);
    }
    let error = One { write: |out| nest(out, 200) }.to_text([1]).unwrap_err();
    assert!(error.to_string().contains("nested more than 64 deep"), "{error}");
}

#[test]
fn turned_text_reads_upwards() {
    let written =
        write(One { write: |out| _ = out.block(Fit).turned().text("first second") }, [1], "pdf");
    let Some(page) = pdf_words(&written.path) else { return };
    let (first, second) = (edges(&page, "first"), edges(&page, "second"));
    assert_near(first[0], second[0]);
    assert!(second[3] < first[1]);
}

report!(
    struct Ageing {
        shows_account: bool,
    },
    main_file = Entry,
    theme = Theme::new().grid_lines(Color::GRAY).table_width(Fit),
    columns = [
        name { value: |_| "Stores", below: |row| (row.amount == 1).then_some("first") },
        account { show: self.shows_account, total: Sum },
        amount { under: "Days overdue", title: "1-30", total: Sum },
        twice { value: |row| row.amount * 2, under: "Days overdue", title: "31-60" },
    ],
);

#[test]
fn columns_share_captions_and_may_be_left_out() {
    let report = || Ageing { shows_account: false };
    let expected =
        ["Days overdue", "Name 1-30 31-60", "Stores 1 2", "first", "Stores 2 4", "Grand total 3"];
    assert_eq!(lines(&report().to_text(entries(1, 2)).unwrap())[1..], expected);
    let csv = write(report(), entries(1, 2), "csv");
    assert_eq!(
        records(&csv.path),
        [["name", "amount", "twice"], ["Stores", "1", "2"], ["Stores", "2", "4"]]
    );
    assert_eq!(csv.summary.totals.account(), Decimal::TWO);
    assert!(
        html_text(&write(report(), entries(1, 2), "html").path)
            .is_none_or(|text| lines(&text)[1..] == expected)
    );
    let Some(page) = pdf_words(&write(report(), entries(1, 2), "pdf").path) else { return };
    assert!(edges(&page, "31-60")[2] < 100.0, "the table is no wider than its columns");
}

#[test]
fn a_workbook_keeps_pairs_typed_and_figures_under_their_own_captions() {
    report!(
        struct Child {},
        main_file = u32,
        columns = [part { value: |_| "Nut" }, weight { value: |row| *row, total: Sum }]
    );
    report!(
        struct Parent {},
        main_file = Entry,
        columns = [account, amount { total: Sum }],
        on_body = |out, _| {
            out.detail();
            out.child(&mut Child, [700]).map(drop)
        },
        on_total = |out, _| {
            out.block(Fit).pair("Due", Date::constant(2026, 3, 5));
            out.text("Pay by ").then("Thursday", Style::new().bold());
        },
    );
    let (_, cells, _) = sheets(&write(Parent, entries(2, 1), "xlsx").path).remove(0);
    let find = |wanted: Data| {
        cells
            .cells()
            .filter(move |cell| *cell.2 == wanted)
            .map(|(_, column, _)| column)
            .unique()
            .collect_vec()
    };
    assert_eq!(find(Data::Float(700.0)), find(Data::String("Weight".into())));
    assert_ne!(find(Data::Float(700.0)), find(Data::String("Amount".into())));
    assert_eq!(find(Data::String("Pay by Thursday".into())), [0]);
    assert!(cells.cells().any(|cell| matches!(cell.2, Data::DateTime(_))));
}

#[test]
fn a_row_without_a_set_width_grows_until_nothing_wraps() {
    report!(
        struct Free {
            write: fn(&mut Out<'_>),
        },
        main_file = u32,
        on_body = |out, _| (self.write)(out),
    );
    fn write_row(out: &mut Out<'_>, first: Width, second: Width) {
        let mut row = out.row();
        row.block(first).text("To");
        row.block(second).text("some words that must stay together");
    }
    let rows: [fn(&mut Out<'_>); 4] = [
        |out| write_row(out, Fill, Fit),
        |out| write_row(out, Fill, Fill),
        |out| write_row(out, Fit, percent(60.0)),
        |out| write_row(out, percent(40.0), Fill),
    ];
    for write in rows {
        let text = Free { write }.to_text([1]).unwrap();
        assert_eq!(lines(&text), ["To some words that must stay together"]);
    }
}

#[test]
fn a_table_in_a_block_does_not_narrow_the_document() {
    report!(struct Child {}, main_file = Entry, columns = [amount]);
    report!(
        struct Letter {},
        main_file = u32,
        on_body = |out, _| {
            out.text("From").right("Date");
            out.block(Fit).child(&mut Child, entries(1, 1)).map(drop)
        },
    );
    assert_eq!(Letter.to_text([1]).unwrap().lines().next().unwrap().len(), 80);
}

#[test]
fn a_text_may_have_very_many_styles() {
    let write = |out: &mut Out<'_>| {
        let line = (0..20_000).fold(out.text("a"), |line, _| line.then("b", Style::new().bold()));
        line.link("https://example.com").then("c", Style::new());
    };
    let text = One { write }.to_text([1]).unwrap();
    assert_eq!(text.split_whitespace().join(""), format!("a{}c", "b".repeat(20_000)));
}

const NAVY: Color = Color::hex(0x203050);

#[test]
fn light_text_in_a_dark_block_stays_on_its_fill() {
    report!(
        struct Child {},
        main_file = Entry,
        breaks = [account],
        columns = [amount { total: Sum }]
    );
    let dark = || One {
        write: |out| {
            let mut block = out.block(Fill).style(Style::new().fill(NAVY).color(Color::WHITE));
            block.text("Note");
            block.heading("Heading");
            block.child(&mut Child, entries(1, 2)).unwrap();
        },
    };
    if let Some(dump) = dump(&write(dark(), [1], "pdf").path) {
        // Rules are fills too, in the colour of the text.
        let fills = dump.split(" fill ").skip(1).map(|rest| &rest[..7]).unique().sorted();
        assert_eq!(fills.collect_vec(), ["#203050", "#ffffff"], "{dump}");
    }
    let Some(dump) = dump(&write(dark(), [1], "xlsx").path) else { return };
    let styles = dump.lines().filter(|line| line.starts_with("    style")).collect_vec();
    assert!(!styles.is_empty() && styles.iter().all(|style| style.contains("FF203050")), "{dump}");
}

#[test]
fn a_box_that_held_only_the_page_number_is_not_on_a_screen() {
    report!(
        struct Numbered {},
        main_file = u32,
        on_page_top = |out, at| {
            let mut row = out.row();
            row.block(Fill).style(Style::new().fill(Color::hex(0x123456)));
            row.block(Fit).style(Style::new().fill(NAVY)).text(format_args!("Page {}", at.page));
        },
        on_body = |out, at| out.text(at.row),
    );
    let html = fs::read_to_string(&write(Numbered, [7], "html").path).unwrap();
    assert!(html.contains("#123456") && !html.contains("#203050"));
}

#[test]
fn a_page_does_not_end_with_the_top_edge_of_a_box() {
    report!(
        struct Tall {
            above: f32,
        },
        main_file = u32,
        on_page_top = |out, _| out.space(mm(1.0)),
        on_body = |out, _| {
            out.space(mm(self.above));
            let mut row = out.row();
            for size in [8.3, 11.9] {
                let mut block = row.block(Fill).style(Style::new().fill(NAVY));
                (0..90).for_each(|_| _ = block.text("line").size(size));
            }
        },
    );
    for above in (230..270).step_by(4) {
        let Some(dump) = dump(&write(Tall { above: above as f32 }, [1], "pdf").path) else {
            return;
        };
        for page in dump.split("page ") {
            assert_eq!(page.contains("#203050"), page.contains("line"), "{above}: {page}");
        }
    }
}

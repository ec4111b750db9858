//! What documents need: places on the paper, pages in parts, and blocks in every format.

use crate::{readers::*, recorded::dump, reports::png};
use calamine::Data;
use itertools::Itertools;
use report_core::{
    Image, Out, Output, Paper, Report, Source, Summary, Theme, blocks::*, prelude::*,
};
use std::{fs, path::PathBuf};
use tempfile::TempDir;

const POINTS_PER_MM: f64 = 72.0 / 25.4;

struct Written<T> {
    path: PathBuf,
    summary: Summary<T>,
    _folder: TempDir,
}

fn write<R: Report, M>(
    mut report: R,
    rows: impl Source<R::Row, M>,
    extension: &str,
) -> Written<R::Totals> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("document").with_extension(extension);
    Written {
        summary: report.run(rows, Output::file(&path), report_core::Options::new()).unwrap(),
        path,
        _folder: folder,
    }
}

fn text_pages<R: Report, M>(report: R, rows: impl Source<R::Row, M>) -> Vec<String> {
    let text = fs::read_to_string(&write(report, rows, "txt").path).unwrap();
    text.split('\x0c').map(String::from).collect()
}

/// The word's left, top, right and bottom in millimetres.
fn edges(page: &[Word], text: &str) -> [f64; 4] {
    page.iter()
        .find(|word| word.text == text)
        .unwrap_or_else(|| panic!("no {text}"))
        .edges
        .map(|points| points / POINTS_PER_MM)
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 0.2, "{found} is not {wanted}");
}

report!(
    struct One {
        write: fn(&mut Out<'_>),
    },
    main_file = u32,
    page_width = 30,
    page_end = 8,
    on_body = |out, _| (self.write)(out),
);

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

report!(
    struct Form {},
    main_file = u32,
    on_body = |out, at| {
        out.new_page();
        out.place(mm(25.0), mm(62.7), mm(80.0)).text(format_args!("Street{}", at.row));
        out.place(mm(120.0), mm(280.0), mm(85.0)).align(Align::Right).text("Corner");
    },
);

#[test]
fn placed_blocks_are_true_to_the_paper() {
    let Some(pages) = pdf_pages(&write(Form, 1..=5, "pdf").path) else { return };
    assert_eq!(pages.len(), 5);
    let (street, corner) = (edges(&pages[4], "Street5"), edges(&pages[4], "Corner"));
    assert_near(street[0], 25.0);
    assert_near(street[1], 62.7);
    assert_near(corner[2], 205.0);
    assert_near(corner[1], 280.0);
}

#[test]
fn a_block_that_is_placed_off_the_paper_is_not_lost() {
    let written = write(
        One { write: |out| _ = out.place(mm(190.0), mm(400.0), mm(80.0)).text("Far") },
        [1],
        "pdf",
    );
    assert!(written.summary.warnings.concat().contains("beyond the paper"));
    assert!(pdf_text(&written.path).is_none_or(|text| text.contains("Far")));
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

#[derive(Clone, Copy)]
struct Entry {
    account: u32,
    amount: u32,
}

fn entries(accounts: u32, each: u32) -> Vec<Entry> {
    (1..=accounts)
        .flat_map(|account| (1..=each).map(move |amount| Entry { account, amount }))
        .collect()
}

#[test]
fn a_batch_has_a_part_printed_once_a_pinned_foot_and_its_group_in_sections() {
    report!(
        struct Batch {},
        main_file = Entry,
        breaks = [account],
        page_end = 7,
        totals = [amount { total: Sum }],
        on_page_top = |out, at| out.text(at.group(1).map(|group| format!(
            "{} owes {}",
            group.label,
            group.totals.amount()
        ))),
        on_sub_header(account) = |out, at| {
            out.once().text("Address");
            out.text(format_args!("Account {}", at.key));
        },
        on_body = |out, at| out.text(at.row.amount),
        on_sub_total(account) = |out, _| {
            out.pin_to_foot();
            out.text("Slip");
        },
        on_page_bottom = |out, _| out.text("Foot"),
    );
    let pages = text_pages(Batch, entries(2, 4));
    let account = |n| {
        [
            format!("{n} owes 10\nAddress\nAccount {n}\n1\n2\n3\nFoot\n"),
            format!("{n} owes 10\nAccount {n}\n4\n\n\nSlip\nFoot\n"),
        ]
    };
    assert_eq!(pages, [account(1), account(2)].concat());
}

report!(
    struct Columns {},
    main_file = Entry,
    breaks = [account { continued, carry_forward }],
    page_columns = 2,
    page_end = 12,
    count_pages = true,
    columns =
        [name { value: |row| format!("n{}-{}", row.account, row.amount) }, amount { total: Sum }],
);

#[test]
fn page_columns_have_captions_and_headers_each() {
    let pages = text_pages(Columns, entries(2, 9));
    let first = lines(&pages[0]);
    assert_eq!(
        first[..4],
        ["Columns Page 1 of 2", "Name Amount Name Amount", "1 1 (continued)", "n1-1 1 n1-7 7"],
        "{}",
        pages[0]
    );
    let names = |text: &str| {
        text.split_whitespace()
            .filter(|word| word.starts_with('n'))
            .map(String::from)
            .sorted()
            .collect_vec()
    };
    let all = entries(2, 9)
        .iter()
        .map(|entry| format!("n{}-{}", entry.account, entry.amount))
        .collect_vec();
    assert_eq!(names(&pages.concat()), all);
    assert!(pages.iter().all(|page| page.lines().count() <= 12));
    let Some(text) = pdf_text(&write(Columns, entries(2, 9), "pdf").path) else { return };
    assert_eq!((names(&text), &lines(&text)[1]), (all, &first[1]));
}

report!(
    struct Sheet {
        lines: u32,
    },
    main_file = u32,
    labels = Labels::grid(3, 7)
        .size(mm(63.5), mm(38.1))
        .pitch(mm(66.04), mm(38.1))
        .origin(mm(7.2), mm(15.1))
        .skip(4),
    on_body =
        |out, at| (0..self.lines).for_each(|line| _ = out.text(format_args!("L{}-{line}", at.row))),
);

#[test]
fn labels_keep_their_pitch_from_the_first_free_one() {
    let Some(pages) = pdf_pages(&write(Sheet { lines: 2 }, 0..18, "pdf").path) else { return };
    assert_eq!(pages.len(), 2);
    for row in 0..18 {
        let (page, place) = ((row + 4) / 21, (row + 4) % 21);
        let [left, top, ..] = edges(&pages[page], &format!("L{row}-0"));
        assert_near(left, 7.2 + 3.0 + 66.04 * (place % 3) as f64);
        // The first line has a little room above its type.
        assert_near(top, 15.1 + 3.0 + 0.5 + 38.1 * (place / 3) as f64);
    }
}

#[test]
fn a_label_that_holds_too_much_names_its_row() {
    let folder = tempfile::tempdir().unwrap();
    let error = Sheet { lines: 9 }
        .run([7], Output::file(folder.path().join("labels.pdf")), report_core::Options::new())
        .unwrap_err()
        .to_string();
    assert!(error.contains("row 1") && error.contains("a label needs"), "{error}");
}

#[test]
fn a_roll_is_as_long_as_its_content() {
    report!(
        struct Till {},
        main_file = Entry,
        paper = Paper::roll(80.0),
        breaks = [account { new_page }],
        on_body = |out, at| out.text("Item").right(at.row.amount),
        on_page_bottom = |out, _| out.text("Thanks"),
    );
    let written = write(Till, [&entries(1, 3)[..], &entries(2, 200)[200..]].concat(), "pdf");
    let Some(dump) = dump(&written.path) else { return };
    // Lines of 14.4 points, and two margins of 3 mm.
    assert_eq!(
        dump.lines().filter(|line| line.starts_with("page")).collect_vec(),
        ["page 1, 227 x 75", "page 2, 227 x 2912"]
    );
}

report!(
    struct Layered {
        mark: Option<&'static str>,
    },
    main_file = u32,
    watermark = self.mark,
    letterhead = Image::from_bytes(png([200, 220, 240]))?,
    page_end = 2,
    on_body = |out, at| out.text(at.row),
);

#[test]
fn every_page_has_its_layers() {
    let Some(dump) = dump(&write(Layered { mark: Some("DRAFT") }, 1..=4, "pdf").path) else {
        return;
    };
    assert_eq!(
        (dump.matches("DRAFT").count(), dump.matches("image 595.").count()),
        (2, 2),
        "{dump}"
    );
    assert_eq!(
        lines(&text_pages(Layered { mark: Some("DRAFT") }, 1..=2)[1]),
        ["*** DRAFT ***", "2"]
    );
    assert_eq!(Layered { mark: None }.to_text([1]).unwrap(), "1\n");
    assert!(
        html_text(&write(Layered { mark: Some("<DRAFT>") }, [1], "html").path)
            .is_none_or(|text| text.contains("<DRAFT>"))
    );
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
fn each_row_may_bring_its_own_image() {
    report!(
        struct Photos {},
        main_file = u32,
        on_body = |out, at| {
            let image = Image::from_bytes(png([200, 220, 240]))?.description(&at.row.to_string());
            out.row().block(Fit).image(&image);
            Ok(())
        },
    );
    assert!(
        dump(&write(Photos, 0..200, "pdf").path)
            .is_none_or(|dump| dump.matches(" image ").count() == 200)
    );
    let html = fs::read_to_string(&write(Photos, 0..200, "html").path).unwrap();
    assert!((0..200).all(|row| html.contains(&format!("alt=\"{row}\""))));
}

#[cfg(feature = "svg")]
#[test]
fn an_svg_is_drawn_as_paths() {
    let logo = |out: &mut Out<'_>| {
        _ = out.image(&Image::open("examples/seller/logo.svg").unwrap().height(96.0))
    };
    let written = write(One { write: logo }, [1], "pdf");
    let (Some(dump), Some(pixels)) = (dump(&written.path), pdf_pixels(&written.path)) else {
        return;
    };
    assert!(dump.contains("stroke #9fd0f5") && !dump.contains("image"), "{dump}");
    let at = |x: usize, y: usize| pixels[(43 + y) * 596 + 47 + x];
    assert_eq!(at(44, 50), [255; 3], "the sail");
    assert!(at(80, 12)[2] > at(80, 86)[2] + 30, "the gradient darkens downwards");
    let error = Image::from_bytes("<svg xmlns='http://www.w3.org/2000/svg'><text>A</text></svg>")
        .unwrap_err();
    assert!(error.to_string().contains("convert the text to paths"), "{error}");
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

#[test]
fn labels_of_groups_start_at_the_same_height() {
    report!(
        struct Packs {},
        main_file = Entry,
        labels = Labels::grid(3, 7),
        breaks = [account],
        columns = [name { value: |row| format!("item{}", row.account) }],
    );
    assert_eq!(lines(&text_pages(Packs, entries(3, 1))[0])[..2], ["1 2 3", "item1 item2 item3"]);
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

report!(
    struct Letters {},
    main_file = Entry,
    breaks = [account { restart_pages }],
    columns = [
        name { value: |_| "Bolt", width: 30 },
        account { width: 12 },
        amount { width: 12, total: Sum }
    ],
    on_page_title = |_, _| {},
    on_sub_header(account) = |out, at| {
        out.text("Sender");
        out.place(mm(20.0), mm(50.0), mm(80.0)).text("Window");
        let mut row = out.row();
        let mut left = row.block(Fill);
        left.text("Terms");
        left.text("Net 30");
        row.block(Fit).pair("Number", at.key);
    },
    on_sub_total(account) = |_, _| {},
    on_total = |_, _| {},
);

#[test]
fn each_document_starts_a_printed_page_of_a_web_page() {
    let html = fs::read_to_string(&write(Letters, entries(2, 1), "html").path).unwrap();
    assert_eq!(html.matches("<tbody class=\"group page\">").count(), 2);
    assert_eq!(html.matches("class=\"blocks placed\"").count(), 2);
}

#[test]
fn a_workbook_sets_blocks_side_by_side_and_parts_its_documents() {
    let written = write(Letters, entries(2, 1), "xlsx");
    let (_, cells, _) = sheets(&written.path).remove(0);
    let rows = cells.rows().map(|row| row.iter().join("|")).collect_vec();
    let letter = |n| format!("Sender||\n||\nWindow||\nTerms|Number|{n}\nNet 30||\nBolt|{n}|1");
    assert_eq!(rows.join("\n"), format!("{}\n||\n{}", letter(1), letter(2)));
    assert_eq!(cells.get((3, 2)), Some(&Data::Float(1.0)));
    assert!(dump(&written.path).is_none_or(|dump| dump.contains("brk id=7 ")));
}

//! Places on the paper, and pages in parts: columns, labels, rolls and layers.

use super::*;
use crate::{readers::*, recorded::dump, reports::png};
use calamine::Data;
use itertools::Itertools;
use report_core::{Image, Paper, blocks::*};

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

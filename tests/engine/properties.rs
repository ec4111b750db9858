//! What holds for any rows, page height and mix of options, in text and in PDF.

use crate::{common, text_with};
use proptest::prelude::*;
use report_core::prelude::*;
use std::collections::BTreeMap;

#[derive(Record, Clone, Debug)]
struct Row {
    id: usize,
    outer: u8,
    inner: u8,
    rank: Option<u8>,
    cents: i64,
    height: u8,
}

#[derive(Clone, Copy, Debug)]
struct Wish {
    new_page: bool,
    together: bool,
    keep_total: bool,
    restart: bool,
    repeat: bool,
}

#[derive(Clone, Copy, Debug)]
struct Setup {
    lines: usize,
    outer: Wish,
    inner: Wish,
    carry: bool,
    footer: usize,
    top: usize,
    least: i64,
    summary: Option<usize>,
}

report!(
    struct Everything {
        setup: Setup,
        calls: usize,
    },
    main_file = Row,
    index = [outer, inner, rank { down }],
    breaks = [
        outer {
            new_page: self.setup.outer.new_page,
            keep_together: self.setup.outer.together,
            keep_total: self.setup.outer.keep_total,
            restart_pages: self.setup.outer.restart,
            repeat_header: self.setup.outer.repeat,
            carry_forward: self.setup.carry,
            continued,
            order_by: cents { down },
            top: self.setup.top,
        },
        inner {
            new_page: self.setup.inner.new_page,
            keep_together: self.setup.inner.together,
            keep_total: self.setup.inner.keep_total,
            restart_pages: self.setup.inner.restart,
            repeat_header: self.setup.inner.repeat,
            having: |at| at.totals.cents() >= self.setup.least.into(),
        },
    ],
    totals = [cents { total: Sum }],
    page_end = self.setup.lines,
    summary = self.setup.summary,
    on_page_top = |out, at| out.text(format_args!("page {} {}", at.page, at.pages)),
    on_sub_header_1 = |out, at| out.text(format_args!("outer {} {}", at.label, at.totals.cents())),
    on_sub_header_2 = |out, at| out.text(format_args!("inner {}", at.key)),
    on_body = |out, at| {
        self.calls += 1;
        out.text(format_args!("row {} {}", at.row.id, at.row.cents));
        for _ in 1..at.row.height {
            out.text("more");
        }
    },
    on_sub_total_2 = |out, at| out.text(format_args!("inner-sum {}", at.totals.cents())),
    on_sub_total_1 = |out, at| out.text(format_args!("outer-sum {}", at.totals.cents())),
    on_total = |out, at| out.text(format_args!("all {}", at.totals.cents())),
    on_no_data = |out| out.text("all 0"),
    on_brought_forward = |out, at| out.text(format_args!("brought {}", at.totals.cents())),
    on_carried_forward = |out, at| out.text(format_args!("carried {}", at.totals.cents())),
    on_page_total = |out, at| out.text(format_args!("page-sum {}", at.totals.cents())),
    on_report_footer = |out, _| (0..self.setup.footer).for_each(|_| _ = out.text("end")),
);

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let height = prop_oneof![12 => Just(1u8), 3 => 2..4u8, 1 => 4..40u8];
    let row = (0..5u8, 0..4u8, proptest::option::of(0..3u8), -500..2000i64, height);
    proptest::collection::vec(row, 0..70).prop_map(|rows| {
        let row = |(id, (outer, inner, rank, cents, height))| Row {
            id,
            outer,
            inner,
            rank,
            cents,
            height,
        };
        rows.into_iter().enumerate().map(row).collect()
    })
}

fn setups() -> impl Strategy<Value = Setup> {
    let rarely = || proptest::bool::weighted(0.2);
    let wish = || {
        (rarely(), any::<bool>(), any::<bool>(), rarely(), any::<bool>()).prop_map(
            |(new_page, together, keep_total, restart, repeat)| Wish {
                new_page,
                together,
                keep_total,
                restart,
                repeat,
            },
        )
    };
    let least = prop_oneof![Just(i64::MIN), 0..3000i64];
    let summary = proptest::option::weighted(0.2, 0..3usize);
    (9..30usize, wish(), wish(), any::<bool>(), 0..4usize, 1..7usize, least, summary).prop_map(
        |(lines, outer, inner, carry, footer, top, least, summary)| Setup {
            lines,
            outer,
            inner,
            carry,
            footer,
            top,
            least,
            summary,
        },
    )
}

/// The rows and sums that must be printed, by a naive group-by.
fn expected(rows: &[Row], setup: &Setup) -> Vec<String> {
    let sum = |rows: &[&Row]| rows.iter().map(|row| row.cents).sum::<i64>();
    let mut groups: BTreeMap<u8, BTreeMap<u8, Vec<&Row>>> = BTreeMap::new();
    for row in rows {
        groups.entry(row.outer).or_default().entry(row.inner).or_default().push(row);
    }
    let mut outers: Vec<Vec<Vec<&Row>>> = Vec::new();
    for inners in groups.into_values() {
        outers.push(inners.into_values().filter(|rows| sum(rows) >= setup.least).collect());
    }
    outers.retain(|inners| !inners.is_empty());
    outers.sort_by_key(|inners| -sum(&inners.concat()));
    if outers.len() > setup.top {
        let others = outers.split_off(setup.top).concat();
        outers.push(others);
    }

    let shows = |level| setup.summary.is_none_or(|deepest| level <= deepest);
    let mut lines = Vec::new();
    for inners in &mut outers {
        for rows in inners.iter_mut() {
            rows.sort_by_key(|row| std::cmp::Reverse(row.rank));
            for row in rows.iter().filter(|_| shows(3)) {
                lines.push(format!("row {} {}", row.id, row.cents));
                lines.extend((1..row.height).map(|_| "more".into()));
            }
            lines.extend(shows(2).then(|| format!("inner-sum {}", sum(rows))));
        }
        lines.extend(shows(1).then(|| format!("outer-sum {}", sum(&inners.concat()))));
    }
    lines.push(format!("all {}", sum(&outers.concat().concat())));
    lines
}

fn word(line: &str, number: usize) -> &str {
    line.split(' ').nth(number).unwrap_or_default()
}

fn figure(page: &[String], label: &str) -> Option<i64> {
    page.iter().find(|line| word(line, 0) == label).map(|line| word(line, 1).parse().unwrap())
}

fn check(document: &str, rows: &[Row], setup: &Setup) {
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let printed = |page: &str| page.lines().map(squeezed).filter(|line| !line.is_empty()).collect();
    let pages: Vec<Vec<String>> =
        document.trim_end_matches('\x0c').split('\x0c').map(printed).collect();
    let is_content =
        |line: &&String| ["row", "more", "inner-sum", "outer-sum", "all"].contains(&word(line, 0));
    let content: Vec<&String> = pages.iter().flatten().filter(is_content).collect();
    assert_eq!(content, expected(rows, setup).iter().collect::<Vec<_>>());

    let grand_total: i64 = word(content[content.len() - 1], 1).parse().unwrap();
    assert_eq!(
        pages.iter().map(|page| figure(page, "page-sum").unwrap()).sum::<i64>(),
        grand_total
    );

    let (mut carried, mut in_group, mut announced) = (None, None, "");
    for (number, page) in pages.iter().enumerate() {
        assert!(page.len() <= setup.lines, "page {number} is overfull");
        let last = page
            .iter()
            .rfind(|line| is_content(line) || ["outer", "inner"].contains(&word(line, 0)));
        assert!(is_content(&last.unwrap()), "page {number} is empty or ends with a header");

        let is_last_of_series = pages.get(number + 1).is_none_or(|next| word(&next[0], 1) == "1");
        assert_eq!(word(&page[0], 1) == word(&page[0], 2), is_last_of_series, "page {number}");
        if !is_last_of_series {
            let next = format!("page {} {}", figure(page, "page").unwrap() + 1, word(&page[0], 2));
            assert_eq!(pages[number + 1][0], next);
        }

        assert_eq!(figure(page, "brought"), carried, "page {number}");
        let mut on_page = 0;
        for line in page {
            match word(line, 0) {
                "outer" => announced = word(line, 2),
                "row" => {
                    let cents: i64 = word(line, 2).parse().unwrap();
                    (on_page, in_group) = (on_page + cents, Some(in_group.unwrap_or(0) + cents));
                }
                "outer-sum" => {
                    assert_eq!(word(line, 1), announced);
                    in_group = None;
                }
                _ => {}
            }
        }
        carried = figure(page, "carried");
        if setup.summary.is_none() {
            assert_eq!(figure(page, "page-sum"), Some(on_page), "page {number}");
            assert_eq!(carried, in_group.filter(|_| setup.carry), "page {number}");
        }
    }
}

report!(
    struct Sorted {},
    main_file = Row,
    index = [outer, rank { down }],
    page_break = Never,
    on_body = |out, at| out.text(format_args!("{:?}", at.row)),
);

proptest! {
    #![proptest_config(common::seeded(1500))]

    #[test]
    fn text_pages_hold_every_row_once_and_add_up(rows in rows(), setup in setups()) {
        let mut report = Everything { setup, calls: 0 };
        let text = report.to_text(rows.clone()).unwrap();
        check(&text, &rows, &setup);
        let in_full = expected(&rows, &Setup { summary: None, ..setup });
        prop_assert_eq!(report.calls, in_full.iter().filter(|line| line.starts_with("row")).count());
        prop_assert!(text.split('\x0c').all(|page| page.lines().count() == setup.lines));
        prop_assert_eq!(text, report.to_text(&rows).unwrap());
    }
}

proptest! {
    #![proptest_config(common::seeded(200))]

    #[test]
    fn the_spilling_sort_equals_the_one_in_memory(rows in rows(), copies in 1..8usize, memory in 0..4000usize) {
        let rows: Vec<Row> = (0..copies).flat_map(|_| rows.clone()).enumerate().map(|(id, row)| Row { id, ..row }).collect();
        let spilled = text_with(&mut Sorted, rows.clone(), Options::new().sort_memory(memory)).unwrap();
        prop_assert_eq!(&spilled, &Sorted.to_text(&rows).unwrap());
        let mut naive = rows;
        naive.sort_by_key(|row| (row.outer, std::cmp::Reverse(row.rank)));
        prop_assert_eq!(spilled, naive.iter().map(|row| format!("{row:?}\n")).collect::<String>());
    }
}

proptest! {
    #![proptest_config(common::seeded(40))]

    #[test]
    fn pdf_pages_do_too(rows in rows(), setup in setups()) {
        if let Some(mut reader) = common::tool("pdftotext") {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("report.pdf");
            Everything { setup, calls: 0 }.save(&rows, &path).unwrap();
            let read = reader.arg("-layout").arg(path).arg("-").output().unwrap();
            check(&String::from_utf8(read.stdout).unwrap(), &rows, &setup);
        }
    }
}

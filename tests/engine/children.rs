//! Child reports.

use crate::{Sale, pages, sales};
use report_core::prelude::*;

report!(
    struct Cities<'a> {
        region: &'a str,
        log: &'a mut Vec<&'static str>,
    },
    main_file = Sale,
    constrain = |row| row.region == self.region,
    breaks = [city],
    totals = [amount { total: Sum }],
    on_starting_main_report = || self.log.push("child main"),
    on_starting_report = || self.log.push("start"),
    on_selection = |row| if row.city == "stop" { Selection::Cancel } else { Selection::Keep },
    on_sub_header_1 = |out, at| out.text(at.key),
    on_body = |out, at| out.text(at.row.amount),
    on_page_top = |out, _| out.text("child top"),
    on_ending_report = || self.log.push("end"),
);

report!(
    struct Regions {
        sales: Vec<Sale>,
        log: Vec<&'static str>,
    },
    main_file = &'static str,
    breaks = [name { key: |name| *name }],
    page_end = 5,
    on_page_top = |out, at| out.text(format_args!("page {}", at.page)),
    on_sub_header_1 = |out, at| out.text(at.key),
    on_body = |out, at| {
        let cities = out.child(&mut Cities { region: at.row, log: &mut self.log }, &self.sales)?;
        out.text(format_args!("sum {}", cities.totals.amount()));
    },
    on_total = |out, _| out.text("done"),
);

#[test]
fn a_child_shares_the_pages_and_repeats_every_ancestors_headers() {
    let mut report = Regions { sales: sales("A/x/1 B/z/9 A/x/2 A/x/3"), log: Vec::new() };
    let text = report.to_text(["A", "C"]).unwrap();
    assert_eq!(pages(&text), ["page 1|A|x|1|2", "page 2|A|x|3|sum 6", "page 3|C|sum 0|done"]);
    assert_eq!(report.log, ["start", "end", "start", "end"]);
}

#[test]
fn a_long_child_waits_in_a_spool_and_loses_nothing() {
    let rows: String = (1..=9000).map(|amount| format!("A/x/{amount} ")).collect();
    let text = Regions { sales: sales(&rows), log: Vec::new() }.to_text(["A"]).unwrap();
    let amounts: Vec<u32> = text.lines().filter_map(|line| line.parse().ok()).collect();
    assert_eq!(amounts, (1..=9000).collect::<Vec<_>>());
    assert!(pages(&text)[..4500].iter().all(|page| page.contains("|A|x|")));
}

#[test]
fn a_childs_cancel_cancels_the_run() {
    let mut report = Regions { sales: sales("A/a/1 A/stop/2"), log: Vec::new() };
    let summary = report.run(["A", "B"], Output::null(), Options::new()).unwrap();
    assert_eq!((summary.status, summary.rows), (Status::Cancelled, 1));
}

report!(
    struct Tree {},
    main_file = u32,
    on_body = |out, at| {
        out.text(at.row);
        out.child(&mut Tree, 0..*at.row)
    },
);

#[test]
fn children_nest_to_any_depth() {
    assert_eq!(pages(&Tree.to_text([3]).unwrap()), ["3|0|1|0|2|0|1|0"]);
}

report!(struct Table {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);

report!(
    struct Careless {},
    main_file = u32,
    page_end = 4,
    on_body = |out, at| {
        out.text("table");
        let rows = (0..5).map(|n| if n == *at.row { Err("bad row") } else { Ok(n) });
        if out.child(&mut Table, rows).is_err() {
            out.text("unavailable");
        }
    },
);

#[test]
fn a_childs_captions_head_it_on_each_page() {
    assert_eq!(pages(&Careless.to_text([9]).unwrap()), ["table|N|0|1", "N|2|3|4", "N|Total 10"]);
}

#[test]
fn a_child_that_fails_half_way_cannot_be_ignored() {
    assert_eq!(Careless.to_text([0]).unwrap(), "table\nunavailable\n");
    assert_eq!(Careless.to_text([2]).unwrap_err().to_string(), "bad row");
}

report!(
    struct Descent {
        levels_left: u32,
    },
    main_file = u32,
    breaks = [parity { key: |n| n % 2 }],
    columns = [n { value: |n| n, total: Sum }],
    on_body = |out, _| {
        out.detail();
        if let Some(levels_left) = self.levels_left.checked_sub(1) {
            out.child(&mut Descent { levels_left }, [1])?;
        }
    },
);

report!(
    /// It runs itself twice, prints nothing, and ignores every error.
    struct Heedless {},
    main_file = u32,
    on_body = |out, _| {
        out.child(&mut Heedless, [1]).ok();
        out.child(&mut Heedless, [1]).ok();
    },
);

#[test]
fn children_nest_64_deep_on_a_small_stack_and_no_deeper() {
    let work = || {
        let descend = |levels_left| {
            let output = Output::writer(std::io::sink(), Format::Html);
            Descent { levels_left }.run([1], output, Options::new())
        };
        assert_eq!(descend(64).unwrap().rows, 1);
        for error in [descend(65).unwrap_err(), Heedless.to_text([1]).unwrap_err()] {
            assert!(error.to_string().starts_with("child reports are nested more than 64 deep"));
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn the_parents_figure_is_brought_forward_above_the_childs_captions() {
    report!(struct Parts {}, main_file = u32, columns = [part { value: |n| n, total: Sum }]);
    report!(
        struct Kits {},
        main_file = u32,
        page_end = 14,
        carry_forward = true,
        breaks = [shelf { key: |_| "Shelf" }],
        columns = [price { value: |n| n, total: Sum }],
        on_body = |out, _| {
            out.detail();
            out.child(&mut Parts, 1..=9)?;
        },
    );
    let second = crate::pages(&Kits.to_text([90]).unwrap()).remove(1);
    assert!(second.contains("|Shelf|Brought forward 90|Part|7|8|9|"), "{second}");
}

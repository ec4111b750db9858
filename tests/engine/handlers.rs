//! Handlers behave as closures, and run once for each event.

use crate::{Sale, body, dec, pages, sales, text_with};
use report_core::{ErrorKind, prelude::*};

report!(
    #[derive(Default)]
    struct DataFlexNames {
        log: Vec<String>,
    },
    Report_Main_File = Sale,
    Report_Index = [region { down }],
    Report_Breaks = [region],
    OnConstrain = |row| row.city != "x",
    Starting_Main_Report = || self.log.push("main".into()),
    OnStartingReport = || self.log.push("start".into()),
    Selection = |row| match row.city.as_str() {
        "skip" => Selection::Skip,
        "end" => Selection::End,
        "cancel" => Selection::Cancel,
        _ => Selection::Keep,
    },
    SubHeader1_Init = |at| self.log.push(format!("init {}", at.key)),
    SubHeader1 = |_, at| self.log.push(format!("head {}", at.key)),
    Body = |_, at| self.log.push(at.row.city.clone()),
    SubTotal1 = |_, at| self.log.push(format!("sub {} {}", at.key, at.row.city)),
    Total = |_, at| self.log.push(format!("total {}", at.count)),
    Page_Top = |out, _| out.text("top"),
    Ending_Report = || self.log.push("end".into()),
    OnEndingMainReport = || self.log.push("main end".into()),
);

fn events(rows: &str) -> (String, Status) {
    let mut report = DataFlexNames::default();
    let summary = report.run(sales(rows), Output::null(), Options::new()).unwrap();
    (report.log.join(","), summary.status)
}

#[test]
fn a_skipped_row_opens_and_closes_nothing() {
    let (log, _) = events("A/a/1 B/skip/1 C/c/1 C/skip/1 C/x/1");
    assert_eq!(
        log,
        "main,start,init C,head C,c,sub C c,init A,head A,a,sub A a,total 2,end,main end"
    );
}

#[test]
fn an_end_prints_the_totals_and_a_cancel_does_not() {
    let ended = "main,start,init B,head B,b,sub B b,total 1,end,main end";
    assert_eq!(events("B/b/1 B/end/1 A/a/1"), (ended.into(), Status::Completed));
    let cancelled = "main,start,init B,head B,b,end,main end";
    assert_eq!(events("B/b/1 B/cancel/1 A/a/1"), (cancelled.into(), Status::Cancelled));
}

#[derive(Debug)]
struct Refused;

impl std::fmt::Display for Refused {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("refused")
    }
}

fn boxed(text: &str) -> Result<(), Box<dyn std::error::Error>> {
    if text == "boxed" { Err("from a box".into()) } else { Ok(()) }
}

report!(
    struct Exits {},
    main_file = &'static str,
    on_body = |out, at| {
        if *at.row == "return" {
            return;
        }
        if *at.row == "early" {
            return out.text("left early");
        }
        if *at.row == "own" {
            return Err(Refused);
        }
        boxed(at.row)?;
        for_each!(StringChar c in at.row, {
            if c == '!' {
                return;
            }
        });
        let print = |text: &str| {
            if text.is_empty() {
                return "nothing".to_owned();
            }
            text.to_owned()
        };
        match *at.row {
            "parse" => at.row.parse::<u8>(),
            "io" => std::fs::File::open("no-such-file"),
            "ok" => Ok(()),
            other => out.text(print(other)),
        }
    },
);

#[test]
fn return_and_the_question_mark_work_together() {
    assert_eq!(
        Exits.to_text(["a", "return", "early", "b!", "ok", ""]).unwrap(),
        "a\nleft early\nnothing\n"
    );
    let failure = |row| Exits.to_text([row]).unwrap_err();
    assert_eq!(failure("own").to_string(), "refused");
    assert_eq!(failure("boxed").to_string(), "from a box");
    assert_eq!(failure("parse").to_string(), "invalid digit found in string");
    assert_eq!(failure("io").kind(), ErrorKind::Io);
    assert!(failure("io").downcast_ref::<std::io::Error>().is_some());
}

report!(
    struct Unready {
        ended: bool,
    },
    main_file = u8,
    on_starting_report = || Err("no rates today"),
    on_ending_report = || self.ended = true,
);

#[test]
fn an_error_in_a_starting_hook_stops_the_run() {
    let mut report = Unready { ended: false };
    assert_eq!(report.to_text([1]).unwrap_err().to_string(), "no rates today");
    assert!(!report.ended);
}

report!(
    #[derive(Default)]
    struct Batches {
        seen: u32,
    },
    main_file = u32,
    index = [],
    breaks = [batch { key: |_| self.seen / 2 }],
    totals = [before { value: |_| self.seen, total: Sum }],
    on_sub_header_init_1 = |_| self.seen += 0,
    on_body = |out, at| {
        self.seen += 1;
        out.text(at.row);
    },
    on_sub_total_1 = |out, at| out.text(format_args!("batch {}: {}", at.key, at.totals.before())),
);

#[test]
fn keys_and_values_see_self_as_it_was_when_their_row_came() {
    let text = Batches::default().to_text([9, 8, 7, 6, 5]).unwrap();
    assert_eq!(pages(&text), ["9|8|batch 0: 1|7|6|batch 1: 5|5|batch 2: 4"]);
}

report!(
    struct Keys {},
    main_file = Sale,
    index = [region { ignore_case }, size { key: |row| row.amount > dec("10"), down }, city],
    breaks = [region, size],
    columns = [city, amount { total: Sum }],
);

#[test]
fn sorting_and_breaking_share_a_key() {
    let text = Keys.to_text(sales("straße/b/1 A/c/2 STRASSE/a/3 a/d/20")).unwrap();
    assert_eq!(
        body(&text),
        "a|Yes|d 20|Total Yes 20|No|c 2|Total No 2|Total a 22|\
         STRASSE|No|a 3|b 1|Total No 4|Total STRASSE 4|Grand total 26"
    );
}

report!(
    struct Unsorted {},
    main_file = Sale,
    index = [],
    breaks = [region],
    on_sub_total_1 = |out, at| out.text(format_args!("{} {}", at.key, at.count)),
);

#[test]
fn an_empty_index_breaks_on_every_change() {
    let rows = sales("B/x/1 B/x/1 A/x/1 B/x/1");
    assert_eq!(Unsorted.to_text(&rows).unwrap(), "B 2\nA 1\nB 1\n");
    assert_eq!(
        text_with(&mut Unsorted, &rows, Options::new().presorted()).unwrap(),
        "B 2\nA 1\nB 1\n"
    );
}

report!(
    struct Deep {},
    main_file = u32,
    breaks = [
        a { key: |n| n >> 11 },
        b { key: |n| n >> 10 },
        c { key: |n| n >> 9 },
        d { key: |n| n >> 8 },
        e { key: |n| n >> 7 },
        f { key: |n| n >> 6 },
        g { key: |n| n >> 5 },
        h { key: |n| n >> 4 },
        i { key: |n| n >> 3 },
        j { key: |n| n >> 2 },
        k { key: |n| n >> 1 },
        l { key: |n| *n },
    ],
    on_sub_total_12 = |out, at| out.text(at.key),
    on_sub_total(a) = |out, at| out.text(format_args!("{} rows", at.count)),
);

#[test]
fn levels_go_beyond_nine() {
    assert_eq!(Deep.to_text([4096, 2, 1]).unwrap(), "1\n2\n2 rows\n4096\n1 rows\n");
}

struct Word<'a> {
    text: &'a str,
}

report!(
    struct Generic<'a, Mark: std::fmt::Display>
    where
        Mark: Copy,
    {
        mark: Mark,
        skipped: &'a str,
    },
    main_file = Word<'a>,
    constrain = |row| row.text != self.skipped,
    breaks = [first { key: |row| &row.text[..1] }],
    totals = [text { total: Max::<&'a str> }],
    on_sub_total_1 = |out, at| out.text(format_args!("{}{}{:?}", at.key, self.mark, at.totals.text())),
);

#[test]
fn a_report_may_be_generic_over_what_its_rows_borrow() {
    let source = String::from("bee ant ape bat");
    let words = source.split(' ').map(|text| Word { text });
    let text = Generic { mark: ':', skipped: &source[..3] }.to_text(words).unwrap();
    assert_eq!(text, "a:Some(\"ape\")\nb:Some(\"bat\")\n");
}

macro_rules! counter {
    ($name:ident, $row:ty, $step:expr) => {
        report!(
            struct $name {
                count: u32,
            },
            main_file = $row,
            on_body = |_, _| self.count += $step,
        );
    };
}

counter!(ByTwos, char, 1 + 1);

#[test]
fn a_macro_of_the_users_may_declare_a_report() {
    let mut report = ByTwos { count: 0 };
    report.to_text("abc".chars()).unwrap();
    assert_eq!(report.count, 6);
}

#[cfg(feature = "collation")]
#[test]
fn a_key_can_follow_a_languages_rules() {
    let towns = ["Zürich", "Århus", "aalen", "Odense", "Aalen"];
    let danish: Vec<_> =
        for_each!(town in towns, index = [name { key: |town| *town, collate: "da" }]).collect();
    assert_eq!(danish, ["Odense", "Zürich", "Aalen", "aalen", "Århus"]);

    report!(
        struct German {},
        main_file = &'static str,
        breaks = [name { key: |town| *town, collate: "de", ignore_case }],
        on_sub_total_1 = |out, at| out.text(format_args!("{} {}", at.key, at.count)),
    );
    assert_eq!(German.to_text(towns).unwrap(), "Aalen 2\nÅrhus 1\nOdense 1\nZürich 1\n");
}

#[test]
fn expansions_need_nothing_of_their_module() {
    assert_eq!(
        body(&crate::hygiene::printed().unwrap()),
        "(none)|2024|5 Mar 1 25.0% 4|05/03/2024 1|2024 4 100.0% 0|Total (none) 4 100.0% 0|Grand total 4 0"
    );
}

#[derive(PartialEq)]
enum State<T> {
    Open,
    Paid(T),
}

struct Bill {
    n: u8,
    state: State<u8>,
}

report!(
    struct Shapes {},
    main_file = Bill,
    constrain = |row| row.state != State::Open,
    breaks = [all { key: |_| 0 }],
    totals = [n { value: |row| row.n, total: Sum }],
    on_page_top = |out, at| if let (Some(first), Some(last)) = (at.first_row, at.last_row) {
        out.text(format_args!("{} to {}", first.n, last.n))
    },
    on_sub_header_1 = |out, report_core::AtGroup { totals, count, .. }| {
        out.text(format_args!("{} in {count}", totals.n()))
    },
);

report!(
    #[cfg(any())]
    struct Absent {},
    main_file = NoSuchType,
);

#[test]
fn patterns_work_in_handlers_and_their_arguments() {
    let rows = [(1, State::Paid(0)), (5, State::Open), (2, State::Paid(0))];
    let rows = rows.map(|(n, state)| Bill { n, state });
    let borrowed: Vec<_> = rows.iter().collect();
    assert_eq!(Shapes.to_text(&borrowed).unwrap(), "1 to 2\n3 in 2\n");
}

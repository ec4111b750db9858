//! Aggregates, and the totals that look ahead.

use crate::{Sale, body, dec, pages, sales, text_with};
use report_core::{Error, ErrorKind, prelude::*};

/// A total of the user's own.
#[derive(Clone, Default)]
struct Initials(String);

impl Aggregate for Initials {
    type Input = String;
    type Output = String;

    fn add(&mut self, word: &String) -> Result<(), Error> {
        self.0.extend(word.chars().next());
        Ok(())
    }

    fn result(&self) -> String {
        self.0.clone()
    }
}

struct Reading {
    n: Option<i32>,
    name: &'static str,
}

report!(
    struct Every {},
    main_file = Reading,
    totals = [
        sum { value: |row| row.n, total: Sum },
        avg { value: |row| row.n, total: Avg },
        count { value: |row| row.n, total: Count },
        min { value: |row| row.n, total: Min::<i32> },
        max { value: |row| row.n, total: Max::<Decimal> },
        first { value: |row| row.n, total: First::<i32> },
        last { value: |row| row.n, total: Last::<i32> },
        distinct { value: |row| row.n, total: CountDistinct::<i32> },
        name { total: Initials },
        tenths { value: |_| 0.1, total: Sum },
        positive { value: |row| row.n, when: |row| row.n > Some(0), total: Sum },
        weighted { value: |row| row.n, weight: |row| row.name.len(), total: Avg },
        each { ratio: sum / distinct, round: 1 },
    ],
);

#[test]
fn every_total_skips_none() {
    let rows = [
        (None, "a"),
        (Some(4), "bb"),
        (Some(-1), "c"),
        (Some(4), "dd"),
        (Some(2), "eee"),
        (None, "f"),
    ];
    let rows = rows.map(|(n, name)| Reading { n, name });
    let all = Every.run(&rows, Output::null(), Options::new()).unwrap().totals;
    assert_eq!((all.sum(), all.avg(), all.count()), (dec("9"), Some(dec("2.25")), 4));
    assert_eq!(
        (all.min(), all.max(), all.first(), all.last()),
        (Some(-1), Some(dec("4")), Some(4), Some(2))
    );
    assert_eq!((all.distinct(), all.name(), all.tenths()), (3, "abcdef".into(), dec("0.6")));
    assert_eq!(
        (all.positive(), all.weighted(), all.each()),
        (dec("10"), Some(dec("2.625")), Some(dec("3")))
    );

    let none = Every.run(&rows[..1], Output::null(), Options::new()).unwrap().totals;
    assert_eq!(
        (none.sum(), none.avg(), none.count(), none.min(), none.each()),
        (dec("0"), None, 0, None, None)
    );
}

report!(struct Exact {}, main_file = Decimal, totals = [sum { value: |n| n, total: Sum }]);

#[test]
fn a_sum_is_exact_or_an_error() {
    let sum = |numbers: &[&str]| {
        Exact
            .run(numbers.iter().map(|n| dec(n)), Output::null(), Options::new())
            .map(|run| run.totals.sum().to_string())
    };
    let huge = "10000000000000000000000000000";
    assert_eq!(sum(&["1", "0.50", "-2.125"]).unwrap(), "-0.625");
    assert_eq!(sum(&["1.50", "-1.50"]).unwrap(), "0.00");
    assert_eq!(sum(&["9223372036854775807", "1", "0.5", "-9223372036854775808"]).unwrap(), "0.5");
    assert_eq!(sum(&["-9223372036854775807", "-1", "-1"]).unwrap(), "-9223372036854775809");
    assert_eq!(sum(&[huge, "1.000000000000000"]).unwrap(), "10000000000000000000000000001");
    for inexact in [[huge, "0.01"], ["79228162514264337593543950335", "1"]] {
        let error = sum(&inexact).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Total);
        assert!(error.to_string().starts_with("row 2: total `sum`: the sum "), "{error}");
    }
}

report!(struct Rounded {}, main_file = Sale, columns = [city, amount { round: 2, total: Sum }]);

#[test]
fn a_rounded_column_adds_up_as_printed() {
    let text = Rounded.to_text(sales("A/a/0.005 A/b/0.005 A/c/-0.004 A/d/2")).unwrap();
    assert_eq!(body(&text), "a 0.01|b 0.01|c 0.00|d 2.00|Grand total 2.02");
}

report!(
    struct Ahead {},
    main_file = Sale,
    breaks = [region, city],
    totals = [amount { total: Sum }],
    on_sub_header_1 = |out, at| out.text(format_args!(
        "{} {}/{} in {}",
        at.key,
        at.totals.amount(),
        at.grand.amount(),
        at.count
    )),
    on_body = |out, at| out.text(format_args!("{}/{}", at.row.amount, at.parent.amount())),
    on_sub_total_2 = |out, at| out.text(format_args!(
        "{} {}/{}",
        at.key,
        at.totals.amount(),
        at.parent.amount()
    )),
);

#[test]
fn handlers_can_read_totals_ahead_of_their_rows() {
    let rows = sales("B/z/8 A/x/1 A/y/4 A/x/2");
    let expected = ["A 7/15 in 3|1/3|2/3|x 3/7|4/4|y 4/7|B 8/15 in 1|8/8|z 8/8"];
    assert_eq!(pages(&Ahead.to_text(&rows).unwrap()), expected);
    assert_eq!(pages(&Ahead.to_text(rows).unwrap()), expected);
}

report!(
    struct Derived {},
    main_file = Sale,
    breaks = [region],
    columns = [
        city,
        amount { total: Sum },
        of_all { share_of: amount, mask: "0%" },
        of_region { share_of: amount, within: region, mask: "0%" },
        balance { value: |row| row.amount, running },
        in_region { value: |row| row.amount, running: region },
        squares { ratio: square / amount, mask: "0.0" },
    ],
    totals = [square { value: |row| row.amount * row.amount, total: Sum }],
);

#[test]
fn shares_running_totals_and_ratios() {
    let text = Derived.to_text(sales("A/a/1 A/b/3 B/c/6 C/d/2 C/e/-2")).unwrap();
    assert_eq!(
        body(&text),
        "A|a 1 10% 25% 1 1 1.0|b 3 30% 75% 4 4 3.0|Total A 4 40% 100% 2.5|\
         B|c 6 60% 100% 10 6 6.0|Total B 6 60% 100% 6.0|\
         C|d 2 20% 12 2 2.0|e -2 -20% 10 0 -2.0|Total C 0 0%|Grand total 10 100% 5.4"
    );
}

report!(
    struct Ranked {
        least: Decimal,
    },
    main_file = Sale,
    breaks = [
        region { order_by: amount { down }, top: 2 },
        city { order_by: amount, having: |at| at.totals.amount() >= self.least },
    ],
    summary = city,
    columns = [amount { total: Sum }],
);

#[test]
fn groups_are_ordered_and_filtered_by_their_totals() {
    let rows = sales("A/a/1 A/b/5 B/c/9 B/d/3 C/e/1 C/e/1 D/f/1 D/g/1 D/h/1 E/i/4");
    assert_eq!(
        body(&Ranked { least: dec("2") }.to_text(&rows).unwrap()),
        "B|d 3|c 9|Total B 12|A|b 5|Total A 5|Others|i 4|e 2|Total Others 6|Grand total 23"
    );
    assert_eq!(body(&Ranked { least: dec("99") }.to_text(&rows).unwrap()), "No data");
    let by_region =
        text_with(&mut Ranked { least: dec("5") }, &rows, Options::new().summary(1)).unwrap();
    assert_eq!(body(&by_region), "B 9|A 5|Grand total 14");
}

report!(
    #[derive(Default)]
    struct Summarised {
        bodies: u32,
    },
    main_file = Sale,
    breaks = [region { new_page }, city],
    columns = [city, amount { total: Sum }],
    on_body = |out, _| {
        self.bodies += 1;
        out.detail()
    },
);

#[test]
fn a_summary_prints_less_but_runs_every_handler() {
    let mut report = Summarised::default();
    let mut summary = |level| {
        body(
            &text_with(&mut report, sales("A/a/1 A/b/2 B/c/4"), Options::new().summary(level))
                .unwrap(),
        )
    };
    assert_eq!(summary(0), "Grand total 7");
    assert_eq!(summary(1), "A 3|B 4|Grand total 7");
    assert_eq!(summary(9), "A|a 1|b 2|Total A 3");
    assert_eq!(report.bodies, 9);
}

report!(
    struct Shifting {
        rate: u32,
    },
    main_file = u32,
    totals = [cost { value: |n| n * self.rate, total: Sum }],
    on_body = |out, at| {
        self.rate += 1;
        out.text(at.grand.cost())
    },
);

#[test]
fn a_total_that_changes_after_it_was_read_ahead_is_an_error() {
    assert_eq!(Shifting { rate: 1 }.to_text([1, 1]).unwrap_err().kind(), ErrorKind::Total);
}

report!(
    struct Conditional {},
    main_file = (Option<std::net::Ipv4Addr>, f64),
    columns = [
        host { value: |row| row.0, when: |row| row.1 < 5.0, total: Count },
        cost { value: |row| row.1, round: 2, total: Sum },
    ],
);

#[test]
fn a_condition_still_skips_none_and_a_floats_residue_can_be_rounded() {
    let host = Some(std::net::Ipv4Addr::LOCALHOST);
    let text = Conditional.to_text([(host, 0.1 + 0.2 - 0.3), (None, 1.0), (host, 9.0)]).unwrap();
    assert_eq!(body(&text), "127.0.0.1 0.00|1.00|9.00|Grand total 1 10.00");
}

#[test]
fn a_quotient_with_no_mask_shows_its_digits() {
    report!(
        struct Rates {},
        main_file = Sale,
        columns = [
            mean { value: |row| row.amount, total: Avg },
            weighted { value: |row| row.amount, total: Avg, weight: |_| 2 },
            each { ratio: amount / rows },
        ],
        totals = [amount { total: Sum }, rows { value: |_| 1, total: Sum }],
    );
    let cases = [
        ("0.000039 0.000041", "0.00004 0.00004 0.00004"),
        ("1.000039 1.000041", "1.00004 1.00004 1.00"),
        ("-0.01 0 0", "-0.00333 -0.00333 -0.00333"),
        ("0.1 0 0", "0.0333 0.0333 0.0333"),
        ("10 0 0", "3.3333 3.3333 3.3333"),
        ("0 0", "0.00 0.00 0.00"),
        ("0.3333333333333333333333333333", "0.3333 0.3333 0.3333"),
    ];
    for (amounts, expected) in cases {
        let rows: String = amounts.split(' ').map(|amount| format!("A/a/{amount} ")).collect();
        let text = body(&Rates.to_text(sales(&rows)).unwrap());
        assert_eq!(text.rsplit('|').next().unwrap(), format!("Grand total {expected}"));
    }
    assert!(
        body(&Rates.to_text(sales("A/a/0.00004")).unwrap()).starts_with("0.00004 0.00004 0.00004|")
    );
}

#[test]
fn a_scope_that_is_wider_than_a_shares_group_has_no_share() {
    report!(
        struct Shares {},
        main_file = Sale,
        breaks = [region, city],
        summary = city,
        columns = [
            amount { total: Sum },
            local { share_of: amount, within: region },
            all { share_of: amount }
        ],
        on_sub_header(region) = |_, _| {},
        on_sub_total(city) = |out, at| {
            out.totals_of("City", at.totals);
            out.totals_of("Region", at.parent);
            out.totals_of("So far", at.running);
            out.totals_of("All", at.grand);
        },
        on_sub_total(region) = |_, _| {},
        on_total = |_, _| {},
    );
    let text = body(&Shares.to_text(sales("A/a/90 B/b/2 B/c/8")).unwrap());
    let lines: Vec<_> = text.split('|').collect();
    let expected =
        ["City 2 20.0% 2.0%", "Region 10 100.0% 10.0%", "So far 92 92.0%", "All 100 100.0%"];
    assert_eq!(lines[4..8], expected);
}

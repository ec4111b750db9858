//! Totals by key, cross-tabs, formulas, balances and trees, held to naive computations.

use crate::{common::seeded, dec, pages};
use itertools::Itertools;
use proptest::{collection::vec, prelude::*};
use report_core::{By, prelude::*};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
struct Sale {
    region: u8,
    shop: u8,
    month: u8,
    amount: i32,
}

fn sales() -> impl Strategy<Value = Vec<Sale>> {
    vec(
        (0..3u8, 0..3u8, 1..7u8, -50..200i32).prop_map(|(region, shop, month, amount)| Sale {
            region,
            shop,
            month,
            amount,
        }),
        1..40,
    )
}

fn sale(region: u8, month: u8, amount: i32) -> Sale {
    Sale { region, shop: 0, month, amount }
}

fn lines(text: &str) -> Vec<String> {
    let words = text.lines().map(|line| line.split_whitespace().join(" "));
    words.filter(|line| !line.chars().all(|c| "- ".contains(c))).collect()
}

/// The records of the report as CSV with its totals.
fn records<R: Report>(report: &mut R, rows: Vec<R::Row>) -> Vec<BTreeMap<String, String>> {
    let mut bytes = Vec::new();
    report.run(rows, Output::writer(&mut bytes, Format::Csv), Options::new().csv_totals()).unwrap();
    csv::Reader::from_reader(&bytes[..]).deserialize().map(Result::unwrap).collect()
}

report!(
    struct Monthly {
        top: usize,
    },
    main_file = Sale,
    breaks = [region, shop],
    across = month { order_by: all { down }, top: self.top },
    columns = [
        amount { total: Sum, across },
        largest { value: |row| row.amount, total: Max::<i32>, across },
        mean { formula: |t| t.amount() / Decimal::from(t.rows()), across },
        all { value: |row| row.amount, total: Sum },
        squared { formula: |t| t.all() * t.all() },
    ],
    totals = [rows { value: |row| row.amount, total: Count }],
);

#[derive(Clone, Debug)]
struct Posting {
    path: Vec<u8>,
    amount: i32,
}

report!(
    #[derive(Default)]
    struct Tree {
        /// Each node's depth, key, total and its parent's total, from its header and its subtotal.
        headers: Vec<(usize, u8, Decimal, Decimal)>,
        subtotals: Vec<(Vec<u8>, Decimal)>,
    },
    main_file = Posting,
    breaks = [node { path: |row| &row.path }, sign { key: |row| row.amount < 0 }],
    columns = [amount { total: Sum }],
    on_sub_header(node) =
        |_, at| self.headers.push((at.depth, **at.key, at.totals.amount(), at.parent.amount())),
    on_sub_total(node) =
        |_, at| self.subtotals.push((at.row.path[..at.depth].to_vec(), at.totals.amount())),
);

report!(
    struct Outline {
        depth: Option<usize>,
    },
    main_file = Posting,
    breaks = [node { path: |row| &row.path }],
    summary = node { depth: self.depth },
    columns = [amount { total: Sum }],
);

fn postings() -> impl Strategy<Value = Vec<Posting>> {
    vec((vec(0..3u8, 1..5), -50..200i32).prop_map(|(path, amount)| Posting { path, amount }), 1..30)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_cross_tab_has_the_naive_figures_and_its_margins_agree(sales in sales(), top in 1..8usize) {
        let by_month = sales.iter().map(|sale| (sale.month, sale.amount)).into_grouping_map().sum();
        let ranked = by_month.iter().sorted_by_key(|(month, sum)| (-**sum, **month)).map(|(month, _)| *month).collect_vec();
        let column = |sale: &Sale| if ranked.iter().take(top).contains(&sale.month) { sale.month.to_string() } else { "others".into() };
        let columns = sales.iter().map(column).unique().collect_vec();
        for record in records(&mut Monthly { top }, sales.clone()) {
            prop_assert_eq!(record.len(), 5 + 3 * columns.len());
            let across: Decimal = columns.iter().filter_map(|key| record[&format!("amount_{key}")].parse::<Decimal>().ok()).sum();
            prop_assert_eq!((across, across * across), (dec(&record["all"]), dec(&record["squared"])));
            let is_in = |sale: &&Sale| [("region", sale.region), ("shop", sale.shop)].iter().all(|(name, key)| record[*name].is_empty() || record[*name] == key.to_string());
            for key in columns.iter().filter(|_| record["level"] != "detail") {
                let amounts = sales.iter().filter(is_in).filter(|sale| column(sale) == *key).map(|sale| Decimal::from(sale.amount)).collect_vec();
                let sum = amounts.iter().copied().reduce(|a, b| a + b);
                let found = ["amount", "largest", "mean"].map(|name| record[&format!("{name}_{key}")].parse().ok());
                prop_assert_eq!(found, [sum, amounts.iter().max().copied(), sum.map(|sum| sum / Decimal::from(amounts.len()))]);
            }
        }
    }

    #[test]
    fn each_node_has_the_sum_of_the_paths_that_start_with_it(postings in postings()) {
        let sum = |path: &[u8]| Decimal::from(postings.iter().filter(|it| it.path.starts_with(path)).map(|it| it.amount).sum::<i32>());
        let nodes = postings.iter().flat_map(|it| (1..=it.path.len()).map(|depth| it.path[..depth].to_vec())).sorted().dedup().collect_vec();
        let mut tree = Tree::default();
        tree.to_text(&postings).unwrap();
        let headers = nodes.iter().map(|node| (node.len(), node[node.len() - 1], sum(node), sum(&node[..node.len() - 1])));
        prop_assert_eq!(tree.headers, headers.collect_vec());
        // A node ends after all that start with it.
        let ended = nodes.iter().sorted_by_key(|node| [&node[..], &[u8::MAX]].concat()).map(|node| (node.clone(), sum(node)));
        prop_assert_eq!(tree.subtotals, ended.collect_vec());
    }

    #[test]
    fn the_lines_of_a_summary_add_up_at_any_depth(postings in postings(), depth in proptest::option::of(1..4usize)) {
        let mut bytes = Vec::new();
        Outline { depth }.run(postings.clone(), Output::writer(&mut bytes, Format::Text), Options::new()).unwrap();
        let lines = lines(str::from_utf8(&bytes).unwrap());
        let amounts = lines.iter().filter_map(|line| line.split_once(' ').filter(|(label, _)| label.len() == 1)?.1.parse::<i32>().ok());
        let cut = postings.iter().map(|it| (&it.path[..it.path.len().min(depth.unwrap_or(9))], it.amount)).into_grouping_map().sum();
        prop_assert_eq!(amounts.collect_vec(), cut.into_iter().sorted().map(|(_, sum)| sum).collect_vec());
    }
}

#[test]
fn a_total_by_key_is_in_every_scope() {
    report!(
        struct Split {},
        main_file = Sale,
        breaks = [region],
        totals = [
            largest { value: |row| row.amount, total: By::<u8, Max::<i32>>, by: |row| row.month },
            rows {
                value: |row| row.amount,
                total: By::<String, Count>,
                by: |row| if row.amount < 5 { "low" } else { "high" }
            },
        ],
        on_sub_header(region) = |out, at| out.text(format_args!("{:?}", at.totals.largest())),
        on_page_bottom = |out, at| out.text(format_args!("{:?}", at.totals.rows())),
    );
    let text = Split.to_text([sale(1, 2, 3), sale(1, 1, 9), sale(1, 2, 7), sale(2, 3, 1)]).unwrap();
    assert_eq!(
        lines(&text),
        ["[(1, Some(9)), (2, Some(7))]", "[(3, Some(1))]", r#"[("high", 2), ("low", 2)]"#]
    );
}

#[test]
fn a_row_without_a_key_is_not_dropped_from_a_split() {
    report!(
        struct Split {},
        main_file = Option::<u8>,
        totals = [n { value: |_| 1, total: By::<u8, Sum>, by: |row| *row }]
    );
    let error = Split.to_text([Some(1), None]).unwrap_err().to_string();
    assert!(error.contains("the `by` key is `None`") && error.contains("row 2"), "{error}");
}

report!(
    struct Quarter {},
    main_file = Sale,
    breaks = [region { title: "Region" }],
    summary = region,
    across = month { keys: 1..=3 },
    columns =
        [amount { total: Sum, across }, rows { value: |row| row.amount, total: Count, across }],
);

#[test]
fn listed_keys_all_show_and_any_other_is_an_error() {
    let text = Quarter.to_text([sale(7, 1, 10), sale(7, 3, 5)]).unwrap();
    assert_eq!(
        lines(&text)[1..4],
        ["1 2 3", "Region Amount Rows Amount Rows Amount Rows", "7 10 1 5 1"]
    );
    let error = Quarter.to_text([sale(7, 4, 10)]).unwrap_err().to_string();
    assert!(error.contains("`month` `4`, which is not among its `keys`"), "{error}");
    assert_eq!(lines(&Quarter.to_text(Vec::<Sale>::new()).unwrap()).last().unwrap(), "No data");
}

#[test]
fn too_many_keys_and_keys_with_one_label_are_errors() {
    report!(
        struct Each {},
        main_file = u32,
        across = n { key: |n| *n },
        columns = [one { value: |_| 1, total: Sum, across }]
    );
    assert!(
        Each.to_text(0..1001).unwrap_err().to_string().contains("a cross-tab has 1000 at most")
    );
    report!(
        struct Days {},
        main_file = Date,
        across = day { key: |day| *day, mask: "mmm" },
        columns = [one { value: |_| 1, total: Sum, across }]
    );
    let error =
        Days.to_text([1, 2].map(|day| Date::constant(2026, 3, day))).unwrap_err().to_string();
    assert!(error.contains("two keys of `day` have the label `Mar`"), "{error}");
}

#[test]
fn each_run_of_a_child_has_the_columns_of_its_own_rows() {
    report!(
        struct Child {},
        main_file = Sale,
        summary = 0,
        across = month,
        columns = [amount { total: Sum, across }]
    );
    report!(
        struct Parent {},
        main_file = u8,
        on_body = |out, at| out.child(&mut Child, [sale(0, *at.row, 5), sale(0, 9, 1)])
    );
    assert_eq!(lines(&Parent.to_text([1, 2]).unwrap()), ["1 9", "Total 5 1", "2 9", "Total 5 1"]);
}

#[test]
fn a_balance_opens_once_and_is_carried() {
    report!(
        struct Ledger {},
        main_file = Sale,
        breaks = [region { carry_forward }, month],
        page_end = 10,
        on_page_title = |_, _| {},
        columns = [
            shop,
            amount { total: Sum },
            balance {
                value: |row| row.amount,
                running: region,
                opening: |row| i32::from(row.region) * 1000
            }
        ],
    );
    let text = Ledger
        .to_text([sale(1, 1, 1), sale(1, 1, 2), sale(1, 2, 4), sale(1, 2, 8), sale(2, 1, 16)])
        .unwrap();
    let expected = [
        "1|Opening balance 1000|1|0 1 1001|0 2 1003|Total 1 3 1003||2|0 4 1007|Carried forward 7 1007",
        "1|2|Brought forward 7 1007|0 8 1015|Total 2 12 1015|Total 1 15 1015",
        "2|Opening balance 2000|1|0 16 2016|Total 1 16 2016|Total 2 16 2016|Grand total 31 3031",
    ];
    assert_eq!(
        pages(&text).iter().map(|page| page.replace("||", "|")).collect_vec(),
        expected.map(|page| page.replace("||", "|"))
    );
}

#[test]
fn a_parent_key_gives_paths_or_an_error() {
    let fault = |nodes: &[(u8, Option<u8>)]| {
        report_core::paths(nodes.iter().copied()).unwrap_err().to_string()
    };
    assert_eq!(
        report_core::paths([(2, Some(1)), (1, None)]).unwrap(),
        BTreeMap::from([(1, vec![1]), (2, vec![1, 2])])
    );
    assert!(fault(&[(1, Some(2)), (2, Some(3)), (3, Some(2))]).contains("[2, 3] are a cycle"));
    assert!(fault(&[(1, Some(1))]).contains("a cycle"));
    assert!(fault(&[(1, Some(5))]).contains("the parent 5, which does not exist"));
    assert!(fault(&[(1, None), (1, None)]).contains("given twice"));
}

#[test]
fn a_sum_gives_up_only_decimals_beyond_the_fourteenth() {
    report!(struct Sums {}, main_file = Decimal, totals = [all { value: |n| n, total: Sum }]);
    let sum = |rows: Vec<Decimal>| {
        Sums.run(rows, Output::null(), Options::new()).map(|summary| summary.totals.all())
    };
    let quotients = (1..=10_000).map(|n| Decimal::from(n) / dec("1.17")).collect();
    assert_eq!(sum(quotients).unwrap().round_dp(14), (dec("50005000") / dec("1.17")).round_dp(14));
    assert!(sum(vec![dec("1000000000000000000"), dec("0.00000000000001")]).is_err());
}

#[test]
fn a_formula_reads_the_balance_on_every_line() {
    report!(
        struct Credit {},
        main_file = Sale,
        breaks = [region],
        columns = [
            balance { value: |row| row.amount, running: region, opening: |_| 10 },
            left { formula: |t| Decimal::ONE_HUNDRED - t.balance() },
        ],
    );
    let records = records(&mut Credit, vec![sale(1, 1, 1), sale(1, 1, 2), sale(2, 1, 4)]);
    let left = records.iter().map(|record| &record["left"]).collect_vec();
    assert_eq!(left, ["89", "87", "87", "86", "86", "73"]);
}

#[test]
fn csv_has_the_own_rows_of_a_node() {
    let rows = [(vec![1], 5), (vec![1, 2], 7)].map(|(path, amount)| Posting { path, amount });
    let records = records(&mut Outline { depth: None }, rows.into());
    let found = records.iter().map(|record| (&*record["node"], &*record["amount"])).collect_vec();
    assert_eq!(found, [("1 / ", "5"), ("1 / 2", "7"), ("1", "12"), ("", "12")]);
}

#[test]
fn a_burst_shows_no_file_the_keys_of_another() {
    let folder = tempfile::tempdir().unwrap();
    let output = || Output::burst(folder.path().join("{}.txt"));
    let rows = [sale(1, 1, 10), sale(2, 3, 77)];
    let error = Monthly { top: 5 }.run(&rows, output(), Options::new()).err().unwrap().to_string();
    assert!(error.contains("would show each file the keys of the others"), "{error}");
    let files = Quarter.run(&rows, output(), Options::new()).unwrap().files;
    assert_eq!(lines(&std::fs::read_to_string(&files[1]).unwrap())[3..], ["2 77 1"]);
}

#[test]
fn a_summary_without_a_depth_is_still_one() {
    report!(
        struct Whole {},
        main_file = Posting,
        breaks = [node { path: |row| &row.path }],
        summary = node {},
        columns = [amount { total: Sum }],
    );
    let rows = [3, 4].map(|amount| Posting { path: vec![1], amount });
    assert_eq!(lines(&Whole.to_text(rows).unwrap())[2..], ["1 7", "Grand total 7"]);
}

#[test]
fn a_path_has_a_greatest_depth() {
    let rows = [Posting { path: vec![0; 1001], amount: 1 }];
    let error = Outline { depth: None }.to_text(rows).unwrap_err().to_string();
    assert!(error.contains("more than 1000 steps"), "{error}");
}

//! A summary that adds its rows into groups prints, byte for byte, what one that sorts them does.

use crate::{body, common, dec, sales, text_with};
use proptest::prelude::*;
use report_core::{By, Sum, prelude::*};
use std::cell::Cell;

#[derive(Record, Clone, Debug)]
struct Row {
    id: u32,
    region: Option<u8>,
    name: String,
    rate: Decimal,
    rank: u8,
    amount: Option<Decimal>,
}

#[derive(Clone, Copy, Debug)]
struct Setup {
    top: usize,
    least: u64,
    carry: bool,
}

/// Declares the report twice. An `on_selection` makes the second sort its rows.
macro_rules! twins {
    ($grouped:ident, $sorted:ident, $($keys:tt)*) => {
        report!(#[allow(dead_code, reason = "some use no setup")] struct $grouped { setup: Setup }, title = "Twins", main_file = Row, page_end = 14, $($keys)*);
        report!(
            #[allow(dead_code, reason = "some use no setup")]
            struct $sorted { setup: Setup },
            title = "Twins",
            main_file = Row,
            page_end = 14,
            on_selection = |_| Selection::Keep,
            $($keys)*
        );
    };
}

twins!(
    Totalled,
    TotalledSorted,
    constrain = |row| row.id % 7 != 0,
    index = [region, name, rank { down }],
    breaks = [region { carry_forward: self.setup.carry }, name, rank],
    columns = [
        id,
        amount { total: Sum },
        third { value: |row| row.amount.map(|amount| amount / Decimal::from(3)), total: Sum },
        mean { value: |row| row.amount, total: Avg, weight: |row| row.rank },
        least { value: |row| row.rate, total: Min::<Decimal> },
        most { value: |row| row.rate, when: |row| row.rank > 0, total: Max::<Decimal> },
        kinds { value: |row| row.rank, total: CountDistinct::<u8> },
    ],
    totals = [by_rank { value: |row| row.amount, total: By::<u8, Sum>, by: |row| row.rank }],
    on_sub_total(region) =
        |out, at| out.totals(format_args!("{:?} {}", at.totals.by_rank(), at.running.amount())),
    on_page_total = |out, at| out.totals(format_args!("{} rows", at.count)),
);

twins!(
    Ranked,
    RankedSorted,
    breaks = [
        region { order_by: amount { down }, top: self.setup.top },
        name { having: |at| at.count >= self.setup.least },
        rank,
    ],
    columns = [
        id,
        amount { total: Sum },
        share { share_of: amount },
        rows { value: |row| row.id, total: Count }
    ],
    on_sub_header(region) = |out, at| out.totals(at.label),
);

twins!(
    Spelled,
    SpelledSorted,
    index = [name { ignore_case }, rate, rank],
    breaks = [name, rate],
    columns = [id, amount { total: Sum }],
    on_sub_header(name) = |out, at| out.text(format_args!("{} from {}", at.label, at.row.id)),
    on_sub_total(name) = |out, at| out.totals(format_args!("{} to {}", at.key, at.row.id)),
);

twins!(
    Crossed,
    CrossedSorted,
    breaks = [region, name],
    across = rank { order_by: amount { down }, top: self.setup.top },
    columns = [amount { total: Sum, across }, all { value: |row| row.amount, total: Sum }],
);

twins!(
    CrossedByRate,
    CrossedByRateSorted,
    breaks = [region, name],
    across = rate,
    columns = [amount { total: Sum, across }],
);

twins!(
    Branched,
    BranchedSorted,
    breaks = [node { path: |row| row.name.split('/') }, rank],
    columns = [id, amount { total: Sum }],
);

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let name = prop::sample::select(vec!["a", "A", "a/b", "A/b", "b", "b/c/d", "c"]);
    let rate = prop::sample::select(vec!["1", "1.0", "1.00", "0.5", "0.50", "-2"]);
    let amount = prop::option::weighted(0.9, (-99_999i64..999_999_999, 0..4u32));
    let row = (prop::option::weighted(0.9, 0..5u8), name, rate, 0..4u8, amount);
    prop::collection::vec(row, 0..120).prop_map(|rows| {
        let rows = (1..).zip(rows).map(|(id, (region, name, rate, rank, amount))| {
            let amount = amount.map(|(units, scale)| Decimal::new(units, scale));
            Row { id, region, name: name.into(), rate: dec(rate), rank, amount }
        });
        rows.collect()
    })
}

#[derive(Clone, Copy, Debug)]
struct Run {
    level: usize,
    memory: usize,
    format: Format,
    lends_rows: bool,
}

fn runs() -> impl Strategy<Value = Run> {
    let format = prop::sample::select(vec![
        Format::Text,
        Format::Text,
        Format::Csv,
        Format::Html,
        Format::Xlsx,
        Format::Pdf,
    ]);
    let memory = prop::sample::select(vec![0, 1500, 6000, 1 << 24]);
    (0..4usize, memory, format, any::<bool>()).prop_map(|(level, memory, format, lends_rows)| Run {
        level,
        memory,
        format,
        lends_rows,
    })
}

/// The bytes, the count of rows and the warnings.
fn output<R: Report<Row = Row>>(
    mut report: R,
    rows: &[Row],
    run: Run,
    way: &str,
) -> (String, u64, Vec<String>) {
    let options = || Options::new().summary(run.level).sort_memory(run.memory);
    assert!(report.explain(rows, options()).unwrap().contains(way));
    let mut bytes = Vec::new();
    let output = Output::writer(&mut bytes, run.format);
    let summary = match run.lends_rows {
        true => report.run(rows, output, options()),
        false => report.run(rows.to_vec(), output, options()),
    };
    let summary = summary.unwrap();
    (bytes.iter().map(|byte| char::from(*byte)).collect(), summary.rows, summary.warnings)
}

proptest! {
    #![proptest_config(common::seeded(150))]

    #[test]
    fn groups_give_the_bytes_of_sorted_rows(rows in rows(), run in runs(), top in 1..5usize, least in 0..4u64, carry: bool) {
        let setup = Setup { top, least, carry };
        macro_rules! agree {
            ($($grouped:ident $sorted:ident),+) => {$(
                let grouped = output($grouped { setup }, &rows, run, "added into groups");
                let sorted = output($sorted { setup }, &rows, run, "sorted in Rust");
                prop_assert_eq!(grouped, sorted, "{}", stringify!($grouped));
            )+};
        }
        agree!(Totalled TotalledSorted, Ranked RankedSorted, Spelled SpelledSorted);
        agree!(Crossed CrossedSorted, CrossedByRate CrossedByRateSorted, Branched BranchedSorted);
    }

    #[test]
    fn a_sum_is_the_same_in_any_order(parts in prop::collection::vec((any::<i32>(), 1..200i32), 1..40)) {
        let mut values: Vec<_> = parts.iter().map(|(above, below)| Decimal::from(*above) / Decimal::from(*below)).collect();
        let sum = |values: &[Decimal]| {
            let mut sum = Sum::default();
            values.iter().for_each(|value| sum.add(value).unwrap());
            sum.result()
        };
        let (forwards, roughly) = (sum(&values), values.iter().sum::<Decimal>());
        prop_assert!((forwards - roughly).abs() < Decimal::new(1, 14));
        values.sort();
        prop_assert_eq!(sum(&values).to_string(), forwards.to_string());
        values.extend(values.clone().into_iter().rev().map(|value| -value));
        prop_assert!(sum(&values).is_zero());
    }
}

#[test]
fn a_files_rows_are_grouped_where_they_lie() {
    let row = |n: u32| {
        format!(
            "{n},{},{},1.0,{},{}.25\n",
            n % 5,
            ["a", "b", "A"][n as usize % 3],
            n % 89,
            n % 1000
        )
    };
    let file = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    let rows: String = (0..12_000).map(row).collect();
    std::fs::write(&file, format!("id,region,name,rate,rank,amount\n{rows}")).unwrap();
    let setup = Setup { top: 2, least: 0, carry: true };
    for memory in [1 << 16, 1 << 24] {
        let (rows, options) =
            (|| DataFile::new(&file), || Options::new().summary(3).sort_memory(memory));
        assert!(
            text_with(&mut Ranked { setup }, rows(), options()).unwrap()
                == text_with(&mut RankedSorted { setup }, rows(), options()).unwrap()
        );
        assert!(
            text_with(&mut Spelled { setup }, rows(), options()).unwrap()
                == text_with(&mut SpelledSorted { setup }, rows(), options()).unwrap()
        );
    }
}

#[test]
fn what_depends_on_each_row_still_gets_it_in_order() {
    report!(
        struct Opening {},
        main_file = crate::Sale,
        breaks = [region, city],
        columns = [city, amount { total: First::<Decimal> }],
    );
    report!(
        struct Numbered {
            next: Cell<u32>,
        },
        main_file = crate::Sale,
        breaks = [region, city],
        columns = [
            city,
            weighed {
                value: |row| row.amount * Decimal::from(self.next.replace(self.next.get() + 1)),
                total: Sum
            }
        ],
    );
    report!(
        struct Counting {
            cities: Vec<String>,
        },
        main_file = crate::Sale,
        breaks = [region, city],
        columns = [city, amount { total: Sum }],
        on_sub_total(city) = |_, at| self.cities.push(format!("{} {}", at.key, at.totals.amount())),
    );
    let (rows, options) = (sales("N/b/10 N/a/1 N/b/100"), || Options::new().summary(1));
    assert_eq!(body(&text_with(&mut Opening, &rows, options()).unwrap()), "N 1|Grand total 1");
    assert!(
        Opening.explain(&rows, options()).unwrap().contains("needs each row: the total `amount`")
    );
    let mut numbered = Numbered { next: Cell::new(1) };
    assert_eq!(body(&text_with(&mut numbered, &rows, options()).unwrap()), "N 321|Grand total 321");
    let mut counting = Counting { cities: Vec::new() };
    assert!(counting.explain(&rows, options()).unwrap().contains("added into groups"));
    text_with(&mut counting, &rows, options()).unwrap();
    assert_eq!(counting.cities, ["a 1", "b 110"]);
}

#[test]
fn a_summary_runs_each_handler_that_may_change_the_report() {
    macro_rules! counts_rows {
        ($name:ident, $($handler:tt)*) => {{
            report!(
                struct $name { rows: u32, other: Option<u32> },
                main_file = crate::Sale,
                breaks = [region],
                columns = [city, amount { total: Sum }],
                $($handler)*
            );
            let mut report = $name { rows: 0, other: Some(0) };
            text_with(&mut report, sales("N/b/10 S/a/1 N/b/100"), Options::new().summary(1)).unwrap();
            assert_eq!(report.rows + report.other.unwrap(), 3, stringify!($name));
        }};
    }
    counts_rows!(Tuple, on_body = |_, _| (self.rows, self.other) = (self.rows + 1, Some(0)));
    counts_rows!(
        Pattern,
        on_body = |_, _| {
            let Self { rows, .. } = self;
            *rows += 1;
        }
    );
    counts_rows!(
        Lent,
        on_body = |_, _| if let Some(ref mut other) = self.other {
            *other += 1
        }
    );
}

#[test]
fn a_value_that_lends_a_cell_sees_the_rows_in_order() {
    fn is_first(seen: &Cell<bool>) -> bool {
        !seen.replace(true)
    }
    report!(
        struct Once {
            seen: Cell<bool>,
        },
        main_file = crate::Sale,
        breaks = [region],
        columns = [city, amount { when: |_| is_first(&self.seen), total: Sum }],
    );
    report!(
        struct Scaled {
            factor: Decimal,
        },
        main_file = crate::Sale,
        breaks = [region],
        columns = [city, most { value: |row| Ord::max(row.amount, self.factor), total: Sum }],
    );
    let (rows, options) = (sales("S/b/10 N/a/1"), || Options::new().summary(0));
    let text = text_with(&mut Once { seen: Cell::new(false) }, &rows, options()).unwrap();
    assert_eq!(body(&text), "Grand total 1");
    let plan = Scaled { factor: dec("2") }.explain(&rows, options()).unwrap();
    assert!(plan.contains("added into groups"), "{plan}");
}

#[test]
fn a_summarys_pages_see_the_groups_below_its_level() {
    twins!(
        Paged,
        PagedSorted,
        breaks = [region, name],
        columns = [id, amount { total: Sum }],
        on_page_title =
            |out, at| out.text(format_args!("{:?}", at.group(2).map(|group| group.count))),
    );
    let row = |id: u32| Row {
        id,
        region: Some((id % 30) as u8),
        name: ["a", "b"][id as usize % 7 % 2].into(),
        rate: Decimal::ONE,
        rank: 0,
        amount: Some(id.into()),
    };
    let rows: Vec<_> = (0..200).map(row).collect();
    let (setup, options) = (Setup { top: 0, least: 0, carry: false }, || Options::new().summary(1));
    let sorted = text_with(&mut PagedSorted { setup }, &rows, options()).unwrap();
    assert!(sorted.contains("Some("), "{sorted}");
    assert_eq!(text_with(&mut Paged { setup }, &rows, options()).unwrap(), sorted);
}

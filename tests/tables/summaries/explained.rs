//! How much crosses the wire, and what `explain` says of it.

use super::is_handed_over;
use crate::{
    engines::{Engine, Store, stores},
    fixtures::assert_holds,
};
use report_core::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Record)]
#[record(table = "entries")]
struct Entry {
    id: u32,
    account: u32,
    posted: Date,
    amount: Decimal,
}

impl Entry {
    fn doubled(&self) -> Decimal {
        self.amount * Decimal::TWO
    }
}

fn fill(store: &Store, money: &str) {
    let lines: String = (0..1200)
        .map(|id| format!("{id},{},2024-0{}-1{},{id}\n", id % 3, 1 + id % 4, id % 10))
        .collect();
    store.table_of_lines(
        "entries",
        &["id integer primary key", "account integer", "posted date", &format!("amount {money}")],
        &lines,
    );
}

report!(
    struct Monthly {},
    main_file = Entry,
    summary = 1,
    constrain = |row| row.id >= 12,
    breaks = [account, id],
    across = month { key: |row| row.posted.month() },
    columns = [
        amount { total: Sum, across },
        large { value: |row| row.amount, when: |row| row.id > 600, total: Avg }
    ],
);

#[test]
fn no_more_rows_are_read_than_there_are_groups() {
    for store in stores() {
        fill(&store, "numeric(9,0)");
        let mut read = 0;
        let options = Options::new().on_progress(|progress| read = progress.read);
        let summary = Monthly.run(DataFile::new(&store.input), Output::null(), options).unwrap();
        assert_eq!(
            (summary.rows, summary.totals.amount(), read),
            (1188, (1199 * 600 - 66).into(), 12),
            "{:?}",
            store.engine
        );
    }
}

static SEEN: AtomicU32 = AtomicU32::new(0);

macro_rules! explained {
    ($store:ident, $($declaration:tt)+) => {{
        report!(struct Totals {}, main_file = Entry, summary = 1, breaks = [account], $($declaration)+);
        Totals.explain(DataFile::new(&$store.input), Options::new()).unwrap()
    }};
}

#[test]
fn the_explanation_says_what_stood_in_the_way_and_what_to_write() {
    let Some(store) = Engine::Sqlite.store() else { return };
    fill(&store, "integer");
    let plain =
        explained!(store, columns = [n { value: |row| row.amount * Decimal::TWO, total: Sum }]);
    assert!(
        is_handed_over(&plain) && plain.contains("GROUP BY") && !plain.contains("Also"),
        "{plain}"
    );

    let divided =
        explained!(store, columns = [n { value: |row| row.amount / Decimal::TWO, total: Sum }]);
    assert!(is_handed_over(&divided));
    assert_holds(
        &divided,
        &[
            "Also grouped by `amount`",
            "the total `n`",
            "`row.amount / Decimal::TWO` is not known",
            "`+ - *`",
        ],
    );

    let read = [
        (
            explained!(store, columns = [n { value: |row| row.doubled(), total: Sum }]),
            "in `row.doubled()`; write out the fields",
        ),
        (explained!(store, constrain = |row| format!("{row:p}").is_empty()), "uses the whole row"),
        (
            explained!(store, constrain = |row| row.id % 2 == 0),
            "grouped by `id`, which no two of them share",
        ),
        (
            explained!(store, constrain = |_| SEEN.fetch_add(1, Ordering::Relaxed) < 5),
            "may keep state",
        ),
        (
            explained!(
                store,
                columns = [n { value: |_| self::SEEN.fetch_add(1, Ordering::Relaxed) }]
            ),
            "`n` may keep state",
        ),
        (
            explained!(store, on_sub_total(account) = |out, at| out.text(at.row.id)),
            "`at.row`; put what it prints in the key",
        ),
        (explained!(store, on_selection = |_| Selection::Keep), "use `constrain` in its place"),
    ];
    for (explanation, reason) in read {
        assert!(!is_handed_over(&explanation), "{explanation}");
        assert_holds(&explanation, &[reason]);
    }

    fill(&store, "real");
    assert_holds(
        &explained!(store, columns = [amount { total: Sum }]),
        &["`amount` may be stored as floating point", "whole cents"],
    );
}

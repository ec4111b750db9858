//! What the macros tell a database of their constraints.

use report_core::{prelude::*, rusqlite::Connection};

#[derive(Record)]
#[record(table = "items")]
struct Item {
    n: i64,
    code: Option<String>,
}

fn items() -> Connection {
    let connection = Connection::open_in_memory().unwrap();
    let sql = "CREATE TABLE items (n INTEGER NOT NULL, code TEXT);
               INSERT INTO items VALUES (1, 'a'), (2, NULL), (3, 'b'), (4, 'a'), (5000000000, 'a');";
    connection.execute_batch(sql).unwrap();
    connection
}

report!(
    struct Steady {
        least: Option<i64>,
        codes: Vec<Option<String>>,
    },
    main_file = Item,
    constrain = |row| self.least.is_none_or(|least| row.n >= least) && row.n < 5_000_000_000,
    constrain = |row| self.codes.contains(&row.code) && row.n % 2 == 0,
    on_body = |out, at| out.text(format_args!("{} of {}", at.row.n, self.codes.len())),
);

report!(
    struct Moving {
        most: i64,
    },
    main_file = Item,
    constrain = |row| row.n <= self.most,
    on_body = |out, at| {
        self.most += 1;
        out.text(at.row.n)
    },
);

#[test]
fn comparisons_with_values_that_do_not_change_are_handed_over() {
    let connection = items();
    let mut report = Steady { least: Some(2), codes: vec![None, Some("a".into())] };
    let plan = report.explain(Table::new(&connection), Options::new()).unwrap();
    assert!([">= ?", "< ?", "IS NULL"].iter().all(|part| plan.contains(part)), "{plan}");
    assert_eq!(report.to_text(Table::new(&connection)).unwrap(), "2 of 2\n4 of 2\n");
}

#[test]
fn a_value_that_changes_stays_behind() {
    let connection = items();
    assert_eq!(Moving { most: 1 }.to_text(Table::new(&connection)).unwrap(), "1\n2\n3\n4\n");

    let mut most = 1;
    for_each!(Table<Item> item in &connection, constrain = item.n <= most, { most += 1 }).unwrap();
    assert_eq!(most, 5);
}

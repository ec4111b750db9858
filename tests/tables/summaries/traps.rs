//! The cases in which a database's own sums would differ from those of the rows.

use super::{Outcome, is_handed_over, summarize};
use crate::{
    engines::{Engine, Store, stores},
    fixtures::assert_says,
};
use report_core::{Error, prelude::*};

#[derive(FieldType, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Channel {
    Web,
    Shop,
}

#[derive(Record)]
#[record(table = "orders")]
struct Order {
    order_id: u32,
}

#[derive(Record)]
#[record(table = "items")]
struct Item {
    id: u32,
    order_id: u32,
    sold: Date,
    units: u8,
    amount: Decimal,
    #[record(relate = order_id)]
    order: Order,
}

report!(struct Amounts {}, main_file = Item, summary = 0, columns = [amount { total: Sum }]);

fn fill(store: &Store, money: &str, lines: &str) {
    let amount = format!("amount {money}");
    store.table_of_lines("orders", &["order_id integer primary key"], "1\n2");
    store.table_of_lines(
        "items",
        &["id integer primary key", "order_id integer", "sold date", "units integer", &amount],
        lines,
    );
}

fn run<R: Report<Row: Record>>(report: &mut R, store: &Store) -> Result<Outcome, Error> {
    summarize(report, DataFile::new(&store.input), Options::new())
}

#[track_caller]
fn assert_total(outcome: Result<Outcome, Error>, total: &str) -> Outcome {
    let outcome = outcome.unwrap();
    assert_eq!(outcome.text.split_whitespace().last(), Some(total), "{outcome:?}");
    outcome
}

#[test]
fn money_in_floats_is_added_as_the_decimals_that_were_meant() {
    let lines: String = (1..=30)
        .map(|id| format!("{id},1,2024-01-01,1,{}\n", if id == 1 { "1e15" } else { "0.1" }))
        .collect();
    for store in stores() {
        fill(&store, "float8", &lines);
        assert_eq!(assert_total(run(&mut Amounts, &store), "1000000000000002.9").doubt, None);
    }
}

#[test]
fn a_cell_that_no_total_needs_is_still_an_error() {
    for store in stores() {
        let faults = [
            ("2,1,2024-01-01,256,5", "from 0 to 255"),
            ("2,1,2024-01-01,-1,5", "from 0 to 255"),
            ("2,1,,1,5", "expected a date"),
            ("2,1,2024-01-01,1,", "expected a number"),
            ("2,3,2024-01-01,1,5", "the parent `order` is missing"),
        ];
        for (line, message) in faults {
            fill(&store, "numeric(9,2)", &format!("1,1,2024-01-01,1,5\n{line}"));
            let error = run(&mut Amounts, &store).unwrap_err();
            assert!(error.to_string().contains(message), "{:?}: {error}", store.engine);
            // Only the rows can tell where it is.
            assert!(error.position().unwrap().row.is_some(), "{error}");
        }
    }
}

#[derive(Record)]
struct Delivery {
    sold: Date,
    units: u8,
    amount: u32,
}

report!(
    struct Deliveries {},
    main_file = Delivery,
    summary = 0,
    constrain = |row| row.amount > 4 || row.amount == 2,
    columns = [amount { total: Sum }],
);

#[test]
fn so_is_one_in_files_that_are_searched_apart() {
    let Some(store) = Engine::Spark.store() else { return };
    let lines = [
        ("(DATE '2024-01-01', 255, 4294967295)", Ok("8589934590")),
        ("(DATE '2024-01-01', 256, 5)", Err("from 0 to 255")),
        ("(CAST(NULL AS DATE), 1, 5)", Err("expected a date")),
        ("(DATE '2024-01-01', -1, 0)", Err("from 0 to 255")),
        ("(DATE '2024-01-01', 1, -1)", Err("from 0 to 4294967295")),
    ];
    for (number, (line, expected)) in lines.into_iter().enumerate() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().display();
        store.execute(&format!(
            "CREATE TABLE t{number} (sold date, units int, amount bigint) USING parquet LOCATION '{path}'"
        ));
        store.execute(&format!(
            "INSERT INTO t{number} VALUES (DATE '2024-01-01', 1, 4294967295), {line}"
        ));
        let source = || DataFile::new(&store.input).table(format!("parquet.`{path}/`"));
        let plan = Deliveries.explain(source(), Options::new()).unwrap();
        assert!(plan.contains("UNION ALL"), "{plan}");
        let outcome = summarize(&mut Deliveries, source(), Options::new());
        match expected {
            Ok(total) => assert_eq!(assert_total(outcome, total).doubt, None),
            Err(message) => assert_says(outcome, &[message]),
        }
    }
}

#[test]
fn so_is_a_nan_that_statistics_leave_out() {
    #[derive(Record)]
    struct Rated {
        rate: Decimal,
        amount: u32,
    }
    report!(struct Rates {}, main_file = Rated, summary = 0, columns = [amount { total: Sum }]);

    let Some(store) = Engine::Spark.store() else { return };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().display();
    store.execute(&format!(
        "CREATE TABLE t (rate double, amount int) USING parquet LOCATION '{path}'"
    ));
    store.execute("INSERT INTO t VALUES (1.0D, 1), (CAST('NaN' AS double), 2), (2.0D, 3)");
    let source = DataFile::new(&store.input).table(format!("parquet.`{path}/`"));
    assert_says(summarize(&mut Rates, source, Options::new()), &["NaN"]);
}

#[test]
fn so_is_one_that_only_some_databases_can_hold() {
    let faults = [
        (Engine::Postgres, "numeric(9,2)", "amount = 'NaN'", "NaN"),
        (Engine::Postgres, "numeric", "amount = 1e30 * (3 - 2 * id)", "28 digits"),
        (Engine::Postgres, "numeric", "sold = 'infinity'", "infinite"),
        (Engine::PostgresByOdbc, "numeric(9,2)", "amount = 'NaN'", "NaN"),
        (Engine::MariaDbByOdbc, "numeric(9,2)", "sold = '0000-00-00'", "expected a date"),
        (Engine::Sqlite, "integer", "sold = '2024-02-30'", "2024-02-30"),
        (Engine::Sqlite, "integer", "amount = 'five'", "five"),
        (Engine::Sqlite, "integer", "units = 1.5", "1.5"),
    ];
    for (engine, money, change, message) in faults {
        let Some(store) = engine.store() else { continue };
        fill(&store, money, "1,1,2024-01-01,1,5\n2,1,2024-01-01,1,5");
        store.execute(&format!("UPDATE items SET {change}"));
        assert_says(run(&mut Amounts, &store), &[message]);
    }
}

report!(
    struct OfSome {},
    main_file = Item,
    summary = 0,
    columns = [amount { total: Sum, when: |row| row.units > 1 }],
);

report!(
    struct Constrained {},
    main_file = Item,
    summary = 0,
    constrain = |row| row.units * 2 > 2,
    columns = [amount { total: Sum }],
);

#[test]
fn a_nan_is_an_error_also_where_no_sum_has_it() {
    let Some(store) = Engine::Postgres.store() else { return };
    fill(&store, "numeric(9,2)", "1,1,2024-01-01,1,5\n2,1,2024-01-01,2,7");
    assert_total(run(&mut OfSome, &store), "7.00");
    assert_total(run(&mut Constrained, &store), "7.00");
    store.execute("UPDATE items SET amount = 'NaN' WHERE units = 1");
    assert_says(run(&mut OfSome, &store), &["NaN"]);
    assert_says(run(&mut Constrained, &store), &["NaN"]);
}

#[test]
fn a_sum_that_outgrows_its_column_is_exact() {
    let lines = "1,1,2024-01-01,1,9000000000000000000\n2,1,2024-01-01,1,9000000000000000001";
    for store in stores() {
        fill(&store, "bigint", lines);
        let outcome = assert_total(run(&mut Amounts, &store), "18000000000000000001");
        assert_eq!(outcome.doubt.is_some(), store.engine == Engine::Sqlite);
    }
}

#[test]
fn a_sum_that_wraps_in_the_database_is_an_error() {
    // Four times this is 2 to the power of 128, and 4.
    let lines: String = (1..=4)
        .map(|id| format!("{id},1,2024-01-01,1,85070591730234615865843651857942052865\n"))
        .collect();
    for store in stores().filter(|store| store.engine != Engine::Sqlite) {
        fill(&store, "numeric(38,0)", &lines);
        assert_says(run(&mut Amounts, &store), &["amount", "expected a number"]);
    }
}

report!(
    struct Squares {},
    main_file = Item,
    summary = 0,
    columns = [square { value: |row| row.amount * row.amount, total: Sum }],
);

#[test]
fn a_product_has_the_digits_that_rust_gives_it() {
    for store in stores().filter(|store| store.engine != Engine::Sqlite) {
        // Spark's own product of these would have 6 decimals.
        fill(&store, "numeric(38,8)", "1,1,2024-01-01,1,0.00000003\n2,1,2024-01-01,1,0");
        assert_eq!(assert_total(run(&mut Squares, &store), "0.0000000000000009").doubt, None);
        // Rust rounds this one, which has 31 digits.
        let long: Decimal = "12345678.12345679".parse().unwrap();
        fill(&store, "numeric(38,8)", &format!("1,1,2024-01-01,1,{long}"));
        let outcome = assert_total(run(&mut Squares, &store), &(long * long).to_string());
        assert_eq!(outcome.doubt.is_some(), !store.engine.is_odbc());
    }
}

report!(
    struct Doubled {},
    main_file = Item,
    summary = 0,
    columns = [twice { value: |row| row.units * 2, total: Max::<u8> }],
);

#[test]
fn an_integer_that_overflows_does_what_it_does_in_rust() {
    for store in stores() {
        fill(&store, "integer", "1,1,2024-01-01,127,1");
        assert_eq!(assert_total(run(&mut Doubled, &store), "254").doubt, None);
        fill(&store, "integer", "1,1,2024-01-01,129,1");
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(&mut Doubled, &store))) {
            Ok(outcome) => drop(assert_total(outcome, "2")),
            Err(panic) => {
                assert_eq!(panic.downcast_ref(), Some(&"attempt to multiply with overflow"))
            }
        }
    }
}

#[derive(Record, Clone)]
#[record(table = "visits")]
struct Visit {
    id: u32,
    town: String,
    channel: Channel,
    guests: u32,
    at: DateTime,
}

fn visits(store: &Store, town: &str, lines: &str) -> Vec<Visit> {
    store.table_of_lines(
        "visits",
        &["id integer primary key", town, "channel text", "guests integer", "at timestamp"],
        lines,
    );
    let visit = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        let channel =
            if cells[2].eq_ignore_ascii_case("web") { Channel::Web } else { Channel::Shop };
        Visit {
            id: cells[0].parse().unwrap(),
            town: cells[1].into(),
            channel,
            guests: cells[3].parse().unwrap(),
            at: cells[4].parse().unwrap(),
        }
    };
    lines.lines().map(visit).collect()
}

const VISITS: &str = "1,bath,Shop,1,2024-01-01 10:00:00\n2,Bath,Web,2,2024-01-20 09:00:00\n3,bath ,web,4,2024-02-01 00:00:00\n4,bath,Shop,8,2024-01-01 11:00:00";

report!(
    struct Towns {},
    main_file = Visit,
    summary = 3,
    breaks = [town, channel, day { key: |row| row.at.date() }],
    columns = [
        guests { total: Sum },
        share { value: |row| 100 / row.guests },
        at { total: Max::<DateTime> }
    ],
);

#[test]
fn texts_that_a_collation_takes_for_one_stay_apart() {
    for store in stores() {
        let town = match store.engine {
            Engine::Sqlite => "town text collate nocase",
            Engine::Postgres | Engine::PostgresByOdbc => {
                store.execute("CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)");
                "town text collate caseless"
            }
            _ => "town text",
        };
        let expected = Towns.to_text(visits(&store, town, VISITS)).unwrap();
        let (found, plan) = (
            run(&mut Towns, &store).unwrap(),
            Towns.explain(DataFile::new(&store.input), Options::new()).unwrap(),
        );
        assert_eq!((found.text, found.doubt), (expected, None));
        assert_eq!(is_handed_over(&plan), !store.engine.is_odbc(), "{plan}");
    }
}

report!(
    struct Caseless {},
    main_file = Visit,
    summary = 1,
    index = [town { ignore_case }, id { down }],
    breaks = [town],
    columns = [guests { total: Sum }],
);

report!(
    struct Headed {},
    main_file = Visit,
    summary = 1,
    index = [town, id],
    breaks = [town],
    totals = [guests { value: |row| row.guests, total: Sum }],
    on_sub_total(town) = |out, at| out.text(format_args!("{} {}", at.row.at, at.totals.guests())),
);

#[test]
fn what_depends_on_the_first_or_last_row_comes_from_the_rows() {
    for store in stores() {
        let rows = visits(&store, "town text", VISITS);
        assert_eq!(run(&mut Headed, &store).unwrap().text, Headed.to_text(&rows).unwrap());
        let found = run(&mut Caseless, &store).unwrap();
        assert_eq!(
            (found.text, found.doubt.is_some()),
            (Caseless.to_text(&rows).unwrap(), !store.engine.is_odbc())
        );
    }
}

#[test]
fn text_that_rust_cannot_read_is_an_error_in_any_column() {
    let Some(store) = Engine::Sqlite.store() else { return };
    for (change, message) in [
        ("channel = 'Post'", "one of `Web`"),
        ("town = CAST(x'e9' AS text)", "UTF-8"),
        ("town = x'41'", "a blob"),
    ] {
        visits(&store, "town text", VISITS);
        store.execute(&format!("UPDATE visits SET {change} WHERE id = 3"));
        assert_says(
            summarize(&mut Caseless, DataFile::new(&store.input), Options::new().summary(0)),
            &[message, "row 3"],
        );
    }
}

report!(
    struct OfOrder {
        order_id: u32,
    },
    main_file = Item,
    summary = 0,
    constrain = |row| row.order_id == self.order_id,
    columns = [amount { total: Sum }],
);

report!(
    struct Orders {},
    main_file = Order,
    index = [order_id],
    on_body = |out, at| {
        out.child(&mut OfOrder { order_id: at.row.order_id }, Sibling::new())?;
    },
);

#[test]
fn a_child_report_may_be_a_summary() {
    for store in stores() {
        fill(&store, "integer", "1,1,2024-01-01,1,5\n2,2,2024-01-01,1,20\n3,1,2024-01-01,1,300");
        if store.engine != Engine::Spark {
            store.execute("CREATE INDEX by_order ON items (order_id)");
        }
        let text = run(&mut Orders, &store).unwrap().text;
        let totals: Vec<_> =
            text.split_whitespace().filter(|word| word.parse::<u32>().is_ok()).collect();
        assert_eq!(totals, ["305", "20"], "{text}");
    }
}

report!(
    struct Guarded {},
    main_file = Item,
    summary = 0,
    constrain = |row| row.order.order_id == 1 && row.units >= 1,
    columns = [
        less { value: |row| row.units - 1, total: Sum },
        least {
            value: |row| row.units - 5,
            when: |row| row.units > 5 && !row.amount.is_zero(),
            total: Sum
        },
    ],
);

#[test]
fn a_test_guards_what_follows_it_but_hides_no_missing_parent() {
    for store in stores() {
        fill(
            &store,
            "integer",
            "1,1,2024-01-01,0,1\n2,1,2024-01-01,1,1\n3,1,2024-01-01,9,1\n4,1,2024-01-01,8,0",
        );
        let doubt = assert_total(run(&mut Guarded, &store), "4").doubt;
        // SQLite leaves this `when` to Rust, so there it guards nothing in the query.
        assert_eq!(doubt.is_some(), store.engine == Engine::Sqlite, "{:?}", store.engine);
        fill(&store, "integer", "1,1,2024-01-01,1,1\n2,3,2024-01-01,1,1");
        assert_says(run(&mut Guarded, &store), &["the parent `order` is missing"]);
    }
}

#[derive(Record)]
#[record(table = "depots")]
struct Depot {
    code: String,
    number: u32,
    town: String,
}

#[derive(Record)]
#[record(table = "parcels")]
struct Parcel {
    code: Option<String>,
    number: u32,
    #[record(relate(code, number))]
    depot: Option<Depot>,
}

trait Blank {
    fn is_empty(&self) -> bool;
}

impl Blank for Option<String> {
    fn is_empty(&self) -> bool {
        self.is_none()
    }
}

macro_rules! parcels {
    ($factor:expr) => {
        report!(
            struct Parcels {},
            main_file = Parcel,
            summary = 1,
            constrain = |row| row.code.is_empty() || row.number > 1,
            breaks = [town { key: |row| row.depot.as_ref().map(|depot| depot.town.clone()) }],
            columns = [n { value: |row| row.number * $factor, total: Sum }],
        );
    };
}

parcels!(1 + 2);

#[test]
fn a_parent_may_have_any_key_and_code_may_be_of_any_make() {
    let id = "0a000000-0000-4000-8000-000000000001";
    let parcel = |code: Option<&str>, number| {
        let depot = code.filter(|_| number == 2).map(|code| Depot {
            code: code.into(),
            number,
            town: "Hull".into(),
        });
        Parcel { code: code.map(String::from), number, depot }
    };
    let expected =
        Parcels.to_text([parcel(Some(id), 2), parcel(Some(id), 3), parcel(None, 1)]).unwrap();
    for store in stores() {
        let code = if store.engine == Engine::Postgres { "code uuid" } else { "code text" };
        store.table_of_lines(
            "depots",
            &[code, "number integer", "town text"],
            &format!("{id},2,Hull"),
        );
        store.table_of_lines("parcels", &[code, "number integer"], &format!("{id},2\n{id},3\n,1"));
        let found = run(&mut Parcels, &store).unwrap();
        assert_eq!((&found.text, found.doubt), (&expected, None));
    }
}

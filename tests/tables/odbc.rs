//! What is particular to ODBC, on PostgreSQL's and MariaDB's drivers.

use crate::{
    engines::{Engine, Store},
    fixtures::{all, assert_holds, assert_says},
};
use report_core::prelude::*;

fn stores() -> impl Iterator<Item = Store> {
    [Engine::PostgresByOdbc, Engine::MariaDbByOdbc].into_iter().filter_map(Engine::store)
}

#[derive(Record, Debug, PartialEq)]
struct Sample {
    id: u32,
    code: String,
    größe: Option<String>,
    amount: Decimal,
    ratio: Option<f64>,
    at: DateTime,
    paid: bool,
}

fn fill(store: &Store, long: &str) {
    let columns = [
        "id integer primary key",
        "code char(5)",
        "größe varchar(9000)",
        "amount numeric(27,4)",
        "ratio float8",
        "at timestamp",
        "paid boolean",
    ];
    let lines = format!(
        "1,ab,{long},-12345678901234567890123.4560,0.1,2024-02-29 23:59:59.999999,1\n2,AB,,0,,2024-03-05 00:00:00,0"
    );
    store.table_of_lines("sample", &columns, &lines);
}

#[test]
fn each_value_comes_whole() {
    let long = "ü😀".repeat(4000);
    for store in stores() {
        fill(&store, &long);
        let rows = all(DataFile::<Sample>::new(&store.input)).unwrap();
        let shown = |row: &Sample| {
            format!("{} {} {:?} {} {}", row.code, row.amount, row.ratio, row.at, row.paid)
        };
        let expected = [
            "ab -12345678901234567890123.4560 Some(0.1) 2024-02-29T23:59:59.999999 true",
            "AB 0.0000 None 2024-03-05T00:00:00 false",
        ];
        assert_eq!(rows.iter().map(shown).collect::<Vec<_>>(), expected);
        assert!(rows[0].größe.as_ref() == Some(&long) && rows[1].größe.is_none());
    }
}

report!(struct Ids {}, main_file = Sample, on_body = |out, at| out.text(at.row.id));

#[test]
fn only_what_is_safe_anywhere_is_handed_over() {
    for store in stores() {
        fill(&store, "x");
        for (filter, ids, sql) in [
            ("größe = x", "1\n", Some("= 'x'")),
            ("größe = X", "", Some("= 'X'")),
            ("größe != X", "1\n2\n", None),
            ("größe = \"x' OR 'a\\\"", "", None),
            ("code > Z", "1\n", None),
            ("amount < 0", "1\n", Some("< 0")),
            ("at >= 2024-03-05T00:00", "2\n", Some(">= {d '2024-03-04'}")),
        ] {
            let source = || DataFile::new(&store.input).filter(filter.parse().unwrap());
            assert_eq!(Ids.to_text(source()).unwrap().replace("No data\n", ""), ids, "{filter}");
            assert_holds(
                &Ids.explain(source(), Options::new()).unwrap(),
                &[sql.unwrap_or("Stays behind")],
            );
        }
    }
}

#[test]
fn a_query_keeps_its_order_and_takes_values() {
    for store in stores() {
        fill(&store, "x");
        let ids = |source: DataFile<Sample>| Ids.to_text(source.filter(Sample::ID.at_least(1)));
        let query = |sql| DataFile::new(&store.input).query(sql);
        assert_eq!(
            ids(query("-- Last first\nSELECT * FROM sample ORDER BY id DESC;")).unwrap(),
            "2\n1\n"
        );
        assert_eq!(
            ids(query("WITH s AS (SELECT * FROM sample) SELECT * FROM s WHERE id = ?").bind(2))
                .unwrap(),
            "2\n"
        );
        let bound = query("SELECT * FROM sample WHERE amount < ? AND at > ? AND größe != ?");
        assert_eq!(
            ids(bound.bind(Decimal::new(-5, 1)).bind(Date::constant(2024, 1, 1)).bind("o'k é"))
                .unwrap(),
            "1\n"
        );
        assert_says(ids(query("DELETE FROM sample")), &["one valid SELECT"]);
        assert_says(ids(DataFile::new(&store.input).table("simple")), &["did you mean `sample`"]);
        assert_eq!(ids(DataFile::new(&store.input)).unwrap(), "1\n2\n");
    }
}

#[test]
fn no_message_shows_a_password() {
    for store in stores() {
        let wrong = store.input.replace("Pwd=", "Pwd=hush");
        let inputs = [
            wrong.clone(),
            wrong.replace("Unicode", "Missing"),
            wrong.replace("Driver=", "Drive="),
            "odbc:Driver=hush;Pwd=hush".into(),
        ];
        for input in inputs {
            let error = all(DataFile::<Sample>::new(input)).unwrap_err();
            assert!(!format!("{error} {error:?}").contains("hush"), "{error}");
        }
        assert_says(all(DataFile::<Sample>::new(wrong)), &["cannot connect"]);
    }
}

#[derive(Record)]
#[record(table = "numbers")]
struct Number {
    n: u32,
}

report!(
    struct Same {
        n: u32,
    },
    main_file = Number,
    constrain = |row| row.n == self.n,
    on_body = |out, at| out.text(at.row.n)
);

report!(
    struct Numbers {},
    main_file = Number,
    on_body = |out, at| {
        if at.row.n % 10_000 == 1 {
            out.child(&mut Same { n: at.row.n }, Sibling::new())?;
        }
    },
    on_total = |out, at| out.text(at.count),
);

fn fill_numbers(store: &Store, count: u32) {
    store.table("numbers", &["n integer primary key"], &[]);
    store.execute(&match store.engine {
        Engine::MariaDbByOdbc => format!("INSERT INTO numbers SELECT seq FROM seq_1_to_{count}"),
        _ => format!("INSERT INTO numbers SELECT generate_series(1, {count})"),
    });
}

#[test]
fn a_child_can_run_while_its_parents_rows_wait() {
    for store in stores() {
        fill_numbers(&store, 40_000);
        assert_eq!(
            Numbers.to_text(DataFile::new(&store.input)).unwrap(),
            "1\n10001\n20001\n30001\n40000\n"
        );
    }
}

#[test]
fn a_lost_connection_is_an_error() {
    let Some(store) = Engine::PostgresByOdbc.store() else { return };
    fill_numbers(&store, 100_000);
    let mut rows = DataFile::<Number>::new(format!("{};UseDeclareFetch=1", store.input));
    assert!(rows.next_item().unwrap().is_some());
    store.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid != pg_backend_pid()");
    assert_says(all(rows), &["ODBC says"]);
}

#[cfg(feature = "chrono")]
#[test]
fn an_instant_is_refused_since_its_zone_is_not_told() {
    #[derive(Record)]
    struct Sample {
        at: chrono::DateTime<chrono::Utc>,
    }
    for store in stores() {
        fill(&store, "a");
        assert_says(all(DataFile::<Sample>::new(&store.input)), &["`at` is an instant"]);
    }
}

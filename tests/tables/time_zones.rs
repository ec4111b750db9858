//! Conditions on PostgreSQL's `timestamptz`.

use crate::fixtures::*;
use itertools::Itertools;
use report_core::{Filter, Options, postgres::Client, prelude::*};

#[derive(Record, Debug)]
#[record(table = "events")]
struct Event {
    id: u32,
    at: DateTime,
}

report!(struct Listing {}, main_file = Event, on_body = |out, at| out.text(at.row.id));

/// The server's plan for the query that the filter gives.
fn plan(client: &mut Client, filter: &str) -> String {
    let options = Options::new().filter(Filter::parse(filter).unwrap());
    let explained = Listing.explain(Table::new(&mut *client), options).unwrap();
    let (sql, rest) = explained.split_once("with:\n").unwrap().1.split_once("\nValues: ").unwrap();
    client.batch_execute(&format!("DEALLOCATE ALL; PREPARE report AS {sql}")).unwrap();
    let explain = format!("EXPLAIN EXECUTE report ({})", rest.lines().next().unwrap());
    client.query(&explain, &[]).unwrap().iter().map(|line| line.get::<_, &str>(0)).join("\n")
}

#[test]
fn a_condition_uses_the_index_and_prunes_partitions() {
    let Some(database) = Scratch::new("") else { return };
    let mut client = database.client();
    // The clocks go forward on the last day of March.
    let script = "SET TimeZone = 'Europe/Berlin';
        CREATE TABLE events (id int, at timestamptz) PARTITION BY RANGE (at);
        CREATE TABLE february PARTITION OF events FOR VALUES FROM ('2024-02-01') TO ('2024-03-01');
        CREATE TABLE march PARTITION OF events FOR VALUES FROM ('2024-03-01') TO ('2024-04-01');
        CREATE TABLE april PARTITION OF events FOR VALUES FROM ('2024-04-01') TO ('2024-05-01');
        INSERT INTO events SELECT n, timestamptz '2024-02-01' + n * interval '2 minutes'
            FROM generate_series(0, 60000) n;
        CREATE INDEX ON events (at); ANALYZE";
    client.batch_execute(script).unwrap();
    for (filter, month, searched) in [
        ("at = 2024-03-10 12:00", "march", &["at = "][..]),
        ("at in (2024-03-10 12:00, 2024-03-31 23:58)", "march", &["at = ANY"]),
        ("at between 2024-03-10 00:00 and 2024-03-10 01:00", "march", &["at >= ", "at <= "]),
        ("at between 2024-03-31 23:00 and 2024-03-31 23:59:59.999999999", "march", &["at >= "]),
        ("at < 2024-03-01 00:00", "february", &[]),
        ("at >= 2024-04-01 00:00", "april", &[]),
    ] {
        let plan = plan(&mut client, filter);
        let read = ["february", "march", "april"].into_iter().filter(|name| plan.contains(name));
        assert_eq!(read.collect_vec(), [month], "{filter}:\n{plan}");
        assert_holds(&plan.lines().filter(|line| line.contains("Index Cond")).join("\n"), searched);
    }
}

#[test]
fn no_row_is_lost_where_the_clocks_change() {
    let Some(database) = Scratch::new("CREATE TABLE events (id serial, at timestamptz)") else {
        return;
    };
    let mut client = database.client();
    for (zone, day) in [
        ("Europe/Berlin", Date::constant(2024, 3, 31)),
        ("Europe/Berlin", Date::constant(2024, 10, 27)),
        ("Australia/Lord_Howe", Date::constant(2024, 4, 7)),
        ("Pacific/Apia", Date::constant(2011, 12, 30)),
    ] {
        let fill = format!(
            "SET TimeZone = '{zone}'; TRUNCATE events;
             INSERT INTO events (at) SELECT timestamptz '{day} 00:00Z' + n * interval '15 minutes'
                 FROM generate_series(-100, 100) n"
        );
        client.batch_execute(&fill).unwrap();
        let every = all(Table::<Event>::new(&mut client)).unwrap();
        let times = ["00:00", "01:45", "02:00", "02:30", "02:30:00.000000001", "03:00"];
        for (how, time) in ["=", "!=", "<", "<=", ">", ">="].into_iter().cartesian_product(times) {
            let filter = Filter::<Event>::parse(&format!("at {how} {day} {time}")).unwrap();
            let expected = every.iter().filter(|row| filter.accepts(row)).map(|row| row.id);
            let read = all(Table::new(&mut client).filter(filter.clone())).unwrap();
            assert!(read.iter().map(|row| row.id).eq(expected), "{zone}: {filter}");
        }
    }
    let ever = Event::AT.between(DateTime::MIN, DateTime::MAX);
    assert_eq!(all(Table::new(&mut client).filter(ever)).unwrap().len(), 201);
}

//! One table sharded over two servers, behind a third.

use crate::fixtures::*;
use report_core::{Error, Options, postgres::types::Type, prelude::*};

#[derive(Record)]
struct Sales {
    id: u32,
    region: String,
    day: Date,
    amount: Decimal,
}

report!(
    struct March {},
    main_file = Sales,
    index = [day { down }, id],
    constrain = |row| row.region == "north" && row.day >= Date::constant(2024, 3, 1),
    on_body = |out, at| out.text(format_args!("{} {}", at.row.id, at.row.amount)),
);

const COLUMNS: &str = "(id integer NOT NULL, region text, day date, amount numeric)";

fn sale(id: u32) -> Sales {
    let day = Date::constant(2024, 1 + (id % 3) as i8, 1 + (id % 28) as i8);
    let region = ["north", "south", "North", "east", "west"][id as usize % 5].into();
    Sales { id, region, day, amount: Decimal::new((id * 37 % 1000).into(), 2) }
}

fn shard(number: u32) -> Option<Scratch> {
    let rows = (number * 3000..(number + 1) * 3000).map(sale);
    let rows = rows.map(|s| format!("({}, '{}', '{}', {})", s.id, s.region, s.day, s.amount));
    let rows = rows.collect::<Vec<_>>().join(",");
    let script = format!("CREATE TABLE sales {COLUMNS}; INSERT INTO sales VALUES {rows}");
    Scratch::on(&format!("REPORT_TEST_SHARD_{}", number + 1), &script)
}

fn attach(number: u32, shard: &Scratch) -> String {
    let (port, name, password) =
        (shard.server.rsplit(':').next().unwrap(), &shard.name, shard.password());
    let (low, high) = (number * 3000, (number + 1) * 3000);
    format!(
        "CREATE SERVER shard{number} FOREIGN DATA WRAPPER postgres_fdw
             OPTIONS (host '127.0.0.1', port '{port}', dbname '{name}');
         CREATE USER MAPPING FOR CURRENT_USER SERVER shard{number}
             OPTIONS (user 'postgres', password '{password}');
         CREATE FOREIGN TABLE part{number} PARTITION OF sales FOR VALUES FROM ({low}) TO ({high})
             SERVER shard{number} OPTIONS (table_name 'sales');"
    )
}

/// The server in front, and the two shards.
fn cluster() -> Option<[Scratch; 3]> {
    let (first, second) = (shard(0)?, shard(1)?);
    let script = format!(
        "CREATE EXTENSION postgres_fdw; CREATE TABLE sales {COLUMNS} PARTITION BY RANGE (id); {} {}",
        attach(0, &first),
        attach(1, &second)
    );
    Some([Scratch::new(&script)?, first, second])
}

/// The lines of PostgreSQL's plan for the query in a report's explanation.
fn plan(cluster: &Scratch, explained: &str, values: &str) -> Vec<String> {
    let sql = explained.split_once("with:\n").unwrap().1.split_once("\nValues: ").unwrap().0;
    let mut client = cluster.client();
    client.batch_execute(&format!("PREPARE report AS {sql}")).unwrap();
    let explain = format!("EXPLAIN (ANALYZE, VERBOSE) EXECUTE report ({values})");
    let lines = client.query_typed(&explain, &[] as &[(_, Type)]).unwrap();
    lines.iter().map(|line| line.get(0)).collect()
}

#[test]
fn the_shards_do_the_filtering() -> Result<(), Error> {
    let Some([cluster, _first, second]) = cluster() else { return Ok(()) };

    let expected = March.to_text((0..6000).map(sale))?;
    assert_eq!(March.to_text(DataFile::new(&cluster.url))?, expected);

    let explained = March.explain(DataFile::new(&cluster.url), Options::new())?;
    assert!(
        explained.contains("Values: 'north', 2024-03-01\n") && !explained.contains("behind"),
        "{explained}"
    );
    let plan = plan(&cluster, &explained, "'north', '2024-03-01'");

    let remote: Vec<_> = plan.iter().filter(|line| line.contains("Remote SQL")).collect();
    assert_eq!(remote.len(), 2, "{plan:#?}");
    for query in remote {
        assert_holds(query, &["region = 'north'", "day >= '2024-03-01'"]);
    }
    // Of its 3,000 rows, each shard sends only the 200 that the report prints.
    let scans = plan.iter().filter(|line| line.contains("Foreign Scan"));
    assert_eq!(scans.filter(|scan| scan.contains("rows=200 loops=1")).count(), 2, "{plan:#?}");
    assert!(!plan.iter().any(|line| line.contains("Filter")), "{plan:#?}");

    drop(second);
    assert!(March.to_text(DataFile::new(&cluster.url)).is_err());
    Ok(())
}

report!(
    struct Regions {},
    main_file = Sales,
    summary = 2,
    constrain = |row| row.id >= 10,
    breaks = [region, month { key: |row| row.day.month() }],
    columns = [
        amount { total: Sum },
        taxed {
            value: |row| row.amount * Decimal::new(12, 1),
            round: 2,
            when: |row| row.region != "east",
            total: Avg
        },
    ],
);

#[test]
fn the_shards_do_the_sums() -> Result<(), Error> {
    let Some([cluster, _shards @ ..]) = cluster() else { return Ok(()) };
    let mut text = Vec::new();
    let summary = Regions.run(
        DataFile::new(&cluster.url),
        Output::writer(&mut text, Format::Text),
        Options::new(),
    )?;
    assert_eq!(text, Regions.to_text((0..6000).map(sale))?.as_bytes());
    assert!(
        !summary.warnings.iter().any(|warning| warning.contains("were read")),
        "{:?}",
        summary.warnings
    );

    let explained = Regions.explain(DataFile::new(&cluster.url), Options::new())?;
    let plan = plan(&cluster, &explained, "10, 10, 'east'");
    let remote = plan.iter().filter(|line| line.contains("Remote SQL"));
    assert_eq!(
        remote.filter(|query| query.contains("sum(amount)") && query.contains("GROUP BY")).count(),
        2,
        "{plan:#?}"
    );
    // Of its 3,000 rows, each shard sends one for each region and month.
    let scans = plan.iter().filter(|line| line.contains("Foreign Scan"));
    assert_eq!(scans.filter(|scan| scan.contains("rows=15 loops=1")).count(), 2, "{plan:#?}");

    // A policy on the whole table must not be passed by.
    cluster.client().batch_execute("ALTER TABLE sales ENABLE ROW LEVEL SECURITY").unwrap();
    assert!(!Regions.explain(DataFile::new(&cluster.url), Options::new())?.contains("part0"));
    Ok(())
}

#[derive(Record)]
struct Days {
    day: Date,
    number: i32,
}

report!(
    struct Calendar {},
    main_file = Days,
    summary = 0,
    constrain = |row| i32::from(row.day.year()) * 10_000
        + i32::from(row.day.month()) * 100
        + i32::from(row.day.day())
        == row.number,
);

#[test]
fn a_shard_takes_each_date_apart_as_rust_does() -> Result<(), Error> {
    let script = "CREATE TABLE sales AS SELECT day, to_char(day, 'YYYYMMDD')::int AS number FROM (
                      SELECT DATE '0001-01-01' + n AS day FROM generate_series(0, 3652058) n
                      WHERE n % 97 = 0 OR n BETWEEN 693000 AND 695000 OR n BETWEEN 729000 AND 731000) days";
    let Some(shard) = Scratch::on("REPORT_TEST_SHARD_1", script) else { return Ok(()) };
    let table = "CREATE FOREIGN TABLE days (day date, number int) SERVER shard0 OPTIONS (table_name 'sales')";
    let server =
        attach(0, &shard).split("CREATE FOREIGN TABLE").next().unwrap_or_default().to_owned();
    let Some(front) = Scratch::new(&format!("CREATE EXTENSION postgres_fdw; {server} {table}"))
    else {
        return Ok(());
    };
    let count: i64 = shard.client().query_one("SELECT count(*) FROM sales", &[]).unwrap().get(0);
    let mut read = 0;
    let summary = Calendar.run(
        DataFile::new(&front.url),
        Output::null(),
        Options::new().on_progress(|so_far| read = so_far.read),
    )?;
    assert_eq!((summary.rows, read), (count.unsigned_abs(), 1));
    Ok(())
}

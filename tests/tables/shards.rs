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

#[test]
fn the_shards_do_the_filtering() -> Result<(), Error> {
    let (Some(first), Some(second)) = (shard(0), shard(1)) else { return Ok(()) };
    let script = format!(
        "CREATE EXTENSION postgres_fdw; CREATE TABLE sales {COLUMNS} PARTITION BY RANGE (id); {} {}",
        attach(0, &first),
        attach(1, &second)
    );
    let Some(cluster) = Scratch::new(&script) else { return Ok(()) };

    let expected = March.to_text((0..6000).map(sale))?;
    assert_eq!(March.to_text(DataFile::new(&cluster.url))?, expected);

    let explained = March.explain(DataFile::new(&cluster.url), Options::new())?;
    let (sql, values) =
        explained.split_once("with:\n").unwrap().1.split_once("\nValues: ").unwrap();
    assert!(values.starts_with("'north', 2024-03-01\n") && !values.contains("behind"), "{values}");
    let mut client = cluster.client();
    client.batch_execute(&format!("PREPARE report AS {sql}")).unwrap();
    let explain = "EXPLAIN (ANALYZE, VERBOSE) EXECUTE report ('north', '2024-03-01')";
    let plan = client.query_typed(explain, &[] as &[(_, Type)]).unwrap();
    let plan: Vec<&str> = plan.iter().map(|line| line.get(0)).collect();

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

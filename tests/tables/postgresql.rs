//! What is particular to PostgreSQL.

use crate::fixtures::*;
use report_core::{CancelToken, Error, ErrorKind, Format, Options, Output, Status, prelude::*};

#[derive(Record, Debug)]
struct Amounts {
    amount: Decimal,
}

report!(struct Listing {}, main_file = Amounts, on_body = |out, at| out.text(at.row.amount));

fn amount(database: &Scratch, expression: &str) -> Result<String, Error> {
    let table =
        Table::<Amounts>::new(&database.url).query(format!("SELECT {expression} AS amount"));
    Ok(all(table)?[0].amount.to_string())
}

#[test]
fn a_numeric_is_exact_or_an_error() {
    let Some(database) = Scratch::new("") else { return };
    for exact in [
        "0",
        "0.00",
        "-12.50",
        "10000",
        "100000000.0001",
        "0.0000000000000000000000000001",
        "79228162514264337593543950335",
        "-7922816251426433759354395033.5",
    ] {
        assert_eq!(amount(&database, &format!("'{exact}'::numeric")).unwrap(), exact);
    }
    let padded = amount(&database, "1.5::numeric(60, 40)").unwrap();
    assert_eq!(padded.parse(), Ok(Decimal::new(15, 1)));
    assert_eq!(amount(&database, "12.5::money").unwrap(), "12.50");
    assert_eq!(amount(&database, "19.99::real").unwrap(), "19.99");
    for (refused, found) in
        [("1e32", "28 digits"), ("1e-29", "28 digits"), ("1e999", "28 digits"), ("NaN", "NaN")]
    {
        assert_says(amount(&database, &format!("'{refused}'::numeric")), &["`amount`", found]);
    }
}

#[test]
fn a_condition_does_not_hide_a_cell_that_cannot_be_read() {
    let Some(database) = Scratch::new("CREATE TABLE amounts (amount numeric)") else { return };
    for (cell, found) in [("'NaN'", "found NaN"), ("NULL", "found null")] {
        let fill = format!("TRUNCATE amounts; INSERT INTO amounts VALUES (1), ({cell})");
        database.client().batch_execute(&fill).unwrap();
        assert_says(all(Table::new(&database.url).filter(Amounts::AMOUNT.less_than(5))), &[found]);
    }
}

#[test]
fn the_usual_types_are_read_and_compared() {
    #[derive(Record, Debug, PartialEq)]
    struct Things {
        id: String,
        code: String,
        mood: String,
        small: i16,
        flag: bool,
        at: DateTime,
        zoned: DateTime,
        time: Time,
    }
    let id = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
    let Some(database) = Scratch::new(&format!(
        "CREATE TYPE mood AS ENUM ('sad', 'happy'); CREATE DOMAIN tiny AS int2; CREATE SCHEMA \"Far\";
         CREATE TABLE \"Far\".things (id uuid PRIMARY KEY, code char(5), mood mood, small tiny,
             flag bool, at timestamp, zoned timestamptz, time time);
         INSERT INTO \"Far\".things VALUES ('{id}', 'ab', 'sad', -3, true,
             '1999-12-31 23:59:59.5', '2024-01-01 12:00+02', '17:30')"
    )) else {
        return;
    };
    let expected = [Things {
        id: id.into(),
        code: "ab".into(),
        mood: "sad".into(),
        small: -3,
        flag: true,
        at: DateTime::constant(1999, 12, 31, 23, 59, 59, 500_000_000),
        zoned: DateTime::constant(2024, 1, 1, 10, 0, 0, 0),
        time: Time::constant(17, 30, 0, 0),
    }];
    let url = format!("{}?options=-c%20TimeZone%3DUTC", database.url);
    let things = DataFile::<Things>::new(url).table("Far.things");
    let filters = [
        Things::ID.equals(id),
        Things::ID.is_in([id, "no uuid"]),
        Things::CODE.equals("ab"),
        Things::CODE.less_than("ab "),
        Things::CODE.not_equals("a\0"),
        Things::MOOD.greater_than("happy"),
        Things::SMALL.less_than(0),
        Things::FLAG.equals(true),
        Things::AT.less_than(DateTime::constant(1999, 12, 31, 23, 59, 59, 500_000_001)),
        Things::ZONED.equals(expected[0].zoned),
        Things::TIME.at_least(expected[0].time),
    ];
    let filtered = filters.into_iter().fold(things, DataFile::filter);
    assert_eq!(all(filtered).unwrap(), expected);
}

const MANY: &str = "CREATE TABLE amounts AS SELECT n AS amount FROM generate_series(1, 50000) n";

#[test]
fn a_lost_connection_is_an_error() {
    let Some(database) = Scratch::new(MANY) else { return };
    let mut table = Table::<Amounts>::new(&database.url);
    assert!(table.next_item().unwrap().is_some());
    let sql = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
               WHERE datname = current_database() AND pid != pg_backend_pid()
                 AND backend_type = 'client backend'";
    database.client().batch_execute(sql).unwrap();
    assert_eq!(all(table).unwrap_err().kind(), ErrorKind::Database);
}

#[test]
fn every_batch_comes_from_one_snapshot() {
    let Some(database) = Scratch::new(MANY) else { return };
    let mut table = Table::<Amounts>::new(&database.url);
    assert!(table.next_item().unwrap().is_some());
    database.client().batch_execute("DELETE FROM amounts").unwrap();
    assert_eq!(all(table).unwrap().len(), 49_999);
}

#[test]
fn a_borrowed_client_is_left_as_it_was() {
    let script = "CREATE TABLE amounts (amount int); CREATE SEQUENCE counter";
    let Some(database) = Scratch::new(script) else { return };
    let mut client = database.client();
    for begin in ["", "BEGIN"] {
        client.batch_execute(begin).unwrap();
        client.batch_execute("INSERT INTO amounts VALUES (1)").unwrap();
        let writing =
            Table::<Amounts>::new(&mut client).query("SELECT nextval('counter') AS amount");
        assert_says(all(writing), &["read-only transaction"]);
        client.batch_execute("INSERT INTO amounts VALUES (2)").unwrap();
    }
    let large =
        Table::<Amounts>::new(&mut client).query("SELECT * FROM amounts WHERE amount > $1;");
    assert_eq!(all(large.bind(1).filter(Amounts::AMOUNT.at_most(2))).unwrap().len(), 2);
    client.batch_execute("ROLLBACK").unwrap();
    assert_eq!(all(Table::<Amounts>::new(&mut client)).unwrap().len(), 2);
}

#[test]
fn a_cancel_ends_a_query_that_would_never_answer() {
    let Some(database) = Scratch::new("") else { return };
    let (token, mut watcher) = (CancelToken::new(), database.client());
    let options = Options::new().cancel_token(token.clone());
    let sleepers = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
    let canceller = std::thread::spawn(move || {
        while watcher.query(sleepers, &[]).unwrap().is_empty() {}
        token.cancel();
        while !watcher.query(sleepers, &[]).unwrap().is_empty() {}
    });
    let table = Table::new(&database.url).query("SELECT 1 AS amount FROM pg_sleep(1e6)");
    let summary = Listing.run(table, Output::writer(Vec::new(), Format::Text), options).unwrap();
    assert_eq!(summary.status, Status::Cancelled);
    canceller.join().unwrap();
}

#[test]
fn sslmode_is_honoured() {
    let (Some(secure), Some(plain)) = (Scratch::new(""), Scratch::on("REPORT_TEST_SHARD_1", ""))
    else {
        return;
    };
    let is_encrypted = |url: &str, options: &str| {
        let sql = "SELECT ssl::int AS amount FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
        let rows = all(Table::<Amounts>::new(format!("{url}?{options}")).query(sql))?;
        Ok(rows[0].amount == Decimal::ONE)
    };
    let trusted = format!("sslrootcert={}", std::env::var("REPORT_TEST_AUTHORITY").unwrap());
    let by_name = secure.url.replace("127.0.0.1", "localhost");
    let [issuer, full] =
        ["verify-ca", "verify-full"].map(|mode| format!("sslmode={mode}&{trusted}"));

    for options in ["", "sslmode=require", &issuer] {
        assert!(is_encrypted(&secure.url, options).unwrap());
    }
    assert!(is_encrypted(&by_name, &full).unwrap());
    assert!(!is_encrypted(&secure.url, "sslmode=disable").unwrap());
    assert!(!is_encrypted(&plain.url, "sslmode=prefer").unwrap());
    assert_says(is_encrypted(&secure.url, &full), &["not valid for name"]);
    assert_says(is_encrypted(&by_name, "sslmode=verify-full"), &["UnknownIssuer"]);
    assert_says(is_encrypted(&plain.url, "sslmode=require"), &["does not support TLS"]);
    assert_says(is_encrypted(&plain.url, "sslmode=yes"), &["`sslmode` must be"]);
}

#[test]
fn no_message_shows_a_password() {
    let Some(database) = Scratch::new("CREATE TABLE amounts (amount int)") else { return };
    let with = |password: &str| database.url.replace(database.password(), password);
    for (url, part) in [
        (with("sesame"), "password authentication failed"),
        (with("open@sesame"), "%40"),
        (with("open?sesame"), "%3F"),
        (with("sesame") + "?sesame=1", "unknown option"),
        (with("sesame").replacen("postgres", "mysql", 1), "neither a path nor a URL"),
        ("user=me password=sesame".into(), "neither a path nor a URL"),
        (format!("{}/absent", database.server), "\"absent\" does not exist"),
    ] {
        let error = all(DataFile::<Amounts>::new(url)).unwrap_err();
        let text = format!("{error} {error:?} {:?}", std::error::Error::source(&error));
        assert_holds(&text, &[part]);
        assert!(!text.contains("sesame") && !text.contains(database.password()), "{text}");
    }
    let explained = Listing.explain(DataFile::new(&database.url), Options::new()).unwrap();
    assert!(explained.contains("SELECT") && !explained.contains(database.password()));
}

#[test]
fn a_grant_on_some_columns_is_enough_to_report_on_them() {
    let tables = [
        ("lines", "order_id integer, amount numeric, cost numeric", "20,1,0\n10,2,0\n20,3,0"),
        ("orders", "id integer primary key, order_id integer, buyer text", "1,10,BO\n2,20,ADA"),
        CUSTOMERS,
    ];
    // A role that every server has, so that none is left behind.
    let grants = "GRANT SELECT (order_id, amount) ON lines TO pg_monitor;
                  GRANT SELECT (order_id, buyer) ON orders TO pg_monitor;
                  GRANT SELECT (code, country) ON customers TO pg_monitor";
    let Some(database) = Scratch::new(&(script(&tables) + grants)) else { return };
    let limited = format!("{}?options=-c%20role%3Dpg_monitor", database.url);

    report!(
        struct ByOrder {},
        main_file = Line,
        index = [order_id],
        constrain = |row| row.order_id >= 10,
        on_body = |out, at| out.text(format_args!("{:?}", at.row)),
    );
    let [theirs, owners] = [&limited, &database.url].map(|url| ByOrder.to_text(DataFile::new(url)));
    assert_eq!(theirs.unwrap(), owners.unwrap());
    assert_eq!(all(DataFile::<Order>::new(&limited)).unwrap().len(), 2);

    #[derive(Record)]
    #[record(table = "lines")]
    struct Cost {
        #[record(default)]
        cost: Decimal,
    }
    let mend = r#"GRANT SELECT ("cost") ON "public"."lines""#;
    assert_says(all(DataFile::<Cost>::new(&limited)), &["permission denied", mend]);
}

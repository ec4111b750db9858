//! What is particular to SQLite.

use crate::fixtures::*;
use report_core::{Error, Filter, Options, prelude::*, rusqlite::Connection};

#[derive(Record, Debug)]
#[record(table = "entries")]
struct Entry {
    account: u32,
    name: String,
    day: Date,
    amount: Decimal,
}

report!(struct Listing {}, main_file = Entry, on_body = |out, at| out.text(at.row.account));

const TABLE: &str = "CREATE TABLE entries (account integer, name text, day date, amount real);";

fn entries(rows: &str) -> Place {
    sqlite(&format!("{TABLE} INSERT INTO entries VALUES {rows}"))
}

fn filtered(place: &Place, filter: &str) -> Result<Vec<u32>, Error> {
    let rows = all(Table::<Entry>::new(&place.path).filter(Filter::parse(filter)?))?;
    Ok(rows.iter().map(|row| row.account).collect())
}

#[test]
fn money_arrives_as_the_decimal_that_was_meant() {
    #[derive(Record)]
    struct Money {
        column1: Decimal,
    }
    let place = sqlite("CREATE TABLE unused (x)");
    let sql =
        "VALUES (19.99), (0.1 + 0.2), (3 * 19.99), ('12.50'), (7), (12345678901234.56), (1e-7);";
    let read = all(Table::<Money>::new(&place.path).query(sql)).unwrap();
    let read: Vec<_> = read.iter().map(|row| row.column1.to_string()).collect();
    assert_eq!(read, ["19.99", "0.3", "59.97", "12.50", "7", "12345678901234.56", "0.0000001"]);

    let place = entries("(1, 'a', '2024-01-01', 0.1 + 0.2), (2, 'a', '2024-01-01', 3 * 19.99)");
    assert_eq!(filtered(&place, "amount <= 0.3").unwrap(), [1]);
    assert_eq!(filtered(&place, "amount = 59.97").unwrap(), [2]);
}

#[test]
fn a_condition_does_not_hide_a_cell_that_cannot_be_read() {
    for index in ["", "; CREATE INDEX a ON entries (day); CREATE INDEX b ON entries (amount)"] {
        for (row, filter, parts) in [
            ("'2024-01-01', 'n/a'", "amount < 5", ["column `amount`", "found `n/a`"]),
            ("'2024-01-01', NULL", "amount = 5", ["column `amount`", "found null"]),
            ("'2024-01-01', x'00'", "amount = 5", ["column `amount`", "found a blob"]),
            ("'03/04/2024', 1", "day > 2024-01-01", ["column `day`", "found `03/04/2024`"]),
            ("20240403, 1", "day > 2024-01-01", ["column `day`", "found 20240403"]),
            ("'2024-01-01 09:30', 1", "day = 2024-01-01", ["column `day`", "no time of day"]),
        ] {
            let place = entries(&format!("(1, 'a', '2024-01-01', 9), (2, 'b', {row}) {index}"));
            assert_says(
                filtered(&place, filter),
                &[&["table `entries`, row 2"], &parts[..]].concat(),
            );
        }
    }
}

#[test]
fn an_ordinary_schema_gets_its_conditions_order_and_indexes() -> Result<(), Error> {
    let place = entries(
        "(1, 'a', '2024-01-01', 9.99); CREATE INDEX by_account ON entries (account);
         CREATE INDEX by_name ON entries (name COLLATE NOCASE);
         CREATE INDEX by_day ON entries (day); CREATE INDEX by_amount ON entries (amount)",
    );
    let connection = Connection::open(&place.path).unwrap();
    for (options, step) in [
        (Options::new().filter(Entry::ACCOUNT.is_in([1, 2])), "INDEX by_account (account=?)"),
        (Options::new().filter(Entry::NAME.equals("a")), "INDEX by_name (name=?)"),
        (Options::new().filter(Entry::AMOUNT.equals(5)), "INDEX by_amount (amount>? AND amount<?)"),
        (
            Options::new().filter(Filter::parse("day between 2024-01-01 and 2024-01-31")?),
            "INDEX by_day (day>? AND day<?)",
        ),
        (Options::new().order_by(Entry::DAY.up()), "INDEX by_day"),
        (Options::new().order_by(Entry::AMOUNT.up()), "INDEX by_amount"),
    ] {
        let explained = Listing.explain(Table::new(&connection), options)?;
        assert!(!explained.contains("Stays behind"), "{explained}");
        let starts = ["SELECT", "FROM", "WHERE", "  AND", "ORDER"];
        let sql = explained.lines().filter(|line| starts.iter().any(|word| line.starts_with(word)));
        let sql = format!("EXPLAIN QUERY PLAN {}", sql.collect::<Vec<_>>().join(" "));
        let mut statement = connection.prepare(&sql).unwrap();
        let steps = statement.raw_query().mapped(|row| row.get::<_, String>(3));
        assert_holds(&steps.map(Result::unwrap).collect::<String>(), &[step]);
    }
    Ok(())
}

#[test]
fn explain_names_what_stayed_behind() -> Result<(), Error> {
    let place = sqlite("CREATE TABLE entries (account text, name text, day text, amount text)");
    let options = Options::new().filter(Entry::AMOUNT.at_least(9)).filter(Entry::NAME.equals("x"));
    let explained =
        Listing.explain(DataFile::new(&place.path), options.order_by(Entry::AMOUNT.up()))?;
    assert_holds(
        &explained,
        &["= ?1", "Values: 'x'", "Stays behind, for Rust: amount >= 9; the sort"],
    );
    Ok(())
}

#[test]
fn names_are_quoted_and_values_bound() {
    let place = sqlite(
        r#"CREATE TABLE "my ""best"" customers" ("co""de" text, "Country" text, "rowid" text);
           INSERT INTO "my ""best"" customers" VALUES ('x'' OR 1=1 --', 'UK', 'z'), ('y', 'UK', 'a')"#,
    );
    let table = DataFile::<Customer>::new(&place.path).table("my \"best\" customers");
    assert_eq!(all(table.clone()).unwrap()[1].code, "y");
    assert_eq!(all(table.filter(Customer::CODE.equals("x' OR 1=1 --"))).unwrap().len(), 1);
}

#[test]
fn a_query_takes_values_and_keeps_its_order() {
    let place = sqlite(&script(&[CUSTOMERS, ORDERS, LINES]));
    let sql = "SELECT * FROM lines WHERE amount > ? ORDER BY amount DESC -- largest first";
    let lines = DataFile::<Line>::new(&place.path).query(sql);
    let read = all(lines.clone().bind(Decimal::new(15, 1)).filter(Line::ORDER_ID.at_most(30)));
    let read: Vec<_> = read.unwrap().iter().map(|line| line.order.order_id).collect();
    assert_eq!(read, [20, 30, 10]);
    assert_says(all(lines), &["takes 1 bound values, and was given 0"]);
}

#[test]
fn nothing_is_written() {
    let place = sqlite(&script(&[CUSTOMERS]));
    let connection = Connection::open(&place.path).unwrap();
    for sql in ["DELETE FROM customers RETURNING *", "SELECT 1); DELETE FROM customers; --"] {
        assert_says(all(Table::<Customer>::new(&connection).query(sql)), &["one valid SELECT"]);
    }
    assert_eq!(all(Table::<Customer>::new(&connection)).unwrap().len(), 3);
    assert!(connection.is_autocommit());
}

#[test]
fn a_damaged_file_is_an_error() {
    let rows: Vec<_> = (0..5000).map(|n| format!("({n}, 'a', '2024-01-01', 1)")).collect();
    let place = entries(&rows.join(","));
    assert_eq!(all(DataFile::<Entry>::new(&place.path)).unwrap().len(), 5000);
    let mut bytes = std::fs::read(&place.path).unwrap();
    let last_page = bytes.len() - 4096;
    bytes[last_page..].fill(0xff);
    std::fs::write(&place.path, bytes).unwrap();
    assert_says(all(DataFile::<Entry>::new(&place.path)), &["malformed"]);
}

#[test]
fn a_utf16_database_is_ordered_as_rust_orders() -> Result<(), Error> {
    let rows = "(1, 'Ā', '2024-01-01', 0), (2, 'z', '2024-01-01', 0)";
    let place =
        sqlite(&format!("PRAGMA encoding = 'UTF-16le'; {TABLE} INSERT INTO entries VALUES {rows}"));
    assert_eq!(filtered(&place, "name > z")?, [1]);
    let mut order = Vec::new();
    for_each!(Table<Entry> row in &place.path, index = [name], { order.push(row.account); })?;
    assert_eq!(order, [2, 1]);
    Ok(())
}

#[test]
fn a_table_without_rowid_comes_in_the_order_of_its_key() {
    let place = sqlite(
        "CREATE TABLE orders (buyer text, order_id integer PRIMARY KEY) WITHOUT ROWID;
         CREATE TABLE customers (code string PRIMARY KEY, country AS (upper(code))) WITHOUT ROWID;
         INSERT INTO orders VALUES ('uk', 9), ('se', 3); INSERT INTO customers VALUES ('uk'), ('se')",
    );
    let orders = all(DataDictionary::<Order>::new(&place.path)).unwrap();
    let seen = orders.iter().map(|row| (row.row_id(), &row.customer.as_ref().unwrap().country[..]));
    assert_eq!(seen.collect::<Vec<_>>(), [(3, "SE"), (9, "UK")]);
    // SQLite gives a column of type `string` numeric affinity, and would take '5' for a number.
    let early = Table::new(&place.path).filter(Customer::CODE.at_most("t"));
    assert_eq!(all(early.filter(Customer::CODE.at_least("5"))).unwrap().len(), 1);
}

#[test]
fn the_residue_of_arithmetic_is_zero_also_to_a_filter() -> Result<(), Error> {
    let place = entries("(1, 'a', '2024-01-01', 0.1 + 0.2 - 0.3), (2, 'b', '2024-01-01', 1e-18)");
    assert_eq!(filtered(&place, "amount = 0")?, [1]);
    assert_eq!(filtered(&place, "amount < 1e-18")?, [1]);
    assert_eq!(filtered(&place, "amount > 0")?, [2]);
    Ok(())
}

#[derive(Record)]
struct Figures {
    figure: String,
}

#[test]
fn a_view_may_use_the_math_functions() {
    // What SQLite's own functions give.
    let cases = [
        ("floor(-1.5), ceil(1.2), ceiling(-1.2), trunc(-1.7)", "-2.0 2.0 -1.0 -1.0"),
        (
            "floor(9007199254740993), ceil(' 7 '), floor('2.5'), floor('1e1')",
            "9007199254740993 7 2.0 10.0",
        ),
        (
            "floor(NULL), floor('2x'), floor('inf'), floor(x'31'), floor('')",
            "NULL NULL NULL NULL NULL",
        ),
        ("sqrt(9), pow(2, 10), power('2', -1), mod(-7, 3), exp(0)", "3.0 1024.0 0.5 -1.0 1.0"),
        ("ln(1), log(100), log10(1000), log2(8), log(2, 4)", "0.0 2.0 3.0 3.0 2.0"),
        (
            "sqrt(-1), ln(0), log(1, 5), log(2, 0), mod(1, 0), acos(2)",
            "NULL NULL NULL NULL NULL NULL",
        ),
        ("degrees(pi()), radians(180) / pi(), degrees(atan2(1, 0))", "180.0 1.0 90.0"),
        (
            "sin(0), cos(0), tan(0), asin(1) / pi(), acos(1), atan(1) / pi()",
            "0.0 1.0 0.0 0.5 0.0 0.25",
        ),
        ("sinh(0), cosh(0), tanh(99), asinh(0), acosh(1), atanh(0)", "0.0 1.0 1.0 0.0 0.0 0.0"),
    ];
    for (calls, expected) in cases {
        let quoted = calls.replace("), ", ")) || ' ' || quote(");
        let place = sqlite(&format!("CREATE VIEW figures AS SELECT quote({quoted}) AS figure"));
        assert_eq!(all(DataFile::<Figures>::new(&place.path)).unwrap()[0].figure, expected);
    }
}

#[test]
fn a_connections_own_functions_are_kept_and_it_gains_none() {
    use report_core::rusqlite::functions::FunctionFlags;
    let place = sqlite("CREATE VIEW figures AS SELECT floor(1.5) || ceil(1.5) AS figure");
    let connection = Connection::open(&place.path).unwrap();
    connection
        .create_scalar_function("FLOOR", 1, FunctionFlags::default(), |_| Ok("own "))
        .unwrap();
    for _ in 0..2 {
        assert_eq!(all(Table::<Figures>::new(&connection)).unwrap()[0].figure, "own 2.0");
    }
    assert!(connection.prepare("SELECT floor(1)").is_ok());
    assert!(connection.prepare("SELECT ceil(1)").is_err());
    assert_eq!(all(Table::<Figures>::new(connection)).unwrap()[0].figure, "own 2.0");
}

#[test]
fn a_generated_column_may_use_the_math_functions() {
    let place = sqlite(
        "CREATE TABLE figures (x, figure AS (abs(x))); INSERT INTO figures VALUES (2.5);
         PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(sql, 'abs', 'floor')",
    );
    assert_eq!(all(DataFile::<Figures>::new(&place.path)).unwrap()[0].figure, "2");
}

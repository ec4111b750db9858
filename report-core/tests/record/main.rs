//! The program `report-record`. What it must print is also compiled here, and reads the same input.

#![cfg(feature = "cli")]

use report_core::prelude::*;
use std::{fs, path::Path, process::Command};

include!("order_line.in");
const PRINTED: &str = include_str!("order_line.in");

const CSV: &str = "OrderID,Zip,Unit Price (€),Amount,Shipped,Type,2nd try,Seen at,Opens
1,01234,\"1,200.50\",3,2024-01-31,,yes,2024-01-31 00:00,09:00
2,99501,7,4,n/a,box,no,2024-02-01 13:45,17:30
3,10001,0.25,5,2024-02-29,box,no,2024-02-02 08:00,17:30
";

/// The exit code, standard output and standard error.
fn run(path: &Path, flags: &[&str]) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_report-record")).arg(path).args(flags).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn run_on(name: &str, content: impl AsRef<[u8]>, flags: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    run(&folder.path().join(name), flags)
}

#[test]
fn the_struct_compiles_and_reads_its_file_however_that_was_saved() {
    let german = CSV
        .replace("\"1,200.50\"", "1.200_50")
        .replace("0.25", "0_25")
        .replace(',', ";")
        .replace('_', ",");
    let totals = format!("{CSV}Total,,\"1,207.75\",12,,,,,\n");
    for content in [CSV, &german, &format!("\u{FEFF}Orders of 2024\n\n{CSV}"), &totals] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("order_lines.csv");
        fs::write(&path, content).unwrap();
        let (code, printed, _) = run(&path, &[]);
        assert_eq!((code, &printed[..]), (0, PRINTED), "{content}");
        assert_eq!(run(folder.path(), &["--table", "order_lines"]).1, PRINTED);

        let (mut rows, mut sum) = (DataFile::<OrderLine>::new(&path).skip_totals(), Decimal::ZERO);
        while let Some(row) = rows.next_item().unwrap() {
            sum += row.unit_price;
        }
        assert_eq!(sum.to_string(), "1207.75");
    }
}

#[test]
fn names_that_clash_or_hold_code_stay_apart_and_stay_text() {
    let (_, printed, _) = run_on("date.csv", "a b,A_B,x,x,\"q\"\")] fn\"\n1,2,3,4,5\n", &[]);
    let expected = r#"#[derive(Record)]
#[record(table = "date")]
struct DateRow {
    #[record(rename = "a b")]
    a_b: i64,
    #[record(rename = "A_B")]
    a_b_2: i64,
    // "x" is left out: another column has the same name.
    q_fn: i64,
}
"#;
    assert_eq!(printed, expected);
}

#[test]
fn what_a_report_would_stop_at_is_a_warning_and_no_input_an_error() {
    let (code, printed, said) = run_on("a.csv", "day,n\n01/02/2024,1\n", &[]);
    assert!(code == 0 && printed.contains("day: Date,") && said.contains("--date-order"), "{said}");
    assert_eq!(run_on("a.csv", "day,n\n01/02/2024,1\n", &["--date-order", "day-first"]).2, "");
    let headless = "Rent,2024-01-31,5.50\nFood,2024-02-01,3\n";
    assert!(run_on("a.csv", headless, &[]).2.contains("--column-names"));
    let (_, printed, said) = run_on("a.csv", headless, &["--column-names", "item,day,net"]);
    assert!(
        printed.ends_with("day: Date,\n    net: Decimal,\n}\n") && said.is_empty(),
        "{printed}{said}"
    );
    assert_eq!(run_on("a.csv", "", &[]).0, 1);
    assert_eq!(run(Path::new("-"), &[]).0, 2);
}

#[cfg(all(feature = "json", feature = "spreadsheet", feature = "xlsx"))]
#[test]
fn json_and_workbooks() {
    let json =
        r#"{"page": 1, "rows": [{"id": 1, "net": 2.5}, {"id": 2, "net": 3, "due": "2024-01-31"}]}"#;
    let fields = "    id: i64,\n    net: Decimal,\n    due: Option<Date>,\n}\n";
    assert!(
        run_on("bills.json", json, &[]).1.ends_with(fields),
        "{:?}",
        run_on("bills.json", json, &[])
    );

    struct Bill {
        id: u8,
        net: Decimal,
        due: Option<Date>,
    }
    report!(struct Bills {}, main_file = Bill, columns = [id, net, due]);
    let rows = [(1, 25, None), (2, 30, Some(Date::constant(2024, 1, 31)))];
    let (rows, mut book) =
        (rows.map(|(id, net, due)| Bill { id, net: Decimal::new(net, 1), due }), Vec::new());
    Bills.run(rows, Output::writer(&mut book, Format::Xlsx), Options::new()).unwrap();
    assert!(
        run_on("bills.xlsx", &book, &[]).1.ends_with(fields),
        "{:?}",
        run_on("bills.xlsx", &book, &[])
    );
}

#[cfg(feature = "sqlite")]
#[test]
fn a_table_or_a_query_of_a_database() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.db");
    let script = "CREATE TABLE categories (id INTEGER PRIMARY KEY, rate REAL, since TEXT); CREATE TABLE other (x);
        INSERT INTO categories VALUES (1, 0.5, '2024-01-31'), (2, NULL, '2024-02-01')";
    report_core::rusqlite::Connection::open(&path).unwrap().execute_batch(script).unwrap();
    let expected =
        "struct Category {\n    id: i64,\n    rate: Option<Decimal>,\n    since: Date,\n}\n";
    assert!(run(&path, &["--table", "categories"]).1.ends_with(expected));
    assert_eq!(
        run(&path, &["--query", "SELECT count(*) AS n FROM categories"]).1,
        "#[derive(Record)]\nstruct Row {\n    n: i64,\n}\n"
    );
    let (code, _, said) = run(&path, &[]);
    assert!(code == 2 && said.contains("--table") && said.contains("categories"), "{said}");
}

#[test]
fn the_header_is_told_from_titles_and_from_rows_of_words() {
    for (content, fields) in [
        ("name,note\nBolt,\"a;b;c;d\"\nNut,x\n", "name note"),
        ("name,note\nBolt,red;green;blue\nNut,x\n", "name note"),
        ("product,unit,2023\nBolt,kg,1\nNut,kg,n/a\n", "product unit column_2023"),
        ("Account,1234,\nday,text,net\n2024-01-31,Rent,5\n", "day text net"),
        (",city,net\n0,Oslo,5\n1,Bern,6\n", "city net"),
        ("city\nOslo\nBern, centre\n", "city"),
    ] {
        let printed = run_on("addresses.csv", content, &[]).1;
        let names: Vec<_> =
            printed.lines().filter_map(|line| Some(line.split_once(':')?.0.trim())).collect();
        assert_eq!(names.join(" "), fields, "{content}");
        assert!(printed.contains("struct Address {"));
    }
}

#[test]
fn a_folder_needs_a_table_and_its_tables_are_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("orders.csv"), CSV).unwrap();
    let (code, _, said) = run(folder.path(), &[]);
    assert!(code != 0 && said.contains("choose a table with --table; it has `orders`."), "{said}");
    let (_, _, said) = run(folder.path(), &["--table", "customers"]);
    assert!(said.contains("has no table `customers`"), "{said}");
}

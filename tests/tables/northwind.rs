//! The `northwind` example on the real data.

use crate::common;
use report_core::Decimal;
use std::path::Path;

fn run(input: &Path, flags: &[&str]) -> String {
    let output = common::example("northwind").arg(input).args(flags).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn rows(path: &Path) -> Vec<csv::StringRecord> {
    csv::Reader::from_path(path).unwrap().records().map(Result::unwrap).collect()
}

/// The last figure on the line that has this label.
fn total(report: &str, label: &str) -> Decimal {
    let line = report.lines().find(|line| line.trim_start().starts_with(&format!("{label}  ")));
    let figure = line.unwrap_or_else(|| panic!("no `{label}`")).split(' ').next_back().unwrap();
    figure.replace(',', "").parse().unwrap()
}

fn cents(exact: &str) -> Decimal {
    (exact.parse::<Decimal>().unwrap() + Decimal::new(5, 3)).trunc_with_scale(2)
}

fn check(input: &Path, data: &Path) {
    let report = run(input, &[]);
    assert_eq!(total(&report, "Grand total"), cents("1265793.0395"));
    for row in rows(&data.join("expected/net_by_customer_country.csv")) {
        assert_eq!(total(&report, &format!("Total {}", &row[0])), cents(&row[2]));
    }
    let customers = rows(&data.join("customers.csv"));
    for row in rows(&data.join("expected/net_by_customer_id.csv")) {
        let name = &customers.iter().find(|customer| customer[0] == row[0]).unwrap()[1];
        assert_eq!(total(&report, &format!("Total {name}")), cents(&row[2]));
    }
    for row in rows(&data.join("expected/net_by_category_name.csv")) {
        let report = run(input, &["--where", &format!("product.category.name = {}", &row[0])]);
        assert_eq!(total(&report, "Grand total"), cents(&row[2]));
    }
}

#[test]
fn the_folder_gives_the_expected_totals() {
    let Some(data) = common::real_data("northwind") else { return };
    check(&data, &data);
}

/// The six tables, with each column's type taken from its name.
#[cfg(any(feature = "sqlite", feature = "postgres"))]
fn script(data: &Path, type_of: impl Fn(&str) -> &'static str) -> String {
    use itertools::Itertools;
    let tables = ["customers", "employees", "orders", "categories", "products", "order_details"];
    let statements = tables.map(|table| {
        let path = data.join(format!("{table}.csv"));
        let header = csv::Reader::from_path(&path).unwrap().headers().unwrap().clone();
        let columns = header.iter().map(|name| format!("{name} {}", type_of(name))).join(", ");
        let quoted = |cell: &str| format!("'{}'", cell.replace('\'', "''"));
        let values = rows(&path).iter().map(|row| row.iter().map(quoted).join(", ")).join("), (");
        format!("CREATE TABLE {table} ({columns}); INSERT INTO {table} VALUES ({values});")
    });
    statements.concat()
}

#[cfg(any(feature = "sqlite", feature = "postgres"))]
fn usual_type(column: &str) -> &'static str {
    match column {
        "order_id" | "product_id" | "category_id" | "employee_id" | "quantity" => "integer",
        "unit_price" | "discount" => "real",
        "order_date" => "date",
        _ => "text",
    }
}

#[cfg(any(feature = "sqlite", feature = "postgres"))]
fn check_pushed(input: &Path, data: &Path) {
    check(input, data);
    assert_eq!(run(input, &[]), run(data, &[]));
    let plan = run(input, &["--explain", "--where", "order.customer.country = UK"]);
    assert_eq!(plan.matches("LEFT JOIN").count(), 5, "{plan}");
    assert!(plan.contains("WHERE") && !plan.contains("Stays behind"), "{plan}");
}

#[cfg(feature = "sqlite")]
#[test]
fn sqlite_gives_the_same_whether_typed_or_all_text() {
    let Some(data) = common::real_data("northwind") else { return };
    check_pushed(&crate::fixtures::sqlite(&script(&data, usual_type)).path, &data);
    let text = crate::fixtures::sqlite(&script(&data, |_| "text"));
    assert_eq!(run(&text.path, &[]), run(&data, &[]));
}

#[cfg(feature = "postgres")]
#[test]
fn postgresql_gives_the_same() {
    let Some(data) = common::real_data("northwind") else { return };
    let Some(database) = crate::fixtures::Scratch::new(&script(&data, usual_type)) else { return };
    check_pushed(database.url.as_ref(), &data);
}

#[cfg(feature = "sqlite")]
#[test]
fn flags_choose_a_table_or_a_query() {
    let Some(data) = common::real_data("northwind") else { return };
    let first = "SELECT * FROM order_details WHERE order_id = 10248";
    let script = format!("{} CREATE VIEW first AS {first}", script(&data, usual_type));
    let place = crate::fixtures::sqlite(&script);
    for flags in [["--table", "first"], ["--query", first]] {
        assert_eq!(total(&run(&place.path, &flags), "Grand total"), Decimal::from(440));
    }
}

#[test]
fn no_table_that_is_read_is_replaced() {
    let Some(data) = common::real_data("northwind") else { return };
    let folder = tempfile::tempdir().unwrap();
    let tables = ["customers", "employees", "orders", "categories", "products", "order_details"];
    let names = tables.map(|table| format!("{table}.csv"));
    for name in &names {
        std::fs::write(folder.path().join(name), std::fs::read(data.join(name)).unwrap()).unwrap();
    }
    let run = |example, flag, name: &str| {
        let mut command = common::example(example);
        command.current_dir(&folder).args([".", flag, name]).output().unwrap().status.code()
    };
    for example in ["northwind", "invoices"] {
        for name in ["customers.csv", "orders.csv", "order_details.csv"] {
            for flag in ["-o", "--rejects"] {
                assert_eq!(run(example, flag, name), Some(2), "{example} {flag} {name}");
            }
        }
    }
    assert_eq!(run("northwind", "--burst", "{}.csv"), Some(2));
    for name in &names {
        assert_eq!(rows(&folder.path().join(name)), rows(&data.join(name)));
    }
    for _ in 0..2 {
        assert_eq!(run("northwind", "-o", "report.csv"), Some(0));
    }
}

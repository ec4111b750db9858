//! One declaration of relations, on a folder and on each database.

use crate::fixtures::*;
use report_core::{Error, Filter, Tables, prelude::*};

fn countries(lines: &[Line]) -> Vec<&str> {
    lines.iter().map(|line| line.order.customer.as_ref().map_or("-", |c| &c.country)).collect()
}

#[test]
fn parents_are_followed_to_any_depth() {
    for place in shop() {
        let lines = all(DataFile::<Line>::new(&place.path)).unwrap();
        assert_eq!(countries(&lines), ["UK", "Sweden", "-", "UK", "-", "Norway"]);
    }
}

#[test]
fn a_files_parents_are_beside_it() {
    let path = shop().swap_remove(0);
    assert_eq!(all(DataFile::<Line>::new(path.path.join("lines.csv"))).unwrap().len(), 6);
}

#[test]
fn a_parents_field_serves_in_a_filter() {
    for place in shop() {
        let kept = |text| {
            let lines = DataFile::<Line>::new(&place.path).filter(Filter::parse(text).unwrap());
            all(lines).unwrap().iter().map(|line| line.amount).sum::<Decimal>().to_string()
        };
        assert_eq!(kept("order.customer.country = UK"), "9.25");
        assert_eq!(kept("order.customer.country != UK"), "54");
        assert_eq!(kept("order.customer.country is null"), "20");
        assert_eq!(kept("order.buyer = bo"), "32");
    }
}

#[test]
fn a_missing_parent_is_an_error_even_under_a_filter_on_it() {
    for place in everywhere(&[CUSTOMERS, ORDERS, ("lines", LINES.1, "10,1\n11,2")]) {
        let lines = DataFile::<Line>::new(&place.path);
        let parts = ["lines", "no `Order` has order_id = 11", "`order: Option<Order>`"];
        assert_says(all(lines.clone()), &parts);
        assert_says(all(lines.filter(Line::ORDER.filter(Order::BUYER.equals("BO")))), &parts);
    }
}

#[test]
fn a_duplicate_parent_key_is_an_error() {
    let orders = ("orders", "order_id integer, buyer text", "10,BO\n77,ADA\n,\n77,BO");
    #[derive(Record)]
    #[record(table = "orders")]
    struct Loose {
        order_id: Option<u32>,
    }
    #[derive(Record)]
    struct Lines {
        order_id: u32,
        #[record(relate = order_id)]
        _order: Loose,
    }
    for place in everywhere(&[orders, ("lines", LINES.1, "10,1")]) {
        let parts = ["orders", "more than one `Loose` has order_id = 77"];
        assert_says(all(DataFile::<Lines>::new(&place.path)), &parts);
    }
}

#[test]
fn keys_match_by_value_and_may_have_several_parts() {
    #[derive(Record)]
    struct Prices {
        item: u32,
        day: Date,
        price: Decimal,
    }
    #[derive(Record)]
    struct Sales {
        item: u32,
        sold: Date,
        #[record(relate(item, sold = day))]
        prices: Prices,
    }
    let prices = "7,2024-01-01,1.5\n7,2024-01-02,2.5\n8,2024-01-01,3.5";
    for (item, rows) in
        [("integer", "8,2024-01-01\n7,2024-01-02"), ("text", "8.0,2024-01-01\n+7,2024-01-02")]
    {
        let columns = format!("item {item}, sold date");
        let tables = [
            ("prices", "item integer, day date, price numeric", prices),
            ("sales", &columns, rows),
        ];
        for place in everywhere(&tables) {
            let sales = all(DataFile::<Sales>::new(&place.path)).unwrap();
            let prices: Vec<_> = sales.iter().map(|sale| sale.prices.price.to_string()).collect();
            assert_eq!(prices, ["3.5", "2.5"]);
        }
    }
}

#[test]
fn a_source_is_checked_before_its_first_row() {
    let orders = ("orders", "order_idd integer, seller text", "1,x");
    for place in everywhere(&[CUSTOMERS, orders]) {
        let parts = ["orders", "missing columns `order_id` (did you mean `order_idd`?), `buyer`"];
        assert_says(all(DataFile::<Order>::new(&place.path)), &parts);
        let other = DataFile::<Customer>::new(&place.path).table("customer");
        assert_says(all(other), &["no table `customer`; did you mean `customers`?"]);
    }
}

#[test]
fn two_files_for_one_table_are_refused() {
    let place = folder(&[("customers.csv", "code,country\nA,B\n"), ("customers.csv.gz", "")]);
    let customers = DataFile::<Customer>::new(&place.path);
    assert_says(all(customers.clone()), &["could each be the table `customers`"]);
    assert_eq!(all(customers.table("customers.csv")).unwrap().len(), 1);
}

#[derive(Record, Clone)]
struct Bands {
    least: Decimal,
    name: String,
}

#[derive(Record)]
#[record(table = "lines")]
struct Banded {
    amount: Decimal,
    #[record(relate_with = band_of)]
    band: Option<Bands>,
}

fn band_of(line: &Banded, tables: &mut Tables) -> Result<Option<Bands>, Error> {
    Ok(tables.rows::<Bands>()?.iter().rfind(|band| band.least <= line.amount).cloned())
}

#[test]
fn a_hook_relates_what_no_key_describes() {
    for place in everywhere(&[LINES, ("bands", "least integer, name text", "2,low\n10,high")]) {
        let lines = all(DataFile::<Banded>::new(&place.path)).unwrap();
        let names: Vec<_> =
            lines.iter().map(|l| l.band.as_ref().map_or("-", |b| &b.name)).collect();
        assert_eq!(names, ["-", "low", "low", "low", "high", "high"]);
    }
}

#[test]
fn a_hook_that_asks_for_its_own_table_is_an_error() {
    #[derive(Record)]
    struct Lines {
        #[record(relate_with = |_, tables| Ok(tables.rows::<Self>()?.len()))]
        _count: usize,
        amount: Decimal,
    }
    let place = folder(&[("lines.csv", "amount\n1\n")]);
    assert_says(all(DataFile::<Lines>::new(&place.path)), &["line 2", "asks for its own table"]);
}

#[test]
fn a_parent_file_larger_than_the_budget_is_still_looked_up() {
    let name = |id: u32| format!("{id}{}", "x".repeat(200));
    let orders: String = (0..30_000).map(|id| format!("{id},{}\n", name(id))).collect();
    let lines: String = (0..3000).map(|n| format!("{},1\n", n * 7919 % 30_000)).collect();
    let place = folder(&[
        ("customers.csv", "code,country\n"),
        ("orders.csv", &format!("order_id,buyer\n{orders}")),
        ("lines.csv", &format!("order_id,amount\n{lines}")),
    ]);
    let lines = all(DataFile::<Line>::new(&place.path)).unwrap();
    assert_eq!(lines.len(), 3000);
    assert!(lines.iter().all(|line| line.order.buyer == Some(name(line.order_id))));
}

#[test]
fn a_row_whose_parent_is_missing_can_be_skipped_and_counted() -> Result<(), Error> {
    use report_core::{Format, Options, Output};
    report!(struct Lines {}, main_file = Line, columns = [amount { total: Sum }]);
    let place = everywhere(&[CUSTOMERS, ORDERS, ("lines", LINES.1, "10,1\n11,2\n20,4")]).remove(0);
    let source = DataFile::new(&place.path).skip_bad_rows();
    let summary = Lines.run(source, Output::writer(Vec::new(), Format::Text), Options::new())?;
    assert_eq!((summary.rejected, summary.totals.amount()), (1, 5.into()));
    Ok(())
}

#[test]
fn a_folder_of_parts_is_one_table_unless_another_is_asked_for() {
    let place = folder(&[("part-0.parquet", "cut short"), ("_SUCCESS", "")]);
    let customers = DataFile::<Customer>::new(&place.path);
    // Only the file reader can find fault with the part, or say that it needs a feature.
    let error = all(customers.clone()).unwrap_err().to_string();
    assert!(error.to_lowercase().contains("parquet") && !error.contains("no table"), "{error}");
    assert_says(all(customers.table("clients")), &["no table `clients`"]);
}

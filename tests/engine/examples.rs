//! The examples, on their own samples and on Northwind.

use crate::{command_line::outcome, common, dec, pages};
use report_core::prelude::*;
use std::{collections::BTreeMap, path::Path};

fn printed(name: &str, input: Option<&Path>) -> String {
    let (code, text, error) = outcome(common::example(name).args(input));
    assert_eq!((code, error.as_str()), (0, ""));
    text
}

fn lines(text: &str) -> Vec<String> {
    pages(text).join("|").split('|').map(String::from).collect()
}

fn expected(file: &Path) -> BTreeMap<String, Decimal> {
    let rows = csv::Reader::from_path(file).unwrap().into_records().map(Result::unwrap);
    rows.map(|row| (row[0].into(), dec(&row[2]))).collect()
}

fn money(amount: Decimal) -> String {
    mask!("#,##0.00").format(amount)
}

#[test]
fn sales_match_northwinds_subtotals() {
    let Some(northwind) = common::real_data("northwind") else { return };
    let input = northwind.join("sales_lines.csv");
    let lines = lines(&printed("sales", Some(&input)));
    let has = |label: &str, net| {
        lines.iter().any(|line| {
            line.starts_with(&format!("{} ", label.replace("  ", " ")))
                && line.ends_with(&format!(" {}", money(net)))
        })
    };
    assert!(has("Grand total", dec("1265793.04")));
    let countries = expected(&northwind.join("expected/net_by_customer_country.csv"));
    for (country, net) in &countries {
        assert!(has(&format!("Total {country}"), *net), "{country}");
    }
    let customers = expected(&northwind.join("expected/net_by_customer_id.csv"));
    for customer in csv::Reader::from_path(northwind.join("customers.csv")).unwrap().records() {
        let customer = customer.unwrap();
        if let Some(net) = customers.get(&customer[0]) {
            assert!(has(&format!("Total {}", &customer[1]), *net), "{}", &customer[1]);
        }
    }
    assert_eq!(
        lines.iter().filter(|line| line.starts_with("Total ")).count(),
        countries.len() + customers.len()
    );

    let (_, exact, _) =
        outcome(common::example("sales").arg(input).args(["--format", "csv", "--summary", "0"]));
    assert!(exact.contains(",1265793.0395"), "{exact}");
}

#[test]
fn the_ranking_has_five_countries_and_the_others() {
    let Some(northwind) = common::real_data("northwind") else { return };
    let mut countries: Vec<_> =
        expected(&northwind.join("expected/net_by_customer_country.csv")).into_iter().collect();
    countries.sort_by_key(|(_, net)| -*net);
    let all: Decimal = countries.iter().map(|(_, net)| net).sum();
    let others = countries.split_off(5).iter().map(|(_, net)| net).sum();
    countries.extend([("Others".into(), others), ("Grand total".into(), all)]);
    let line = |(name, net): &(String, Decimal)| {
        format!("{name} {} {}", money(*net), mask!("0.0%").format(net / all))
    };
    let text = printed("ranking", Some(&northwind.join("sales_lines.csv")));
    assert_eq!(lines(&text)[4..], countries.iter().map(line).collect::<Vec<_>>());
}

#[test]
fn invoices_burst_into_a_file_for_each_customer() {
    let Some(northwind) = common::real_data("northwind") else { return };
    let folder = tempfile::tempdir().unwrap();
    let (code, ..) = outcome(
        common::example("invoices")
            .arg(&northwind)
            .arg("--burst")
            .arg(folder.path().join("{}.txt")),
    );
    assert_eq!((code, std::fs::read_dir(folder.path()).unwrap().count()), (0, 89));
    // An invoice rounds each line to the cent, so that its lines add up to its total.
    let rows = |table: &str| {
        csv::Reader::from_path(northwind.join(table))
            .unwrap()
            .into_deserialize::<BTreeMap<String, String>>()
            .map(Result::unwrap)
    };
    let customers: BTreeMap<_, _> = rows("orders.csv")
        .map(|order| (order["order_id"].clone(), order["customer_id"].clone()))
        .collect();
    let mut nets = BTreeMap::<_, Decimal>::new();
    for line in rows("order_details.csv") {
        let net = dec(&line["unit_price"])
            * dec(&line["quantity"])
            * (Decimal::ONE - dec(&line["discount"]));
        *nets.entry(&customers[&line["order_id"]]).or_default() += dec(&mask!("0.00").format(net));
    }
    for (customer, net) in nets {
        let text = std::fs::read_to_string(folder.path().join(format!("{customer}.txt"))).unwrap();
        assert!(text.contains(&format!("Page 1 of {}", pages(&text).len())), "{customer}");
        let wanted = format!("Net amount €{}", money(net));
        assert!(lines(&text).iter().any(|line| line.ends_with(&wanted)), "{customer}");
    }
}

#[test]
fn a_filter_may_name_a_parents_field_alone() {
    let (code, text, _) = outcome(common::example("invoices").args(["--where", "country = Japan"]));
    assert_eq!(
        (code, text.matches("Amount due").count(), text.contains("Minato Pantry")),
        (0, 1, true)
    );
}

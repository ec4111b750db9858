//! A page of sales figures: `dashboard [INPUT] --output dashboard.pdf`.
//!
//! Try it on Northwind's `sales_lines.csv`.

use report_core::{By, blocks::*, cli::Program, prelude::*};

#[derive(Record)]
struct Line {
    order_date: Date,
    country: String,
    customer: String,
    product: String,
    unit_price: Decimal,
    quantity: u32,
    discount: Decimal,
}

impl Line {
    fn net(&self) -> Decimal {
        self.unit_price * Decimal::from(self.quantity) * (Decimal::ONE - self.discount)
    }
}

report!(
    struct Ranking {
        of: &'static str,
    },
    main_file = (String, Decimal),
    breaks = [name { key: |row| &row.0, title: self.of, order_by: net { down }, top: 5 }],
    summary = name,
    columns = [
        net { value: |row| row.1, mask: "#,##0", total: Sum },
        share { share_of: net, mask: "0%" }
    ],
    on_total = |_, _| {},
);

report!(
    /// Net sales by country and year, with the best customers and products.
    struct Dashboard {},
    title = "Sales at a glance",
    main_file = Line,
    breaks = [country { title: "Country", order_by: all { down }, top: 5 }],
    summary = country,
    across = year { key: |row| row.order_date.year() },
    columns = [
        net { value: |row| row.net(), mask: "#,##0", total: Sum, across },
        all { title: "All years", value: |row| row.net(), mask: "#,##0", total: Sum, bar },
    ],
    totals = [
        monthly {
            value: |row| row.net(),
            total: By::<Date, Sum>,
            by: |row| row.order_date.first_of_month()
        },
        countries { value: |row| row.net(), total: By::<String, Sum>, by: |row| &row.country },
        customers { value: |row| row.net(), total: By::<String, Sum>, by: |row| &row.customer },
        products { value: |row| row.net(), total: By::<String, Sum>, by: |row| &row.product },
    ],
    on_total = |out, at| {
        out.totals("All countries");
        out.space(mm(6.0));
        let (mut charts, whole) = (out.row().gap(mm(10.0)), mask!("#,##0"));
        let monthly = Chart::columns(at.totals.monthly()).key_mask(mask!("mmm yy"));
        charts.block(Fill).chart(&monthly.title("Net sales by month").mask(whole));
        charts
            .block(Fill)
            .chart(&Chart::pie(at.totals.countries()).title("Net sales by country").mask(whole));
        out.space(mm(6.0));
        let mut rankings = out.row().gap(mm(10.0));
        rankings.block(Fill).child(&mut Ranking { of: "Best customers" }, at.totals.customers())?;
        rankings
            .block(Fill)
            .child(&mut Ranking { of: "Best products" }, at.totals.products())
            .map(drop)
    },
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/sales.csv");
    Program::new(|| Dashboard).default_input(sample).run()
}

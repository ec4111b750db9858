//! Sales by country and customer: `sales [INPUT] [--output FILE] [--year YEAR]`.

use report_core::{cli::Program, prelude::*};

#[derive(Record)]
struct Line {
    order_id: u32,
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
    /// Sales by country and customer.
    #[derive(Default)]
    struct Sales {
        /// Only orders of this year.
        #[parameter]
        year: Option<i16>,
    },
    title = "Sales by customer",
    main_file = Line,
    index = [country, customer, order_date, order_id],
    constrain = |row| self.year.is_none_or(|year| row.order_date.year() == year),
    breaks = [country { continued }, customer { continued, keep_total }],
    columns = [
        order_id { title: "Order", align: Left },
        order_date { title: "Date", mask: "dd mmm yyyy" },
        product,
        unit_price { title: "Price", mask: "#,##0.00" },
        quantity { mask: "#,##0", total: Sum },
        discount { mask: "0%;-0%;-" },
        net { value: |row| row.net(), mask: "#,##0.00", total: Sum },
    ],
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/sales.csv");
    Program::new(Sales::default).default_input(sample).run()
}

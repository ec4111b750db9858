//! Customers, their orders and each order's lines, as three nested reports:
//! `invoices [INPUT] [--burst 'out/{}.pdf']`.
//!
//! INPUT is a folder or a database with the tables `customers`, `orders`, `order_details` and
//! `products`.

use report_core::{cli::Program, prelude::*};

#[derive(Record)]
#[record(table = "customers")]
struct Customer {
    customer_id: String,
    company_name: String,
    address: String,
    postal_code: String,
    city: String,
    country: String,
}

#[derive(Record)]
#[record(table = "orders")]
struct Order {
    order_id: u32,
    customer_id: String,
    order_date: Date,
    shipped_date: Option<Date>,
}

#[derive(Record)]
#[record(table = "products")]
struct Product {
    product_id: u32,
    product_name: String,
}

#[derive(Record)]
#[record(table = "order_details")]
struct OrderLine {
    order_id: u32,
    product_id: u32,
    unit_price: Decimal,
    quantity: u32,
    discount: Decimal,
    #[record(relate = product_id)]
    product: Product,
}

impl OrderLine {
    fn net(&self) -> Decimal {
        self.unit_price * Decimal::from(self.quantity) * (Decimal::ONE - self.discount)
    }
}

report!(
    struct Lines {
        order_id: u32,
    },
    main_file = OrderLine,
    constrain = |row| row.order_id == self.order_id,
    columns = [
        product { value: |row| &row.product.product_name, width: 34 },
        unit_price { title: "Price", width: 8, mask: "#,##0.00" },
        quantity { width: 8, mask: "#,##0" },
        discount { width: 8, mask: "0%;-0%;-" },
        net { value: |row| row.net(), width: 12, mask: "#,##0.00", total: Sum },
    ],
    on_total = |out, _| out.totals(format_args!("Total order {}", self.order_id)),
);

report!(
    struct Orders<'a> {
        customer_id: &'a str,
        net: Decimal,
    },
    main_file = Order,
    constrain = |row| row.customer_id == self.customer_id,
    breaks = [order_id { keep_together }],
    on_sub_header(order_id) = |out, at| {
        let Order { order_id, order_date, shipped_date, .. } = at.row;
        picture!(
            out,
            "

            Order ______            Ordered __-___-____            Shipped __-___-____
            ",
            order_id.to_string(),
            order_date,
            shipped_date,
        );
    },
    on_body = |out, at| {
        let lines = out.child(&mut Lines { order_id: at.row.order_id }, Sibling::new())?;
        self.net += lines.totals.net();
    },
    on_no_data = |out| out.text("No orders"),
);

report!(
    /// Each customer's orders, on pages of their own.
    struct Invoices {},
    main_file = Customer,
    breaks = [customer_id { restart_pages, continued }],
    page_width = 78,
    on_page_title = |out, at| {
        out.title("Invoices").right(format_args!("Page {} of {}", at.page, at.pages));
        out.blank();
    },
    on_sub_header(customer_id) = |out, at| {
        let Customer { customer_id, company_name, address, postal_code, city, country } = at.row;
        picture!(
            out,
            "
            ________________________________________                     Account _________
            ________________________________________
            ________________________________________
            ",
            company_name,
            customer_id,
            address,
            format!("{postal_code} {city}, {country}").trim_start(),
        );
    },
    on_body = |out, at| {
        let mut orders = Orders { customer_id: &at.row.customer_id, net: Decimal::ZERO };
        let count = out.child(&mut orders, Sibling::new())?.rows;
        picture!(
            out,
            "

            Orders ____                                        Net amount   ___,___,___.__
            ",
            count,
            orders.net,
        );
    },
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/shop");
    Program::new(|| Invoices).default_input(sample).run()
}

//! Net sales by country and customer, from the six related Northwind tables.
//!
//! ```text
//! cargo run --all-features --example northwind -- INPUT --where 'product.category.name = Seafood'
//! ```
//!
//! INPUT is a folder of CSV files, an SQLite file or a `postgres://` URL. Every field below can
//! serve in `--where`, and `--explain` shows what the database is asked.

use report_core::prelude::*;

#[derive(Record)]
#[record(table = "customers")]
struct Customer {
    customer_id: String,
    #[record(rename = "company_name")]
    name: String,
    country: String,
}

#[derive(Record)]
#[record(table = "employees")]
struct Employee {
    employee_id: u32,
    last_name: String,
}

#[derive(Record)]
#[record(table = "orders")]
struct Order {
    order_id: u32,
    order_date: Date,
    customer_id: String,
    employee_id: Option<u32>,
    #[record(relate = customer_id)]
    customer: Customer,
    #[record(relate = employee_id)]
    employee: Option<Employee>,
}

#[derive(Record)]
#[record(table = "categories")]
struct Category {
    category_id: u32,
    #[record(rename = "category_name")]
    name: String,
}

#[derive(Record)]
#[record(table = "products")]
struct Product {
    product_id: u32,
    #[record(rename = "product_name")]
    name: String,
    category_id: u32,
    #[record(relate = category_id)]
    category: Category,
}

#[derive(Record)]
#[record(table = "order_details")]
struct Line {
    order_id: u32,
    product_id: u32,
    unit_price: Decimal,
    quantity: u32,
    discount: Decimal,
    #[record(relate = order_id)]
    order: Order,
    #[record(relate = product_id)]
    product: Product,
}

impl Line {
    fn net(&self) -> Decimal {
        self.unit_price * Decimal::from(self.quantity) * (Decimal::ONE - self.discount)
    }
}

report!(
    /// Net sales by the customer's country and the customer.
    struct Northwind {},
    title = "Net sales by country and customer",
    main_file = Line,
    index = [order.customer.country, order.customer.name, order.order_date],
    breaks = [order.customer.country, order.customer.name],
    columns = [
        date { value: |row| row.order.order_date },
        order { value: |row| row.order_id },
        sold_by { value: |row| row.order.employee.as_ref().map(|employee| &employee.last_name) },
        product { value: |row| &row.product.name, width: 32 },
        category { value: |row| &row.product.category.name, width: 14 },
        quantity { mask: "#,##0", total: Sum },
        net { value: |row| row.net(), mask: "#,##0.00", total: Sum },
    ],
);

fn main() -> std::process::ExitCode {
    report_core::cli::run(|| Northwind)
}

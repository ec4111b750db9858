//! An invoice for each customer's orders: `invoices [INPUT] [--burst 'out/{}.pdf']`.
//!
//! INPUT is a folder or a database with the tables `customers`, `orders`, `order_details` and
//! `products`. With the `barcodes` feature, each invoice has a QR code for its payment.

mod seller;

use report_core::{
    Mask, Out, RoundingStrategy::MidpointAwayFromZero, blocks::*, cli::Program, prelude::*,
};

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
    #[record(relate = customer_id)]
    customer: Customer,
}

#[derive(Record)]
#[record(table = "products")]
struct Product {
    product_id: u32,
    product_name: String,
    category_id: u32,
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

    /// In percent. Drinks have the full rate, and food the reduced one.
    fn vat_rate(&self) -> u32 {
        if self.product.category_id == 1 { 19 } else { 7 }
    }
}

report!(
    /// An invoice for each customer's orders.
    struct Invoices {
        /// The day of issue.
        #[parameter]
        issued: Date,
    },
    main_file = Line,
    index = [order.customer_id, order_id],
    breaks = [
        customer_id {
            key: |row| &row.order.customer_id,
            restart_pages,
            carry_forward,
            keep_total,
            repeat_header: false
        },
        order_id { continued },
    ],
    columns = [
        product { value: |row| &row.product.product_name, width: 34 },
        quantity { mask: "#,##0" },
        unit_price { title: "Price", mask: "#,##0.00" },
        discount { mask: "0%;-0%;" },
        vat { title: "VAT", value: |row| row.vat_rate(), mask: "0\"%\"" },
        net { title: "Net €", value: |row| row.net(), round: 2, mask: "#,##0.00", total: Sum },
    ],
    totals =
        [reduced { value: |row| row.net(), when: |row| row.vat_rate() == 7, round: 2, total: Sum }],
    on_page_title = |out, at| {
        if let Some(customer) = at.group(1).filter(|_| at.continued) {
            out.title(format_args!("Invoice {}", self.number(&customer.label))).right(seller::NAME);
            out.blank();
            out.captions();
        }
    },
    on_sub_header(customer_id) = |out, at| {
        let to = &at.row.order.customer;
        seller::heading(out)?;
        let town = format!("{} {}", to.postal_code, to.city);
        out.space(mm(17.0));
        let mut row = out.row();
        seller::window(&mut row.block(Fill), &to.company_name, &[&to.address, &town, &to.country]);
        let mut facts = row.block(Fit).style(seller::PANEL).padding(mm(3.0));
        facts.pair("Invoice", self.number(at.key));
        facts.pair("Account", &to.customer_id);
        facts.pair("Issued", self.issued).mask(mask!("d mmmm yyyy"));
        facts.pair("Due", self.due()).mask(mask!("d mmmm yyyy")).bold();
        out.space(mm(14.0));
        out.title("Invoice");
        out.space(mm(2.0));
        out.captions();
        Ok(())
    },
    on_sub_header(order_id) = |out, at| {
        let day = out.format(mask!("d mmm yyyy"), at.row.order.order_date);
        out.heading(format_args!("Order {} of {day}", at.key));
    },
    on_sub_total(order_id) = |_, _| {},
    on_sub_total(customer_id) = |out, at| {
        let (net, reduced) = (at.totals.net(), at.totals.reduced());
        let rates =
            [(7, reduced), (19, net - reduced)].map(|(rate, base)| (rate, base, vat(rate, base)));
        let due = net + rates[0].2 + rates[1].2;
        out.space(mm(5.0));
        let mut row = out.row();
        let mut terms = row.block(Fill);
        let day = terms.format(mask!("d mmmm yyyy"), self.due());
        terms
            .text("Please pay by ")
            .then(day, Style::new().bold())
            .then(", without deduction.", Style::new());
        terms.pair("IBAN", seller::IBAN);
        terms.pair("Reference", self.number(at.key));
        payment_code(&mut terms, due, &self.number(at.key));
        let mut side = row.block(mm(82.0));
        let mut totals = side.block(Fill).style(seller::PANEL);
        totals.pair("Net amount", net).mask(euros());
        for (rate, base, vat) in rates.into_iter().filter(|(_, base, _)| !base.is_zero()) {
            let base = totals.format(euros(), base);
            totals.pair(format_args!("VAT at {rate}% on {base}"), vat).mask(euros());
        }
        totals
            .pair("Amount due", due)
            .mask(euros())
            .style(Style::new().bold().size(11.0).rule_above());
    },
    // One customer must not see the sum of all the others.
    on_total = |_, _| {},
    on_page_bottom = |out, at| seller::footer(out, at.page, at.pages),
);

impl Invoices {
    fn number(&self, customer_id: &str) -> String {
        format!("{}-{customer_id}", self.issued.strftime("%y%m"))
    }

    /// The end of the month after the invoice's.
    fn due(&self) -> Date {
        self.issued.last_of_month().tomorrow().map_or(self.issued, Date::last_of_month)
    }
}

fn euros() -> &'static Mask {
    mask!("€#,##0.00")
}

/// Worked out on each rate's sum, and rounded to the cent as a column's `round` does.
fn vat(rate: u32, base: Decimal) -> Decimal {
    (base * Decimal::new(rate.into(), 2)).round_dp_with_strategy(2, MidpointAwayFromZero)
}

/// The European Payments Council's code for a transfer, which banking apps read.
#[cfg(feature = "barcodes")]
fn payment_code(out: &mut Out<'_>, amount: Decimal, reference: &str) {
    let (name, iban) = (seller::NAME, seller::IBAN.replace(' ', ""));
    let transfer = format!("BCD\n002\n1\nSCT\n\n{name}\n{iban}\nEUR{amount:.2}\n\n\n{reference}");
    out.barcode(&Barcode::qr(transfer).width(mm(28.0)));
}

#[cfg(not(feature = "barcodes"))]
fn payment_code(_: &mut Out<'_>, _: Decimal, _: &str) {}

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/shop");
    Program::new(|| Invoices { issued: Date::constant(2026, 3, 31) }).default_input(sample).run()
}

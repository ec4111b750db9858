//! The ledger with the options that spool: totals in its headers, and "Page X of Y".

use report_core::prelude::*;

#[derive(Record)]
struct Entry {
    region: String,
    customer: String,
    invoice: u32,
    date: Date,
    item: String,
    amount: Decimal,
}

report!(
    struct Spooled {},
    main_file = Entry,
    breaks = [region, customer, invoice],
    count_pages = true,
    columns = [date, item, amount { mask: "#,##0.00", total: Sum }],
    on_sub_header(region) = |out, at| out.totals(at.key),
    on_sub_header(customer) = |out, at| out.totals(at.key),
    on_sub_header(invoice) = |out, at| out.totals(at.key),
);

fn main() -> std::process::ExitCode {
    report_core::cli::run(|| Spooled)
}

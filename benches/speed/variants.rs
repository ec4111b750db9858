//! The ledger with the options that spool. This program runs itself as each, to measure it.

use report_core::{cli, prelude::*};
use std::process::ExitCode;

pub const VARIABLE: &str = "LEDGER_VARIANT";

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
    struct TotalsInHeaders {},
    main_file = Entry,
    breaks = [region, customer, invoice],
    columns = [date, item, amount { mask: "#,##0.00", total: Sum }],
    on_sub_header(region) = |out, at| out.totals(at.key),
    on_sub_header(customer) = |out, at| out.totals(at.key),
    on_sub_header(invoice) = |out, at| out.totals(at.key),
);

report!(
    struct CountedPages {},
    main_file = Entry,
    breaks = [region, customer, invoice],
    count_pages = true,
    columns = [date, item, amount { mask: "#,##0.00", total: Sum }],
);

pub fn run_if_asked() -> Option<ExitCode> {
    Some(match std::env::var(VARIABLE).ok()?.as_str() {
        "headers" => cli::run(|| TotalsInHeaders),
        _ => cli::run(|| CountedPages),
    })
}

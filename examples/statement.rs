//! A statement for each customer of a ledger: `statement [INPUT] [--burst 'out/{}.pdf']`.

use report_core::{cli::Program, prelude::*};

#[derive(Record)]
struct Entry {
    customer: String,
    invoice: u32,
    date: Date,
    item: String,
    quantity: u32,
    amount: Decimal,
}

report!(
    /// A statement for each customer, with its own page numbers.
    struct Statement {},
    title = "Statement",
    main_file = Entry,
    index = [customer, invoice],
    breaks = [customer { restart_pages, carry_forward, continued, keep_total }],
    page_end = 60,
    count_pages = true,
    columns = [
        invoice { align: Left, hide_repeats },
        date { hide_repeats },
        item,
        quantity { mask: "#,##0" },
        amount { mask: "#,##0.00", total: Sum },
    ],
    // One customer must not see the sum of all the others.
    on_total = |_, _| {},
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/ledger.csv");
    Program::new(|| Statement).default_input(sample).run()
}

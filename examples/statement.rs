//! A statement for each customer of a ledger: `statement [INPUT] [--burst 'out/{}.pdf']`.

mod seller;

use report_core::{blocks::*, cli::Program, prelude::*};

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
    columns = [
        invoice { align: Left, hide_repeats },
        date { hide_repeats },
        item,
        quantity { mask: "#,##0" },
        amount { mask: "#,##0.00", total: Sum },
    ],
    totals = [
        from { value: |row| row.date, total: Min::<Date> },
        to { value: |row| row.date, total: Max::<Date> },
        invoices { value: |row| row.invoice, total: CountDistinct::<u32> },
    ],
    on_page_title = |out, at| {
        if at.continued {
            out.title("Statement").right(seller::NAME);
            out.blank();
            out.captions();
        }
    },
    on_sub_header(customer) = |out, at| {
        let mut first_page = out.once();
        seller::heading(&mut first_page)?;
        first_page.space(mm(17.0));
        let mut row = first_page.row();
        seller::window(&mut row.block(Fill), at.key, &["Accounts payable"]);
        let mut facts = row.block(Fit).style(seller::PANEL).padding(mm(3.0));
        facts.pair("From", at.totals.from()).mask(mask!("d mmmm yyyy"));
        facts.pair("To", at.totals.to()).mask(mask!("d mmmm yyyy"));
        facts.pair("Invoices", at.totals.invoices());
        facts.pair("Balance", at.totals.amount()).mask(mask!("€#,##0.00")).bold();
        first_page.space(mm(14.0));
        first_page.title("Statement");
        first_page.space(mm(2.0));
        first_page.captions();
        out.heading(at.key);
        Ok(())
    },
    on_sub_total(customer) = |out, at| {
        out.totals(format_args!("Total {}", at.key));
        out.pin_to_foot();
        out.space(mm(5.0));
        let mut slip =
            out.block(Fill).style(Style::new().border().rounded(mm(1.5))).padding(mm(3.0));
        slip.text("Remittance advice").bold();
        let mut row = slip.row();
        let mut payee = row.block(Fill);
        payee.pair("Pay to", seller::NAME);
        payee.pair("IBAN", seller::IBAN);
        let mut payer = row.block(Fit);
        payer.pair("From", at.key);
        payer.pair("Amount", at.totals.amount()).mask(mask!("€#,##0.00")).bold();
    },
    on_page_bottom = |out, at| seller::footer(out, at.page, at.pages),
    // One customer must not see the sum of all the others.
    on_total = |_, _| {},
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/ledger.csv");
    Program::new(|| Statement).default_input(sample).run()
}

//! A general ledger: `general_ledger [INPUT]`.
//!
//! INPUT is the accounts joined to their postings, as a `LEFT JOIN` gives them: an account that
//! has none is one row with no date.

use report_core::{cli::Program, prelude::*};

#[derive(Record)]
struct Posting {
    account: u32,
    name: String,
    opening: Decimal,
    date: Option<Date>,
    description: Option<String>,
    debit: Option<Decimal>,
    credit: Option<Decimal>,
}

impl Posting {
    fn movement(&self) -> Decimal {
        self.debit.unwrap_or_default() - self.credit.unwrap_or_default()
    }
}

report!(
    /// Each account's postings, from its opening balance to its closing one.
    struct GeneralLedger {},
    main_file = Posting,
    index = [account, date],
    breaks = [account { carry_forward, continued, keep_total }],
    count_pages = true,
    columns = [
        date { mask: "dd mmm yyyy" },
        description,
        debit { mask: "#,##0.00", total: Sum },
        credit { mask: "#,##0.00", total: Sum },
        balance {
            value: |row| row.movement(),
            running: account,
            opening: |row| row.opening,
            mask: "#,##0.00\" Dr\";#,##0.00\" Cr\";0.00",
        },
    ],
    on_sub_header(account) = |out, at| {
        out.blank();
        out.heading(format_args!("{} {}", at.key, at.row.name));
    },
    on_body = |out, at| {
        if at.row.date.is_some() {
            out.detail();
        }
    },
    on_sub_total(account) = |out, _| out.totals("Closing balance"),
    on_total = |out, _| out.totals("All accounts"),
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/postings.csv");
    Program::new(|| GeneralLedger).default_input(sample).run()
}

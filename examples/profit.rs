//! A profit and loss account: `profit [JOURNAL] [--accounts FILE] [--year YEAR] [--depth N]`.

use report_core::{Error, cli::Program, prelude::*};
use std::collections::BTreeMap;

#[derive(Record)]
struct Account {
    code: u32,
    name: String,
    parent: Option<u32>,
}

#[derive(Record)]
struct Posting {
    account: u32,
    date: Date,
    credit: Decimal,
    debit: Decimal,
}

const COST_OF_SALES: u32 = 5000;

report!(
    /// Income and costs over a chart of accounts, beside last year's.
    #[derive(Default)]
    struct Profit {
        /// The chart of accounts: a file of codes, names and parents.
        #[parameter]
        accounts: String,
        #[parameter]
        year: i16,
        /// How many levels of accounts are shown.
        #[parameter]
        depth: Option<usize>,
        /// For each account, the codes and names from its root down to itself.
        paths: BTreeMap<u32, Vec<String>>,
    },
    title = format!("Profit and loss account for {}", self.year),
    main_file = Posting,
    constrain = |row| (self.year - 1..=self.year).contains(&row.date.year()),
    breaks = [account {
        path: |row| self.paths.get(&row.account).into_iter().flatten(),
        title: "Account"
    }],
    summary = account { depth: self.depth },
    columns = [
        this_year {
            value: |row| row.credit - row.debit,
            when: |row| row.date.year() == self.year,
            mask: "#,##0.00;(#,##0.00)",
            total: Sum
        },
        last_year {
            value: |row| row.credit - row.debit,
            when: |row| row.date.year() < self.year,
            mask: "#,##0.00;(#,##0.00)",
            total: Sum
        },
        change {
            formula: |t| (t.this_year() - t.last_year()).checked_div(t.last_year()),
            mask: "+0.0%;-0.0%"
        },
    ],
    on_starting_report = || self.read_accounts(),
    on_sub_total(account) = |out, at| {
        out.totals(if at.is_line { at.label.into() } else { format!("Total {}", at.label) });
        if at.depth == 1 && at.label.starts_with(&COST_OF_SALES.to_string()) {
            out.totals_of("Gross profit", at.running).bold().fill(Color::hex(0xfdf3dc));
        }
    },
    on_total = |out, _| out.totals("Profit for the year"),
);

impl Profit {
    fn read_accounts(&mut self) -> Result<(), Error> {
        let accounts: Vec<Account> = for_each!(account in DataFile::<Account>::new(&self.accounts))
            .collect::<Result<_, _>>()?;
        let names: BTreeMap<_, _> =
            accounts.iter().map(|it| (it.code, format!("{} {}", it.code, it.name))).collect();
        let paths = report_core::paths(accounts.iter().map(|it| (it.code, it.parent)))?;
        let named = |path: Vec<u32>| path.iter().map(|code| names[code].clone()).collect();
        self.paths = paths.into_iter().map(|(code, path)| (code, named(path))).collect();
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    let sample = |name| format!("{}/data/{name}", env!("CARGO_MANIFEST_DIR"));
    let report =
        move || Profit { accounts: sample("accounts.csv"), year: 2026, ..Profit::default() };
    Program::new(report).default_input(sample("journal.csv")).run()
}

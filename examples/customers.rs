//! A customer list by state: `customers [INPUT] [--states FILE] [--where FILTER] [--output FILE]`.
//!
//! With the `viewer` feature, `customers --serve 8080` shows it in a browser, where readers select
//! by state, name, status and balance.

use report_core::{cli::Program, prelude::*};
use std::{collections::HashMap, path::PathBuf};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data");

#[derive(FieldType, Clone, Copy, PartialEq)]
enum Standing {
    Active,
    #[record(rename = "On hold")]
    OnHold,
    Closed,
}

#[derive(Record)]
struct Customer {
    /// The state of the billing address.
    state: String,
    /// The company's registered name.
    name: String,
    /// Whether the account can place orders.
    status: Standing,
    /// What is owed. A credit is negative.
    balance: Decimal,
    /// The day the account was opened.
    #[record(label = "Customer since")]
    since: Date,
    /// Has a sales tax certificate on file.
    tax_exempt: bool,
}

/// A row of the code table.
#[derive(Record)]
struct State {
    code: String,
    name: String,
}

report!(
    /// Customers and their balances, by state.
    #[derive(Default)]
    struct Customers {
        /// The code table that names the states.
        #[parameter]
        states: PathBuf,
        /// Leave out customers who owe nothing.
        #[parameter]
        owing_only: bool,
        state_names: HashMap<String, String>,
    },
    title = "Customer list",
    main_file = Customer,
    index = [state, name { ignore_case }],
    constrain = |row| !self.owing_only || row.balance > Decimal::ZERO,
    breaks = [state { key: |row| self.state_name(&row.state), keep_total }],
    columns = [
        name { title: "Customer" },
        status,
        since { mask: "dd mmm yyyy" },
        tax_exempt,
        balance { mask: "#,##0.00", total: Sum },
    ],
    on_starting_report = || {
        for_each!(DataFile<State> state in &self.states, {
            self.state_names.insert(state.code, state.name);
        })
    },
);

impl Customers {
    /// A code that the table lacks stands for itself, so that its customers are still listed.
    fn state_name<'a>(&'a self, code: &'a str) -> &'a str {
        self.state_names.get(code).map_or(code, String::as_str)
    }
}

fn main() -> std::process::ExitCode {
    let sample = |name| PathBuf::from(SAMPLES).join(name);
    Program::new(move || Customers { states: sample("states.csv"), ..Customers::default() })
        .default_input(sample("customers.csv"))
        .run()
}

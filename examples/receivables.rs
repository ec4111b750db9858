//! Aged receivables: `receivables [INPUT] [--as-of DATE]`.

use report_core::{cli::Program, prelude::*};

#[derive(Record)]
struct OpenItem {
    customer: String,
    due: Date,
    balance: Decimal,
}

/// Each with the most days overdue that it holds.
const BUCKETS: [(&str, i32); 5] =
    [("Not due", 0), ("1-30", 30), ("31-60", 60), ("61-90", 90), ("Over 90", i32::MAX)];

report!(
    /// What each customer owes, by how long it is overdue.
    struct Receivables {
        /// The day on which the items are aged.
        #[parameter]
        as_of: Date,
    },
    title = format!("Aged receivables at {}", mask!("d mmmm yyyy").format(self.as_of)),
    main_file = OpenItem,
    breaks = [customer { title: "Customer", order_by: total { down } }],
    summary = customer,
    across = age {
        key: |row| self.bucket(row),
        keys: BUCKETS.map(|bucket| bucket.0),
        title: "Days overdue"
    },
    columns = [
        balance { mask: "#,##0.00;(#,##0.00)", total: Sum, across },
        total {
            value: |row| row.balance,
            mask: "#,##0.00;(#,##0.00)",
            total: Sum,
            style: Style::new().bold()
        },
        overdue { formula: |totals| totals.late().checked_div(totals.total()), mask: "0%" },
    ],
    totals = [late { value: |row| row.balance, when: |row| row.due < self.as_of, total: Sum }],
);

impl Receivables {
    fn bucket(&self, item: &OpenItem) -> &'static str {
        let days = (self.as_of - item.due).get_days();
        BUCKETS[BUCKETS.partition_point(|bucket| bucket.1 < days)].0
    }
}

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/open_items.csv");
    Program::new(|| Receivables { as_of: Date::constant(2026, 3, 31) }).default_input(sample).run()
}

//! The countries with the highest sales: `ranking [INPUT] [--top N]`.

use report_core::{cli::Program, prelude::*};

#[derive(Record)]
struct Line {
    country: String,
    unit_price: Decimal,
    quantity: u32,
    discount: Decimal,
}

impl Line {
    fn net(&self) -> Decimal {
        self.unit_price * Decimal::from(self.quantity) * (Decimal::ONE - self.discount)
    }
}

report!(
    /// The countries with the highest net sales, and their shares.
    struct Ranking {
        /// How many countries are named.
        #[parameter]
        top: usize,
    },
    title = "Net sales by country",
    main_file = Line,
    breaks = [country { order_by: net { down }, top: self.top }],
    summary = country,
    columns = [
        net { value: |row| row.net(), mask: "#,##0.00", total: Sum },
        share { share_of: net, mask: "0.0%" },
    ],
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/sales.csv");
    Program::new(|| Ranking { top: 5 }).default_input(sample).run()
}

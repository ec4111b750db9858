//! The ledger's totals by customer: `totals INPUT TABLE OUTPUT [GROUPS]`.
//!
//! With `GROUPS` it is a summary, which fails if it reads more rows than that. Without, it only
//! writes out the answer to a `GROUP BY` that is written by hand.

use report_core::prelude::*;
use std::{error::Error, fs::File, io::{BufWriter, Write}};

#[derive(Record)]
struct Entry {
    region: String,
    customer: String,
    invoice: u32,
    date: Date,
    item: String,
    quantity: u32,
    amount: Decimal,
}

report!(
    struct Ledger {},
    main_file = Entry,
    summary = 2,
    breaks = [region, customer, invoice],
    columns = [invoice, date, item, quantity { mask: "#,##0", total: Sum }, amount { mask: "#,##0.00", total: Sum }],
);

#[derive(Record)]
struct Group {
    region: String,
    customer: String,
    quantity: u64,
    amount: Decimal,
}

fn main() -> Result<(), Box<dyn Error>> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [input, table, output, groups] => {
            let mut read = 0;
            let options = Options::new().on_progress(|progress| read = progress.read);
            Ledger.run(DataFile::new(input).table(table), Output::file(output), options)?;
            if read > groups.parse()? {
                return Err(format!("{read} rows were read for {groups} groups").into());
            }
        }
        [input, table, output] => {
            let sql = format!(
                "SELECT region, customer, sum(quantity) AS quantity, sum(amount) AS amount \
                 FROM {table} GROUP BY region, customer ORDER BY region, customer"
            );
            let (mut file, mut total) = (BufWriter::new(File::create(output)?), Decimal::ZERO);
            let mut groups = DataFile::<Group>::new(input).query(sql);
            while let Some(Group { region, customer, quantity, amount }) = groups.next_item()? {
                writeln!(file, "{region},{customer},{quantity},{amount}")?;
                total += amount;
            }
            writeln!(file, "{total}")?;
            file.flush()?;
        }
        _ => return Err("usage: totals INPUT TABLE OUTPUT [GROUPS]".into()),
    }
    Ok(())
}

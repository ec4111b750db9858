//! The ledger's totals by customer.
//!
//! `summary INPUT TABLE OUTPUT GROUPS` fails if it reads more rows than `GROUPS`.
//! `query INPUT SQL OUTPUT` only writes out the answer to a query that is written by hand.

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
        [job, input, table, output, groups] if job == "summary" => {
            let mut read = 0;
            let options = Options::new().on_progress(|progress| read = progress.read);
            Ledger.run(DataFile::new(input).table(table), Output::file(output), options)?;
            if read > groups.parse()? {
                return Err(format!("{read} rows were read for {groups} groups").into());
            }
        }
        [job, input, sql, output] if job == "query" => {
            let mut file = BufWriter::new(File::create(output)?);
            let mut groups = DataFile::<Group>::new(input).query(sql);
            while let Some(Group { region, customer, quantity, amount }) = groups.next_item()? {
                writeln!(file, "{region},{customer},{quantity},{amount}")?;
            }
            file.flush()?;
        }
        _ => return Err("expected `summary` or `query`, with its arguments".into()),
    }
    Ok(())
}

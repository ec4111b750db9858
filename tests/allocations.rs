//! A row costs no allocation. The counter sees every thread, so this program has one test.

use report_core::prelude::*;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::{alloc::System, fmt::Write};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[derive(Record)]
struct Entry {
    customer: String,
    invoice: u32,
    date: Date,
    item: String,
    amount: Decimal,
}

report!(
    struct Ledger {},
    main_file = Entry,
    // Long pages, since a page may allocate for its sections.
    page_end = 1000,
    paper = "210x5000mm",
    breaks = [customer, invoice],
    columns = [invoice, date { mask: "d mmm yy" }, item, amount { mask: "#,##0.00", total: Sum }],
    on_sub_header(invoice) = |_, _| {},
);

fn allocations(rows: usize, format: Format) -> usize {
    let mut text = String::from("customer,invoice,date,item,amount\n");
    for row in 0..rows {
        let (customer, invoice) = (row / 500, row / 5);
        writeln!(
            text,
            "Customer {customer:04},{invoice},2024-03-05,Item {},{}.25",
            row % 97,
            row % 1000
        )
        .unwrap();
    }
    let file = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    std::fs::write(&file, text).unwrap();

    let region = Region::new(ALLOCATOR);
    let output = Output::writer(std::io::sink(), format);
    let summary = Ledger.run(DataFile::new(&file), output, Options::new().presorted()).unwrap();
    assert_eq!(summary.rows, rows as u64);
    region.change().allocations + region.change().reallocations
}

#[test]
fn more_rows_need_no_more_allocations_but_for_their_pages() {
    for format in [Format::Text, Format::Pdf, Format::Html, Format::Csv] {
        // By then the reader's batches are all in use.
        let extra = allocations(80_000, format).saturating_sub(allocations(40_000, format));
        assert!(extra < 40_000 / 20, "{format}: {extra} allocations for 40,000 more rows");
    }
}

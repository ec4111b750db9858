//! Reports through the public API.

#[path = "../common/mod.rs"]
mod common;

mod analysis;
mod bursts;
mod by_hand;
mod children;
mod columns;
mod command_line;
mod examples;
mod files;
mod handlers;
#[cfg(feature = "sqlite")]
mod hints;
pub mod hygiene;
mod imports;
mod loops;
mod masks;
mod mutations;
mod pages;
mod properties;
mod runs;
mod shortcuts;
#[cfg(feature = "async")]
mod streams;
mod summaries;
mod totals;
mod warnings;

use report_core::prelude::*;

#[derive(Record, Clone, Debug, PartialEq)]
struct Sale {
    region: String,
    city: String,
    amount: Decimal,
}

fn dec(text: &str) -> Decimal {
    Decimal::from_str_exact(text).unwrap()
}

/// From `region/city/amount` triples with blanks between them.
fn sales(text: &str) -> Vec<Sale> {
    let sale = |row: &str| {
        let [region, city, amount] = row.split('/').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        Sale { region: region.into(), city: city.into(), amount: dec(amount) }
    };
    text.split_whitespace().map(sale).collect()
}

/// Each page's lines with `|` between them, and each run of blanks as one.
fn pages(text: &str) -> Vec<String> {
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let page = |page: &str| page.lines().map(squeezed).collect::<Vec<_>>().join("|");
    text.split('\x0c').map(page).collect()
}

/// The lines below the default page title that are not blank.
fn body(text: &str) -> String {
    let page = pages(text).remove(0);
    page.split('|').skip(4).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("|")
}

fn text_with<R: Report, M>(
    report: &mut R,
    source: impl report_core::Source<R::Row, M>,
    options: Options<'_, R::Row>,
) -> Result<String, report_core::Error> {
    let mut bytes = Vec::new();
    report.run(source, Output::writer(&mut bytes, Format::Text), options)?;
    Ok(String::from_utf8(bytes).unwrap())
}

//! Real files: csv-spectrum, and banks' exports.

use crate::{common::real_data, support::*};
use report_core::prelude::*;
use std::{collections::BTreeMap, fs, path::Path};

fn spectrum<R: Record>(folder: &Path, name: &str) {
    let json = fs::read_to_string(folder.join(format!("json/{name}.json"))).unwrap();
    let expected: Vec<BTreeMap<String, String>> = serde_json::from_str(&json).unwrap();
    let found = collect(DataFile::<R>::new(folder.join(format!("csvs/{name}.csv")))).unwrap();
    let named = |row| R::FIELDS.iter().map(|field| field.name.into()).zip(cells(row)).collect();
    assert_eq!(found.iter().map(named).collect::<Vec<BTreeMap<_, _>>>(), expected, "{name}");
}

#[test]
fn csv_spectrum() {
    text_record!(Two: a b);
    text_record!(Three: a b c);
    text_record!(Pair: key val);
    text_record!(Address: first last address city zip);
    let Some(folder) = real_data("csv-spectrum") else { return };
    for name in
        ["empty", "empty_crlf", "newlines", "newlines_crlf", "simple", "simple_crlf", "utf8"]
    {
        spectrum::<Three>(&folder, name);
    }
    spectrum::<Two>(&folder, "escaped_quotes");
    spectrum::<Two>(&folder, "quotes_and_newlines");
    spectrum::<Pair>(&folder, "json");
    spectrum::<Address>(&folder, "comma_in_quotes");
}

fn export<R: Record>(name: &str) -> Option<DataFile<R>> {
    real_data(&format!("exports/{name}.csv")).map(DataFile::new)
}

#[test]
fn a_german_bank_in_a_code_page() {
    #[derive(Record)]
    struct Entry {
        buchungstag: Date,
        betrag: Decimal,
        kontostand: Decimal,
        #[record(rename = "Währung")]
        currency: String,
    }
    let Some(input) = export::<Entry>("gls_cp1252") else { return };
    assert_eq!(rows(input), ["2017-10-10|-98.76|1234.56|EUR"]);
}

#[test]
fn a_swiss_bank_with_apostrophes() {
    #[derive(Record)]
    struct Entry {
        date_de_valeur: Date,
        #[record(rename = "Débit")]
        debit: Option<Decimal>,
        solde: Decimal,
    }
    let Some(input) = export::<Entry>("ubs_apostrophes") else { return };
    assert_eq!(
        rows(input),
        ["2019-03-31|10.00|11373.94", "2019-02-28||11613.94", "2019-04-27|200.00|11413.94"]
    );
}

#[test]
fn title_rows_and_short_continuation_rows() {
    #[derive(Record)]
    struct Entry {
        transaction_date: Option<Date>,
        description: String,
        withdrawals_sgd: Option<Decimal>,
    }
    let Some(input) = export::<Entry>("ocbc_title_rows") else { return };
    let entries = collect(input).unwrap();
    assert_eq!(cells(&entries[0]), ["2018-04-18", "DEBIT PURCHASE", "6.66"]);
    assert_eq!(cells(&entries[3]), ["", "FOR: 6.66 SGD", ""]);
    let total: Decimal = entries.iter().filter_map(|entry| entry.withdrawals_sgd).sum();
    assert_eq!((entries.len(), total.to_string()), (16, "173.28".into()));
}

#[test]
fn pounds_and_a_word_among_the_dates() {
    #[derive(Record)]
    struct Entry {
        date_processed: Date,
        amount: Decimal,
    }
    let Some(input) = export::<Entry>("uk_card_bom_pounds") else { return };
    refused(input.clone(), &["line 2, column `Date Processed`: found `Pending`, expected a date"]);
    let read = rows(input.skip_bad_rows());
    assert_eq!(
        (read.len(), &*read[0], &*read[9]),
        (10, "2019-12-12|1183.23", "2019-12-02|1100.00")
    );
}

#[test]
fn no_header_and_negatives_in_brackets() {
    #[derive(Record)]
    struct Entry {
        kind: String,
        date: Date,
        text: String,
        amount: Decimal,
    }
    let Some(input) = export::<Entry>("parenthesised_negatives") else { return };
    refused(input.clone(), &["--no-header"]);
    let entries = collect(input.no_header()).unwrap();
    assert_eq!(entries[0].date.to_string(), "2011-12-24");
    assert_eq!(entries.iter().map(|entry| entry.amount).sum::<Decimal>().to_string(), "6954.57");
}

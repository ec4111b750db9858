//! Damaged filters and orders are refused, or mean the same when printed and read again.

use crate::common;
use proptest::{prelude::*, sample::Index, sample::select};
use report_core::{Error, ErrorKind, FieldType, Filter, Order, prelude::*};

#[derive(FieldType, Clone, Copy)]
enum Size {
    Small,
    ExtraLarge,
}

#[derive(Record)]
struct Town {
    code: u8,
    name: String,
}

#[derive(Record)]
struct Shop {
    id: i64,
    #[record(rename = "Shop name")]
    name: String,
    letter: char,
    balance: Option<Decimal>,
    rate: f64,
    is_open: bool,
    day: Date,
    time: Time,
    at: DateTime,
    size: Size,
    code: Option<u8>,
    #[record(relate = code)]
    town: Option<Town>,
}

fn shops() -> [Shop; 4] {
    [(0, ""), (1, "O'Neil, Ltd"), (2, "Århus"), (3, "a and b")].map(|(id, name): (i8, _)| Shop {
        id: id.into(),
        name: name.into(),
        letter: name.chars().next().unwrap_or('a'),
        balance: (id > 0).then(|| Decimal::new(i64::from(id) * 125, 1)),
        rate: f64::from(id) / 2.0,
        is_open: id > 1,
        day: Date::constant(2024, 1, id + 1),
        time: Time::constant(id * 6, 30, 0, 0),
        at: DateTime::constant(2024, 2, 29, id * 6, 0, 0, 0),
        size: if id > 1 { Size::ExtraLarge } else { Size::Small },
        code: (id > 1).then_some(1),
        town: (id > 1).then(|| Town { code: 1, name: name.into() }),
    })
}

const FILTERS: &[&str] = &[
    "id in (1, 2, -3)",
    "id <> 1e0",
    "name = 'O''Neil, Ltd'",
    "name in (\"a and b\", A\u{30A}rhus, '')",
    "name between A and 'a and b'",
    "name matches *a?d*",
    "ShopName icontains ÅR",
    "letter >= O",
    "balance between 12.50 and 2.5e1",
    "balance is not null",
    "rate < 1.5e-0",
    "is_open == yes",
    "day > 2024-01-02",
    "time <= 12:30:00.5",
    "at != 2024-02-29 06:00",
    "size in small, extra large",
    "town is null",
    "town.name contains hus",
];

const ORDERS: &[&str] =
    &["id", "balance down", "town.name DESC", "Shop name asc", "size descending", " is open  up "];

const PIECES: &[&str] = &[
    "'",
    "\"",
    "''",
    "(",
    ")",
    ",",
    " ",
    "\u{a0}",
    "\t",
    "\n",
    "\0",
    ".",
    "-",
    "+",
    "*",
    "?",
    "=",
    "<",
    ">",
    "!",
    "_",
    ":",
    "0",
    "9",
    "e",
    "T",
    "Z",
    "é",
    "ß",
    "İ",
    "\u{30A}",
    "😀",
    " and ",
    " or ",
    " in ",
    "null",
    " is ",
    "not ",
    " down",
    "town.",
    "1e308",
    "e-28",
    "99999999999999999999999999999",
];

#[derive(Clone, Debug)]
enum Edit {
    Insert(String),
    Delete(usize),
    Repeat(usize),
    Truncate,
}

fn mutated(seeds: &'static [&'static str]) -> impl Strategy<Value = String> {
    let edit = prop_oneof![
        6 => select(PIECES).prop_map(|piece| Edit::Insert(piece.into())),
        1 => select(seeds).prop_map(|seed| Edit::Insert(seed.into())),
        1 => any::<char>().prop_map(|c| Edit::Insert(c.into())),
        3 => (1..4usize).prop_map(Edit::Delete),
        2 => (1..6usize).prop_map(Edit::Repeat),
        1 => Just(Edit::Truncate),
    ];
    let edits = prop::collection::vec((any::<Index>(), edit), 1..4);
    (select(seeds), edits).prop_map(|(seed, edits)| {
        let mut text: Vec<char> = seed.chars().collect();
        for (place, edit) in edits {
            let tail = text.split_off(place.index(text.len() + 1));
            match edit {
                Edit::Insert(piece) => text.extend(piece.chars().chain(tail)),
                Edit::Delete(count) => text.extend(tail.iter().skip(count)),
                Edit::Repeat(count) => text.extend(tail.iter().take(count).chain(&tail)),
                Edit::Truncate => {}
            }
        }
        text.into_iter().collect()
    })
}

fn check_refusal(error: &Error) {
    assert_eq!(error.kind(), ErrorKind::Usage);
    assert!(error.to_string().chars().count() < 2000, "{error}");
}

fn check_filter(text: &str) {
    let Ok(filter) = Filter::<Shop>::parse(text).inspect_err(check_refusal) else { return };
    let again = Filter::<Shop>::parse(&filter.to_string()).unwrap();
    assert_eq!(again.to_string(), filter.to_string());
    assert_eq!(shops().map(|shop| again.accepts(&shop)), shops().map(|shop| filter.accepts(&shop)));
}

fn check_order(text: &str) {
    let Ok(order) = Order::<Shop>::parse(text).inspect_err(check_refusal) else { return };
    let again = Order::<Shop>::parse(&order.to_string()).unwrap();
    assert_eq!(again.to_string(), order.to_string());
    for [left, right] in shops().array_windows() {
        assert_eq!(again.compare(left, right), order.compare(right, left).reverse());
    }
}

proptest! {
    #![proptest_config(common::seeded(3000))]

    #[test]
    fn a_mutated_filter_is_refused_or_prints_as_it_reads(text in mutated(FILTERS)) {
        check_filter(&text);
    }

    #[test]
    fn a_mutated_order_is_refused_or_prints_as_it_reads(text in mutated(ORDERS)) {
        check_order(&text);
    }
}

#[test]
fn every_seed_is_valid() {
    FILTERS.iter().for_each(|text| drop(Filter::<Shop>::parse(text).unwrap()));
    ORDERS.iter().for_each(|text| drop(Order::<Shop>::parse(text).unwrap()));
}

#[test]
fn deep_nesting_and_long_runs_neither_overflow_nor_hang() {
    let starts = ["", "name = ", "name in ", "name between ", "name matches ", "balance > "];
    for piece in ["(", "'", "town.", " ", "a,", " and", "*", "9"] {
        let run = piece.repeat(20_000);
        for start in starts {
            check_filter(&format!("{start}{run}name = 1"));
            check_filter(&format!("{start}{run}a{}", ")".repeat(20_000)));
        }
        check_order(&format!("{run}name down"));
    }
}

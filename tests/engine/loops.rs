//! `for_each!`

use crate::{dec, sales};
use itertools::Itertools;
use report_core::{Error, prelude::*};
use std::cell::RefCell;

#[test]
fn ranges_include_both_bounds_even_at_a_types_end() {
    assert_eq!(for_each!(Range n in 254u8, 255).collect_vec(), [254, 255]);
    assert_eq!(for_each!(Range c in 'a', 'c').collect::<String>(), "abc");
    assert_eq!(for_each!(Range<i8> n in 2, 1).count(), 0);
}

#[test]
fn any_pattern_serves_and_constraints_repeat() {
    let pairs = vec![(1, "a".to_owned()), (2, "b".into()), (3, "c".into()), (4, "d".into())];
    let kept = for_each!((n, text) in pairs.clone(), constrain = n > 1, constrain = text != "c");
    assert_eq!(kept.map(|pair| pair.1).join(""), "bd");

    let mut sum = 0;
    for_each!(&(n, _) in &pairs, constrain = n < sum + 2, { sum += n });
    assert_eq!(sum, 10);
}

#[test]
fn an_index_is_a_stable_sort() {
    let rows = sales("b/1/1 A/2/5 a/3/5 B/4/9");
    let mut cities = String::new();
    for_each!(Array row in &rows, index = [region { ignore_case }, amount { down }], constrain = row.amount > dec("0"), {
        cities += &row.city;
    });
    assert_eq!(cities, "2341");
    let by_length =
        for_each!(word in ["ccc", "a", "bb"], index = [length { key: |word| word.len() }]);
    assert_eq!(by_length.collect_vec(), ["a", "bb", "ccc"]);
}

#[test]
fn the_body_is_a_real_loop() -> Result<(), std::num::ParseIntError> {
    let mut seen = Vec::new();
    'outer: for round in 0.. {
        for_each!(word in ["1", "skip", "2"], {
            if word == "skip" {
                continue;
            }
            if round == 1 {
                break 'outer;
            }
            seen.push(word.parse::<u8>()?);
        });
    }
    assert_eq!(seen, [1, 2]);
    Ok(())
}

/// Yields 1 and 2, and then fails.
struct Cursor<'a>(&'a RefCell<Vec<&'static str>>, u8);

impl<'a> Cursor<'a> {
    fn new(log: &'a RefCell<Vec<&'static str>>) -> Self {
        Self(log, 0)
    }
}

impl ForEach for Cursor<'_> {
    type Item = u8;
    type Error = Error;

    fn first_item(&mut self) -> Result<Option<u8>, Error> {
        self.0.borrow_mut().push("first");
        self.next_item()
    }

    fn next_item(&mut self) -> Result<Option<u8>, Error> {
        self.1 += 1;
        if self.1 < 3 { Ok(Some(self.1)) } else { Err(Error::other("lost")) }
    }
}

impl Drop for Cursor<'_> {
    fn drop(&mut self) {
        self.0.borrow_mut().push("drop");
    }
}

#[test]
fn a_kind_is_dropped_after_a_break_or_an_error() {
    let log = RefCell::new(Vec::new());
    for_each!(Cursor _ in &log, { break }).unwrap();
    assert_eq!(log.take(), ["first", "drop"]);

    let failed = for_each!(Cursor _ in &log, { log.borrow_mut().push("item") });
    assert_eq!(
        (failed.unwrap_err().to_string(), log.take()),
        ("lost".into(), vec!["first", "item", "item", "drop"])
    );

    let items = for_each!(n in Cursor::new(&log), constrain = n > 1)
        .map(|item| item.map_err(|error| error.to_string()));
    assert_eq!(items.collect_vec(), [Ok(2), Err("lost".into())]);
}

//! `in (...)` with many values.

use crate::fixtures::*;
use itertools::Itertools;
use report_core::{Filter, prelude::*};

#[derive(Record)]
#[record(table = "items")]
struct Item {
    id: i64,
    name: Option<String>,
    price: Decimal,
    weight: f64,
}

fn item(id: i64) -> Item {
    let name = (id != 0).then(|| format!("n{id}"));
    Item { id, name, price: Decimal::new(id, 2), weight: id as f64 / 4.0 }
}

/// Rows times values would be 45 billion comparisons.
#[test]
fn a_long_list_is_searched_and_not_scanned() {
    let list = (0..150_000).rev().map(|n| n * 2).join(", ");
    let filter = Filter::<Item>::parse(&format!("id in ({list})")).unwrap();
    assert!((0..300_000).all(|id| filter.clone().accepts(&item(id)) == (id % 2 == 0)));
}

#[test]
fn a_list_compares_as_equality_does() {
    assert!(Item::PRICE.is_in([Decimal::TEN, Decimal::new(500, 4)]).accepts(&item(5)));
    assert!(Item::WEIGHT.is_in([f64::NAN, 1.0, -0.0]).accepts(&item(0)));
    assert!(!Item::WEIGHT.is_in([f64::NAN]).accepts(&Item { weight: f64::NAN, ..item(0) }));
    assert!(Item::NAME.is_in(["z", ""]).accepts(&item(0)));
    assert!(!Item::NAME.is_in(["z", "n"]).accepts(&item(0)));
}

#[test]
fn a_list_of_any_length_keeps_the_same_rows_everywhere() {
    let row = |Item { id, name, price, weight }| {
        format!("{id},{},{price},{weight}", name.unwrap_or_default())
    };
    let rows = (0..300).map(item).map(row).join("\n");
    let columns = "id smallint primary key, name text, price numeric, weight float8";
    for place in everywhere(&[("items", columns, &rows)]) {
        // Around each limit on what a query is given, and past what either database can bind.
        for count in [2, 9, 201, 6_000, 10_001, 70_000] {
            let wanted = || (0..count).map(|n| item(n * 7));
            let filters = [
                Item::ID.is_in(wanted().map(|item| item.id)),
                Item::NAME.is_in(wanted().map(|item| item.name)),
                Item::PRICE.is_in(wanted().map(|item| item.price)),
                Item::WEIGHT.is_in(wanted().map(|item| item.weight)),
            ];
            let read = all(filters.into_iter().fold(DataFile::new(&place.path), DataFile::filter));
            let expected = wanted().map(|item| item.id).take_while(|id| *id < 300);
            assert_eq!(
                read.unwrap().iter().map(|item| item.id).collect_vec(),
                expected.collect_vec()
            );
        }
    }
}

report!(
    struct Items {
        id: i64,
    },
    main_file = Item,
    constrain = |row| row.id == self.id,
    on_body = |out, at| out.text(format_args!("item {}", at.row.id)),
);

report!(
    struct Parents {
        chosen: Filter<Item>,
    },
    main_file = Item,
    on_body = |out, at| {
        out.child(&mut Items { id: at.row.id }, Sibling::new().filter(self.chosen.clone()))?;
    },
);

#[test]
fn a_childs_long_list_still_holds() {
    let columns = "id integer primary key, name text, price numeric, weight float8";
    for place in everywhere(&[("items", columns, "1,n1,0,0\n2,n2,0,0\n3,n3,0,0")]) {
        let chosen = Item::NAME.is_in((1..500).map(|n| format!("n{}", n * 2)));
        let text = Parents { chosen }.to_text(DataFile::new(&place.path)).unwrap();
        assert_eq!(text.lines().filter(|line| line.contains("item")).collect_vec(), ["item 2"]);
    }
}

/// PostgreSQL hashes a list only if its values have the column's type.
#[cfg(feature = "postgres")]
#[test]
fn postgresql_gets_a_list_in_the_columns_own_type() {
    let script = "CREATE TABLE items (id int2, name text, price int4, weight float8)";
    let Some(database) = Scratch::new(script) else { return };
    let table = DataFile::new(&database.url)
        .filter(Item::ID.is_in([1, 2, 1 << 20]))
        .filter(Item::PRICE.is_in([Decimal::ONE, Decimal::TWO, Decimal::new(15, 1)]));
    let explained = Items { id: 1 }.explain(table, report_core::Options::new()).unwrap();
    assert_holds(&explained, &["IN ($2::int2, $3::int2)", "IN ($4::int4, $5::int4)"]);
}

#[test]
fn tests_on_one_column_all_hold() {
    let columns = "id integer, name text, price numeric, weight float8";
    for place in everywhere(&[("items", columns, "1,,0,0\n2,a,0,0\n3,b,0,0\n4,c,0,0")]) {
        for (filters, expected) in [
            (&["name is null", "name in ('', a)"][..], &[1][..]),
            (&["name != a", "name is null"], &[1]),
            (&["name != a", "name != c", "name in ('', a, b)"], &[1, 3]),
            (&["id > 1", "id in ()"], &[]),
            (&["id > 1", "id < 4", "id != 2"], &[3]),
        ] {
            let filters = filters.iter().map(|text| Filter::<Item>::parse(text).unwrap());
            let read = all(filters.fold(DataFile::new(&place.path), DataFile::filter)).unwrap();
            assert_eq!(read.iter().map(|item| item.id).collect_vec(), expected);
        }
    }
}

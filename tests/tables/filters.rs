//! Filters and orders chosen at run time.

use crate::common;
use proptest::prelude::*;
use report_core::{ErrorKind, FieldType, Filter, Operator, Order, prelude::*};

#[derive(FieldType, Clone, Copy)]
enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Record)]
struct Town {
    code: u8,
    name: String,
}

#[derive(Record)]
struct Shop {
    id: u32,
    name: String,
    balance: Option<Decimal>,
    opened: Date,
    size: Size,
    code: Option<u8>,
    #[record(relate = code)]
    town: Option<Town>,
}

fn shops() -> Vec<Shop> {
    let shop = |id, name: &str, balance: Option<i32>, day, size, town: Option<&str>| Shop {
        id,
        name: name.into(),
        balance: balance.map(Decimal::from),
        opened: Date::constant(2024, 1, day),
        size,
        code: town.map(|_| 1),
        town: town.map(|name| Town { code: 1, name: name.into() }),
    };
    vec![
        shop(1, "Fish and Chips", Some(100), 1, Size::Large, Some("Århus")),
        shop(2, "O'Neil, Ltd", Some(-5), 15, Size::Small, None),
        shop(3, "Straße 7", None, 31, Size::Medium, Some("Bonn")),
        shop(4, "", Some(250), 16, Size::Small, Some("Bonn")),
    ]
}

fn kept(filter: &Filter<Shop>) -> Vec<u32> {
    shops().iter().filter(|shop| filter.accepts(shop)).map(|shop| shop.id).collect()
}

#[test]
fn each_operator_keeps_the_right_rows_and_prints_as_it_reads() {
    let cases: &[(&str, &[u32])] = &[
        ("balance = 100.00", &[1]),
        ("balance!=100", &[2, 3, 4]),
        ("balance < 100", &[2]),
        ("balance <= 100", &[1, 2]),
        ("balance > 100", &[4]),
        ("Balance >= 1e2", &[1, 4]),
        ("opened BETWEEN 2024-01-15 AND 2024-01-16", &[2, 4]),
        ("name contains Ltd", &[2]),
        ("name contains ltd", &[]),
        ("name icontains STRASSE", &[3]),
        ("name matches *a?d*s", &[1]),
        ("name matches Stra?e ?", &[3]),
        ("name matches *", &[1, 2, 3, 4]),
        ("name in ('O''Neil, Ltd', Straße 7)", &[2, 3]),
        ("name = \"Fish and Chips\"", &[1]),
        ("id in 1,4", &[1, 4]),
        ("id in ()", &[]),
        ("id > -1", &[1, 2, 3, 4]),
        ("balance is null", &[3]),
        ("name is null", &[4]),
        ("name is  not null", &[1, 2, 3]),
        ("size = small", &[2, 4]),
        ("size >= medium", &[1, 3]),
        ("town.name = Bonn", &[3, 4]),
        ("town.name is null", &[2]),
    ];
    for (text, expected) in cases {
        let filter = Filter::parse(text).unwrap();
        assert_eq!(kept(&filter), *expected, "{text}");
        assert_eq!(kept(&Filter::parse(&filter.to_string()).unwrap()), *expected, "{filter}");
    }
}

#[test]
fn typed_filters_take_natural_values() {
    assert_eq!(kept(&Shop::BALANCE.at_least(100)), [1, 4]);
    assert_eq!(kept(&Shop::BALANCE.between(-5, Decimal::new(1005, 1))), [1, 2]);
    assert_eq!(kept(&Shop::BALANCE.equals(None)), [3]);
    assert_eq!(kept(&Shop::ID.is_in([2, 3])), [2, 3]);
    assert_eq!(kept(&Shop::CODE.equals(1)), [1, 3, 4]);
    assert_eq!(kept(&Shop::NAME.less_than("G")), [1, 4]);
    assert_eq!(kept(&Shop::SIZE.not_equals(Size::Small)), [1, 3]);
    assert_eq!(kept(&Shop::TOWN.filter(Town::NAME.contains_ignore_case("å"))), [1]);
}

#[test]
fn a_forms_values_need_no_quoting() {
    assert_eq!(kept(&Filter::new("name", Operator::Equals, ["O'Neil, Ltd"]).unwrap()), [2]);
    assert_eq!(kept(&Filter::new("name", Operator::Contains, [" and "]).unwrap()), [1]);
}

#[test]
fn a_wrong_filter_says_how_to_mend_it() {
    for (text, mend) in [
        ("balanse > 1", "did you mean `balance`?"),
        ("town.nam = x", "did you mean `town.name`?"),
        ("balance > 1,000", "takes a number such as 1234.50, not `1,000`"),
        ("id = 1.5", "takes a whole number"),
        ("opened < 03/04/2024", "a date such as 2024-12-31"),
        ("size = huge", "one of `Small`, `Medium`, `Large`"),
        ("id contains 1", "`contains` needs text"),
        ("id between 1", "takes two values"),
        ("name = a and id = 2", "a filter of its own"),
        ("name => a", "mend the operator"),
        ("name = null", "write `is null`"),
        ("name = 'a", "not closed"),
        ("name like a", "one of =, !="),
    ] {
        let error = Filter::<Shop>::parse(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage);
        assert!(error.to_string().contains(mend), "{error}");
    }
}

#[test]
fn orders_put_none_first_and_choices_as_declared() {
    let sorted = |order: Order<Shop>| {
        let mut shops = shops();
        shops.sort_by(|left, right| order.compare(left, right));
        shops.iter().map(|shop| shop.id).collect::<Vec<_>>()
    };
    assert_eq!(sorted(Shop::BALANCE.up()), [3, 2, 1, 4]);
    assert_eq!(sorted(Order::parse("balance DESC").unwrap()), [4, 1, 2, 3]);
    assert_eq!(sorted(Order::parse("size").unwrap()), [2, 4, 3, 1]);
    assert_eq!(sorted(Shop::TOWN.order(Town::NAME.down())), [1, 3, 4, 2]);
    let error = Order::<Shop>::parse("balance sideways").unwrap_err().to_string();
    assert!(error.contains("expected `up` or `down`"), "{error}");
}

proptest! {
    #![proptest_config(common::seeded(2000))]

    #[test]
    fn whatever_parses_means_the_same_when_printed(
        text in "(name|id|town.name|é) ?(=|<|in|between|matches|is null|) ?([aé1*?,'\"() \u{a0}]| and ){0,8}",
    ) {
        if let Ok(filter) = Filter::<Shop>::parse(&text) {
            let again = Filter::<Shop>::parse(&filter.to_string()).unwrap();
            prop_assert_eq!(again.to_string(), filter.to_string());
            prop_assert_eq!(kept(&again), kept(&filter));
        }
    }
}

#[test]
fn a_slip_in_the_operators_is_not_taken_for_text() {
    for text in
        ["name =! UK", "name =~ UK", "name = UK && id > 5", "name = A || B", "name = A, id=5"]
    {
        assert!(Filter::<Shop>::parse(text).is_err(), "{text}");
    }
    for text in ["name = B&B", "name = Yahoo!", "name = '!a && b'"] {
        assert!(Filter::<Shop>::parse(text).is_ok(), "{text}");
    }
}

#[test]
fn a_parent_can_be_null_and_accents_can_be_decomposed() {
    let cases: &[(&str, &[u32])] = &[
        ("town is null", &[2]),
        ("town is not null", &[1, 3, 4]),
        ("town.name = A\u{30A}rhus", &[1]),
        ("town.name contains A\u{30A}", &[1]),
        ("town.name != A\u{30A}rhus", &[2, 3, 4]),
    ];
    for (text, expected) in cases {
        assert_eq!(kept(&Filter::parse(text).unwrap()), *expected, "{text}");
    }
}

//! Masks and pictures, changed at random: each is refused, or prints every value without a panic.

use crate::common::seeded;
use proptest::{prelude::*, sample::Index};
use report_core::{__private::Picture, Mask, ToValue, Value, prelude::*};

const MASKS: [&str; 7] = [
    "$#,##0.00;[Red]($#,##0.00);-",
    "0.0#%",
    "#,##0,\" k\"",
    "000-00\\x00_)",
    "dddd d mmmm yyyy",
    "hh:mm:ss.000 AM/PM",
    "0.0000000000000000000000000000",
];
const PICTURES: [&str; 3] = [
    "Due __/__/____  _,___,___.__",
    "\n    Näme ______ 日本 __:__\n      ------  ____-__-__\n    ",
    "a_b __.__.____ __",
];

/// One of the samples, with a few characters put in, taken out or replaced.
fn mutated(samples: &'static [&str], signs: &'static str) -> impl Strategy<Value = String> {
    let sign = prop::sample::select(signs.chars().collect::<Vec<_>>());
    let change = (0..3u8, any::<Index>(), prop_oneof![9 => sign, 1 => any::<char>()]);
    (prop::sample::select(samples), prop::collection::vec(change, 1..5)).prop_map(
        |(sample, changes)| {
            let mut text: Vec<char> = sample.chars().collect();
            for (action, place, sign) in changes {
                let at = place.index(text.len() + 1);
                let removed = at..(at + usize::from(action > 0)).min(text.len());
                text.splice(removed, (action < 2).then_some(sign));
            }
            text.into_iter().collect()
        },
    )
}

fn values() -> Vec<Value<'static>> {
    let numbers =
        [Decimal::MAX, Decimal::MIN, Decimal::ZERO, Decimal::new(-5, 28), Decimal::new(12345, 1)];
    let others = [
        Value::Float(f64::MAX),
        Value::Float(-1e-300),
        Value::Date(Date::MIN),
        Value::Time(Time::MAX),
    ];
    let moment = DateTime::MAX.to_value().into_owned();
    numbers.map(Value::Number).into_iter().chain(others).chain([moment]).collect()
}

report!(
    struct Drawn {
        picture: Picture,
    },
    main_file = Value::<'static>,
    on_body = |out, at| self.picture.print(out, &vec![at.row.clone(); 8]),
);

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn masks(source in mutated(&MASKS, "0#,.;%\"\\_[]$-dmyhs*?@: ")) {
        match Mask::new(&source) {
            Err(error) => prop_assert!(error.to_string().starts_with("mask `")),
            Ok(mask) => {
                prop_assert_eq!(mask.as_str(), &source);
                for value in values() {
                    prop_assert!(mask.format(&value).len() < 4096);
                }
                // The digits of a large number are all there, in order, unless it is scaled down.
                let digits = mask.format(987_654_321_987_654_321_u64).replace(|c: char| !c.is_ascii_digit() || c == '0', "");
                prop_assert!(digits.contains("98765") || source.contains(['"', '\\', '[', ';']), "{digits}");
            }
        }
    }

    #[test]
    fn pictures(source in mutated(&PICTURES, "__________,./:- \n")) {
        let text = Drawn { picture: Picture::new(&source) }.to_text(values()).unwrap();
        // A picture that is refused prints nothing. Any other prints its literal words.
        let words = source.split(|c: char| !c.is_ascii_alphabetic());
        prop_assert!(text.is_empty() || words.into_iter().all(|word| text.contains(word)), "{text}");
    }
}

//! A report written against the traits, beside the same one from the macro.

use crate::{Sale, sales};
use report_core::{
    AtGroup, Break, Column, Error, Group, Layout, Level1, Level2, Mask, Out, Sum, Totals, Value,
    Values, prelude::*,
};
use std::cmp::Ordering;

report!(
    struct Declared {},
    title = "Sales",
    main_file = Sale,
    index = [region, city, amount { down }],
    constrain = |row| !row.amount.is_zero(),
    breaks = [region { new_page }, city],
    columns = [city, amount { mask: "#,##0.00", total: Sum }],
    on_sub_total_2 = |out, at| out.totals(format_args!("{} in {}", at.count, at.key)),
);

struct ByHand;

#[derive(Clone, Default)]
struct Amount(Sum);

impl Totals for Amount {
    type Input = Decimal;

    fn add(&mut self, amount: &Decimal) -> Result<(), Error> {
        self.0.add(amount)
    }

    fn value(&self, _: usize) -> Value<'static> {
        Value::Number(self.0.result())
    }
}

impl Report for ByHand {
    type Row = Sale;
    type Totals = Amount;
    type Breaks = Level2;

    fn layout(&self) -> Result<Layout, Error> {
        let mut amount = Column::new("amount");
        amount.mask = Some(Mask::new("#,##0.00")?);
        amount.total = Some(0);
        let mut layout = Layout::default();
        layout.title = Some("Sales".into());
        layout.columns = vec![Column::new("city"), amount];
        Ok(layout)
    }

    fn constrain(&self, row: &Sale) -> bool {
        !row.amount.is_zero()
    }

    fn compare(&self, a: &Sale, b: &Sale) -> Ordering {
        b.amount.cmp(&a.amount)
    }

    fn read(&self, row: &Sale, values: &mut Values<'_>) -> Result<Decimal, Error> {
        values.push(&row.city);
        values.push(row.amount);
        Ok(row.amount)
    }
}

impl Break<Level1> for ByHand {
    fn group(&self) -> Group {
        let mut group = Group::new("region");
        group.new_page = true;
        group
    }

    fn compare_keys(&self, a: &Sale, b: &Sale) -> Ordering {
        a.region.cmp(&b.region)
    }

    fn key(&self, row: &Sale, values: &mut Values<'_>) {
        values.push(&row.region);
    }
}

impl Break<Level2> for ByHand {
    fn group(&self) -> Group {
        Group::new("city")
    }

    fn compare_keys(&self, a: &Sale, b: &Sale) -> Ordering {
        a.city.cmp(&b.city)
    }

    fn key(&self, row: &Sale, values: &mut Values<'_>) {
        values.push(&row.city);
    }

    fn on_sub_total(&mut self, out: &mut Out<'_>, at: AtGroup<'_, Self>) -> Result<(), Error> {
        out.totals(format_args!("{} in {}", at.count, at.row.city));
        Ok(())
    }
}

#[test]
fn a_report_by_hand_prints_what_the_macro_does() {
    let rows = sales("W/Reno/5 E/Troy/1200.5 W/Reno/7 E/Rye/0 E/Avon/-3");
    let text = ByHand.to_text(&rows).unwrap();
    assert_eq!(text, Declared.to_text(&rows).unwrap());
    insta::assert_snapshot!(text.replace('\x0c', "<form feed>\n"));
}

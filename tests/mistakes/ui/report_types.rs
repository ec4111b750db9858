#![allow(dead_code, unused_imports)]
include!("sale.in");

struct Opaque;

report!(
    struct R {},
    main_file = Sale,
    index = [ratio, day { ignore_case }, half { key: |row| row.ratio / 2.0 }],
    breaks = [ratio],
    columns = [
        city { total: Sum },
        day { total: Max::<Decimal> },
        region { round: 2 },
        opaque { value: |_| Opaque },
    ],
    totals = [amount { total: Min }, mean { value: |row| row.amount, total: avg }, ratio],
    on_selection = |row| row.amount.is_zero(),
    on_total = |out, at| out.text(at.totals.amount() + at.totals.mean() + at.totals.ratio()),
);

#[derive(Clone, PartialEq, PartialOrd)]
struct Grade(u8);

report!(
    struct Ranked {},
    main_file = Sale,
    breaks = [region { order_by: best }],
    totals = [best { value: |_| Grade(1), total: Max::<Grade> }],
);

report!(
    struct Parameters {
        #[parameter]
        opaque: Opaque,
    },
    main_file = Sale,
    totals = [amount { total: Opaque }, ratio { total: CountDistinct::<f64> }, day { total: Maks }],
    constrain = |row| row.amount,
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

// rustc prints a name in full only if another has it, as one of a database's does. With this one,
// the messages are the same whatever the features.
mod namesake {
    pub trait Aggregate {}
}

#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct Keys {},
    main_file = Sale,
    watermark = 5,
    letterhead = "paper.png",
    page_columns = "two",
    labels = (3, 7),
    columns = [amount { show: "yes", mask: 12 + 1 }, day { under: 3.5 }],
);

report!(
    struct Options {},
    main_file = Sale,
    page_colums = 2,
    breaks = [region { titel: "Region" }],
    columns = [city { bellow: |row| &row.region }, amount { below: "text" }],
);

fn main() {}

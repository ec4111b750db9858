#![allow(dead_code, unused_imports)]
include!("sale.in");
use report_core::By;

report!(struct NoKey {}, main_file = Sale, columns = [amount { total: Sum, across }]);
report!(struct NoColumn {}, main_file = Sale, across = region, columns = [amount { total: Sum }]);
report!(struct NoTotal {}, main_file = Sale, across = region, columns = [amount { across }]);
report!(
    struct Apart {},
    main_file = Sale,
    across = region,
    columns = [amount { total: Sum, across }, city, day { total: Count, across }],
);
report!(
    struct WrongKeys {},
    main_file = Sale,
    across = day { keys: ["Jan", "Feb"] },
    columns = [amount { total: Sum, across }],
);

report!(
    struct Figures {
        rate: Decimal,
    },
    main_file = Sale,
    columns = [
        amount { total: Sum, opening: |_| 1 },
        a { formula: |t| t.amount() * self.rate },
        b { formula: |t| t.b() },
        c { formula: |t| t.amount(), total: Sum },
        d { value: |row| row.amount, total: By::<Date, Sum>, by: |row| row.day },
        e { formula: |_| "text" },
    ],
    totals = [
        f { value: |row| row.amount, total: Sum, by: |row| row.day },
        g { value: |row| row.amount, total: By::<u8, Sum>, by: |row| row.day },
    ],
);

report!(
    struct Trees {},
    main_file = Sale,
    breaks = [region { path: |row| row.region.split(':'), order_by: amount }, city],
    summary = city { depth: 2 },
    columns = [amount { total: Sum }],
);

fn main() {}

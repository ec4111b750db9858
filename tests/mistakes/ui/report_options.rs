#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    main_file = Sale,
    breaks = [
        region { top: 3, carry_forward, burst, continued, repeat_header: false },
        city { order_by: amuont { down }, burst, having: 5, collate: "Danish!" },
    ],
    carry_forward = true,
    summary = 3,
    page_break = FormFed,
    columns = [
        amount { total: Sum, round: 40 },
        day { total: Max::<Date> },
        city,
        a { share_of: day },
        b { share_of: amount, within: town, mask: "dd" },
        c { ratio: amount / city },
        d { ratio: amount, total: Sum },
        e { value: |row| row.amount, running: town },
        f { value: |row| row.amount, weight: |row| row.ratio, total: Sum },
    ],
    on_total = |out, at| out.text(at.totals.c()).right(at.totals.d()),
);

report!(struct Uncarried {}, main_file = Sale, on_carried_forward = |_, _| {});

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

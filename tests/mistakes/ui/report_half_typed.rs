#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    main_file = Sale,
    columns = [amount { total: Sum }],
    on_body = |out, at| {
        out.text(at.row.amount);
        at.row.
    },
    on_total = |out, at| out.text(at.totals.amount()),
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    breaks = [region],
    columns = [amount { mask: "0.00", total: Sum }],
    on_body = |out, at| out.text(&at.row.city),
);

report!(struct Path {}, main_file = "sales.csv", index = [region]);

report!(main_file = Sale);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

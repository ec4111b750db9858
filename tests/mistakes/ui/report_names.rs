#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    main_file = Sale,
    breaks = [regoin],
    columns = [ctiy, amount { total: Sum }],
    on_sub_header_1 = |out, at| out.text(at.key),
    on_sub_total_1 = |out, at| out.text(at.key).cell(Self::AMUONT, at.totals.amuont()),
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

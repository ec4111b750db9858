#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    main_fiel = Sale,
    breaks = [region { new_pgae }, city { desc }],
    title = "One"
    page_end = 0,
    title = "Two",
    columns = [city { widht: 9, align: Rihgt }, amount { total: Sum }, city],
    totals = [amount { total: Avg }, n { value: |_| 1, total: Sum, total: Count }, n { total: Sum }],
    on_sub_totl_1 = |_, _| {},
    group_by = [city],
    colour = "red",
    on_total = |out, at| out.text(at.totals.amount() + at.totals.n()).cell(Self::CITY, 1),
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

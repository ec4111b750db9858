#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    main_file = Sale,
    breaks = [region, city],
    on_sub_total_0 = |_, _| {},
    OnSubHeader3 = |_, _| {},
    on_sub_total_2 = |_, _| {},
    on_sub_total(city) = |_, _| {},
    on_sub_header_1 = |_, _| {},
    SubHeader1 = |_, _| {},
    on_sub_header_init = |_| {},
    on_sub_total(regoin) = |_, _| {},
);

report!(struct Flat {}, main_file = Sale, on_sub_total_1 = |_, _| {});

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

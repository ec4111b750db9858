#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(struct R {}, main_file = Sale, index = [region, day, city], breaks = [region, city]);

report!(struct Short {}, main_file = Sale, index = [region], breaks = [region, city]);

report!(
    struct Twice {},
    main_file = Sale,
    index = [year { key: |row| row.day.year() }, city { new_page }, city],
    breaks = [year { key: |row| row.day.month() }],
);

report!(struct Shapes {}, main_file = Sale, index = [day.year()], breaks = region);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

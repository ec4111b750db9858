#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {},
    main_file = Sale,
    on_body = |out, at| {
        picture!(out, "City ______  Amount ___,___.__", at.row.city);
        picture!(out, "City ______", at.row.city, at.row.amount);
        picture!(out, "___.__  __/__/____", at.row.city, at.row.amount);
        picture!(out, "__/___", at.row.day);
    },
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

#![allow(dead_code, unused_imports)]
include!("sale.in");

const MONEY: &str = "0.00";

report!(
    struct R {},
    main_file = Sale,
    breaks = [region { mask: "0" }],
    columns = [
        amount { mask: "#.##0,00", total: Sum },
        day { mask: "#,##0" },
        ratio { mask: "dd/mm/yyyy" },
        time { value: |row| row.day, mask: "hh:mm" },
        year { value: |row| row.day, mask: "yyy" },
        money { value: |row| row.amount, mask: MONEY },
    ],
    on_total = |out, at| out.text(mask!("0.0O").format(at.totals.amount())),
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R.to_text(Vec::<Sale>::new()).ok();
}

#![allow(dead_code, unused_variables)]
include!("sale.in");

struct Plain;

impl Plain {
    fn new() -> Self {
        Self
    }
}

fn walk(sales: &[Sale]) {
    for_each!(sale, sales, {});
    for_each!(sale in sales, constrian = sale.ratio > 0.0, {});
    for_each!(sale in sales, constrain = |sale| sale.ratio > 0.0, {});
    for_each!(sale in sales, index = [city { dwon }], index = [day], {});
    for_each!(sale in sales, index = [ctiy, ratio], {});
    for_each!(sale in sales, constrain = sale.ratio > 0.0 {});
    for_each!(n in 1, 5, {});
    for_each!(n in Plain, {});
    for_each!(DataFile<Sale> sale in "sales.csv", {}).ok();
}

fn main() {}

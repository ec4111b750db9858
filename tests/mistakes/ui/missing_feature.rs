use report_core::prelude::*;

#[derive(Record)]
struct Stored {
    day: chrono::NaiveDate,
}

struct Sale {
    day: chrono::NaiveDate,
}

report!(struct Sales {}, main_file = Sale, columns = [day { mask: "d mmm yyyy" }]);

report!(struct Spoken { tag: u8 }, main_file = Sale, locale = self.tag);

report!(struct ByRow {}, main_file = Sale, locale = |row| row.day);

fn main() {}

use report_core::prelude::*;

#[derive(Record)]
struct Customer {
    name: String,
    #[record(rename = "name")]
    company: String,
}

fn main() {
    let _ = DataFile::<Customer>::new("customers.csv");
}

use report_core::prelude::*;

struct Address;

#[derive(Record)]
struct Customer {
    tags: Vec<String>,
    address: Option<Address>,
    #[record(skip)]
    previous: Address,
    #[record(default = "none")]
    visits: u32,
}

fn main() {
    let _ = DataFile::<Customer>::new("customers.csv");
}

use report_core::prelude::*;

#[derive(Record)]
struct Customer {
    id: u32,
    code: String,
    #[record(default)]
    group: u32,
}

#[derive(Record)]
struct Order {
    customer_id: u32,
    #[record(default)]
    payer_id: u32,
    #[record(relate = custmer_id)]
    misspelt: Customer,
    #[record(relate = "customer_id")]
    quoted: Customer,
    #[record(relate(payer_id = id))]
    defaulted: Customer,
    #[record(relate = customer_id)]
    not_in_parent: Customer,
    #[record(relate(customer_id = code))]
    other_kind: Option<Customer>,
    #[record(relate(customer_id = group))]
    defaulted_in_parent: Customer,
}

fn main() {
    let _ = DataFile::<Order>::new("shop");
}

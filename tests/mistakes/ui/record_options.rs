use report_core::prelude::*;

#[derive(Record)]
#[record(tabel = "customers", rename = "Customer")]
struct Customer {
    #[record(renme = "Company")]
    name: String,
    #[record(label = "City", label = "Town")]
    city: String,
    #[record(rename = Zip)]
    zip: String,
    #[record(skip, rename = "Notes")]
    notes: Vec<String>,
    #[record(table = "x")]
    phone: String,
    #[record]
    fax: String,
    #[record(relat = name)]
    group: Vec<u8>,
}

fn main() {
    let _ = DataFile::<Customer>::new("customers.csv").filter(Customer::NAME.equals("Ada"));
}

use report_core::{FieldType, prelude::*};

#[derive(FieldType)]
enum Status {
    #[record(renam = "O")]
    Open,
    #[record(rename = "Open")]
    Reopened,
    Paid(Date),
}

#[derive(FieldType)]
struct Code(String);

#[derive(Record)]
struct Invoice {
    status: Status,
    code: Code,
}

fn main() {
    let _ = DataFile::<Invoice>::new("invoices.csv");
}

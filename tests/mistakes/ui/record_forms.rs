use report_core::prelude::*;

#[derive(Record)]
struct Pair(String, u32);

#[derive(Record)]
enum Status {
    Open,
}

#[derive(Record)]
struct Borrowing<'a> {
    name: &'a str,
}

fn main() {
    let _ = DataFile::<Pair>::new("pairs.csv");
    let _ = DataFile::<Status>::new("statuses.csv");
    let _ = DataFile::<Borrowing>::new("names.csv");
}

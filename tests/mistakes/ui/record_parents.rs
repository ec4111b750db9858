use report_core::prelude::*;

struct Office {
    office_id: u32,
}

#[derive(Record)]
struct Grade {
    grade_id: u32,
}

#[derive(Record)]
struct Employee {
    id: u32,
    office_id: u32,
    reports_to: Option<u32>,
    #[record(relate = office_id)]
    office: Office,
    #[record(relate(reports_to = id))]
    manager: Option<Box<Employee>>,
    grade: Grade,
    #[record(relate_with = find_bonus)]
    bonus: Decimal,
}

fn find_bonus(_: &Employee) -> Decimal {
    Decimal::ZERO
}

fn main() {
    let _ = DataFile::<Employee>::new("staff");
}

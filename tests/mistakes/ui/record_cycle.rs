use report_core::prelude::*;

#[derive(Record)]
struct Team {
    team_id: u32,
    person_id: u32,
    #[record(relate = person_id)]
    leader: Option<Box<Person>>,
}

#[derive(Record)]
struct Person {
    person_id: u32,
    team_id: u32,
    #[record(relate = team_id)]
    team: Team,
}

fn main() {
    let _ = DataFile::<Person>::new("staff");
}

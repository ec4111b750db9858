//! What the derives make.

#![warn(clippy::pedantic)]

use report_core::{FieldType, Kind, ToValue, Value, prelude::*};
use std::marker::PhantomData;

#[derive(FieldType, Clone, Copy, Debug, PartialEq)]
enum Grade {
    #[record(rename = "A+")]
    Best,
    #[record(rename = "A-")]
    Good,
    NotRated,
}

#[derive(Record, Debug, PartialEq)]
struct Bond {
    /// The issuer's
    /// name.
    #[record(rename = "Issuer Name", label = "Issuer")]
    name: String,
    grade: Option<Grade>,
    #[record(default = 100)]
    par_value: Decimal,
    #[record(default = "EUR")]
    r#type: String,
    #[record(skip)]
    notes: Vec<String>,
}

#[derive(Record, Debug, PartialEq)]
struct Pair<K, Unit>
where
    K: Copy,
{
    key: K,
    other: Option<K>,
    #[record(skip)]
    unit: PhantomData<Unit>,
}

/// The expansions must not lean on any name that a user can take.
#[allow(dead_code, non_camel_case_types)]
mod hostile {
    struct Result;
    struct Option;
    struct Error;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct String;
    struct Default;
    struct Send;

    #[derive(report_core::FieldType)]
    pub enum Answer {
        Yes,
    }

    #[derive(report_core::Record)]
    pub struct Parent {
        id: u8,
        #[record(default)]
        fields: u8,
    }

    #[derive(report_core::Record)]
    pub struct Child {
        id: u8,
        answer: Answer,
        #[record(relate = id)]
        parent: Parent,
    }
}

fn read<R: Record>(text: &str) -> Result<Vec<R>, report_core::Error> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("rows.csv");
    std::fs::write(&path, text)?;
    let mut file = DataFile::<R>::new(path);
    std::iter::from_fn(|| file.next_item().transpose()).collect()
}

#[test]
fn a_record_describes_its_fields() {
    let names: Vec<_> = Bond::FIELDS.iter().map(|field| (field.name, field.label)).collect();
    let expected =
        [("name", "Issuer"), ("grade", "Grade"), ("par_value", "Par value"), ("type", "Type")];
    assert_eq!(names, expected);
    let (name, grade) = (Bond::NAME.info(), Bond::GRADE.info());
    assert_eq!((name.column, name.help), ("Issuer Name", "The issuer's name."));
    assert_eq!((grade.number, grade.kind, grade.optional), (1, Kind::Text, true));
    assert_eq!(grade.choices, ["A+", "A-", "NotRated"]);
}

#[test]
fn defaults_stand_in_for_empty_cells_and_missing_columns() {
    let bonds = read::<Bond>("issuer_name,grade,par_value\nAcme,a+,\nBolt,,5\n").unwrap();
    let seen: Vec<_> = bonds.iter().map(|b| (b.grade, b.par_value, &*b.r#type)).collect();
    assert_eq!(seen, [(Some(Grade::Best), 100.into(), "EUR"), (None, 5.into(), "EUR")]);
}

#[test]
fn an_enum_forgives_case_and_spacing_but_not_marks() {
    let grade = |text: &str| Grade::from_value(Value::Text(text.into()));
    assert_eq!(grade("a-"), Ok(Grade::Good));
    assert_eq!(grade("NOT_RATED"), Ok(Grade::NotRated));
    assert_eq!(grade(" not rated"), Ok(Grade::NotRated));
    assert_eq!(grade("A"), Err("one of `A+`, `A-`, `NotRated`".into()));
    assert_eq!(Grade::Best.to_value(), Value::Text("A+".into()));
}

#[test]
fn a_record_may_be_generic() {
    let pairs = read::<Pair<u8, ()>>("key,other\n1,\n").unwrap();
    assert_eq!(pairs, [Pair { key: 1, other: None, unit: PhantomData }]);
    assert_eq!(Pair::<Date, ()>::KEY.info().kind, Kind::Date);
}

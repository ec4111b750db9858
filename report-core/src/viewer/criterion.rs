//! What a request asks of one field of the record.

use super::{address::Query, setting::Complaint, words::Language};
use crate::{
    Filter, Kind, Operator, Record,
    record::shape::{Reached, Shape},
};
use itertools::Itertools;

/// A control of a field. Its key in a query is the field's path and a suffix.
#[derive(Clone, Copy)]
pub(super) enum Control {
    /// Only in a submitted form. A link holds just the fields that are switched on.
    Switch,
    Is,
    Contains,
    MatchCase,
    From,
    To,
}

impl Control {
    pub fn key(self, field: &Reached) -> String {
        let suffix = match self {
            Self::Switch => "use",
            Self::Is => "is",
            Self::Contains => "contains",
            Self::MatchCase => "case",
            Self::From => "from",
            Self::To => "to",
        };
        format!("{field}-{suffix}")
    }
}

/// A wrong value, as the reader is told of it.
pub(super) struct Fault {
    pub part: Control,
    pub complaint: Complaint,
}

/// Every part that is given must hold.
pub(super) struct Criterion {
    pub field: Reached,
    pub one_of: Vec<String>,
    pub contains: Option<String>,
    pub matches_case: bool,
    pub from: Option<String>,
    pub to: Option<String>,
    pub fault: Option<Fault>,
}

impl Criterion {
    pub fn take(field: &Reached, query: &mut Query) -> Self {
        let one_of = query.take(&Control::Is.key(field)).into_iter().unique().collect();
        let mut fault = None;
        let mut single = |part: Control| {
            let mut given = query.take(&part.key(field));
            if given.len() > 1 {
                fault = Some(Fault { part, complaint: Complaint::SeveralValues });
            }
            given.pop().filter(|text| !text.is_empty())
        };
        // A key that does not suit the field stays in the query, and is refused with the unknown.
        let kind = field.info.kind;
        let mut part = |part, suits: bool| if suits { single(part) } else { None };
        let [contains, case] =
            [Control::Contains, Control::MatchCase].map(|p| part(p, kind == Kind::Text));
        let [from, to] = [Control::From, Control::To].map(|p| part(p, has_range(kind)));
        let matches_case = case.is_some_and(|text| {
            flag(&text).unwrap_or_else(|| {
                let complaint = Complaint::refused("yes or no for “Match case”", &text);
                fault = Some(Fault { part: Control::MatchCase, complaint });
                false
            })
        });
        Self { field: field.clone(), one_of, contains, matches_case, from, to, fault }
    }

    /// Moves a field's part of a submitted form to a link, if it is switched on.
    pub fn condense(field: &Reached, form: &mut Query, link: &mut Query) {
        let is_on = !form.take(&Control::Switch.key(field)).is_empty();
        let mut given = Self::take(field, form);
        if !is_on {
            return;
        }
        // A browser sends nothing for a box that is not ticked.
        if field.info.kind == Kind::Bool && given.one_of.is_empty() {
            given.one_of.push("no".into());
        }
        let case = (given.matches_case && given.contains.is_some()).then_some("yes");
        link.add(&Control::Is.key(field), given.one_of);
        link.add(&Control::Contains.key(field), given.contains);
        link.add(&Control::MatchCase.key(field), case);
        link.add(&Control::From.key(field), given.from);
        link.add(&Control::To.key(field), given.to);
    }

    pub fn is_on(&self) -> bool {
        !self.one_of.is_empty() || self.contains.is_some() || self.has_bound()
    }

    pub fn has_bound(&self) -> bool {
        self.from.is_some() || self.to.is_some()
    }

    pub fn filters<Row: Record>(&self) -> Result<Vec<Filter<Row>>, Fault> {
        let search =
            if self.matches_case { Operator::Contains } else { Operator::ContainsIgnoreCase };
        let parts = [
            (Control::Is, Operator::In, &self.one_of[..]),
            (Control::Contains, search, self.contains.as_slice()),
            (Control::From, Operator::AtLeast, self.from.as_slice()),
            (Control::To, Operator::AtMost, self.to.as_slice()),
        ];
        let given = parts.into_iter().filter(|(.., values)| !values.is_empty());
        let read = |(part, how, values)| {
            self.filter(how, values).map_err(|complaint| Fault { part, complaint })
        };
        let filters = given.map(read).try_collect()?;

        let kind = self.field.info.kind;
        let [from, to] = [&self.from, &self.to].map(|text| kind.parse(text.as_ref()?));
        if from.zip(to).is_some_and(|(from, to)| from.compare(&to).is_gt()) {
            return Err(Fault { part: Control::From, complaint: Complaint::ReversedRange });
        }
        Ok(filters)
    }

    fn filter<Row: Record>(
        &self,
        how: Operator,
        values: &[String],
    ) -> Result<Filter<Row>, Complaint> {
        let name = self.field.to_string();
        Filter::new(&name, how, values).map_err(|error| {
            // A filter's message names the field as a programmer knows it.
            let message = error.to_string();
            let expected = message.split_once("` takes ").and_then(|m| m.1.split_once(", not `"));
            let wrong = values.iter().find(|text| Filter::<Row>::new(&name, how, [text]).is_err());
            Complaint::refused(
                expected.map_or("another value", |m| m.0),
                wrong.map_or("", String::as_str),
            )
        })
    }

    /// The parents that lead to the field, in words. Empty for the record's own.
    pub fn family(&self) -> String {
        let parents = self.field.path.iter().take(self.field.relations.len());
        parents.map(|name| report_grammar::title_of(name)).join(" › ")
    }

    /// What it asks in words, unless it is off.
    pub fn describe(&self, language: &Language) -> Option<String> {
        let listed =
            self.one_of.iter().map(|text| shown(text, self.field.info.kind, language)).join(", ");
        let parts = [
            (!listed.is_empty()).then_some(listed),
            self.contains.as_ref().map(|text| match self.matches_case {
                true => language.fill("contains “{}”, matching case", &[text]),
                false => language.fill("contains “{}”", &[text]),
            }),
            self.from.as_ref().map(|text| language.fill("from {}", &[text])),
            self.to.as_ref().map(|text| language.fill("up to {}", &[text])),
        ];
        self.is_on().then(|| parts.into_iter().flatten().join(" "))
    }
}

/// A record's fields and its ancestors', without a parent's key, which repeats the child's.
pub(super) fn usual_fields(shape: &'static Shape) -> Vec<Reached> {
    let repeats_child = |field: &Reached| {
        let Some((last, path)) = field.relations.split_last() else { return false };
        let child = path.iter().fold(shape, |shape, link| (shape.links[*link].parent)());
        child.links[*last].parent_key().contains(&field.info.number)
    };
    shape.all_fields().into_iter().filter(|field| !repeats_child(field)).collect()
}

pub(super) fn has_range(kind: Kind) -> bool {
    !matches!(kind, Kind::Text | Kind::Bool)
}

pub(super) fn flag(text: &str) -> Option<bool> {
    Kind::Bool.parse(text).map(|value| value == crate::Value::Bool(true))
}

/// A value of a list, as it is labelled.
pub(super) fn shown<'a>(value: &'a str, kind: Kind, language: &'a Language) -> &'a str {
    match flag(value).filter(|_| kind == Kind::Bool && !language.is_english()) {
        Some(true) => &language.words.yes,
        Some(false) => &language.words.no,
        None if value.is_empty() && kind != Kind::Bool => language.say("(blank)"),
        None => value,
    }
}

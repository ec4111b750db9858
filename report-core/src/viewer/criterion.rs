//! What a request asks of one field of the record.

use super::{
    address::Query,
    setting::{ONE_VALUE, refusal},
};
use crate::{
    Filter, Kind, Operator, Record,
    record::shape::{Reached, Shape},
};
use itertools::Itertools;

/// A control of a field. Its key in a query is the field's path and a suffix.
#[derive(Clone, Copy)]
pub(super) enum ThemeRole {
    /// Only in a submitted form. A link holds just the fields that are switched on.
    Switch,
    Is,
    Contains,
    MatchCase,
    From,
    To,
}

impl ThemeRole {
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
    pub part: ThemeRole,
    pub words: String,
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
        let one_of = query.take(&ThemeRole::Is.key(field)).into_iter().unique().collect();
        let mut fault = None;
        let mut single = |part: ThemeRole| {
            let mut given = query.take(&part.key(field));
            if given.len() > 1 {
                fault = Some(Fault { part, words: ONE_VALUE.into() });
            }
            given.pop().filter(|text| !text.is_empty())
        };
        // A key that does not suit the field stays in the query, and is refused with the unknown.
        let kind = field.info.kind;
        let mut part = |part, suits: bool| if suits { single(part) } else { None };
        let [contains, case] =
            [ThemeRole::Contains, ThemeRole::MatchCase].map(|p| part(p, kind == Kind::Text));
        let [from, to] = [ThemeRole::From, ThemeRole::To].map(|p| part(p, has_range(kind)));
        let matches_case = case.is_some_and(|text| {
            flag(&text).unwrap_or_else(|| {
                let words = refusal("yes or no for “Match case”", &text);
                fault = Some(Fault { part: ThemeRole::MatchCase, words });
                false
            })
        });
        Self { field: field.clone(), one_of, contains, matches_case, from, to, fault }
    }

    /// Moves a field's part of a submitted form to a link, if it is switched on.
    pub fn condense(field: &Reached, form: &mut Query, link: &mut Query) {
        let is_on = !form.take(&ThemeRole::Switch.key(field)).is_empty();
        let mut given = Self::take(field, form);
        if !is_on {
            return;
        }
        // A browser sends nothing for a box that is not ticked.
        if field.info.kind == Kind::Bool && given.one_of.is_empty() {
            given.one_of.push("no".into());
        }
        let case = (given.matches_case && given.contains.is_some()).then_some("yes");
        link.add(&ThemeRole::Is.key(field), given.one_of);
        link.add(&ThemeRole::Contains.key(field), given.contains);
        link.add(&ThemeRole::MatchCase.key(field), case);
        link.add(&ThemeRole::From.key(field), given.from);
        link.add(&ThemeRole::To.key(field), given.to);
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
            (ThemeRole::Is, Operator::In, &self.one_of[..]),
            (ThemeRole::Contains, search, self.contains.as_slice()),
            (ThemeRole::From, Operator::AtLeast, self.from.as_slice()),
            (ThemeRole::To, Operator::AtMost, self.to.as_slice()),
        ];
        let given = parts.into_iter().filter(|(.., values)| !values.is_empty());
        let read =
            |(part, how, values)| self.filter(how, values).map_err(|words| Fault { part, words });
        let filters = given.map(read).try_collect()?;

        let kind = self.field.info.kind;
        let [from, to] = [&self.from, &self.to].map(|text| kind.parse(text.as_ref()?));
        if from.zip(to).is_some_and(|(from, to)| from.compare(&to).is_gt()) {
            let words = "“From” is beyond “To”, so nothing could match. Change one.".into();
            return Err(Fault { part: ThemeRole::From, words });
        }
        Ok(filters)
    }

    fn filter<Row: Record>(&self, how: Operator, values: &[String]) -> Result<Filter<Row>, String> {
        let name = self.field.to_string();
        Filter::new(&name, how, values).map_err(|error| {
            // A filter's message names the field as a programmer knows it.
            let message = error.to_string();
            let expected = message.split_once("` takes ").and_then(|m| m.1.split_once(", not `"));
            let wrong = values.iter().find(|text| Filter::<Row>::new(&name, how, [text]).is_err());
            refusal(expected.map_or("another value", |m| m.0), wrong.map_or("", String::as_str))
        })
    }

    /// The parents that lead to the field, in words. Empty for the record's own.
    pub fn family(&self) -> String {
        let parents = self.field.path.iter().take(self.field.relations.len());
        parents.map(|name| report_grammar::title_of(name)).join(" › ")
    }

    /// What it asks in words, unless it is off.
    pub fn describe(&self) -> Option<String> {
        let listed = self.one_of.iter().map(|text| shown(text)).join(", ");
        let case = if self.matches_case { ", matching case" } else { "" };
        let parts = [
            (!listed.is_empty()).then_some(listed),
            self.contains.as_ref().map(|text| format!("contains “{text}”{case}")),
            self.from.as_ref().map(|text| format!("from {text}")),
            self.to.as_ref().map(|text| format!("up to {text}")),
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
pub(super) fn shown(value: &str) -> &str {
    if value.is_empty() { "(blank)" } else { value }
}

//! A report's parameter, as a request sets it.

use super::{address::Query, criterion::shown, words::Language};
use crate::{
    Kind,
    report::parameter::{Arity, Content, Parameter},
};
use itertools::Itertools;

/// A parameter that readers may see and set, with its value for one request.
pub(super) struct Setting {
    pub name: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    pub choices: &'static [&'static str],
    pub count: Arity,
    pub values: Vec<String>,
    pub fault: Option<Complaint>,
}

impl Setting {
    /// `None` for a parameter that might be a path or an address. This is the only way from a
    /// parameter to a page, or from a request to a parameter.
    pub fn of(parameter: &Parameter<'_>) -> Option<Self> {
        let Content::Value { kind, choices } = parameter.content else { return None };
        let Parameter { name, help, count, .. } = *parameter;
        let values = parameter.current.clone();
        Some(Self { name, help, kind, choices, count, values, fault: None })
    }

    /// Sets the parameter, if the query names it. A refused value is kept, to be shown.
    pub fn take(parameter: &mut Parameter<'_>, query: &mut Query) -> Option<Self> {
        let mut setting = Self::of(parameter)?;
        let mut given = query.take(setting.name);
        if given.is_empty() {
            return Some(setting);
        }
        if setting.count != Arity::One {
            given.retain(|text| !text.is_empty());
        }
        let texts = given.iter().map(String::as_str).collect_vec();
        setting.fault = if texts.len() > 1 && setting.count != Arity::List {
            Some(Complaint::SeveralValues)
        } else {
            (parameter.set)(&texts).err().map(|expected| {
                // In a list, the reader needs to know which one it is.
                let wrong = texts.iter().find(|text| (parameter.set)(&[text]).is_err());
                Complaint::refused(&expected, wrong.unwrap_or(&""))
            })
        };
        setting.values = given;
        Some(setting)
    }

    pub fn label(&self) -> String {
        report_grammar::title_of(self.name)
    }

    /// Whether its control is a box with a value on each line.
    pub fn is_typed_list(&self) -> bool {
        self.count == Arity::List && self.choices.is_empty()
    }

    /// Moves its part of a submitted form to a link. A default is spelled out, so that the link
    /// means the same on a day when the default is another.
    pub fn condense(&self, form: &mut Query, link: &mut Query) {
        let mut given = form.take(self.name);
        if self.is_typed_list() {
            let lines = given.iter().flat_map(|text| text.lines()).map(str::trim);
            given = lines.map(String::from).collect();
        }
        given.retain(|text| !text.is_empty());
        if given.is_empty() && !self.values.is_empty() {
            // A browser sends nothing for a box that is not ticked.
            let is_checkbox = self.kind == Kind::Bool && self.count == Arity::One;
            given.push(if is_checkbox { "no" } else { "" }.into());
        }
        link.add(self.name, given);
    }

    /// Its value in words, unless it has none.
    pub fn describe(&self, language: &Language) -> Option<String> {
        let values = self
            .values
            .iter()
            .filter(|value| !value.is_empty())
            .map(|value| shown(value, self.kind, language))
            .join(", ");
        (!values.is_empty()).then_some(values)
    }
}

/// What is wrong with a value.
pub(super) enum Complaint {
    SeveralValues,
    ReversedRange,
    /// `expected` completes "expected ...".
    Refused {
        expected: String,
        found: String,
    },
}

impl Complaint {
    pub fn refused(expected: &str, found: &str) -> Self {
        Self::Refused { expected: expected.replace('`', ""), found: format!("{found:.80}") }
    }

    pub fn words(&self, language: &Language) -> String {
        let (expected, found) = match self {
            Self::SeveralValues => {
                return language.say("The link gives this more than one value. Choose one.").into();
            }
            Self::ReversedRange => {
                return language
                    .say("“From” is beyond “To”, so nothing could match. Change one.")
                    .into();
            }
            Self::Refused { expected, found } => (expected, found),
        };
        // A field's type says in English what it expects.
        let advice = if language.is_english() {
            format!("Enter {expected}.")
        } else {
            language.say("Enter a valid value.").into()
        };
        match found.trim() {
            "" => advice,
            _ => format!("{} {advice}", language.fill("“{}” will not do.", &[found])),
        }
    }
}

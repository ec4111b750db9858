//! A report's `#[parameter]` fields, as the command line and the viewer set them.

use crate::{
    record::{FieldType, instant},
    value::Kind,
};
use std::{fmt::Display, path::PathBuf, str::FromStr};

/// The error completes "expected ...".
type Parsed<T> = Result<T, String>;
type Setter<'a> = Box<dyn FnMut(&[&str]) -> Parsed<()> + 'a>;

/// One field of one report.
pub struct Parameter<'a> {
    pub name: &'static str,
    pub help: &'static str,
    pub content: Content,
    pub count: Arity,
    /// The field's value as texts that `set` takes, where it can be shown: none for `None`.
    pub current: Vec<String>,
    /// With no text, empties an `Option` or a list, and leaves any other field alone.
    pub set: Setter<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Value {
        kind: Kind,
        choices: &'static [&'static str],
    },
    Path,
    /// Any `FromStr` type, which might be a path or an address too.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    One,
    Optional,
    List,
}

/// How a field that holds values of type `Item` is shown and set.
pub struct Access<Field, Item> {
    content: Content,
    count: Arity,
    items: fn(&Field) -> &[Item],
    store: fn(&mut Field, Vec<Item>),
    show: fn(&Item) -> Option<String>,
    parse: fn(&str) -> Parsed<Item>,
}

impl<Field, Item> Access<Field, Item> {
    pub fn bind<'a>(
        self,
        name: &'static str,
        help: &'static str,
        field: &'a mut Field,
    ) -> Parameter<'a>
    where
        Item: 'a,
    {
        let Self { content, count, items, store, show, parse } = self;
        let current = items(field).iter().filter_map(show).collect();
        let set = move |texts: &[&str]| {
            store(field, texts.iter().map(|text| parse(text)).collect::<Parsed<_>>()?);
            Ok(())
        };
        Parameter { name, help, content, count, current, set: Box::new(set) }
    }
}

impl<T> Access<T, T> {
    fn one(content: Content, show: fn(&T) -> Option<String>, parse: fn(&str) -> Parsed<T>) -> Self {
        let store = |field: &mut T, items: Vec<T>| items.into_iter().for_each(|item| *field = item);
        Self { content, count: Arity::One, items: std::slice::from_ref, store, show, parse }
    }

    pub(crate) fn optional(self) -> Access<Option<T>, T> {
        let Self { content, show, parse, .. } = self;
        let store = |field: &mut Option<T>, mut items: Vec<T>| *field = items.pop();
        Access { content, count: Arity::Optional, items: Option::as_slice, store, show, parse }
    }

    pub(crate) fn list(self) -> Access<Vec<T>, T> {
        let Self { content, show, parse, .. } = self;
        let store = |field: &mut Vec<T>, items| *field = items;
        Access { content, count: Arity::List, items: Vec::as_slice, store, show, parse }
    }
}

pub(crate) fn field<T: FieldType>() -> Access<T, T> {
    let parse = |text: &str| {
        let example = match T::KIND {
            Kind::Date => ", as in 2024-12-31",
            Kind::Time => ", as in 17:30",
            Kind::DateTime => ", as in 2024-12-31T17:30",
            _ => "",
        };
        T::from_value(
            instant::parse(text, T::KIND, T::FOREIGN)
                .ok_or_else(|| format!("{}{example}", T::KIND.description()))?,
        )
    };
    let content = Content::Value { kind: T::KIND, choices: T::CHOICES };
    Access::one(content, |value| Some(value.to_compared().to_string()), parse)
}

pub(crate) fn path() -> Access<PathBuf, PathBuf> {
    Access::one(Content::Path, |path| Some(path.to_string_lossy().into()), |text| Ok(text.into()))
}

pub(crate) fn other<T: FromStr<Err: Display>>() -> Access<T, T> {
    let parse = |text: &str| text.parse().map_err(|error| format!("another value ({error})"));
    Access::one(Content::Other, |_| None, parse)
}

//! Filters chosen at run time.

use super::{
    Code, Comparison, Condition, Extent, Read, Term, Test, ValueList, literal, parse, pattern,
};
use crate::{
    error::{Error, Result},
    record::{
        Foreign, Record, Relation,
        binding::folded,
        instant,
        shape::{Reached, Shape},
    },
    value::{Kind, Value},
};
use itertools::Itertools;
use std::{borrow::Cow, fmt, marker::PhantomData, str::FromStr};

const EMPTY: Value<'static> = Value::Text(Cow::Borrowed(""));

/// A condition on the rows, chosen at run time.
///
/// A field that is `None` meets no comparison but `!=`: it is neither less nor greater than a
/// value. The choices of an enum compare in the order of their declaration.
///
/// ```
/// use report_core::{Filter, Operator, prelude::*};
///
/// #[derive(Record)]
/// struct Customer {
///     balance: Decimal,
/// }
///
/// let typed = Customer::BALANCE.at_least(100);
/// let parsed = Filter::<Customer>::parse("balance >= 100")?;
/// let from_a_form = Filter::<Customer>::new("balance", Operator::AtLeast, ["100"])?;
/// assert_eq!(typed.to_string(), parsed.to_string());
/// assert_eq!(typed.to_string(), from_a_form.to_string());
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/records.md`.
pub struct Filter<R> {
    field: Reached,
    operator: Operator,
    /// As many as the operator takes.
    values: ValueList,
    /// The same with their accents composed, as a file's text is, if that changes any.
    composed: Option<ValueList>,
    /// Made once, since a child report asks for them for each parent.
    conditions: Vec<Condition>,
    record: PhantomData<fn(&R)>,
}

/// How a [`Filter`] tests its field. Each takes one value, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `=`
    Equals,
    /// `!=`
    NotEquals,
    /// `<`
    LessThan,
    /// `<=`
    AtMost,
    /// `>`
    GreaterThan,
    /// `>=`
    AtLeast,
    /// `between`: two values, both included.
    Between,
    /// `contains`: the text holds the value.
    Contains,
    /// `icontains`: the same, in any letter case.
    ContainsIgnoreCase,
    /// `matches`: the whole text fits a pattern, where `*` is any run and `?` any one character.
    Matches,
    /// `in`: any number of values.
    In,
    /// `is null`: no value. The field is `None` or empty text, or its parent is missing.
    IsNull,
    /// `is not null`: no value.
    IsNotNull,
}

impl Operator {
    pub(super) fn spelling(self) -> &'static str {
        match self {
            Self::Between => "between",
            Self::Contains => "contains",
            Self::ContainsIgnoreCase => "icontains",
            Self::Matches => "matches",
            Self::In => "in",
            Self::IsNull => "is null",
            Self::IsNotNull => "is not null",
            _ => self.comparison().map_or("", Comparison::symbol),
        }
    }

    fn comparison(self) -> Option<Comparison> {
        Some(match self {
            Self::Equals => Comparison::Equal,
            Self::NotEquals => Comparison::NotEqual,
            Self::LessThan => Comparison::Less,
            Self::AtMost => Comparison::LessOrEqual,
            Self::GreaterThan => Comparison::Greater,
            Self::AtLeast => Comparison::GreaterOrEqual,
            _ => return None,
        })
    }

    fn searches_text(self) -> bool {
        matches!(self, Self::Contains | Self::ContainsIgnoreCase | Self::Matches)
    }

    fn check_count(self, count: usize) -> Result<()> {
        let (wanted, words) = match self {
            Self::In => return Ok(()),
            Self::IsNull | Self::IsNotNull => (0, "no value"),
            Self::Between => (2, "two values, as in `between 1 and 9`"),
            _ => (1, "one value"),
        };
        if count == wanted {
            Ok(())
        } else {
            Err(Error::usage(format!("`{}` takes {words}", self.spelling())))
        }
    }
}

impl<R: Record> Filter<R> {
    /// A filter on the field with this name, or this path such as `order.customer.country`.
    ///
    /// The values are taken as they are, with no quoting: ISO dates and plain numbers.
    pub fn new(
        field: &str,
        operator: Operator,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self> {
        let tests_presence = matches!(operator, Operator::IsNull | Operator::IsNotNull);
        let key = parent_key(R::SHAPE, field).filter(|_| tests_presence);
        let field = R::SHAPE.find(key.as_deref().unwrap_or(field))?;
        let texts = values.into_iter().collect_vec();
        operator.check_count(texts.len())?;
        if operator.searches_text() && field.info.kind != Kind::Text {
            let (spelling, kind) = (operator.spelling(), field.info.kind.description());
            return Err(Error::usage(format!("`{spelling}` needs text, and `{field}` is {kind}")));
        }
        let read = texts.iter().map(|text| read_value(&field, operator, text.as_ref()));
        let values = read.try_collect()?;
        Ok(Self::of(field, operator, values))
    }

    /// Reads a filter such as `balance >= 100`, `state in (NY, 'NJ')`, `name icontains ltd`,
    /// `due between 2024-01-01 and 2024-03-31` or `phone is null`.
    pub fn parse(text: &str) -> Result<Self> {
        let read =
            parse::filter(text).and_then(|(field, how, values)| Self::new(field, how, values));
        read.map_err(|error| error.about(format_args!("in the filter `{text:.200}`")))
    }

    /// Whether the row meets the filter.
    pub fn accepts(&self, row: &R) -> bool {
        let Some(composed) = &self.composed else { return self.holds(row, &self.values) };
        // A database's text, or verbatim text, may be spelled as the value was.
        let either = [composed, &self.values].map(|values| self.holds(row, values));
        match self.operator {
            Operator::NotEquals => either == [true; 2],
            Operator::Equals | Operator::In => either.contains(&true),
            operator if operator.searches_text() => either.contains(&true),
            _ => either[0],
        }
    }

    fn holds(&self, row: &R, values: &ValueList) -> bool {
        let value = self.field.value(row);
        let text = match &value {
            Value::Text(text) => Some(&**text),
            _ => None,
        };
        let is_blank = value == Value::Null || text == Some("");
        let compares = |how: Comparison, other: &Value<'_>| match (&value, other, how) {
            (_, Value::Text(other), Comparison::Equal) if other.is_empty() => is_blank,
            (_, Value::Text(other), Comparison::NotEqual) if other.is_empty() => !is_blank,
            (_, _, Comparison::Equal | Comparison::NotEqual) => how.holds(&value, other),
            (Value::Null, ..) | (_, Value::Null, _) => false,
            _ => match (rank(&self.field, &value), rank(&self.field, other)) {
                (Some(left), Some(right)) => how.holds(&left, &right),
                _ => how.holds(&value, other),
            },
        };
        match (self.operator, &values[..]) {
            (Operator::IsNull, _) => is_blank,
            (Operator::IsNotNull, _) => !is_blank,
            (Operator::In, _) => values.has(&value) || (is_blank && values.has(&EMPTY)),
            (Operator::Between, [low, high]) => {
                compares(Comparison::GreaterOrEqual, low) && compares(Comparison::LessOrEqual, high)
            }
            (Operator::Contains, [Value::Text(part)]) => text.unwrap_or("").contains(&**part),
            (Operator::ContainsIgnoreCase, [Value::Text(part)]) => {
                pattern::contains_ignoring_case(text.unwrap_or(""), part)
            }
            (Operator::Matches, [Value::Text(wanted)]) => {
                pattern::matches(text.unwrap_or(""), wanted)
            }
            (operator, [other]) => operator.comparison().is_some_and(|how| compares(how, other)),
            _ => false,
        }
    }
}

/// The path of the key of the parent at `path`. It is null just where that parent is missing.
fn parent_key(mut shape: &'static Shape, path: &str) -> Option<String> {
    if shape.find(path).is_ok() {
        return None;
    }
    let mut key = None;
    for name in path.split('.') {
        let link = shape.links.iter().find(|link| folded(link.name) == folded(name))?;
        shape = (link.parent)();
        key = link.parent_key().first().and_then(|number| shape.fields.get(*number));
    }
    Some(format!("{}.{}", path.trim(), key?.name))
}

fn composed(value: &Value<'static>) -> Value<'static> {
    match value {
        #[cfg(feature = "csv")]
        Value::Text(text) => {
            Value::Text(unicode_normalization::UnicodeNormalization::nfc(&**text).collect())
        }
        value => value.clone(),
    }
}

/// The place of an enum's value among its choices.
pub(super) fn rank(field: &Reached, value: &Value<'_>) -> Option<Value<'static>> {
    let Value::Text(text) = value else { return None };
    let place = field.info.choices.iter().position(|choice| choice == text)?;
    Some(Value::Number(place.into()))
}

fn read_value(field: &Reached, operator: Operator, text: &str) -> Result<Value<'static>> {
    let info = field.info;
    let read = match instant::parse(text, info.kind, info.foreign) {
        // A bound may lie outside the type's range, and a pattern is no value of the type.
        Some(value) if info.built_in || operator.searches_text() => Ok(value.into_owned()),
        Some(value) => (info.normalize)(value),
        None => Err(match info.kind {
            Kind::Date => "a date such as 2024-12-31".into(),
            Kind::Time => "a time such as 17:30".into(),
            Kind::DateTime => "a date and time such as 2024-12-31 17:30".into(),
            Kind::Decimal | Kind::Float => "a number such as 1234.50".into(),
            kind => kind.description().into(),
        }),
    };
    read.map_err(|expected| Error::usage(format!("`{field}` takes {expected}, not `{text:.80}`")))
}

impl<R> Filter<R> {
    pub(super) fn of(field: Reached, operator: Operator, values: ValueList) -> Self {
        let composed = values.iter().map(composed).collect_vec();
        let differs = |(a, b): (&Value<'_>, &Value<'_>)| matches!(a, Value::Text(_)) && a != b;
        let composed =
            values.iter().zip(&composed).any(differs).then(|| composed.into_iter().collect());
        let filter =
            Self { field, operator, values, composed, conditions: Vec::new(), record: PhantomData };
        Self { conditions: filter.to_conditions(), ..filter }
    }

    /// The field and the one value that it has in every accepted row, but for the kind of blank.
    /// A filter compares values and not the field's type, so this holds for any type.
    pub(crate) fn equality(&self) -> Option<(Reached, &Value<'static>)> {
        match (self.operator, &self.values[..]) {
            (Operator::Equals, [value]) if self.composed.is_none() => {
                Some((self.field.clone(), value))
            }
            _ => None,
        }
    }

    /// Conditions that every accepted row meets, or none where a database can be told nothing.
    pub(crate) fn conditions(&self) -> Vec<Condition> {
        self.conditions.clone()
    }

    /// The whole of it, for a source that must leave out each row that it does not accept.
    pub(crate) fn code(&self) -> Code {
        let (path, info) = (self.field.path.clone(), self.field.info);
        let is_blank = |value: &Value<'_>| *value == Value::Null || *value == EMPTY;
        let mut conditions = self.conditions();
        // `None` is the least value in a condition, but here it is not less than any.
        let refuses_none = match self.operator {
            Operator::LessThan | Operator::AtMost => true,
            Operator::NotEquals => self.values.has(&EMPTY),
            _ => false,
        };
        if refuses_none && (info.optional || self.field.may_be_absent) {
            conditions.push(Condition {
                path: path.clone(),
                test: Test::Compare(Comparison::NotEqual, Value::Null),
            });
        }
        let orders =
            !matches!(self.operator, Operator::Equals | Operator::NotEquals | Operator::In);
        let is_untold =
            self.conditions.is_empty() && !(self.operator == Operator::IsNotNull && info.built_in);
        let term = match is_untold || (orders && self.values.iter().any(is_blank)) {
            true => Term::Unknown(self.operator.spelling()),
            false => Term::All(conditions.into_iter().map(Term::from).collect()),
        };
        Code {
            name: format!("the filter `{self}`"),
            term,
            reads: Ok(vec![Read { path, extent: Extent::Whole }]),
        }
    }

    fn to_conditions(&self) -> Vec<Condition> {
        let info = self.field.info;
        // The values that count as blank, for this field.
        let mut blanks = Vec::new();
        blanks.extend((info.optional || self.field.may_be_absent).then_some(Value::Null));
        blanks.extend((info.kind == Kind::Text).then_some(EMPTY));
        let tests = match (self.operator, &self.values[..]) {
            _ if !(info.built_in || info.foreign == Some(Foreign::Uuid))
                || self.composed.is_some() =>
            {
                Vec::new()
            }
            (Operator::IsNull, _) => vec![Test::In(blanks.into_iter().collect())],
            (Operator::IsNotNull, _) => {
                blanks.into_iter().map(|blank| Test::Compare(Comparison::NotEqual, blank)).collect()
            }
            (Operator::In | Operator::Equals, list) if self.values.has(&EMPTY) => {
                vec![Test::In(list.iter().cloned().chain(blanks).collect())]
            }
            (Operator::In, _) => vec![Test::In(self.values.clone())],
            (Operator::Between, [low, high]) => vec![
                Test::Compare(Comparison::GreaterOrEqual, low.clone()),
                Test::Compare(Comparison::LessOrEqual, high.clone()),
            ],
            (operator, [value]) => {
                Vec::from_iter(operator.comparison().map(|how| Test::Compare(how, value.clone())))
            }
            _ => Vec::new(),
        };
        tests.into_iter().map(|test| Condition { path: self.field.path.clone(), test }).collect()
    }
}

impl<R: Record, P> Relation<R, P> {
    /// Keeps the rows whose parent meets `filter`. A missing parent's fields count as `None`.
    pub fn filter(self, filter: Filter<P>) -> Filter<R> {
        Filter::of(self.reach(filter.field), filter.operator, filter.values)
    }
}

impl<R: Record> FromStr for Filter<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl<R> Clone for Filter<R> {
    fn clone(&self) -> Self {
        Self {
            field: self.field.clone(),
            operator: self.operator,
            values: self.values.clone(),
            composed: self.composed.clone(),
            conditions: self.conditions(),
            record: PhantomData,
        }
    }
}

/// In the spelling that [`Filter::parse`] reads.
impl<R> fmt::Display for Filter<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut values = self.values.iter().map(literal);
        match (self.operator, &self.values[..]) {
            (Operator::Equals, [Value::Null]) => write!(f, "{} is null", self.field),
            (Operator::NotEquals, [Value::Null]) => write!(f, "{} is not null", self.field),
            (Operator::In, _) => write!(f, "{} in ({})", self.field, values.join(", ")),
            (operator, []) => write!(f, "{} {}", self.field, operator.spelling()),
            (operator, _) => {
                write!(f, "{} {} {}", self.field, operator.spelling(), values.join(" and "))
            }
        }
    }
}

impl<R> fmt::Debug for Filter<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Filter({self})")
    }
}

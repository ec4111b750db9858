//! Deciding a column's decimal mark or date order from evidence.
//!
//! A cell is read under every convention that is still open for its column. Those under which it
//! is no value are ruled out for the whole column. If the rest disagree, the cell cannot be read
//! until more are ruled out.

use crate::{
    source::file::{
        options::{DateOrder, DecimalMark, FileOptions},
        spelling::{date, number},
    },
    value::{Kind, Value},
};

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
const DEFAULT_FIRST_YEAR: i16 = 1969;

/// The sorts of column that have a convention.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ConventionKind {
    Number,
    Date,
}

impl ConventionKind {
    pub fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::Integer | Kind::Decimal | Kind::Float => Some(Self::Number),
            Kind::Date | Kind::DateTime => Some(Self::Date),
            Kind::Text | Kind::Bool | Kind::Time => None,
        }
    }

    pub fn subject(self) -> &'static str {
        if self == Self::Number { "decimal mark" } else { "date order" }
    }

    pub fn how_to_state(self) -> &'static str {
        match self {
            Self::Number => "set `.decimal_mark(...)` or `--decimal-mark` to point or comma",
            Self::Date => {
                "set `.date_order(...)` or `--date-order` to day-first, month-first or year-first"
            }
        }
    }
}

/// A set of conventions: a bit for each of `MARKS`, or of `ORDERS`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Choices(u8);

impl Choices {
    pub const NONE: Self = Self(0);
    pub const POINT: Self = Self(1);
    pub const COMMA: Self = Self(2);

    pub fn all(kind: Kind) -> Self {
        let count = if ConventionKind::of(kind) == Some(ConventionKind::Date) {
            ORDERS.len()
        } else {
            MARKS.len()
        };
        Self((1 << count) - 1)
    }

    /// The one that the options state, if they do.
    pub fn stated(kind: Kind, options: &FileOptions) -> Option<Self> {
        let place = match ConventionKind::of(kind)? {
            ConventionKind::Number => {
                MARKS.iter().position(|mark| Some(*mark) == options.decimal_mark)
            }
            ConventionKind::Date => {
                ORDERS.iter().position(|order| Some(*order) == options.date_order)
            }
        };
        Some(Self(1 << place?))
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    fn has(self, place: usize) -> bool {
        self.0 & (1 << place) != 0
    }
}

/// What one cell is under each convention.
#[derive(Default)]
pub(super) struct Readings<'a> {
    values: [Option<Value<'static>>; 3],
    pub currency: Option<&'a str>,
}

impl<'a> Readings<'a> {
    /// Reads `text` under the conventions `among`. A date comes with its time.
    pub fn new(
        text: &'a str,
        kind: Kind,
        among: Choices,
        options: &FileOptions,
        scratch: &mut String,
    ) -> Self {
        let mut readings = Self::default();
        let slots = readings.values.iter_mut().enumerate().filter(|(at, _)| among.has(*at));
        if ConventionKind::of(kind) == Some(ConventionKind::Date) {
            if let Some(written) = date::Written::parse(text) {
                let first_year = options.two_digit_years_from.unwrap_or(DEFAULT_FIRST_YEAR);
                for (at, slot) in slots {
                    let date = written.read(ORDERS[at], options.date_order.is_some(), first_year);
                    *slot = date.map(|date| Value::DateTime(date.to_datetime(written.time)));
                }
            }
        } else if let Some(written) = number::Written::parse(text) {
            for (at, slot) in slots {
                let spelled = MARKS.get(at).and_then(|mark| written.spelled(*mark, scratch));
                *slot = spelled.and_then(|spelled| number::read(spelled, kind, options));
            }
            readings.currency = written.currency;
        }
        readings
    }

    /// The conventions under which the cell is a value.
    pub fn possible(&self) -> Choices {
        self.those(|_| true)
    }

    /// The conventions under which the cell is a whole number.
    pub fn whole(&self) -> Choices {
        self.those(|value| matches!(value, Value::Number(number) if number.is_integer()))
    }

    fn those(&self, test: impl Fn(&Value<'_>) -> bool) -> Choices {
        let bits = self.values.iter().map(|value| u8::from(value.as_ref().is_some_and(&test)));
        Choices(bits.rev().fold(0, |set, bit| set << 1 | bit))
    }

    pub fn values(&self, among: Choices) -> impl Iterator<Item = &Value<'static>> {
        let chosen = self.values.iter().enumerate().filter(move |(at, _)| among.has(*at));
        chosen.filter_map(|(_, value)| value.as_ref())
    }

    /// The value, if the conventions `among` agree on one.
    pub fn agreed(&self, among: Choices) -> Option<&Value<'static>> {
        let mut values = self.values(among);
        values.next().filter(|first| values.all(|other| other == *first))
    }
}

/// A cell that told something about its column.
#[derive(Clone, PartialEq)]
pub(super) struct Evidence {
    pub place: u64,
    pub text: String,
}

/// What is known of one column.
#[derive(Clone, PartialEq)]
pub(super) struct Convention {
    pub open: Choices,
    /// The last cell that ruled a convention out.
    pub evidence: Option<Evidence>,
    /// Whether it was taken for want of evidence, and so is none for another column.
    pub is_assumed: bool,
}

impl Convention {
    pub fn new(open: Choices) -> Self {
        Self { open, evidence: None, is_assumed: false }
    }

    /// Keeps only what is `possible`. `false`, and no change, if that would leave nothing.
    pub fn narrow(&mut self, possible: Choices, place: u64, text: &str) -> bool {
        let left = self.open.and(possible);
        if left != self.open && left != Choices::NONE {
            (self.open, self.evidence) = (left, Some(Evidence { place, text: text.into() }));
        }
        left != Choices::NONE
    }
}

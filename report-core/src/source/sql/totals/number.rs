//! Arithmetic in SQL that gives what it gives in Rust.
//!
//! Three things could differ, and each is followed through the expression:
//!
//! - Room. Rust rounds a decimal that outgrows 28 digits, and an integer wraps. Each step has a
//!   known bound, or else a fault for the rows that pass its limit.
//! - Exactness. Where a database's products lose places, it multiplies whole numbers, and Rust puts
//!   the point back.
//! - Places, which a total without a mask shows. In Rust a product with zero has none, and adding
//!   zero changes none. So they are worked out beside the value, by Rust's rules.

use super::{
    Attempt, Planner,
    faults::{DIGITS, too_long},
    groups::undeclared_places,
    refuse, unknown_code,
};
use crate::{
    query::{DatePart, Operation, Term},
    record::{FieldType, NumberType},
    source::sql::{
        dialect::Numbers,
        schema::{Digits, Storage},
    },
    value::{Kind, Value},
};
use rust_decimal::Decimal;

/// The product of two such factors fits 38 digits.
const FACTOR_LIMIT: i128 = 10i128.pow(18);
/// With more, the factor that makes a decimal whole could overflow 38 digits.
const MOST_PLACES: u32 = 9;
/// Each step repeats its operands, so a long expression grows fast.
const LONGEST_SQL: usize = 20_000;

#[derive(Clone)]
pub(super) struct Number {
    pub sql: String,
    /// The value is that of `sql`, with the point so many places to the left.
    pub shift: u32,
    /// The decimals of `sql` itself, where its type fixes them.
    pub stored_places: u32,
    pub places: Places,
    /// No `sql` is further from zero, in a row that has no fault.
    pub bound: f64,
    /// Whether it is an `Option`.
    pub is_optional: bool,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    Constant(Decimal),
    /// Of its column's type.
    Stored,
    /// Of the widest type.
    Computed,
}

/// The decimals that the value has in Rust.
#[derive(Clone, PartialEq)]
pub(super) enum Places {
    Fixed(u32),
    /// An expression, and its greatest value if that is known.
    Varying(String, Option<u32>),
}

impl Places {
    pub fn sql(&self) -> String {
        match self {
            Self::Fixed(places) => places.to_string(),
            Self::Varying(sql, _) => sql.clone(),
        }
    }

    fn most(&self) -> Option<u32> {
        match self {
            Self::Fixed(places) => Some(*places),
            Self::Varying(_, most) => *most,
        }
    }
}

impl Number {
    fn constant(value: Decimal) -> Self {
        let sql = if value.is_sign_negative() { format!("({value})") } else { value.to_string() };
        Self {
            sql,
            shift: 0,
            stored_places: value.scale(),
            places: Places::Fixed(value.scale()),
            bound: value.mantissa().unsigned_abs() as f64 / 10f64.powi(value.scale() as i32),
            is_optional: false,
            form: Form::Constant(value),
        }
    }

    /// A test that it is zero, unless it never is.
    fn zero(&self) -> Option<String> {
        match self.form {
            Form::Constant(value) if !value.is_zero() => None,
            _ => Some(format!("{} = 0", self.sql)),
        }
    }
}

fn power(digits: u32) -> Attempt<i128> {
    if digits <= DIGITS {
        Ok(10i128.pow(digits))
    } else {
        refuse("it has more decimals than 28 digits hold; add `round`")
    }
}

/// `CASE`, without the arms that never hold.
fn case(arms: impl IntoIterator<Item = (Option<String>, String)>, otherwise: &str) -> String {
    let arms =
        arms.into_iter().filter_map(|(when, then)| Some(format!(" WHEN {} THEN {then}", when?)));
    match String::from_iter(arms) {
        arms if arms.is_empty() => otherwise.into(),
        arms => format!("CASE{arms} ELSE {otherwise} END"),
    }
}

impl Planner<'_> {
    fn numbers(&self) -> Numbers {
        self.parameters.dialect.numbers()
    }

    pub(super) fn number(&mut self, term: &Term) -> Attempt<Number> {
        match (self.type_of(term), term) {
            (Some(number_type), _) => self.typed(term, number_type),
            (None, Term::Value(_) | Term::Field(_)) => self.typed(term, NumberType::Decimal),
            (None, _) => term
                .unknown()
                .map_or_else(|| refuse("the type of its numbers is not known"), unknown_code),
        }
    }

    /// That of the first field in it. A constant has the type of what it meets.
    fn type_of(&self, term: &Term) -> Option<NumberType> {
        match term {
            Term::Field(path) => self.members.root().shape.at(path)?.info.number_type,
            // These ranges are within those of each crate's types for them.
            Term::DatePart(DatePart::Year, _) => i16::NUMBER,
            Term::DatePart(..) => Some(NumberType::Whole(0, i8::MAX.into())),
            Term::Arithmetic(_, sides) => sides.iter().find_map(|side| self.type_of(side)),
            Term::Converted(number_type, _) => Some(*number_type),
            Term::Pointed(..) => Some(NumberType::Decimal),
            _ => None,
        }
    }

    fn typed(&mut self, term: &Term, number_type: NumberType) -> Attempt<Number> {
        if self.type_of(term).is_some_and(|own| own != number_type) {
            return refuse("it mixes types of number");
        }
        match term {
            Term::Value(Value::Number(value))
                if value.scale() == 0 || number_type == NumberType::Decimal =>
            {
                Ok(Number::constant(*value))
            }
            Term::Field(path) => self.field(path),
            Term::DatePart(part, path) => {
                let (id, _) = self.locate(path)?;
                let date = self.column(id)?;
                if date.field.optional || !matches!(date.field.kind, Kind::Date | Kind::DateTime) {
                    return refuse(format!("`{}` is no date", path.join(".")));
                }
                let dialect = self.parameters.dialect;
                let sql = dialect.widened(&dialect.date_part(*part, &date.value("")), 0);
                Ok(Number {
                    sql,
                    bound: 1e4,
                    form: Form::Computed,
                    ..Number::constant(Decimal::ONE)
                })
            }
            Term::Converted(_, inner) => self.required(inner, None),
            Term::Pointed(units, places) => {
                let units = self.required(units, None)?;
                let number = match self.numbers() {
                    Numbers::Unlimited => {
                        let unit = Decimal::try_new(1, *places)
                            .or_else(|_| refuse("it has too many places"))?;
                        self.product(units, Number::constant(unit))?
                    }
                    _ => Number { shift: *places, ..self.computed(units)? },
                };
                self.with_room(Number {
                    places: Places::Fixed(*places),
                    form: Form::Computed,
                    ..number
                })
            }
            Term::Arithmetic(operation, sides) => {
                let [left, right] = &**sides;
                let (left, right) = (
                    self.required(left, Some(number_type))?,
                    self.required(right, Some(number_type))?,
                );
                let mut result = match operation {
                    Operation::Multiply => self.product(left, right)?,
                    Operation::Add => self.sum(left, '+', right)?,
                    Operation::Subtract => self.sum(left, '-', right)?,
                };
                if let NumberType::Whole(least, most) = number_type {
                    self.limit(&mut result, least, most);
                }
                self.with_room(result)
            }
            Term::Unknown(code) => unknown_code(code),
            _ => refuse("it is no exact number"),
        }
    }

    /// A number that is no `Option`.
    fn required(&mut self, term: &Term, number_type: Option<NumberType>) -> Attempt<Number> {
        let number = match number_type {
            Some(number_type) => self.typed(term, number_type)?,
            None => self.number(term)?,
        };
        if number.is_optional { refuse("it computes with an `Option`") } else { Ok(number) }
    }

    fn field(&mut self, path: &[&str]) -> Attempt<Number> {
        let (id, may_be_absent) = self.locate(path)?;
        let (column, name) = (self.column(id)?, path.join("."));
        let sql = column.value("");
        let floats = || {
            refuse(format!(
                "`{name}` may be stored as floating point, whose sums are not exact; store it as a decimal, or in whole cents"
            ))
        };
        let (mut bound, places) = match (column.column.storage, column.field.kind) {
            (_, Kind::Float) | (Storage::Double, _) => return floats(),
            (Storage::Dynamic(_), Kind::Decimal)
                if self.is_keyed
                    || !column.is_never(&format!("typeof({sql}) = 'real'"), self.lookup)? =>
            {
                return floats();
            }
            (Storage::Dynamic(_), Kind::Integer | Kind::Decimal) => {
                (-(i64::MIN as f64), Places::Fixed(0))
            }
            (Storage::Integer(width), _) => (-(*width.range().start() as f64), Places::Fixed(0)),
            (Storage::Numeric(Some(Digits { all, places })), _) => {
                (10f64.powi(all.min(DIGITS) as i32 - places as i32), Places::Fixed(places))
            }
            (Storage::Numeric(None), _) if self.numbers() == Numbers::Unlimited => {
                (1e28, Places::Varying(format!("scale({sql})"), None))
            }
            (Storage::Numeric(None), _) => return refuse(undeclared_places(&name)),
            _ => return refuse(format!("`{name}` is no number")),
        };
        if let Some(NumberType::Whole(least, most)) = column.field.number_type {
            bound = bound.min((most as f64).max(-(least as f64)));
        }
        let (stored_places, is_optional) =
            (places.most().unwrap_or(0), column.field.optional || may_be_absent);
        Ok(Number { sql, shift: 0, stored_places, places, bound, is_optional, form: Form::Stored })
    }

    /// Makes it a fault for `sql` to lie outside these, unless it cannot.
    fn limit(&mut self, number: &mut Number, least: i128, most: i128) {
        let widest =
            if self.numbers() == Numbers::Bits64 { 9 * FACTOR_LIMIT } else { 10i128.pow(DIGITS) };
        let (least, most) = (least.max(-widest), most.min(widest));
        // The margin is for the rounding of the bound itself.
        if number.bound * 1.000_001 > (most as f64).min(-(least as f64)) {
            self.overflows.push(format!("{} NOT BETWEEN {least} AND {most}", number.sql));
            number.bound = number.bound.min((most as f64).max(-(least as f64)));
        }
    }

    /// Makes sure that a decimal holds it.
    pub(super) fn with_room(&mut self, mut number: Number) -> Attempt<Number> {
        if number.sql.len() + number.places.sql().len() > LONGEST_SQL {
            return refuse("it is too long; compute a part of it in a view or query");
        }
        match number.places.most() {
            Some(places) => {
                power(places.max(number.shift))?;
                let most = power(DIGITS - places.saturating_sub(number.shift))?;
                self.limit(&mut number, -most, most);
            }
            None => self.overflows.push(too_long(&number.sql)),
        }
        Ok(number)
    }

    /// In the form that this database computes with exactly.
    fn computed(&mut self, mut number: Number) -> Attempt<Number> {
        let dialect = self.parameters.dialect;
        let (sql, places) = match (dialect.numbers(), number.form) {
            (Numbers::Unknown, _) => {
                return refuse(
                    "this database's arithmetic is not known; compute it in a view or query",
                );
            }
            (_, Form::Computed) => return Ok(number),
            (Numbers::Unlimited, _) if number.places != Places::Fixed(0) => return Ok(number),
            (Numbers::Unlimited, _) => (number.sql.clone(), 0),
            (_, Form::Constant(value)) if value.mantissa().abs() <= FACTOR_LIMIT => {
                (Number::constant(Decimal::from(value.mantissa())).sql, value.scale())
            }
            (_, Form::Stored) if number.stored_places == 0 => (number.sql.clone(), 0),
            (_, Form::Stored) if number.stored_places <= MOST_PLACES => {
                (format!("{} * {}", number.sql, power(number.stored_places)?), number.stored_places)
            }
            _ => {
                return refuse(format!(
                    "it computes with over {MOST_PLACES} decimals, or 18 digits; cast it in a view or query"
                ));
            }
        };
        (number.sql, number.shift, number.stored_places) = (dialect.widened(&sql, 0), places, 0);
        number.bound *= power(places)? as f64;
        if matches!(number.form, Form::Stored) {
            number.form = Form::Computed;
        }
        Ok(number)
    }

    /// Of numbers that are [`computed`](Self::computed). Its places are those of `left`.
    fn multiplied(&mut self, mut left: Number, mut right: Number) -> Number {
        if self.numbers() != Numbers::Unlimited {
            self.limit(&mut left, -FACTOR_LIMIT, FACTOR_LIMIT);
            self.limit(&mut right, -FACTOR_LIMIT, FACTOR_LIMIT);
        }
        Number {
            sql: format!("({} * {})", left.sql, right.sql),
            shift: left.shift + right.shift,
            bound: left.bound * right.bound,
            is_optional: left.is_optional || right.is_optional,
            form: Form::Computed,
            ..left
        }
    }

    /// It may have no [room](Self::with_room).
    pub(super) fn product(&mut self, left: Number, right: Number) -> Attempt<Number> {
        let zeros = [&left, &right].map(|side| (side.zero(), "0".to_string()));
        let most = left.places.most().zip(right.places.most()).map(|(left, right)| left + right);
        let places = match (&left.places, &right.places, most) {
            (.., Some(0)) => Places::Fixed(0),
            (Places::Fixed(_), Places::Fixed(_), Some(both)) => {
                Places::Varying(case(zeros, &both.to_string()), most)
            }
            (left, right, _) => {
                Places::Varying(case(zeros, &format!("{} + {}", left.sql(), right.sql())), most)
            }
        };
        let (left, right) = (self.computed(left)?, self.computed(right)?);
        Ok(Number { places, ..self.multiplied(left, right) })
    }

    /// The two with one shift.
    fn aligned(&mut self, left: Number, right: Number) -> Attempt<[Number; 2]> {
        let mut sides = [self.computed(left)?, self.computed(right)?];
        let shift = sides[0].shift.max(sides[1].shift);
        for side in sides.iter_mut().filter(|side| side.shift < shift) {
            let factor = self.computed(Number::constant(power(shift - side.shift)?.into()))?;
            let moved = Number { shift, ..self.multiplied(side.clone(), factor) };
            *side = self.with_room(moved)?;
        }
        Ok(sides)
    }

    /// The sides of a comparison.
    pub(super) fn aligned_sides(&mut self, sides: &[Term; 2]) -> Attempt<[String; 2]> {
        let number_type = sides.iter().find_map(|side| self.type_of(side));
        let (left, right) =
            (self.required(&sides[0], number_type)?, self.required(&sides[1], number_type)?);
        let are_whole = [&left, &right]
            .iter()
            .all(|side| side.shift + side.stored_places == 0 && side.places == Places::Fixed(0));
        let sides = if are_whole { [left, right] } else { self.aligned(left, right)? };
        Ok(sides.map(|side| side.sql))
    }

    fn sum(&mut self, left: Number, sign: char, right: Number) -> Attempt<Number> {
        let most = left.places.most().zip(right.places.most()).map(|(left, right)| left.max(right));
        let (first, second) = (left.places.sql(), right.places.sql());
        let greater = match (&left.places, &right.places) {
            (Places::Fixed(left), Places::Fixed(right)) => left.max(right).to_string(),
            _ => case([(Some(format!("{first} > {second}")), first.clone())], &second),
        };
        let places = match left.places == right.places {
            true => left.places.clone(),
            false => Places::Varying(
                case([(left.zero(), second), (right.zero(), first)], &greater),
                most,
            ),
        };
        let [left, right] = self.aligned(left, right)?;
        let sql = format!("({} {sign} {})", left.sql, right.sql);
        Ok(Number { sql, places, bound: left.bound + right.bound, form: Form::Computed, ..left })
    }

    /// Ties go away from zero.
    pub(super) fn rounded(&mut self, mut number: Number, places: u32) -> Attempt<Number> {
        if number.places.most().is_none_or(|most| most > places) {
            number = self.computed(number)?;
            let exact = &number.sql;
            if self.numbers() == Numbers::Unlimited {
                number.sql = format!("round({exact}, {places})");
                number.bound += 1.0;
            } else {
                // A remainder has the sign of what is divided.
                let unit = power(number.shift.saturating_sub(places))?;
                if unit > FACTOR_LIMIT {
                    return refuse("it drops more than 18 decimals");
                }
                let (rest, half) = (format!("{exact} % {unit}"), (unit + 1) / 2);
                number.sql = format!(
                    "({exact} - {rest} + CASE WHEN {rest} >= {half} THEN {unit} WHEN {rest} <= -{half} THEN -{unit} ELSE 0 END)"
                );
                number.bound += unit as f64;
            }
            number.form = Form::Computed;
        }
        self.with_room(Number { places: Places::Fixed(places), ..number })
    }
}

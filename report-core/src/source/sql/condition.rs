//! A test in SQL that keeps every row that the same test keeps in Rust.
//!
//! It may keep more, since every row is tested again. It also keeps each row whose tested cell
//! cannot be read, so that the error is raised just as it is from a file.

use super::{
    SchemaLookup,
    comparable::ComparableColumn,
    dialect::{Dialect, Numbers},
    schema::{Affinity, Digits, Storage},
    zoned,
};
use crate::{
    error::Result,
    query::{Comparison, Test},
    source::float_noise::RESIDUE_LIMIT,
    value::{Kind, Value},
};
use jiff::{
    ToSpan,
    civil::{Date, Time},
};
use rust_decimal::Decimal;

/// A query's values in all, well below what the databases take.
pub(super) const MAX_PARAMETERS: usize = 10_000;
/// Oracle takes no more in one `IN`.
const MAX_LISTED: usize = 1_000;
/// Each rounded value of a list costs an `OR`, and SQLite limits the depth of an expression.
const MAX_ROUNDED: usize = 200;
/// With no index each row is tried on every `OR`, and Rust searches a longer list sooner.
const MAX_ROUNDED_UNINDEXED: usize = 8;

/// The values that are bound to a query.
pub(super) struct Parameters {
    pub dialect: &'static dyn Dialect,
    pub values: Vec<Value<'static>>,
}

impl Parameters {
    /// See [`Dialect::value`].
    pub fn bind(&mut self, value: Value<'static>, type_name: &str) -> Option<String> {
        self.dialect.value(value, type_name, &mut self.values)
    }
}

/// Which rows a test in SQL keeps, of those that hold a value in the usual form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keeps {
    AtLeastTheWanted,
    JustTheWanted,
}

/// The alternatives of which a wanted row meets one, or `None` if the test must stay behind.
pub(super) fn alternatives(
    comparable: &mut ComparableColumn<'_>,
    test: &Test,
    parameters: &mut Parameters,
    lookup: &mut dyn SchemaLookup,
) -> Result<Option<Vec<String>>> {
    if matches!(test, Test::In(list) if list.len() > MAX_PARAMETERS) {
        return Ok(None);
    }
    // With no index, looking for odd values beforehand would cost as much as allowing for them.
    let asks_first = comparable.column.indexed;
    let is_regular = asks_first && comparable.is_regular(lookup)?;
    let bound = parameters.values.len();
    let on_instants = match comparable.column.storage {
        Storage::Zoned => zoned::condition(&comparable.name, test, parameters, lookup)?,
        _ => None,
    };
    let found = on_instants
        .map(|only| vec![only])
        .or_else(|| on_values(comparable, test, Keeps::AtLeastTheWanted, parameters));
    let Some(mut any) = found.filter(|_| parameters.values.len() <= MAX_PARAMETERS) else {
        parameters.values.truncate(bound);
        return Ok(None);
    };
    let blank = match (comparable.field.optional, comparable.is_text()) {
        (true, _) => Some(Value::Null),
        (false, true) => Some(Value::Text("".into())),
        (false, false) => None,
    };
    if blank.is_none_or(|blank| test.passes(&blank)) {
        let is_null = format!("{} IS NULL", comparable.name);
        if !(comparable.column.not_null || (asks_first && comparable.is_never(&is_null, lookup)?)) {
            any.push(is_null);
        }
        if comparable.is_text() {
            any.push(format!("{} = ''", comparable.loose_value()));
        }
    }
    if matches!(comparable.column.storage, Storage::Numeric(_))
        && parameters.dialect.numbers().may_be_nan()
    {
        // NaN is greater than any number.
        any.push(format!("{} > {}", comparable.value(""), Decimal::MAX));
    }
    any.extend(comparable.oddity().filter(|_| !is_regular).map(|odd| format!("unlikely({odd})")));
    Ok(Some(any))
}

/// The alternatives for the rows that hold a value in the usual form.
pub(super) fn on_values(
    comparable: &ComparableColumn<'_>,
    test: &Test,
    keeps: Keeps,
    bound: &mut Parameters,
) -> Option<Vec<String>> {
    use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    if keeps == Keeps::JustTheWanted
        && test.values().iter().any(|value| is_approximate(comparable, value))
    {
        return None;
    }
    let (how, value) = match test {
        Test::In(list) => return equal_to_any(comparable, list, keeps, bound),
        Test::Compare(Equal, value) => {
            return equal_to_any(comparable, std::slice::from_ref(value), keeps, bound);
        }
        Test::Compare(how, value) => (*how, value),
    };
    let collation = comparable.column.collation;
    Some(vec![match (how, value) {
        (Less | LessOrEqual, Value::Null) => return Some(Vec::new()),
        (Greater | NotEqual, Value::Null) => format!("{} IS NOT NULL", comparable.name),
        (_, Value::Null) if keeps == Keeps::AtLeastTheWanted => return None,
        (_, Value::Null) => format!("{} IS NOT NULL", comparable.name),
        _ if is_approximate(comparable, value) => {
            let (low, high) = bounds(comparable, value)?;
            let (symbol, limit) = match how {
                Less | LessOrEqual => ("<=", high),
                Greater | GreaterOrEqual => (">=", low),
                Equal | NotEqual => return None,
            };
            format!("{} {symbol} {}", comparable.value(""), bind_limit(comparable, limit, bound)?)
        }
        _ => {
            let collation = match how {
                _ if !comparable.is_text() => "",
                NotEqual => collation.exact?,
                _ => collation.ordered?,
            };
            // A sign stops SQLite from taking the text on the other side for a number.
            let is_numeric = comparable.column.storage == Storage::Dynamic(Affinity::Numeric);
            let sign = if is_numeric && comparable.is_text() { "+" } else { "" };
            let (value, type_name) = exactly(comparable, value)?;
            let (column, place) = (comparable.value(collation), bound.bind(value, type_name)?);
            format!("{sign}{column} {} {place}", how.sql())
        }
    }])
}

fn equal_to_any(
    comparable: &ComparableColumn<'_>,
    list: &[Value<'static>],
    keeps: Keeps,
    bound: &mut Parameters,
) -> Option<Vec<String>> {
    let values = list.iter().filter(|value| **value != Value::Null);
    let (near, mut exact): (Vec<_>, Vec<_>) =
        values.partition(|value| is_approximate(comparable, value));
    let max = if comparable.column.indexed { MAX_ROUNDED } else { MAX_ROUNDED_UNINDEXED };
    if near.len() > max {
        return None;
    }
    let mut any = Vec::new();
    for value in near {
        let (low, high) = bounds(comparable, value)?;
        let [low, high] = [low, high].map(|limit| bind_limit(comparable, limit, bound));
        any.push(format!("{} BETWEEN {} AND {}", comparable.value(""), low?, high?));
    }
    // An index is on the column's own type, not on the text that it is read as.
    let own_type = match comparable.column.storage {
        Storage::Padded | Storage::Uuid if keeps == Keeps::JustTheWanted => None,
        Storage::Padded => Some("bpchar"),
        // PostgreSQL hashes a list only if it has the column's type, and else tries each value.
        Storage::Integer(width) if exact.len() > 1 => {
            exact.retain(|value| match value {
                Value::Number(number) => {
                    whole(number).is_some_and(|whole| width.range().contains(&whole))
                }
                _ => true,
            });
            Some(width.type_name())
        }
        Storage::Uuid if exact.iter().all(|value| is_uuid(value)) => Some("uuid"),
        _ => None,
    };
    let column = match (own_type, keeps) {
        (Some(_), _) => comparable.name.clone(),
        (None, Keeps::AtLeastTheWanted) => comparable.loose_value(),
        (None, Keeps::JustTheWanted) => comparable.exact_value()?,
    };
    let places = exact.into_iter().map(|value| {
        let (value, type_name) = exactly(comparable, value)?;
        bound.bind(value, own_type.unwrap_or(type_name))
    });
    any.extend(places.collect::<Option<Vec<_>>>()?.chunks(MAX_LISTED).map(|places| match places {
        [only] => format!("{column} = {only}"),
        places => format!("{column} IN ({})", places.join(", ")),
    }));
    Some(any)
}

fn is_uuid(value: &Value<'_>) -> bool {
    let Value::Text(text) = value else { return false };
    let is_hexadecimal = |group: &str| group.bytes().all(|byte| byte.is_ascii_hexdigit());
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && text.split('-').all(is_hexadecimal)
}

fn whole(number: &Decimal) -> Option<i64> {
    number.is_integer().then(|| i64::try_from(number.trunc().mantissa()).ok())?
}

fn is_approximate(comparable: &ComparableColumn<'_>, value: &Value<'_>) -> bool {
    // SQLite has no exact number but its integers.
    let is_inexact = matches!(value, Value::Number(number) if whole(number).is_none());
    comparable.is_rounded() || (comparable.table.dialect.numbers() == Numbers::Bits64 && is_inexact)
}

/// Values between which lies every stored one that is read as `value`.
fn bounds(
    comparable: &ComparableColumn<'_>,
    value: &Value<'_>,
) -> Option<(Value<'static>, Value<'static>)> {
    // No zone and no rounding moves a moment by more than a day.
    let days = |day: Date| {
        let [before, after] =
            [-1, 2].map(|days| day.checked_add(days.days()).ok().map(Value::Date));
        before.zip(after)
    };
    let is_exact = matches!(comparable.column.storage, Storage::Integer(_) | Storage::Numeric(_));
    let number: f64 = match (value, comparable.field.kind) {
        (Value::Date(day), Kind::Date) => return days(*day),
        (Value::DateTime(at), Kind::DateTime) => return days(at.date()),
        _ if is_exact && comparable.table.dialect.numbers() != Numbers::Unlimited => return None,
        (Value::Number(number), Kind::Integer | Kind::Decimal) => {
            number.to_string().parse().ok()?
        }
        (Value::Float(number), Kind::Float) => *number,
        _ => return None,
    };
    // Residue on either side of zero is read as zero.
    let near_zero = if number.abs() < RESIDUE_LIMIT { 2.0 * RESIDUE_LIMIT } else { 0.0 };
    let slack = number.abs() * 1e-13 + 1e-27 + near_zero;
    (number.abs() < 1e300).then_some((Value::Float(number - slack), Value::Float(number + slack)))
}

fn bind_limit(
    comparable: &ComparableColumn<'_>,
    limit: Value<'static>,
    bound: &mut Parameters,
) -> Option<String> {
    let is_double = comparable.column.storage == Storage::Double;
    bound.bind(limit, if is_double { "float8" } else { "numeric" })
}

/// Whether the column's type and the number's have a common one that rounds neither.
fn fits(comparable: &ComparableColumn<'_>, number: Decimal) -> bool {
    let places = match comparable.column.storage {
        _ if comparable.table.dialect.numbers() == Numbers::Unlimited => return true,
        Storage::Numeric(Some(Digits { places, .. })) => places,
        Storage::Numeric(None) => number.scale(),
        _ => 0,
    };
    let whole_digits =
        number.trunc().mantissa().unsigned_abs().checked_ilog10().map_or(0, |log| log + 1);
    number.scale() <= places && whole_digits + places <= 31
}

/// The value as the database stores it, and PostgreSQL's name for its type. `None` if it is of
/// another kind than the field, or the database cannot hold it.
fn exactly(
    comparable: &ComparableColumn<'_>,
    value: &Value<'static>,
) -> Option<(Value<'static>, &'static str)> {
    let has_date = |date: Date| date.year() >= 1;
    let has_time = |time: Time| time.subsec_nanosecond() % 1000 == 0;
    let type_name = match (value, comparable.field.kind) {
        (Value::Number(number), Kind::Integer | Kind::Decimal)
            if fits(comparable, number.normalize()) =>
        {
            let type_name = if whole(number).is_some() { "int8" } else { "numeric" };
            return Some((Value::Number(number.normalize()), type_name));
        }
        (Value::Text(text), Kind::Text) if !text.contains('\0') => {
            let is_unicode = comparable.column.collation.ordered.is_some();
            (is_unicode || text.is_ascii()).then_some("text")?
        }
        (Value::Bool(_), Kind::Bool) => "bool",
        (Value::Date(date), Kind::Date) if has_date(*date) => "date",
        (Value::Time(time), Kind::Time) if has_time(*time) => "time",
        (Value::DateTime(at), Kind::DateTime) if has_date(at.date()) && has_time(at.time()) => {
            if let Storage::Dynamic(_) = comparable.column.storage {
                let text = format!("{}{}{}", at.date(), comparable.time_mark, at.time());
                return Some((Value::Text(text.into()), "text"));
            }
            "timestamp"
        }
        _ => return None,
    };
    Some((value.clone(), type_name))
}

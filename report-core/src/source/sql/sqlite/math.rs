//! SQLite's math functions, which views often use and the bundled library is built without.
//!
//! They follow SQLite's own: text that spells a number counts as that number, and anything else,
//! or an argument outside the function's domain, gives null.
//!
//! One more function is the library's own: `report_core_is_utf8` finds the text that Rust could not read.

use rusqlite::{
    Connection,
    functions::{Context, FunctionFlags},
    types::{Value, ValueRef},
};
use std::f64::consts::PI;

#[derive(Clone, Copy)]
enum Function {
    Constant(f64),
    /// It leaves an integer as it is.
    Rounding(fn(f64) -> f64),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    IsUtf8,
}

use Function::{Binary, Constant, IsUtf8, Rounding, Unary};

const FUNCTIONS: &[(&str, Function)] = &[
    ("acos", Unary(f64::acos)),
    ("acosh", Unary(f64::acosh)),
    ("asin", Unary(f64::asin)),
    ("asinh", Unary(f64::asinh)),
    ("atan", Unary(f64::atan)),
    ("atan2", Binary(f64::atan2)),
    ("atanh", Unary(f64::atanh)),
    ("ceil", Rounding(f64::ceil)),
    ("ceiling", Rounding(f64::ceil)),
    ("cos", Unary(f64::cos)),
    ("cosh", Unary(f64::cosh)),
    ("degrees", Unary(f64::to_degrees)),
    ("exp", Unary(f64::exp)),
    ("floor", Rounding(f64::floor)),
    ("report_core_is_utf8", IsUtf8),
    ("ln", Unary(|x| positive(x).ln())),
    ("log", Unary(|x| positive(x).log10())),
    ("log", Binary(|base, x| if base == 1.0 { f64::NAN } else { positive(x).log(positive(base)) })),
    ("log10", Unary(|x| positive(x).log10())),
    ("log2", Unary(|x| positive(x).log2())),
    ("mod", Binary(|x, y| x % y)),
    ("pi", Constant(PI)),
    ("pow", Binary(f64::powf)),
    ("power", Binary(f64::powf)),
    ("radians", Unary(f64::to_radians)),
    ("sin", Unary(f64::sin)),
    ("sinh", Unary(f64::sinh)),
    ("sqrt", Unary(f64::sqrt)),
    ("tan", Unary(f64::tan)),
    ("tanh", Unary(f64::tanh)),
    ("trunc", Rounding(f64::trunc)),
];

/// The functions that a connection lacked. Dropping this takes them away again.
pub(super) struct Added<'c> {
    connection: &'c Connection,
    functions: Vec<(&'static str, i32)>,
}

impl<'c> Added<'c> {
    pub fn to(connection: &'c Connection) -> rusqlite::Result<Self> {
        let mut list = connection.prepare("SELECT lower(name), narg FROM pragma_function_list")?;
        let present = list.query_map([], |row| row.try_into())?;
        let present: Vec<(String, i32)> = present.collect::<Result<_, _>>()?;
        let flags = FunctionFlags::SQLITE_UTF8
            | FunctionFlags::SQLITE_DETERMINISTIC
            | FunctionFlags::SQLITE_INNOCUOUS;
        let mut added = Self { connection, functions: Vec::new() };
        for &(name, function) in FUNCTIONS {
            let count = function.argument_count();
            // A negative count stands for any.
            if !present.iter().any(|(known, its)| known == name && (*its == count || *its < 0)) {
                let call = move |call: &mut Context<'_>| Ok(function.apply(call));
                connection.create_scalar_function(name, count, flags, call)?;
                added.functions.push((name, count));
            }
        }
        Ok(added)
    }
}

impl Drop for Added<'_> {
    fn drop(&mut self) {
        for (name, count) in &self.functions {
            // SQLite refuses while another statement runs, which may well need the function.
            self.connection.remove_function(*name, *count).ok();
        }
    }
}

impl Function {
    fn argument_count(self) -> i32 {
        match self {
            Constant(_) => 0,
            Rounding(_) | Unary(_) | IsUtf8 => 1,
            Binary(_) => 2,
        }
    }

    /// SQLite turns a NaN into null.
    fn apply(self, call: &Context<'_>) -> Option<Value> {
        let real = |at| match number(call.get_raw(at)) {
            ValueRef::Integer(whole) => Some(whole as f64),
            ValueRef::Real(real) => Some(real),
            _ => None,
        };
        Some(Value::Real(match self {
            IsUtf8 => {
                let is_broken = matches!(call.get_raw(0), ValueRef::Text(bytes) if str::from_utf8(bytes).is_err());
                return Some(Value::Integer((!is_broken).into()));
            }
            Constant(value) => value,
            Rounding(round) => match number(call.get_raw(0)) {
                ValueRef::Integer(whole) => return Some(Value::Integer(whole)),
                _ => round(real(0)?),
            },
            Unary(function) => function(real(0)?),
            Binary(function) => function(real(0)?, real(1)?),
        }))
    }
}

fn positive(number: f64) -> f64 {
    if number > 0.0 { number } else { f64::NAN }
}

/// The number that text spells. Any other value stays as it is.
fn number(value: ValueRef<'_>) -> ValueRef<'_> {
    let ValueRef::Text(bytes) = value else { return value };
    // Rust would also read `inf` and `NaN`.
    let has_digits = |text: &&str| text.contains(|c: char| c.is_ascii_digit());
    let Some(text) = str::from_utf8(bytes.trim_ascii()).ok().filter(has_digits) else {
        return value;
    };
    let read = text.parse().map(ValueRef::Integer).or_else(|_| text.parse().map(ValueRef::Real));
    read.unwrap_or(value)
}

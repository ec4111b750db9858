//! The program `report-record`, which prints the `Record` struct for a file or a table.

use super::{file_flags, table_flags, terminal, usage};
use crate::{
    DataFile, Kind, Record,
    error::{Printable, Result},
    record::binding::{NoSuchTable, folded},
    source::{
        file::{Spelled, spelled},
        table::columns::FoundColumn,
    },
};
use clap::{Arg, ArgMatches, Command, value_parser};
use itertools::Itertools;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do",
    "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "self",
    "static", "struct", "super", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];
/// A struct of such a name would hide one that a report needs.
#[rustfmt::skip]
const TAKEN_NAMES: &[&str] = &[
    "Aggregate", "Array", "Box", "Color", "Count", "DataFile", "Date", "DateTime", "Decimal", "Error", "Format",
    "Option", "Output", "Range", "Record", "Report", "Result", "Selection", "Self", "Sibling",
    "Status", "String", "Style", "Sum", "Table", "TextFile", "Time", "Vec",
];
/// A column of such a name may have cents tomorrow, though it has none today.
const MONEY_WORDS: [&str; 7] = ["amount", "balance", "cost", "credit", "debit", "price", "total"];

/// It stands in until the columns are known.
#[derive(Record)]
#[record(table = "?")]
struct Unknown {}

/// The whole of the program `report-record`.
#[doc(hidden)]
pub fn print_record() -> ExitCode {
    let input = Arg::new("input")
        .value_name("INPUT")
        .help("A file, or a folder or database with --table")
        .required(true);
    let command =
        Command::new("report-record").about("Prints the Record struct for a file or a table.");
    let matches = command
        .arg(input.value_parser(value_parser!(PathBuf)))
        .args(table_flags::flags())
        .args(file_flags::flags())
        .get_matches();
    print(&matches).map_or_else(|error| super::fail(&error), |()| ExitCode::SUCCESS)
}

fn print(matches: &ArgMatches) -> Result<()> {
    let path = matches.get_one::<PathBuf>("input").map_or(Path::new("-"), PathBuf::as_path);
    if super::is_stream(path) {
        return Err(usage("the input is read more than once; save it to a file, and give that"));
    }
    let table = matches.get_one::<String>("table").map(String::as_str);
    let input =
        file_flags::apply(matches, table_flags::apply(matches, DataFile::<Unknown>::new(path))?)?;
    let found = input.columns().map_err(|error| match error.downcast_ref() {
        Some(NoSuchTable { name, hint }) if name == "?" => {
            usage(format!("choose a table with --table; {hint}"))
        }
        _ => error,
    })?;
    // Any other input may have a password in its name.
    let file = path
        .file_name()
        .and_then(|name| name.to_str())
        .filter(|_| path.exists() && !matches.contains_id("query"));
    let table = table.or(file.and_then(|name| name.split('.').next()));
    io::stdout().write_all(declaration(table, &found.columns).as_bytes())?;
    let is_value = |column: &&FoundColumn| {
        matches!(spelled(&column.name), Spelled::Value(Kind::Decimal | Kind::Date | Kind::DateTime))
    };
    if let Some(column) = found.columns.iter().find(is_value) {
        terminal::say(format_args!(
            "warning: `{}` is taken for a column's name; if the file has no header, give --column-names",
            column.name
        ));
    }
    found
        .fault
        .into_iter()
        .for_each(|fault| terminal::say(format_args!("warning: a report would stop at {fault}")));
    Ok(())
}

fn declaration(table: Option<&str>, columns: &[FoundColumn]) -> String {
    let mut lines = vec!["#[derive(Record)]".into()];
    lines.extend(table.map(|table| format!("#[record(table = {table:?})]")));
    lines.push(format!("struct {} {{", struct_name(table.unwrap_or(""))));
    let mut names = Vec::new();
    for FoundColumn { name: column, kind, may_be_empty } in columns {
        let kind = match kind {
            Ok(kind) => *kind,
            Err(reason) => {
                lines.push(format!("    // {column:?} is left out: {reason}."));
                continue;
            }
        };
        let name = field_name(column, &names);
        let is_alone =
            columns.iter().filter(|other| folded(&other.name) == folded(column)).count() == 1;
        if !is_alone || folded(&name) != folded(column) {
            lines.push(format!("    #[record(rename = {column:?})]"));
        }
        let type_name = type_name(kind, &name);
        lines.push(if *may_be_empty {
            format!("    {name}: Option<{type_name}>,")
        } else {
            format!("    {name}: {type_name},")
        });
        names.push(name);
    }
    format!("{}\n}}\n", Printable(&lines.join("\n")))
}

fn type_name(kind: Kind, field: &str) -> &'static str {
    match kind {
        Kind::Integer if !MONEY_WORDS.contains(&field.rsplit('_').next().unwrap_or(field)) => "i64",
        Kind::Integer | Kind::Decimal | Kind::Float => "Decimal",
        Kind::Text => "String",
        Kind::Bool => "bool",
        Kind::Date => "Date",
        Kind::Time => "Time",
        Kind::DateTime => "DateTime",
    }
}

/// In lower case: `unit`, `price` and `eur` of `UnitPrice (EUR)`.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, letters) = (String::new(), name.chars().collect_vec());
    for (at, c) in letters.iter().enumerate() {
        let (before, after) =
            (at.checked_sub(1).map(|before| letters[before]), letters.get(at + 1));
        let ends_capitals = before.is_some_and(char::is_uppercase)
            && after.is_some_and(|after| after.is_lowercase());
        if c.is_uppercase() && (before.is_some_and(char::is_lowercase) || ends_capitals) {
            spaced.push(' ');
        }
        // Rust takes these in a name, but not such letters and digits as `²` and `º`.
        let is_kept = c.is_ascii_alphanumeric()
            || c.is_alphabetic() && *c >= 'À' && !('\u{2000}'..'\u{3040}').contains(c);
        spaced.extend(if is_kept { *c } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn field_name(column: &str, taken: &[String]) -> String {
    let name = match words(column).join("_") {
        name if name.is_empty() => "column".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("column_{name}"),
        name if KEYWORDS.contains(&&name[..]) => name + "_",
        name => name,
    };
    let numbered = (2..).map(|number| format!("{}_{number}", name.trim_end_matches('_')));
    [name.clone()].into_iter().chain(numbered).find(|name| !taken.contains(name)).unwrap_or(name)
}

/// `OrderLine` for `order_lines`.
fn struct_name(table: &str) -> String {
    let capitalized = |word: &String| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    let name: String = words(table.rsplit('.').next().unwrap_or(table))
        .iter()
        .filter(|word| word.contains(char::is_alphabetic))
        .map(capitalized)
        .collect();
    let endings = [
        ("Series", "Series"),
        ("ies", "y"),
        ("sses", "ss"),
        ("xes", "x"),
        ("ches", "ch"),
        ("ss", "ss"),
        ("us", "us"),
        ("is", "is"),
        ("s", ""),
    ];
    let singular = |(plural, singular)| Some(format!("{}{singular}", name.strip_suffix(plural)?));
    let name = endings.into_iter().find_map(singular).unwrap_or(name);
    match name.starts_with(char::is_alphabetic) {
        true if TAKEN_NAMES.contains(&&name[..]) => name + "Row",
        true => name,
        false => "Row".into(),
    }
}

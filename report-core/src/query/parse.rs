//! The grammar of a filter: a field, an operator and its values.

use super::Operator;
use crate::error::{Error, Result};

/// A spelling comes before any other that it starts with.
const OPERATORS: &[(&str, Operator)] = &[
    ("==", Operator::Equals),
    ("!=", Operator::NotEquals),
    ("<>", Operator::NotEquals),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("=", Operator::Equals),
    ("<", Operator::LessThan),
    (">", Operator::GreaterThan),
    ("between", Operator::Between),
    ("contains", Operator::Contains),
    ("icontains", Operator::ContainsIgnoreCase),
    ("matches", Operator::Matches),
    ("in", Operator::In),
    ("is null", Operator::IsNull),
    ("is not null", Operator::IsNotNull),
];

pub(super) fn filter(text: &str) -> Result<(&str, Operator, Vec<String>)> {
    let text = text.trim();
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    let (field, rest) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
    let found =
        OPERATORS.iter().find_map(|(words, operator)| Some((*operator, after(rest, words)?)));
    let Some((operator, rest)) = found.filter(|_| !field.is_empty()) else {
        return Err(Error::usage(
            "expected a field and then one of =, !=, <, <=, >, >=, between, in, contains, \
             icontains, matches, is null or is not null",
        ));
    };
    let values = match operator {
        Operator::Between => list(rest, Some("and"))?,
        Operator::In => {
            let inner = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
            list(inner.unwrap_or(rest), Some(","))?
        }
        _ => list(rest, None)?,
    };
    Ok((field, operator, values))
}

/// What follows `words` at the start of `text`, in any case and with any spacing.
fn after<'t>(text: &'t str, words: &str) -> Option<&'t str> {
    words.split(' ').try_fold(text.trim_start(), |text, word| {
        let (head, rest) = text.split_at_checked(word.len())?;
        let runs_on =
            word.ends_with(char::is_alphabetic) && rest.starts_with(char::is_alphanumeric);
        (head.eq_ignore_ascii_case(word) && !runs_on).then(|| rest.trim_start())
    })
}

/// Where `separator` first stands in `text`. A word must have a blank on each side.
fn position(text: &str, separator: &str) -> Option<usize> {
    let is_word = separator.starts_with(char::is_alphabetic);
    let starts = text.char_indices().filter(|(_, c)| c.is_whitespace() == is_word);
    starts.map(|(at, c)| (at, at + if is_word { c.len_utf8() } else { 0 })).find_map(
        |(at, from)| {
            let (head, rest) = text[from..].split_at_checked(separator.len())?;
            let stands_apart = !is_word || rest.starts_with(char::is_whitespace);
            (head.eq_ignore_ascii_case(separator) && stands_apart).then_some(at)
        },
    )
}

fn list(text: &str, separator: Option<&str>) -> Result<Vec<String>> {
    let (mut values, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let (value, tail) = match rest.chars().next() {
            Some(quote @ ('\'' | '"')) => quoted(&rest[1..], quote)?,
            _ => {
                let end = separator.and_then(|separator| position(rest, separator));
                let (value, tail) = rest.split_at(end.unwrap_or(rest.len()));
                (bare(value.trim())?, tail)
            }
        };
        values.push(value);
        rest = match separator.and_then(|separator| after(tail, separator)) {
            Some(rest) => rest,
            None if tail.trim().is_empty() => "",
            None => {
                return Err(Error::usage(format!("unexpected `{:.80}`; {ONE_EACH}", tail.trim())));
            }
        };
    }
    Ok(values)
}

const ONE_EACH: &str = "give each condition as a filter of its own";

/// Refuses what would be taken for text, though it was hardly meant so.
fn bare(value: &str) -> Result<String> {
    let joins = ["and", "or"].iter().any(|word| position(value, word).is_some())
        || ["&&", "||", " | "].iter().any(|sign| value.contains(sign));
    let fault: String = match value {
        "" => "a value is missing; write '' for empty text".into(),
        _ if value.eq_ignore_ascii_case("null") => "write `is null`, or 'null' for the word".into(),
        _ if joins => format!("put `{value:.80}` in quotes if it is one value, or {ONE_EACH}"),
        _ if value.starts_with(['!', '~', '(']) || value.contains(['=', '<', '>']) => {
            format!("put `{value:.80}` in quotes if it is the value, or else mend the operator")
        }
        _ => return Ok(value.into()),
    };
    Err(Error::usage(fault))
}

/// Reads up to the closing quote. A doubled quote stands for one.
fn quoted(mut text: &str, quote: char) -> Result<(String, &str)> {
    let mut value = String::new();
    loop {
        let (part, rest) =
            text.split_once(quote).ok_or_else(|| Error::usage("a quote is not closed"))?;
        value.push_str(part);
        let Some(rest) = rest.strip_prefix(quote) else { return Ok((value, rest)) };
        value.push(quote);
        text = rest;
    }
}

//! Which fields of its row some code reads, and how much of each.

use super::{each_mention, terms::excerpt};
use crate::{
    names::plain,
    syntax::{Closure, ident, inside, is_punct, split, stream},
};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

/// Methods that hand what an `Option` holds to the closure that is their last argument.
const ADAPTERS: [&str; 6] =
    ["map", "and_then", "is_some_and", "is_none_or", "map_or", "map_or_else"];

pub struct Read {
    pub path: Vec<String>,
    pub extent: Extent,
}

/// As the library's type of this name.
#[derive(Clone, Copy)]
pub enum Extent {
    Whole,
    Presence,
    Part(DatePart),
    PartOfDate(DatePart),
}

#[derive(Clone, Copy)]
pub enum DatePart {
    Year,
    Month,
    Day,
}

impl Extent {
    pub fn expand(self, support: &TokenStream) -> TokenStream {
        let (variant, part) = match self {
            Self::Whole => return quote!(#support::Extent::Whole),
            Self::Presence => return quote!(#support::Extent::Presence),
            Self::Part(part) => (quote!(Part), part),
            Self::PartOfDate(part) => (quote!(PartOfDate), part),
        };
        let part = match part {
            DatePart::Year => quote!(Year),
            DatePart::Month => quote!(Month),
            DatePart::Day => quote!(Day),
        };
        quote!(#support::Extent::#variant(#support::DatePart::#part))
    }
}

/// What `code`, a part of the closure's body, reads of the row. The error is the place where it
/// uses the row as a whole.
pub fn of_row(closure: &Closure, code: TokenStream) -> Result<Vec<Read>, String> {
    let mut reads = Vec::new();
    let whole = add_reads(closure, code, &[], &mut reads);
    whole.map_or(Ok(reads), Err)
}

/// The closure's parameter is at `path` in the row. Returns a use of it as a whole, if there is one.
fn add_reads(
    closure: &Closure,
    code: TokenStream,
    path: &[String],
    reads: &mut Vec<Read>,
) -> Option<String> {
    let Some(name) = closure.name(0) else {
        return Some(excerpt(&stream(closure.parameters.first()?)));
    };
    let mut whole = is_in_a_format(code.clone(), &plain(&name)).then(|| format!("{{{name}}}"));
    let spellings = [plain(&name), format!("r#{}", plain(&name))];
    for spelling in spellings.iter().filter(|_| name != "_") {
        each_mention(code.clone(), spelling, &mut |tokens, at| {
            let (mut path, mut rest) = (path.to_vec(), &tokens[at + 1..]);
            while let Some(field) =
                member(rest).filter(|_| call(rest).is_none() && !is_punct(rest.get(2), ':'))
            {
                path.push(field);
                rest = &rest[2..];
            }
            if path.is_empty() {
                let length = if call(rest).is_some() { 4 } else { 1 };
                whole = Some(excerpt(&stream(&tokens[at..at + length])));
            } else {
                let extents = extents(rest, &path, reads);
                reads.extend(extents.into_iter().map(|extent| Read { path: path.clone(), extent }));
            }
        });
    }
    whole
}

/// The name in a leading `.name`.
fn member(tokens: &[TokenTree]) -> Option<String> {
    ident(tokens.get(1)).filter(|_| is_punct(tokens.first(), '.')).map(|name| plain(&name))
}

/// The name and the arguments in a leading `.name(...)`.
fn call(tokens: &[TokenTree]) -> Option<(String, Vec<TokenTree>)> {
    member(tokens).zip(inside(tokens.get(2), Delimiter::Parenthesis))
}

/// How much of the value at `path` is read by the calls that follow it.
fn extents(calls: &[TokenTree], path: &[String], reads: &mut Vec<Read>) -> Vec<Extent> {
    use DatePart::{Day, Month, Year};
    use Extent::{Part, PartOfDate, Presence, Whole};
    let Some((method, arguments)) = call(calls) else { return vec![Whole] };
    let mut next = || extents(&calls[3..], path, reads);
    match method.as_str() {
        "year" => vec![Part(Year)],
        "month" => vec![Part(Month)],
        "day" => vec![Part(Day)],
        "first_of_year" | "last_of_year" => vec![PartOfDate(Year)],
        "first_of_month" | "last_of_month" | "with_day" | "replace_day" => {
            vec![PartOfDate(Year), PartOfDate(Month)]
        }
        "date" => {
            let of_date = |extent| match extent {
                Part(part) | PartOfDate(part) => vec![Part(part)],
                _ => vec![Part(Year), Part(Month), Part(Day)],
            };
            next().into_iter().flat_map(of_date).collect()
        }
        "is_some" | "is_none" => vec![Presence],
        "as_ref" => next(),
        adapter if ADAPTERS.contains(&adapter) => {
            let closure = split(&arguments).last().and_then(|last| Closure::parse(last));
            let is_read = closure
                .is_some_and(|inner| add_reads(&inner, stream(&inner.body), path, reads).is_none());
            vec![if is_read { Presence } else { Whole }]
        }
        _ => vec![Whole],
    }
}

/// Whether a literal may name the variable, as `"{row:?}"` does.
fn is_in_a_format(code: TokenStream, name: &str) -> bool {
    code.into_iter().any(|token| match token {
        TokenTree::Group(group) => is_in_a_format(group.stream(), name),
        TokenTree::Literal(literal) => {
            ["}", ":"].iter().any(|end| literal.to_string().contains(&format!("{{{name}{end}")))
        }
        _ => false,
    })
}

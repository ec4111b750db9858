//! Whether code does anything but compute a value and print it.
//!
//! Any call that is not known to be harmless counts as an effect.

use super::{changes::Changes, find_word};
use crate::syntax::{inside, is_punct};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The library's methods that only write a line or make a style, and standard ones that only read.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "text", "blank", "title", "heading", "rule", "captions", "detail", "totals", "totals_of", "pair",
    "once", "need", "new_page", "pin_to_foot", "space", "format", "locale", "right", "center", "cell",
    "span", "then", "mask", "cell_style", "cell_link", "link", "style", "bold", "italic", "underline",
    "size", "color", "fill", "indent", "border", "rule_above", "rule_below", "row", "block", "gap",
    "padding", "height", "align",
    "abs", "as_deref", "as_ref", "as_str", "clone", "contains", "contains_key", "copied", "cloned",
    "day", "ends_with", "get", "is_empty", "is_none", "is_some", "is_sign_negative", "is_zero",
    "len", "month", "round_dp", "starts_with", "to_lowercase", "to_string", "to_uppercase", "trim",
    "unwrap_or", "unwrap_or_default", "year",
];
const CONSTRUCTED: [&str; 4] = ["Style", "Color", "Decimal", "String"];
const MACROS: [&str; 4] = ["format", "format_args", "mask", "matches"];
/// Any method of these is a total's accessor.
const SCOPES: [&str; 4] = ["totals", "running", "parent", "grand"];
const KEYWORDS: [&str; 8] = ["if", "else", "match", "in", "let", "return", "for", "while"];

/// Whether leaving a handler out could change anything but what is printed.
pub fn has_effects(handler: &TokenStream) -> bool {
    let mut changes = Changes::default();
    changes.add(handler);
    changes.names_a_field()
        || find_word(handler.clone(), "unsafe").is_some()
        || calls_unknown(handler.clone())
}

/// Whether a closure that is given `&self` may change something in it, as through a `Cell`.
pub fn may_keep_state(closure: &TokenStream) -> bool {
    let mut keeps = false;
    super::each_mention(closure.clone(), "self", &mut |tokens, at| {
        // Alone it is passed on. Otherwise the fields and calls that follow it tell.
        let mut end = at + 1;
        while is_punct(tokens.get(end), '.')
            || is_punct(tokens.get(end - 1), '.')
            || matches!(tokens.get(end), Some(TokenTree::Group(_)))
        {
            end += 1;
        }
        keeps |= end == at + 1 || (at..end).any(|name| is_unknown_call(tokens, name));
    });
    keeps
}

fn calls_unknown(code: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    tokens.iter().enumerate().any(|(at, token)| match token {
        // Brackets that follow brackets call what those hold.
        TokenTree::Group(group) => is_call(&tokens, at) || calls_unknown(group.stream()),
        TokenTree::Punct(mark) => mark.as_char() == '?',
        _ => is_unknown_call(&tokens, at),
    })
}

fn is_call(tokens: &[TokenTree], name: usize) -> bool {
    inside(tokens.get(name + 1), Delimiter::Parenthesis).is_some()
}

fn is_unknown_call(tokens: &[TokenTree], at: usize) -> bool {
    let is_among = |back: usize, words: &[&str]| matches!(tokens.get(at.wrapping_sub(back)), Some(TokenTree::Ident(word)) if words.iter().any(|known| word == known));
    let follows = |mark| is_punct(tokens.get(at.wrapping_sub(1)), mark);
    if !matches!(tokens.get(at), Some(TokenTree::Ident(_))) || is_among(0, &KEYWORDS) {
        return false;
    }
    if is_punct(tokens.get(at + 1), '!') && matches!(tokens.get(at + 2), Some(TokenTree::Group(_)))
    {
        return !is_among(0, &MACROS);
    }
    let has_type_arguments = is_punct(tokens.get(at + 1), ':') && is_punct(tokens.get(at + 3), '<');
    let is_known = match () {
        () if follows(':') => is_among(3, &CONSTRUCTED),
        () if follows('.') => is_among(0, HARMLESS) || is_among(2, &SCOPES),
        () => is_among(0, &["mm", "pt", "percent", "Some"]),
    };
    has_type_arguments || is_call(tokens, at) && !is_known
}

//! Whether code does anything but compute a value and print it.
//!
//! Any call that is not known to be harmless counts as an effect.

use super::{changes::Changes, find_word};
use crate::syntax::{Closure, ident, inside, is_punct, stream};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;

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
/// The totals in a handler's `at`, all of whose methods only read.
const SCOPES: [&str; 4] = ["totals", "running", "parent", "grand"];
const KEYWORDS: [&str; 8] = ["if", "else", "match", "in", "let", "return", "for", "while"];
/// Nothing in a type that is spelled with these alone can change behind a shared reference.
#[rustfmt::skip]
const PLAIN_TYPES: &[&str] = &[
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize", "str", "String", "Decimal", "Date", "Time", "DateTime", "Option", "Vec", "HashMap",
    "HashSet", "BTreeMap", "BTreeSet",
];

/// Whether leaving a handler out could change anything but what is printed.
pub fn handler_has_effects(handler: &Closure) -> bool {
    let at = handler.parameters.len().checked_sub(1).and_then(|last| handler.name(last));
    has_effects_beside(&stream(&handler.body), at.as_ref())
}

/// Whether it matters how often the code runs.
pub fn has_effects(code: &TokenStream) -> bool {
    has_effects_beside(code, None)
}

fn has_effects_beside(code: &TokenStream, at: Option<&Ident>) -> bool {
    let mut changes = Changes::default();
    changes.add(code);
    changes.are_possible()
        || find_word(code.clone(), "unsafe").is_some()
        || calls_unknown(code.clone(), at)
}

/// Whether a closure that is given `&self` may change one of these fields, as through a `Cell`.
pub fn may_keep_state(closure: &TokenStream, fields: &syn::Fields) -> bool {
    let is_plain = |name: &Ident| {
        let field = fields.iter().find(|field| field.ident.as_ref() == Some(name));
        field.is_some_and(|field| is_plain_type(field.ty.to_token_stream()))
    };
    let (mut passes_self, mut reaches_state) = (false, false);
    super::each_mention(closure.clone(), "self", &mut |tokens, at| {
        let has_field = is_punct(tokens.get(at + 1), '.') && !is_call(tokens, at + 2);
        match ident(tokens.get(at + 2)).filter(|_| has_field) {
            Some(field) => reaches_state |= !is_plain(&field),
            None => passes_self = true,
        }
    });
    let all_are_plain = fields.iter().all(|field| is_plain_type(field.ty.to_token_stream()));
    (passes_self && !all_are_plain) || (reaches_state && calls_unknown(closure.clone(), None))
}

/// Whether the code may change a static, as in `COUNT.fetch_add(1, order)`.
pub fn may_change_a_static(code: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => may_change_a_static(&group.stream()),
        TokenTree::Ident(name) => {
            let is_static = !name.to_string().contains(char::is_lowercase)
                && !ident(tokens.get(at.wrapping_sub(3)))
                    .is_some_and(|owner| PLAIN_TYPES.iter().any(|plain| owner == plain));
            name == "unsafe"
                || is_static
                    && is_punct(tokens.get(at + 1), '.')
                    && is_unknown_call(&tokens, at + 2)
        }
        _ => false,
    })
}

fn is_plain_type(tokens: TokenStream) -> bool {
    tokens.into_iter().all(|token| match token {
        TokenTree::Ident(name) => name == "static" || PLAIN_TYPES.iter().any(|plain| name == plain),
        TokenTree::Group(group) => is_plain_type(group.stream()),
        _ => true,
    })
}

/// `at` is the handler's parameter of that name.
fn calls_unknown(code: TokenStream, at: Option<&Ident>) -> bool {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    tokens.iter().enumerate().any(|(index, token)| match token {
        // Brackets that follow brackets call what those hold.
        TokenTree::Group(group) => is_call(&tokens, index) || calls_unknown(group.stream(), at),
        TokenTree::Punct(mark) => mark.as_char() == '?',
        _ => is_unknown_call(&tokens, index) && !reads_a_total(&tokens[..index], at),
    })
}

/// Whether a method that follows these tokens is one of `at.totals`, or the like.
fn reads_a_total(before: &[TokenTree], at: Option<&Ident>) -> bool {
    let [earlier @ .., TokenTree::Ident(owner), _, TokenTree::Ident(scope), dot] = before else {
        return false;
    };
    Some(owner) == at
        && !is_punct(earlier.last(), '.')
        && SCOPES.iter().any(|known| scope == known)
        && is_punct(Some(dot), '.')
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
        () if follows('.') => is_among(0, HARMLESS),
        () => is_among(0, &["mm", "pt", "percent", "Some"]),
    };
    has_type_arguments || is_call(tokens, at) && !is_known
}

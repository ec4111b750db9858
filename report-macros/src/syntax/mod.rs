//! Cutting a macro's input into pieces without parsing users' expressions, so that a half-typed
//! one passes through with its spans.

mod closure;
mod list;

pub use closure::Closure;
pub use list::{Item, Setting, item, items};

use crate::diagnostics::Diagnostics;
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};

pub type Tokens = Vec<TokenTree>;

/// The tokens, out of the invisible group that `macro_rules!` puts around a fragment.
pub fn tokens(stream: TokenStream) -> Tokens {
    unwrapped(stream.into_iter().collect())
}

pub fn unwrapped(all: Tokens) -> Tokens {
    match &all[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => tokens(group.stream()),
        _ => all,
    }
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

pub fn is_punct(token: Option<&TokenTree>, c: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == c)
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

pub fn ident(token: Option<&TokenTree>) -> Option<Ident> {
    match token? {
        TokenTree::Ident(ident) => Some(ident.clone()),
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            only_ident(&tokens(group.stream()))
        }
        _ => None,
    }
}

pub fn only_ident(tokens: &[TokenTree]) -> Option<Ident> {
    ident(tokens.first().filter(|_| tokens.len() == 1))
}

pub fn inside(token: Option<&TokenTree>, delimiter: Delimiter) -> Option<Tokens> {
    match token? {
        TokenTree::Group(group) if group.delimiter() == delimiter => {
            Some(group.stream().into_iter().collect())
        }
        _ => None,
    }
}

/// Whether `tokens[at]` is `c` on its own, as `=` is in `a = -b` but not in `a == b` or `a => b`.
pub fn is_alone(tokens: &[TokenTree], at: usize, c: char) -> bool {
    let is_joint = |at: usize| match tokens.get(at) {
        Some(TokenTree::Punct(punct)) => punct.spacing() == Spacing::Joint,
        _ => false,
    };
    let follows = at > 0 && is_joint(at - 1) && !is_punct(tokens.get(at - 1), ',');
    let next = tokens.get(at + 1);
    let leads = is_joint(at) && (is_punct(next, c) || (c == '=' && is_punct(next, '>')));
    is_punct(tokens.get(at), c) && !follows && !leads
}

/// A span for generated code, whose errors point at the user's token but whose lints stay quiet.
pub fn near(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// Splits at the commas that are not within a closure's bars or a type's angle brackets.
pub fn split(all: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut pieces = Vec::new();
    let (mut start, mut angles, mut in_bars, mut in_type) = (0, 0usize, false, false);
    for (at, token) in all.iter().enumerate() {
        let before =
            at.checked_sub(1).filter(|before| *before >= start).and_then(|before| all.get(before));
        let follows_operand =
            !matches!(before, None | Some(TokenTree::Punct(_))) || is_punct(before, '?');
        let TokenTree::Punct(punct) = token else {
            in_type &= angles > 0 || inside(Some(token), Delimiter::Brace).is_none();
            continue;
        };
        match punct.as_char() {
            '|' if in_bars => in_bars = false,
            _ if in_bars => {}
            '|' if before.is_none() || is_word(before, "move") => in_bars = true,
            '|' if is_punct(before, '=') || is_punct(before, ':') => in_bars = true,
            '>' if is_punct(before, '-') => in_type = true,
            '<' if angles > 0 || in_type || is_type_name(before) => angles += 1,
            '<' if !follows_operand && !is_punct(before, '<') && !is_punct(before, '>') => {
                angles += 1
            }
            '>' => angles = angles.saturating_sub(1),
            ',' if angles == 0 || !closes_angles(&all[at..]) => {
                pieces.push(&all[start..at]);
                (start, angles, in_type) = (at + 1, 0, false);
            }
            _ => {}
        }
    }
    pieces.push(&all[start..]);
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// `Pair<` opens a type's arguments, where `LIMIT <` and `total <` compare.
fn is_type_name(token: Option<&TokenTree>) -> bool {
    ident(token).is_some_and(|name| {
        let name = name.to_string();
        name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
    })
}

/// Whether a `>` comes before anything that cannot be in a type's arguments.
fn closes_angles(rest: &[TokenTree]) -> bool {
    let ends = |at: &usize| {
        is_punct(rest.get(*at), '>') || is_punct(rest.get(*at), '|') || is_alone(rest, *at, '=')
    };
    (0..rest.len()).find(ends).is_some_and(|at| is_punct(rest.get(at), '>'))
}

/// One `key = value` of a macro, or `key(argument) = value`.
pub struct Argument {
    pub key: Ident,
    pub qualifier: Option<proc_macro2::Group>,
    pub value: Tokens,
}

/// How many tokens at `at` spell a key and its `=`.
pub fn key_length(tokens: &[TokenTree], at: usize) -> Option<usize> {
    ident(tokens.get(at))?;
    let length = 1 + usize::from(inside(tokens.get(at + 1), Delimiter::Parenthesis).is_some());
    is_alone(tokens, at + length, '=').then_some(length + 1)
}

/// Where a comma is missing before the next key.
pub fn run_on(tokens: &[TokenTree], from: usize) -> Option<usize> {
    (from + 1..tokens.len()).find(|at| {
        let before = tokens.get(at - 1);
        let ends_value = !matches!(before, Some(TokenTree::Punct(_)))
            || is_punct(before, '>')
            || is_punct(before, ';');
        let binds = ["let", "mut", "ref"].iter().any(|word| is_word(before, word));
        ends_value
            && !binds
            && !is_word(tokens.get(*at), "let")
            && key_length(tokens, *at).is_some()
    })
}

/// Reads one piece, which holds several arguments if commas are missing.
pub fn arguments(mut piece: &[TokenTree], diagnostics: &mut Diagnostics) -> Vec<Argument> {
    let mut arguments = Vec::new();
    while let Some(first) = piece.first() {
        let Some(key) = ident(Some(first)) else {
            diagnostics.error(first, "expected a key, as in `index = [name]`");
            break;
        };
        let length = key_length(piece, 0).unwrap_or_else(|| {
            diagnostics.error(&key, format!("expected `=` after the key, as in `{key} = ...`"));
            1 + usize::from(is_punct(piece.get(1), ':'))
        });
        let end = run_on(piece, length).unwrap_or(piece.len());
        let mut value = &piece[length..end];
        if let Some(next) = piece.get(end) {
            diagnostics.error(next, "expected a comma before this key");
            value = &value[..value.len() - usize::from(is_punct(value.last(), ';'))];
        }
        if value.is_empty() && key_length(piece, 0).is_some() {
            diagnostics.error(&key, format!("`{key}` needs a value after its `=`"));
        }
        let qualifier = match piece.get(1) {
            Some(TokenTree::Group(group)) if length == 3 => Some(group.clone()),
            _ => None,
        };
        arguments.push(Argument { key, qualifier, value: unwrapped(value.to_vec()) });
        piece = &piece[end..];
    }
    arguments
}

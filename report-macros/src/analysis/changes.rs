//! Which fields of `self`, or which local variables, some code may change.

use super::{each_mention, find_word, uses::Uses};
use crate::syntax::{ident, inside, is_alone, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// Methods of the standard types that take `&self`, or a copy.
const READERS: [&str; 16] = [
    "abs",
    "as_deref",
    "as_ref",
    "as_str",
    "clone",
    "contains",
    "contains_key",
    "is_empty",
    "is_none",
    "is_some",
    "is_some_and",
    "is_none_or",
    "iter",
    "len",
    "to_string",
    "unwrap_or",
];

/// What may change in `self`.
#[derive(Default)]
pub struct Changes {
    fields: Vec<Ident>,
    anything: bool,
}

impl Changes {
    pub fn add(&mut self, code: &TokenStream) {
        self.anything |= hides_changes(code) && find_word(code.clone(), "self").is_some();
        each_mention(code.clone(), "self", &mut |tokens, at| {
            if is_punct(tokens.get(at + 1), ':') {
                return;
            }
            match ident(tokens.get(at + 2))
                .filter(|_| is_punct(tokens.get(at + 1), '.') && !is_call(tokens, at + 2))
            {
                Some(field) if may_change(tokens, at) => self.fields.push(field),
                Some(_) => {}
                None => self.anything = true,
            }
        });
    }

    pub fn are_possible(&self) -> bool {
        self.anything || self.names_a_field()
    }

    /// Whether a field is seen to change, rather than `self` only being passed on.
    pub fn names_a_field(&self) -> bool {
        !self.fields.is_empty()
    }

    /// Whether the code may read something in `self` that may change.
    pub fn affect(&self, code: &TokenStream) -> bool {
        let mut calls = false;
        each_mention(code.clone(), "self", &mut |tokens, at| calls |= is_call(tokens, at + 2));
        match Uses::of(code.clone(), "self").members().filter(|_| !calls) {
            Some(read) => read.iter().any(|field| self.anything || self.fields.contains(field)),
            None => self.are_possible(),
        }
    }
}

/// Whether the code may change a local variable.
pub fn changes_variable(code: &TokenStream, variable: &Ident) -> bool {
    let mut changes = hides_changes(code);
    each_mention(code.clone(), &variable.to_string(), &mut |tokens, at| {
        changes |= may_change(tokens, at)
    });
    changes
}

/// The first `self` that the code assigns to a field of.
pub fn assignment_to_self(code: TokenStream) -> Option<TokenStream> {
    let mut found = None;
    each_mention(code, "self", &mut |tokens, at| {
        let end = end_of_place(tokens, at);
        if found.is_none()
            && end > at + 1
            && is_assignment(tokens, end)
            && !is_punct(before(tokens, at), '*')
        {
            found = Some(crate::syntax::stream(&tokens[at..end]));
        }
    });
    found
}

fn before(tokens: &[TokenTree], at: usize) -> Option<&TokenTree> {
    tokens.get(at.checked_sub(1)?)
}

fn is_call(tokens: &[TokenTree], name: usize) -> bool {
    let next = tokens.get(name + 1);
    inside(next, Delimiter::Parenthesis).is_some()
        || (is_punct(next, ':') && is_punct(tokens.get(name + 2), ':'))
}

/// The index after the fields and subscripts that follow the variable at `at`.
fn end_of_place(tokens: &[TokenTree], at: usize) -> usize {
    let mut end = at + 1;
    loop {
        let is_member =
            matches!(tokens.get(end + 1), Some(TokenTree::Ident(_) | TokenTree::Literal(_)));
        if is_punct(tokens.get(end), '.') && is_member && !is_call(tokens, end + 1) {
            end += 2;
        } else if inside(tokens.get(end), Delimiter::Bracket).is_some() {
            end += 1;
        } else {
            return end;
        }
    }
}

fn is_assignment(tokens: &[TokenTree], at: usize) -> bool {
    let is = |offset: usize, c| is_punct(tokens.get(at + offset), c);
    is_alone(tokens, at, '=')
        || ("+-*/%&|^".chars().any(|c| is(0, c)) && is(1, '='))
        || ("<>".chars().any(|c| is(0, c) && is(1, c)) && is(2, '='))
}

fn may_change(tokens: &[TokenTree], at: usize) -> bool {
    let end = end_of_place(tokens, at);
    let method = ident(tokens.get(end + 1)).filter(|_| is_punct(tokens.get(end), '.'));
    is_word(before(tokens, at), "mut")
        || is_assignment(tokens, end)
        || method.is_some_and(|method| !READERS.iter().any(|reader| method == reader))
}

/// Whether the code could change a place that it seems only to read: by a `ref mut` pattern, an
/// assignment to a tuple, or a macro that is not known.
fn hides_changes(code: &TokenStream) -> bool {
    const MACROS: [&str; 14] = [
        "assert",
        "assert_eq",
        "assert_ne",
        "eprintln",
        "for_each",
        "format",
        "format_args",
        "mask",
        "matches",
        "panic",
        "picture",
        "print",
        "println",
        "vec",
    ];
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => {
            let is_pattern =
                ["let", "Some", "Ok"].iter().any(|word| is_word(before(&tokens, at), word));
            let is_place = group.delimiter() == Delimiter::Parenthesis && !is_pattern;
            (is_place && is_alone(&tokens, at + 1, '=')) || hides_changes(&group.stream())
        }
        TokenTree::Ident(word) => {
            let is_macro = is_punct(tokens.get(at + 1), '!')
                && matches!(tokens.get(at + 2), Some(TokenTree::Group(_)))
                && word != "if";
            word == "ref" || (is_macro && !MACROS.iter().any(|known| word == known))
        }
        _ => false,
    })
}

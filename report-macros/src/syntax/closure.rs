//! A closure, cut into its parameters and its body.

use super::{Tokens, inside, is_alone, is_punct, is_word, only_ident, split, stream};
use crate::diagnostics::Diagnostics;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;

#[derive(Clone)]
pub struct Closure {
    /// From the first bar to the second.
    bars: Tokens,
    pub parameters: Vec<Tokens>,
    /// With its arrow.
    pub return_type: Tokens,
    pub body: Tokens,
}

impl Closure {
    pub fn parse(tokens: &[TokenTree]) -> Option<Self> {
        let tokens = &tokens[usize::from(is_word(tokens.first(), "move"))..];
        if !is_punct(tokens.first(), '|') {
            return None;
        }
        let end = (1..tokens.len()).find(|at| is_punct(tokens.get(*at), '|'))?;
        let (bars, rest) = tokens.split_at(end + 1);
        let has_type = is_punct(rest.first(), '-') && is_punct(rest.get(1), '>');
        let is_block = inside(rest.last(), Delimiter::Brace).is_some();
        let (return_type, body) =
            rest.split_at(if has_type && is_block { rest.len() - 1 } else { 0 });
        Some(Self {
            bars: bars.to_vec(),
            parameters: split(&bars[1..end]).into_iter().map(<[_]>::to_vec).collect(),
            return_type: return_type.to_vec(),
            body: body.to_vec(),
        })
    }

    /// Reads a closure that takes what `signature` spells, such as `|out, at|`.
    pub fn expect(
        tokens: &[TokenTree],
        owner: &Ident,
        signature: &str,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        tokens.first()?;
        let Some(closure) = Self::parse(tokens) else {
            diagnostics
                .error(stream(tokens), format!("`{owner}` takes a closure: `{signature} ...`"));
            return None;
        };
        let count = signature.trim_matches('|').split(',').filter(|name| !name.is_empty()).count();
        if closure.parameters.len() != count {
            let unused = if count > closure.parameters.len() {
                "; write `_` for one that is unused"
            } else {
                ""
            };
            diagnostics
                .error(stream(&closure.bars), format!("`{owner}` takes `{signature}`{unused}"));
            return None;
        }
        if closure.body.is_empty() {
            diagnostics.error(stream(&closure.bars), "this closure has no body");
            return None;
        }
        Some(closure)
    }

    /// The parameter's name, if its pattern is no more than that.
    pub fn name(&self, parameter: usize) -> Option<Ident> {
        let pattern = self.parameters.get(parameter)?;
        let end =
            (0..pattern.len()).find(|at| is_alone(pattern, *at, ':')).unwrap_or(pattern.len());
        only_ident(&pattern[usize::from(is_word(pattern.first(), "mut")).min(end)..end])
    }

    /// The body's tokens as text, with an empty word for each mention of the first parameter.
    pub fn words(&self) -> Vec<String> {
        fn flatten(tokens: TokenStream, parameter: Option<&Ident>, words: &mut Vec<String>) {
            for token in tokens {
                match token {
                    TokenTree::Group(group) => {
                        words.push(format!("{:?}", group.delimiter()));
                        flatten(group.stream(), parameter, words);
                        words.push(")".into());
                    }
                    TokenTree::Ident(word) if Some(&word) == parameter => words.push(String::new()),
                    other => words.push(other.to_string()),
                }
            }
        }
        let mut words = Vec::new();
        flatten(stream(&self.body), self.name(0).as_ref(), &mut words);
        words
    }

    /// The fields of a body such as `&row.order.date`.
    pub fn field_path(&self) -> Option<Vec<Ident>> {
        let body = &self.body[usize::from(is_punct(self.body.first(), '&'))..];
        let path = super::list::dotted(body)?;
        let (root, fields) = path.split_first()?;
        (Some(root) == self.name(0).as_ref() && !fields.is_empty() && self.return_type.is_empty())
            .then(|| fields.to_vec())
    }
}

impl ToTokens for Closure {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend([&self.bars, &self.return_type, &self.body].into_iter().flatten().cloned());
    }
}

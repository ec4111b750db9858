//! Collecting every mistake of one invocation.

use crate::names::folded;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::fmt::Display;

#[derive(Default)]
pub struct Diagnostics(Vec<syn::Error>);

impl Diagnostics {
    pub fn error(&mut self, at: impl ToTokens, message: impl Display) {
        self.0.push(syn::Error::new_spanned(at, message));
    }

    /// Keeps the error, if there is one.
    pub fn check<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    /// `what` is a noun such as "option". The mend is the nearest of `known`, or else the list.
    pub fn unknown(&mut self, name: &syn::Ident, what: &str, known: &[impl AsRef<str>]) {
        let mend = match nearest(&name.to_string(), known) {
            Some(near) => format!("did you mean `{near}`?"),
            None if known.is_empty() => format!("no {what} is declared"),
            None => format!("expected one of {}", listed(known)),
        };
        self.error(name, format!("unknown {what} `{name}`; {mend}"));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_tokens(self) -> TokenStream {
        self.0.iter().map(syn::Error::to_compile_error).collect()
    }
}

pub fn nearest<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<&'a str> {
    let name = folded(name);
    let scored = known
        .iter()
        .map(|word| (strsim::damerau_levenshtein(&name, &folded(word.as_ref())), word.as_ref()));
    let (distance, word) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance <= name.len().div_ceil(3)).then_some(word)
}

pub fn listed(words: &[impl AsRef<str>]) -> String {
    words.iter().map(|word| format!("`{}`", word.as_ref())).collect::<Vec<_>>().join(", ")
}

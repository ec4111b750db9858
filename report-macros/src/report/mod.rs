//! `report!`: `parse` reads the keys, `validate` makes a model of them, and `expand` writes it.

mod expand;
mod model;
mod parse;
mod validate;

use crate::diagnostics::Diagnostics;
use proc_macro2::TokenStream;

pub fn expand(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let report = parse::declaration(input, &mut diagnostics)
        .map(|parsed| validate::report(parsed, &mut diagnostics));
    let mut tokens = diagnostics.into_tokens();
    tokens.extend(report.as_ref().map(expand::report));
    tokens
}

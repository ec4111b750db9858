//! `derive(Record)`.

mod expand;
mod parse;

use crate::diagnostics::Diagnostics;
use proc_macro2::TokenStream;

pub fn derive(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let record =
        diagnostics.check(syn::parse2(input)).map(|item| parse::record(item, &mut diagnostics));
    let mut tokens = diagnostics.into_tokens();
    tokens.extend(record.as_ref().map(expand::record));
    tokens
}

pub fn derive_field_type(_input: TokenStream) -> TokenStream {
    quote::quote!(::core::compile_error!("implement `FieldType` by hand");)
}

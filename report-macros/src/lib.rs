//! The macros of `report-core`, which re-exports and documents them.
//!
//! Each one parses, validates and expands. Every mistake is collected, and what is sound is still
//! expanded, so that one mistake gives one message.

mod analysis;
mod diagnostics;
mod for_each;
mod index;
mod names;
mod picture;
mod record;
mod report;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

use proc_macro::TokenStream;

#[proc_macro]
pub fn report(input: TokenStream) -> TokenStream {
    report::expand(input.into()).into()
}

#[proc_macro]
pub fn for_each(input: TokenStream) -> TokenStream {
    for_each::expand(input.into()).into()
}

#[proc_macro]
pub fn picture(input: TokenStream) -> TokenStream {
    picture::expand(input.into()).into()
}

#[proc_macro]
pub fn mask(input: TokenStream) -> TokenStream {
    value::expand_mask(input.into()).into()
}

#[proc_macro_derive(Record, attributes(record))]
pub fn derive_record(input: TokenStream) -> TokenStream {
    record::derive(input.into()).into()
}

#[proc_macro_derive(FieldType, attributes(record))]
pub fn derive_field_type(input: TokenStream) -> TokenStream {
    record::derive_field_type(input.into()).into()
}

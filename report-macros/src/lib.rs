//! The macros of `report-core`, which re-exports and documents them.
//!
//! Each one parses, validates and expands. Every mistake is collected, and what is sound is still
//! expanded, so that one mistake gives one message.

mod diagnostics;
mod names;
mod record;

use proc_macro::TokenStream;

#[proc_macro_derive(Record, attributes(record))]
pub fn derive_record(input: TokenStream) -> TokenStream {
    record::derive(input.into()).into()
}

#[proc_macro_derive(FieldType, attributes(record))]
pub fn derive_field_type(input: TokenStream) -> TokenStream {
    record::derive_field_type(input.into()).into()
}

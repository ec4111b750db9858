//! `derive(Record)` and `derive(FieldType)`.

mod choices;
mod expand;
mod options;
mod parse;
mod validate;

use crate::diagnostics::Diagnostics;
use proc_macro2::TokenStream;

pub fn derive(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let expansion = diagnostics.check(syn::parse2(input)).map(|item| {
        let mut record = parse::record(item, &mut diagnostics);
        validate::record(&mut record, &mut diagnostics);
        expand::record(&record, diagnostics.is_empty())
    });
    diagnostics.into_tokens().into_iter().chain(expansion.unwrap_or_default()).collect()
}

pub fn derive_field_type(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let item = diagnostics.check(syn::parse2(input));
    let expansion = item.map(|item| choices::derive(&item, &mut diagnostics));
    diagnostics.into_tokens().into_iter().chain(expansion.unwrap_or_default()).collect()
}

#[cfg(test)]
mod tests {
    use proc_macro2::{Group, TokenStream, TokenTree};
    use quote::quote;

    /// Each stream that is left when one run of tokens, at any depth, is cut short.
    fn cuts(stream: &TokenStream) -> Vec<TokenStream> {
        let tokens: Vec<TokenTree> = stream.clone().into_iter().collect();
        let mut all = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            all.push(tokens[..at].iter().cloned().collect());
            if let TokenTree::Group(group) = token {
                all.extend(cuts(&group.stream()).into_iter().map(|inner| {
                    let mut tokens = tokens.clone();
                    tokens[at] = Group::new(group.delimiter(), inner).into();
                    tokens.into_iter().collect::<TokenStream>()
                }));
            }
        }
        all
    }

    #[test]
    fn a_half_typed_declaration_expands_to_valid_items() {
        let record = quote! {
            #[record(table = "lines")]
            struct Line<T> where T: Send {
                #[record(rename = "No", label = "Number")] r#type: T,
                #[record(default = 1 + 2)] count: u8,
                #[record(skip, default = Vec::<u8>::new())] notes: Vec<u8>,
                #[record(relate(r#type = id, count))] order: Option<Order>,
                #[record(relate_with = Self::rate)] rate: Decimal,
            }
        };
        let choices = quote!(
            enum Status {
                #[record(rename = "O")]
                Open,
                Closed = 2,
                Odd(u8),
            }
        );
        for cut in cuts(&record).into_iter().chain(cuts(&choices)) {
            for expansion in [super::derive(cut.clone()), super::derive_field_type(cut.clone())] {
                let file = syn::parse2::<syn::File>(expansion);
                assert!(file.is_ok_and(|file| !file.items.is_empty()), "{cut}");
            }
        }
    }
}

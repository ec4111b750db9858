//! `derive(FieldType)`: an enum whose variants are the words that a column may hold.

use super::options;
use crate::{diagnostics::Diagnostics, names};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Fields, Ident};

pub fn derive(item: &DeriveInput, diagnostics: &mut Diagnostics) -> TokenStream {
    let choices = parse(item, diagnostics);
    let library = names::library(Span::call_site());
    let name = &item.ident;
    let mut generics = item.generics.clone();
    if !generics.params.is_empty() {
        let bound = syn::parse_quote!(Self: ::core::marker::Send + 'static);
        generics.make_where_clause().predicates.push(bound);
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (variants, words): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    let numbers = 0..variants.len();
    let rest = (!diagnostics.is_empty()).then(|| quote!(#[allow(unreachable_patterns)] _ => "",));
    quote! {
        #[automatically_derived]
        impl #parameters #library::ToValue for #name #arguments #bounds {
            fn to_value(&self) -> #library::Value<'_> {
                let word = match self { #(Self::#variants => #words,)* #rest };
                #library::Value::Text(::std::borrow::Cow::Borrowed(word))
            }
        }

        #[automatically_derived]
        impl #parameters #library::FieldType for #name #arguments #bounds {
            const KIND: #library::Kind = #library::Kind::Text;
            const CHOICES: &'static [&'static ::core::primitive::str] = &[#(#words),*];

            fn from_value(
                value: #library::Value<'_>,
            ) -> ::core::result::Result<Self, ::std::string::String> {
                let choices = <Self as #library::FieldType>::CHOICES;
                match #library::__private::record::choice(choices, &value)? {
                    #(#numbers => ::core::result::Result::Ok(Self::#variants),)*
                    _ => ::core::result::Result::Err(::std::string::String::new()),
                }
            }
        }
    }
}

/// Each sound variant, with its word.
fn parse<'i>(item: &'i DeriveInput, diagnostics: &mut Diagnostics) -> Vec<(&'i Ident, String)> {
    let variants = match &item.data {
        Data::Enum(data) if !data.variants.is_empty() => &data.variants,
        _ => {
            let message = "`derive(FieldType)` needs an enum with variants, such as \
                           `enum Status { Open, Paid }`; for another type, implement \
                           `FieldType` and `ToValue`";
            diagnostics.error(&item.ident, message);
            return Vec::new();
        }
    };
    options::read(
        &item.attrs,
        &[],
        |_| Some("does not go on an enum; its variants take `rename`"),
        diagnostics,
    );
    let mut choices: Vec<(&Ident, String)> = Vec::new();
    for variant in variants {
        let (settings, _) = options::read(&variant.attrs, &["rename"], |_| None, diagnostics);
        let rename = settings.first().and_then(|setting| setting.text(diagnostics));
        let (word, token) = match rename {
            Some(text) => (text.value(), text.to_token_stream()),
            None => (names::plain(&variant.ident), variant.ident.to_token_stream()),
        };
        if !matches!(variant.fields, Fields::Unit) {
            let message = "a cell holds one word, so a variant can have no fields; remove them";
            diagnostics.error(&variant.fields, message);
        } else if let Some((earlier, _)) = choices.iter().find(|(_, other)| *other == word) {
            diagnostics
                .error(token, format!("`{word}` already stands for `{earlier}`; rename one"));
        } else {
            choices.push((&variant.ident, word));
        }
    }
    choices
}

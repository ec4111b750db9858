//! The `Record` impl and the fields' constants.

use super::parse::{Field, Record};
use crate::names;
use proc_macro2::{Span, TokenStream};
use quote::quote;

pub fn record(record: &Record) -> TokenStream {
    let library = names::library(Span::call_site());
    let support = quote!(#library::__private::record);
    let name = &record.name;
    let (parameters, arguments, bounds) = record.generics.split_for_impl();
    let (skipped, read): (Vec<&Field>, Vec<&Field>) = record.fields.iter().partition(|f| f.skip);

    let numbers: Vec<usize> = (0..read.len()).collect();
    let fields: Vec<_> = read.iter().map(|field| &field.name).collect();
    let defaults: Vec<_> = read
        .iter()
        .map(|field| match &field.default {
            Some(default) => quote!(::core::option::Option::Some(|| #default)),
            None => quote!(::core::option::Option::None),
        })
        .collect();
    let infos = read.iter().enumerate().map(|(number, field)| {
        let Field { ty, column, label, help, .. } = field;
        let (name, has_default) = (names::plain(&field.name), field.default.is_some());
        quote!(#support::field_info::<#ty>(#number, [#name, #column, #label, #help], #has_default))
    });
    let constants = read.iter().enumerate().map(|(number, field)| {
        let Field { visibility, ty, .. } = field;
        let constant = names::constant(&field.name);
        let doc = format!("The field `{}`.", field.name);
        quote! {
            #[doc = #doc]
            #visibility const #constant: #library::Field<Self, #ty> = #support::field(#number);
        }
    });
    let skipped_names: Vec<_> = skipped.iter().map(|field| &field.name).collect();
    let skipped_values: Vec<_> = skipped
        .iter()
        .map(|field| field.default.clone().unwrap_or(quote!(::core::default::Default::default())))
        .collect();
    let all: Vec<_> = record.fields.iter().map(|field| &field.name).collect();
    let spooled: Vec<_> = record
        .fields
        .iter()
        .map(|Field { ty, .. }| quote!(#support::Spooled::<#ty>(::core::marker::PhantomData)))
        .collect();

    quote! {
        #[allow(dead_code)]
        impl #parameters #name #arguments #bounds {
            #(#constants)*
        }

        #[automatically_derived]
        impl #parameters #library::Record for #name #arguments #bounds {
            const FIELDS: &'static [#library::FieldInfo] = &[#(#infos),*];

            fn value(&self, number: ::core::primitive::usize) -> #library::Value<'_> {
                match number {
                    #(#numbers => #library::ToValue::to_value(&self.#fields),)*
                    _ => #library::Value::Null,
                }
            }

            #[inline]
            fn read(
                cells: &mut (impl #library::__private::Cells + ?::core::marker::Sized),
            ) -> ::core::result::Result<Self, #library::Error> {
                ::core::result::Result::Ok(Self {
                    #(#fields: #support::read(cells, #numbers, #defaults)?,)*
                    #(#skipped_names: #skipped_values,)*
                })
            }

            #[inline]
            fn read_into(
                &mut self,
                cells: &mut (impl #library::__private::Cells + ?::core::marker::Sized),
            ) -> ::core::result::Result<(), #library::Error> {
                #(#support::read_into(&mut self.#fields, cells, #numbers, #defaults)?;)*
                #(self.#skipped_names = #skipped_values;)*
                ::core::result::Result::Ok(())
            }

            fn codec() -> ::core::option::Option<#library::__private::Codec<Self>> {
                use #support::Unspoolable as _;
                let codec = #support::codec::<Self>(
                    |row, encoder| { #(#spooled.encode(&row.#all, encoder);)* },
                    |decoder, spare| ::core::result::Result::Ok(match spare {
                        ::core::option::Option::Some(mut row) => {
                            #(#spooled.decode_into(&mut row.#all, decoder)?;)*
                            row
                        }
                        ::core::option::Option::None => Self { #(#all: #spooled.decode(decoder)?,)* },
                    }),
                );
                (true #(&& #spooled.is_possible())*).then_some(codec)
            }
        }
    }
}

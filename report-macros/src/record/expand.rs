//! The `Record` impl and the fields' constants.

use super::{
    options::ungrouped,
    parse::{Field, Initial, KeyPart, Record, Role},
    validate::{holds, inside},
};
use crate::names;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use std::collections::HashSet;
use syn::{Expr, Generics, parse_quote, spanned::Spanned};

struct Expansion<'r> {
    record: &'r Record,
    library: TokenStream,
    support: TokenStream,
    /// In the order of their numbers, as are the parents.
    columns: Vec<&'r Field>,
    parents: Vec<(&'r Field, &'r [KeyPart])>,
    is_sound: bool,
}

/// Unless `is_sound`, the items only keep the record's uses from giving more errors.
pub fn record(record: &Record, is_sound: bool) -> TokenStream {
    let library = names::library(Span::call_site());
    let parents = record.fields.iter().filter_map(|field| match &field.role {
        Role::Parent(key) => Some((field, &key[..])),
        _ => None,
    });
    let expansion = Expansion {
        record,
        support: quote!(#library::__private::record),
        library: library.clone(),
        columns: record.fields.iter().filter(|field| field.is_column()).collect(),
        parents: parents.collect(),
        is_sound,
    };
    let name = &record.name;
    let generics = expansion.generics();
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (constants, key_checks) = (expansion.constants(), expansion.key_checks());
    // A check that names a type parameter can only run once that is known.
    let (checks_now, checks_later) = match generics.params.is_empty() {
        true => (quote!(#(const _: () = #key_checks;)*), quote!()),
        false => (quote!(), quote!(#(#key_checks;)*)),
    };
    let description = expansion.description(&checks_later);
    let (reading, relating, codec) = (expansion.reading(), expansion.relating(), expansion.codec());
    quote! {
        #[allow(dead_code)]
        impl #parameters #name #arguments #bounds {
            #constants
        }

        #checks_now

        #[automatically_derived]
        impl #parameters #library::Record for #name #arguments #bounds {
            #description
            #reading
            #relating
            #codec
        }
    }
}

impl Expansion<'_> {
    /// `<Type as Trait>`, for the trait of `support` that the field's role needs.
    fn as_trait(&self, field: &Field) -> TokenStream {
        let (ty, bound) = (&field.ty, self.bound(field));
        quote!(<#ty as #bound>)
    }

    fn bound(&self, field: &Field) -> TokenStream {
        let support = &self.support;
        match field.role {
            Role::Column => quote!(#support::Column),
            Role::Parent(_) => quote!(#support::Parent),
            _ => quote!(#support::Unread),
        }
    }

    fn generics(&self) -> Generics {
        let mut generics = self.record.generics.clone();
        if generics.params.is_empty() {
            return generics;
        }
        let (library, declared) = (&self.library, &self.record.generics);
        let is_parameter = |token: &TokenTree| matches!(token, TokenTree::Ident(name) if declared.type_params().any(|p| p.ident == *name));
        let bounds = &mut generics.make_where_clause().predicates;
        bounds.push(parse_quote!(Self: ::core::marker::Send + 'static));
        for field @ Field { ty, role, default, .. } in &self.record.fields {
            if !holds(ty.to_token_stream(), &is_parameter) {
                continue;
            }
            let bound = match (role, default) {
                (Role::Column, Some(Initial::OfType)) => {
                    quote!(#library::FieldType + ::core::default::Default)
                }
                (Role::Column, _) => quote!(#library::FieldType),
                (Role::Unknown, _) | (_, Some(Initial::Given(_))) => continue,
                _ => self.bound(field),
            };
            bounds.extend(syn::parse2::<syn::WherePredicate>(quote!(#ty: #bound)));
        }
        generics
    }

    fn constants(&self) -> TokenStream {
        let Self { library, support, .. } = self;
        let unknown = self.record.fields.iter().filter(|field| matches!(field.role, Role::Unknown));
        let fields =
            self.columns.iter().copied().chain(unknown).enumerate().map(|(number, field)| {
                let ty = &field.ty;
                (field, quote!(#library::Field<Self, #ty> = #support::field(#number)))
            });
        let relations = self.parents.iter().enumerate().map(|(number, (field, _))| {
            let parent = inside(&field.ty, &["Option"]).unwrap_or(&field.ty);
            (*field, quote!(#library::Relation<Self, #parent> = #support::relation(#number)))
        });
        let mut taken = HashSet::new();
        let constants = fields.chain(relations).filter_map(|(field, definition)| {
            let (visibility, constant) = (&field.visibility, names::constant(&field.name));
            let doc = format!("The field `{}`.", field.name);
            let is_free = taken.insert(constant.to_string());
            is_free.then(|| quote!(#[doc = #doc] #visibility const #constant: #definition;))
        });
        constants.collect()
    }

    fn column_number(&self, name: &syn::Ident) -> usize {
        let is_named = |field: &&Field| names::plain(&field.name) == names::plain(name);
        self.columns.iter().position(is_named).unwrap_or_default()
    }

    /// Constant expressions that fail, on the key's own token, if the parent has no such key.
    fn key_checks(&self) -> Vec<TokenStream> {
        let support = &self.support;
        let parts =
            self.parents.iter().flat_map(|(field, key)| key.iter().map(move |p| (field, p)));
        let checks = parts.filter_map(|(field, part)| {
            let key = self.as_trait(self.columns.get(self.column_number(&part.child))?);
            let (child, name) = (names::plain(&part.child), names::plain(&part.parent));
            let holder = &field.name;
            let [missing, unlike, defaulted] = [
                format!(
                    "the parent `{holder}` reads no field `{name}`; \
                     name its key, as in `relate({child} = id)`"
                ),
                format!("`{child}` and `{holder}.{name}` hold different kinds of value; give them one type"),
                format!("the key `{holder}.{name}` cannot have a default; make it an `Option` instead"),
            ]
            .map(|message| quote_spanned!(part.parent.span()=> ::core::panic!(#message)));
            let parent = self.as_trait(field);
            Some(quote! {
                match #support::key_fault(&#key::INFO, #parent::SHAPE, #name) {
                    1 => #missing,
                    2 => #unlike,
                    3 => #defaulted,
                    _ => {}
                }
            })
        });
        checks.collect()
    }

    fn description(&self, checks: &TokenStream) -> TokenStream {
        let Self { library, support, record, is_sound, .. } = self;
        let infos = self.columns.iter().enumerate().map(|(number, field)| {
            let (name, column, ty) = (names::plain(&field.name), field.column(), self.as_trait(field));
            let (Field { label, help, .. }, has_default) = (field, field.default.is_some());
            quote!(#support::named(#ty::INFO, #number, [#name, #column, #label, #help], #has_default))
        });
        let links = self.parents.iter().map(|(field, key)| {
            let (name, ty) = (names::plain(&field.name), self.as_trait(field));
            let children = key.iter().map(|part| self.column_number(&part.child));
            let parents = key.iter().map(|part| names::plain(&part.parent));
            quote!(#support::link(#name, #ty::OPTIONAL, &[#((#children, #parents)),*], #ty::shape))
        });
        let values = self.columns.iter().enumerate().map(|(number, field)| {
            let (name, ty) = (&field.name, self.as_trait(field));
            quote!(#number => #ty::value(&self.#name),)
        });
        let (name, table) = (names::plain(&record.name), &record.table);
        let has_hook = record.fields.iter().any(|field| matches!(field.role, Role::Hook(_)));
        quote! {
            const FIELDS: &'static [#library::FieldInfo] = &[#(#infos),*];

            const SHAPE: &'static #support::Shape = {
                #checks
                &#support::shape(
                    [#name, #table],
                    <Self as #library::Record>::FIELDS,
                    &[#(#links),*],
                    #has_hook,
                    #is_sound,
                )
            };

            fn value(&self, number: ::core::primitive::usize) -> #library::Value<'_> {
                match number {
                    #(#values)*
                    _ => #library::Value::Null,
                }
            }
        }
    }

    /// The value of a field that is not read, or whose cell is empty.
    fn initial(&self, field: &Field) -> TokenStream {
        let (ty, support) = (&field.ty, &self.support);
        match &field.default {
            Some(Initial::Given(value)) if matches!(ungrouped(value), Expr::Lit(_)) => {
                let library = names::library(value.span());
                quote_spanned!(value.span()=> #library::Operand::<#ty>::into_field(#value))
            }
            Some(Initial::Given(value)) => value.to_token_stream(),
            _ if field.is_column() => quote!(<#ty as ::core::default::Default>::default()),
            _ => quote!(<#ty as #support::Unread>::initial()),
        }
    }

    fn reading(&self) -> TokenStream {
        let Self { library, support, .. } = self;
        let cells = syn::Ident::new("cells", Span::mixed_site());
        let (mut values, mut refills) = (Vec::new(), Vec::new());
        // Keys are read before their parents, so that a bad key is reported as such.
        let columns = self.columns.iter().enumerate().map(|(number, field)| {
            let initial = self.initial(field);
            match field.default {
                Some(_) => (*field, quote!(#number, ::core::option::Option::Some(|| #initial))),
                None => (*field, quote!(#number, ::core::option::Option::None)),
            }
        });
        let parents = self.parents.iter().enumerate().map(|(at, (field, _))| (*field, quote!(#at)));
        for (field, arguments) in columns.chain(parents) {
            let (name, ty) = (&field.name, self.as_trait(field));
            values.push(quote!(#name: #ty::read(#cells, #arguments)?));
            refills.push(quote!(#ty::read_into(&mut self.#name, #cells, #arguments)?;));
        }
        for field in &self.record.fields {
            if let Role::Skipped | Role::Hook(_) = field.role {
                let (name, initial) = (&field.name, self.initial(field));
                values.push(quote!(#name: #initial));
                refills.push(quote!(self.#name = #initial;));
            }
        }
        let read = match self.is_sound {
            true => quote!(::core::result::Result::Ok(Self { #(#values),* })),
            false => quote!(#support::unsound()),
        };
        let argument =
            quote!(#cells: &mut (impl #library::__private::Cells + ?::core::marker::Sized));
        quote! {
            #[inline]
            fn read(#argument) -> ::core::result::Result<Self, #library::Error> {
                #read
            }

            #[inline]
            fn read_into(&mut self, #argument) -> ::core::result::Result<(), #library::Error> {
                #(#refills)*
                ::core::result::Result::Ok(())
            }
        }
    }

    /// Nothing for a record with no relations, which the trait's own methods serve.
    fn relating(&self) -> TokenStream {
        let Self { library, support, .. } = self;
        let tables = syn::Ident::new("tables", Span::mixed_site());
        let hooks = self.record.fields.iter().filter_map(|Field { name, ty, role, .. }| {
            let Role::Hook(function) = role else { return None };
            Some(quote! {{
                let hook: #support::Hook<Self, #ty> = #function;
                self.#name = hook(self, #tables)?;
            }})
        });
        let hooks: Vec<_> = hooks.collect();
        if hooks.is_empty() && self.parents.is_empty() {
            return TokenStream::new();
        }
        let numbers = 0..self.parents.len();
        let (names, types): (Vec<_>, Vec<_>) =
            self.parents.iter().map(|(field, _)| (&field.name, self.as_trait(field))).unzip();
        quote! {
            fn value_at(
                &self,
                relations: &[::core::primitive::usize],
                number: ::core::primitive::usize,
            ) -> #library::Value<'_> {
                match relations {
                    #([#numbers, rest @ ..] => #types::value_at(&self.#names, rest, number),)*
                    _ => <Self as #library::Record>::value(self, number),
                }
            }

            fn run_hooks(
                &mut self,
                #tables: &mut #library::Tables<'_>,
            ) -> ::core::result::Result<(), #library::Error> {
                #(#types::run_hooks(&mut self.#names, #tables)?;)*
                #(#hooks)*
                ::core::result::Result::Ok(())
            }
        }
    }

    fn codec(&self) -> TokenStream {
        let Self { library, support, record, .. } = self;
        let all: Vec<_> = record.fields.iter().map(|field| &field.name).collect();
        let spooled: Vec<_> = (record.fields.iter())
            .map(|Field { ty, .. }| quote!(#support::Spooled::<#ty>(::core::marker::PhantomData)))
            .collect();
        let body = quote! {
            #[allow(unused_imports)]
            use #support::{SpooledParent as _, Unspoolable as _};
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
            (true #(&& #spooled.can_spool())*).then_some(codec)
        };
        let body = if self.is_sound { body } else { quote!(::core::option::Option::None) };
        quote! {
            #[inline]
            fn codec() -> ::core::option::Option<#library::__private::Codec<Self>> {
                #body
            }
        }
    }
}

//! Writing the struct and its trait impls.

mod across;
mod breaks;
mod figures;
mod handler;
mod layout;
mod read;
mod summary;

use super::model::{Event, Report};
use crate::{
    analysis::{changes::Changes, find_word},
    index,
    names::{constant, doc_comment, library, plain},
    syntax::{near, stream},
};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

/// What every part of the expansion needs.
struct Context<'a> {
    report: &'a Report,
    library: TokenStream,
    /// What the handlers that run between rows may change in `self`.
    changes: Changes,
}

impl Context<'_> {
    /// `impl<...> Trait for Name<...> where ...`
    fn implement(&self, name: &TokenStream) -> TokenStream {
        let item = &self.report.item;
        let ((parameters, arguments, bounds), report) =
            (item.generics.split_for_impl(), &item.ident);
        quote!(#[automatically_derived] impl #parameters #name for #report #arguments #bounds)
    }

    fn result(&self, value: &TokenStream) -> TokenStream {
        let library = &self.library;
        quote!(::core::result::Result<#value, #library::Error>)
    }
}

/// The `self` of a method with this body. It is the user's own, which a macro of theirs may have
/// given a hygiene that ours would not match.
fn receiver(body: &TokenStream) -> Ident {
    let span = find_word(body.clone(), "self")
        .map_or(Span::call_site(), |own| Span::call_site().resolved_at(own.span()));
    Ident::new("self", span)
}

pub fn report(report: &Report) -> TokenStream {
    let mut changes = Changes::default();
    let own =
        report.handlers.iter().filter(|(event, _)| !event.is_hook()).map(|(_, closure)| closure);
    let of_groups =
        report.breaks.iter().flat_map(|level| &level.handlers).map(|(_, closure)| closure);
    own.chain(of_groups).for_each(|closure| changes.add(&stream(&closure.body)));
    let context = Context { report, library: library(Span::call_site()), changes };
    let library = &context.library;

    let (item, row) = (&report.item, &report.row);
    let (totals_type, totals_items) = figures::totals(&context);
    let innermost = breaks::level_type(report.breaks.len(), library);
    let implement = context.implement(&quote!(#library::Report));
    let conditions = item.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let about = doc_comment(&item.attrs);
    let methods = [
        layout::method(&context),
        across::method(&context),
        summary::constrain_methods(&context),
        compare(&context),
        read::method(&context),
        summary::methods(&context),
        parameters(&context),
    ];
    let handlers =
        report.handlers.iter().map(|(event, closure)| own_handler(&context, *event, closure));
    let (constants, levels) = (constants(&context), breaks::all(&context));
    quote! {
        #item

        #(#conditions)*
        const _: () = {
            #[allow(unused_imports)]
            use #library::__private::probes::*;

            #constants
            #totals_items

            #implement {
                type Row = #row;
                type Totals = #totals_type;
                type Breaks = #innermost;
                const ABOUT: &'static ::core::primitive::str = #about;

                fn codec() -> ::core::option::Option<#library::__private::Codec<Self::Row>> {
                    (&&#library::__private::TypeProbe::<Self::Row>(::core::marker::PhantomData)).record_codec()
                }

                #(#methods)*
                #(#handlers)*
            }

            #levels
        };
    }
}

fn constants(context: &Context<'_>) -> TokenStream {
    let (item, library) = (&context.report.item, &context.library);
    let (visibility, name) = (&item.vis, &item.ident);
    let (parameters, arguments, bounds) = item.generics.split_for_impl();
    let columns = context.report.figures.iter().filter(|figure| figure.column.is_some());
    let constants = columns.enumerate().map(|(number, figure)| {
        let (constant, doc) = (constant(&figure.name), format!("The column `{}`.", figure.name));
        quote!(#[doc = #doc] #visibility const #constant: #library::ColumnId = #library::ColumnId::new(#number);)
    });
    quote!(#[allow(dead_code)] impl #parameters #name #arguments #bounds { #(#constants)* })
}

fn compare(context: &Context<'_>) -> TokenStream {
    if context.report.inner_keys.is_empty() {
        return TokenStream::new();
    }
    let body = index::compare_all(&context.report.inner_keys);
    let this = receiver(&body);
    quote!(#[inline] fn compare(&#this, __a: &Self::Row, __b: &Self::Row) -> ::core::cmp::Ordering { #body })
}

fn parameters(context: &Context<'_>) -> TokenStream {
    if context.report.parameters.is_empty() {
        return TokenStream::new();
    }
    let library = &context.library;
    let parameters = context.report.parameters.iter().map(|parameter| {
        let (field, name, ty, help) = (&parameter.name, plain(&parameter.name), &parameter.ty, &parameter.help);
        let access = quote_spanned!(near(ty.span())=> (&&&&&&&&#library::__private::TypeProbe::<#ty>(::core::marker::PhantomData)).access());
        quote!(#access.bind(#name, #help, &mut self.#field))
    });
    quote! {
        fn parameters(&mut self) -> ::std::vec::Vec<#library::__private::Parameter<'_>> {
            ::std::vec![#(#parameters),*]
        }
    }
}

fn own_handler(
    context: &Context<'_>,
    event: Event,
    closure: &crate::syntax::Closure,
) -> TokenStream {
    let library = &context.library;
    let at = match event {
        Event::Body => quote!(AtRow),
        Event::Total => quote!(AtTotal),
        _ => quote!(AtPage),
    };
    let out = quote!(__out: &mut #library::Out<'_>);
    let (parameters, arguments) = match event.signature() {
        "||" => (quote!(), vec![]),
        "|row|" => (quote!(__row: &Self::Row), vec![quote!(__row)]),
        "|out|" => (out, vec![quote!(&mut *__out)]),
        _ => (quote!(#out, __at: #library::#at<'_, Self>), vec![quote!(&mut *__out), quote!(__at)]),
    };
    let (value, ending) = match event {
        Event::Selection => (quote!(#library::Selection), handler::Ending::Selection),
        _ => (quote!(()), handler::Ending::Anything),
    };
    let body = handler::body(closure, &arguments, ending);
    let (method, this, result) =
        (Ident::new(event.method(), Span::call_site()), receiver(&body), context.result(&value));
    let mutability = (!event.is_page_section()).then(|| quote!(mut));
    quote!(#[allow(unreachable_code)] fn #method(&#mutability #this, #parameters) -> #result { #body })
}

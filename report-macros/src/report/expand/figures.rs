//! The type of a report's totals.

use super::{Context, across};
use crate::{
    names::plain,
    report::model::{Aggregate, Class, ColumnOrTotal, Computation, Split},
    syntax::near,
    value::{self, Otherwise},
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

/// The aggregate that a figure keeps, if it keeps one.
pub fn aggregate_type(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<TokenStream> {
    let each = part_type(figure, context)?;
    Some(match figure.split() {
        Some(Split { path, key_type, .. }) => quote!(#path<#key_type, #each>),
        None => each,
    })
}

/// The same, or that of each part if it is a `By`.
pub fn part_type(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<TokenStream> {
    let library = &context.library;
    match &figure.computation {
        Computation::Value { total: Some(total), .. } => Some(match checked(figure, context) {
            Some(checked) => {
                quote!(<#checked as #library::__private::totals::ResolveAggregate>::Aggregate)
            }
            None => total.ty.clone(),
        }),
        Computation::Running { opening: None, .. } => Some(quote!(#library::Sum)),
        Computation::Running { .. } => Some(quote!(#library::__private::totals::Balance)),
        _ => None,
    }
}

/// For a type that might be no aggregate, a stand-in that lets the expansion compile, so that the
/// mistake is reported once. A constant cannot judge a type that has generic parameters.
pub fn checked(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<Ident> {
    alias(figure, context).map(|_| format_ident!("__checked_{}", figure.name))
}

/// The stand-in has a name, so that the compiler evaluates its constant once.
fn checked_definition(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<TokenStream> {
    let ((alias, definition), name) = (alias(figure, context)?, checked(figure, context)?);
    let library = &context.library;
    let support = quote!(#library::__private::totals);
    Some(quote! {
        #definition
        #[allow(non_camel_case_types)]
        type #name = #support::CheckedAggregate<#alias, { <#support::IsAggregate<#alias>>::PASSES }>;
    })
}

/// The name for such a type, and its definition. The user's tokens then stand in one place only.
pub fn alias(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<(Ident, TokenStream)> {
    let Computation::Value { total: Some(Aggregate { ty, class, .. }), .. } = &figure.computation
    else {
        return None;
    };
    let is_open = matches!(class, Class::CountDistinct | Class::Other);
    let alias = format_ident!("__aggregate_{}", figure.name, span = near(ty.span()));
    let definition = quote!(#[allow(non_camel_case_types)] type #alias = #ty;);
    (is_open && context.report.item.generics.params.is_empty()).then_some((alias, definition))
}

pub fn slot(number: usize) -> Ident {
    format_ident!("__total{number}")
}

pub fn input_type(context: &Context<'_>) -> Ident {
    format_ident!("InputOf{}", context.report.item.ident)
}

/// The type, and the items that define it.
pub fn totals(context: &Context<'_>) -> (TokenStream, TokenStream) {
    let (report, library) = (context.report, &context.library);
    if !report.figures.iter().any(ColumnOrTotal::is_total) {
        return (quote!(()), quote!());
    }
    let (item, support) = (&report.item, quote!(#library::__private::totals));
    let (visibility, owner, generics) = (&item.vis, &item.ident, &item.generics);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (name, input) = (format_ident!("TotalsOf{owner}"), input_type(context));
    let figures = || report.figures.iter().enumerate();

    let kept: Vec<_> = figures()
        .filter_map(|(number, figure)| Some((slot(number), aggregate_type(figure, context)?)))
        .collect();
    let slots: Vec<_> = kept.iter().map(|kept| &kept.0).collect();
    let types: Vec<_> = kept.iter().map(|kept| &kept.1).collect();
    let accessors = figures().filter_map(|(number, figure)| accessor(context, number, figure));
    let values = figures()
        .filter(|(_, figure)| {
            figure.is_total() && !matches!(figure.computation, Computation::Broken(_))
        })
        .map(|(number, figure)| {
            let otherwise =
                if figure.column.is_some() { Otherwise::Refuse } else { Otherwise::DebugOrBlank };
            let accessor = &figure.name;
            let shown = value::shown(&quote!(&Self::#accessor(self)), otherwise, accessor.span());
            quote!(#number => #shown.into_owned(),)
        });
    let (averages, average_slots): (Vec<_>, Vec<_>) = figures()
        .filter(|(_, figure)| figure.is_unmasked_average())
        .map(|(number, _)| (number, slot(number)))
        .unzip();
    let input_places = (!averages.is_empty()).then(|| {
        quote! {
            fn input_places(&self, __number: ::core::primitive::usize) -> ::core::primitive::u32 {
                match __number {
                    #(#averages => self.#average_slots.input_places(),)*
                    _ => 0,
                }
            }
        }
    });
    let (balances, balance_slots): (Vec<_>, Vec<_>) = figures()
        .filter(|(_, figure)| figure.is_balance())
        .map(|(number, _)| (number, slot(number)))
        .unzip();
    let balance_step = (!balances.is_empty()).then(|| {
        quote! {
            fn balance_step(__input: &mut Self::Input, __number: ::core::primitive::usize) -> ::core::option::Option<&mut #support::BalanceStep> {
                match __number {
                    #(#balances => __input.#balance_slots.as_mut(),)*
                    _ => ::core::option::Option::None,
                }
            }
        }
    });
    let (adds, merges): (Vec<_>, Vec<_>) = figures()
        .filter(|(_, figure)| aggregate_type(figure, context).is_some())
        .map(|(number, figure)| add_and_merge(figure, &slot(number), &support))
        .unzip();
    let add_each = quote!(#(#adds)* ::core::result::Result::Ok(()));
    let growing = figures().filter(|(_, figure)| is_open(figure)).map(|(number, _)| slot(number));
    let heap_size = figures().any(|(_, figure)| is_open(figure)).then(|| {
        quote!(fn heap_size(&self) -> ::core::primitive::usize { 0 #(+ #library::Aggregate::heap_size(&self.#growing))* })
    });
    let across::TotalsParts { field, key_field, default, clone, add, merge, methods } =
        across::totals_parts(context, &quote!(#name #arguments), &add_each);
    let (count, done) = (report.figures.len(), context.result(&quote!(())));
    let phantom = quote!(::core::marker::PhantomData);
    let aliases = report.figures.iter().filter_map(|figure| checked_definition(figure, context));
    let items = quote! {
        #(#aliases)*

        /// A report's totals.
        #visibility struct #name #generics #bounds {
            #(#slots: #types,)*
            #field
            __report: #phantom<fn() -> #owner #arguments>,
        }

        /// What a row adds to a report's totals.
        #visibility struct #input #generics #bounds {
            #(#slots: ::core::option::Option<<#types as #library::Aggregate>::Input>,)*
            #key_field
            __report: #phantom<fn() -> #owner #arguments>,
        }

        #[allow(dead_code, private_interfaces)]
        impl #parameters #name #arguments #bounds {
            #(#accessors)*
        }

        #[automatically_derived]
        impl #parameters ::core::default::Default for #name #arguments #bounds {
            #[inline]
            fn default() -> Self {
                Self { #(#slots: #support::empty(),)* #default __report: #phantom }
            }
        }

        #[automatically_derived]
        impl #parameters ::core::clone::Clone for #name #arguments #bounds {
            fn clone(&self) -> Self {
                Self { #(#slots: #support::copy(&self.#slots),)* #clone __report: #phantom }
            }
        }

        #[automatically_derived]
        impl #parameters #library::Totals for #name #arguments #bounds {
            type Input = #input #arguments;
            const COUNT: ::core::primitive::usize = #count;
            const MERGES: ::core::primitive::bool = true #(&& <#types as #library::Aggregate>::MERGE.is_some())*;

            #[inline(always)]
            fn add(&mut self, __input: &Self::Input) -> #done {
                #add
                let __totals = self;
                #add_each
            }

            fn merge(&mut self, __later: &Self) -> #done {
                #(#merges)*
                #merge
                ::core::result::Result::Ok(())
            }

            #heap_size
            #input_places
            #balance_step
            #methods

            #[inline]
            fn value(&self, __number: ::core::primitive::usize) -> #library::Value<'static> {
                match __number {
                    #(#values)*
                    _ => #library::Value::Null,
                }
            }
        }
    };
    (quote!(#name #arguments), items)
}

/// Whether the macro cannot tell from its name how the figure's total behaves.
fn is_open(figure: &ColumnOrTotal) -> bool {
    matches!(&figure.computation, Computation::Value { total: Some(total), .. }
        if total.split.is_some() || matches!(total.class, Class::CountDistinct | Class::Other))
}

fn add_and_merge(
    figure: &ColumnOrTotal,
    slot: &Ident,
    support: &TokenStream,
) -> (TokenStream, TokenStream) {
    let name = plain(&figure.name);
    match is_open(figure) {
        true => (
            quote!(#support::AnyTotal(&mut __totals.#slot).add_input(__input.#slot.as_ref(), #name)?;),
            quote!(#support::AnyTotal(&mut self.#slot).add_total(&__later.#slot, #name)?;),
        ),
        false => (
            quote!(#support::add(&mut __totals.#slot, __input.#slot.as_ref(), #name)?;),
            quote!(#support::merge(&mut self.#slot, &__later.#slot, #name)?;),
        ),
    }
}

/// Statements that note in `__reason` a total whose result depends on the order of the rows.
pub fn order_checks(context: &Context<'_>) -> TokenStream {
    let library = &context.library;
    let doubtful =
        context.report.figures.iter().filter(|figure| is_open(figure) || figure.is_balance());
    let checks = doubtful.map(|figure| {
        let (ty, reason) = (aggregate_type(figure, context), format!("the total `{}` may depend on their order", plain(&figure.name)));
        quote! {
            if !(&&&#library::__private::TypeProbe::<#ty>(::core::marker::PhantomData)).ignores_order() {
                __reason = ::core::option::Option::Some(#reason);
            }
        }
    });
    checks.collect()
}

pub fn rounded(value: TokenStream, figure: &ColumnOrTotal, library: &TokenStream) -> TokenStream {
    match &figure.round {
        Some(places) => quote!(#library::__private::totals::rounded(#value, #places)),
        None => value,
    }
}

fn accessor(context: &Context<'_>, number: usize, figure: &ColumnOrTotal) -> Option<TokenStream> {
    let (library, figures) = (&context.library, &context.report.figures);
    let (output, body) = match &figure.computation {
        Computation::Broken(error) => (error.clone(), quote!(::core::unreachable!())),
        Computation::OfTotals(closure) => {
            let span = near(figure.name.span());
            let support = crate::names::library(span);
            // `self` keeps the hygiene of the method that it is in.
            let totals = quote!(self);
            let value = quote_spanned!(span=> #support::__private::totals::number(&#support::__private::call(#totals, #closure), "").ok().flatten());
            (quote!(::core::option::Option<#library::Decimal>), rounded(value, figure, library))
        }
        Computation::Ratio(above, below) => {
            let [above, below] = [above, below].map(|part| match figures.get(*part) {
                Some(ColumnOrTotal { name, .. }) => {
                    let library = crate::names::library(near(figure.name.span()));
                    quote_spanned!(near(figure.name.span())=> #library::__private::totals::number(&Self::#name(self), "").ok().flatten())
                }
                None => quote!(::core::option::Option::None),
            });
            let ratio = quote!(#library::__private::totals::ratio(#above, #below));
            (quote!(::core::option::Option<#library::Decimal>), rounded(ratio, figure, library))
        }
        _ => {
            let (ty, slot) = (aggregate_type(figure, context)?, slot(number));
            (
                quote!(<#ty as #library::Aggregate>::Output),
                quote!(<#ty as #library::Aggregate>::result(&self.#slot)),
            )
        }
    };
    let (name, doc) = (&figure.name, format!("The total `{}`.", figure.name));
    Some(quote!(#[doc = #doc] #[inline] pub fn #name(&self) -> #output { #body }))
}

/// The engine then computes a row's formulas, once it knows the balances.
pub fn has_balance(context: &Context<'_>) -> bool {
    context.report.figures.iter().any(ColumnOrTotal::is_balance)
}

//! The type of a report's totals, and the `read` method that feeds it and the columns.

use super::{Context, across, receiver};
use crate::{
    index::Getter,
    names::plain,
    report::model::{Aggregate, Class, ColumnOrTotal, ColumnStyle, Computation, Split},
    syntax::{Closure, near},
    value::{self, Otherwise},
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

/// The aggregate that a figure keeps, if it keeps one.
fn aggregate_type(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<TokenStream> {
    let library = &context.library;
    match &figure.computation {
        Computation::Value { total: Some(total), .. } => {
            let each = match checked(figure, context) {
                Some(checked) => {
                    quote!(<#checked as #library::__private::totals::ResolveAggregate>::Aggregate)
                }
                None => total.ty.clone(),
            };
            Some(match &total.split {
                Some(Split { path, key_type, .. }) => quote!(#path<#key_type, #each>),
                None => each,
            })
        }
        Computation::Running { opening: None, .. } => Some(quote!(#library::Sum)),
        Computation::Running { .. } => Some(quote!(#library::__private::totals::Balance)),
        _ => None,
    }
}

/// For a type that might be no aggregate, a stand-in that lets the expansion compile, so that the
/// mistake is reported once. A constant cannot judge a type that has generic parameters.
fn checked(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<Ident> {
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
fn alias(figure: &ColumnOrTotal, context: &Context<'_>) -> Option<(Ident, TokenStream)> {
    let Computation::Value { total: Some(Aggregate { ty, class, .. }), .. } = &figure.computation
    else {
        return None;
    };
    let is_open = matches!(class, Class::CountDistinct | Class::Other);
    let alias = format_ident!("__aggregate_{}", figure.name, span = near(ty.span()));
    let definition = quote!(#[allow(non_camel_case_types)] type #alias = #ty;);
    (is_open && context.report.item.generics.params.is_empty()).then_some((alias, definition))
}

fn slot(number: usize) -> Ident {
    format_ident!("__total{number}")
}

fn input_type(context: &Context<'_>) -> Ident {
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

/// Statements that note in `__layout` a total whose result depends on the order of the rows.
pub fn order_checks(context: &Context<'_>) -> TokenStream {
    let library = &context.library;
    let doubtful =
        context.report.figures.iter().filter(|figure| is_open(figure) || figure.is_balance());
    let checks = doubtful.map(|figure| {
        let (ty, reason) = (aggregate_type(figure, context), format!("the total `{}` may depend on their order", plain(&figure.name)));
        quote! {
            if !(&&&#library::__private::TypeProbe::<#ty>(::core::marker::PhantomData)).ignores_order() {
                __layout.needs_rows = ::core::option::Option::Some(#reason);
            }
        }
    });
    checks.collect()
}

fn rounded(value: TokenStream, figure: &ColumnOrTotal, library: &TokenStream) -> TokenStream {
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

pub fn read(context: &Context<'_>) -> TokenStream {
    let (report, library) = (context.report, &context.library);
    let figures = || report.figures.iter().enumerate();
    // Every value comes before the first cell, which may be a ratio of later ones.
    let computed = figures().map(|(number, figure)| compute(figure, number, context));
    let cells = figures().map(|(number, figure)| cell(context, figure, number));
    let input = if report.figures.iter().any(ColumnOrTotal::is_total) {
        let slots = figures()
            .filter(|(_, figure)| aggregate_type(figure, context).is_some())
            .map(|(number, _)| slot(number));
        let input = input_type(context);
        let key = across::key_of_row(context).into_iter();
        quote!(#input { #(#slots,)* #(__key: #key,)* __report: ::core::marker::PhantomData })
    } else {
        quote!(())
    };
    // A formula takes the row as a scope of one.
    let has_formula = !has_balance(context)
        && report.figures.iter().any(|figure| {
            figure.column.is_some() && matches!(figure.computation, Computation::OfTotals(_))
        });
    let alone = has_formula.then(|| {
        quote!(let mut __alone = <Self::Totals as ::core::default::Default>::default(); #library::Totals::add(&mut __alone, &__input)?;)
    });
    let body = quote!(#(#computed)* let __input = #input; if __values.are_wanted() { #alone #(#cells)* } ::core::result::Result::Ok(__input));
    let (this, result) =
        (receiver(&body), context.result(&quote!(<Self::Totals as #library::Totals>::Input)));
    quote!(#[inline(always)] fn read(&#this, __row: &Self::Row, __values: &mut #library::Values<'_>) -> #result { #body })
}

fn value_name(number: usize, figure: &ColumnOrTotal) -> Ident {
    format_ident!("__value{number}", span = near(figure.name.span()))
}

/// `probe` is given a reference to the user's own value. Where `when` has put that in an `Option`,
/// a row that is left out gives `blank`.
fn probed(
    figure: &ColumnOrTotal,
    number: usize,
    probe: impl Fn(&TokenStream) -> TokenStream,
    blank: &TokenStream,
) -> TokenStream {
    let value = quote::ToTokens::into_token_stream(value_name(number, figure));
    let probed = probe(&value);
    match figure.computation {
        Computation::Value { when: Some(_), .. } if figure.round.is_none() => quote!(match #value {
            ::core::option::Option::Some(#value) => #probed,
            ::core::option::Option::None => #blank,
        }),
        _ => probed,
    }
}

/// Binds a reference to the figure's value, and its total's input.
fn compute(figure: &ColumnOrTotal, number: usize, context: &Context<'_>) -> TokenStream {
    let library = &context.library;
    let (getter, when, total): (&Getter, &Option<Closure>, Option<&Aggregate>) =
        match &figure.computation {
            Computation::Value { getter, when, total } => (getter, when, total.as_ref()),
            Computation::Running { getter, when, .. } => (getter, when, None),
            _ => return quote!(),
        };
    let (span, name) = (near(figure.name.span()), plain(&figure.name));
    let (value, slot) = (value_name(number, figure), slot(number));
    let support = {
        let library = crate::names::library(span);
        quote_spanned!(span=> #library::__private::totals)
    };
    let mut code = match when {
        Some(when) => {
            let get = getter.get("__row", span);
            quote!(let #value = &#library::__private::call::<_, ::core::primitive::bool>(__row, #when).then(|| #get);)
        }
        None => {
            let reference = getter.reference("__row", span);
            quote!(let #value = #reference;)
        }
    };
    let is_running = matches!(figure.computation, Computation::Running { .. });
    let as_number = quote_spanned!(span=> #support::number(#value, #name)?);
    if figure.round.is_some() || is_running {
        let rounded = rounded(as_number.clone(), figure, library);
        code.extend(quote!(let #value = &#rounded;));
    }
    let input = match total {
        None if is_running => match &figure.computation {
            Computation::Running { opening: Some(opening), .. } => {
                let opening = opening.reference("__row", span);
                let opening = quote_spanned!(span=> #support::number(#opening, #name)?);
                quote!(::core::option::Option::Some(#support::BalanceStep::new(#opening, *#value)))
            }
            _ => quote!(*#value),
        },
        None => return code,
        Some(_) if matches!(getter, Getter::Broken) => quote!(::core::option::Option::None),
        Some(Aggregate { class: Class::Count, .. }) => probed(
            figure,
            number,
            |value| quote!((&&&#library::__private::Probe(#value)).presence()),
            &quote!(::core::option::Option::None),
        ),
        Some(Aggregate { class: Class::Weighted(weight), .. }) => {
            let weight = weight.reference("__row", span);
            quote_spanned!(span=> #as_number.zip(#support::number(#weight, #name)?))
        }
        Some(Aggregate { ty, .. }) => match checked(figure, context).zip(alias(figure, context)) {
            Some((checked, (alias, _))) => {
                quote_spanned!(span=> { #support::require::<#alias>(); <#checked>::input(#value, #name)? })
            }
            None => quote_spanned!(span=> #support::input::<#ty, _>(#value, #name)?),
        },
    };
    let input = match total.and_then(|total| total.split.as_ref()) {
        Some(Split { key: Getter::Broken, .. }) => quote!(::core::option::Option::None),
        Some(Split { key, key_type, .. }) => {
            let key = key.reference("__row", span);
            quote_spanned!(span=> #support::keyed::<#key_type, _, _>(#key, #input, #name)?)
        }
        None => input,
    };
    quote!(#code let #slot = #input;)
}

fn cell(context: &Context<'_>, figure: &ColumnOrTotal, number: usize) -> TokenStream {
    let (library, figures) = (&context.library, &context.report.figures);
    let Some(column) = &figure.column else { return quote!() };
    let part = |number: usize| match figures.get(number) {
        Some(part) if part.is_sum() => quote::ToTokens::into_token_stream(slot(number)),
        _ => quote!(::core::option::Option::<#library::Decimal>::None),
    };
    let (mut check, span) = (None, figure.name.span());
    let shown = match figure.computation {
        Computation::Value { .. } | Computation::Running { .. } => {
            let value = quote::ToTokens::into_token_stream(value_name(number, figure));
            check = column.mask.as_ref().and_then(|mask| Some(mask.literal()?.check(&value)));
            probed(
                figure,
                number,
                |value| value::shown(value, Otherwise::Refuse, span),
                &quote!(#library::Value::Null),
            )
        }
        Computation::Ratio(above, below) => {
            let (above, below) = (part(above), part(below));
            rounded(quote!(#library::__private::totals::ratio(#above, #below)), figure, library)
        }
        Computation::OfTotals(_) if has_balance(context) => quote!(#library::Value::Null),
        Computation::OfTotals(_) => {
            let name = &figure.name;
            quote!(__alone.#name())
        }
        Computation::Share { of, .. } => part(of),
        Computation::Broken(_) => quote!(#library::Value::Null),
    };
    let style = column.style.iter().filter_map(|style| match style {
        ColumnStyle::OfRow(closure) => Some(quote!(#library::__private::call(__row, #closure))),
        // Unless a handler may change it, it is in the layout, where the totals get it too.
        ColumnStyle::Fixed(style) => context.changes.affect(style).then(|| style.clone()),
    });
    let [link, below] = [&column.link, &column.below].map(|closure| {
        closure.iter().map(|text| {
            text.field_path()
                .map_or(Getter::Closure(text.clone()), Getter::Fields)
                .get("__row", span)
        })
    });
    quote!(#check __values.push(#shown); #(__values.style(#style);)* #(__values.link(#link);)* #(__values.below(#below);)*)
}

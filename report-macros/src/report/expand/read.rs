//! The `read` method, which feeds the columns and the totals from a row.

use super::{
    Context, across,
    figures::{aggregate_type, alias, checked, has_balance, input_type, rounded, slot},
    receiver,
};
use crate::{
    index::Getter,
    names::plain,
    report::model::{Aggregate, Class, ColumnOrTotal, ColumnStyle, Computation, Split},
    syntax::{Closure, near},
    value::{self, Otherwise},
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub fn method(context: &Context<'_>) -> TokenStream {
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
    let Some((_, when)) = figure.source() else { return quote!() };
    let (code, input) =
        value_and_input(figure, number, when.map(|when| passes(when, context)), context);
    let (slot, input) = (slot(number), input.map(|input| keyed(figure, input)).into_iter());
    quote!(#code #(let #slot = #input;)*)
}

pub fn passes(when: &Closure, context: &Context<'_>) -> TokenStream {
    let library = &context.library;
    quote!(#library::__private::call::<_, ::core::primitive::bool>(__row, #when))
}

/// Pairs an `Option` with the figure's `by` key, if it has one.
pub fn keyed(figure: &ColumnOrTotal, value: TokenStream) -> TokenStream {
    let (span, name) = (near(figure.name.span()), plain(&figure.name));
    match figure.split() {
        Some(Split { key: Getter::Broken, .. }) => quote!(::core::option::Option::None),
        Some(Split { key, key_type, .. }) => {
            let (library, key) = (crate::names::library(span), key.reference("__row", span));
            quote_spanned!(span=> #library::__private::totals::keyed::<#key_type, _, _>(#key, #value, #name)?)
        }
        None => value,
    }
}

/// Statements that bind a reference to the figure's value, and an expression for what that adds to
/// its total. `passes` is the result of its `when`.
pub fn value_and_input(
    figure: &ColumnOrTotal,
    number: usize,
    passes: Option<TokenStream>,
    context: &Context<'_>,
) -> (TokenStream, Option<TokenStream>) {
    let library = &context.library;
    let (getter, total): (&Getter, Option<&Aggregate>) = match &figure.computation {
        Computation::Value { getter, total, .. } => (getter, total.as_ref()),
        Computation::Running { getter, .. } => (getter, None),
        _ => return (quote!(), None),
    };
    let (span, name) = (near(figure.name.span()), plain(&figure.name));
    let value = value_name(number, figure);
    let support = {
        let library = crate::names::library(span);
        quote_spanned!(span=> #library::__private::totals)
    };
    let mut code = match passes {
        Some(passes) => {
            let get = getter.get("__row", span);
            quote!(let #value = &#passes.then(|| #get);)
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
        None => return (code, None),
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
    (code, Some(input))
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

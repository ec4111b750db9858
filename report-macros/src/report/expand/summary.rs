//! What lets a database work out a summary: the report's code as data, and the methods that run the
//! rest of it on a record that stands for several rows.

use super::{
    Context, across,
    figures::{part_type, slot},
    read, receiver,
};
use crate::{
    analysis::{
        effects, reads,
        terms::{self, Depth, Reach, Reader},
    },
    index::{Getter, Key},
    names::plain,
    report::model::{Aggregate, Class, ColumnOrTotal, Computation},
    syntax::{Closure, stream},
};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

const KEEPS_STATE: &str = "may keep state from row to row";

/// How much of some code a database is told.
#[derive(Clone, Copy)]
enum Told {
    Reads,
    Term(Depth),
}

/// An expression for the `Code` of `body`, which is the closure's or a part of it.
fn code(
    context: &Context<'_>,
    name: &str,
    closure: &Closure,
    body: TokenStream,
    told: Told,
) -> TokenStream {
    let library = &context.library;
    let support = quote!(#library::__private::terms);
    let is_steady = |place: &TokenStream| !context.changes.affect(place);
    let reader =
        closure.name(0).map(|row| Reader { row, is_steady: &is_steady, reach: Reach::Everything });
    let term = match told {
        Told::Reads => Some(quote!(#support::Term::Unknown(""))),
        Told::Term(depth) => reader.and_then(|reader| reader.read(body.clone(), depth)),
    };
    let term = term.unwrap_or_else(|| terms::unknown(&body));
    let has_state = effects::may_keep_state(&body, &context.report.item.fields)
        || effects::may_change_a_static(&body);
    let reads = match reads::of_row(closure, body) {
        _ if has_state => Err(KEEPS_STATE.into()),
        Err(place) => {
            Err(format!("uses the whole row, in `{place}`; write out the fields that it reads"))
        }
        Ok(reads) => Ok(reads),
    };
    let reads = match reads {
        Err(reason) => quote!(Err(#reason)),
        Ok(reads) => {
            let reads = reads.iter().map(|reads::Read { path, extent }| {
                let extent = extent.expand(&support);
                quote!((&[#(#path),*], #extent))
            });
            quote!(Ok(&[#(#reads),*]))
        }
    };
    quote!(#support::code(#name, #term, ::core::result::Result::#reads))
}

fn code_of_getter(context: &Context<'_>, name: &str, getter: &Getter, told: Told) -> TokenStream {
    let library = &context.library;
    let path = match getter {
        Getter::Closure(closure) => {
            return code(context, name, closure, stream(&closure.body), told);
        }
        Getter::Fields(fields) => fields.iter().map(plain).collect(),
        Getter::Broken => Vec::new(),
    };
    quote!(#library::__private::terms::code_of_field(#name, &[#(#path),*]))
}

/// The parts of a constraint, each of which a database may test by itself.
fn parts(constraint: &Closure) -> Vec<TokenStream> {
    match terms::conjuncts(stream(&constraint.body)) {
        Some(parts) if parts.len() > 1 => parts.iter().map(ToTokens::to_token_stream).collect(),
        _ => vec![stream(&constraint.body)],
    }
}

/// An expression for the `Code` of each part of each constraint.
pub fn constraints(context: &Context<'_>) -> TokenStream {
    let codes = context.report.constraints.iter().flat_map(|constraint| {
        parts(constraint).into_iter().map(move |part| {
            let name = format!("the constraint `{}`", terms::excerpt(&part));
            code(context, &name, constraint, part, Told::Term(Depth::Conjunct))
        })
    });
    quote!(::std::vec![#(#codes),*])
}

/// `constrain`, and the same without the parts that a database has tested.
pub fn constrain_methods(context: &Context<'_>) -> TokenStream {
    let (library, mut number) = (&context.library, 0usize);
    if context.report.constraints.is_empty() {
        return TokenStream::new();
    }
    let mut unless_given = |test: &TokenStream| {
        let given = quote!(#library::__private::terms::is_given(__given, #number));
        number += 1;
        quote!((#given || #test))
    };
    let tests = context.report.constraints.iter().map(|constraint| match &parts(constraint)[..] {
        [_] => unless_given(&read::passes(constraint, context)),
        parts => {
            let (mut split, parts) = (constraint.clone(), parts.iter().map(&mut unless_given));
            split.body = quote!({ #(#parts)&&* }).into_iter().collect();
            read::passes(&split, context)
        }
    });
    let body = quote!(#(#tests)&&*);
    let (this, flag) = (receiver(&body), quote!(::core::primitive::bool));
    quote! {
        #[inline]
        fn constrain(&self, __row: &Self::Row) -> #flag {
            #library::Report::constrain_without(self, __row, &[])
        }

        #[inline(always)]
        fn constrain_without(&#this, __row: &Self::Row, __given: &[#flag]) -> #flag { #body }
    }
}

pub fn methods(context: &Context<'_>) -> TokenStream {
    let (report, library) = (context.report, &context.library);
    let (support, option) = (quote!(#library::__private::terms), quote!(::core::option::Option));
    let totalled = report.figures.iter().enumerate();
    let totalled: Vec<_> = totalled
        .filter_map(|(number, figure)| Some((number, figure, part_type(figure, context)?)))
        .collect();

    let of_key = |key: &Key| {
        code_of_getter(
            context,
            &format!("the key `{}`", plain(&key.name)),
            &key.getter,
            Told::Reads,
        )
    };
    let breaks = report.breaks.iter().map(|level| of_key(&level.key));
    let split_keys = totalled.iter().filter_map(|(_, figure, _)| {
        let name = format!("the `by` of `{}`", plain(&figure.name));
        Some(code_of_getter(context, &name, &figure.split()?.key, Told::Reads))
    });
    // A column that has no total is not worked out, unless that could be noticed.
    let changing = report.figures.iter().filter(|figure| effects::may_change_a_static(&super::layout::code_of(figure))).map(|figure| {
        let name = format!("`{}`", plain(&figure.name));
        quote!(#support::code(#name, #support::Term::Unknown(""), ::core::result::Result::Err(#KEEPS_STATE)))
    });
    let other_keys =
        report.across.iter().map(|across| of_key(&across.key)).chain(split_keys).chain(changing);
    let figures =
        totalled.iter().filter_map(|(_, figure, each)| figure_code(context, figure, each));
    let code = quote!(#support::SummaryCode {
        breaks: ::std::vec![#(#breaks),*],
        other_keys: ::std::vec![#(#other_keys),*],
        figures: ::std::vec![#(#figures),*],
    });

    let sets = totalled
        .iter()
        .enumerate()
        .map(|(place, (number, figure, each))| set_total(context, figure, *number, place, each));
    let across = across::key_of_row(context).into_iter();
    let totals = quote! {
        #[allow(unused_mut)]
        let mut __totals = <Self::Totals as ::core::default::Default>::default();
        #(#sets)*
        #(__totals.__across = #library::By::of_one(#across, ::core::clone::Clone::clone(&__totals));)*
        ::core::result::Result::Ok(__totals)
    };
    let ([first, second], result) =
        ([&code, &totals].map(receiver), context.result(&quote!(Self::Totals)));
    quote! {
        fn summary_code(&#first) -> #option<#support::SummaryCode> { #option::Some(#code) }

        fn totals_of_partial(&#second, __row: &Self::Row, __partial: &#support::Partial) -> #result { #totals }
    }
}

/// An expression for how an aggregate of this type is made from a database's figures, if it can be.
fn measuring(context: &Context<'_>, aggregate: &TokenStream) -> TokenStream {
    let library = &context.library;
    quote!((&&#library::__private::TypeProbe::<#aggregate>(::core::marker::PhantomData)).measuring())
}

fn figure_code(
    context: &Context<'_>,
    figure: &ColumnOrTotal,
    each: &TokenStream,
) -> Option<TokenStream> {
    let (library, name, told) = (&context.library, plain(&figure.name), Told::Term(Depth::Inner));
    let optional = |value: Option<TokenStream>| match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    };
    let (getter, when) = figure.source()?;
    let value = code_of_getter(context, &format!("the total `{name}`"), getter, told);
    let when = when.map(|when| {
        code(context, &format!("the `when` of `{name}`"), when, stream(&when.body), told)
    });
    let weight = match &figure.computation {
        Computation::Value {
            total: Some(Aggregate { class: Class::Weighted(weight), .. }),
            ..
        } => Some(code_of_getter(context, &format!("the `weight` of `{name}`"), weight, told)),
        _ => None,
    };
    let ([when, weight, round], measuring) =
        ([when, weight, figure.round.clone()].map(optional), measuring(context, each));
    Some(
        quote!(#library::__private::terms::FigureCode { measure: #measuring.measure(), value: #value, when: #when, weight: #weight, round: #round }),
    )
}

/// Statements that fill the figure's slot of `__totals`. `place` is among the partial's figures.
fn set_total(
    context: &Context<'_>,
    figure: &ColumnOrTotal,
    number: usize,
    place: usize,
    each: &TokenStream,
) -> TokenStream {
    let (library, name, slot) = (&context.library, plain(&figure.name), slot(number));
    let support = quote!(#library::__private::partial);
    let when = figure.source().and_then(|(_, when)| when).map(|when| read::passes(when, context));
    let (code, input) =
        read::value_and_input(figure, number, when.as_ref().map(|_| quote!(__passes)), context);
    let (passes, test) = match when {
        Some(when) => (
            quote!(__passes),
            quote!(let __passes = #support::passes(__partial, #place, || #when);),
        ),
        None => (quote!(true), quote!()),
    };
    let measuring = measuring(context, each);
    let input = quote! {
        if #support::is_measured(__partial, #place) { ::core::option::Option::None } else { #code #input }
    };
    let total =
        read::keyed(figure, quote!(#measuring.total(__partial, #place, #passes, #input, #name)?));
    match figure.split() {
        Some(_) => quote!(#test __totals.#slot = #support::split(#total);),
        None => quote!(#test __totals.#slot = #support::or_empty(#total);),
    }
}

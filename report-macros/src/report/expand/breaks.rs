//! The `Break` impl of each level.

use super::{Context, handler, receiver};
use crate::{
    analysis::{changes::Changes, effects, uses::Uses},
    index::Getter,
    names::plain,
    report::model::{Break, Computation, GroupEvent, GroupOrder},
    syntax::{Closure, near, stream},
    value::{self, MaskOption, Otherwise},
};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

pub fn level_type(level: usize, library: &TokenStream) -> TokenStream {
    (0..level).fold(quote!(#library::NoBreaks), |outer, _| quote!(#library::Inside<#outer>))
}

pub fn all(context: &Context<'_>) -> TokenStream {
    context
        .report
        .breaks
        .iter()
        .zip(1..)
        .map(|(level, number)| one(context, level, number))
        .collect()
}

fn one(context: &Context<'_>, level: &Break, number: usize) -> TokenStream {
    let library = &context.library;
    let level_type = level_type(number, library);
    let implement = context.implement(&quote!(#library::Break<#level_type>));
    let (key, span) = (&level.key, level.key.name.span());
    let is_remembered = !key.is_path && context.changes.affect(&key.getter.user_code());

    let (compare, is_plain) = (key.compare(), key.is_plain());
    let reference = key.getter.reference("__row", span);
    let handles = |event| level.handlers.iter().any(|(handled, _)| *handled == event);
    let has_columns = context.report.figures.iter().any(|figure| figure.column.is_some());
    let is_printed = has_columns && !(handles(GroupEvent::Header) && handles(GroupEvent::SubTotal));
    let otherwise = if is_printed { Otherwise::DebugOrRefuse } else { Otherwise::DebugOrBlank };
    let shown = value::shown(&quote!(__key), otherwise, span);
    let check =
        level.mask.as_ref().and_then(MaskOption::literal).map(|mask| mask.check(&quote!(__key)));
    let this = receiver(&reference);
    let (push_key, shared_steps) = if key.is_path {
        let (steps, along) = (key.steps("__row"), key.along_paths());
        (
            quote!(for __step in #steps { let __key = &__step; #check __values.push(#shown); }),
            quote!(fn shared_steps(&#this, __a: &Self::Row, __b: &Self::Row) -> ::core::primitive::usize { #along.0 }),
        )
    } else {
        (quote!(let __key = #reference; #check __values.push(#shown);), quote!())
    };

    let (group, has_init) = (group(context, level), handles(GroupEvent::Init));
    let having = level.having.as_ref().map(|having| {
        let this = receiver(&quote!(#having));
        quote! {
            fn having(&#this, __at: #library::__private::Judged<'_, Self>) -> ::core::primitive::bool {
                #library::__private::call(__at, #having)
            }
        }
    });
    let remember = is_remembered.then(|| {
        let (owned, order) = (owned_key(context, level), key.order(&quote!(__old), &quote!(__new)));
        quote! {
            const REMEMBERS: ::core::primitive::bool = true;

            fn remember(
                &#this,
                __row: &Self::Row,
                __open: ::core::option::Option<&#library::__private::Remembered>,
            ) -> (#library::__private::Remembered, ::core::primitive::bool) {
                #library::__private::remember(#owned, __open, |__old, __new| #order)
            }
        }
    });
    let handlers = level
        .handlers
        .iter()
        .map(|(event, closure)| group_handler(context, level, *event, closure));
    quote! {
        #implement {
            const HAS_INIT: ::core::primitive::bool = #has_init;

            #group

            #[inline]
            fn compare_keys(&#this, __a: &Self::Row, __b: &Self::Row) -> ::core::cmp::Ordering {
                #compare
            }

            fn key(&#this, __row: &Self::Row, __values: &mut #library::Values<'_>) {
                #push_key
            }

            fn has_plain_key(&#this, __row: &Self::Row) -> ::core::primitive::bool {
                #is_plain
            }

            #shared_steps
            #having
            #remember
            #(#handlers)*
        }
    }
}

/// The key of `__row`, borrowing nothing.
fn owned_key(context: &Context<'_>, level: &Break) -> TokenStream {
    let (library, key) = (&context.library, level.key.getter.get("__row", level.key.name.span()));
    quote!(#library::__private::Owning(#key).owned())
}

fn group(context: &Context<'_>, level: &Break) -> TokenStream {
    let library = &context.library;
    let name = plain(&level.key.name);
    let flags = level.flags.iter().map(|(field, condition)| quote!(__group.#field = #condition;));
    // A key is labelled as the column of the same field prints it.
    let of_column = context.report.figures.iter().position(|figure| {
        let is_masked = figure.column.as_ref().is_some_and(|column| column.mask.is_some());
        is_masked && matches!((&figure.computation, &level.key.getter),
            (Computation::Value { getter: Getter::Fields(shown), .. }, Getter::Fields(key)) if shown == key)
    });
    let of_column = of_column.into_iter();
    let mask = level.mask.as_ref().map(MaskOption::expand).into_iter();
    let order = level.order.iter().map(|order| group_order(context, order));
    let switches = [
        level.having.is_some().then(|| quote!(has_having)),
        level.key.is_path.then(|| quote!(is_tree)),
    ];
    let switches = switches.into_iter().flatten();
    let (header_reads, matches_column) = (header_reads(level), matches_column(context, level));
    let handlers = || level.handlers.iter().map(|(_, closure)| closure);
    let have_effects = handlers().any(effects::handler_has_effects);
    let read_row = handlers()
        .any(|closure| Uses::of_parameter(closure, closure.parameters.len() - 1).may_use(&["row"]));
    let body = quote! {
        let mut __group = #library::Group::new(#name);
        #(#flags)*
        #(__group.mask = ::core::option::Option::Some(#mask);)*
        #(__group.labelled_as = ::core::option::Option::Some(#of_column);)*
        #(__group.order_by = ::core::option::Option::Some(#order);)*
        #(__group.#switches = true;)*
        __group.header_reads = #library::__private::HeaderReads::#header_reads;
        __group.handlers = #library::__private::HandlerUse { have_effects: #have_effects, read_row: #read_row };
        __group.matches_column = #matches_column;
        __group
    };
    let this = receiver(&body);
    quote!(fn group(&#this) -> #library::Group { #body })
}

pub fn group_order(context: &Context<'_>, order: &GroupOrder) -> TokenStream {
    let library = &context.library;
    let (total, direction) = (order.total, if order.down { quote!(Down) } else { quote!(Up) });
    let (span, name) = (near(order.span), &context.report.figures[total].name);
    let mut name = name.clone();
    name.set_span(span);
    let support = crate::names::library(span);
    let check = quote_spanned!(span=> #support::__private::ranks(<Self as #support::Report>::Totals::#name));
    let top = order.top.as_ref().map_or(quote!(None), |top| quote!(Some(#top)));
    quote!(#library::__private::GroupOrder {
        total: { #check; #total },
        direction: #library::__private::Direction::#direction,
        top: ::core::option::Option::#top,
    })
}

/// A header that changes `self` is called again only where it must be, to keep totals apart.
fn header_reads(level: &Break) -> TokenStream {
    let mut headers = level.handlers.iter().filter(|(event, _)| *event == GroupEvent::Header);
    let reads_rows = headers.any(|(_, header)| {
        let (out, at) = (Uses::of_parameter(header, 0), Uses::of_parameter(header, 1));
        let mut changes = Changes::default();
        changes.add(&stream(&header.body));
        let has_totals = at.may_use(&["totals", "count", "running"]) || out.may_use(&["totals"]);
        let names_totals =
            at.certain(&["totals", "count", "running"]).or(out.certain(&["totals"])).is_some();
        names_totals || !changes.names_a_field() && (has_totals || at.may_use(&["row"]))
    });
    if reads_rows { quote!(Rows) } else { quote!(Key) }
}

/// Whether the column that has the break's name, if there is one, shows its key on every row.
fn matches_column(context: &Context<'_>, level: &Break) -> bool {
    context.report.figures.iter().filter(|figure| figure.name == level.key.name).all(|figure| {
        matches!(&figure.computation, Computation::Value { getter, when: None, .. }
            if getter.is_same_as(&level.key.getter) && figure.round.is_none())
    })
}

fn group_handler(
    context: &Context<'_>,
    level: &Break,
    event: GroupEvent,
    closure: &Closure,
) -> TokenStream {
    let library = &context.library;
    let key = &level.key;
    let at = closure.parameters.len() - 1;
    let with_key = if !Uses::of_parameter(closure, at).may_use(&["key"]) {
        quote!()
    } else if key.is_path {
        // A row with an empty path has no key to give.
        let steps = key.steps("__row");
        quote! {
            let __row = __at.row;
            let ::core::option::Option::Some(__key) = ::core::iter::Iterator::nth(&mut #steps, __at.depth - 1) else {
                return ::core::result::Result::Err(#library::__private::empty_path());
            };
            let __at = __at.with_key(&__key);
        }
    } else if context.changes.affect(&key.getter.user_code()) {
        let owned = owned_key(context, level);
        quote!(let __row = __at.row; let __key = #owned; let __at = __at.with_remembered_key(&__key);)
    } else {
        let reference = key.getter.reference("__row", key.name.span());
        quote!(let __row = __at.row; let __key = #reference; let __at = __at.with_key(__key);)
    };
    let (out, arguments) = match event {
        GroupEvent::Init => (quote!(), vec![quote!(__at)]),
        _ => (quote!(__out: &mut #library::Out<'_>,), vec![quote!(&mut *__out), quote!(__at)]),
    };
    let body = handler::body(closure, &arguments, handler::Ending::Anything);
    let body = quote!(#with_key #body);
    let (method, this, result) = (
        Ident::new(event.method(), Span::call_site()),
        receiver(&body),
        context.result(&quote!(())),
    );
    quote!(#[allow(unreachable_code)] fn #method(&mut #this, #out __at: #library::AtGroup<'_, Self>) -> #result { #body })
}

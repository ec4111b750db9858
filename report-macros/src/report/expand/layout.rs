//! The `layout` method, with what the macro could tell about the handlers.

use super::{Context, receiver};
use crate::{
    analysis::{effects, uses::Uses},
    index::Key,
    names::plain,
    report::model::{
        Aggregate, Class, Column, ColumnOrTotal, ColumnStyle, Computation, Event, GroupEvent,
        Report,
    },
};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// The keys that a PDF's properties hold.
const PROPERTIES: [&str; 6] = ["pdf_a", "pdf_ua", "author", "subject", "keywords", "date"];

pub fn method(context: &Context<'_>) -> TokenStream {
    let (report, library, changes) = (context.report, &context.library, &context.changes);
    let settings = report.settings.iter().map(|(field, value)| {
        match PROPERTIES.iter().any(|property| field == property) {
            true => quote!(__layout.properties.#field = #value;),
            false => quote!(__layout.#field = #value;),
        }
    });
    let figures = || report.figures.iter().enumerate();
    let columns = figures().filter_map(|(number, figure)| {
        Some(column(figure, figure.column.as_ref()?, number, library))
    });
    let column_settings = figures().flat_map(|(number, figure)| {
        let settings = figure.column.iter().flat_map(|column| &column.settings);
        settings.map(move |(field, value)| quote!(__layout.columns[#number].#field = #value;))
    });
    let column_styles =
        figures().filter_map(|(number, figure)| match &figure.column.as_ref()?.style {
            Some(ColumnStyle::Fixed(style)) if !changes.affect(style) => {
                Some(quote!(__layout.columns[#number].style = #style;))
            }
            _ => None,
        });
    let chosen_masks = figures().filter_map(|(number, figure)| {
        let mask =
            figure.column.as_ref()?.mask.as_ref().filter(|mask| mask.literal().is_none())?.expand();
        Some(quote! {
            __layout.columns[#number].mask = ::core::option::Option::Some(#mask);
            __layout.columns[#number].is_mask_unchecked = true;
        })
    });
    let has_balance = super::figures::has_balance(context);
    let derived = figures().filter_map(|(number, figure)| {
        let how = match figure.computation {
            Computation::Running { level, opening: Some(_), .. } => {
                quote!(Balance { total: #number, level: #level })
            }
            Computation::Running { level, .. } => quote!(Running { total: #number, level: #level }),
            Computation::OfTotals(_) if has_balance && figure.column.is_some() => {
                quote!(Formula { total: #number })
            }
            Computation::Share { of, level } => quote!(Share { total: #of, level: #level }),
            _ => return None,
        };
        Some(quote!((#number, #library::__private::Derived::#how)))
    });

    let keys = || report.breaks.iter().map(|level| &level.key).chain(&report.inner_keys);
    let segments = keys().map(Key::segment);
    let constraints = super::summary::constraints(context);
    let mut ordering = keys()
        .map(|key| key.getter.user_code())
        .chain(report.constraints.iter().map(ToTokens::to_token_stream));
    let order_reads_state = ordering.any(|code| changes.affect(&code));
    let values_read_state = report
        .figures
        .iter()
        .map(code_of)
        .chain(report.across.iter().map(|across| across.key.getter.user_code()))
        .any(|code| changes.affect(&code));

    let (is_sorted, depth, pages_read_rows) =
        (report.is_sorted, look_ahead_depth(report), pages_read_rows(report));
    let (looks_ahead, depth) = (depth.is_some(), depth.unwrap_or(0));
    let pages_read_groups = pages_read_groups(report);
    let top_reads_page = top_reads_page(report);
    let has_page_title = report.handlers.iter().any(|(event, _)| *event == Event::PageTitle);
    let has_other_sections = report.handlers.iter().any(|(event, _)| {
        use Event::*;
        matches!(
            event,
            PageTop
                | ReportHeader
                | PageHeader
                | PageTotal
                | PageFooter
                | ReportFooter
                | PageBottom
        )
    });
    let has_body = report.handlers.iter().any(|(event, _)| *event == Event::Body);
    let reads_plainly = report.figures.iter().all(|figure| {
        let is_adorned = |column: &Column| {
            column.link.is_some() || column.below.is_some() || column.style.is_some()
        };
        !figure.column.as_ref().is_some_and(is_adorned) && !effects::has_effects(&code_of(figure))
    });
    let needs_rows = match needs_rows(report, order_reads_state || values_read_state) {
        Some(reason) => quote!(Some(#reason)),
        None => quote!(None),
    };
    let order_checks = super::figures::order_checks(context);
    let body = quote! {
        const __LAYOUT: #library::__private::StaticLayout = #library::__private::StaticLayout {
            columns: &[#(#columns),*],
            derived: &[#(#derived),*],
            index: &[#(#segments),*],
            sorted: #is_sorted,
            looks_ahead: #looks_ahead,
            look_ahead_depth: #depth,
            pages_read_rows: #pages_read_rows,
            pages_read_groups: #pages_read_groups,
            top_reads_page: #top_reads_page,
            order_reads_state: #order_reads_state,
            values_read_state: #values_read_state,
            has_page_title: #has_page_title,
        };
        #[allow(unused_mut)]
        let mut __layout = __LAYOUT.layout(#constraints);
        #(#settings)*
        #(#column_settings)*
        #(#column_styles)*
        #(#chosen_masks)*
        ::core::result::Result::Ok(__layout)
    };
    let (this, result) = (receiver(&body), context.result(&quote!(#library::Layout)));
    quote! {
        const HAS_BODY: ::core::primitive::bool = #has_body;
        const HAS_OTHER_SECTIONS: ::core::primitive::bool = #has_other_sections;
        const READS_PLAINLY: ::core::primitive::bool = #reads_plainly;

        fn reason_for_rows() -> ::core::option::Option<&'static ::core::primitive::str> {
            #[allow(unused_mut)]
            let mut __reason = ::core::option::Option::#needs_rows;
            #order_checks
            __reason
        }

        fn layout(&#this) -> #result { #library::__private::handle(|| { #body }) }
    }
}

fn column(
    figure: &ColumnOrTotal,
    column: &Column,
    number: usize,
    library: &TokenStream,
) -> TokenStream {
    let name = plain(&figure.name);
    let is_exact = figure.round.is_some();
    // A quotient has 28 digits, and a count is not in its column's unit.
    let (total, usual_mask, total_mask) = match &figure.computation {
        Computation::Value { total: Some(Aggregate { class, .. }), .. } => (
            Some(number),
            quote!(None),
            match class {
                _ if figure.is_unmasked_average() => quote!(Quotient),
                Class::Count | Class::CountDistinct if column.mask.is_some() => {
                    quote!(Source("#,##0"))
                }
                _ => quote!(None),
            },
        ),
        Computation::OfTotals(_) | Computation::Running { opening: Some(_), .. } => {
            (Some(number), quote!(None), quote!(None))
        }
        Computation::Ratio(..) if is_exact => (Some(number), quote!(None), quote!(None)),
        Computation::Ratio(..) => (Some(number), quote!(Quotient), quote!(None)),
        Computation::Share { of, .. } => (Some(*of), quote!(Source("0.0%")), quote!(None)),
        _ => (None, quote!(None), quote!(None)),
    };
    let source = column.mask.as_ref().and_then(|mask| Some(mask.literal()?.source.value()));
    let mask = source.map_or(usual_mask, |source| quote!(Source(#source)));
    let total = match total {
        Some(total) if figure.is_sum() => quote!(Sum(#total)),
        Some(total) => quote!(Other(#total)),
        None => quote!(None),
    };
    let support = quote!(#library::__private);
    quote!(#support::StaticColumn {
        name: #name,
        mask: #support::StaticMask::#mask,
        total_mask: #support::StaticMask::#total_mask,
        total: #support::ColumnTotal::#total,
    })
}

/// The user's code that computes a figure for a row.
pub fn code_of(figure: &ColumnOrTotal) -> TokenStream {
    let (Computation::Value { getter, when, .. } | Computation::Running { getter, when, .. }) =
        &figure.computation
    else {
        return quote!();
    };
    let weight = match &figure.computation {
        Computation::Value {
            total: Some(Aggregate { class: Class::Weighted(weight), .. }),
            ..
        } => weight.user_code(),
        _ => quote!(),
    };
    let other = match &figure.computation {
        Computation::Value { total: Some(Aggregate { split: Some(split), .. }), .. } => {
            split.key.user_code()
        }
        Computation::Running { opening: Some(opening), .. } => opening.user_code(),
        _ => quote!(),
    };
    let value = getter.user_code();
    quote!(#value; #when; #weight; #other)
}

/// The innermost level whose whole totals some handler may read before the group has ended.
fn look_ahead_depth(report: &Report) -> Option<usize> {
    let mut depths = Vec::new();
    let mut note = |at: &Uses, parent: usize| {
        depths.extend([
            at.may_use(&["grand"]).then_some(0),
            at.may_use(&["parent"]).then_some(parent),
        ]);
    };
    for (_, body) in report.handlers.iter().filter(|(event, _)| *event == Event::Body) {
        note(&Uses::of_parameter(body, 1), report.breaks.len());
    }
    for (_, section) in report.handlers.iter().filter(|(event, _)| event.is_page_section()) {
        note(&Uses::of_parameter(section, 1), 0);
    }
    let mut headers = Vec::new();
    for (level, number) in report.breaks.iter().zip(1..) {
        for (event, closure) in &level.handlers {
            let at = Uses::of_parameter(closure, closure.parameters.len() - 1);
            // The parent of a node is of its own level.
            note(&at, if level.key.is_path { number } else { number - 1 });
            let prints_totals =
                *event == GroupEvent::Header && Uses::of_parameter(closure, 0).may_use(&["totals"]);
            if *event != GroupEvent::SubTotal && (prints_totals || at.may_use(&["totals", "count"]))
            {
                headers.push(number);
            }
        }
    }
    depths.push(pages_read_groups(report).then_some(report.breaks.len()));
    depths.into_iter().flatten().chain(headers).max()
}

/// Why a summary cannot add the rows into their groups in any order, if it cannot.
fn needs_rows(report: &Report, reads_state: bool) -> Option<String> {
    let of_handler = report.handlers.iter().find_map(|(event, closure)| match event {
        Event::Selection => {
            Some("`on_selection` sees each row; use `constrain` in its place".into())
        }
        Event::Body if effects::handler_has_effects(closure) => {
            Some("`on_body` may do more than print; keep what it counts in a total".into())
        }
        _ if event.is_page_section()
            && Uses::of_parameter(closure, 1).may_use(&["first_row", "last_row"]) =>
        {
            Some(format!(
                "`{}` may read a page's first or last row; use `at.group`",
                event.method()
            ))
        }
        _ => None,
    });
    let of_figures = report.figures.iter().map(|figure| (plain(&figure.name), code_of(figure)));
    let of_across =
        report.across.iter().map(|across| ("across".into(), across.key.getter.user_code()));
    let keeping = of_figures
        .chain(of_across)
        .find(|(_, code)| effects::may_keep_state(code, &report.item.fields));
    let of_figure = keeping.map(|(name, _)| {
        format!(
            "`{name}` may keep state in `self`; give it only fields of plain types, such as `Date`"
        )
    });
    let of_state = reads_state
        .then(|| "a key, a value or a constraint reads a field that handlers change".into());
    of_handler.or(of_figure).or(of_state)
}

fn pages_read_groups(report: &Report) -> bool {
    let mut sections = report.handlers.iter().filter(|(event, _)| event.is_page_section());
    sections.any(|(_, closure)| Uses::of_parameter(closure, 1).may_use(&["group"]))
}

fn pages_read_rows(report: &Report) -> bool {
    report.handlers.iter().filter(|(event, _)| event.is_page_section()).any(|(_, closure)| {
        Uses::of_parameter(closure, 0).may_use(&["totals"])
            || Uses::of_parameter(closure, 1).may_use(&[
                "totals",
                "count",
                "running",
                "first_row",
                "last_row",
                "group",
            ])
    })
}

fn top_reads_page(report: &Report) -> bool {
    let is_top = |event| matches!(event, Event::PageTop | Event::ReportHeader | Event::PageTitle);
    report.handlers.iter().filter(|(event, _)| is_top(*event)).any(|(_, closure)| {
        Uses::of_parameter(closure, 0).may_use(&["totals"])
            || Uses::of_parameter(closure, 1).may_use(&["totals", "count", "last_row"])
    })
}

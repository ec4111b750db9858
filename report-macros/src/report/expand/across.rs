//! What a cross-tab adds to a report: its key, and a copy of the totals for each.

use super::{Context, breaks::group_order, receiver};
use crate::{
    names::plain,
    report::model::Across,
    value::{self, MaskOption, Otherwise},
};
use proc_macro2::TokenStream;
use quote::quote;

/// The additions to the type of the totals. All are empty without a cross-tab.
#[derive(Default)]
pub struct TotalsParts {
    pub field: TokenStream,
    /// In the type of a row's input.
    pub key_field: TokenStream,
    pub default: TokenStream,
    pub clone: TokenStream,
    pub add: TokenStream,
    pub merge: TokenStream,
    pub methods: TokenStream,
}

/// `add_each` adds `__input` to `__totals`.
pub fn totals_parts(
    context: &Context<'_>,
    totals: &TokenStream,
    add_each: &TokenStream,
) -> TotalsParts {
    let (library, option) = (&context.library, quote!(::core::option::Option));
    let key = quote!(#library::__private::totals::AcrossKey);
    context.report.across.as_ref().map_or_else(TotalsParts::default, |_| TotalsParts {
        field: quote!(__across: #library::By<#key, #totals>,),
        key_field: quote!(__key: #key,),
        default: quote!(__across: ::core::default::Default::default(),),
        clone: quote!(__across: ::core::clone::Clone::clone(&self.__across),),
        add: quote!(self.__across.update(&__input.__key, |__totals| { #add_each })?;),
        merge: quote!(self.__across.merge_with(&__later.__across, <Self as #library::Totals>::merge)?;),
        methods: quote! {
            fn across(&self) -> #option<&#library::By<#key, Self>> {
                #option::Some(&self.__across)
            }

            fn across_mut(&mut self) -> #option<&mut #library::By<#key, Self>> {
                #option::Some(&mut self.__across)
            }

            #[inline]
            fn across_key(__input: &mut Self::Input) -> #option<&mut #key> {
                #option::Some(&mut __input.__key)
            }
        },
    })
}

/// The key of `__row`, borrowing nothing, and the functions that order and print such keys.
fn key_and_functions(context: &Context<'_>, across: &Across) -> (TokenStream, TokenStream) {
    let (library, span) = (&context.library, across.key.name.span());
    let (key, order) =
        (across.key.getter.get("__row", span), across.key.order(&quote!(__x), &quote!(__y)));
    let check =
        across.mask.as_ref().and_then(MaskOption::literal).map(|mask| mask.check(&quote!(__x)));
    let shown = value::shown(&quote!(__x), Otherwise::DebugOrRefuse, span);
    (
        quote!(#library::__private::Owning(#key).owned()),
        quote!(|__x, __y| #order, |__x| { #check #shown.into_owned() }),
    )
}

pub fn key_of_row(context: &Context<'_>) -> Option<TokenStream> {
    let (library, (key, functions)) =
        (&context.library, key_and_functions(context, context.report.across.as_ref()?));
    Some(quote!(#library::__private::totals::AcrossKey::new(#key, #functions)))
}

pub fn method(context: &Context<'_>) -> TokenStream {
    let Some(across) = &context.report.across else { return TokenStream::new() };
    let (library, option) = (&context.library, quote!(::core::option::Option));
    let optional = |value: Option<TokenStream>| {
        value.map_or(quote!(#option::None), |value| quote!(#option::Some(#value)))
    };
    let (key, functions) = key_and_functions(context, across);
    let keys = across.keys.as_ref().map(|keys| quote!(#library::__private::totals::listed_keys(|__row: &Self::Row| #key, #keys, #functions)));
    let [mask, keys, order_by] = [
        across.mask.as_ref().map(MaskOption::expand),
        keys,
        across.order.as_ref().map(|order| group_order(context, order)),
    ]
    .map(optional);
    let (name, title) = (plain(&across.key.name), across.title.clone().unwrap_or(optional(None)));
    let (start, end) = (across.columns.start, across.columns.end);
    let body = quote!(#library::__private::Across { name: #name, columns: #start..#end, title: #title, mask: #mask, keys: #keys, order_by: #order_by });
    let (this, result) = (
        receiver(&quote!(#body #key)),
        context.result(&quote!(#option<#library::__private::Across>)),
    );
    let is_plain = across.key.is_plain();
    quote! {
        fn across(&#this) -> #result {
            #library::__private::handle(|| ::core::result::Result::Ok(#option::Some(#body)))
        }

        fn has_plain_across_key(&#this, __row: &Self::Row) -> ::core::primitive::bool {
            #is_plain
        }
    }
}

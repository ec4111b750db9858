//! `picture!`

use crate::{
    diagnostics::Diagnostics,
    names::library,
    syntax::{self, near, stream},
    value::{self, Otherwise},
};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use report_grammar::{
    mask::Mask,
    picture::{self, Piece, Role},
};
use syn::{LitStr, spanned::Spanned};

pub fn expand(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let call = call(input, &mut diagnostics);
    let errors = diagnostics.into_tokens();
    quote!({ #errors #call })
}

fn values(count: usize) -> String {
    format!("{count} value{}", if count == 1 { "" } else { "s" })
}

fn call(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<TokenStream> {
    const USAGE: &str =
        "write `picture!(out, \"Total ___,___.__\", amount)`, with the picture as a string literal";
    let tokens = syntax::tokens(input.clone());
    let pieces: Vec<TokenStream> = syntax::split(&tokens).into_iter().map(stream).collect();
    let [out, source, arguments @ ..] = &pieces[..] else {
        diagnostics.error(input, USAGE);
        return None;
    };
    let source =
        syn::parse2::<LitStr>(source.clone()).map_err(|_| diagnostics.error(source, USAGE)).ok()?;
    let lines =
        picture::parse(&source.value()).map_err(|fault| diagnostics.error(&source, fault)).ok()?;
    let windows: Vec<&Piece> =
        lines.iter().flatten().filter(|piece| piece.role != Role::Literal).collect();
    let counts = format!("the picture takes {}, not {}", values(windows.len()), arguments.len());
    if let Some(surplus) = arguments.get(windows.len()) {
        diagnostics.error(surplus, format!("{counts}; this one has no window"));
    } else if let Some(window) = windows.get(arguments.len()) {
        diagnostics.error(&source, format!("{counts}; add one for the window `{}`", window.drawn));
    }

    let names: Vec<_> =
        (0..arguments.len()).map(|number| format_ident!("__argument{number}")).collect();
    let checks =
        windows.iter().zip(arguments).zip(&names).filter_map(|((window, argument), name)| {
            let Role::Masked(mask) = &window.role else { return None };
            Some(value::check(Mask::parse(mask).ok()?.subject(), &quote!(#name), argument.span()))
        });
    // After a miscount, every later value would seem to be of the wrong type.
    let checks = checks.filter(|_| windows.len() == arguments.len());
    let values = arguments
        .iter()
        .zip(&names)
        .map(|(argument, name)| value::shown(&quote!(#name), Otherwise::Refuse, argument.span()));
    let references =
        arguments.iter().map(|argument| quote_spanned!(near(argument.span())=> &(#argument)));
    let library = library(Span::call_site());
    let support = quote!(#library::__private);
    Some(quote! {
        use #support::probes::*;
        static PICTURE: ::std::sync::LazyLock<#support::Picture> =
            ::std::sync::LazyLock::new(|| #support::Picture::new(#source));
        match (#(#references,)*) {
            (#(#names,)*) => {
                #(#checks)*
                PICTURE.print(#out, &[#(#values),*]);
            }
        };
    })
}

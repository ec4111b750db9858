//! Names that all the macros make or match.

use proc_macro_crate::FoundCrate;
use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Ident, Lit, Meta, ext::IdentExt};

/// The path of `report-core`, under whatever name the user's manifest gives it.
///
/// It bears `span`, because rustc blames the user's token only if the whole call does.
pub fn library(span: Span) -> TokenStream {
    thread_local! {
        // One process may serve several crates, as in an editor.
        static FOUND: std::cell::RefCell<Option<(Option<String>, String)>> = Default::default();
    }
    let folder = std::env::var("CARGO_MANIFEST_DIR").ok();
    let name = FOUND.with_borrow_mut(|found| {
        found.take_if(|(known, _)| *known != folder);
        let look_up = move || match proc_macro_crate::crate_name("report-core") {
            Ok(FoundCrate::Name(name)) => (folder, name),
            Ok(FoundCrate::Itself) | Err(_) => (folder, "report_core".into()),
        };
        Ident::new(&found.get_or_insert_with(look_up).1, span)
    });
    quote::quote_spanned!(span=> ::#name)
}

/// The form in which keys are compared: without case or underscores.
pub fn folded(name: &str) -> String {
    name.trim_start_matches("r#").replace('_', "").to_lowercase()
}

/// The name without the `r#` of a raw identifier.
pub fn plain(name: &Ident) -> String {
    name.unraw().to_string()
}

/// `UNIT_PRICE` for `unit_price`.
pub fn constant(name: &Ident) -> Ident {
    Ident::new(&plain(name).to_uppercase(), name.span())
}

/// The doc comment as one paragraph.
pub fn doc_comment(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    });
    lines.collect::<Vec<_>>().join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

//! Checking a declaration, and resolving its names.

mod across;
mod breaks;
mod figures;
mod handlers;

use super::{
    model::{Break, Report},
    parse::{Declaration, Meaning},
};
use crate::{
    diagnostics::{Diagnostics, listed},
    names::{folded, library, plain},
    syntax,
    syntax::{Argument, Closure, near, only_ident, stream},
};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

pub fn report(declaration: Declaration, diagnostics: &mut Diagnostics) -> Report {
    let lists = breaks::Lists::read(&declaration, diagnostics);
    let levels = lists.levels();
    let figures = figures::read(&declaration, &levels, diagnostics);
    let (mut breaks, inner_keys, is_sorted) = lists.resolve(&declaration, &figures, diagnostics);
    let handlers = handlers::read(&declaration, &levels, &mut breaks, diagnostics);

    let across = across::read(&declaration, &figures, diagnostics);

    let (mut constraints, mut settings) = (Vec::new(), Vec::new());
    for (meaning, argument) in &declaration.arguments {
        match *meaning {
            _ if argument.value.is_empty() => {}
            Meaning::Setting("constrain") => {
                constraints.extend(Closure::expect(
                    &argument.value,
                    &argument.key,
                    "|row|",
                    diagnostics,
                ));
            }
            Meaning::Setting("summary") if is_break_with_options(&argument.value, &breaks) => {
                settings.extend(
                    summary_to_depth(&argument.value, &breaks, diagnostics).into_iter().flatten(),
                );
            }
            Meaning::Setting(name) => {
                let field = Ident::new(name, near(argument.key.span()));
                settings.extend(
                    setting(name, argument, &levels, diagnostics).map(|value| (field, value)),
                );
            }
            _ => {}
        }
    }
    let row = row_type(&declaration);
    let Declaration { item, parameters, .. } = declaration;
    Report {
        item,
        parameters,
        row,
        is_sorted,
        breaks,
        inner_keys,
        across,
        constraints,
        figures,
        settings,
        handlers,
    }
}

fn is_break_with_options(value: &[TokenTree], breaks: &[Break]) -> bool {
    matches!(value, [TokenTree::Ident(name), TokenTree::Group(_)] if breaks.iter().any(|level| level.key.name == *name))
}

/// The settings for `summary = account { depth: 2 }`.
fn summary_to_depth(
    value: &[TokenTree],
    breaks: &[Break],
    diagnostics: &mut Diagnostics,
) -> Option<Vec<(Ident, TokenStream)>> {
    let item = syntax::item(value, &["depth"], diagnostics)?;
    let level = breaks.iter().position(|level| level.key.name == item.name)? + 1;
    let summary = (
        Ident::new("summary", near(item.name.span())),
        quote!(::core::option::Option::Some(#level)),
    );
    let Some(depth) = item.get("depth") else { return Some(vec![summary]) };
    if !breaks[level - 1].key.is_path {
        diagnostics.error(
            &depth.token,
            format!("only a break with a `path` has depths; write `summary = {}`", item.name),
        );
    }
    let (span, depth) = (
        near(depth.token.span()),
        at_least_one("depth", depth.required("2", diagnostics)?, diagnostics)?,
    );
    Some(vec![
        summary,
        (
            Ident::new("summary_depth", span),
            quote_spanned!(span=> ::core::convert::Into::into(#depth)),
        ),
    ])
}

/// A mistake is reported in the type's place, which keeps the compiler quiet about its uses.
fn row_type(declaration: &Declaration) -> TokenStream {
    let Some(Argument { value, .. }) = declaration.setting("main_file") else {
        let message =
            "this report has no `main_file`; add `main_file = Row`, with the type of its rows";
        return error_as_type(&declaration.item.ident, message);
    };
    match syn::parse2::<syn::Type>(stream(value)) {
        Ok(_) => stream(value),
        Err(_) if value.is_empty() => quote!(()),
        Err(_) => error_as_type(
            stream(value),
            "`main_file` is the type of the rows; the file is given when the report is run",
        ),
    }
}

/// A failed macro is `()` as a type, but as an array's length it taints the whole type.
fn error_as_type(at: impl quote::ToTokens, message: impl std::fmt::Display) -> TokenStream {
    let error = syn::Error::new_spanned(at, message).into_compile_error();
    quote!([(); #error])
}

/// The expression for the `Layout` field of this name.
fn setting(
    name: &str,
    argument: &Argument,
    levels: &Levels,
    diagnostics: &mut Diagnostics,
) -> Option<TokenStream> {
    let value = stream(&argument.value);
    let span = near(value.span());
    let some = quote_spanned!(span=> ::core::option::Option::Some);
    let library = library(span);
    let is_text = syn::parse2::<syn::LitStr>(value.clone()).is_ok();
    if ["locale", "paper", "title"].contains(&name)
        && syn::parse2::<syn::ExprClosure>(value.clone()).is_ok()
    {
        diagnostics.error(&value, format!("`{name}` is one value for the whole run, so it cannot read a row; it can read `self`"));
        return None;
    }
    Some(match name {
        "title" | "filler" => {
            quote_spanned!(span=> #some(::std::string::ToString::to_string(&(#value))))
        }
        "page_end" | "page_width" => {
            let value = at_least_one(name, &argument.value, diagnostics)?;
            quote_spanned!(span=> #some(#value))
        }
        "paper" | "locale" if is_text => quote_spanned!(span=> #some(#value.parse()?)),
        "paper" | "locale" if is_place(&argument.value) => {
            let setting = if name == "paper" { quote!(Paper) } else { quote!(Locale) };
            quote_spanned!(span=> #library::__private::Named::<#library::#setting>::to_setting(&(#value))?)
        }
        "pdf_a" | "pdf_ua" => value,
        "date" => quote_spanned!(span=> #some(::core::convert::Into::into(#value))),
        "watermark" | "author" | "subject" | "keywords" => optional_text(&value, span),
        "letterhead" => quote_spanned!(span=> #library::__private::optional_image(#value)),
        "page_columns" => at_least_one(name, &argument.value, diagnostics)?,
        "theme" | "paper" | "locale" | "labels" => quote_spanned!(span=> #some(#value)),
        "page_break" => variant(
            "PageBreak",
            &["FormFeed", "BlankLines", "Never"],
            &argument.value,
            diagnostics,
        )?,
        "count_pages" | "carry_forward" | "keep_total" => value,
        "summary"
            if argument.value.len() == 1
                && !only_ident(&argument.value).is_some_and(|name| is_constant(&name)) =>
        {
            let level = if value.to_string() == "0" {
                0
            } else {
                levels.find(&argument.value, diagnostics)?
            };
            quote!(#some(#level))
        }
        "summary" => quote_spanned!(span=> ::core::convert::Into::into(#value)),
        _ => return None,
    })
}

/// An expression for an `Option<String>`, from text or an `Option` of it.
fn optional_text(value: &TokenStream, span: proc_macro2::Span) -> TokenStream {
    let library = library(span);
    quote_spanned!(span=> #library::__private::optional_text(&(#value)))
}

fn is_constant(name: &Ident) -> bool {
    !name.to_string().contains(char::is_lowercase)
}

fn at_least_one(
    name: &str,
    value: &[TokenTree],
    diagnostics: &mut Diagnostics,
) -> Option<TokenStream> {
    let value = stream(value);
    if value.to_string() == "0" {
        diagnostics.error(value, format!("`{name}` is at least 1; leave it out for the default"));
        return None;
    }
    Some(value)
}

/// One of the library's enum's variants by its bare name, or else any expression.
fn variant(
    enumeration: &str,
    variants: &[&str],
    value: &[TokenTree],
    diagnostics: &mut Diagnostics,
) -> Option<TokenStream> {
    let Some(name) = only_ident(value) else { return Some(stream(value)) };
    let Some(variant) = variants.iter().find(|variant| folded(variant) == folded(&plain(&name)))
    else {
        diagnostics.unknown(&name, "choice", variants);
        return None;
    };
    let span = near(name.span());
    let (library, enumeration, variant) =
        (library(span), Ident::new(enumeration, span), Ident::new(variant, span));
    Some(quote_spanned!(span=> #library::#enumeration::#variant))
}

/// The breaks' names, or `None` where the list is too wrong to tell.
struct Levels(Option<Vec<Ident>>);

impl Levels {
    /// The level that a number or a break's name stands for, from 1.
    fn find(&self, tokens: &[TokenTree], diagnostics: &mut Diagnostics) -> Option<usize> {
        let names = self.0.as_ref()?;
        if let Some(name) = only_ident(tokens) {
            let found = names.iter().position(|known| *known == name);
            if found.is_none() {
                diagnostics.unknown(&name, "break", &names.iter().map(plain).collect::<Vec<_>>());
            }
            return found.map(|index| index + 1);
        }
        match stream(tokens).to_string().parse() {
            Ok(level) => self.check(level, stream(tokens), diagnostics),
            Err(_) => {
                let names = listed(&names.iter().map(plain).collect::<Vec<_>>());
                diagnostics.error(stream(tokens), format!("expected the name of a break: {names}"));
                None
            }
        }
    }

    fn check(
        &self,
        level: usize,
        at: impl quote::ToTokens,
        diagnostics: &mut Diagnostics,
    ) -> Option<usize> {
        let names = self.0.as_ref()?;
        let fault = match level {
            0 => "there is no level 0, since levels count from 1 and the grand total is `on_total`"
                .into(),
            _ if level > names.len() => format!("there is no level {level}"),
            _ => return Some(level),
        };
        diagnostics.error(at, format!("{fault}; {}", self.describe()));
        None
    }

    fn describe(&self) -> String {
        let names =
            self.0.iter().flatten().zip(1..).map(|(name, level)| format!("{level} (`{name}`)"));
        match names.collect::<Vec<_>>().join(", ").as_str() {
            "" => "this report has no breaks, so add `breaks = [...]`".into(),
            list => format!("the breaks are {list}"),
        }
    }
}

/// Whether it is a field or a constant, or a view of one. Any other expression may need the
/// setting's own type to tell its own.
fn is_place(value: &[proc_macro2::TokenTree]) -> bool {
    fn is_one(expression: &syn::Expr) -> bool {
        match expression {
            syn::Expr::Path(path) => {
                path.path.get_ident().is_some_and(|name| name == "self" || is_constant(name))
            }
            syn::Expr::Field(field) => is_one(&field.base),
            syn::Expr::Reference(reference) => is_one(&reference.expr),
            syn::Expr::Group(group) => is_one(&group.expr),
            syn::Expr::MethodCall(call) => {
                ["as_str", "as_deref", "clone"].iter().any(|view| call.method == view)
                    && is_one(&call.receiver)
            }
            _ => false,
        }
    }
    syn::parse2(stream(value)).is_ok_and(|expression| is_one(&expression))
}

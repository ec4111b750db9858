//! Splitting `#[record(...)]` into its options, so that a mistake in one spares the rest.

use crate::{diagnostics::Diagnostics, names};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{
    Attribute, Expr, ExprLit, Ident, Lit, LitStr, Meta, Token,
    ext::IdentExt,
    parse::{ParseStream, Parser, discouraged::Speculative},
};

pub struct Setting {
    pub name: Ident,
    pub argument: Argument,
}

pub enum Argument {
    None,
    /// `name = value`
    Value(Box<Expr>),
    /// `name(...)`
    List(TokenStream),
    Malformed,
}

/// The options that are `known`, each once, and whether none had to be left out.
///
/// `misplaced` gives the mend for an option that belongs somewhere else.
pub fn read(
    attributes: &[Attribute],
    known: &[&str],
    misplaced: impl Fn(&str) -> Option<&'static str>,
    diagnostics: &mut Diagnostics,
) -> (Vec<Setting>, bool) {
    let (mut settings, mut is_whole) = (Vec::<Setting>::new(), true);
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("record")) {
        let Meta::List(list) = &attribute.meta else {
            diagnostics
                .error(&attribute.meta, "expected options, as in `#[record(rename = \"Name\")]`");
            is_whole = false;
            continue;
        };
        for setting in split.parse2(list.tokens.clone()).unwrap_or_default() {
            let Some(setting) = diagnostics.check(setting) else {
                is_whole = false;
                continue;
            };
            let name = names::plain(&setting.name);
            if settings.iter().any(|earlier| earlier.name == setting.name) {
                diagnostics.error(&setting.name, format!("`{name}` is given twice; remove one"));
            } else if known.contains(&name.as_str()) {
                settings.push(setting);
            } else {
                is_whole = false;
                match misplaced(&name) {
                    Some(mend) => diagnostics.error(&setting.name, format!("`{name}` {mend}")),
                    None => diagnostics.unknown(&setting.name, "option", known),
                }
            }
        }
    }
    (settings, is_whole)
}

fn split(input: ParseStream<'_>) -> syn::Result<Vec<syn::Result<Setting>>> {
    let is_at_end = |input: ParseStream<'_>| input.is_empty() || input.peek(Token![,]);
    let mut settings = Vec::new();
    while !input.is_empty() {
        let name = input.call(Ident::parse_any);
        let ahead = input.fork();
        let mut argument = match ahead.parse() {
            _ if is_at_end(input) => Argument::None,
            Ok(TokenTree::Punct(mark)) if mark.as_char() == '=' => {
                ahead.parse().map_or(Argument::Malformed, Argument::Value)
            }
            Ok(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis => {
                Argument::List(group.stream())
            }
            _ => Argument::Malformed,
        };
        if matches!(argument, Argument::Value(_) | Argument::List(_)) {
            input.advance_to(&ahead);
        }
        while !is_at_end(input) {
            input.parse::<TokenTree>()?;
            argument = Argument::Malformed;
        }
        input.parse::<Option<Token![,]>>()?;
        let name = name.map_err(|error| syn::Error::new(error.span(), "expected an option's name"));
        settings.push(name.map(|name| Setting { name, argument }));
    }
    Ok(settings)
}

impl Setting {
    /// The argument of `name = "text"`.
    pub fn text(&self, diagnostics: &mut Diagnostics) -> Option<LitStr> {
        let message = format!("expected text in quotes, as in `{} = \"Name\"`", self.name);
        match &self.argument {
            Argument::Value(value) => match ungrouped(value) {
                Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => return Some(text.clone()),
                other => diagnostics.error(other, message),
            },
            _ => diagnostics.error(&self.name, message),
        }
        None
    }
}

/// Without the invisible brackets that a `macro_rules!` puts around its arguments.
pub fn ungrouped(mut value: &Expr) -> &Expr {
    while let Expr::Group(group) = value {
        value = &group.expr;
    }
    value
}

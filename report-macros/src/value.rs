//! Masks, and the code that turns a user's value into a cell's.

use crate::{diagnostics::Diagnostics, names::library, syntax::near};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use report_grammar::mask::{Mask as Parsed, Subject};
use syn::LitStr;

#[derive(Clone)]
pub struct Mask {
    pub source: LitStr,
    pub subject: Subject,
}

/// The value of a `mask` option.
#[derive(Clone)]
pub enum MaskOption {
    Literal(Mask),
    /// An expression for a `Mask`, which only the run can check.
    Chosen(TokenStream),
}

impl MaskOption {
    pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Option<Self> {
        match syn::parse2::<syn::Lit>(tokens.clone()) {
            Ok(_) => Mask::parse(tokens, diagnostics).map(Self::Literal),
            Err(_) => Some(Self::Chosen(tokens)),
        }
    }

    pub fn literal(&self) -> Option<&Mask> {
        if let Self::Literal(mask) = self { Some(mask) } else { None }
    }

    /// An expression for the run-time mask.
    pub fn expand(&self) -> TokenStream {
        match self {
            Self::Literal(mask) => mask.expand(),
            Self::Chosen(tokens) => {
                let span = near(syn::spanned::Spanned::span(tokens));
                let library = library(span);
                quote_spanned!(span=> #library::__private::ChosenMask::to_mask(&(#tokens)))
            }
        }
    }
}

impl Mask {
    pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Option<Self> {
        let Ok(source) = syn::parse2::<LitStr>(tokens.clone()) else {
            diagnostics.error(
                tokens,
                "a mask is a string literal, such as \"#,##0.00\", so that it can be checked",
            );
            return None;
        };
        let parsed = Parsed::parse(&source.value());
        let parsed = parsed
            .map_err(|fault| diagnostics.error(&source, format!("malformed mask: {fault}")))
            .ok()?;
        Some(Self { source, subject: parsed.subject() })
    }

    /// An expression for the run-time mask.
    pub fn expand(&self) -> TokenStream {
        mask(&self.source.value())
    }

    /// A statement that compiles only if the mask suits the value behind this reference.
    pub fn check(&self, reference: &TokenStream) -> TokenStream {
        check(self.subject, reference, self.source.span())
    }
}

fn mask(source: &str) -> TokenStream {
    let library = library(Span::call_site());
    quote!(#library::__private::mask(#source))
}

pub fn check(subject: Subject, reference: &TokenStream, span: Span) -> TokenStream {
    let span = near(span);
    let library = library(span);
    let method = match subject {
        Subject::Number => quote_spanned!(span=> takes_number_mask),
        Subject::Date => quote_spanned!(span=> takes_date_mask),
        Subject::Time => quote_spanned!(span=> takes_time_mask),
        Subject::Elapsed => quote_spanned!(span=> takes_elapsed_time_mask),
        Subject::DateAndTime => quote_spanned!(span=> takes_date_and_time_mask),
    };
    quote_spanned!(span=> (&&&#library::__private::Probe(#reference)).#method();)
}

/// What happens to a value that is neither `ToValue` nor `Display`.
#[derive(Clone, Copy)]
pub enum Otherwise {
    Refuse,
    /// For a key, such as a tuple: its `Debug` form serves.
    DebugOrRefuse,
    DebugOrBlank,
}

/// An expression for the `Value` of what is behind `reference`. The probes must be in scope.
pub fn shown(reference: &TokenStream, otherwise: Otherwise, span: Span) -> TokenStream {
    let span = near(span);
    let library = library(span);
    let fallback = match otherwise {
        Otherwise::Refuse => quote_spanned!(span=> Refuse),
        Otherwise::DebugOrRefuse => quote_spanned!(span=> DebugOrRefuse),
        Otherwise::DebugOrBlank => quote_spanned!(span=> DebugOrBlank),
    };
    quote_spanned!(span=> (&&&&&&#library::__private::Show(#reference, #library::__private::#fallback)).shown())
}

/// `mask!`
pub fn expand_mask(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let library = library(Span::call_site());
    let mask = Mask::parse(input, &mut diagnostics).map_or_else(|| mask("0"), |mask| mask.expand());
    let errors = diagnostics.into_tokens();
    quote!({
        #errors
        static MASK: ::std::sync::LazyLock<#library::Mask> = ::std::sync::LazyLock::new(|| #mask);
        &*MASK
    })
}

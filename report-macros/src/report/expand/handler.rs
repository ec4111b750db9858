//! Making a handler's body behave as a closure's does.
//!
//! The body runs in a closure that returns a `Result`, so that `?` works. Each way out of it, a
//! `return` or a value at its end, is rewritten to give that `Result`.

use crate::{
    names::library,
    syntax::{Closure, inside, is_punct, is_word, near, stream},
};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Block, Expr, Stmt, parse::Parser, spanned::Spanned, visit_mut::VisitMut};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// Any value, which is dropped unless it is an `Err`.
    Anything,
    Selection,
}

/// `arguments` are the expressions for the closure's parameters.
pub fn body(closure: &Closure, arguments: &[TokenStream], ending: Ending) -> TokenStream {
    let library = library(Span::call_site());
    let patterns = closure.parameters.iter().map(|pattern| stream(pattern));
    let mut rewriter = Rewriter(ending);
    let statements = match &closure.body[..] {
        [block] => inside(Some(block), Delimiter::Brace),
        _ => None,
    };
    let code = stream(statements.as_ref().unwrap_or(&closure.body));
    let body = if !closure.return_type.is_empty() {
        let return_type = stream(&closure.return_type);
        rewriter.finished(&quote!((|| #return_type { #code })()))
    } else if let Ok(statements) = Block::parse_within.parse2(code.clone()) {
        let mut block = Block { brace_token: Default::default(), stmts: statements };
        rewriter.visit_block_mut(&mut block);
        rewriter.end_block(&mut block);
        block.stmts.iter().map(ToTokens::to_token_stream).collect()
    } else {
        // Half-typed code passes through for the compiler and the editor to read.
        let code = in_macro(stream(&closure.body));
        let end = closure.body.last().map_or(Span::call_site(), TokenTree::span);
        let statement = quote_spanned!(end=> let _ = #code;);
        quote!(#statement ::core::unreachable!())
    };
    quote!(#library::__private::handle(move || { #(let #patterns = #arguments;)* #body }))
}

struct Rewriter(Ending);

impl Rewriter {
    fn finished(&self, value: &TokenStream) -> TokenStream {
        let span = near(value.span());
        let library = library(span);
        match self.0 {
            Ending::Anything => quote_spanned!(span=> #library::__private::Ending(#value).finish()),
            Ending::Selection => quote_spanned!(span=> #library::__private::selected(#value)),
        }
    }

    fn nothing(&self, span: Span) -> Expr {
        Expr::Verbatim(self.finished(&quote_spanned!(near(span)=> ())))
    }

    fn end_block(&self, block: &mut Block) {
        match block.stmts.pop() {
            Some(Stmt::Expr(mut value, None)) => {
                self.end(&mut value);
                block.stmts.push(Stmt::Expr(value, None));
            }
            Some(Stmt::Macro(call)) if call.semi_token.is_none() => {
                let mut value = Expr::Macro(syn::ExprMacro { attrs: call.attrs, mac: call.mac });
                self.end(&mut value);
                block.stmts.push(Stmt::Expr(value, None));
            }
            // A selection's block that ends in `return ...;` needs no value, and others lack one.
            last if self.0 == Ending::Selection => block.stmts.extend(last),
            last => {
                let span = last.as_ref().map_or(Span::call_site(), Spanned::span);
                block.stmts.extend(last.into_iter().chain([Stmt::Expr(self.nothing(span), None)]));
            }
        }
    }

    /// Rewrites an expression whose value leaves the handler. A bare `Ok` or `Err` has no type
    /// for its other half, so each branch is finished on its own.
    fn end(&self, value: &mut Expr) {
        match value {
            Expr::Block(block) if block.label.is_none() => self.end_block(&mut block.block),
            Expr::If(choice) => {
                self.end_block(&mut choice.then_branch);
                match &mut choice.else_branch {
                    Some((_, otherwise)) => self.end(otherwise),
                    None => {
                        let nothing = self.nothing(choice.if_token.span);
                        choice.else_branch =
                            Some((Default::default(), Box::new(syn::parse_quote!({ #nothing }))));
                    }
                }
            }
            Expr::Match(choice) => {
                for arm in &mut choice.arms {
                    self.end(&mut arm.body);
                    arm.comma.get_or_insert_default();
                }
            }
            _ if diverges(value) => {}
            Expr::Call(call) if call.args.len() == 1 && is_named(&call.func, &["Ok"]) => {
                *value = Expr::Verbatim(self.finished(&call.args[0].to_token_stream()));
            }
            Expr::Call(call) if call.args.len() == 1 && is_named(&call.func, &["Err"]) => {
                *value = Expr::Verbatim(failure(call.args[0].to_token_stream()));
            }
            _ => *value = Expr::Verbatim(self.finished(&value.to_token_stream())),
        }
    }
}

impl VisitMut for Rewriter {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if matches!(expression, Expr::Closure(_) | Expr::Async(_)) {
            return;
        }
        syn::visit_mut::visit_expr_mut(self, expression);
        if let Expr::Return(exit) = expression {
            match &mut exit.expr {
                Some(value) => self.end(value),
                None => exit.expr = Some(Box::new(self.nothing(exit.return_token.span))),
            }
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = in_macro(std::mem::take(&mut call.tokens));
    }
}

fn failure(error: TokenStream) -> TokenStream {
    let span = near(error.span());
    if error.to_string().replace(' ', "").ends_with(".into()") {
        quote_spanned!(span=> ::core::result::Result::Err(#error))
    } else {
        quote_spanned!(span=> ::core::result::Result::Err(::core::convert::From::from(#error)))
    }
}

/// Rewrites `return;` and `return Err(..)` among tokens that cannot be parsed, such as the body
/// of a `for_each!`. The new forms also suit a closure that may be nested there.
fn in_macro(code: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let mut rewritten = TokenStream::new();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        at += 1;
        rewritten.extend([match token {
            TokenTree::Group(group)
                if crate::analysis::find_word(group.stream(), "return").is_some() =>
            {
                let mut inner = Group::new(group.delimiter(), in_macro(group.stream()));
                inner.set_span(group.span());
                inner.into()
            }
            other => other.clone(),
        }]);
        if !is_word(Some(token), "return") {
            continue;
        }
        let next = tokens.get(at);
        if next.is_none() || is_punct(next, ';') || is_punct(next, ',') {
            let library = library(near(token.span()));
            rewritten
                .extend(quote_spanned!(near(token.span())=> #library::__private::Done::done()));
        } else if let Some(error) =
            inside(tokens.get(at + 1), Delimiter::Parenthesis).filter(|_| is_word(next, "Err"))
        {
            rewritten.extend(failure(stream(&error)));
            at += 2;
        }
    }
    rewritten
}

fn is_named(function: &Expr, names: &[&str]) -> bool {
    matches!(function, Expr::Path(path) if ends_in(&path.path, names))
}

fn ends_in(path: &syn::Path, names: &[&str]) -> bool {
    path.segments.last().is_some_and(|last| names.iter().any(|name| last.ident == name))
}

/// Whether the expression has no value to finish.
fn diverges(value: &Expr) -> bool {
    match value {
        Expr::Return(_) => true,
        Expr::Loop(endless) => {
            crate::analysis::find_word(endless.body.to_token_stream(), "break").is_none()
        }
        Expr::Macro(call) => {
            ends_in(&call.mac.path, &["panic", "todo", "unimplemented", "unreachable"])
        }
        Expr::Call(call) => is_named(&call.func, &["exit", "abort"]),
        _ => false,
    }
}

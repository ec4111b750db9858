//! Reading a constraint for the comparisons that a database could make.
//!
//! The constraint itself still runs on every row, so leaving a part out is always safe. A value
//! is taken only if it can be computed apart from the row, to the same result, with no effect.

use crate::names::{library, plain};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{BinOp, Expr, Lit, Member, Pat, RangeLimits, UnOp, parse::Parser};

/// Methods that give another view of the same value.
const VIEWS: [&str; 5] = ["as_str", "as_deref", "as_ref", "clone", "as_slice"];

pub struct Reader<'a> {
    pub row: Ident,
    /// Whether a variable, or a field of `self`, keeps its value while the rows are read.
    pub is_steady: &'a dyn Fn(&TokenStream) -> bool,
}

impl Reader<'_> {
    /// Statements that add to `__hints`.
    pub fn read(&self, constraint: TokenStream) -> TokenStream {
        syn::parse2(constraint).ok().and_then(|test| self.conjunct(&test)).unwrap_or_default()
    }

    fn conjunct(&self, test: &Expr) -> Option<TokenStream> {
        let test = ungrouped(test);
        match test {
            Expr::Binary(both) if matches!(both.op, BinOp::And(_)) => Some(
                [&both.left, &both.right]
                    .into_iter()
                    .filter_map(|side| self.conjunct(side))
                    .collect(),
            ),
            Expr::Binary(pair) => {
                let (forward, backward) = match pair.op {
                    BinOp::Eq(_) => ("Equal", "Equal"),
                    BinOp::Ne(_) => ("NotEqual", "NotEqual"),
                    BinOp::Lt(_) => ("Less", "Greater"),
                    BinOp::Le(_) => ("LessOrEqual", "GreaterOrEqual"),
                    BinOp::Gt(_) => ("Greater", "Less"),
                    BinOp::Ge(_) => ("GreaterOrEqual", "LessOrEqual"),
                    _ => return None,
                };
                self.compare(&pair.left, forward, &pair.right)
                    .or_else(|| self.compare(&pair.right, backward, &pair.left))
            }
            Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => {
                self.compare(&not.expr, "Equal", &syn::parse_quote!(false))
            }
            Expr::Field(_) => self.compare(test, "Equal", &syn::parse_quote!(true)),
            Expr::MethodCall(call) => match (call.method.to_string().as_str(), call.args.first()) {
                ("is_none", None) => {
                    self.compare(&call.receiver, "Equal", &syn::parse_quote!(None))
                }
                ("is_some", None) => {
                    self.compare(&call.receiver, "NotEqual", &syn::parse_quote!(None))
                }
                ("contains", Some(field)) => self.membership(field, &call.receiver),
                ("is_none_or", Some(Expr::Closure(closure))) => {
                    let Some(Pat::Ident(name)) = closure.inputs.first() else { return None };
                    let (name, option) = (&name.ident, self.place(bare(&call.receiver))?);
                    let inner = self.conjunct(&closure.body).filter(|_| *name != self.row)?;
                    Some(
                        quote!(#[allow(unused_variables)] if let ::core::option::Option::Some(#name) = &#option { #inner }),
                    )
                }
                _ => None,
            },
            Expr::Macro(call) if call.mac.path.is_ident("matches") => {
                self.alternatives(call.mac.tokens.clone())
            }
            _ => None,
        }
    }

    fn compare(&self, field: &Expr, comparison: &str, value: &Expr) -> Option<TokenStream> {
        let (path, value) = (self.field(field)?, self.value(value)?);
        let (library, comparison) =
            (library(Span::call_site()), Ident::new(comparison, Span::call_site()));
        Some(
            quote!(__hints.compare(&[#(#path),*], #library::__private::Comparison::#comparison, #value);),
        )
    }

    fn membership(&self, field: &Expr, set: &Expr) -> Option<TokenStream> {
        match bare(set) {
            Expr::Range(range) => {
                let upper = if matches!(range.limits, RangeLimits::Closed(_)) {
                    "LessOrEqual"
                } else {
                    "Less"
                };
                let bounds = [(&range.start, "GreaterOrEqual"), (&range.end, upper)];
                Some(
                    bounds
                        .into_iter()
                        .filter_map(|(bound, how)| self.compare(field, how, bound.as_ref()?))
                        .collect(),
                )
            }
            Expr::Array(list) => self.one_of(field, list.elems.iter()),
            list => {
                let (path, list, library) =
                    (self.field(field)?, self.place(list)?, library(Span::call_site()));
                Some(
                    quote!(__hints.one_of(&[#(#path),*], (&&#library::__private::Probe(&#list)).known_list());),
                )
            }
        }
    }

    fn one_of<'e>(
        &self,
        field: &Expr,
        values: impl Iterator<Item = &'e Expr>,
    ) -> Option<TokenStream> {
        let (path, values) = (
            self.field(field)?,
            values.map(|value| self.value(value)).collect::<Option<Vec<_>>>()?,
        );
        Some(quote!(__hints.one_of(&[#(#path),*], ::std::vec![#(#values),*]);))
    }

    /// `matches!(row.field, 1 | 2)`, with literals alone.
    fn alternatives(&self, arguments: TokenStream) -> Option<TokenStream> {
        let parser = |input: syn::parse::ParseStream<'_>| {
            let field: Expr = input.parse()?;
            input.parse::<syn::Token![,]>()?;
            let literals =
                syn::punctuated::Punctuated::<Lit, syn::Token![|]>::parse_separated_nonempty(
                    input,
                )?;
            Ok((field, literals))
        };
        let (field, literals) = parser.parse2(arguments).ok()?;
        let values: Vec<Expr> =
            literals.iter().map(|literal| syn::parse_quote!(#literal)).collect();
        self.one_of(&field, values.iter())
    }

    /// The names in `row.a.b`.
    fn field(&self, expression: &Expr) -> Option<Vec<String>> {
        let Expr::Field(field) = bare(expression) else { return None };
        let Member::Named(name) = &field.member else { return None };
        let mut path = match bare(&field.base) {
            Expr::Path(root) if root.path.is_ident(&self.row) => Vec::new(),
            base => self.field(base)?,
        };
        path.push(plain(name));
        Some(path)
    }

    /// A variable, a constant or a field of one, which does not change.
    fn place(&self, expression: &Expr) -> Option<TokenStream> {
        let mut root = expression;
        while let Expr::Field(field) = root {
            root = &field.base;
        }
        let Expr::Path(root) = root else { return None };
        // An enum's variant may need the row's field to tell its type.
        let name = root.path.segments.last()?.ident.to_string();
        if name.starts_with(char::is_uppercase)
            && (name.len() == 1 || name.contains(char::is_lowercase))
        {
            return None;
        }
        let place = expression.to_token_stream();
        (!root.path.is_ident(&self.row) && (self.is_steady)(&place)).then_some(place)
    }

    /// An expression for an `Option<Value>`, which is `None` unless the type is a built-in one.
    fn value(&self, expression: &Expr) -> Option<TokenStream> {
        let last_name = |path: &Expr| match path {
            Expr::Path(path) => path.path.segments.last().map(|last| last.ident.to_string()),
            _ => None,
        };
        let value = match bare(expression) {
            none if last_name(none).as_deref() == Some("None") => {
                quote!(::core::option::Option::None::<u8>)
            }
            Expr::Call(call) => match last_name(&call.func)?.as_str() {
                "Some" => return self.value(call.args.first()?),
                "new" | "from" | "date" | "constant" if is_constructor(call) => {
                    call.to_token_stream()
                }
                _ => return None,
            },
            Expr::Macro(call) if call.mac.path.segments.last()?.ident == "dec" => {
                call.to_token_stream()
            }
            other => literal(other).or_else(|| self.place(other))?,
        };
        let library = library(Span::call_site());
        Some(quote!((&&#library::__private::Probe(&#value)).known()))
    }
}

/// `Decimal::new(5, 2)`, `Decimal::from(5)`, `Date::constant(..)` or `date(..)`, of literals.
fn is_constructor(call: &syn::ExprCall) -> bool {
    let name = call.func.to_token_stream().to_string().replace(' ', "");
    let known = ["Decimal::new", "Decimal::from", "Date::constant", "civil::date"];
    (name == "date" || known.iter().any(|known| name.ends_with(known)))
        && call.args.iter().all(|argument| literal(argument).is_some())
}

/// An integer gets the widest type, since the field is no longer there to give it one.
fn literal(expression: &Expr) -> Option<TokenStream> {
    match expression {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(whole), .. })
            if !whole.suffix().starts_with('f') =>
        {
            whole.base10_parse::<i128>().ok().map(ToTokens::into_token_stream)
        }
        Expr::Lit(syn::ExprLit { lit: Lit::Str(_) | Lit::Bool(_), .. }) => {
            Some(expression.to_token_stream())
        }
        Expr::Unary(minus) if matches!(minus.op, UnOp::Neg(_)) => {
            literal(&minus.expr).map(|whole| quote!(-#whole))
        }
        _ => None,
    }
}

fn ungrouped(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => ungrouped(&inner.expr),
        Expr::Group(inner) => ungrouped(&inner.expr),
        Expr::Block(block) => match &block.block.stmts[..] {
            [syn::Stmt::Expr(only, None)] => ungrouped(only),
            _ => expression,
        },
        _ => expression,
    }
}

/// Without the borrows and views around it.
fn bare(expression: &Expr) -> &Expr {
    match ungrouped(expression) {
        Expr::Reference(inner) => bare(&inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => bare(&inner.expr),
        Expr::MethodCall(call)
            if call.args.is_empty() && VIEWS.iter().any(|view| call.method == view) =>
        {
            bare(&call.receiver)
        }
        other => other,
    }
}

/// An expression for the conditions, from statements that [`Reader::read`] gave.
pub fn conditions(statements: &TokenStream) -> TokenStream {
    if statements.is_empty() {
        return quote!(::std::vec::Vec::new());
    }
    let library = library(Span::call_site());
    quote!({
        use #library::__private::probes::*;
        let mut __hints = #library::__private::Hints(::std::vec::Vec::new());
        #statements
        __hints.0
    })
}

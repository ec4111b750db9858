//! Reading a closure as a term that a database could work out.
//!
//! A part that cannot be read becomes an unknown term, which is always safe. A value is taken only
//! if it can be computed apart from the row, to the same result, with no effect.

use super::find_word;
use crate::names::{library, plain};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{BinOp, Expr, Lit, Member, Pat, RangeLimits, UnOp, parse::Parser, parse_quote};

/// Methods that give another view of the same value.
const VIEWS: [&str; 5] = ["as_str", "as_deref", "as_ref", "clone", "as_slice"];
/// Those whose `from` takes a narrower number exactly.
const WIDE_TYPES: [&str; 9] = ["Decimal", "i16", "i32", "i64", "i128", "u16", "u32", "u64", "u128"];
/// They have no type parameters, so their constants need no context.
const PLAIN_OWNERS: [&str; 5] = ["Decimal", "Date", "Time", "DateTime", "Self"];

pub struct Reader<'a> {
    pub row: Ident,
    /// Whether a variable, or a field of `self`, keeps its value while the rows are read.
    pub is_steady: &'a dyn Fn(&TokenStream) -> bool,
    pub reach: Reach,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Only tests of a field against values, which every wanted row must meet.
    Conditions,
    Everything,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// In a constraint, with nothing but `&&` around it.
    Conjunct,
    /// Anywhere else. Only what surely compiles out of its context is taken.
    Inner,
}

fn support() -> TokenStream {
    let library = library(Span::call_site());
    quote!(#library::__private::terms)
}

/// Some code, shortened for a message.
pub fn excerpt(code: &impl ToTokens) -> String {
    let text = code.to_token_stream().to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    let text = [(" :: ", "::"), (" . ", "."), ("! (", "!("), ("& ", "&"), ("&&", "&& ")]
        .iter()
        .fold(text, |text, (loose, tight)| text.replace(loose, tight));
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

pub fn unknown(code: &impl ToTokens) -> TokenStream {
    let (support, text) = (support(), excerpt(code));
    quote!(#support::Term::Unknown(#text))
}

/// The operands of the `&&`s that the code consists of. `None` unless each can stand alone.
pub fn conjuncts(code: TokenStream) -> Option<Vec<Expr>> {
    fn flatten(test: &Expr, all: &mut Vec<Expr>) {
        match test {
            Expr::Binary(both) if matches!(both.op, BinOp::And(_)) => {
                [&both.left, &both.right].into_iter().for_each(|side| flatten(side, all));
            }
            _ => all.push(test.clone()),
        }
    }
    let mut all = Vec::new();
    let test = syn::parse2(code.clone())
        .ok()
        .filter(|_| !has_loose_fragment(&code) && find_word(code, "return").is_none())?;
    flatten(ungrouped(&test), &mut all);
    Some(all)
}

/// Whether a `macro_rules!` fragment has an operator that may bind to what is beside it. The parser
/// here keeps such a fragment whole, and the compiler does not.
fn has_loose_fragment(code: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    let is_operator = |token: TokenTree| matches!(token, TokenTree::Punct(mark) if !".:!".contains(mark.as_char()));
    tokens.iter().any(|token| {
        let TokenTree::Group(group) = token else { return false };
        let is_loose = group.delimiter() == Delimiter::None && tokens.len() > 1;
        is_loose && group.stream().into_iter().any(is_operator)
            || has_loose_fragment(&group.stream())
    })
}

impl Reader<'_> {
    /// An expression for the `Term`. `None` if nothing of it can be read.
    pub fn read(&self, code: TokenStream, depth: Depth) -> Option<TokenStream> {
        let parts = conjuncts(code)?;
        match &parts[..] {
            [only] => self.term(only, depth),
            _ => self.joined(&quote!(All), &parts.iter().collect::<Vec<_>>(), depth),
        }
    }

    fn or_unknown(&self, expression: &Expr, depth: Depth) -> TokenStream {
        self.term(expression, depth).unwrap_or_else(|| unknown(expression))
    }

    fn joined(&self, how: &TokenStream, parts: &[&Expr], depth: Depth) -> Option<TokenStream> {
        let terms: Vec<_> = parts.iter().map(|part| self.term(part, depth)).collect();
        terms.iter().any(Option::is_some).then(|| {
            let terms = terms
                .into_iter()
                .zip(parts)
                .map(|(term, part)| term.unwrap_or_else(|| unknown(part)));
            let support = support();
            quote!(#support::Term::#how(::std::vec![#(#terms),*]))
        })
    }

    fn term(&self, expression: &Expr, depth: Depth) -> Option<TokenStream> {
        let (support, expression) = (support(), bare(expression));
        if let Some(path) = self.field(expression) {
            return Some(quote!(#support::field(&[#(#path),*])));
        }
        self.test(expression, depth).or_else(|| match self.reach {
            Reach::Conditions => None,
            Reach::Everything => self
                .value(expression, Depth::Inner)
                .map(|value| known(&value, expression))
                .or_else(|| self.computation(expression)),
        })
    }

    fn test(&self, test: &Expr, depth: Depth) -> Option<TokenStream> {
        let support = support();
        match test {
            Expr::Binary(pair) => {
                let how = match pair.op {
                    BinOp::And(_) => {
                        return self.joined(&quote!(All), &[&pair.left, &pair.right], depth);
                    }
                    BinOp::Eq(_) => quote!(Equal),
                    BinOp::Ne(_) => quote!(NotEqual),
                    BinOp::Lt(_) => quote!(Less),
                    BinOp::Le(_) => quote!(LessOrEqual),
                    BinOp::Gt(_) => quote!(Greater),
                    BinOp::Ge(_) => quote!(GreaterOrEqual),
                    _ => return None,
                };
                self.compare(&pair.left, &how, &pair.right, depth)
            }
            Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => {
                let inner = self.field(&not.expr).and_then(|_| self.term(&not.expr, depth))?;
                Some(quote!(#support::not(#inner)))
            }
            Expr::MethodCall(call) => {
                let is = |how, value: Expr| {
                    self.compare(&call.receiver, &how, &value, depth)
                        .filter(|_| self.field(&call.receiver).is_some())
                };
                match (call.method.to_string().as_str(), call.args.first()) {
                    ("is_none", None) => is(quote!(Equal), parse_quote!(None)),
                    ("is_some", None) => is(quote!(NotEqual), parse_quote!(None)),
                    ("is_empty" | "is_zero", None) => {
                        let (test, path) = (
                            Ident::new(&call.method.to_string(), Span::call_site()),
                            self.field(&call.receiver)?,
                        );
                        Some(quote!(#support::#test(&[#(#path),*])))
                    }
                    ("contains", Some(field)) => self.membership(field, &call.receiver, depth),
                    ("is_none_or", Some(Expr::Closure(closure))) if depth == Depth::Conjunct => {
                        let Some(Pat::Ident(name)) = closure.inputs.first() else { return None };
                        let (name, option) =
                            (&name.ident, self.place(bare(&call.receiver), depth)?);
                        let inner =
                            self.term(&closure.body, depth).filter(|_| *name != self.row)?;
                        Some(quote!(match #option.as_slice().first() {
                            #[allow(unused_variables)]
                            ::core::option::Option::Some(#name) => #inner,
                            _ => #support::Term::All(::std::vec::Vec::new()),
                        }))
                    }
                    _ => None,
                }
            }
            Expr::Macro(call) if call.mac.path.is_ident("matches") => {
                self.alternatives(call.mac.tokens.clone(), depth)
            }
            _ => None,
        }
    }

    fn computation(&self, expression: &Expr) -> Option<TokenStream> {
        let (support, inner) = (support(), |part| self.or_unknown(part, Depth::Inner));
        Some(match expression {
            Expr::Binary(pair) => {
                let operation = match pair.op {
                    BinOp::Or(_) => {
                        return self.joined(&quote!(Any), &[&pair.left, &pair.right], Depth::Inner);
                    }
                    BinOp::Add(_) => quote!(Add),
                    BinOp::Sub(_) => quote!(Subtract),
                    BinOp::Mul(_) => quote!(Multiply),
                    _ => return None,
                };
                let (left, right) = (inner(&pair.left), inner(&pair.right));
                quote!(#support::arithmetic(#support::Operation::#operation, #left, #right))
            }
            Expr::Unary(unary) => match (unary.op, inner(&unary.expr)) {
                (UnOp::Not(_), inner) => quote!(#support::not(#inner)),
                (UnOp::Neg(_), inner) => quote!(#support::negated(#inner)),
                _ => return None,
            },
            Expr::MethodCall(call) if call.args.is_empty() => {
                let part = match call.method.to_string().as_str() {
                    "year" => quote!(Year),
                    "month" => quote!(Month),
                    "day" => quote!(Day),
                    _ => return None,
                };
                let path = self.field(&call.receiver)?;
                quote!(#support::Term::DatePart(#support::DatePart::#part, ::std::vec![#(#path),*]))
            }
            Expr::Call(call) => {
                let Expr::Path(syn::ExprPath { qself: None, path, .. }) = &*call.func else {
                    return None;
                };
                let names: Vec<_> =
                    path.segments.iter().map(|segment| segment.ident.to_string()).collect();
                let names: Vec<_> = names.iter().map(String::as_str).collect();
                let owner = path.segments.iter().take(names.len() - 1);
                let (lead, library, text) =
                    (path.leading_colon, library(Span::call_site()), excerpt(call));
                let number_type = quote!((&&#library::__private::TypeProbe::<#lead #(#owner)::*>(::core::marker::PhantomData)).number_type());
                match (&names[..], &call.args.iter().collect::<Vec<_>>()[..]) {
                    (["Some"], [only]) => inner(only),
                    ([.., owner, "from"], [only]) if WIDE_TYPES.contains(owner) => {
                        let only = inner(only);
                        quote!(#support::converted(#number_type, #only, #text))
                    }
                    ([.., "Decimal", "new"], [units, places]) => {
                        let (units, places) = (inner(units), inner(places));
                        quote!(#support::pointed(#number_type, #units, #places, #text))
                    }
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    fn compare(
        &self,
        left: &Expr,
        how: &TokenStream,
        right: &Expr,
        depth: Depth,
    ) -> Option<TokenStream> {
        let against = |field: &Expr, value: &Expr| {
            let field = self.field(field).and_then(|_| self.term(field, depth))?;
            Some([field, known(&self.value(value, depth)?, value)])
        };
        let plain = against(left, right)
            .or_else(|| against(right, left).map(|[right, left]| [left, right]));
        let any = || [left, right].map(|side| self.or_unknown(side, Depth::Inner));
        let [left, right] = plain.or_else(|| (self.reach == Reach::Everything).then(any))?;
        let (support, library) = (support(), library(Span::call_site()));
        Some(quote!(#support::compare(#library::__private::Comparison::#how, #left, #right)))
    }

    fn membership(&self, field: &Expr, set: &Expr, depth: Depth) -> Option<TokenStream> {
        let support = support();
        match bare(set) {
            Expr::Range(range) => {
                let is_closed = matches!(range.limits, RangeLimits::Closed(_));
                let upper = if is_closed { quote!(LessOrEqual) } else { quote!(Less) };
                let bounds = [(&range.start, quote!(GreaterOrEqual)), (&range.end, upper)];
                let tests = bounds.iter().filter_map(|(bound, how)| {
                    Some(
                        self.compare(field, how, bound.as_ref()?, depth)
                            .unwrap_or_else(|| unknown(set)),
                    )
                });
                Some(quote!(#support::Term::All(::std::vec![#(#tests),*])))
            }
            Expr::Array(list) => self.one_of(field, list.elems.iter(), depth),
            list => {
                let (path, text) = (self.field(field)?, excerpt(list));
                let (list, library) = (self.place(list, depth)?, library(Span::call_site()));
                Some(
                    quote!(#support::one_of(&[#(#path),*], (&&#library::__private::Probe(&#list)).known_list(), #text)),
                )
            }
        }
    }

    fn one_of<'e>(
        &self,
        field: &Expr,
        values: impl Iterator<Item = &'e Expr>,
        depth: Depth,
    ) -> Option<TokenStream> {
        let (support, path, text) = (support(), self.field(field)?, excerpt(field));
        let values = values.map(|value| self.value(value, depth)).collect::<Option<Vec<_>>>()?;
        Some(quote!(#support::one_of(&[#(#path),*], ::std::vec![#(#values),*], #text)))
    }

    /// `matches!(row.field, 1 | 2)`, with literals alone.
    fn alternatives(&self, arguments: TokenStream, depth: Depth) -> Option<TokenStream> {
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
        let values: Vec<Expr> = literals.iter().map(|literal| parse_quote!(#literal)).collect();
        self.one_of(&field, values.iter(), depth)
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
    fn place(&self, expression: &Expr, depth: Depth) -> Option<TokenStream> {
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
        // So may a generic type's constant.
        let owner = root.path.segments.iter().nth_back(1).map(|owner| owner.ident.to_string());
        let is_plain = |owner: String| {
            owner.starts_with(char::is_lowercase) || PLAIN_OWNERS.contains(&&owner[..])
        };
        if depth == Depth::Inner && (root.qself.is_some() || !owner.is_none_or(is_plain)) {
            return None;
        }
        let place = expression.to_token_stream();
        (!root.path.is_ident(&self.row) && (self.is_steady)(&place)).then_some(place)
    }

    /// An expression for an `Option<Value>`, which is `None` unless the type is a built-in one.
    fn value(&self, expression: &Expr, depth: Depth) -> Option<TokenStream> {
        let last_name = |path: &Expr| match path {
            Expr::Path(path) => path.path.segments.last().map(|last| last.ident.to_string()),
            _ => None,
        };
        let value = match bare(expression) {
            none if last_name(none).as_deref() == Some("None") => {
                quote!(::core::option::Option::None::<u8>)
            }
            Expr::Call(call) => match last_name(&call.func)?.as_str() {
                "Some" => return self.value(call.args.first()?, depth),
                "new" | "from" | "date" | "constant" if is_constructor(call, depth) => {
                    call.to_token_stream()
                }
                _ => return None,
            },
            Expr::Macro(call) if call.mac.path.segments.last()?.ident == "dec" => {
                call.to_token_stream()
            }
            other => literal(other).or_else(|| self.place(other, depth))?,
        };
        let library = library(Span::call_site());
        Some(quote!((&&#library::__private::Probe(&#value)).known()))
    }
}

/// The term for what [`Reader::value`] gave.
fn known(value: &TokenStream, code: &Expr) -> TokenStream {
    let (support, text) = (support(), excerpt(code));
    quote!(#support::value(#value, #text))
}

/// `Decimal::new(5, 2)`, `Decimal::from(5)`, `Date::constant(..)` or `date(..)`, of literals.
fn is_constructor(call: &syn::ExprCall, depth: Depth) -> bool {
    let name = call.func.to_token_stream().to_string().replace(' ', "");
    let known = ["Decimal::new", "Decimal::from", "Date::constant", "civil::date"];
    let is_named = |known: &&str| {
        name.strip_suffix(known)
            .is_some_and(|rest| depth == Depth::Conjunct || rest.is_empty() || rest.ends_with("::"))
    };
    (name == "date" || known.iter().any(is_named))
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

//! `for_each!`

use crate::{
    analysis::{
        changes::changes_variable,
        terms::{Depth, Reach, Reader},
    },
    diagnostics::{Diagnostics, nearest},
    index::{self, Key},
    names::{folded, library},
    syntax::{self, Closure, Tokens, ident, inside, is_punct, is_word, near, only_ident, stream},
};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

/// These need no import.
const KINDS: [&str; 8] = [
    "Range",
    "StringChar",
    "TextFile",
    "Array",
    "DataFile",
    "DataDictionary",
    "DataDictionaryRecnum",
    "QueuedDataDictionary",
];

#[derive(Default)]
struct Loop {
    kind: Tokens,
    pattern: Tokens,
    sources: Vec<TokenStream>,
    constraints: Vec<TokenStream>,
    index: Option<Vec<Key>>,
    body: Option<TokenTree>,
}

pub fn expand(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let walk = parse(&syntax::tokens(input), &mut diagnostics).map(|parsed| parsed.expand());
    let errors = diagnostics.into_tokens();
    // With no walk, an error is the block's value, whose type then causes no other.
    quote!({ #errors #walk })
}

fn parse(tokens: &[TokenTree], diagnostics: &mut Diagnostics) -> Option<Loop> {
    let keyword = tokens.iter().position(|token| is_word(Some(token), "in"));
    let Some(keyword) = keyword.filter(|at| *at > 0) else {
        let head = syntax::split(tokens).first().map(|head| stream(head)).unwrap_or_default();
        diagnostics.error(head, "expected `item in source` or `Kind item in a, b`");
        return None;
    };
    let (kind, pattern) = tokens[..keyword].split_at(kind_length(&tokens[..keyword]));
    let mut parsed = Loop { kind: kind.to_vec(), pattern: pattern.to_vec(), ..Loop::default() };

    let mut pieces = syntax::split(&tokens[keyword + 1..]);
    let is_block = |piece: &mut &[TokenTree]| {
        let piece = syntax::unwrapped(piece.to_vec());
        piece.len() == 1 && inside(piece.first(), Delimiter::Brace).is_some()
    };
    if pieces.len() > 1 {
        parsed.body = pieces.pop_if(is_block).map(|block| block[0].clone());
    }
    if parsed.body.is_none()
        && let Some(last) = pieces.last_mut()
        && let [value @ .., block] = *last
        && !value.is_empty()
        && inside(Some(block), Delimiter::Brace).is_some()
        && syn::parse2::<syn::Expr>(stream(last)).is_err()
    {
        diagnostics.error(block, "expected a comma before the body");
        (parsed.body, *last) = (Some(block.clone()), value);
    }
    let mut has_options = false;
    for piece in pieces {
        if syntax::key_length(piece, 0).is_some() {
            has_options = true;
            for argument in syntax::arguments(piece, diagnostics) {
                parsed.option(&argument, diagnostics);
            }
        } else if has_options || (parsed.kind.is_empty() && !parsed.sources.is_empty()) {
            diagnostics.error(
                stream(piece),
                "expected `constrain = ...`, `index = [...]` or the body; \
                 only a kind takes several values, before those",
            );
            return None;
        } else {
            parsed.sources.push(stream(piece));
        }
    }
    if parsed.kind.is_empty() && parsed.sources.is_empty() {
        diagnostics.error(&tokens[keyword], "expected something to walk after `in`");
        return None;
    }
    Some(parsed)
}

/// How many of the tokens before `in` name a kind. `Point(x, y)` is a pattern.
fn kind_length(head: &[TokenTree]) -> usize {
    if let Some(close) = head.iter().rposition(|token| is_punct(Some(token), '>'))
        && close + 1 < head.len()
    {
        return close + 1;
    }
    let modifiers =
        head.iter().rev().skip(1).take_while(|token| is_word(Some(token), "mut")).count();
    let length = head.len() - 1 - modifiers;
    let ends_in_name = length > 0 && ident(head.get(length - 1)).is_some_and(|name| name != "ref");
    if ends_in_name && ident(head.last()).is_some() { length } else { 0 }
}

impl Loop {
    fn option(&mut self, argument: &syntax::Argument, diagnostics: &mut Diagnostics) {
        let (key, value) = (&argument.key, &argument.value);
        let mut name = folded(&key.to_string());
        if !["constrain", "onconstrain", "index"].contains(&name.as_str()) {
            diagnostics.unknown(key, "key", &["constrain", "index"]);
            name = nearest(&name, &["constrain", "index"]).unwrap_or_default().into();
        }
        match name.as_str() {
            "index" if self.index.is_some() => {
                diagnostics.error(key, "`index` is given twice; list all its keys in one")
            }
            "index" => {
                let mut items =
                    syntax::items(key, value, &index::OPTIONS, diagnostics).unwrap_or_default();
                index::drop_repeats(&mut items, "key", |a, b| a.path == b.path, diagnostics);
                self.index = Some(items.iter().map(|item| Key::new(item, diagnostics)).collect());
            }
            "" => {}
            _ if Closure::parse(value).is_some() => {
                let item = stream(&self.pattern);
                let message =
                    format!("a constraint here is a plain condition on `{item}`; remove the bars");
                diagnostics.error(stream(value), message);
            }
            _ if value.is_empty() => {}
            _ => self.constraints.push(stream(value)),
        }
    }

    fn source(&self) -> TokenStream {
        let sources = &self.sources;
        let span = near(self.kind.first().map_or_else(|| sources[0].span(), TokenTree::span));
        let library = library(span);
        if self.kind.is_empty() {
            return quote_spanned!(span=> #library::__private::walk(#(#sources)*));
        }
        let generics = self
            .kind
            .iter()
            .position(|token| is_punct(Some(token), '<'))
            .unwrap_or(self.kind.len());
        let (path, generics) = self.kind.split_at(generics);
        let is_ours = only_ident(path).is_some_and(|name| KINDS.iter().any(|kind| name == kind));
        let home = is_ours.then(|| quote_spanned!(span=> #library::));
        let turbofish = (!generics.is_empty() && !is_punct(path.last(), ':'))
            .then(|| quote_spanned!(span=> ::));
        quote_spanned!(span=> #library::__private::walk_kind(#home #(#path)* #turbofish #(#generics)*::new(#(#sources),*)))
    }

    fn hint(&self, keys: &[Key]) -> TokenStream {
        let body = self.body.iter().cloned().collect();
        let is_steady = |place: &TokenStream| {
            ident(place.clone().into_iter().next().as_ref())
                .is_none_or(|root| !changes_variable(&body, &root))
        };
        let row = only_ident(
            &self.pattern
                [usize::from(is_word(self.pattern.first(), "mut")).min(self.pattern.len())..],
        );
        let reader = row.map(|row| Reader { row, is_steady: &is_steady, reach: Reach::Conditions });
        let read = |test: &TokenStream| reader.as_ref()?.read(test.clone(), Depth::Conjunct);
        let terms: Vec<_> = self.constraints.iter().filter_map(read).collect();
        if terms.is_empty() && keys.is_empty() {
            return TokenStream::new();
        }
        let (library, segments) = (library(Span::call_site()), keys.iter().map(Key::segment));
        quote!(.hint(|| {
            #[allow(unused_imports)]
            use #library::__private::probes::*;
            #library::__private::terms::Term::All(::std::vec![#(#terms),*])
        }, &[#(#segments),*]))
    }

    fn expand(&self) -> TokenStream {
        let keys = self.index.as_deref().unwrap_or_default();
        let (source, hint, pattern) = (self.source(), self.hint(keys), stream(&self.pattern));
        let constraints = &self.constraints;
        let holds = quote!(true #(&& (#constraints))*);
        // A guard sees the pattern's variables by value, yet moves nothing unless it passes.
        let keep = quote!(|__item| match __item {
            #[allow(unused_variables, unused_mut)]
            #pattern if !(#holds) => ::core::option::Option::None,
            __item => ::core::option::Option::Some(__item),
        });
        let stage = if !keys.is_empty() {
            let compare = index::compare_all(keys);
            Some(quote!(.sorted(#keep, |__a, __b| #compare)))
        } else {
            (self.body.is_none() && !constraints.is_empty()).then(|| quote!(.constrained(#keep)))
        };
        let Some(body) = &self.body else { return quote!(#source #hint #stage .items()) };
        // Inline, a constraint may use `?` and read what the body changes.
        let (test, unused) = match stage {
            None => (quote!(if !(#holds) { continue; }), None),
            Some(_) => {
                (quote!(), (!constraints.is_empty()).then(|| quote!(#[allow(unused_variables)])))
            }
        };
        // Its own braces, around a lone expression, would be called unnecessary.
        let body = stream(
            &inside(syntax::unwrapped(vec![body.clone()]).first(), Delimiter::Brace)
                .unwrap_or_default(),
        );
        let walk = proc_macro2::Ident::new("__walk", Span::mixed_site());
        quote!(match #source #hint #stage {
            mut #walk => {
                while let ::core::option::Option::Some(__item) = #walk.item() {
                    #unused
                    let #pattern = __item;
                    #test
                    #body
                }
                #walk.end()
            }
        })
    }
}

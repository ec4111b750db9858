//! The keys of an index, which `report!` and `for_each!` share.

use crate::{
    diagnostics::Diagnostics,
    names::{library, plain},
    syntax::{Closure, Item, near, stream},
};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::LitStr;

pub const OPTIONS: [&str; 4] = ["down", "ignore_case", "collate", "key"];

/// How a value is got from a row.
#[derive(Clone)]
pub enum Getter {
    Fields(Vec<Ident>),
    Closure(Closure),
    /// Its mistake has been reported.
    Broken,
}

impl Getter {
    /// By the item's closure under `option`, or else by its path.
    pub fn of(item: &Item, option: &str, diagnostics: &mut Diagnostics) -> Self {
        let Some(setting) = item.get(option) else { return Self::Fields(item.path.clone()) };
        match setting.closure("|row|", diagnostics) {
            Some(closure) => closure.field_path().map_or(Self::Closure(closure), Self::Fields),
            None => Self::Broken,
        }
    }

    /// An expression for a field's reference or a closure's result. `row` names a reference.
    pub fn get(&self, row: &str, span: Span) -> TokenStream {
        let (library, row) = (library(near(span)), Ident::new(row, near(span)));
        match self {
            Self::Fields(fields) => quote_spanned!(near(span)=> &#row #(.#fields)*),
            Self::Closure(closure) => {
                quote_spanned!(near(span)=> #library::__private::call(#row, #closure))
            }
            Self::Broken => quote!(&0u8),
        }
    }

    /// An expression for a reference to the value.
    pub fn reference(&self, row: &str, span: Span) -> TokenStream {
        let value = self.get(row, span);
        if matches!(self, Self::Closure(_)) { quote_spanned!(near(span)=> &#value) } else { value }
    }

    /// Whether the two are written alike, whatever a closure calls its row.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fields(own), Self::Fields(other)) => own == other,
            (Self::Closure(own), Self::Closure(other)) => own.words() == other.words(),
            _ => false,
        }
    }

    pub fn user_code(&self) -> TokenStream {
        if let Self::Closure(closure) = self {
            closure.to_token_stream()
        } else {
            TokenStream::new()
        }
    }
}

pub struct Key {
    pub name: Ident,
    pub getter: Getter,
    /// Whether the getter gives the steps of a path, which the options then apply to.
    pub is_path: bool,
    down: bool,
    ignore_case: bool,
    collate: Option<LitStr>,
}

impl Key {
    pub fn new(item: &Item, diagnostics: &mut Diagnostics) -> Self {
        let mut flag = |option| {
            let Some(setting) = item.get(option) else { return false };
            match stream(&setting.value).to_string().as_str() {
                "" | "true" => true,
                "false" => false,
                _ => {
                    let message = format!(
                        "`{option}` takes no value; \
                         an order that is chosen at run time goes in `Options::order_by`"
                    );
                    diagnostics.error(stream(&setting.value), message);
                    false
                }
            }
        };
        let (down, ignore_case) = (flag("down"), flag("ignore_case"));
        let collate = item.get("collate").and_then(|setting| {
            let value = stream(setting.required("\"da\"", diagnostics)?);
            let tag = syn::parse2::<LitStr>(value.clone())
                .ok()
                .filter(|tag| is_language_tag(&tag.value()));
            if tag.is_none() {
                diagnostics.error(
                    value,
                    "`collate` takes a language tag in quotes, such as \"da\" or \"de-CH\"",
                );
            }
            tag
        });
        let is_path = item.get("path").is_some();
        Self {
            name: item.name.clone(),
            getter: Getter::of(item, if is_path { "path" } else { "key" }, diagnostics),
            is_path,
            down,
            ignore_case,
            collate,
        }
    }

    /// Orders two references to keys.
    pub fn order(&self, a: &TokenStream, b: &TokenStream) -> TokenStream {
        let span = near(self.name.span());
        let key = {
            let library = library(span);
            quote_spanned!(span=> #library::__private::key)
        };
        let (a, b) = if self.down { (b, a) } else { (a, b) };
        match (&self.collate, self.ignore_case) {
            _ if matches!(self.getter, Getter::Broken) => quote!(::core::cmp::Ordering::Equal),
            (Some(tag), ignore_case) => {
                let library = library(span);
                let message = "`collate` needs the `collation` feature of report-core";
                let missing = syn::Error::new(tag.span(), message).into_compile_error();
                quote_spanned!(span=> #library::__collate!({ #missing } {
                    static COLLATION: #key::Collation = #key::Collation::new(#tag, #ignore_case);
                    COLLATION.order(#a, #b)
                }))
            }
            (None, true) => quote_spanned!(span=> #key::ignoring_case(#a, #b)),
            (None, false) => quote_spanned!(span=> #key::plain(#a, #b)),
        }
    }

    /// An expression for whether keys such as that of `__row` are equal just where they print alike.
    pub fn is_plain(&self) -> TokenStream {
        if self.is_path || self.ignore_case {
            return quote!(false);
        }
        let (library, key) =
            (library(Span::call_site()), self.getter.reference("__row", self.name.span()));
        quote!((&&#library::__private::Probe(#key)).prints_plainly())
    }

    /// Orders the rows `__a` and `__b`.
    pub fn compare(&self) -> TokenStream {
        if self.is_path {
            let along = self.along_paths();
            return quote!(#along.1);
        }
        let [a, b] = ["__a", "__b"].map(|row| self.getter.reference(row, self.name.span()));
        self.order(&a, &b)
    }

    /// The steps of the path of the row that has this name.
    pub fn steps(&self, row: &str) -> TokenStream {
        let span = near(self.name.span());
        let path = if matches!(self.getter, Getter::Broken) {
            quote!([0u8])
        } else {
            self.getter.get(row, span)
        };
        quote_spanned!(span=> ::core::iter::IntoIterator::into_iter(#path))
    }

    /// How many steps the paths of `__a` and `__b` share, and their order.
    pub fn along_paths(&self) -> TokenStream {
        let ([a, b], library) =
            (["__a", "__b"].map(|row| self.steps(row)), library(Span::call_site()));
        let order = self.order(&quote!(__x), &quote!(__y));
        quote!(#library::__private::key::along_paths(#a, #b, |__x, __y| #order))
    }

    /// The key as a database is told of it.
    pub fn segment(&self) -> TokenStream {
        let library = library(Span::call_site());
        let query = quote!(#library::__private);
        match &self.getter {
            Getter::Fields(fields)
                if !self.is_path && !self.ignore_case && self.collate.is_none() =>
            {
                let fields = fields.iter().map(plain);
                let direction = if self.down { quote!(Down) } else { quote!(Up) };
                quote!(#query::StaticKey::Field(&[#(#fields),*], #query::Direction::#direction))
            }
            _ => {
                let name = plain(&self.name);
                quote!(#query::StaticKey::Computed(#name))
            }
        }
    }
}

fn is_language_tag(tag: &str) -> bool {
    let mut parts = tag.split('-');
    let is_language =
        |part: &str| (2..=3).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphabetic());
    parts.next().is_some_and(is_language)
        && parts.all(|part| {
            (1..=8).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphanumeric())
        })
}

/// Orders the rows `__a` and `__b` by each key in turn.
pub fn compare_all(keys: &[Key]) -> TokenStream {
    let comparisons = keys.iter().map(Key::compare);
    quote!(::core::cmp::Ordering::Equal #(.then_with(|| #comparisons))*)
}

/// Removes and reports each item that repeats an earlier one.
pub fn drop_repeats(
    items: &mut Vec<Item>,
    what: &str,
    is_same: impl Fn(&Item, &Item) -> bool,
    diagnostics: &mut Diagnostics,
) {
    let mut kept: Vec<Item> = Vec::new();
    for item in items.drain(..) {
        match kept.iter().find(|earlier| is_same(earlier, &item)) {
            None => kept.push(item),
            Some(_) => {
                let closure = if what == "key" || what == "break" { "key" } else { "value" };
                let message = format!(
                    "the {what} `{}` is given twice; remove one, or name one anew: \
                     `other {{ {closure}: |row| ... }}`",
                    item.name
                );
                diagnostics.error(&item.name, message);
            }
        }
    }
    *items = kept;
}
